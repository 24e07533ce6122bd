#include "devices/replay.h"

#include "base/error.h"
#include "base/i18n.h"
#include "devices/stream.h"
#include "recording/rate-correction.h"

#include <math.h>

#define PACE_US (5 * G_TIME_SPAN_MILLISECOND)
#define LONGEST_STEP_S 1.0
#define STRETCH 1024

/* The file's channels of one rate. */
typedef struct {
    double rate_hz;
    GArray *channels; /* PlChannel, whose strings and samples belong to the file */
    gint64 length;
    PlStream *stream;
} Group;

typedef struct {
    PlRecording *file, *recording;
    GArray *groups;
    GPtrArray *events;
    guint next_event;
    double origin_s, played_s, duration_s;
    gboolean fast;
    gint64 started_us;
} Replay;

/* Where a channel's first sample falls in the replay, which starts at 0. */
static gint64
delay_samples(const Replay *self, const PlSeries *series)
{
    return llround((pl_series_start_s(series) - self->origin_s) * pl_series_rate_hz(series));
}

static Group *
group_for_rate(Replay *self, double rate_hz)
{
    for (guint i = 0; i < self->groups->len; i++)
        if (g_array_index(self->groups, Group, i).rate_hz == rate_hz)
            return &g_array_index(self->groups, Group, i);
    const Group group = {.rate_hz = rate_hz,
                         .channels = g_array_new(FALSE, FALSE, sizeof(PlChannel))};
    g_array_append_val(self->groups, group);
    return &g_array_index(self->groups, Group, self->groups->len - 1);
}

static void
add_channels(Replay *self)
{
    for (guint i = 0; i < pl_recording_n_channels(self->file); i++) {
        const PlChannel *channel = pl_recording_channel(self->file, i);
        Group *group = group_for_rate(self, pl_series_rate_hz(channel->raw));
        const gint64 end = delay_samples(self, channel->raw) + pl_series_length(channel->raw);
        g_array_append_vals(group->channels, channel, 1);
        group->length = MAX(group->length, end);
    }
    for (guint i = 0; i < self->groups->len; i++) {
        Group *group = &g_array_index(self->groups, Group, i);
        group->stream =
            pl_stream_new(self->recording, group->rate_hz,
                          &g_array_index(group->channels, PlChannel, 0), group->channels->len);
    }
}

static void
copy_notes(const Replay *self)
{
    g_auto(GStrv) warnings = pl_recording_warnings(self->file);
    for (guint i = 0; warnings[i]; i++)
        pl_recording_warn(self->recording, "%s", warnings[i]);
    if (pl_recording_is_simulated(self->file))
        pl_recording_set_detail(self->recording, PL_DETAIL_SIMULATED, "true");
}

/* From the start, since the replay may end or be recorded before a doubt's own time. */
static void
copy_doubts(const Replay *self)
{
    for (guint i = 0; i < self->events->len; i++) {
        const PlEvent *event = self->events->pdata[i];

        if (event->kind == PL_EVENT_DOUBT)
            pl_recording_log(
                self->recording,
                &(PlEvent){.kind = PL_EVENT_DOUBT, .text = event->text, .data = event->data});
    }
}

static gpointer
replay_open(const char *address, const PlDeviceOptions *options, PlRecording *recording,
            GCancellable *cancellable, GError **error)
{
    if (*address == '\0') {
        g_set_error_literal(error, PL_ERROR, PL_ERROR_USAGE, _("Name a file after “replay:”."));
        return NULL;
    }
    const PlReadOptions read_options = {.rate_hz = options->rate_hz,
                                        .time_column = options->time_column,
                                        .progress.cancellable = cancellable};
    PlRecording *file = pl_formats_read(address, &read_options, error);
    if (!file)
        return NULL;

    Replay *self = g_new(Replay, 1);
    *self = (Replay){
        .file = file,
        .recording = pl_recording_ref(recording),
        .groups = g_array_new(FALSE, FALSE, sizeof(Group)),
        .events = pl_recording_events(file),
        .origin_s = pl_recording_start_s(file),
        .duration_s = pl_recording_end_s(file) - pl_recording_start_s(file),
        .fast = options->fast,
    };
    if (options->stop_after_s > 0)
        self->duration_s = fmin(self->duration_s, options->stop_after_s);
    add_channels(self);
    copy_notes(self);
    copy_doubts(self);
    self->started_us = g_get_monotonic_time();
    return self;
}

static void
play_samples(const Replay *self, const Group *group)
{
    const gint64 end = MIN(llround(self->played_s * group->rate_hz), group->length);
    const guint width = group->channels->len;
    g_autofree float *frames = g_new(float, STRETCH *width);
    for (gint64 first = pl_stream_length(group->stream); first < end; first += STRETCH) {
        const gsize count = (gsize)MIN(STRETCH, end - first);
        for (guint column = 0; column < width; column++) {
            const PlSeries *series = g_array_index(group->channels, PlChannel, column).raw;
            float values[STRETCH];
            pl_series_read(series, first - delay_samples(self, series), count, values);
            for (gsize i = 0; i < count; i++)
                frames[i * width + column] = values[i];
        }
        pl_stream_push(group->stream, frames, count);
    }
}

/* Results stay behind: they belong to the examination that made them. */
static void
play_events(Replay *self)
{
    for (; self->next_event < self->events->len; self->next_event++) {
        PlEvent event = *(const PlEvent *)self->events->pdata[self->next_event];
        if (event.time_s > self->origin_s + self->played_s)
            break;
        event.time_s -= self->origin_s;
        event.replaces = 0;
        /* The replay is on the corrected base already, so only the words go with it. */
        if (pl_event_is_rate_correction(&event))
            event.data = NULL;
        if (event.kind != PL_EVENT_RESULT && event.kind != PL_EVENT_DOUBT)
            pl_recording_log(self->recording, &event);
    }
}

static PlReadStatus
replay_read(gpointer state, GError **error)
{
    Replay *self = state;
    double until_s = fmin(self->played_s + LONGEST_STEP_S, self->duration_s);
    if (!self->fast) {
        g_usleep(PACE_US);
        until_s =
            fmin(until_s, (double)(g_get_monotonic_time() - self->started_us) / G_USEC_PER_SEC);
    }
    self->played_s = until_s;
    for (guint i = 0; i < self->groups->len; i++)
        play_samples(self, &g_array_index(self->groups, Group, i));
    play_events(self);
    return self->played_s < self->duration_s ? PL_READ_OK : PL_READ_ENDED;
}

static void
replay_close(gpointer state)
{
    Replay *self = state;
    for (guint i = 0; i < self->groups->len; i++) {
        g_array_unref(g_array_index(self->groups, Group, i).channels);
        pl_stream_free(g_array_index(self->groups, Group, i).stream);
    }
    g_array_unref(self->groups);
    g_ptr_array_unref(self->events);
    pl_recording_unref(self->file);
    pl_recording_unref(self->recording);
    g_free(self);
}

const PlDriver pl_replay_driver = {
    .id = "replay",
    .usage = "replay:FILE",
    .summary = N_("Any readable file, as if live"),
    .is_timed_by_computer = TRUE,
    .open = replay_open,
    .read = replay_read,
    .close = replay_close,
};
