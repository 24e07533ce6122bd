#include "report/measure-first.h"

#include "base/error.h"
#include "base/i18n.h"
#include "base/json.h"
#include "measure/flow-study.h"
#include "measure/measurement.h"
#include "measure/pressure-exam.h"
#include "measure/sign-off.h"
#include "recording/worn.h"
#include "report/section.h"

static gboolean
holds_results(PlRecording *recording)
{
    g_autoptr(GPtrArray) events = pl_recording_events(recording);

    for (guint i = 0; i < events->len; i++) {
        const PlEvent *event = events->pdata[i];

        if (pl_event_is_sign_off(event) ||
            (pl_report_is_plain_result(event) &&
             !g_str_has_suffix(pl_json_get_string(event->data, "type", ""), "-calibration")))
            return TRUE;
    }
    return pl_report_has_examination(recording);
}

static guint
count_role(PlRecording *recording, PlRole role)
{
    guint count = 0;

    for (guint i = 0; i < pl_recording_n_channels(recording); i++)
        count += pl_recording_channel(recording, i)->role == role;
    return count;
}

static gboolean
measure_pressure(PlRecording *recording, gboolean takes_worn, GError **error)
{
    const guint cuff = (guint)pl_recording_find_role(recording, PL_ROLE_CUFF);

    for (guint i = 0; i < pl_recording_n_channels(recording); i++) {
        if (pl_recording_channel(recording, i)->role == PL_ROLE_PPG &&
            (takes_worn || !pl_recording_channel_is_worn(recording, i)) &&
            pl_pressure_exam_measure(recording, i, cuff, NULL, error) < 0)
            return FALSE;
    }
    if (!pl_pressure_section.applies(recording))
        pl_recording_warn(recording, _("There is no systolic pressure: the cuff was never inflated "
                                       "and slowly let down."));
    return TRUE;
}

static gboolean
measure_flow(PlRecording *recording, double trigger_mmhg, GError **error)
{
    g_autoptr(GError) failure = NULL;

    if (pl_flow_study_measure(
            recording, trigger_mmhg > 0 ? trigger_mmhg : PL_FLOW_DEFAULT_TRIGGER_MMHG, &failure))
        return TRUE;
    if (!g_error_matches(failure, PL_ERROR, PL_ERROR_NOT_FOUND)) {
        g_propagate_error(error, g_steal_pointer(&failure));
        return FALSE;
    }
    pl_recording_warn(recording, _("There is no flow figure. %s"), failure->message);
    return TRUE;
}

static gboolean
task_allows(PlRecording *recording, const char *task)
{
    const char *stated = pl_recording_detail(recording, PL_DETAIL_TASK);

    return stated == NULL || g_str_equal(stated, "monitor") || g_str_equal(stated, task);
}

/* Variability is left to the user, who knows when the subject was at rest. */
static void
measure_wearables(PlRecording *recording)
{
    static const char *const ids[] = {"heart-rate", "spo2", "eda", "features"};

    for (gsize i = 0; i < G_N_ELEMENTS(ids); i++) {
        const PlMeasurement *measurement = pl_measurement_find(ids[i]);
        const PlMeasurementRequest request = pl_measurement_suggest(measurement, recording);
        g_autoptr(GError) failure = NULL;

        if (!measurement->is_offered(recording))
            continue;

        g_autoptr(PlMeasured) measured =
            pl_measurement_run(measurement, recording, &request, &failure);
        if (measured != NULL)
            pl_measured_keep(measured, recording);
        else
            pl_recording_warn(recording, _("%s: %s"), _(measurement->title), failure->message);
    }
}

static void
measure_by_roles(PlRecording *recording, double trigger_mmhg)
{
    const guint n_cuffs = count_role(recording, PL_ROLE_CUFF);
    const gboolean flow =
        count_role(recording, PL_ROLE_GAUGE) > 0 && task_allows(recording, "flow");
    const gboolean pressure =
        pl_recording_find_unworn(recording, PL_ROLE_PPG) >= 0 && task_allows(recording, "pressure");
    g_autoptr(GError) no_flow = NULL;
    g_autoptr(GError) no_pressure = NULL;

    if (n_cuffs > 1 && (flow || pressure))
        pl_recording_warn(recording,
                          _("Nothing was measured: several channels could be the cuff."));
    /* With several conductances it may be a group, for whom no one result stands. */
    if (n_cuffs == 0 && count_role(recording, PL_ROLE_EDA) <= 1 &&
        task_allows(recording, "monitor"))
        measure_wearables(recording);
    if (n_cuffs != 1)
        return;
    if (flow && !measure_flow(recording, trigger_mmhg, &no_flow))
        pl_recording_warn(recording, _("There is no flow figure. %s"), no_flow->message);
    if (pressure && !measure_pressure(recording, FALSE, &no_pressure))
        pl_recording_warn(recording, _("There is no systolic pressure. %s"), no_pressure->message);
}

gboolean
pl_report_measure_first(PlRecording *recording, const PlReportWanted *wanted, GError **error)
{
    const guint stored = pl_recording_log_length(recording);

    if (!wanted->pressure && !wanted->flow && !holds_results(recording))
        measure_by_roles(recording, wanted->trigger_mmhg);
    if (wanted->flow && !pl_flow_section.applies(recording) &&
        !measure_flow(recording, wanted->trigger_mmhg, error))
        return FALSE;
    if (wanted->pressure && !pl_pressure_section.applies(recording) &&
        !measure_pressure(recording, TRUE, error))
        return FALSE;
    if (pl_recording_log_length(recording) > stored)
        pl_recording_warn(recording, _("Measured automatically for this report. These values are "
                                       "not stored in the recording."));
    return TRUE;
}
