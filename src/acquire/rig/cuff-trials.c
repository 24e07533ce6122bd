#include "acquire/rig/trial.h"

#include "acquire/rig/signals.h"
#include "base/i18n.h"
#include "signal/fit.h"
#include "signal/statistics.h"

#include <math.h>

/* Well clear of an empty cuff, and harmless to any. */
#define TRIAL_MMHG 60.0
#define TRIAL_HOLD_S 2.0
#define BLEED_MMHG_S 5.0
#define BLEED_TO_MMHG 30.0

/* The lowest that a venous occlusion uses. The inflator's own dial sets what it really gives. */
#define INFLATOR_MMHG 40.0

#define OVERSHOOT_MMHG 20.0
#define LONGEST_TRIAL_S 120.0
#define EMPTYING_S 10.0

/* So that the next trial starts from an empty cuff. */
#define REST_S 2.0

/* Pumped air cools and fabric gives, for some seconds. */
#define SETTLING_S 5.0
#define LEAK_SPAN_S 15.0

/* Over a venous occlusion's ten seconds, that is 1 mmHg. */
#define MOST_LEAK_MMHG_MIN 6.0

/* A rig that has lost more than this while settling may have little left to leak. */
#define LEAST_HELD_SHARE 0.8

#define READING_RATE_HZ 20.0

static PlCuff *
cuff_of(const PlRigTrial *trial)
{
    return pl_acquisition_cuff(trial->acquisition);
}

/* Empty if the cuff's channel has lost its scale meanwhile. */
static PlTrace *
load_pressure(const PlRigTrial *trial, double from_s, double to_s)
{
    g_autoptr(PlSeries) cuff = pl_rig_cuff_series(pl_acquisition_recording(trial->acquisition));

    return cuff != NULL ? pl_series_load(cuff, from_s, to_s, READING_RATE_HZ)
                        : pl_trace_new(0, READING_RATE_HZ, from_s);
}

static double
peak_mmhg(const PlRigTrial *trial, double to_s)
{
    g_autoptr(PlTrace) trace = load_pressure(trial, trial->start_s, to_s);

    return pl_quantile(trace->values, trace->length, 1);
}

/* From venting; infinite if it did not empty in time, and NaN while it still may. */
static double
emptying_time_s(const PlRigTrial *trial, double vented_s)
{
    const double now_s = pl_recording_end_s(pl_acquisition_recording(trial->acquisition));
    g_autoptr(PlTrace) trace = load_pressure(trial, vented_s, vented_s + EMPTYING_S);

    for (gsize i = 0; now_s > vented_s + REST_S && i < trace->length; i++) {
        if (trace->values[i] < PL_CUFF_EMPTY_MMHG)
            return fmax(pl_trace_time_s(trace, i) - vented_s, 0);
    }
    return now_s > vented_s + EMPTYING_S ? INFINITY : NAN;
}

/* How a programme ended. */
typedef struct {
    PlCuffTrip trip;
    double vented_s;
    double emptying_s;
    double peak_mmhg;
} Ending;

/* FALSE until the cuff has been vented, and has had its time to empty. */
static gboolean
await_ending(PlRigTrial *trial, Ending *ending)
{
    const PlCuffStatus status = pl_cuff_status(cuff_of(trial));

    if (status.phase != PL_CUFF_READY && status.phase != PL_CUFF_TRIPPED)
        return FALSE;
    *ending = (Ending){status.trip, status.since_s, emptying_time_s(trial, status.since_s),
                       peak_mmhg(trial, status.since_s)};
    if (isnan(ending->emptying_s) && status.trip != PL_CUFF_TRIP_DEVICE)
        return FALSE;
    pl_cuff_finish(cuff_of(trial));
    return TRUE;
}

/* Reports a trip, or a cuff that stays up. FALSE if there was neither. */
static gboolean
report_mishap(PlRigTrial *trial, const Ending *ending)
{
    if (isinf(ending->emptying_s))
        pl_rig_trial_report(trial, PL_RIG_FAILED,
                            _("The cuff did not empty within %g s of venting. Do not use this rig "
                              "on a patient."),
                            EMPTYING_S);
    else if (ending->trip == PL_CUFF_TRIP_RELEASED)
        pl_rig_trial_report(trial, PL_RIG_NOT_CHECKED, _("It was stopped before its end."));
    else if (ending->trip != PL_CUFF_TRIP_NONE)
        pl_rig_trial_report(trial, PL_RIG_FAILED, "%s", pl_cuff_trip_text(ending->trip));
    else
        return FALSE;
    return TRUE;
}

static void
start_guard(PlRigTrial *trial, double max_mmhg)
{
    pl_cuff_start(cuff_of(trial), &(PlCuffLimits){max_mmhg, LONGEST_TRIAL_S});
}

static const char *
find_unread_cuff(PlAcquisition *acquisition)
{
    return pl_cuff_abilities(pl_acquisition_cuff(acquisition)).is_calibrated
               ? NULL
               : _("Nothing is inflated without a cuff channel that reads in mmHg. Calibrate the "
                   "cuff, or give its scale.");
}

static const char *
find_missing_pump(PlAcquisition *acquisition)
{
    return pl_cuff_abilities(pl_acquisition_cuff(acquisition)).can_inflate
               ? find_unread_cuff(acquisition)
               : _("This needs a pump and a dump valve that the device can switch.");
}

static void
start_pump(PlRigTrial *trial)
{
    start_guard(trial, 2 * TRIAL_MMHG);
    pl_cuff_test_seal(cuff_of(trial), TRIAL_MMHG, TRIAL_HOLD_S);
}

static gboolean
poll_pump(PlRigTrial *trial)
{
    Ending ending;

    if (!await_ending(trial, &ending))
        return FALSE;
    if (!report_mishap(trial, &ending))
        pl_rig_finding_set(pl_rig_trial_report(trial, PL_RIG_PASSED,
                                               _("The cuff rose to %.0f mmHg, held, and emptied in "
                                                 "%.1f s."),
                                               ending.peak_mmhg, ending.emptying_s),
                           "emptying_s", ending.emptying_s);
    return TRUE;
}

static void
start_bleed(PlRigTrial *trial)
{
    start_guard(trial, 2 * TRIAL_MMHG);
    pl_cuff_inflate(cuff_of(trial), TRIAL_MMHG);
}

static gboolean
poll_bleed(PlRigTrial *trial)
{
    Ending ending;

    if (pl_cuff_status(cuff_of(trial)).phase == PL_CUFF_HOLDING)
        pl_cuff_deflate(cuff_of(trial), BLEED_MMHG_S, BLEED_TO_MMHG);
    if (!await_ending(trial, &ending))
        return FALSE;
    if (report_mishap(trial, &ending))
        return TRUE;

    g_autoptr(PlTrace) last = load_pressure(trial, ending.vented_s - TRIAL_HOLD_S, ending.vented_s);
    const double mmhg_s = -pl_fit_trace_line(last, last->start_s, ending.vented_s).slope;
    const gboolean is_steered = mmhg_s > BLEED_MMHG_S / 2 && mmhg_s < BLEED_MMHG_S * 2;
    pl_rig_finding_set(pl_rig_trial_report(trial, is_steered ? PL_RIG_PASSED : PL_RIG_FAILED,
                                           _("The cuff fell by %.1f mmHg/s, when set to %g."),
                                           mmhg_s, BLEED_MMHG_S),
                       "fall_mmhg_per_s", mmhg_s);
    return TRUE;
}

static void
start_inflator(PlRigTrial *trial)
{
    start_guard(trial, PL_CUFF_CEILING_MMHG);
    pl_cuff_occlude(cuff_of(trial), INFLATOR_MMHG, TRIAL_HOLD_S);
}

static gboolean
poll_inflator(PlRigTrial *trial)
{
    Ending ending;

    if (!await_ending(trial, &ending))
        return FALSE;
    if (report_mishap(trial, &ending))
        return TRUE;

    PlRigFinding *finding =
        ending.peak_mmhg >= INFLATOR_MMHG / 2
            ? pl_rig_trial_report(trial, PL_RIG_PASSED,
                                  _("The cuff rose to %.0f mmHg, held, and emptied in %.1f s."),
                                  ending.peak_mmhg, ending.emptying_s)
            : pl_rig_trial_report(trial, PL_RIG_FAILED,
                                  _("The cuff rose to only %.0f mmHg. Check the inflator’s air "
                                    "supply, its dial and its wiring."),
                                  ending.peak_mmhg);
    pl_rig_finding_set(finding, "peak_mmhg", ending.peak_mmhg);
    return TRUE;
}

static void
start_leak(PlRigTrial *trial)
{
    start_guard(trial, trial->leak_test_mmhg + OVERSHOOT_MMHG);
    pl_cuff_test_seal(cuff_of(trial), trial->leak_test_mmhg, SETTLING_S + LEAK_SPAN_S);
}

/* For a leak too fast to wait out: the fall in the second after the peak. */
static double
early_leak_mmhg_min(const PlRigTrial *trial, const Ending *ending)
{
    g_autoptr(PlTrace) trace = load_pressure(trial, trial->start_s, ending->vented_s);
    gsize peak = 0;

    while (peak < trace->length && !(trace->values[peak] >= ending->peak_mmhg))
        peak++;

    const double peak_s = pl_trace_time_s(trace, peak);
    return -60 * pl_fit_trace_line(trace, peak_s, peak_s + 1).slope;
}

static double
leak_mmhg_min(const PlRigTrial *trial, const Ending *ending)
{
    const double from_s = ending->vented_s - LEAK_SPAN_S;
    g_autoptr(PlTrace) trace = load_pressure(trial, from_s, ending->vented_s);
    const PlLineFit line = pl_fit_trace_line(trace, from_s, ending->vented_s);

    if (ending->trip == PL_CUFF_TRIP_LEAK ||
        pl_line_fit_at(&line, from_s) < LEAST_HELD_SHARE * trial->leak_test_mmhg)
        return early_leak_mmhg_min(trial, ending);
    return -60 * line.slope;
}

static void
report_leak(PlRigTrial *trial, double mmhg_min)
{
    const double mmhg = trial->leak_test_mmhg;

    if (fabs(mmhg_min) <= MOST_LEAK_MMHG_MIN)
        pl_rig_trial_report(trial, PL_RIG_PASSED,
                            _("It lost %.1f mmHg a minute at %g mmHg; up to %g is allowed."),
                            fmax(mmhg_min, 0), mmhg, MOST_LEAK_MMHG_MIN);
    else if (mmhg_min < 0)
        pl_rig_trial_report(trial, PL_RIG_FAILED,
                            _("It gained %.1f mmHg a minute with the pump off. Check that the pump "
                              "stops."),
                            -mmhg_min);
    else
        pl_rig_trial_report(trial, PL_RIG_FAILED,
                            _("It leaks %.1f mmHg a minute at %g mmHg; up to %g is allowed. Check "
                              "the cuff, the hoses and the valves."),
                            mmhg_min, mmhg, MOST_LEAK_MMHG_MIN);
}

static gboolean
poll_leak(PlRigTrial *trial)
{
    Ending ending;
    double mmhg_min = NAN;

    if (!await_ending(trial, &ending))
        return FALSE;
    if (isfinite(ending.emptying_s) &&
        (ending.trip == PL_CUFF_TRIP_NONE || ending.trip == PL_CUFF_TRIP_LEAK))
        mmhg_min = leak_mmhg_min(trial, &ending);
    if (!isnan(mmhg_min))
        report_leak(trial, mmhg_min);
    else if (ending.trip == PL_CUFF_TRIP_NO_RISE)
        pl_rig_trial_report(trial, PL_RIG_FAILED,
                            _("The cuff rose to only %.0f mmHg. It leaks badly, or the pump does "
                              "not run."),
                            ending.peak_mmhg);
    else if (!report_mishap(trial, &ending))
        pl_rig_trial_report(trial, PL_RIG_FAILED, _("No cuff channel reads in mmHg."));

    PlRigFinding *finding = trial->findings->pdata[trial->findings->len - 1];
    pl_rig_finding_set(finding, "test_mmhg", trial->leak_test_mmhg);
    pl_rig_finding_set(finding, "leak_mmhg_per_min", mmhg_min);
    return TRUE;
}

#define GENTLE_NOTICE                                                                              \
    N_("The cuff will be inflated to 60 mmHg. Wrap it round a rigid pipe, never a limb.")

const PlRigTrialKind pl_rig_pump_trial = {
    .id = "pump",
    .output = PL_OUTPUT_SEAL,
    .title = N_("Pump and dump valve"),
    .notice = GENTLE_NOTICE,
    .button = N_("Inflate"),
    .find_hindrance = find_missing_pump,
    .start = start_pump,
    .poll = poll_pump,
};

const PlRigTrialKind pl_rig_bleed_trial = {
    .id = "bleed",
    .output = PL_OUTPUT_BLEED,
    .title = N_("Bleed valve"),
    .notice = GENTLE_NOTICE,
    .button = N_("Inflate"),
    .find_hindrance = find_missing_pump,
    .start = start_bleed,
    .poll = poll_bleed,
};

const PlRigTrialKind pl_rig_inflator_trial = {
    .id = "inflator",
    .output = PL_OUTPUT_INFLATOR,
    .title = N_("Rapid inflator"),
    .notice = N_("The inflator will fill the cuff to what its dial says. Wrap the cuff round a "
                 "rigid pipe, never a limb."),
    .button = N_("Inflate"),
    .find_hindrance = find_unread_cuff,
    .start = start_inflator,
    .poll = poll_inflator,
};

/* Whoever names another pressure has consented by that, and is not asked. */
const PlRigTrialKind pl_rig_leak_trial = {
    .id = "leak",
    .output = PL_OUTPUT_PUMP,
    .title = N_("Leak test"),
    .notice = N_("The cuff will be held at 200 mmHg for 20 s. Wrap it round a rigid pipe, "
                 "never a limb."),
    .button = N_("Inflate"),
    .find_hindrance = find_missing_pump,
    .start = start_leak,
    .poll = poll_leak,
};
