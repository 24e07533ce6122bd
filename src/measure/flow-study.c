#include "measure/flow-study.h"

#include "base/json.h"
#include "measure/flow-study-entry.h"
#include "recording/own-names.h"

#include <math.h>

/* Adds the limb if there is room for it. NULL if there is not, or its channel has gone. */
static PlFlowLimb *
limb_of(PlFlowStudy *study, const PlEvent *event)
{
    const int channel = pl_flow_entry_channel(study->recording, event);

    for (guint i = 0; i < study->n_limbs; i++) {
        if ((int)study->limbs[i].channel == channel)
            return &study->limbs[i];
    }
    if (channel < 0 || study->n_limbs == PL_FLOW_MAX_LIMBS)
        return NULL;

    const char *name = pl_recording_channel(study->recording, (guint)channel)->name;
    study->limbs[study->n_limbs] = (PlFlowLimb){
        .channel = (guint)channel,
        .name = pl_name_label(name),
        .data_name = name,
        .circumference_mm = NAN,
    };
    return &study->limbs[study->n_limbs++];
}

static void
read_limb(PlFlowStudy *study, const PlEvent *event)
{
    PlFlowLimb *limb = limb_of(study, event);

    if (limb == NULL)
        return;
    limb->data_name = pl_json_get_string(event->data, "name", limb->data_name);
    limb->name = pl_name_label(limb->data_name);
    limb->gauge = pl_json_get_string(event->data, "gauge", NULL);
    limb->circumference_mm = pl_json_get_number(event->data, "circumference_mm", NAN);
    limb->infused = pl_json_get_boolean(event->data, "infused", FALSE);
}

static void
read_limbs(PlFlowStudy *study, const GPtrArray *events)
{
    for (guint i = 0; i < events->len; i++) {
        if (pl_flow_entry_is(events->pdata[i], PL_FLOW_TYPE_LIMB))
            read_limb(study, events->pdata[i]);
        else if (pl_flow_entry_is(events->pdata[i], PL_FLOW_TYPE_CURVE))
            limb_of(study, events->pdata[i]);
    }
    if (study->n_limbs == 2 && study->limbs[0].channel > study->limbs[1].channel) {
        const PlFlowLimb first = study->limbs[1];

        study->limbs[1] = study->limbs[0];
        study->limbs[0] = first;
    }
}

static PlFlowStage
read_stage(const PlEvent *event)
{
    const char *name = pl_json_get_string(event->data, "name", "");

    return (PlFlowStage){
        .event_id = event->id,
        .start_s = event->time_s,
        .name = pl_name_label(name),
        .data_name = name,
        .dose = pl_json_get_number(event->data, "dose", NAN),
        .dose_unit = pl_json_get_string(event->data, "dose_unit", NULL),
        .mean_pressure_mmhg = pl_json_get_number(event->data, "mean_pressure_mmhg", NAN),
        .is_hyperaemia = pl_json_get_boolean(event->data, "hyperaemia", FALSE),
    };
}

static guint
first_id(PlRecording *recording, const PlEvent *event)
{
    while (event->replaces != 0)
        event = pl_recording_event(recording, event->replaces);
    return event->id;
}

static PlFlowReading
read_curve(const PlFlowStudy *study, const PlEvent *event, const PlFlowLimb *limb)
{
    JsonObject *settings = pl_json_get_object(event->data, "settings");
    JsonObject *curve = pl_json_get_object(event->data, "curve");
    JsonObject *automatic = pl_json_get_object(event->data, "automatic");

    return (PlFlowReading){
        .event_id = event->id,
        .key = first_id(study->recording, event),
        .limb = (guint)(limb - study->limbs),
        .cuff_channel = pl_flow_entry_cuff(study->recording, event),
        .settings = {pl_json_get_number(settings, "percent_per_volt", NAN),
                     pl_json_get_number(settings, "trigger_mmhg", NAN)},
        .occlusion = pl_flow_entry_decode(curve, event->time_s),
        .automatic = pl_flow_entry_decode(automatic != NULL ? automatic : curve, event->time_s),
        .corrected_at = pl_json_get_string(event->data, "corrected_at", NULL),
        .corrected_by = pl_json_get_string(event->data, "corrected_by", NULL),
        .version = pl_json_get_string(event->data, "version", ""),
    };
}

static int
compare_readings(gconstpointer a, gconstpointer b)
{
    const PlFlowReading *first = a, *second = b;

    if (first->cycle != second->cycle)
        return first->cycle < second->cycle ? -1 : 1;
    return (int)first->limb - (int)second->limb;
}

static void
read_curves(PlFlowStudy *study, const GPtrArray *events)
{
    GArray *readings = g_array_new(FALSE, FALSE, sizeof(PlFlowReading));
    double cycle_s = -INFINITY;
    guint cycle = 0;

    for (guint i = 0; i < events->len; i++) {
        const PlEvent *event = events->pdata[i];
        const PlFlowLimb *limb =
            pl_flow_entry_is(event, PL_FLOW_TYPE_CURVE) ? limb_of(study, event) : NULL;
        if (limb == NULL)
            continue;

        PlFlowReading reading = read_curve(study, event, limb);
        cycle += event->time_s > cycle_s + PL_FLOW_SAME_CYCLE_S;
        cycle_s = event->time_s;
        reading.cycle = cycle;
        g_array_append_val(readings, reading);
    }
    g_array_sort(readings, compare_readings);
    study->n_readings = readings->len;
    study->readings = (gpointer)g_array_free(readings, FALSE);
}

static void
read_stages(PlFlowStudy *study, const GPtrArray *events)
{
    GArray *stages = g_array_new(FALSE, FALSE, sizeof(PlFlowStage));
    const double first_s = study->n_readings > 0 ? study->readings[0].occlusion.cuff.start_s : NAN;

    for (guint i = 0; i < events->len; i++) {
        if (pl_flow_entry_is(events->pdata[i], PL_FLOW_TYPE_STAGE))
            g_array_append_vals(stages, (PlFlowStage[]){read_stage(events->pdata[i])}, 1);
    }
    if (isfinite(first_s) &&
        (stages->len == 0 || first_s < g_array_index(stages, PlFlowStage, 0).start_s)) {
        const char *name = stages->len == 0 ? "All curves" : "First curves";
        const PlFlowStage unnamed = {.start_s = first_s,
                                     .name = pl_name_label(name),
                                     .data_name = name,
                                     .dose = NAN,
                                     .mean_pressure_mmhg = NAN};
        g_array_prepend_val(stages, unnamed);
    }
    study->n_stages = stages->len;
    study->stages = (gpointer)g_array_free(stages, FALSE);
}

static void
assign_stages(PlFlowStudy *study)
{
    guint stage = 0;

    for (guint i = 0; i < study->n_readings; i++) {
        while (stage + 1 < study->n_stages &&
               study->stages[stage + 1].start_s <= study->readings[i].occlusion.cuff.start_s)
            stage++;
        study->readings[i].stage = stage;
    }
}

PlFlowStudy *
pl_flow_study_read(PlRecording *recording)
{
    g_autoptr(GPtrArray) events = pl_recording_events(recording);
    PlFlowStudy *study = g_new0(PlFlowStudy, 1);

    study->recording = pl_recording_ref(recording);
    read_limbs(study, events);
    read_curves(study, events);
    read_stages(study, events);
    assign_stages(study);
    return study;
}

void
pl_flow_study_free(PlFlowStudy *study)
{
    pl_recording_unref(study->recording);
    g_free(study->stages);
    g_free(study->readings);
    g_free(study);
}

const PlFlowReading *
pl_flow_study_find(const PlFlowStudy *study, guint key)
{
    for (guint i = 0; i < study->n_readings; i++) {
        if (study->readings[i].key == key)
            return &study->readings[i];
    }
    return NULL;
}

gboolean
pl_flow_study_uses_cuff(const PlFlowStudy *study, const PlFlowReading *readings, guint count,
                        guint channel)
{
    const int first_cuff = pl_recording_find_role(study->recording, PL_ROLE_CUFF);

    for (guint i = 0; i < count; i++) {
        if ((readings[i].cuff_channel >= 0 ? readings[i].cuff_channel : first_cuff) == (int)channel)
            return TRUE;
    }
    return FALSE;
}
