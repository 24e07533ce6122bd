#include "formats/wav-notes.h"

#include "base/i18n.h"
#include "base/json.h"
#include "formats/doubt-notes.h"
#include "formats/reader.h"

#include <math.h>
#include <string.h>

#define CHUNK_ID "plth"

/* With a larger chunk, libsndfile writes a file that it cannot read. */
#define MAX_CHUNK_BYTES 48000

static void
add_channels(JsonBuilder *builder, PlRecording *recording)
{
    pl_json_begin_array(builder, "channels");
    for (guint i = 0; i < pl_recording_n_channels(recording); i++) {
        const PlChannel *channel = pl_recording_channel(recording, i);

        json_builder_begin_object(builder);
        pl_json_add_string(builder, "name", channel->name);
        pl_json_add_string(builder, "unit", channel->unit);
        if (!channel->role_is_guessed)
            pl_json_add_string(builder, "role", pl_role_id(channel->role));
        if (channel->percent_per_volt != 0)
            pl_json_add_number(builder, "percent_per_volt", channel->percent_per_volt);
        json_builder_end_object(builder);
    }
    json_builder_end_array(builder);
}

static char *
notes_text(PlRecording *recording, double rate_hz, GPtrArray *events)
{
    g_autoptr(JsonBuilder) builder = pl_json_builder_new();
    g_auto(GStrv) keys = pl_recording_detail_keys(recording);

    pl_json_add_number(builder, "rate_hz", rate_hz);
    add_channels(builder, recording);
    pl_json_begin_object(builder, "details");
    for (guint i = 0; keys[i] != NULL; i++)
        pl_json_add_string(builder, keys[i], pl_recording_detail(recording, keys[i]));
    json_builder_end_object(builder);
    pl_json_begin_array(builder, "events");
    for (guint i = 0; i < events->len; i++) {
        const PlEvent *event = events->pdata[i];

        json_builder_begin_object(builder);
        pl_json_add_number(builder, "time_s", event->time_s);
        pl_json_add_number(builder, "duration_s", event->duration_s);
        pl_json_add_string(builder, "kind", pl_event_kind_id(event->kind));
        pl_json_add_string(builder, "text", event->text);
        json_builder_end_object(builder);
    }
    json_builder_end_array(builder);

    g_autoptr(JsonObject) notes = pl_json_builder_finish(builder);
    return pl_json_to_text(notes, FALSE);
}

void
pl_wav_notes_write(SNDFILE *file, PlRecording *recording, double rate_hz)
{
    g_autoptr(GPtrArray) events = pl_recording_events(recording);
    guint n_events = events->len;
    g_autofree char *text = notes_text(recording, rate_hz, events);

    while (strlen(text) > MAX_CHUNK_BYTES && events->len > 0) {
        g_ptr_array_set_size(events, (int)(events->len * 3 / 4));
        g_free(text);
        text = notes_text(recording, rate_hz, events);
    }
    if (events->len < n_events)
        pl_recording_warn(recording, _("WAV has room for only the first %u of the %u events."),
                          events->len, n_events);
    if (events->len == 0)
        pl_doubt_notes_warn_left_out(recording);
    if (strlen(text) > MAX_CHUNK_BYTES) {
        pl_recording_warn(recording, _("WAV has no room for the names of this many channels."));
        return;
    }
    /* libsndfile rounds a chunk up to four bytes, and reads that far. */
    g_autofree char *padded = g_strconcat(text, "    ", NULL);
    SF_CHUNK_INFO chunk = {CHUNK_ID, 4, strlen(padded) / 4 * 4, padded};
    sf_set_chunk(file, &chunk);
}

JsonObject *
pl_wav_notes_read(SNDFILE *file)
{
    SF_CHUNK_INFO chunk = {.id = CHUNK_ID, .id_size = 4};
    SF_CHUNK_ITERATOR *found = sf_get_chunk_iterator(file, &chunk);

    if (found == NULL || sf_get_chunk_size(found, &chunk) != 0 ||
        chunk.datalen > 2 * MAX_CHUNK_BYTES)
        return NULL;
    g_autofree char *text = chunk.data = g_malloc0(chunk.datalen + 1);
    return sf_get_chunk_data(found, &chunk) == 0 ? pl_json_parse_object(text, strlen(text)) : NULL;
}

double
pl_wav_notes_rate_hz(JsonObject *notes, int stated_rate_hz)
{
    double rate_hz = pl_json_get_number(notes, "rate_hz", 0);

    /* Otherwise another program has resampled the file and kept our chunk. */
    return rate_hz > 1e-6 && fabs(rate_hz - stated_rate_hz) < 1 ? rate_hz : stated_rate_hz;
}

static JsonObject *
element(JsonObject *notes, const char *key, guint index)
{
    JsonArray *array = pl_json_get_array(notes, key);
    JsonNode *node = array != NULL && index < json_array_get_length(array)
                         ? json_array_get_element(array, index)
                         : NULL;

    return node != NULL && JSON_NODE_HOLDS_OBJECT(node) ? json_node_get_object(node) : NULL;
}

void
pl_wav_notes_describe(JsonObject *notes, guint index, PlChannel *channel)
{
    JsonObject *described = element(notes, "channels", index);

    channel->name = pl_json_get_string(described, "name", channel->name);
    channel->raw_unit = pl_json_get_string(described, "unit", "");
    channel->role = pl_role_from_id(pl_json_get_string(described, "role", NULL));
    channel->percent_per_volt = pl_json_get_number(described, "percent_per_volt", 0);
}

void
pl_wav_notes_restore(JsonObject *notes, PlRecording *recording)
{
    JsonObject *details = pl_json_get_object(notes, "details");
    g_autoptr(GList) keys = details != NULL ? json_object_get_members(details) : NULL;
    JsonObject *entry = NULL;

    for (GList *key = keys; key != NULL; key = key->next)
        pl_recording_set_detail(recording, key->data, pl_json_get_string(details, key->data, NULL));
    for (guint i = 0; (entry = element(notes, "events", i)) != NULL; i++) {
        PlEvent event = {.kind = pl_imported_event_kind(pl_json_get_string(entry, "kind", "")),
                         .time_s = pl_json_get_number(entry, "time_s", 0),
                         .duration_s = pl_json_get_number(entry, "duration_s", 0),
                         .text = pl_json_get_string(entry, "text", "")};

        pl_recording_log(recording, &event);
    }
}
