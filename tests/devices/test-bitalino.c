#include "devices/byte-stream.h"
#include "devices/daq/bitalino-wire.h"
#include "devices/daq/pace.h"
#include "support/bitalino-stand-in.h"
#include "support/stored.h"

#include <math.h>
#include <string.h>

static double
sample_at(PlRecording *recording, guint place, gint64 index)
{
    float volts;

    pl_series_read(pl_recording_channel(recording, place)->raw, index, 1, &volts);
    return round(volts / 3.3 * (place < 4 ? 1024 : 64));
}

/* Every sample is lost, or has the right value at the right time. Returns the number lost. */
static int
assert_true_to_time(PlRecording *recording, gint64 length)
{
    int n_lost = 0;

    for (gint64 i = 0; i < length; i++) {
        gboolean is_lost = isnan(sample_at(recording, 0, i));

        n_lost += is_lost;
        for (guint place = 0; !is_lost && place < pl_recording_n_channels(recording); place++)
            g_assert_cmpfloat(sample_at(recording, place, i), ==,
                              bitalino_stand_in_count(i, place));
    }
    return n_lost;
}

static PlAcquisition *
record(StandIn *device, const char *keys, int fault, double duration_s)
{
    g_autofree char *spec = stand_in_spec(device, "bitalino", keys);

    g_atomic_int_set(&device->fault, fault);
    PlAcquisition *acquisition = pl_acquisition_start(spec, NULL);
    stand_in_await_samples(acquisition, duration_s);
    return acquisition;
}

static void
test_six_channels(void)
{
    g_autoptr(StandIn) device = bitalino_stand_in_new(NULL);
    g_autoptr(PlAcquisition) acquisition = record(device, ",channels=6", 0, 0.15);

    g_assert_cmpuint(pl_recording_n_channels(pl_acquisition_recording(acquisition)), ==, 6);
    g_assert_cmpint(assert_true_to_time(pl_acquisition_recording(acquisition), 100), ==, 0);
    g_assert_false(pl_cuff_abilities(pl_acquisition_cuff(acquisition)).has_outputs);
    g_assert_cmpint(pl_test_pty_library_calls(), >, 0);
}

static void
test_damage(void)
{
    g_autoptr(StandIn) device = bitalino_stand_in_new(NULL);
    g_autoptr(PlAcquisition) acquisition = record(device, "", BITALINO_DAMAGE, 0.65);

    g_assert_cmpint(assert_true_to_time(pl_acquisition_recording(acquisition), 600), ==, 3 * 22);
}

static void
test_thinning(void)
{
    g_autoptr(StandIn) device = bitalino_stand_in_new(NULL);
    g_autoptr(PlAcquisition) acquisition = record(device, "", BITALINO_THINNING, 0.65);
    PlRecording *recording = pl_acquisition_recording(acquisition);
    int n_removed = 0;

    for (int i = 11; i < 600; i++)
        n_removed += i * 37 % 100 < 5;
    g_assert_cmpint(n_removed, >, 25);
    g_assert_cmpint(assert_true_to_time(recording, 600), ==, n_removed);
    g_assert_cmpint(pl_recording_event(recording, 1)->kind, ==, PL_EVENT_GAP);
}

static void
test_loss_that_only_the_clock_shows(void)
{
    g_autoptr(StandIn) device = bitalino_stand_in_new(NULL);
    g_autoptr(PlAcquisition) acquisition = record(device, "", BITALINO_DROPOUT, 0.1);
    PlRecording *recording = pl_acquisition_recording(acquisition);

    PL_TEST_AWAIT(pl_test_was_warned(recording, "losing samples"));
    PL_TEST_AWAIT(pl_recording_log_length(recording) == 2);
    g_assert_cmpint(pl_recording_event(recording, 1)->kind, ==, PL_EVENT_DOUBT);
    g_assert_cmpfloat_with_epsilon(pl_recording_event(recording, 2)->duration_s,
                                   BITALINO_DROPOUT_FRAMES / 1000.0, 0.05);
}

static void
test_outputs_and_silence(void)
{
    g_autoptr(StandIn) device = bitalino_stand_in_new(NULL);
    g_autoptr(PlAcquisition) acquisition =
        record(device, ",cuff=3,seal=O2,pump=O1,bleed=PWM", 0, 0);
    PlCuff *cuff = stand_in_start_cuff(acquisition);

    g_assert_true(pl_cuff_inflate(cuff, 50));
    PL_TEST_AWAIT(g_atomic_int_get(&device->pins) == 3);
    g_atomic_int_set(&device->fault, BITALINO_SILENCE);
    PL_TEST_AWAIT(pl_acquisition_state(acquisition) == PL_ACQUISITION_SILENT);
    PL_TEST_AWAIT(g_atomic_int_get(&device->pins) == 0);
    g_assert_cmpint(pl_cuff_status(cuff).trip, ==, PL_CUFF_TRIP_STALE);
}

static void
test_closing_clears_outputs(void)
{
    g_autoptr(StandIn) device = bitalino_stand_in_new(NULL);
    g_autofree char *spec = stand_in_spec(device, "bitalino", ",seal=O2,bleed=PWM");
    g_autoptr(PlRecording) recording = pl_recording_new();
    PlDevice *board = pl_device_open(spec, NULL, recording, NULL, NULL);

    g_assert_true(pl_device_set_output(board, PL_OUTPUT_SEAL, 1, NULL));
    g_assert_true(pl_device_set_output(board, PL_OUTPUT_BLEED, 0.2, NULL));
    PL_TEST_AWAIT(g_atomic_int_get(&device->pins) == 2 && g_atomic_int_get(&device->pwm) == 51);
    pl_device_close(board);
    PL_TEST_AWAIT(!g_atomic_int_get(&device->is_live));
    g_assert_true(device->pins == 0 && device->pwm == 0);
}

static void
test_returns(void)
{
    g_autoptr(StandIn) first = bitalino_stand_in_new(NULL);
    g_autoptr(StandIn) second = bitalino_stand_in_new(NULL);

    stand_in_assert_returns(first, second, "bitalino", ",cuff=3,inflator=O1");
}

static void
test_refusals(void)
{
    g_autoptr(PlTestPty) mute = pl_test_pty_new();
    g_autofree char *spec = g_strconcat("bitalino:", pl_test_pty_path(mute), NULL);
    g_autofree char *too_many = g_strconcat(spec, ",channels=7", NULL);

    stand_in_assert_refused("bitalino:", 0, "port");
    stand_in_assert_refused(too_many, 0, "six inputs");
    stand_in_assert_refused(spec, 250, "10, 100 or 1000");
    stand_in_assert_refused(spec, 0, "does not answer as a BITalino");
}

static void
test_original_board(void)
{
    static const char *const greetings[] = {"BITalino_v4.0\n", "BITalino V3.1\n", "BITalino\n"};

    for (gsize i = 0; i < G_N_ELEMENTS(greetings); i++) {
        const BitalinoQuirks quirks = {greetings[i], .is_original = TRUE};
        g_autoptr(StandIn) device = bitalino_stand_in_new(&quirks);
        g_autofree char *spec = stand_in_spec(device, "bitalino", ",seal=O1,pump=O2");
        g_autoptr(PlByteStream) earlier =
            pl_byte_stream_open(pl_test_pty_path(device->pty), 115200, NULL, NULL);

        /* Another program has left it live. */
        g_assert_true(pl_byte_stream_write(earlier, "\xC3\x1D", 2, NULL));
        PL_TEST_AWAIT(g_atomic_int_get(&device->is_live));
        g_clear_pointer(&earlier, pl_byte_stream_close);

        stand_in_assert_refused(spec, 0, "version 4.2 or later");
        stand_in_unplug(device);
        g_assert_true(device->pins_ever == 0 && !device->is_live);
    }
}

static void
test_version_is_stored(void)
{
    g_autoptr(StandIn) device =
        bitalino_stand_in_new(&(BitalinoQuirks){.greeting = "BITalino_v4.2\n"});
    g_autoptr(PlAcquisition) acquisition = record(device, "", 0, 0);

    g_assert_cmpstr(pl_recording_detail(pl_acquisition_recording(acquisition), "device-model"), ==,
                    "BITalino_v4.2");
}

static void
test_command_that_is_lost(void)
{
    g_autoptr(StandIn) device = bitalino_stand_in_new(NULL);
    g_autoptr(PlAcquisition) acquisition = record(device, ",cuff=3,inflator=O2", 0, 0);
    PlCuff *cuff = stand_in_start_cuff(acquisition);

    g_assert_true(pl_cuff_occlude(cuff, 50, 30));
    stand_in_await_samples(acquisition, 0.8);
    g_assert_cmpint(g_atomic_int_get(&device->pins), ==, 2);
    g_atomic_int_set(&device->fault, BITALINO_DEAF);
    pl_cuff_vent(cuff);
    PL_TEST_AWAIT(g_atomic_int_get(&device->pins) == 0);
    g_assert_true(pl_test_was_warned(pl_acquisition_recording(acquisition), "do not follow"));
}

static double
total_lost_s(double speed, double lost_s)
{
    PlPace pace = {0};
    double total_s = 0;

    for (int i = 0; i < 1500; i++) {
        double delay_s = i % 50 > 0 ? 0.2 * (50 - i % 50) / 50 : 0;

        total_s += pl_pace_lost_s(&pace, 100 + i * 0.01 + delay_s + (i > 500 ? lost_s : 0),
                                  i * 0.01 * speed);
    }
    return total_s;
}

static void
test_pace(void)
{
    g_assert_cmpfloat(total_lost_s(1.005, 0), ==, 0);
    g_assert_cmpfloat(total_lost_s(0.5, 0), ==, 0);
    g_assert_cmpfloat_with_epsilon(total_lost_s(1, 0.3), 0.3, 0.01);
}

/* A frame that was worked out apart from both the driver and the stand-in. */
static void
test_known_frame(void)
{
    PlBitalinoDecoder decoder = {.n_channels = 3, .has_started = TRUE, .expected = 3};
    g_autoptr(GByteArray) bytes = g_byte_array_new();
    g_autoptr(GArray) frames = g_array_new(FALSE, FALSE, sizeof(PlBitalinoFrame));

    g_byte_array_append(bytes, (guint8[]){0x40, 0x80, 0x07, 0xA0, 0x6F, 0x35}, 6);
    pl_bitalino_decode(&decoder, bytes, frames);
    g_assert_cmpuint(frames->len, ==, 1);

    const float *volts = g_array_index(frames, PlBitalinoFrame, 0).volts;
    g_assert_cmpfloat_with_epsilon(volts[0], 3.3 * 1000 / 1024, 1e-6);
    g_assert_cmpfloat_with_epsilon(volts[1], 3.3 * 7 / 1024, 1e-6);
    g_assert_cmpfloat_with_epsilon(volts[2], 3.3 * 513 / 1024, 1e-6);
}

int
main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/bitalino/known-frame", test_known_frame);
    g_test_add_func("/bitalino/pace", test_pace);
    g_test_add_func("/bitalino/original-board", test_original_board);
    g_test_add_func("/bitalino/version-is-stored", test_version_is_stored);
    g_test_add_func("/bitalino/command-that-is-lost", test_command_that_is_lost);
    g_test_add_func("/bitalino/six-channels", test_six_channels);
    g_test_add_func("/bitalino/damage", test_damage);
    g_test_add_func("/bitalino/thinning", test_thinning);
    g_test_add_func("/bitalino/clock-shows-loss", test_loss_that_only_the_clock_shows);
    g_test_add_func("/bitalino/outputs-and-silence", test_outputs_and_silence);
    g_test_add_func("/bitalino/closing-clears-outputs", test_closing_clears_outputs);
    g_test_add_func("/bitalino/returns", test_returns);
    g_test_add_func("/bitalino/refusals", test_refusals);
    return g_test_run();
}
