#include "acquire/flow-watch.h"

#include "measure/present-value.h"

#include <math.h>

#define LOOK_BACK_S 0.1
#define DOWN_SHARE 0.3 /* of the trigger: the cuff is surely not rising to it */
#define REFIT_EVERY_S 0.5
#define FITTED_WITHIN_S 16.0 /* later samples change no fit */

static const PlOcclusion no_curve = {
    .line = {NAN, NAN, NAN, NAN}, .flow_ml_100ml_min = NAN, .reason = PL_FLOW_UNFINISHED};

PlSeries *
pl_flow_watch_cuff(PlRecording *recording)
{
    const int cuff = pl_recording_find_role(recording, PL_ROLE_CUFF);

    if (cuff < 0)
        return NULL;
    return pl_channel_values_in(pl_recording_channel(recording, (guint)cuff), "mmHg", NULL);
}

void
pl_flow_watch_restart(PlFlowWatch *watch)
{
    watch->from_s = fmax(pl_recording_end_s(watch->recording) - LOOK_BACK_S, 0);
    watch->rose_s = NAN;
    watch->n_logged = 0;
    for (guint i = 0; i < PL_FLOW_MAX_LIMBS; i++)
        watch->curves[i] = no_curve;
}

static PlFlowSettings
settings_of(const PlFlowWatch *watch, guint limb)
{
    return (PlFlowSettings){
        pl_recording_channel(watch->recording, watch->channels[limb])->percent_per_volt,
        watch->trigger_mmhg};
}

/* The last occlusion within the cuff's span. */
static PlOcclusion
measure_last(const PlFlowWatch *watch, guint limb, const PlSeries *cuff_mmhg)
{
    const PlChannel *gauge = pl_recording_channel(watch->recording, watch->channels[limb]);
    const PlFlowSettings settings = settings_of(watch, limb);
    g_autoptr(PlSeries) gauge_v = pl_channel_values_in(gauge, "V", NULL);
    g_autoptr(PlFlow) flow =
        gauge_v != NULL ? pl_flow_measure(gauge_v, cuff_mmhg, &settings, NULL) : NULL;

    return flow != NULL && flow->count > 0 ? flow->occlusions[flow->count - 1] : no_curve;
}

static void
fit_provisionally(PlFlowWatch *watch, const PlInflation *inflation, const PlSeries *cuff_mmhg)
{
    const double now_s = pl_series_end_s(cuff_mmhg);

    watch->rose_s = inflation->start_s;
    if (now_s < watch->fitted_s + REFIT_EVERY_S ||
        watch->fitted_s > watch->rose_s + FITTED_WITHIN_S)
        return;
    watch->fitted_s = now_s;
    for (guint i = 0; i < watch->n_channels; i++)
        watch->curves[i] = measure_last(watch, i, cuff_mmhg);
}

static void
log_curves(PlFlowWatch *watch, const PlInflation *inflation, PlSeries *cuff_mmhg)
{
    watch->earlier_s[watch->n_logged++ % PL_FLOW_WATCH_MEMORY] = watch->from_s;

    const guint oldest =
        watch->n_logged > PL_FLOW_WATCH_MEMORY ? watch->n_logged % PL_FLOW_WATCH_MEMORY : 0;
    const guint cuff = (guint)pl_recording_find_role(watch->recording, PL_ROLE_CUFF);
    g_autoptr(PlSeries) recent =
        pl_series_new_span(cuff_mmhg, watch->earlier_s[oldest], inflation->end_s + LOOK_BACK_S);
    for (guint i = 0; i < watch->n_channels; i++) {
        const PlFlowSettings settings = settings_of(watch, i);

        watch->curves[i] = measure_last(watch, i, recent);
        if (watch->curves[i].cuff.end_s > inflation->start_s)
            pl_flow_study_log_curve(watch->recording, watch->channels[i], cuff, &settings,
                                    &watch->curves[i]);
    }
    watch->from_s = watch->fell_s = inflation->end_s;
    watch->rose_s = NAN;
}

gboolean
pl_flow_watch_update(PlFlowWatch *watch)
{
    g_autoptr(PlSeries) cuff_mmhg = pl_flow_watch_cuff(watch->recording);
    if (cuff_mmhg == NULL)
        return FALSE;

    const double now_s = pl_series_end_s(cuff_mmhg);
    g_autoptr(PlSeries) unseen = pl_series_new_span(cuff_mmhg, watch->from_s, now_s);
    g_autoptr(GArray) inflations = pl_occlusions_find(unseen, watch->trigger_mmhg);
    if (inflations->len == 0) {
        watch->rose_s = NAN;
        if (pl_present_value(unseen) < DOWN_SHARE * watch->trigger_mmhg)
            watch->from_s = fmax(watch->from_s, now_s - LOOK_BACK_S);
        return FALSE;
    }

    const PlInflation *first = &g_array_index(inflations, PlInflation, 0);
    if (!(now_s >= first->end_s + LOOK_BACK_S)) {
        fit_provisionally(watch, first, unseen);
        return FALSE;
    }
    log_curves(watch, first, cuff_mmhg);
    return TRUE;
}
