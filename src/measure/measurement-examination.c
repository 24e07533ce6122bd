#include "measure/measurement-examination.h"

#include "base/error.h"
#include "base/i18n.h"
#include "measure/examination-result.h"
#include "measure/findings-text.h"

#include <math.h>

PlMeasurement *
pl_measurement_new_for_examination(const PlExamination *examination)
{
    PlMeasurement measurement = {.id = examination->id,
                                 .title = examination->title,
                                 .summary = examination->summary,
                                 .own_types = {PL_EXAMINATION_TYPE},
                                 .examination = examination};

    for (guint i = 0; i < examination->max_sensors; i++)
        measurement.inputs[i] =
            (PlMeasurementInput){.label = pl_examination_sensor_label(examination, i),
                                 .role = examination->sensor_role,
                                 .optional = i >= examination->min_sensors,
                                 .needs_calibration = examination->needs_calibration,
                                 .other_role = examination->other_sensor_role};
    if (examination->uses_cuff)
        measurement.inputs[examination->max_sensors] =
            (PlMeasurementInput){.label = N_("Cuff"), .role = PL_ROLE_CUFF};
    return g_memdup2(&measurement, sizeof measurement);
}

void
pl_measurement_suggest_examination(const PlExamination *examination, PlRecording *recording,
                                   PlMeasurementRequest *request)
{
    const PlExaminationSetup setup = pl_examination_suggest(examination, recording);

    for (guint i = 0; i < MIN(examination->max_sensors, PL_MAX_SENSORS); i++) {
        request->channels[i] = setup.sensors[i];
        if (setup.sensors[i] >= 0)
            request->percent_per_volt[i] =
                pl_recording_channel(recording, (guint)setup.sensors[i])->percent_per_volt;
    }
    request->channels[examination->max_sensors] = setup.cuff;
    for (guint i = 0; i < PL_MAX_PARAMETERS; i++)
        request->parameters[i] = setup.parameters[i];
}

static gboolean
has_value(const PlFindings *findings)
{
    for (guint i = 0; i < findings->values->len; i++) {
        if (!isnan(g_array_index(findings->values, PlFinding, i).value))
            return TRUE;
    }
    return FALSE;
}

static gboolean
log_findings(PlRecording *draft, const PlExaminationSetup *setup, const PlExaminationInput *input,
             const PlFindings *findings, guint replaces, GError **error)
{
    if (!has_value(findings) && findings->remarks->len > 0) {
        g_autofree char *reason =
            pl_findings_remark_text(findings, &g_array_index(findings->remarks, PlRemark, 0));

        g_set_error_literal(error, PL_ERROR, PL_ERROR_NOT_FOUND, reason);
        return FALSE;
    }
    pl_examination_result_log(draft, setup, input, findings, replaces);
    return TRUE;
}

gboolean
pl_measurement_run_examination(const PlExamination *examination, PlRecording *draft,
                               const PlMeasurementRequest *request, GError **error)
{
    PlExaminationSetup setup = {
        .examination = examination,
        .cuff = examination->uses_cuff ? request->channels[examination->max_sensors] : -1,
        .from_s = request->from_s,
        .to_s = request->to_s};

    for (guint i = 0; i < PL_MAX_SENSORS; i++) {
        setup.sensors[i] = i < examination->max_sensors ? request->channels[i] : -1;

        /* A calibration that was typed stands in place of those in the log. */
        if (setup.sensors[i] >= 0 &&
            pl_recording_channel(draft, (guint)setup.sensors[i])->calibration == NULL)
            setup.percent_per_volt[i] = request->percent_per_volt[i];
    }
    for (guint i = 0; i < PL_MAX_PARAMETERS; i++)
        setup.parameters[i] = request->parameters[i];

    g_autoptr(PlExaminationInput) input = pl_examination_input_new(draft, &setup, NULL, error);
    if (input == NULL)
        return FALSE;

    g_autoptr(PlFindings) findings = pl_examination_measure(input);
    return log_findings(draft, &setup, input, findings,
                        pl_examination_result_find(draft, &setup, input), error);
}

/* A result names two channels. Where further ones are signals too, not just axes of movement, it
 * cannot be told from another's. */
static gboolean
is_known_by_two_channels(const PlMeasurement *measurement)
{
    const PlMeasurementInput *third = &measurement->inputs[PL_MAX_SENSORS];

    return third->label == NULL || third->role == PL_ROLE_ACCELERATION;
}

gboolean
pl_measurement_log_findings(const PlMeasurement *measurement, PlRecording *draft, int first_channel,
                            int second_channel, const PlFindings *findings, GError **error)
{
    const PlSeries *span = pl_recording_channel(draft, (guint)first_channel)->raw;
    const PlExamination named = {.id = measurement->id, .title = measurement->title};
    const PlExaminationSetup setup = {&named, {first_channel, second_channel}, .cuff = -1};
    const PlExaminationInput input = {.from_s = pl_series_start_s(span),
                                      .to_s = pl_series_end_s(span)};
    const guint earlier = is_known_by_two_channels(measurement)
                              ? pl_examination_result_find(draft, &setup, &input)
                              : 0;

    return log_findings(draft, &setup, &input, findings, earlier, error);
}
