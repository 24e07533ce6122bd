#include "acquire/own-channels.h"

#include "base/i18n.h"
#include "devices/stream.h"
#include "recording/doubt.h"
#include "recording/growing-series.h"

#include <math.h>

double
pl_own_channels_newest_s(PlRecording *recording)
{
    double newest_s = -1;

    for (guint i = 0; i < pl_recording_n_channels(recording); i++) {
        const PlSeries *raw = pl_recording_channel(recording, i)->raw;

        if (pl_series_is_growing(raw))
            newest_s = fmax(newest_s, pl_series_time_s(raw, pl_series_length(raw) - 1));
    }
    return newest_s;
}

const PlSeries *
pl_own_channels_fastest(PlRecording *recording)
{
    const PlSeries *fastest = NULL;

    for (guint i = 0; i < pl_recording_n_channels(recording); i++) {
        const PlSeries *raw = pl_recording_channel(recording, i)->raw;

        if ((fastest == NULL || pl_series_rate_hz(raw) > pl_series_rate_hz(fastest)) &&
            pl_stream_feeds(raw))
            fastest = raw;
    }
    return fastest;
}

static void
list_channel(GString *list, const PlChannel *channel)
{
    g_string_append_printf(list, "%s%s (%s%s%g Hz)", list->len > 0 ? ", " : "", channel->name,
                           channel->raw_unit, channel->raw_unit[0] != '\0' ? ", " : "",
                           pl_series_rate_hz(channel->raw));
}

GPtrArray *
pl_own_channels_find_abandoned(PlRecording *recording)
{
    GPtrArray *abandoned = g_ptr_array_new();
    g_autoptr(GString) gone = g_string_new(NULL);
    g_autoptr(GString) present = g_string_new(NULL);

    for (guint i = 0; i < pl_recording_n_channels(recording); i++) {
        const PlChannel *channel = pl_recording_channel(recording, i);

        if (pl_stream_feeds(channel->raw)) {
            list_channel(present, channel);
        } else if (pl_series_is_growing(channel->raw)) {
            list_channel(gone, channel);
            g_ptr_array_add(abandoned, channel->raw);
        }
    }
    if (abandoned->len > 0)
        pl_recording_doubt(recording, PL_DOUBT_SOURCE_CHANGED,
                           _("The device came back changed. It no longer sends %s, but %s. Put it "
                             "back as it was, or start again to measure with what it sends now."),
                           gone->str, present->str);
    return abandoned;
}

void
pl_own_channel_pad(PlSeries *series, double until_s)
{
    pl_growing_series_append_lost(
        series, (gint64)((until_s - pl_series_end_s(series)) * pl_series_rate_hz(series)));
}
