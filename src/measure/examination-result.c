#include "measure/examination-result.h"

#include "base/i18n.h"
#include "base/json.h"
#include "measure/findings-json.h"
#include "measure/findings-text.h"

#include <math.h>
#include <string.h>

static const char *const sensor_keys[PL_MAX_SENSORS] = {"first_channel", "second_channel"};
static const char *const factor_keys[PL_MAX_SENSORS] = {"first_percent_per_volt",
                                                        "second_percent_per_volt"};

static void
result_free(gpointer data)
{
    PlExaminationResult *result = data;

    pl_findings_free(result->findings);
    g_free(result);
}

static int
read_channel(PlRecording *recording, JsonObject *data, const char *key)
{
    const double number = pl_json_get_number(data, key, 0);

    return number >= 1 && number <= pl_recording_n_channels(recording) ? (int)number - 1 : -1;
}

static PlNumbers
read_parameter(JsonObject *data, const PlParameter *parameter)
{
    g_autoptr(GArray) stored =
        pl_json_get_numbers(pl_json_get_object(data, "parameters"), parameter->key);
    PlNumbers numbers = {.count = MIN(stored->len, PL_MAX_ROUNDS)};

    for (guint i = 0; i < numbers.count; i++)
        numbers.values[i] = g_array_index(stored, double, i);
    return pl_parameter_allows(parameter, &numbers) ? numbers : parameter->usual;
}

static PlExaminationSetup
read_setup(PlRecording *recording, const PlEvent *event, const PlExamination *examination)
{
    PlExaminationSetup setup = {.examination = examination,
                                .cuff = read_channel(recording, event->data, "cuff_channel"),
                                .from_s = event->time_s,
                                .to_s = event->time_s + event->duration_s};

    for (guint i = 0; i < PL_MAX_SENSORS; i++) {
        setup.sensors[i] = read_channel(recording, event->data, sensor_keys[i]);
        setup.percent_per_volt[i] = pl_json_get_number(event->data, factor_keys[i], 0);
    }
    for (guint i = 0; examination != NULL && examination->parameters[i].key != NULL; i++)
        setup.parameters[i] = read_parameter(event->data, &examination->parameters[i]);
    return setup;
}

GPtrArray *
pl_examination_results_read(PlRecording *recording)
{
    g_autoptr(GPtrArray) events = pl_recording_events(recording);
    GPtrArray *results = g_ptr_array_new_with_free_func(result_free);

    for (guint i = 0; i < events->len; i++) {
        const PlEvent *event = events->pdata[i];
        const char *id = pl_json_get_string(event->data, "examination", "");

        if (event->kind != PL_EVENT_RESULT ||
            !g_str_equal(pl_json_get_string(event->data, "type", ""), PL_EXAMINATION_TYPE))
            continue;

        const PlExaminationResult result = {
            .event = event,
            .id = id,
            .title = pl_findings_translate(pl_json_get_string(event->data, "title", id)),
            .setup = read_setup(recording, event, pl_examination_find(id)),
            .findings = pl_findings_load(event->data),
            .rejected = pl_json_get_boolean(event->data, "rejected", FALSE)};
        g_ptr_array_add(results, g_memdup2(&result, sizeof result));
    }
    return results;
}

static JsonObject *
data_new(const PlExaminationSetup *setup, const PlExaminationInput *input,
         const PlFindings *findings)
{
    const PlExamination *examination = setup->examination;
    g_autoptr(JsonBuilder) builder = pl_json_builder_new();

    pl_json_add_string(builder, "type", PL_EXAMINATION_TYPE);
    pl_json_add_string(builder, "version", PL_VERSION);
    pl_json_add_string(builder, "examination", examination->id);
    pl_json_add_string(builder, "title", examination->title);
    pl_json_add_int(builder, "cuff_channel", setup->cuff + 1);
    for (guint i = 0; i < PL_MAX_SENSORS; i++) {
        pl_json_add_int(builder, sensor_keys[i], setup->sensors[i] + 1);
        pl_json_add_number(builder, factor_keys[i], input->percent_per_volt[i]);
    }
    pl_json_begin_object(builder, "parameters");
    for (guint i = 0; examination->parameters[i].key != NULL; i++)
        pl_json_add_numbers(builder, examination->parameters[i].key, input->parameters[i].values,
                            input->parameters[i].count);
    json_builder_end_object(builder);
    pl_findings_store(findings, builder);
    return pl_json_builder_finish(builder);
}

static gboolean
has_span_of(const PlEvent *event, const PlExaminationInput *input)
{
    return event->time_s == input->from_s && event->duration_s == input->to_s - input->from_s;
}

static guint
find_same(PlRecording *recording, const PlExaminationInput *input, JsonObject *data)
{
    g_autoptr(GPtrArray) events = pl_recording_events(recording);
    g_autofree char *text = pl_json_to_text(data, FALSE);

    for (guint i = 0; i < events->len; i++) {
        const PlEvent *event = events->pdata[i];

        if (event->kind != PL_EVENT_RESULT || event->data == NULL || !has_span_of(event, input))
            continue;

        g_autofree char *other = pl_json_to_text(event->data, FALSE);
        if (g_str_equal(text, other))
            return event->id;
    }
    return 0;
}

static gboolean
has_parameters_of(const PlExaminationSetup *setup, const PlExaminationInput *input)
{
    for (guint i = 0; setup->examination != NULL && setup->examination->parameters[i].key != NULL;
         i++) {
        const PlNumbers *stored = &setup->parameters[i], *given = &input->parameters[i];

        if (stored->count != given->count)
            return FALSE;
        for (guint n = 0; n < given->count; n++) {
            if (islessgreater(stored->values[n], given->values[n]))
                return FALSE;
        }
    }
    return TRUE;
}

guint
pl_examination_result_find(PlRecording *recording, const PlExaminationSetup *setup,
                           const PlExaminationInput *input)
{
    g_autoptr(GPtrArray) results = pl_examination_results_read(recording);

    for (guint i = 0; i < results->len; i++) {
        const PlExaminationResult *result = results->pdata[i];

        if (g_str_equal(result->id, setup->examination->id) && !result->rejected &&
            memcmp(result->setup.sensors, setup->sensors, sizeof setup->sensors) == 0 &&
            has_span_of(result->event, input) && has_parameters_of(&result->setup, input))
            return result->event->id;
    }
    return 0;
}

guint
pl_examination_result_log(PlRecording *recording, const PlExaminationSetup *setup,
                          const PlExaminationInput *input, const PlFindings *findings,
                          guint replaces)
{
    g_autoptr(JsonObject) data = data_new(setup, input, findings);
    const guint same = find_same(recording, input, data);

    if (same != 0)
        return same;
    return pl_recording_log(recording, &(PlEvent){.kind = PL_EVENT_RESULT,
                                                  .time_s = input->from_s,
                                                  .duration_s = input->to_s - input->from_s,
                                                  .text = _(setup->examination->title),
                                                  .data = data,
                                                  .replaces = replaces});
}

void
pl_examination_result_reject(PlRecording *recording, const PlExaminationResult *result,
                             gboolean rejected)
{
    g_autoptr(JsonObject) data = pl_json_copy_object(result->event->data);
    PlEvent change = *result->event;

    json_object_set_boolean_member(data, "rejected", rejected);
    change.data = data;
    change.replaces = result->event->id;
    pl_recording_log(recording, &change);
}
