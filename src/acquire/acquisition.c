#include "acquire/acquisition.h"

#include "acquire/companion.h"
#include "acquire/cuff-reader.h"
#include "acquire/outputs.h"
#include "acquire/own-channels.h"
#include "acquire/rate-watch.h"
#include "base/boot-time.h"
#include "base/i18n.h"
#include "base/lock.h"
#include "devices/several.h"
#include "devices/stream.h"
#include "recording/growing-series.h"

#include <math.h>

/* Well past the longest pause between a working device's packets. */
#define SILENCE_S 0.7

#define RETRY_INTERVAL_US (200 * G_TIME_SPAN_MILLISECOND)
#define SPILL_INTERVAL_US (50 * G_TIME_SPAN_MILLISECOND)

typedef struct {
    gboolean is_open;
    double from_s;
    double from_clock_s;
} Gap;

struct PlAcquisition {
    PlRecording *recording;
    const char *first_spec;
    PlDeviceOptions options;
    GStringChunk *option_strings;
    GCancellable *stop;
    GThread *reader;
    GThread *spiller;
    PlCuff *cuff;
    PlOutputs *outputs;

    /* The reader's own. */
    char *spec;
    PlDevice *device;
    double last_end_s;     /* the recording's end when samples last came */
    double last_arrival_s; /* and the clock's time then */
    double newest_sample_s;
    PlRateWatch *rate_watch;
    GPtrArray *abandoned; /* the series that a device which came back no longer fills */
    GPtrArray *companions;
    Gap gap;

    GMutex lock; /* for all below; never held across a wait on the device */
    GCond changed;
    PlAcquisitionState state;
    GError *error;
    gboolean is_joining;
    GError *joining_error;
    double least_delay_s;
    double speed;
    PlDeviceFinder finder;
    gpointer finder_data;
};

static gboolean
is_stopping(PlAcquisition *acquisition)
{
    return g_cancellable_is_cancelled(acquisition->stop);
}

/* Returns early on a stop, and FALSE once there is no more to do. */
static gboolean
rest(PlAcquisition *acquisition, gint64 duration_us)
{
    PL_LOCK(acquisition);

    if (!is_stopping(acquisition) && !pl_acquisition_state_is_over(acquisition->state))
        g_cond_wait_until(&acquisition->changed, &acquisition->lock,
                          g_get_monotonic_time() + duration_us);
    return !is_stopping(acquisition) && !pl_acquisition_state_is_over(acquisition->state);
}

static void
set_state(PlAcquisition *acquisition, PlAcquisitionState state, const GError *error)
{
    PL_LOCK(acquisition);

    acquisition->state = state;
    g_clear_error(&acquisition->error);
    acquisition->error = error != NULL ? g_error_copy(error) : NULL;
    if (pl_acquisition_state_is_over(state))
        g_cond_broadcast(&acquisition->changed);
}

static void
close_device(PlAcquisition *acquisition)
{
    pl_outputs_zero(acquisition->outputs);
    pl_outputs_set_device(acquisition->outputs, NULL);
    pl_rate_watch_finish(acquisition->rate_watch);
    pl_device_close(g_steal_pointer(&acquisition->device));
}

static gboolean
open_device(PlAcquisition *acquisition, const char *spec, GError **error)
{
    acquisition->device = pl_device_open(spec, &acquisition->options, acquisition->recording,
                                         acquisition->stop, error);
    pl_outputs_set_device(acquisition->outputs, acquisition->device);
    if (acquisition->device == NULL)
        return FALSE;
    /* Bands come back one at a time. */
    if (!acquisition->device->driver->is_timed_by_computer) {
        g_ptr_array_unref(acquisition->abandoned);
        acquisition->abandoned = pl_own_channels_find_abandoned(acquisition->recording);
    }
    return TRUE;
}

static void
note_arrival(PlAcquisition *acquisition)
{
    acquisition->last_end_s = pl_recording_end_s(acquisition->recording);
    acquisition->last_arrival_s = pl_boot_time_s();
}

/* A slow sensor is not silent between its samples. */
static double
silence_limit_s(PlRecording *recording)
{
    double fastest_hz = 0;

    for (guint i = 0; i < pl_recording_n_channels(recording); i++) {
        const PlSeries *raw = pl_recording_channel(recording, i)->raw;

        if (pl_series_is_growing(raw))
            fastest_hz = fmax(fastest_hz, pl_series_rate_hz(raw));
    }
    return fastest_hz > 0 ? fmax(SILENCE_S, 2 / fastest_hz) : SILENCE_S;
}

static gboolean
watch_for_silence(PlAcquisition *acquisition)
{
    if (pl_recording_end_s(acquisition->recording) > acquisition->last_end_s)
        note_arrival(acquisition);

    gboolean silent =
        pl_boot_time_s() - acquisition->last_arrival_s > silence_limit_s(acquisition->recording);
    if (silent && pl_acquisition_state(acquisition) != PL_ACQUISITION_SILENT)
        pl_outputs_zero(acquisition->outputs);
    set_state(acquisition, silent ? PL_ACQUISITION_SILENT : PL_ACQUISITION_RUNNING, NULL);
    return silent;
}

/* Infinite unless the last read brought samples. */
static double
measure_delay_s(PlAcquisition *acquisition)
{
    const double now_s = pl_boot_time_s(), before_s = acquisition->newest_sample_s;

    acquisition->newest_sample_s = fmax(before_s, pl_own_channels_newest_s(acquisition->recording));
    return acquisition->newest_sample_s > before_s ? now_s - acquisition->newest_sample_s
                                                   : INFINITY;
}

static void
publish_timing(PlAcquisition *acquisition, double delay_s)
{
    PL_LOCK(acquisition);

    acquisition->least_delay_s = fmin(acquisition->least_delay_s, delay_s);
    acquisition->speed = pl_rate_watch_speed(acquisition->rate_watch);
    acquisition->is_joining = FALSE;
    for (guint i = 0; i < acquisition->companions->len; i++) {
        acquisition->is_joining |= pl_companion_is_joining(acquisition->companions->pdata[i]);
        if (acquisition->joining_error == NULL)
            acquisition->joining_error = pl_companion_dup_error(acquisition->companions->pdata[i]);
    }
}

static void
lead_companions(PlAcquisition *acquisition, double delay_s)
{
    for (guint i = 0; i < acquisition->companions->len; i++)
        pl_companion_follow(acquisition->companions->pdata[i], pl_boot_time_s(), delay_s);
    publish_timing(acquisition, delay_s);
}

static void
watch_time_base(PlAcquisition *acquisition)
{
    if (acquisition->device->driver->is_timed_by_computer)
        return;
    pl_rate_watch_follow(acquisition->rate_watch, pl_own_channels_fastest(acquisition->recording),
                         pl_boot_time_s());

    /* Otherwise tasks, and the file that they share with other channels, would wait for them. */
    for (guint i = 0; i < acquisition->abandoned->len; i++)
        pl_own_channel_pad(acquisition->abandoned->pdata[i], acquisition->newest_sample_s);
}

/* FALSE if the device broke. */
static gboolean
read_until_end(PlAcquisition *acquisition, GError **error)
{
    note_arrival(acquisition);
    set_state(acquisition, PL_ACQUISITION_RUNNING, NULL);
    while (!is_stopping(acquisition)) {
        PlReadStatus status = pl_device_read(acquisition->device, error);

        if (status != PL_READ_OK)
            return status == PL_READ_ENDED;

        double delay_s = measure_delay_s(acquisition);
        gboolean silent = watch_for_silence(acquisition);
        if (!pl_outputs_drive(acquisition->outputs, pl_recording_end_s(acquisition->recording),
                              silent, error))
            return FALSE;
        watch_time_base(acquisition);
        lead_companions(acquisition, delay_s);
    }
    return TRUE;
}

/* Fills every channel with lost samples up to the present. */
static void
extend_gap(PlAcquisition *acquisition)
{
    const Gap *gap = &acquisition->gap;
    double now_s = gap->from_s + pl_boot_time_s() - gap->from_clock_s;

    for (guint i = 0; i < pl_recording_n_channels(acquisition->recording); i++)
        pl_own_channel_pad(pl_recording_channel(acquisition->recording, i)->raw, now_s);
}

static void
end_gap(gpointer data)
{
    PlAcquisition *acquisition = data;
    Gap *gap = &acquisition->gap;

    if (!gap->is_open)
        return;
    extend_gap(acquisition);
    gap->is_open = FALSE;
    pl_recording_log(
        acquisition->recording,
        &(PlEvent){.kind = PL_EVENT_GAP,
                   .time_s = gap->from_s,
                   .duration_s = pl_recording_end_s(acquisition->recording) - gap->from_s,
                   .text = _("The device was disconnected")});
}

/* It lasts from the last sample to the next, however many tries lie between. */
static void
begin_gap(PlAcquisition *acquisition)
{
    if (acquisition->gap.is_open)
        return;
    if (pl_recording_end_s(acquisition->recording) > acquisition->last_end_s)
        note_arrival(acquisition);
    acquisition->gap = (Gap){.is_open = TRUE,
                             .from_s = acquisition->last_end_s,
                             .from_clock_s = acquisition->last_arrival_s};
    pl_stream_before_next_frames(end_gap, acquisition);
}

static gboolean
try_reopening(PlAcquisition *acquisition)
{
    g_mutex_lock(&acquisition->lock);
    PlDeviceFinder finder = acquisition->finder;
    gpointer finder_data = acquisition->finder_data;
    g_mutex_unlock(&acquisition->lock);

    g_autofree char *spec =
        finder != NULL ? finder(acquisition->spec, finder_data) : g_strdup(acquisition->spec);
    if (spec == NULL || !open_device(acquisition, spec, NULL))
        return FALSE;
    g_free(acquisition->spec);
    acquisition->spec = g_steal_pointer(&spec);
    return TRUE;
}

/* FALSE if it was stopped first. */
static gboolean
wait_for_return(PlAcquisition *acquisition)
{
    while (rest(acquisition, RETRY_INTERVAL_US)) {
        /* A try that failed may still have brought samples. */
        begin_gap(acquisition);
        extend_gap(acquisition);
        lead_companions(acquisition, INFINITY);
        if (try_reopening(acquisition))
            return TRUE;
    }
    return FALSE;
}

static gboolean
is_standard_input(const PlAcquisition *acquisition)
{
    return g_str_has_suffix(acquisition->spec, ":-");
}

/* An unpaced source has no clock to measure a gap by, and standard input cannot be reopened. */
static gboolean
may_return(PlAcquisition *acquisition)
{
    return pl_recording_end_s(acquisition->recording) > 0 && !acquisition->options.fast &&
           !is_standard_input(acquisition);
}

static void
set_started(PlAcquisition *acquisition)
{
    g_autoptr(GDateTime) now = g_date_time_new_now_local();
    g_autoptr(GDateTime) started =
        g_date_time_add_seconds(now, -pl_recording_end_s(acquisition->recording));
    g_autofree char *text = g_date_time_format_iso8601(started);

    pl_recording_set_detail(acquisition->recording, PL_DETAIL_STARTED, text);
}

static PlAcquisitionState
acquire(PlAcquisition *acquisition, GError **error)
{
    if (!open_device(acquisition, acquisition->spec, error)) {
        if (!is_stopping(acquisition))
            return PL_ACQUISITION_FAILED;
        g_clear_error(error);
        return PL_ACQUISITION_ENDED;
    }
    set_started(acquisition);
    for (;;) {
        gboolean ended = read_until_end(acquisition, error);

        close_device(acquisition);
        if (ended)
            return PL_ACQUISITION_ENDED;
        if (!may_return(acquisition))
            return PL_ACQUISITION_FAILED;
        begin_gap(acquisition);
        set_state(acquisition, PL_ACQUISITION_LOST, *error);
        if (!wait_for_return(acquisition))
            return PL_ACQUISITION_ENDED;
        g_clear_error(error);
    }
}

static gpointer
run_reader(gpointer data)
{
    PlAcquisition *acquisition = data;
    g_autoptr(GError) error = NULL;
    PlAcquisitionState last_state = acquire(acquisition, &error);

    end_gap(acquisition);
    for (guint i = 0; i < acquisition->companions->len; i++)
        pl_companion_finish(acquisition->companions->pdata[i], acquisition->stop);
    publish_timing(acquisition, INFINITY);
    set_state(acquisition, last_state, error);
    return NULL;
}

static gpointer
run_spiller(gpointer data)
{
    PlAcquisition *acquisition = data;

    while (rest(acquisition, SPILL_INTERVAL_US)) {
        for (guint i = 0; i < pl_recording_n_channels(acquisition->recording); i++)
            pl_growing_series_spill(pl_recording_channel(acquisition->recording, i)->raw);
    }
    return NULL;
}

static void
copy_options(PlAcquisition *acquisition, const PlDeviceOptions *options)
{
    const char **strings[] = {&acquisition->options.counter_column,
                              &acquisition->options.time_column};

    acquisition->options = *options;
    if (options->traffic != NULL)
        pl_traffic_ref(options->traffic);
    for (gsize i = 0; i < G_N_ELEMENTS(strings); i++) {
        if (*strings[i] != NULL)
            *strings[i] = g_string_chunk_insert(acquisition->option_strings, *strings[i]);
    }
}

PlAcquisition *
pl_acquisition_start(const char *spec, const PlDeviceOptions *options)
{
    PlAcquisition *acquisition = g_new0(PlAcquisition, 1);
    g_auto(GStrv) specs = pl_spec_split(spec);

    acquisition->recording = pl_recording_new();
    acquisition->cuff = pl_cuff_new(acquisition->recording);
    acquisition->outputs = pl_outputs_new(acquisition->cuff);
    acquisition->spec = g_strdup(specs[0]);
    acquisition->option_strings = g_string_chunk_new(64);
    acquisition->first_spec = g_string_chunk_insert(acquisition->option_strings, specs[0]);
    if (options != NULL)
        copy_options(acquisition, options);
    acquisition->rate_watch =
        pl_rate_watch_new(acquisition->recording, is_standard_input(acquisition));
    acquisition->abandoned = g_ptr_array_new();
    acquisition->speed = NAN;
    acquisition->least_delay_s = INFINITY;
    acquisition->is_joining = specs[1] != NULL;
    acquisition->companions = g_ptr_array_new_with_free_func((GDestroyNotify)pl_companion_free);
    for (guint i = 1; specs[i] != NULL; i++)
        g_ptr_array_add(
            acquisition->companions,
            pl_companion_start(specs[i], i + 1, &acquisition->options, acquisition->recording));
    acquisition->stop = g_cancellable_new();
    g_mutex_init(&acquisition->lock);
    g_cond_init(&acquisition->changed);
    acquisition->reader = g_thread_new("reader", run_reader, acquisition);
    acquisition->spiller = g_thread_new("spiller", run_spiller, acquisition);
    return acquisition;
}

PlRecording *
pl_acquisition_recording(PlAcquisition *acquisition)
{
    return acquisition->recording;
}

PlAcquisitionState
pl_acquisition_state(PlAcquisition *acquisition)
{
    PL_LOCK(acquisition);

    return acquisition->state;
}

GError *
pl_acquisition_dup_error(PlAcquisition *acquisition)
{
    PL_LOCK(acquisition);

    return acquisition->error != NULL ? g_error_copy(acquisition->error) : NULL;
}

gboolean
pl_acquisition_is_joining(PlAcquisition *acquisition, GError **error)
{
    PL_LOCK(acquisition);

    if (acquisition->joining_error == NULL)
        return acquisition->is_joining;
    g_propagate_error(error, g_error_copy(acquisition->joining_error));
    return FALSE;
}

double
pl_acquisition_take_delay_s(PlAcquisition *acquisition)
{
    PL_LOCK(acquisition);
    double delay_s = acquisition->least_delay_s;

    acquisition->least_delay_s = INFINITY;
    return delay_s;
}

double
pl_acquisition_speed(PlAcquisition *acquisition)
{
    PL_LOCK(acquisition);

    return acquisition->speed;
}

const char *
pl_acquisition_first_spec(PlAcquisition *acquisition)
{
    return acquisition->first_spec;
}

const PlDeviceOptions *
pl_acquisition_options(PlAcquisition *acquisition)
{
    return &acquisition->options;
}

void
pl_acquisition_set_finder(PlAcquisition *acquisition, PlDeviceFinder finder, gpointer user_data)
{
    PL_LOCK(acquisition);

    acquisition->finder = finder;
    acquisition->finder_data = user_data;
}

gboolean
pl_acquisition_has_output(PlAcquisition *acquisition, PlOutput output)
{
    return pl_outputs_has(acquisition->outputs, output);
}

void
pl_acquisition_set_output(PlAcquisition *acquisition, PlOutput output, double value)
{
    pl_outputs_request(acquisition->outputs, output, value);
}

gboolean
pl_acquisition_switch_shunt(PlAcquisition *acquisition, PlOutput shunt, double duration_s)
{
    g_return_val_if_fail(duration_s > 0, FALSE);

    return pl_outputs_switch_shunt(acquisition->outputs, shunt,
                                   pl_recording_end_s(acquisition->recording) + duration_s);
}

gboolean
pl_acquisition_is_shunting(PlAcquisition *acquisition)
{
    return pl_outputs_is_shunting(acquisition->outputs);
}

PlCuff *
pl_acquisition_cuff(PlAcquisition *acquisition)
{
    return acquisition->cuff;
}

void
pl_acquisition_stop(PlAcquisition *acquisition)
{
    g_cancellable_cancel(acquisition->stop);

    PL_LOCK(acquisition);
    g_cond_broadcast(&acquisition->changed);
}

void
pl_acquisition_free(PlAcquisition *acquisition)
{
    pl_acquisition_stop(acquisition);
    g_thread_join(acquisition->reader);
    g_thread_join(acquisition->spiller);
    g_ptr_array_unref(acquisition->companions);
    g_ptr_array_unref(acquisition->abandoned);
    pl_rate_watch_free(acquisition->rate_watch);
    g_clear_pointer(&acquisition->options.traffic, pl_traffic_unref);
    g_clear_error(&acquisition->joining_error);
    g_clear_error(&acquisition->error);
    g_cond_clear(&acquisition->changed);
    g_mutex_clear(&acquisition->lock);
    g_object_unref(acquisition->stop);
    g_string_chunk_free(acquisition->option_strings);
    g_free(acquisition->spec);
    pl_outputs_free(acquisition->outputs);
    pl_cuff_free(acquisition->cuff);
    pl_recording_unref(acquisition->recording);
    g_free(acquisition);
}
