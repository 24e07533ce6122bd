#include "recording/description.h"

#include "base/error.h"
#include "base/i18n.h"
#include "base/json.h"

#include <math.h>
#include <unistd.h>

#define FORMAT_NAME "plethora-recording"
#define FORMAT_VERSION 1

JsonObject *
pl_description_new(void)
{
    JsonObject *description = json_object_new();

    json_object_set_string_member(description, "format", FORMAT_NAME);
    json_object_set_int_member(description, "version", FORMAT_VERSION);
    json_object_set_string_member(description, "program", PL_VERSION);
    json_object_set_boolean_member(description, "closed", FALSE);
    json_object_set_object_member(description, "details", json_object_new());
    json_object_set_array_member(description, "files", json_array_new());
    json_object_set_array_member(description, "channels", json_array_new());
    return description;
}

static guint
list_length(JsonObject *description, const char *list)
{
    JsonArray *array = pl_json_get_array(description, list);

    return array != NULL ? json_array_get_length(array) : 0;
}

static JsonObject *
list_item(JsonObject *description, const char *list, guint index)
{
    JsonNode *node = json_array_get_element(pl_json_get_array(description, list), index);

    return JSON_NODE_HOLDS_OBJECT(node) ? json_node_get_object(node) : NULL;
}

static JsonObject *
list_add(JsonObject *description, const char *list)
{
    JsonObject *item = json_object_new();

    json_array_add_object_element(pl_json_get_array(description, list), item);
    return item;
}

static gboolean
is_within(JsonObject *object, const char *key, double least, double most)
{
    double value = pl_json_get_number(object, key, NAN);

    return value >= least && value <= most;
}

static gboolean
file_is_sound(JsonObject *file)
{
    return is_within(file, "columns", 1, PL_SAMPLE_FILE_MAX_COLUMNS) &&
           is_within(file, "data_offset", 0, G_MAXINT) &&
           pl_check_time_base(pl_json_get_number(file, "rate_hz", NAN),
                              pl_json_get_number(file, "start_s", NAN), NULL);
}

static gboolean
channel_is_sound(JsonObject *description, guint index)
{
    JsonObject *channel = list_item(description, "channels", index);

    if (pl_json_get_string(channel, "name", NULL) == NULL ||
        !is_within(channel, "file", 1, pl_description_n_files(description)))
        return FALSE;

    guint file = (guint)pl_json_get_number(channel, "file", 1) - 1;
    return is_within(channel, "column", 1, pl_description_file(description, file).n_columns);
}

static gboolean
is_sound(JsonObject *description)
{
    for (guint i = 0; i < pl_description_n_files(description); i++) {
        if (!file_is_sound(list_item(description, "files", i)))
            return FALSE;
    }
    for (guint i = 0; i < pl_description_n_channels(description); i++) {
        if (!channel_is_sound(description, i))
            return FALSE;
    }
    return is_within(description, "version", 1, FORMAT_VERSION) &&
           pl_json_get_object(description, "details") != NULL &&
           pl_description_n_channels(description) > 0;
}

JsonObject *
pl_description_read(const PlFolderFiles *folder, const char *name, GError **error)
{
    g_autoptr(GBytes) file = pl_folder_files_read(folder, name);
    g_autoptr(JsonObject) description =
        file != NULL ? pl_json_parse_object(g_bytes_get_data(file, NULL), g_bytes_get_size(file))
                     : NULL;
    double version = pl_json_get_number(description, "version", 0);

    if (version > FORMAT_VERSION) {
        g_set_error(error, PL_ERROR, PL_ERROR_NEWER_VERSION,
                    _("%s: This recording comes from a newer version of Plethora (format %g). "
                      "Update Plethora to open it."),
                    folder->path, version);
        return NULL;
    }
    if (!is_sound(description)) {
        g_set_error(error, PL_ERROR, PL_ERROR_INVALID,
                    _("%s: This is not a readable recording: %s is missing or damaged."),
                    folder->path, name);
        return NULL;
    }
    return g_steal_pointer(&description);
}

gboolean
pl_description_write(JsonObject *description, const PlFolderFiles *folder, GError **error)
{
    g_autofree char *json = pl_json_to_text(description, TRUE);
    g_autofree char *text = g_strconcat(json, "\n", NULL);

    if (!pl_folder_files_replace(folder, PL_FOLDER_DESCRIPTION, text, error) ||
        !pl_folder_files_replace(folder, PL_FOLDER_SPARE_DESCRIPTION, text, error))
        return FALSE;
    /* Makes the new names last. Not every kind of disk can. */
    fsync(folder->fd);
    return TRUE;
}

gboolean
pl_description_is_closed(JsonObject *description)
{
    return pl_json_get_boolean(description, "closed", FALSE);
}

void
pl_description_set_closed(JsonObject *description)
{
    json_object_set_boolean_member(description, "closed", TRUE);
}

guint
pl_description_n_files(JsonObject *description)
{
    return list_length(description, "files");
}

PlSampleLayout
pl_description_file(JsonObject *description, guint index)
{
    JsonObject *file = list_item(description, "files", index);

    return (PlSampleLayout){.n_columns = (guint)pl_json_get_number(file, "columns", 1),
                            .data_offset = (gint64)pl_json_get_number(file, "data_offset", 0),
                            .rate_hz = pl_json_get_number(file, "rate_hz", 1),
                            .start_s = pl_json_get_number(file, "start_s", 0)};
}

void
pl_description_add_file(JsonObject *description, const PlSampleLayout *layout)
{
    JsonObject *file = list_add(description, "files");

    json_object_set_double_member(file, "rate_hz", layout->rate_hz);
    json_object_set_double_member(file, "start_s", layout->start_s);
    json_object_set_int_member(file, "columns", layout->n_columns);
    json_object_set_int_member(file, "data_offset", layout->data_offset);
}

guint
pl_description_n_channels(JsonObject *description)
{
    return list_length(description, "channels");
}

PlChannelPlace
pl_description_place(JsonObject *description, guint index)
{
    JsonObject *channel = list_item(description, "channels", index);

    return (PlChannelPlace){.file = (guint)pl_json_get_number(channel, "file", 1) - 1,
                            .column = (guint)pl_json_get_number(channel, "column", 1) - 1,
                            .n_samples = is_within(channel, "samples", 0, 1e18)
                                             ? (gint64)pl_json_get_number(channel, "samples", 0)
                                             : -1};
}

void
pl_description_set_place(JsonObject *description, guint index, PlChannelPlace place)
{
    JsonObject *channel = index < pl_description_n_channels(description)
                              ? list_item(description, "channels", index)
                              : list_add(description, "channels");

    json_object_set_int_member(channel, "file", place.file + 1);
    json_object_set_int_member(channel, "column", place.column + 1);
    if (place.n_samples >= 0)
        json_object_set_int_member(channel, "samples", place.n_samples);
}

double
pl_description_rate_hz(JsonObject *description)
{
    return pl_description_file(description, pl_description_place(description, 0).file).rate_hz;
}

void
pl_description_set_rate(JsonObject *description, double rate_hz)
{
    const double from_hz = pl_description_rate_hz(description);

    for (guint i = 0; from_hz != rate_hz && i < pl_description_n_files(description); i++) {
        const PlSampleLayout layout = pl_description_file(description, i);
        JsonObject *file = list_item(description, "files", i);

        json_object_set_double_member(file, "rate_hz", layout.rate_hz / from_hz * rate_hz);
        json_object_set_double_member(file, "start_s", layout.start_s * (from_hz / rate_hz));
    }
}

/* Zero is every number's default, and is left out. */
static void
store_number(JsonObject *object, const char *key, double value)
{
    if (isfinite(value) && value != 0)
        json_object_set_double_member(object, key, value);
    else
        json_object_remove_member(object, key);
}

static double
stored_number(JsonObject *object, const char *key)
{
    double value = pl_json_get_number(object, key, 0);

    return isfinite(value) ? value : 0;
}

static void
store_channel(JsonObject *stored, const PlChannel *channel)
{
    const char *role = pl_json_get_string(stored, "role", NULL);

    json_object_set_string_member(stored, "name", channel->name);
    /* A later program's role reads as "other", and stays until another is chosen. */
    if (role == NULL || pl_role_from_id(role) != channel->role)
        json_object_set_string_member(stored, "role", pl_role_id(channel->role));
    json_object_set_boolean_member(stored, "role_is_guessed", channel->role_is_guessed);
    json_object_set_string_member(stored, "raw_unit", channel->raw_unit);
    store_number(stored, "raw_min", channel->raw_min);
    store_number(stored, "raw_max", channel->raw_max);
    store_number(stored, "gain", channel->gain);
    store_number(stored, "offset", channel->offset);
    json_object_set_string_member(stored, "unit", channel->unit);
    store_number(stored, "percent_per_volt", channel->percent_per_volt);
    if (channel->calibration != NULL)
        json_object_set_object_member(stored, "calibration",
                                      pl_json_copy_object(channel->calibration));
    else
        json_object_remove_member(stored, "calibration");
}

static void
add_stored_channel(PlRecording *recording, JsonObject *stored, PlSeries *raw)
{
    g_autoptr(JsonObject) calibration =
        pl_json_copy_object(pl_json_get_object(stored, "calibration"));
    g_autofree char *number = g_strdup_printf("Channel %u", pl_recording_n_channels(recording) + 1);
    PlChannel channel = {.name = pl_json_get_string(stored, "name", number),
                         .raw = raw,
                         .role = pl_role_from_id(pl_json_get_string(stored, "role", NULL)),
                         .role_is_guessed = pl_json_get_boolean(stored, "role_is_guessed", FALSE),
                         .raw_unit = pl_json_get_string(stored, "raw_unit", ""),
                         .raw_min = stored_number(stored, "raw_min"),
                         .raw_max = stored_number(stored, "raw_max"),
                         .gain = stored_number(stored, "gain"),
                         .offset = stored_number(stored, "offset"),
                         .unit = pl_json_get_string(stored, "unit", ""),
                         .percent_per_volt = stored_number(stored, "percent_per_volt"),
                         .calibration = calibration};

    /* Adding guesses a role, but a stored "other" may be the operator's own choice. */
    pl_recording_replace_channel(recording, pl_recording_add_channel(recording, &channel),
                                 &channel);
}

void
pl_description_set_detail(JsonObject *description, const char *key, const char *value)
{
    JsonObject *details = pl_json_get_object(description, "details");

    if (value != NULL)
        json_object_set_string_member(details, key, value);
    else
        json_object_remove_member(details, key);
}

/* Only those that hold text: any other comes from a later program. */
static GStrv
detail_keys(JsonObject *details)
{
    g_autoptr(GList) keys = json_object_get_members(details);
    g_autoptr(GStrvBuilder) builder = g_strv_builder_new();

    for (const GList *key = keys; key != NULL; key = key->next) {
        if (pl_json_get_string(details, key->data, NULL) != NULL)
            g_strv_builder_add(builder, key->data);
    }
    return g_strv_builder_end(builder);
}

static void
store_details(JsonObject *description, PlRecording *recording, GStrv keys)
{
    for (GStrv key = keys; *key != NULL; key++)
        pl_description_set_detail(description, *key, pl_recording_detail(recording, *key));
}

void
pl_description_update(JsonObject *description, PlRecording *recording)
{
    g_auto(GStrv) old_keys = detail_keys(pl_json_get_object(description, "details"));
    g_auto(GStrv) new_keys = pl_recording_detail_keys(recording);

    store_details(description, recording, old_keys);
    store_details(description, recording, new_keys);
    for (guint i = 0; i < pl_description_n_channels(description); i++)
        store_channel(list_item(description, "channels", i), pl_recording_channel(recording, i));
}

void
pl_description_fill(JsonObject *description, const GPtrArray *series, PlRecording *recording)
{
    JsonObject *details = pl_json_get_object(description, "details");
    g_auto(GStrv) keys = detail_keys(details);

    for (GStrv key = keys; *key != NULL; key++)
        pl_recording_set_detail(recording, *key, pl_json_get_string(details, *key, NULL));
    for (guint i = 0; i < series->len; i++)
        add_stored_channel(recording, list_item(description, "channels", i), series->pdata[i]);
}
