#include "measure/flow-study.h"

#include "base/i18n.h"
#include "base/json.h"
#include "base/moment.h"
#include "config.h"
#include "measure/flow-study-entry.h"
#include "recording/own-names.h"

#include <math.h>

static JsonBuilder *
begin_entry(const char *type)
{
    JsonBuilder *builder = pl_json_builder_new();

    pl_json_add_string(builder, "type", type);
    pl_json_add_string(builder, "version", PL_VERSION);
    return builder;
}

static void
add_channel(JsonBuilder *builder, PlRecording *recording, guint channel)
{
    pl_json_add_int(builder, "channel", channel + 1);
    pl_json_add_string(builder, "channel_name", pl_recording_channel(recording, channel)->name);
}

static void
add_cuff(JsonBuilder *builder, PlRecording *recording, guint channel)
{
    pl_json_add_int(builder, "cuff_channel", channel + 1);
    pl_json_add_string(builder, "cuff_channel_name",
                       pl_recording_channel(recording, channel)->name);
}

static void
log_entry(PlRecording *recording, JsonBuilder *builder, PlEvent event)
{
    g_autoptr(JsonObject) data = pl_json_builder_finish(builder);

    event.kind = PL_EVENT_RESULT;
    event.data = data;
    pl_recording_log(recording, &event);
}

void
pl_flow_study_log_limbs(PlRecording *recording, const PlFlowLimb *limbs, guint count)
{
    pl_flow_entry_withdraw_all(recording, PL_FLOW_TYPE_LIMB);
    for (const PlFlowLimb *limb = limbs; limb < limbs + count; limb++) {
        g_autoptr(JsonBuilder) builder = begin_entry(PL_FLOW_TYPE_LIMB);
        g_autofree char *text =
            isfinite(limb->circumference_mm)
                ? g_strdup_printf(_("%s, %.0f mm round"), limb->name, limb->circumference_mm)
                : g_strdup(limb->name);

        add_channel(builder, recording, limb->channel);
        pl_json_add_string(builder, "name", limb->data_name != NULL ? limb->data_name : limb->name);
        pl_json_add_string(builder, "gauge", limb->gauge);
        pl_json_add_number(builder, "circumference_mm", limb->circumference_mm);
        pl_json_add_boolean(builder, "infused", limb->infused);
        log_entry(recording, builder,
                  (PlEvent){.time_s = pl_recording_end_s(recording), .text = text});
    }
}

void
pl_flow_study_log_stage(PlRecording *recording, const PlFlowStage *stage)
{
    g_autoptr(JsonBuilder) builder = begin_entry(PL_FLOW_TYPE_STAGE);
    g_autofree char *text = g_strdup_printf(_("Stage: %s"), pl_name_label(stage->name));

    pl_json_add_string(builder, "name", stage->name);
    pl_json_add_number(builder, "dose", stage->dose);
    pl_json_add_string(builder, "dose_unit", stage->dose_unit);
    pl_json_add_number(builder, "mean_pressure_mmhg", stage->mean_pressure_mmhg);
    pl_json_add_boolean(builder, "hyperaemia", stage->is_hyperaemia);
    log_entry(recording, builder,
              (PlEvent){.time_s = stage->start_s, .text = text, .replaces = stage->event_id});
}

static void
add_curve(JsonBuilder *builder, const char *key, const PlOcclusion *occlusion)
{
    JsonNode *node = json_node_new(JSON_NODE_OBJECT);

    json_node_take_object(node, pl_flow_entry_encode(occlusion, occlusion->cuff.start_s));
    json_builder_set_member_name(builder, key);
    json_builder_add_value(builder, node);
}

static void
add_correction(JsonBuilder *builder, PlRecording *recording, const PlOcclusion *automatic)
{
    g_autofree char *when = pl_moment_now();

    add_curve(builder, "automatic", automatic);
    pl_json_add_string(builder, "corrected_by", pl_recording_detail(recording, PL_DETAIL_OPERATOR));
    pl_json_add_string(builder, "corrected_at", when);
}

static char *
summarise_curve(const char *limb, const PlOcclusion *occlusion)
{
    if (occlusion->reason == PL_FLOW_ACCEPTED)
        return g_strdup_printf(_("%s: %.2f ml/100 ml/min"), limb, occlusion->flow_ml_100ml_min);
    return g_strdup_printf(_("%s: no flow. %s"), limb, pl_flow_reason_advice(occlusion->reason));
}

/* Of the reading, only the cuff, the settings, both curves and the entry to replace are used. */
static void
log_reading(PlRecording *recording, guint channel, const PlFlowReading *reading)
{
    const PlOcclusion *occlusion = &reading->occlusion;
    g_autoptr(JsonBuilder) builder = begin_entry(PL_FLOW_TYPE_CURVE);
    g_autofree char *text =
        summarise_curve(pl_name_label(pl_recording_channel(recording, channel)->name), occlusion);

    add_channel(builder, recording, channel);
    if (reading->cuff_channel >= 0)
        add_cuff(builder, recording, (guint)reading->cuff_channel);
    pl_json_begin_object(builder, "settings");
    pl_json_add_number(builder, "percent_per_volt", reading->settings.percent_per_volt);
    pl_json_add_number(builder, "trigger_mmhg", reading->settings.trigger_mmhg);
    json_builder_end_object(builder);
    add_curve(builder, "curve", occlusion);
    if (occlusion->moved || occlusion->reason != reading->automatic.reason)
        add_correction(builder, recording, &reading->automatic);
    log_entry(recording, builder,
              (PlEvent){.time_s = occlusion->cuff.start_s,
                        .duration_s = fmax(occlusion->cuff.end_s - occlusion->cuff.start_s, 0),
                        .text = text,
                        .replaces = reading->event_id});
}

void
pl_flow_study_log_curve(PlRecording *recording, guint channel, guint cuff_channel,
                        const PlFlowSettings *settings, const PlOcclusion *occlusion)
{
    log_reading(recording, channel,
                &(PlFlowReading){.cuff_channel = (int)cuff_channel,
                                 .settings = *settings,
                                 .occlusion = *occlusion,
                                 .automatic = *occlusion});
}

static void
correct(const PlFlowStudy *study, const PlFlowReading *reading, const PlOcclusion *occlusion)
{
    PlFlowReading corrected = *reading;

    corrected.occlusion = *occlusion;
    log_reading(study->recording, study->limbs[reading->limb].channel, &corrected);
}

PlSeries *
pl_flow_study_gauge_v(const PlFlowStudy *study, guint limb)
{
    return pl_channel_values_in(pl_recording_channel(study->recording, study->limbs[limb].channel),
                                "V", NULL);
}

PlOcclusion
pl_flow_study_try_move(const PlFlowStudy *study, const PlFlowReading *reading, double from_s,
                       double to_s)
{
    g_autoptr(PlSeries) gauge_v = pl_flow_study_gauge_v(study, reading->limb);
    PlOcclusion occlusion = reading->occlusion;

    if (gauge_v != NULL && isnormal(reading->settings.percent_per_volt))
        pl_flow_refit(&occlusion, gauge_v, &reading->settings, from_s, to_s);
    return occlusion;
}

void
pl_flow_study_move(const PlFlowStudy *study, const PlFlowReading *reading, double from_s,
                   double to_s)
{
    const PlOcclusion occlusion = pl_flow_study_try_move(study, reading, from_s, to_s);

    correct(study, reading, &occlusion);
}

static void
judge(const PlFlowStudy *study, const PlFlowReading *reading, PlFlowReason reason)
{
    PlOcclusion occlusion = reading->occlusion;

    occlusion.reason = reason;
    correct(study, reading, &occlusion);
}

void
pl_flow_study_reject(const PlFlowStudy *study, const PlFlowReading *reading)
{
    if (reading->occlusion.reason == PL_FLOW_ACCEPTED)
        judge(study, reading, PL_FLOW_REJECTED_BY_OPERATOR);
}

/* Whether a limb moved, or a cuff was quick enough, is the operator's to overrule. Samples that are
 * missing or clipped are not. */
gboolean
pl_flow_study_can_restore(const PlFlowReading *reading)
{
    const PlFlowReason reason = reading->occlusion.reason;

    return reading->occlusion.flow_ml_100ml_min > 0 &&
           (reason == PL_FLOW_REJECTED_BY_OPERATOR || reason == PL_FLOW_MOVEMENT ||
            reason == PL_FLOW_SLOW_INFLATION || reason == PL_FLOW_TOO_SHORT);
}

void
pl_flow_study_restore(const PlFlowStudy *study, const PlFlowReading *reading)
{
    if (pl_flow_study_can_restore(reading))
        judge(study, reading, PL_FLOW_ACCEPTED);
}

void
pl_flow_study_reset(const PlFlowStudy *study, const PlFlowReading *reading)
{
    if (reading->corrected_at != NULL)
        correct(study, reading, &reading->automatic);
}
