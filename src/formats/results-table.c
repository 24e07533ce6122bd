#include "formats/results-table.h"

#include "base/json.h"
#include "formats/output.h"
#include "formats/rows.h"
#include "measure/result-values.h"
#include "measure/sign-off.h"
#include "recording/doubt.h"

#include <math.h>

static const char *const columns[] = {
    "recording", "subject", "subject_id", "started",       "simulated", "measurement",
    "site",      "stage",   "number",     "time_s",        "quantity",  "value",
    "unit",      "status",  "corrected",  "signed_off_by", "warnings",
};

struct PlResultsTable {
    gboolean anonymous;
    JsonObject *json;
    JsonArray *rows;
    GPtrArray *sources;
};

/* What the rows of one recording share. */
typedef struct {
    PlResultsTable *table;
    PlRecording *recording;
    const char *name;
    const char *signed_off_by;
    const char *doubts;
} Source;

PlResultsTable *
pl_results_table_new(gboolean anonymous)
{
    PlResultsTable *table = g_new0(PlResultsTable, 1);

    *table = (PlResultsTable){anonymous, json_object_new(), json_array_new(),
                              g_ptr_array_new_with_free_func(g_free)};
    json_object_set_array_member(table->json, "rows", table->rows);
    return table;
}

void
pl_results_table_free(PlResultsTable *table)
{
    g_ptr_array_unref(table->sources);
    json_object_unref(table->json);
    g_free(table);
}

static void
add_detail(JsonBuilder *row, const char *column, const Source *source, const char *key)
{
    pl_json_add_string(
        row, column, source->table->anonymous ? NULL : pl_recording_detail(source->recording, key));
}

/* A channel may be named after the subject. */
static char *
site_text(const Source *source, const char *site)
{
    for (guint i = 0; i < pl_recording_n_channels(source->recording); i++) {
        if (source->table->anonymous &&
            g_strcmp0(site, pl_recording_channel(source->recording, i)->name) == 0)
            return g_strdup_printf("channel-%u", i + 1);
    }
    return g_strdup(site);
}

static void
add_row(const PlResultValue *value, gpointer data)
{
    const Source *source = data;
    g_autoptr(JsonBuilder) row = pl_json_builder_new();
    g_autofree char *site = site_text(source, value->site);

    pl_json_add_string(row, "recording", source->name);
    add_detail(row, "subject", source, PL_DETAIL_SUBJECT);
    add_detail(row, "subject_id", source, PL_DETAIL_SUBJECT_ID);
    add_detail(row, "started", source, PL_DETAIL_STARTED);
    pl_json_add_boolean(row, "simulated", pl_recording_is_simulated(source->recording));
    pl_json_add_string(row, "measurement", value->measurement);
    pl_json_add_string(row, "site", site);
    pl_json_add_string(row, "stage", value->stage);
    if (value->number > 0)
        pl_json_add_int(row, "number", value->number);
    else
        pl_json_add_number(row, "number", NAN);
    pl_json_add_number(row, "time_s", value->time_s);
    pl_json_add_string(row, "quantity", value->quantity);
    pl_json_add_number(row, "value", value->value);
    pl_json_add_string(row, "unit", value->unit);
    pl_json_add_string(row, "status", value->status);
    pl_json_add_boolean(row, "corrected", value->corrected);
    pl_json_add_string(row, "signed_off_by", source->signed_off_by);
    pl_json_add_string(row, "warnings", *source->doubts != '\0' ? source->doubts : NULL);
    json_array_add_object_element(source->table->rows, pl_json_builder_finish(row));
}

guint
pl_results_table_add(PlResultsTable *table, PlRecording *recording, const char *path)
{
    guint rows_before = json_array_get_length(table->rows);
    PlSignOff sign_off = pl_sign_off_read(recording);
    gboolean names_signer = sign_off.state == PL_SIGN_OFF_VALID && !table->anonymous;
    g_autofree char *name = table->anonymous ? g_strdup_printf("%u", table->sources->len + 1)
                                             : g_filename_display_basename(path);
    g_autofree char *doubts = pl_recording_join_doubt_ids(recording);

    g_ptr_array_add(table->sources, g_strdup(path));
    pl_result_values_foreach(
        recording, add_row,
        &(Source){table, recording, name, names_signer ? sign_off.by : NULL, doubts});
    return json_array_get_length(table->rows) - rows_before;
}

JsonObject *
pl_results_table_json(const PlResultsTable *table)
{
    return table->json;
}

char *
pl_results_table_text(const PlResultsTable *table, char separator)
{
    return pl_rows_text(&(PlRows){columns, G_N_ELEMENTS(columns), table->rows}, separator);
}

static gboolean
spares_sources(const PlResultsTable *table, const char *path, GError **error)
{
    for (guint i = 0; i < table->sources->len; i++) {
        g_autoptr(PlOutput) trial = pl_output_new(table->sources->pdata[i]);

        if (pl_output_open(trial, path, error) == NULL)
            return FALSE;
    }
    return TRUE;
}

gboolean
pl_results_table_write(const PlResultsTable *table, const char *path, gboolean decimal_comma,
                       GError **error)
{
    return spares_sources(table, path, error) &&
           pl_rows_write(&(PlRows){columns, G_N_ELEMENTS(columns), table->rows}, path,
                         decimal_comma, NULL, error);
}
