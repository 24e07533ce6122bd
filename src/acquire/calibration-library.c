#include "acquire/calibration-library.h"

#include "base/error.h"
#include "base/i18n.h"
#include "base/json.h"
#include "base/moment.h"
#include "base/user-file.h"

#include <math.h>

#define FORMAT_VERSION 1

static const char *
file_name(PlRecording *recording)
{
    return pl_recording_is_simulated(recording) ? "calibrations-simulated.json"
                                                : "calibrations.json";
}

static JsonObject *
load(PlRecording *recording, GError **error)
{
    return pl_user_file_load(file_name(recording), FORMAT_VERSION, error);
}

static gboolean
save(PlRecording *recording, JsonObject *library, GError **error)
{
    return pl_user_file_save(file_name(recording), FORMAT_VERSION, library, error);
}

static const char *
exact_device_id(PlRecording *recording)
{
    const char *id = pl_recording_detail(recording, PL_DETAIL_DEVICE_ID);

    if (id == NULL)
        id = pl_recording_detail(recording, PL_DETAIL_DEVICE);
    return id != NULL ? id : "";
}

/* Every scenario has the same bridges, but each has its own errors in the cuff's sensor. */
static const char *
bridge_device_id(PlRecording *recording)
{
    return pl_recording_is_simulated(recording) ? "simulator" : exact_device_id(recording);
}

static gboolean
is_of_same_driver(PlRecording *recording, JsonObject *calibration)
{
    const char *driver = pl_recording_detail(recording, PL_DETAIL_DEVICE_DRIVER);

    return driver == NULL || g_str_equal(pl_json_get_string(calibration, "driver", driver), driver);
}

static int
collate(gconstpointer a, gconstpointer b)
{
    return g_utf8_collate(a, b);
}

GStrv
pl_library_gauge_names(PlRecording *recording)
{
    g_autoptr(JsonObject) library = load(recording, NULL);
    JsonObject *gauges = pl_json_get_object(library, "gauges");
    g_autoptr(GList) names =
        gauges != NULL ? g_list_sort(json_object_get_members(gauges), collate) : NULL;
    g_autoptr(GStrvBuilder) builder = g_strv_builder_new();

    for (const GList *name = names; name != NULL; name = name->next)
        g_strv_builder_add(builder, name->data);
    return g_strv_builder_end(builder);
}

static gboolean
is_usable(JsonObject *calibration)
{
    double factor = pl_json_get_number(calibration, "percent_per_volt", 0);

    return pl_json_get_boolean(calibration, "passed", FALSE) && isfinite(factor) && factor > 0;
}

GPtrArray *
pl_library_gauge_history(PlRecording *recording, const char *gauge, GError **error)
{
    g_autoptr(JsonObject) library = load(recording, error);
    if (library == NULL)
        return NULL;

    JsonArray *stored = pl_json_get_array(pl_json_get_object(library, "gauges"), gauge);
    GPtrArray *history = g_ptr_array_new_with_free_func((GDestroyNotify)json_object_unref);
    for (guint i = stored != NULL ? json_array_get_length(stored) : 0; i > 0; i--) {
        JsonNode *node = json_array_get_element(stored, i - 1);

        if (JSON_NODE_HOLDS_OBJECT(node) && is_usable(json_node_get_object(node)))
            g_ptr_array_add(history, json_node_dup_object(node));
    }
    return history;
}

JsonObject *
pl_library_find_gauge(PlRecording *recording, guint channel, const char *gauge, int gain_level)
{
    g_autoptr(GPtrArray) history = pl_library_gauge_history(recording, gauge, NULL);

    for (guint i = 0; history != NULL && i < history->len; i++) {
        JsonObject *entry = history->pdata[i];

        if (g_str_equal(pl_json_get_string(entry, "device", ""), bridge_device_id(recording)) &&
            is_of_same_driver(recording, entry) &&
            pl_json_get_number(entry, "channel", 0) == channel + 1 &&
            pl_json_get_number(entry, "gain_level", 0) == gain_level)
            return json_object_ref(entry);
    }
    return NULL;
}

gboolean
pl_library_add_gauge(PlRecording *recording, const char *gauge, JsonObject *calibration,
                     GError **error)
{
    if (!is_usable(calibration)) {
        g_set_error_literal(error, PL_ERROR, PL_ERROR_INVALID,
                            _("A calibration that failed is not kept."));
        return FALSE;
    }

    g_autoptr(JsonObject) library = load(recording, error);
    if (library == NULL)
        return FALSE;

    JsonObject *gauges = pl_user_file_section(library, "gauges");
    if (pl_json_get_array(gauges, gauge) == NULL)
        json_object_set_array_member(gauges, gauge, json_array_new());
    json_array_add_object_element(pl_json_get_array(gauges, gauge),
                                  pl_json_copy_object(calibration));
    return save(recording, library, error);
}

static JsonObject *
device_section(JsonObject *library, const char *id)
{
    return pl_user_file_section(pl_user_file_section(library, "devices"), id);
}

static JsonObject *
cuffs_section(JsonObject *library, PlRecording *recording)
{
    return pl_user_file_section(device_section(library, exact_device_id(recording)), "cuffs");
}

/* A channel can be renamed, but keeps its place. */
static char *
channel_key(guint channel)
{
    return g_strdup_printf("%u", channel + 1);
}

JsonObject *
pl_library_find_cuff(PlRecording *recording, guint channel, GError **error)
{
    g_autoptr(JsonObject) library = load(recording, error);
    g_autofree char *key = channel_key(channel);

    if (library == NULL)
        return NULL;

    JsonObject *calibration = pl_json_get_object(cuffs_section(library, recording), key);
    return is_of_same_driver(recording, calibration) ? pl_json_copy_object(calibration) : NULL;
}

gboolean
pl_library_set_cuff(PlRecording *recording, guint channel, JsonObject *calibration, GError **error)
{
    g_autoptr(JsonObject) library = load(recording, error);
    g_autofree char *key = channel_key(channel);

    if (library == NULL)
        return FALSE;
    if (calibration != NULL)
        json_object_set_object_member(cuffs_section(library, recording), key,
                                      pl_json_copy_object(calibration));
    else
        json_object_remove_member(cuffs_section(library, recording), key);
    return save(recording, library, error);
}

gboolean
pl_library_find_shunt_marks(PlRecording *recording, PlGaugeMethod *marks)
{
    g_autoptr(JsonObject) library = load(recording, NULL);
    if (library == NULL)
        return FALSE;

    const char *word =
        pl_json_get_string(device_section(library, bridge_device_id(recording)), "shunt_marks", "");
    *marks = g_str_equal(word, "length") ? PL_GAUGE_SHUNT_OF_LENGTH : PL_GAUGE_SHUNT_OF_RESISTANCE;
    return g_str_equal(word, "length") || g_str_equal(word, "resistance");
}

gboolean
pl_library_set_shunt_marks(PlRecording *recording, PlGaugeMethod marks, GError **error)
{
    g_autoptr(JsonObject) library = load(recording, error);
    if (library == NULL)
        return FALSE;

    json_object_set_string_member(device_section(library, bridge_device_id(recording)),
                                  "shunt_marks",
                                  marks == PL_GAUGE_SHUNT_OF_LENGTH ? "length" : "resistance");
    return save(recording, library, error);
}

void
pl_library_stamp(PlRecording *recording, guint channel, const char *type, JsonObject *calibration)
{
    g_autoptr(GDateTime) now = g_date_time_new_now_local();
    g_autofree char *made = g_date_time_format_iso8601(now);
    const char *made_by = pl_recording_detail(recording, PL_DETAIL_OPERATOR);
    const char *driver = pl_recording_detail(recording, PL_DETAIL_DEVICE_DRIVER);

    json_object_set_string_member(calibration, "type", type);
    json_object_set_string_member(calibration, "made", made);
    json_object_set_string_member(calibration, "program", PL_VERSION);
    json_object_set_string_member(calibration, "device", bridge_device_id(recording));
    json_object_set_int_member(calibration, "channel", channel + 1);
    if (driver != NULL)
        json_object_set_string_member(calibration, "driver", driver);
    if (made_by != NULL)
        json_object_set_string_member(calibration, "operator", made_by);
}

char *
pl_library_describe_date(JsonObject *calibration)
{
    char *made = pl_moment_describe(pl_json_get_string(calibration, "made", NULL));

    return made != NULL ? made : g_strdup(_("an unknown date"));
}
