#include "devices/bands/roster.h"

#include "base/i18n.h"
#include "devices/stream.h"
#include "recording/bands.h"
#include "recording/clock-map.h"
#include "recording/conversion.h"
#include "recording/doubt.h"

#include <math.h>

#define MOST_BANDS 250
#define MOST_STRANGERS 1000

/* Times below are in periods. By this time each band has sent twice. */
#define ROLL_CALL 2.2

/* Two packets from one ID that are further apart than this may both be garbled. */
#define LONGEST_INTRODUCTION 10

/* A band sends at its own moment in each period. Its samples move by one place only when that has
 * wandered this far, so that jitter does not move them back and forth. */
#define WIDEST_PHASE 0.75
#define PHASE_WEIGHT 0.2
#define OVERDUE (WIDEST_PHASE + 0.5)

/* Radios lose single packets all the time; those are marked, but not logged. */
#define SHORTEST_DROP_OUT 3

/* A band that has sent this many more packets than it has places for is not at the stated rate. */
#define TELLING_SURPLUS 10

typedef struct {
    double position;
    float values[];
} Packet;

typedef struct {
    guint64 id;
    GPtrArray *held;  /* of Packet, until it has a stream */
    PlStream *stream; /* NULL while it is a stranger */
    double phase;     /* NaN until its first packet is placed */
    gint64 heard_until;
    gint64 n_surplus;
} Band;

struct PlBandRoster {
    PlRecording *recording;
    double rate_hz;
    double origin_s;
    GArray *quantities; /* of PlChannel */
    GStringChunk *texts;
    GPtrArray *bands, *strangers;
    gboolean has_started;
    gboolean has_warned_of_rate, has_warned_of_crowd;
};

static void
band_free(gpointer data)
{
    Band *band = data;

    g_clear_pointer(&band->held, g_ptr_array_unref);
    g_clear_pointer(&band->stream, pl_stream_free);
    g_free(band);
}

static Band *
find_band(const GPtrArray *bands, guint64 id)
{
    for (guint i = 0; i < bands->len; i++) {
        if (((Band *)bands->pdata[i])->id == id)
            return bands->pdata[i];
    }
    return NULL;
}

static Band *
meet(PlBandRoster *self, guint64 id)
{
    Band *band = g_new(Band, 1);

    *band = (Band){.id = id, .held = g_ptr_array_new_with_free_func(g_free), .phase = NAN};
    if (self->strangers->len == MOST_STRANGERS)
        g_ptr_array_remove_index(self->strangers, 0);
    g_ptr_array_add(self->strangers, band);
    return band;
}

static void
lose_until(Band *band, gint64 place)
{
    pl_stream_skip(band->stream, place - pl_stream_length(band->stream));
}

static void
log_drop_out(PlBandRoster *self, const Band *band)
{
    const gint64 missed = pl_stream_length(band->stream) - band->heard_until;

    if (missed < SHORTEST_DROP_OUT || band->heard_until == 0)
        return;

    g_autofree char *id = g_strdup_printf("%" G_GUINT64_FORMAT, band->id);
    g_autofree char *text = g_strdup_printf(_("Band %s dropped out"), id);
    g_autoptr(JsonObject) data = json_object_new();
    json_object_set_string_member(data, "band", id);
    pl_recording_log(self->recording,
                     &(PlEvent){.kind = PL_EVENT_GAP,
                                .time_s = (double)band->heard_until / self->rate_hz,
                                .duration_s = (double)missed / self->rate_hz,
                                .text = text,
                                .data = data});
}

static void
count_surplus(PlBandRoster *self, Band *band)
{
    band->n_surplus++;
    if (self->has_warned_of_rate || band->n_surplus < TELLING_SURPLUS ||
        band->n_surplus < pl_stream_length(band->stream) / TELLING_SURPLUS)
        return;
    self->has_warned_of_rate = TRUE;
    pl_recording_doubt(self->recording, PL_DOUBT_NOT_RECORDED,
                       _("The bands send more often than %g Hz, and the extra packets are not "
                         "recorded. Give their true rate."),
                       self->rate_hz);
}

static void
place_packet(PlBandRoster *self, Band *band, double position, const float *values)
{
    if (isnan(band->phase) || fabs(band->phase) > WIDEST_PHASE)
        band->phase = position - round(position);

    const gint64 place = llround(position - band->phase);
    if (place < pl_stream_length(band->stream)) {
        count_surplus(self, band);
        return;
    }
    band->phase += PHASE_WEIGHT * (position - (double)place - band->phase);
    lose_until(band, place);
    log_drop_out(self, band);
    pl_stream_push(band->stream, values, 1);
    band->heard_until = place + 1;
}

static void
add_channels(PlBandRoster *self, Band *band)
{
    g_autofree char *id = g_strdup_printf("%" G_GUINT64_FORMAT, band->id);
    g_autoptr(GArray) channels = g_array_copy(self->quantities);
    g_autoptr(GPtrArray) names = g_ptr_array_new_with_free_func(g_free);

    for (guint i = 0; i < channels->len; i++) {
        PlChannel *channel = &g_array_index(channels, PlChannel, i);

        g_ptr_array_add(names, pl_band_channel_name(channel->name, id));
        channel->name = names->pdata[i];
    }
    band->stream = pl_stream_new(self->recording, self->rate_hz,
                                 &g_array_index(channels, PlChannel, 0), channels->len);
}

static gboolean
enrol(PlBandRoster *self, Band *band)
{
    guint index = 0;

    if (self->bands->len == MOST_BANDS) {
        if (!self->has_warned_of_crowd)
            pl_recording_doubt(self->recording, PL_DOUBT_NOT_RECORDED,
                               _("Only the first %d bands are recorded."), MOST_BANDS);
        self->has_warned_of_crowd = TRUE;
        g_ptr_array_remove(self->strangers, band);
        return FALSE;
    }
    g_ptr_array_find(self->strangers, band, &index);
    g_ptr_array_add(self->bands, g_ptr_array_steal_index(self->strangers, index));
    add_channels(self, band);
    return TRUE;
}

static void
place_held(PlBandRoster *self, Band *band)
{
    for (guint i = 0; i < band->held->len; i++) {
        const Packet *packet = band->held->pdata[i];

        place_packet(self, band, packet->position, packet->values);
    }
    g_clear_pointer(&band->held, g_ptr_array_unref);
}

static void
carry_on_earlier_bands(PlBandRoster *self)
{
    const guint n_earlier = pl_recording_n_channels(self->recording);

    for (guint i = 0; i < n_earlier; i++) {
        const PlChannel *channel = pl_recording_channel(self->recording, i);
        const char *text = pl_band_id(pl_channel_source_name(channel));
        guint64 id = 0;

        if (text == NULL || pl_series_is_joined(channel->raw) ||
            !g_ascii_string_to_unsigned(text, 10, 0, G_MAXUINT64, &id, NULL) ||
            find_band(self->bands, id) != NULL)
            continue;
        enrol(self, meet(self, id));
        self->has_started = TRUE;
    }
}

PlBandRoster *
pl_band_roster_new(PlRecording *recording, double rate_hz, const PlChannel *quantities,
                   guint n_quantities, double first_s, double now_s)
{
    PlBandRoster *self = g_new(PlBandRoster, 1);

    *self = (PlBandRoster){.recording = pl_recording_ref(recording),
                           .rate_hz = rate_hz,
                           .origin_s = first_s,
                           .quantities = g_array_new(FALSE, FALSE, sizeof(PlChannel)),
                           .texts = g_string_chunk_new(64),
                           .bands = g_ptr_array_new_with_free_func(band_free),
                           .strangers = g_ptr_array_new_with_free_func(band_free)};
    for (guint i = 0; i < n_quantities; i++) {
        PlChannel quantity = quantities[i];

        quantity.name = g_string_chunk_insert(self->texts, quantity.name);
        quantity.raw_unit = g_string_chunk_insert(self->texts, quantity.raw_unit);
        g_array_append_val(self->quantities, quantity);
    }
    carry_on_earlier_bands(self);
    if (self->has_started) {
        pl_stream_announce_frames();
        self->origin_s = now_s - pl_recording_end_s(recording);
    }
    return self;
}

void
pl_band_roster_free(PlBandRoster *self)
{
    for (guint i = 0; i < self->bands->len; i++)
        log_drop_out(self, self->bands->pdata[i]);
    g_ptr_array_unref(self->bands);
    g_ptr_array_unref(self->strangers);
    g_array_unref(self->quantities);
    g_string_chunk_free(self->texts);
    pl_recording_unref(self->recording);
    g_free(self);
}

static void
hold(PlBandRoster *self, Band *band, double position, const float *values)
{
    Packet *packet = g_malloc(sizeof(Packet) + self->quantities->len * sizeof(float));

    if (band->held->len == 1 &&
        position - ((Packet *)band->held->pdata[0])->position > LONGEST_INTRODUCTION)
        g_ptr_array_set_size(band->held, 0);
    packet->position = position;
    for (guint i = 0; i < self->quantities->len; i++)
        packet->values[i] = values[i];
    g_ptr_array_add(band->held, packet);
}

void
pl_band_roster_take(PlBandRoster *self, guint64 id, const float *values, double now_s)
{
    const double position = (now_s - self->origin_s) * self->rate_hz;
    Band *band = find_band(self->bands, id);

    if (band != NULL) {
        place_packet(self, band, position, values);
        return;
    }
    band = find_band(self->strangers, id);
    if (band == NULL)
        band = meet(self, id);
    hold(self, band, position, values);
    if (self->has_started && band->held->len > 1 && enrol(self, band)) {
        place_held(self, band);
        pl_conversions_restore(self->recording);
    }
}

static int
compare_ids(gconstpointer a, gconstpointer b)
{
    const Band *first = *(Band *const *)a, *second = *(Band *const *)b;

    return (first->id > second->id) - (first->id < second->id);
}

/* All the channels come before any sample, so that they share one file. */
static void
end_roll_call(PlBandRoster *self)
{
    g_ptr_array_sort(self->strangers, compare_ids);
    for (guint i = 0; i < self->strangers->len;) {
        Band *band = self->strangers->pdata[i];

        if (band->held->len > 1)
            enrol(self, band);
        else
            i++;
    }
    for (guint i = 0; i < self->bands->len; i++)
        place_held(self, self->bands->pdata[i]);
    self->has_started = self->bands->len > 0;
}

void
pl_band_roster_tick(PlBandRoster *self, double now_s)
{
    const double position = (now_s - self->origin_s) * self->rate_hz;

    if (!self->has_started && position >= ROLL_CALL)
        end_roll_call(self);
    for (guint i = 0; i < self->bands->len; i++)
        lose_until(self->bands->pdata[i], (gint64)ceil(position - OVERDUE));
}

gboolean
pl_band_roster_has_started(const PlBandRoster *self)
{
    return self->has_started;
}
