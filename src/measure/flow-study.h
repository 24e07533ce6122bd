#pragma once

#include "measure/findings.h"
#include "measure/flow.h"
#include "recording/recording.h"

/* A venous occlusion study: the curves of one limb or two, in named stages. It lives in the
 * recording's log, as results of the types below, and is read from there, never measured again.
 * The functions that change it only add to the log: read it afresh to see their effect. */

#define PL_FLOW_TYPE_LIMB "flow-limb"
#define PL_FLOW_TYPE_STAGE "flow-stage"
#define PL_FLOW_TYPE_CURVE "flow-curve"

#define PL_FLOW_MAX_LIMBS 2

/* Curves that start closer together than this are of one occlusion. */
#define PL_FLOW_SAME_CYCLE_S 0.25

typedef struct {
    guint channel;           /* its gauge's index in the recording */
    const char *name;        /* "Left forearm"; the channel's name if none was given */
    const char *gauge;       /* the gauge's name; may be NULL */
    double circumference_mm; /* NaN if unknown */
    gboolean infused;        /* the other limb is its control */
    const char *data_name;   /* the name as it is stored, untranslated */
} PlFlowLimb;

/* A stage holds the curves from its start until the next stage's. */
typedef struct {
    guint event_id; /* 0 for the stage that holds curves from before any was named */
    double start_s;
    const char *name;
    double dose;               /* NaN if none */
    const char *dose_unit;     /* may be NULL */
    double mean_pressure_mmhg; /* NaN if none */
    gboolean is_hyperaemia;    /* it starts at the release of an arterial occlusion */
    const char *data_name;     /* the name as it is stored, untranslated */
} PlFlowStage;

/* One limb's curve in one occlusion. */
typedef struct {
    guint event_id; /* the entry that stands */
    guint key;      /* the first entry's id, which corrections do not change */
    guint limb;     /* indices into the study */
    guint stage;
    guint cycle;      /* from 1; both limbs' curves of one occlusion share it */
    int cuff_channel; /* its index in the recording; -1 if the entry does not say */
    PlFlowSettings settings;
    PlOcclusion occlusion;    /* as it stands */
    PlOcclusion automatic;    /* as first measured */
    const char *corrected_at; /* ISO 8601; NULL unless it differs from the automatic one */
    const char *corrected_by; /* may be NULL even so */
    const char *version;      /* of the program that made the entry */
} PlFlowReading;

/* Read-only. It holds a reference to the recording, which owns its text. */
typedef struct {
    PlRecording *recording;
    PlFlowLimb limbs[PL_FLOW_MAX_LIMBS];
    guint n_limbs;
    PlFlowStage *stages; /* in order of time; a stage may have no curves */
    guint n_stages;
    PlFlowReading *readings; /* in order of time, then of limb */
    guint n_readings;
} PlFlowStudy;

/* Never NULL: a recording without a study gives one with no readings. */
PlFlowStudy *pl_flow_study_read(PlRecording *recording);
void pl_flow_study_free(PlFlowStudy *study);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(PlFlowStudy, pl_flow_study_free)

/* NULL if there is none. */
const PlFlowReading *pl_flow_study_find(const PlFlowStudy *study, guint key);

/* Whether any of `count` readings was taken against that channel. One that does not say is put down
 * to the first cuff. */
gboolean pl_flow_study_uses_cuff(const PlFlowStudy *study, const PlFlowReading *readings,
                                 guint count, guint channel);

/* A limb's gauge in volts; NULL if its channel has been given a unit of another kind. */
PlSeries *pl_flow_study_gauge_v(const PlFlowStudy *study, guint limb);

/* One limb in one stage. Whatever cannot be worked out is NaN. */
typedef struct {
    gsize curves; /* rejected ones too */
    PlFlowSummary flow;
    double change_percent; /* of the mean, from the first stage that has one */
    double resistance;     /* mean pressure ÷ flow, in mmHg per ml/100 ml/min */
    double conductance;    /* 100 × flow ÷ mean pressure */
} PlFlowStageResult;

PlFlowStageResult pl_flow_study_result(const PlFlowStudy *study, guint stage, guint limb);

/* Of a stage of reactive hyperaemia; all NaN for any other. The area is that between its accepted
 * curves and the first stage's mean, from the release until area_until_s. */
typedef struct {
    double peak_ml_100ml_min;
    double time_to_peak_s; /* both times count from the release */
    double area_ml_100ml;
    double area_until_s;
    double baseline_ml_100ml_min;
    const PlAdvice *reason; /* why the peak or the area is missing; otherwise NULL */
} PlFlowHyperaemia;

PlFlowHyperaemia pl_flow_study_hyperaemia(const PlFlowStudy *study, guint stage, guint limb);

/* Infused ÷ control, over the occlusions in which both curves were accepted. NaN unless one of two
 * limbs is infused. */
typedef struct {
    double ratio;
    double change_percent; /* from the first stage that has a ratio */
} PlFlowRatio;

PlFlowRatio pl_flow_study_ratio(const PlFlowStudy *study, guint stage);

/* Measures every occlusion of the first two calibrated gauges against the first cuff, and logs the
 * curves in place of any that were there; limbs and stages stay. On failure nothing is logged:
 * PL_ERROR_NOT_FOUND without a gauge, a cuff or an occlusion, PL_ERROR_UNCALIBRATED, or
 * PL_ERROR_AMBIGUOUS if a calibration changed between occlusions. Any thread may call it. */
gboolean pl_flow_study_measure(PlRecording *recording, double trigger_mmhg, GError **error);

/* Sets the calibration that held while the cuff was cycled, unless the channel has since been given
 * a factor by hand. Fails with PL_ERROR_AMBIGUOUS if it changed meanwhile. */
gboolean pl_flow_find_factor(PlRecording *recording, guint channel, const PlSeries *cuff_mmhg,
                             PlFlowSettings *settings, GError **error);

/* Logs one PlFlow for each channel in place of all earlier curves. If no stage has been named, a
 * long pause starts one, and the end of an arterial occlusion starts one of hyperaemia. */
void pl_flow_study_replace_curves(PlRecording *recording, const guint *channels, guint cuff_channel,
                                  const GPtrArray *flows);

/* Numbered stages, in place of all earlier ones. */
void pl_flow_study_divide(PlRecording *recording, const double *starts_s, guint count,
                          gboolean ends_in_hyperaemia);

/* In place of any that were described before. */
void pl_flow_study_log_limbs(PlRecording *recording, const PlFlowLimb *limbs, guint count);

/* A new stage, or a change to the one whose event_id it has. */
void pl_flow_study_log_stage(PlRecording *recording, const PlFlowStage *stage);

void pl_flow_study_log_curve(PlRecording *recording, guint channel, guint cuff_channel,
                             const PlFlowSettings *settings, const PlOcclusion *occlusion);

/* What moving a curve's window would give. Nothing is logged. */
PlOcclusion pl_flow_study_try_move(const PlFlowStudy *study, const PlFlowReading *reading,
                                   double from_s, double to_s);

/* The operator's corrections, which are put down to the recording's operator. Restoring accepts a
 * rejected curve, unless its samples cannot give a flow; resetting returns to the automatic fit. */
void pl_flow_study_move(const PlFlowStudy *study, const PlFlowReading *reading, double from_s,
                        double to_s);
void pl_flow_study_reject(const PlFlowStudy *study, const PlFlowReading *reading);
gboolean pl_flow_study_can_restore(const PlFlowReading *reading);
void pl_flow_study_restore(const PlFlowStudy *study, const PlFlowReading *reading);
void pl_flow_study_reset(const PlFlowStudy *study, const PlFlowReading *reading);
