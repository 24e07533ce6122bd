#include "measure/flow-study.h"

#include "measure/flow-study-entry.h"

#include <math.h>

#define PAUSE_S 60.0     /* cycles rest for seconds; a dose takes minutes to act */
#define ISCHAEMIA_S 45.0 /* a cuff pressure is read in less, and leaves little debt */

static void
log_stage(PlRecording *recording, guint index, double start_s, gboolean is_hyperaemia)
{
    g_autofree char *numbered = g_strdup_printf("Stage %u", index + 1);
    const char *name = is_hyperaemia ? "Hyperaemia" : index == 0 ? "Baseline" : numbered;

    pl_flow_study_log_stage(recording, &(PlFlowStage){.start_s = start_s,
                                                      .name = name,
                                                      .dose = NAN,
                                                      .mean_pressure_mmhg = NAN,
                                                      .is_hyperaemia = is_hyperaemia});
}

static gboolean
is_ischaemia(const PlOcclusion *occlusion)
{
    return occlusion->reason == PL_FLOW_CUFF_TOO_HIGH &&
           occlusion->cuff.end_s - occlusion->cuff.start_s >= ISCHAEMIA_S;
}

/* Logs none where the curves make one unbroken run. */
static void
find_stages(PlRecording *recording, const PlFlow *flow)
{
    guint found = 0;

    for (gsize i = 0; i < flow->count; i++) {
        const PlOcclusion *curve = &flow->occlusions[i];
        const gboolean is_release = i > 0 && is_ischaemia(curve - 1);
        const gboolean is_resumed = i > 0 && curve->cuff.start_s - curve[-1].cuff.end_s > PAUSE_S;

        if (is_ischaemia(curve) || (!is_release && !is_resumed))
            continue;
        if (found == 0 && (i > 1 || !is_release))
            log_stage(recording, found++, flow->occlusions[0].cuff.start_s, FALSE);
        log_stage(recording, found++, is_release ? curve[-1].cuff.end_s : curve->cuff.start_s,
                  is_release);
    }
}

void
pl_flow_study_replace_curves(PlRecording *recording, const guint *channels, guint cuff_channel,
                             const GPtrArray *flows)
{
    pl_flow_entry_withdraw_all(recording, PL_FLOW_TYPE_CURVE);

    g_autoptr(PlFlowStudy) study = pl_flow_study_read(recording);
    if (study->n_stages == 0)
        find_stages(recording, flows->pdata[0]);
    for (guint i = 0; i < flows->len; i++) {
        const PlFlow *flow = flows->pdata[i];

        for (gsize k = 0; k < flow->count; k++) {
            if (!is_ischaemia(&flow->occlusions[k]))
                pl_flow_study_log_curve(recording, channels[i], cuff_channel, &flow->settings,
                                        &flow->occlusions[k]);
        }
    }
}

void
pl_flow_study_divide(PlRecording *recording, const double *starts_s, guint count,
                     gboolean ends_in_hyperaemia)
{
    pl_flow_entry_withdraw_all(recording, PL_FLOW_TYPE_STAGE);
    for (guint i = 0; i < count; i++)
        log_stage(recording, i, starts_s[i], ends_in_hyperaemia && i + 1 == count);
}
