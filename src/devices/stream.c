#include "devices/stream.h"

#include "base/i18n.h"
#include "recording/growing-series.h"

struct PlStream {
    PlRecording *recording;
    GPtrArray *series;
};

static GSList *open_streams;
G_LOCK_DEFINE_STATIC(open_streams);

static _Thread_local void (*waiting_callback)(gpointer user_data);
static _Thread_local gpointer waiting_data;

void
pl_stream_before_next_frames(void (*callback)(gpointer user_data), gpointer user_data)
{
    waiting_callback = callback;
    waiting_data = user_data;
}

void
pl_stream_announce_frames(void)
{
    void (*callback)(gpointer) = waiting_callback;

    waiting_callback = NULL;
    if (callback != NULL)
        callback(waiting_data);
}

static PlSeries *
find_or_add_channel(PlRecording *recording, guint n_earlier, double rate_hz, PlChannel channel)
{
    for (guint i = 0; i < n_earlier; i++) {
        const PlChannel *earlier = pl_recording_channel(recording, i);

        if (g_str_equal(pl_channel_source_name(earlier), channel.name) &&
            g_str_equal(earlier->raw_unit, channel.raw_unit != NULL ? channel.raw_unit : "") &&
            pl_series_rate_hz(earlier->raw) == rate_hz)
            return pl_series_ref(earlier->raw);
    }
    channel.raw = pl_growing_series_new(rate_hz, 0);
    pl_recording_add_channel(recording, &channel);
    return channel.raw;
}

PlStream *
pl_stream_new(PlRecording *recording, double rate_hz, const PlChannel *channels, guint n_channels)
{
    g_assert(n_channels > 0);

    PlStream *stream = g_new(PlStream, 1);
    guint n_earlier = pl_recording_n_channels(recording);

    stream->recording = pl_recording_ref(recording);
    stream->series = g_ptr_array_new_with_free_func((GDestroyNotify)pl_series_unref);
    for (guint i = 0; i < n_channels; i++)
        g_ptr_array_add(stream->series,
                        find_or_add_channel(recording, n_earlier, rate_hz, channels[i]));
    G_LOCK(open_streams);
    open_streams = g_slist_prepend(open_streams, stream);
    G_UNLOCK(open_streams);
    return stream;
}

void
pl_stream_free(PlStream *stream)
{
    G_LOCK(open_streams);
    open_streams = g_slist_remove(open_streams, stream);
    G_UNLOCK(open_streams);
    g_ptr_array_unref(stream->series);
    pl_recording_unref(stream->recording);
    g_free(stream);
}

gboolean
pl_stream_feeds(const PlSeries *series)
{
    gboolean is_fed = FALSE;

    G_LOCK(open_streams);
    for (const GSList *each = open_streams; each != NULL && !is_fed; each = each->next)
        is_fed = g_ptr_array_find(((PlStream *)each->data)->series, series, NULL);
    G_UNLOCK(open_streams);
    return is_fed;
}

void
pl_stream_push(PlStream *stream, const float *frames, gsize n_frames)
{
    if (n_frames == 0)
        return;
    pl_stream_announce_frames();
    for (guint i = 0; i < stream->series->len; i++)
        pl_growing_series_append(stream->series->pdata[i], frames + i, n_frames,
                                 stream->series->len);
}

void
pl_stream_lose(PlStream *stream, gint64 n_frames)
{
    if (n_frames <= 0)
        return;
    pl_stream_announce_frames();

    const PlSeries *first = stream->series->pdata[0];
    g_autofree char *text = g_strdup_printf(
        ngettext("%ld sample lost", "%ld samples lost", (gulong)n_frames), (long)n_frames);

    pl_recording_log(stream->recording,
                     &(PlEvent){.kind = PL_EVENT_GAP,
                                .time_s = pl_series_end_s(first),
                                .duration_s = (double)n_frames / pl_series_rate_hz(first),
                                .text = text});
    pl_stream_skip(stream, n_frames);
}

void
pl_stream_skip(PlStream *stream, gint64 n_frames)
{
    if (n_frames <= 0)
        return;
    pl_stream_announce_frames();
    for (guint i = 0; i < stream->series->len; i++)
        pl_growing_series_append_lost(stream->series->pdata[i], n_frames);
}

gint64
pl_stream_length(const PlStream *stream)
{
    return pl_series_length(stream->series->pdata[0]);
}
