#include "devices/daq/dataq-wire.h"
#include "devices/daq/dataq.h"
#include "devices/ports.h"
#include "support/dataq-stand-in.h"
#include "support/stored.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

static double
word_at(PlRecording *recording, guint channel, gint64 index)
{
    float volts;

    pl_series_read(pl_recording_channel(recording, channel)->raw, index, 1, &volts);
    return round(volts / 10.0 * 32768);
}

/* Returns the number of lost samples. */
static int
assert_unspoilt(PlRecording *recording)
{
    int n_lost = 0;

    for (gint64 i = 1; i < pl_series_length(pl_recording_channel(recording, 2)->raw); i++) {
        double step = word_at(recording, 0, i) - word_at(recording, 0, i - 1);

        n_lost += isnan(step);
        if (isnan(step))
            continue;
        g_assert_true(step == 4 || step == -4 * 7999);
        g_assert_cmpfloat(fmod(word_at(recording, 0, i), 4), ==, 0);
        g_assert_cmpfloat(word_at(recording, 1, i), ==, 0x1311);
        g_assert_cmpfloat(word_at(recording, 2, i), ==, 0x1312);
    }
    return n_lost;
}

static void
test_records(gconstpointer quirks)
{
    g_autoptr(StandIn) device = dataq_stand_in_new(quirks);
    g_autofree char *spec = stand_in_spec(device, "dataq", "");
    g_autoptr(PlAcquisition) acquisition = pl_acquisition_start(spec, NULL);

    stand_in_await_samples(acquisition, 0.2);
    g_assert_cmpint(assert_unspoilt(pl_acquisition_recording(acquisition)), ==, 0);
    for (PlOutput output = 0; output < PL_N_OUTPUTS; output++)
        g_assert_false(pl_acquisition_has_output(acquisition, output));
    pl_acquisition_stop(acquisition);
    PL_TEST_AWAIT(!g_atomic_int_get(&device->is_live));
    g_assert_cmpfloat(device->rate_hz, ==, 1000);
}

static void
assert_refused(DataqQuirks quirks, const char *keys, double rate_hz, const char *words)
{
    g_autoptr(StandIn) device = dataq_stand_in_new(&quirks);
    g_autofree char *spec = stand_in_spec(device, "dataq", keys);

    stand_in_assert_refused(spec, rate_hz, words);
}

static void
test_refusals(void)
{
    const DataqQuirks usual = {.model = "2108"};

    assert_refused((DataqQuirks){.model = "2108", .speed = 3}, "", 0, "scans a second, not 1000");
    assert_refused((DataqQuirks){.model = "2008"}, "", 0, "DI-2008 is not supported");
    assert_refused((DataqQuirks){.model = "1100"}, ",shunt-large=D0", 0, "no outputs");
    assert_refused((DataqQuirks){.model = "1120"}, ",channels=5", 0, "only 4 inputs");
    assert_refused(usual, "", 1024, "exactly 1024 Hz");
    assert_refused(usual, "", 5, "from 100");
    assert_refused(usual, ",pump=D0", 0, "needs a dump valve");
    assert_refused(usual, ",seal=D0,pump=d0", 0, "only once");
    assert_refused(usual, ",seal=D9", 0, "D0, D1");
    assert_refused(usual, ",seal=D0,bleed=D1", 0, "no pin");
    assert_refused(usual, ",cuff=4", 0, "channels in use");
    assert_refused(usual, ",channels=0", 0, "from 1 to 8");
    assert_refused(usual, ",,", 0, "KEY=VALUE");
    stand_in_assert_refused("dataq:-", 0, "serial port");
}

static void
test_overflow_and_silence(void)
{
    g_autoptr(StandIn) device = dataq_stand_in_new(&(DataqQuirks){.model = "1110"});
    g_autofree char *spec = stand_in_spec(device, "dataq", ",cuff=3,shunt-small=D1,inflator=D4");
    g_autoptr(PlAcquisition) acquisition = pl_acquisition_start(spec, NULL);

    stand_in_await_samples(acquisition, 0.05);
    g_atomic_int_set(&device->fault, DATAQ_OVERFLOW);
    PL_TEST_AWAIT(pl_acquisition_state(acquisition) == PL_ACQUISITION_LOST);
    g_autoptr(GError) cause = pl_acquisition_dup_error(acquisition);
    g_assert_nonnull(strstr(cause->message, "overflowed"));
    PL_TEST_AWAIT(pl_recording_log_length(pl_acquisition_recording(acquisition)) > 0);
    stand_in_await_samples(acquisition, 0.05);
    g_assert_cmpint(assert_unspoilt(pl_acquisition_recording(acquisition)), >, 200);

    pl_acquisition_set_output(acquisition, PL_OUTPUT_SHUNT_SMALL, 1);
    g_assert_true(pl_cuff_occlude(stand_in_start_cuff(acquisition), 50, 30));
    PL_TEST_AWAIT(g_atomic_int_get(&device->pins) == (1 << 1 | 1 << 4));
    g_atomic_int_set(&device->fault, DATAQ_SILENCE);
    PL_TEST_AWAIT(g_atomic_int_get(&device->pins) == 0);
    g_assert_cmpint(pl_cuff_status(pl_acquisition_cuff(acquisition)).trip, ==, PL_CUFF_TRIP_STALE);
}

static void
test_echo_spoils_nothing(void)
{
    g_autoptr(StandIn) device =
        dataq_stand_in_new(&(DataqQuirks){.model = "4108", .echoes_outputs = TRUE});
    g_autofree char *spec = stand_in_spec(device, "dataq", ",shunt-large=D0");
    g_autoptr(PlAcquisition) acquisition = pl_acquisition_start(spec, NULL);

    stand_in_await_samples(acquisition, 0.05);
    pl_acquisition_set_output(acquisition, PL_OUTPUT_SHUNT_LARGE, 1);
    PL_TEST_AWAIT(pl_recording_log_length(pl_acquisition_recording(acquisition)) > 0);
    stand_in_await_samples(acquisition, 0.5);
    pl_acquisition_set_output(acquisition, PL_OUTPUT_SHUNT_LARGE, 0);
    PL_TEST_AWAIT(pl_acquisition_state(acquisition) == PL_ACQUISITION_LOST);
    assert_unspoilt(pl_acquisition_recording(acquisition));
}

/* However the unit takes its commands, a pin is on when it is wanted, and at no other time. */
static void
test_outputs(gconstpointer quirks)
{
    g_autoptr(StandIn) device = dataq_stand_in_new(quirks);
    g_autofree char *spec =
        stand_in_spec(device, "dataq", ",seal=D0,pump=D1,shunt-large=D3,shunt-small=D6");
    g_autoptr(PlAcquisition) acquisition = pl_acquisition_start(spec, NULL);

    stand_in_await_samples(acquisition, 0.3);
    g_assert_cmpint(g_atomic_int_get(&device->pins_ever), ==, 0);
    pl_acquisition_set_output(acquisition, PL_OUTPUT_SHUNT_LARGE, 1);
    PL_TEST_AWAIT(g_atomic_int_get(&device->pins) == 1 << 3);
    stand_in_await_samples(acquisition, 0.7);
    g_assert_cmpint(g_atomic_int_get(&device->pins_ever), ==, 1 << 3);

    pl_acquisition_set_output(acquisition, PL_OUTPUT_SHUNT_SMALL, 1);
    pl_acquisition_set_output(acquisition, PL_OUTPUT_SHUNT_LARGE, 0);
    PL_TEST_AWAIT(g_atomic_int_get(&device->pins) == 1 << 6);
    stand_in_await_samples(acquisition, 0.7);
    g_assert_cmpint(g_atomic_int_get(&device->pins), ==, 1 << 6);
    g_assert_cmpint(g_atomic_int_get(&device->pins_ever), ==, 1 << 3 | 1 << 6);
    assert_unspoilt(pl_acquisition_recording(acquisition));

    g_clear_pointer(&acquisition, pl_acquisition_free);
    PL_TEST_AWAIT(g_atomic_int_get(&device->pins) == 0);
    stand_in_unplug(device);
    g_assert_cmpuint(device->enabled, ==, 0);
}

static void
test_output_that_stays_on(void)
{
    g_autoptr(StandIn) device = dataq_stand_in_new(&(DataqQuirks){.model = "2108"});
    g_autofree char *spec = stand_in_spec(device, "dataq", ",cuff=3,inflator=D2");
    g_autoptr(PlAcquisition) acquisition = pl_acquisition_start(spec, NULL);

    stand_in_await_samples(acquisition, 0.05);
    PlCuff *cuff = stand_in_start_cuff(acquisition);
    g_assert_true(pl_cuff_occlude(cuff, 50, 30));
    PL_TEST_AWAIT(g_atomic_int_get(&device->pins) == 1 << 2);
    stand_in_await_samples(acquisition, 0.1);
    g_atomic_int_set(&device->fault, DATAQ_DEAF);
    pl_cuff_vent(cuff);
    PL_TEST_AWAIT(g_atomic_int_get(&device->pins) == 0);
    g_assert_true(pl_test_was_warned(pl_acquisition_recording(acquisition), "do not follow"));
}

static void
test_returns(void)
{
    const DataqQuirks quirks = {.model = "2108"};
    g_autoptr(StandIn) first = dataq_stand_in_new(&quirks);
    g_autoptr(StandIn) second = dataq_stand_in_new(&quirks);

    stand_in_assert_returns(first, second, "dataq", ",cuff=3,inflator=D2");
}

static void
test_wire(void)
{
    g_autoptr(GByteArray) bytes = g_byte_array_new();
    g_autoptr(GArray) volts = g_array_new(FALSE, FALSE, sizeof(float));
    const char stream[] = "\x00\x40\x00\xC0stoq\x00\x00stop 01";
    PlDataqState state = PL_DATAQ_SCANNING;
    guint srate;
    guint deca;

    for (gsize i = 0; i < sizeof stream - 1; i++) {
        g_assert_cmpint(state, ==, PL_DATAQ_SCANNING);
        g_byte_array_append(bytes, (const guint8 *)stream + i, 1);
        state = pl_dataq_decode(pl_dataq_model_find("2108"), 1, bytes, volts, NULL);
    }
    g_assert_cmpint(state, ==, PL_DATAQ_OVERFLOWED);
    g_assert_cmpuint(volts->len, ==, 5);
    g_assert_cmpfloat(g_array_index(volts, float, 0), ==, 5);
    g_assert_cmpfloat(g_array_index(volts, float, 1), ==, -5);

    g_assert_true(pl_dataq_divide(250, &srate, &deca));
    g_assert_true(srate == 60000 && deca == 4);
}

static char *
advice_for(const char *vendor, const char *product)
{
    g_autofree char *folder = g_dir_make_tmp("usb-XXXXXX", NULL);
    g_autofree char *entry = g_build_filename(folder, "1-2", NULL);
    g_autofree char *vendor_path = g_build_filename(entry, "idVendor", NULL);
    g_autofree char *product_path = g_build_filename(entry, "idProduct", NULL);

    g_assert_no_errno(g_mkdir_with_parents(entry, 0700));
    g_assert_true(g_file_set_contents(vendor_path, vendor, -1, NULL));
    g_assert_true(g_file_set_contents(product_path, product, -1, NULL));

    char *advice = pl_dataq_mode_advice(folder);
    const char *made[] = {vendor_path, product_path, entry, folder};
    for (gsize i = 0; i < G_N_ELEMENTS(made); i++)
        g_assert_no_errno(remove(made[i]));
    return advice;
}

static void
test_recognition(void)
{
    g_autofree char *advice = advice_for("0683\n", "2108\n");

    g_assert_nonnull(strstr(advice, "DI-2108 is plugged in, but not in serial mode"));
    g_assert_null(advice_for("0683\n", "2107\n"));
    g_assert_null(advice_for("0403\n", "2108\n"));
    g_assert_true(pl_port_driver(&(PlPort){.vendor_id = 0x0683}) == &pl_dataq_driver);
    g_assert_null(pl_port_driver(&(PlPort){.vendor_id = 0x0403, .product_id = 0x6001}));
}

int
main(int argc, char **argv)
{
    static const DataqQuirks embedding = {.model = "1100"};
    static const DataqQuirks sharing = {.model = "1120", .shares_rate = TRUE};
    static const struct {
        const char *path;
        DataqQuirks quirks;
    } readings[] = {
        {"/dataq/outputs/low-closes", {"2108", .shares_rate = TRUE}},
        {"/dataq/outputs/high-closes", {"1120", .high_closes = TRUE}},
        {"/dataq/outputs/low-closes-enabled-at-rest", {"1110", .ignores_endo_in_scan = TRUE}},
        {"/dataq/outputs/high-closes-enabled-at-rest",
         {"4108", .high_closes = TRUE, .ignores_endo_in_scan = TRUE}},
        {"/dataq/outputs/enabling-refused", {"2108", .refuses_endo_in_scan = TRUE}},
    };

    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/dataq/wire", test_wire);
    g_test_add_func("/dataq/recognition", test_recognition);
    g_test_add_data_func("/dataq/records", &embedding, test_records);
    g_test_add_data_func("/dataq/shared-rate", &sharing, test_records);
    g_test_add_func("/dataq/refusals", test_refusals);
    g_test_add_func("/dataq/overflow-and-silence", test_overflow_and_silence);
    g_test_add_func("/dataq/echo-spoils-nothing", test_echo_spoils_nothing);
    for (gsize i = 0; i < G_N_ELEMENTS(readings); i++)
        g_test_add_data_func(readings[i].path, &readings[i].quirks, test_outputs);
    g_test_add_func("/dataq/output-that-stays-on", test_output_that_stays_on);
    g_test_add_func("/dataq/returns", test_returns);
    return g_test_run();
}
