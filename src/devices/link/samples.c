#include "devices/link/samples.h"

#include "base/error.h"
#include "base/i18n.h"
#include "devices/stream.h"
#include "recording/doubt.h"

#include <math.h>

/* One damaged frame in 65,536 passes its CRC, so a longer leap waits for a second frame. */
#define TRUSTED_LEAP 1000
#define LONGEST_LEAP_S 3600.0

typedef struct {
    PlStream *stream;
    const PlLinkStreamInfo *info;
    const PlLinkChannelInfo *channels[PL_LINK_MAX_CHANNELS];
    guint n_channels;
    guint32 next; /* the counter that is due */
    gboolean leaping;
    guint32 leap_to;
} Track;

struct PlLinkSamples {
    const PlLinkDescription *description;
    PlRecording *recording;
    Track *tracks;
    guint sensors[PL_LINK_MAX_CHANNELS];
};

static PlRole
role_of(guint sensor)
{
    static const PlRole roles[] = {
        [PL_LINK_SENSOR_UNKNOWN] = PL_ROLE_OTHER,
        [PL_LINK_SENSOR_PPG] = PL_ROLE_PPG,
        [PL_LINK_SENSOR_GAUGE] = PL_ROLE_GAUGE,
        [PL_LINK_SENSOR_CUFF] = PL_ROLE_CUFF,
        [PL_LINK_SENSOR_RED] = PL_ROLE_RED,
        [PL_LINK_SENSOR_INFRARED] = PL_ROLE_INFRARED,
        [PL_LINK_SENSOR_CONDUCTANCE] = PL_ROLE_EDA,
        [PL_LINK_SENSOR_TEMPERATURE] = PL_ROLE_TEMPERATURE,
        [PL_LINK_SENSOR_ACCELERATION] = PL_ROLE_ACCELERATION,
    };
    return sensor < G_N_ELEMENTS(roles) ? roles[sensor] : PL_ROLE_OTHER;
}

static float
in_unit(const PlLinkChannelInfo *channel, double sent)
{
    const float value = (float)(sent * channel->scale + channel->offset);
    return isfinite(value) ? value : NAN;
}

static PlChannel
channel_of(const PlLinkChannelInfo *info)
{
    const double one_end = in_unit(info, info->lowest), other_end = in_unit(info, info->highest);

    return (PlChannel){.name = info->name,
                       .raw_unit = info->unit,
                       .role = role_of(info->sensor),
                       .raw_min = fmin(one_end, other_end),
                       .raw_max = fmax(one_end, other_end)};
}

static void
start_track(PlLinkSamples *self, guint index)
{
    const PlLinkDescription *description = self->description;
    g_autofree PlChannel *channels = g_new(PlChannel, description->n_channels);
    Track *track = &self->tracks[index];

    for (guint i = 0; i < description->n_channels; i++) {
        if (description->channels[i].stream != index)
            continue;
        self->sensors[i] = description->channels[i].sensor;
        channels[track->n_channels] = channel_of(&description->channels[i]);
        track->channels[track->n_channels++] = &description->channels[i];
    }
    track->info = &description->streams[index];
    track->stream =
        pl_stream_new(self->recording, track->info->rate_hz, channels, track->n_channels);
}

PlLinkSamples *
pl_link_samples_new(const PlLinkDescription *description, PlRecording *recording)
{
    PlLinkSamples *self = g_new0(PlLinkSamples, 1);

    self->description = description;
    self->recording = pl_recording_ref(recording);
    self->tracks = g_new0(Track, description->n_streams);
    for (guint i = 0; i < description->n_streams; i++)
        start_track(self, i);
    return self;
}

void
pl_link_samples_free(PlLinkSamples *samples)
{
    for (guint i = 0; i < samples->description->n_streams; i++)
        pl_stream_free(samples->tracks[i].stream);
    pl_recording_unref(samples->recording);
    g_free(samples->tracks);
    g_free(samples);
}

/* Counters wrap. */
static gint32
distance(guint32 from, guint32 to)
{
    return (gint32)(to - from);
}

static gboolean
is_believed(Track *track, guint32 counter)
{
    const gint32 since_leap = distance(track->leap_to, counter);
    const gboolean confirms = track->leaping && since_leap > 0 && since_leap <= TRUSTED_LEAP;

    track->leaping = distance(track->next, counter) > TRUSTED_LEAP && !confirms;
    track->leap_to = counter;
    return !track->leaping;
}

static double
take_value(PlLinkFields *fields, PlLinkFormat format)
{
    if (format == PL_LINK_FLOAT32)
        return pl_link_take_float(fields);

    const gint16 value = (gint16)pl_link_take(fields, 2);
    return value == G_MININT16 ? NAN : (double)value;
}

/* The number of whole samples, or 0 if the values do not divide into them. */
static guint
take_values(const Track *track, PlLinkFields *fields, float *values)
{
    guint count = 0;

    for (; fields->left > 0; count++)
        values[count] = in_unit(track->channels[count % track->n_channels],
                                take_value(fields, track->info->format));
    return fields->cut_short || count % track->n_channels != 0 ? 0 : count / track->n_channels;
}

gboolean
pl_link_samples_add(PlLinkSamples *samples, PlLinkFields *fields, gboolean vouched_for,
                    GError **error)
{
    const guint index = pl_link_take(fields, 1);
    const guint32 counter = pl_link_take(fields, 4);
    pl_link_take(fields, 4); /* the timestamp, which one device's counters make needless */
    if (index >= samples->description->n_streams)
        return TRUE;

    Track *track = &samples->tracks[index];
    float values[PL_LINK_MAX_MESSAGE / 2];
    const guint count = take_values(track, fields, values);
    const gint32 missing = distance(track->next, counter);
    if (count == 0 || !(vouched_for || is_believed(track, counter)) || missing < 0)
        return TRUE;
    if (missing > TRUSTED_LEAP && missing / track->info->rate_hz > LONGEST_LEAP_S) {
        g_set_error_literal(error, PL_ERROR, PL_ERROR_INVALID,
                            _("The device’s sample counter leapt by more than an hour."));
        return FALSE;
    }
    pl_stream_lose(track->stream, missing);
    pl_stream_push(track->stream, values, count);
    track->next = counter + count;
    return TRUE;
}

gint32
pl_link_samples_missing_before(const PlLinkSamples *samples, guint stream, guint32 counter)
{
    return distance(samples->tracks[stream].next, counter);
}

double
pl_link_samples_time_s(const PlLinkSamples *samples, guint32 counter)
{
    const Track *track = &samples->tracks[0];
    const gint64 index = pl_stream_length(track->stream) + distance(track->next, counter);

    return (double)MAX(index, 0) / track->info->rate_hz;
}

static void
change_role(PlRecording *recording, guint index, PlRole role)
{
    PlChannel channel = *pl_recording_channel(recording, index);
    g_autofree char *text =
        g_strdup_printf(_("The sensor on %s changed to: %s"), channel.name, pl_role_label(role));

    channel.role = role;
    channel.role_is_guessed = FALSE;
    pl_recording_replace_channel(recording, index, &channel);
    pl_recording_log(
        recording,
        &(PlEvent){.kind = PL_EVENT_SETTING, .time_s = pl_series_end_s(channel.raw), .text = text});
    if (role == PL_ROLE_GAUGE && channel.percent_per_volt != 0)
        pl_recording_doubt(recording, PL_DOUBT_CALIBRATION_STALE,
                           _("The gauge on %s was plugged in anew. Calibrate it again."),
                           channel.name);
}

void
pl_link_samples_report_sensor(PlLinkSamples *samples, guint channel, guint sensor)
{
    if (channel >= samples->description->n_channels || sensor == samples->sensors[channel])
        return;
    samples->sensors[channel] = sensor;

    /* With the sensor pulled out, what was recorded from it keeps its role. */
    if (role_of(sensor) == PL_ROLE_OTHER)
        return;
    for (guint i = 0; i < pl_recording_n_channels(samples->recording); i++) {
        if (g_str_equal(pl_channel_source_name(pl_recording_channel(samples->recording, i)),
                        samples->description->channels[channel].name))
            change_role(samples->recording, i, role_of(sensor));
    }
}
