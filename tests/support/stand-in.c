#include "support/stand-in.h"

#include "support/stored.h"

#include <math.h>
#include <string.h>

#define PUMP_MMHG_S 50.0
#define STALL_MMHG 450.0
#define VENTING_S 0.05

static void
send_unsent(StandIn *device, guint kept)
{
    guint count = device->unsent->len - MIN(kept, device->unsent->len);

    if (count == 0)
        return;
    pl_test_pty_write(device->pty, device->unsent->data, count);
    g_byte_array_remove_range(device->unsent, 0, count);
}

static void
move_air(StandIn *device, double step_s)
{
    const int pins = g_atomic_int_get(&device->pins);
    const double leak_mmhg_s = stand_in_mmhg(&device->leak_pa_min) / 60;
    const double mmhg = device->cuff_mmhg + step_s * ((pins & 2 ? PUMP_MMHG_S : 0) - leak_mmhg_s);

    device->cuff_mmhg = CLAMP(mmhg, 0, STALL_MMHG) * (pins & 1 ? 1 : exp(-step_s / VENTING_S));
    g_atomic_int_set(&device->cuff_pa, (int)(device->cuff_mmhg * STAND_IN_PA_PER_MMHG));
    g_atomic_int_set(&device->peak_pa, MAX(device->peak_pa, device->cuff_pa));
}

static void
step(StandIn *device)
{
    const gint64 now_us = g_get_monotonic_time();
    const double step_s = (double)(now_us - device->stepped_us) * 1e-6;
    const double due = (double)(now_us - device->started_us) * 1e-6 * device->rate_hz;
    const double share = g_atomic_int_get(&device->port_share) / 100.0;

    device->stepped_us = now_us;
    move_air(device, step_s);
    while (g_atomic_int_get(&device->is_live) && (double)device->n_frames < due) {
        const guint before = device->unsent->len;

        device->kind.add_frame(device, device->n_frames++, device->unsent);
        device->port_credit += share * (device->unsent->len - before);
    }

    const guint passed = share > 0 ? (guint)device->port_credit : device->unsent->len;
    device->port_credit -= floor(device->port_credit);
    send_unsent(device, device->unsent->len - MIN(passed, device->unsent->len) +
                            (share > 0 ? 0 : device->n_frames % 5));
}

static gpointer
play(gpointer data)
{
    StandIn *device = data;

    while (!g_atomic_int_get(&device->is_done)) {
        guint8 bytes[64];
        gsize count = pl_test_pty_read(device->pty, bytes, sizeof bytes, 3);

        for (gsize i = 0; i < count; i++)
            device->kind.obey(device, bytes[i]);
        step(device);
    }
    return NULL;
}

StandIn *
stand_in_new(StandInKind kind, gconstpointer quirks)
{
    StandIn *device = g_new0(StandIn, 1);

    device->kind = kind;
    device->quirks = quirks;
    device->command = g_string_new(NULL);
    device->unsent = g_byte_array_new();
    device->stepped_us = g_get_monotonic_time();
    device->pty = pl_test_pty_new();
    device->thread = g_thread_new("stand-in", play, device);
    return device;
}

void
stand_in_unplug(StandIn *device)
{
    g_atomic_int_set(&device->is_done, TRUE);
    g_clear_pointer(&device->thread, g_thread_join);
    pl_test_pty_unplug(device->pty);
}

void
stand_in_free(StandIn *device)
{
    stand_in_unplug(device);
    pl_test_pty_free(device->pty);
    g_string_free(device->command, TRUE);
    g_byte_array_unref(device->unsent);
    g_free(device);
}

void
stand_in_go_live(StandIn *device)
{
    device->started_us = g_get_monotonic_time();
    device->n_frames = 0;
    g_atomic_int_set(&device->is_live, TRUE);
}

void
stand_in_go_idle(StandIn *device)
{
    send_unsent(device, 0);
    g_atomic_int_set(&device->is_live, FALSE);
}

void
stand_in_set_pins(StandIn *device, guint pins)
{
    g_atomic_int_set(&device->pins, (int)pins);
    g_atomic_int_set(&device->pins_ever, device->pins_ever | (int)pins);
}

char *
stand_in_spec(StandIn *device, const char *driver, const char *keys)
{
    return g_strconcat(driver, ":", pl_test_pty_path(device->pty), keys, NULL);
}

void
stand_in_await_samples(PlAcquisition *acquisition, double duration_s)
{
    PlRecording *recording = pl_acquisition_recording(acquisition);

    PL_TEST_AWAIT(pl_acquisition_state(acquisition) == PL_ACQUISITION_RUNNING);
    double until_s = pl_recording_end_s(recording) + duration_s;
    PL_TEST_AWAIT(pl_recording_end_s(recording) > until_s);
}

void
stand_in_assert_refused(const char *spec, double rate_hz, const char *words)
{
    g_autoptr(PlRecording) recording = pl_recording_new();
    g_autoptr(GError) error = NULL;

    g_assert_null(
        pl_device_open(spec, &(PlDeviceOptions){.rate_hz = rate_hz}, recording, NULL, &error));
    g_assert_cmpuint(pl_recording_n_channels(recording), ==, 0);
    if (strstr(error->message, words) == NULL)
        g_assert_cmpstr(error->message, ==, words);
}

PlCuff *
stand_in_start_cuff(PlAcquisition *acquisition)
{
    PlRecording *recording = pl_acquisition_recording(acquisition);
    PlChannel channel = *pl_recording_channel(recording, 2);
    PlCuff *cuff = pl_acquisition_cuff(acquisition);

    g_assert_false(pl_cuff_abilities(cuff).is_calibrated);
    channel.gain = 1e-3;
    channel.unit = "mmHg";
    pl_recording_replace_channel(recording, 2, &channel);
    stand_in_await_samples(acquisition, 0.1);
    pl_cuff_start(cuff, &(PlCuffLimits){.max_mmhg = 80, .max_s = 60});
    return cuff;
}

static char *
find_port(const char *spec, gpointer new_spec)
{
    return g_strdup(new_spec);
}

void
stand_in_assert_returns(StandIn *first, StandIn *second, const char *driver, const char *keys)
{
    g_autofree char *first_spec = stand_in_spec(first, driver, keys);
    g_autofree char *second_spec = stand_in_spec(second, driver, keys);
    g_autoptr(PlAcquisition) acquisition = pl_acquisition_start(first_spec, NULL);
    PlRecording *recording = pl_acquisition_recording(acquisition);

    pl_acquisition_set_finder(acquisition, find_port, second_spec);
    stand_in_await_samples(acquisition, 0.05);
    g_assert_true(pl_test_was_warned(recording, "does not vent"));

    PlCuff *cuff = stand_in_start_cuff(acquisition);
    g_assert_true(pl_cuff_occlude(cuff, 50, 30));
    PL_TEST_AWAIT(g_atomic_int_get(&first->pins) != 0);
    g_atomic_int_set(&second->pins, g_atomic_int_get(&first->pins));
    stand_in_unplug(first);
    PL_TEST_AWAIT(g_atomic_int_get(&second->is_live));
    stand_in_await_samples(acquisition, 1.5);

    const PlEvent *gap = pl_recording_event(recording, 2);
    g_assert_cmpint(pl_cuff_status(cuff).trip, ==, PL_CUFF_TRIP_DEVICE);
    g_assert_cmpint(g_atomic_int_get(&second->pins), ==, 0);
    g_assert_cmpuint(pl_recording_n_channels(recording), ==, 3);
    g_assert_cmpint(gap->kind, ==, PL_EVENT_GAP);
    g_assert_cmpfloat(gap->duration_s, >, 0.2);
}
