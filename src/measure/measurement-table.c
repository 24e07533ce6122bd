#include "measure/measurement.h"

#include "base/error.h"
#include "base/i18n.h"
#include "base/json.h"
#include "measure/beats.h"
#include "measure/flow-study.h"
#include "measure/gauge-calibration.h"
#include "measure/measurement-examination.h"
#include "measure/measurement-heart.h"
#include "measure/measurement-skin.h"
#include "measure/pressure-exam.h"

#include <math.h>

static gboolean
found_nothing(GError **error, const char *advice)
{
    g_set_error_literal(error, PL_ERROR, PL_ERROR_NOT_FOUND, advice);
    return FALSE;
}

static gboolean
found_no_deflation(GError **error)
{
    return found_nothing(error, _("No deflation of the cuff was found. Check the cuff’s channel "
                                  "and its scale, and that the span includes the inflation."));
}

static JsonBuilder *
plain_result_new(const char *type, int channel)
{
    JsonBuilder *builder = pl_json_builder_new();

    pl_json_add_string(builder, "type", type);
    pl_json_add_string(builder, "version", PL_VERSION);
    pl_json_add_int(builder, "channel", channel + 1);
    return builder;
}

static gboolean
has_same_member(JsonObject *data, JsonObject *other, const char *key)
{
    JsonNode *node = other != NULL ? json_object_get_member(other, key) : NULL;

    return node != NULL && json_node_equal(json_object_get_member(data, key), node);
}

/* The result of that type for the same channel and span; NULL if there is none. */
static const PlEvent *
find_counterpart(PlRecording *draft, const PlEvent *event)
{
    g_autoptr(GPtrArray) events = pl_recording_events(draft);

    for (guint i = 0; i < events->len; i++) {
        const PlEvent *other = events->pdata[i];

        if (other->time_s == event->time_s && other->duration_s == event->duration_s &&
            has_same_member(event->data, other->data, "type") &&
            has_same_member(event->data, other->data, "channel"))
            return other;
    }
    return NULL;
}

/* Measuring the same thing again adds nothing, unless the value under the key comes out otherwise:
 * then it replaces the earlier one. */
static void
log_plain_result(PlRecording *draft, JsonBuilder *builder, const char *key, PlEvent event)
{
    g_autoptr(JsonObject) data = pl_json_builder_finish(builder);

    event.kind = PL_EVENT_RESULT;
    event.data = data;

    const PlEvent *earlier = find_counterpart(draft, &event);
    event.replaces = earlier != NULL ? earlier->id : 0;
    if (earlier == NULL || !has_same_member(data, earlier->data, key))
        pl_recording_log(draft, &event);
}

static gboolean
measure_pressure(PlRecording *draft, const int *channels, GError **error)
{
    int deflations = pl_pressure_exam_measure(draft, channels[0], channels[2], NULL, error);

    if (deflations > 0 && channels[1] >= 0)
        deflations = pl_pressure_exam_measure(draft, channels[1], channels[2], NULL, error);
    return deflations == 0 ? found_no_deflation(error) : deflations > 0;
}

static const PlMeasurement pressure = {
    .id = "pressure",
    .title = N_("Finger or toe pressure"),
    .summary = N_("The cuff’s pressure when the pulse returns"),
    .inputs = {{.label = N_("Pulse"), .role = PL_ROLE_PPG, .is_on_limb = TRUE},
               {N_("Second pulse"), PL_ROLE_PPG, .optional = TRUE, .is_on_limb = TRUE},
               {.label = N_("Cuff"), .role = PL_ROLE_CUFF}},
    .own_types = {PL_PRESSURE_READING_TYPE, PL_PRESSURE_SCHEME_TYPE},
    .run = measure_pressure,
};

static gboolean
measure_flow(PlRecording *draft, const int *channels, GError **error)
{
    return pl_flow_study_measure(draft, PL_FLOW_DEFAULT_TRIGGER_MMHG, error);
}

static const PlMeasurement flow = {
    .id = "flow",
    .title = N_("Venous occlusion"),
    .summary = N_("Arterial inflow, from the limb’s swelling"),
    .inputs = {{N_("Gauge"), PL_ROLE_GAUGE, .needs_calibration = TRUE},
               {N_("Second gauge"), PL_ROLE_GAUGE, .optional = TRUE, .needs_calibration = TRUE},
               {.label = N_("Cuff"), .role = PL_ROLE_CUFF}},
    .own_types = {PL_FLOW_TYPE_CURVE, PL_FLOW_TYPE_LIMB, PL_FLOW_TYPE_STAGE},
    .run = measure_flow,
};

static gboolean
measure_pulse_rate(PlRecording *draft, const int *channels, GError **error)
{
    g_autoptr(PlSeries) ppg = pl_channel_values(pl_recording_channel(draft, channels[0]));
    g_autoptr(PlBeats) beats = pl_beats_find(ppg, -INFINITY, INFINITY, PL_POLARITY_UNKNOWN);
    double rate_bpm = pl_beats_rate_bpm(beats);

    if (isnan(rate_bpm))
        return found_nothing(error, _("Too few beats were found. Check the channel, or select a "
                                      "longer span."));

    g_autoptr(JsonBuilder) builder = plain_result_new("pulse-rate", channels[0]);
    g_autofree char *text = g_strdup_printf(_("Pulse rate: %.0f a minute"), rate_bpm);
    pl_json_add_number(builder, "rate_bpm", rate_bpm);
    pl_json_add_int(builder, "beats", (gint64)beats->count);
    log_plain_result(draft, builder, "rate_bpm",
                     (PlEvent){.time_s = pl_series_start_s(ppg),
                               .duration_s = pl_series_end_s(ppg) - pl_series_start_s(ppg),
                               .text = text});
    return TRUE;
}

static const PlMeasurement pulse_rate = {
    .id = "pulse-rate",
    .title = N_("Pulse rate"),
    .summary = N_("The mean rate while there is a pulse"),
    .inputs = {{.label = N_("Pulse"), .role = PL_ROLE_PPG}},
    .run = measure_pulse_rate,
};

static PlGaugeCalibration *
find_shunts(const PlChannel *gauge, PlGaugeMethod method, GError **error)
{
    g_autoptr(PlSeries) gauge_v = pl_channel_values_in(gauge, "V", error);
    PlGaugeSettings settings = {.method = method,
                                .shunts_percent = {1, 0.1},
                                .shunt_count = 2,
                                .tolerance_percent = PL_GAUGE_DEFAULT_TOLERANCE_PERCENT};

    if (gauge_v == NULL)
        return NULL;

    PlGaugeCalibration *with_both = pl_gauge_calibrate(gauge_v, &settings, NULL);
    settings.shunt_count = 1;
    return with_both != NULL ? with_both : pl_gauge_calibrate(gauge_v, &settings, error);
}

static gboolean
calibrate_by_shunt(PlRecording *draft, int index, PlGaugeMethod method, GError **error)
{
    PlChannel gauge = *pl_recording_channel(draft, index);
    g_autoptr(PlGaugeCalibration) found = find_shunts(&gauge, method, error);

    if (found == NULL)
        return FALSE;
    if (found->faults != 0)
        return found_nothing(error, pl_gauge_fault_advice(1U << g_bit_nth_lsf(found->faults, -1)));

    g_autoptr(JsonObject) calibration = pl_gauge_calibration_to_json(found);
    gauge.percent_per_volt = found->percent_per_volt;
    gauge.calibration = calibration;
    pl_recording_replace_channel(draft, index, &gauge);

    g_autoptr(JsonBuilder) builder = plain_result_new("shunt", index);
    g_autofree char *text =
        g_strdup_printf(_("Calibration of %s: %.3g %% per V"), gauge.name, gauge.percent_per_volt);
    double from_s = found->levels[0].from_s;
    pl_json_add_number(builder, "percent_per_volt", gauge.percent_per_volt);
    log_plain_result(draft, builder, "percent_per_volt",
                     (PlEvent){.time_s = from_s,
                               .duration_s = found->levels[found->count - 1].to_s - from_s,
                               .text = text});
    return TRUE;
}

static gboolean
calibrate_by_resistance(PlRecording *draft, const int *channels, GError **error)
{
    return calibrate_by_shunt(draft, channels[0], PL_GAUGE_SHUNT_OF_RESISTANCE, error);
}

static gboolean
calibrate_by_length(PlRecording *draft, const int *channels, GError **error)
{
    return calibrate_by_shunt(draft, channels[0], PL_GAUGE_SHUNT_OF_LENGTH, error);
}

static const PlMeasurement shunt_of_resistance = {
    .id = "shunt-of-resistance",
    /* xgettext:no-c-format */
    .title = N_("Calibration: a step of 1 % of resistance"),
    /* xgettext:no-c-format */
    .summary = N_("Select just the steps. They stand for 1 % of volume"),
    .inputs = {{.label = N_("Gauge"), .role = PL_ROLE_GAUGE}},
    .run = calibrate_by_resistance,
};

static const PlMeasurement shunt_of_length = {
    .id = "shunt-of-length",
    /* xgettext:no-c-format */
    .title = N_("Calibration: a step of 1 % of length"),
    /* xgettext:no-c-format */
    .summary = N_("Select just the steps. They stand for 2 % of volume"),
    .inputs = {{.label = N_("Gauge"), .role = PL_ROLE_GAUGE}},
    .run = calibrate_by_length,
};

static GArray *
list_new(void)
{
    const PlMeasurement *const first[] = {&pressure, &flow};
    const PlMeasurement *const last[] = {&pulse_rate,          &pl_measurement_heart_rate,
                                         &pl_measurement_spo2, &pl_measurement_variability,
                                         &pl_measurement_eda,  &pl_measurement_features,
                                         &shunt_of_resistance, &shunt_of_length};
    GArray *list = g_array_new(TRUE, TRUE, sizeof(gconstpointer));

    g_array_append_vals(list, first, G_N_ELEMENTS(first));
    for (guint i = 0; pl_examinations[i] != NULL; i++) {
        gconstpointer examination = pl_measurement_new_for_examination(pl_examinations[i]);

        g_array_append_val(list, examination);
    }
    return g_array_append_vals(list, last, G_N_ELEMENTS(last));
}

const PlMeasurement *const *
pl_measurements(void)
{
    static GArray *all;

    if (g_once_init_enter(&all))
        g_once_init_leave(&all, list_new());
    return (const PlMeasurement *const *)all->data;
}
