#include "formats/features-table.h"

#include "base/json.h"
#include "recording/doubt.h"

static void
add_row(JsonBuilder *builder, const PlFeatures *features, const PlFeaturesSpan *span,
        const char *doubts)
{
    g_autoptr(PlFindings) findings = pl_features_of_span(features, span->from_s, span->to_s);
    g_autoptr(GString) warnings = g_string_new(doubts);

    json_builder_begin_object(builder);
    pl_json_add_number(builder, "start_s", span->from_s);
    pl_json_add_number(builder, "end_s", span->to_s);
    pl_json_add_string(builder, "label", span->label);
    for (guint i = 0; i < findings->values->len; i++) {
        const PlFinding *finding = &g_array_index(findings->values, PlFinding, i);

        pl_json_add_number(builder, finding->quantity.key, finding->value);
    }
    for (guint i = 0; i < findings->remarks->len; i++)
        g_string_append_printf(warnings, "%s%s", warnings->len > 0 ? " " : "",
                               g_array_index(findings->remarks, PlRemark, i).advice.id);
    pl_json_add_string(builder, "warnings", warnings->len > 0 ? warnings->str : NULL);
    json_builder_end_object(builder);
}

PlFeaturesTable *
pl_features_table_new(const PlFeatures *features, const GArray *spans, PlRecording *recording)
{
    g_autofree char *doubts = pl_recording_join_doubt_ids(recording);
    g_autoptr(JsonBuilder) builder = pl_json_builder_new();
    PlFeaturesTable *table = g_new(PlFeaturesTable, 1);

    pl_json_begin_array(builder, "rows");
    for (guint i = 0; i < spans->len; i++)
        add_row(builder, features, &g_array_index(spans, PlFeaturesSpan, i), doubts);
    json_builder_end_array(builder);
    table->json = pl_json_builder_finish(builder);
    table->columns = g_ptr_array_new();

    JsonArray *rows = pl_json_get_array(table->json, "rows");
    g_autoptr(GList) keys = json_object_get_members(json_array_get_object_element(rows, 0));
    for (const GList *key = keys; key != NULL; key = key->next)
        g_ptr_array_add(table->columns, key->data);
    table->rows = (PlRows){(const char *const *)table->columns->pdata, table->columns->len, rows};
    return table;
}

void
pl_features_table_free(PlFeaturesTable *table)
{
    g_ptr_array_unref(table->columns);
    json_object_unref(table->json);
    g_free(table);
}
