#include "measure/examination-setup.h"

#include "base/error.h"
#include "base/i18n.h"
#include "base/json.h"
#include "measure/examination-result.h"
#include "measure/gauge-factor.h"
#include "recording/filtered-series.h"
#include "recording/worn.h"

#include <math.h>

static void
suggest_sensors(PlExaminationSetup *setup, PlRecording *recording, PlRole role, gboolean takes_worn)
{
    guint found = 0;

    for (guint i = 0; i < pl_recording_n_channels(recording); i++) {
        if (pl_recording_channel(recording, i)->role == role &&
            found < setup->examination->max_sensors &&
            (takes_worn || !pl_recording_channel_is_worn(recording, i)))
            setup->sensors[found++] = (int)i;
    }
}

PlExaminationSetup
pl_examination_suggest(const PlExamination *examination, PlRecording *recording)
{
    g_autoptr(GPtrArray) results = pl_examination_results_read(recording);
    PlExaminationSetup setup = {
        .examination = examination,
        .sensors = {-1, -1},
        .cuff = examination->uses_cuff ? pl_recording_find_role(recording, PL_ROLE_CUFF) : -1};

    for (int takes_worn = FALSE; takes_worn <= TRUE && setup.sensors[0] < 0; takes_worn++) {
        suggest_sensors(&setup, recording, examination->sensor_role, takes_worn);
        if (setup.sensors[0] < 0 && examination->other_sensor_role != PL_ROLE_OTHER)
            suggest_sensors(&setup, recording, examination->other_sensor_role, takes_worn);
    }
    for (guint i = 0; examination->parameters[i].key != NULL; i++)
        setup.parameters[i] = examination->parameters[i].usual;
    for (guint i = 0; i < results->len; i++) {
        const PlExaminationResult *result = results->pdata[i];

        if (result->setup.examination == examination)
            setup = result->setup;
    }
    setup.from_s = -INFINITY;
    setup.to_s = INFINITY;
    return setup;
}

const char *
pl_examination_setup_lack(const PlExaminationSetup *setup)
{
    const int *sensors = setup->sensors;
    const guint needed = MAX(setup->examination->min_sensors, sensors[1] >= 0 ? 2 : 0);

    if (setup->examination->uses_cuff && setup->cuff < 0)
        return _("No channel gives the cuff’s pressure.");
    for (guint i = 0; i < MIN(needed, PL_MAX_SENSORS); i++) {
        if (sensors[i] < 0)
            return _("Choose a channel for each signal.");
    }
    if ((sensors[0] >= 0 && (sensors[0] == sensors[1] || sensors[0] == setup->cuff)) ||
        (sensors[1] >= 0 && sensors[1] == setup->cuff))
        return _("Each signal needs a channel of its own.");
    return NULL;
}

gboolean
pl_parameter_allows(const PlParameter *parameter, const PlNumbers *numbers)
{
    for (guint i = 0; i < numbers->count && parameter->choices == NULL; i++) {
        if (numbers->values[i] < parameter->min || numbers->values[i] > parameter->max)
            return FALSE;
    }
    return numbers->count <= (parameter->per_round ? PL_MAX_ROUNDS : 1);
}

guint
pl_examination_log_step(PlRecording *recording, const PlExamination *examination,
                        const PlDoneStep *step, const char *text)
{
    g_autoptr(JsonBuilder) builder = pl_json_builder_new();

    pl_json_add_string(builder, "examination", examination->id);
    pl_json_add_string(builder, "step", step->id != NULL ? step->id : "");
    pl_json_add_int(builder, "round", step->round);

    g_autoptr(JsonObject) data = pl_json_builder_finish(builder);
    return pl_recording_log(recording, &(PlEvent){.kind = PL_EVENT_SETTING,
                                                  .time_s = step->from_s,
                                                  .duration_s = step->to_s - step->from_s,
                                                  .text = text,
                                                  .data = data});
}

static void
read_steps(PlExaminationInput *input, PlRecording *recording, const PlExaminationSetup *setup)
{
    g_autoptr(GPtrArray) events = pl_recording_events(recording);
    PlDoneStep *steps = g_new0(PlDoneStep, events->len + 1);

    for (guint i = 0; i < events->len; i++) {
        const PlEvent *event = events->pdata[i];
        const double round = pl_json_get_number(event->data, "round", 0);
        const PlDoneStep step = {pl_json_get_string(event->data, "step", NULL),
                                 (guint)CLAMP(round, 0, PL_MAX_ROUNDS), event->time_s,
                                 event->time_s + event->duration_s};

        if (step.id != NULL && step.to_s >= setup->from_s && step.from_s <= setup->to_s &&
            g_str_equal(pl_json_get_string(event->data, "examination", ""), setup->examination->id))
            steps[input->n_steps++] = step;
    }
    input->steps = input->owned_steps = steps;
}

/* What turns a gauge's volts into per cent of volume. */
static gboolean
find_factor(PlExaminationInput *input, PlRecording *recording, const PlExaminationSetup *setup,
            guint sensor, GError **error)
{
    g_autoptr(GError) change = NULL;
    double factor = setup->percent_per_volt[sensor];

    if (factor == 0)
        factor = pl_gauge_factor(recording, (guint)setup->sensors[sensor], input->from_s,
                                 input->to_s, &change);
    if (change == NULL && !isnormal(factor))
        g_set_error(&change, PL_ERROR, PL_ERROR_UNCALIBRATED,
                    _("Gauge “%s” is not calibrated. Calibrate it, or give --percent-per-volt."),
                    input->sensor_names[sensor]);
    input->percent_per_volt[sensor] = factor;
    if (change == NULL)
        return TRUE;
    g_propagate_error(error, g_steal_pointer(&change));
    return FALSE;
}

static PlSeries *
series_new(const PlExaminationInput *input, const PlChannel *channel, const char *unit,
           const PlFilterSettings *filters, GError **error)
{
    g_autoptr(PlSeries) values =
        unit != NULL ? pl_channel_values_in(channel, unit, error) : pl_channel_values(channel);

    if (values == NULL)
        return NULL;

    g_autoptr(PlSeries) filtered =
        filters != NULL ? pl_series_new_filtered(values, filters) : pl_series_ref(values);
    return pl_series_new_span(filtered, input->from_s, input->to_s);
}

static gboolean
add_sensor(PlExaminationInput *input, PlRecording *recording, const PlExaminationSetup *setup,
           const PlFilterSettings *filters, GError **error)
{
    const PlExamination *examination = setup->examination;
    const guint sensor = input->n_sensors;
    const PlChannel *channel = pl_recording_channel(recording, (guint)setup->sensors[sensor]);
    g_autoptr(PlSeries) series =
        series_new(input, channel, examination->needs_calibration ? "V" : NULL, filters, error);

    input->sensor_names[sensor] = channel->name;
    if (series == NULL ||
        (examination->needs_calibration && !find_factor(input, recording, setup, sensor, error)))
        return FALSE;
    if (sensor == 0)
        input->sensor_role =
            channel->role != PL_ROLE_OTHER && channel->role == examination->other_sensor_role
                ? channel->role
                : examination->sensor_role;
    input->sensors[input->n_sensors++] =
        examination->needs_calibration
            ? pl_series_new_scaled(series, input->percent_per_volt[sensor], 0)
            : pl_series_ref(series);
    return TRUE;
}

PlExaminationInput *
pl_examination_input_new(PlRecording *recording, const PlExaminationSetup *setup,
                         const PlFilterSettings *filters, GError **error)
{
    g_autoptr(PlExaminationInput) input = g_new0(PlExaminationInput, 1);
    const char *lack = pl_examination_setup_lack(setup);

    if (lack != NULL) {
        g_set_error_literal(error, PL_ERROR, PL_ERROR_NOT_FOUND, lack);
        return NULL;
    }
    input->examination = setup->examination;
    for (guint i = 0; i < PL_MAX_PARAMETERS; i++)
        input->parameters[i] = setup->parameters[i];
    read_steps(input, recording, setup);
    input->from_s = fmax(setup->from_s, input->n_steps > 0 ? input->steps[0].from_s
                                                           : pl_recording_start_s(recording));
    input->to_s = fmin(setup->to_s, pl_recording_end_s(recording));
    while (input->n_sensors < PL_MAX_SENSORS && setup->sensors[input->n_sensors] >= 0) {
        if (!add_sensor(input, recording, setup, filters, error))
            return NULL;
    }
    if (setup->cuff >= 0)
        input->cuff = series_new(input, pl_recording_channel(recording, (guint)setup->cuff), "mmHg",
                                 filters, error);
    return setup->cuff < 0 || input->cuff != NULL ? g_steal_pointer(&input) : NULL;
}

void
pl_examination_input_free(PlExaminationInput *input)
{
    for (guint i = 0; i < input->n_sensors; i++)
        pl_series_unref(input->sensors[i]);
    g_clear_pointer(&input->cuff, pl_series_unref);
    g_free(input->owned_steps);
    g_free(input);
}
