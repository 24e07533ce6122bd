#include "acquire/rig/trial.h"

#include "base/i18n.h"
#include "recording/own-names.h"
#include "signal/statistics.h"

#include <math.h>

/* A second each: before, to switch and settle, on, to spare, to settle again, and after. */
#define LEVEL_S 1.0
#define ON_S 3.0
#define WHOLE_S 5.0

/* A step must stand this far clear of the drift across it. */
#define STEP_OVER_DRIFT 3.0

typedef struct {
    double mean;
    double spread;
} Level;

static Level
level_from(const PlSeries *series, double from_s)
{
    g_autoptr(PlTrace) trace = pl_series_load(series, from_s, from_s + LEVEL_S, INFINITY);

    return (Level){pl_mean(trace->values, trace->length),
                   pl_standard_deviation(trace->values, trace->length)};
}

/* 0 if there is none that noise, a pulse or drift could not explain. */
static double
find_step(const PlChannel *channel, double start_s)
{
    g_autoptr(PlSeries) values = pl_channel_values(channel);
    const Level before = level_from(values, start_s - LEVEL_S);
    const Level on = level_from(values, start_s + LEVEL_S);
    const Level after = level_from(values, start_s + WHOLE_S - LEVEL_S);
    const double step = on.mean - (before.mean + after.mean) / 2;

    return fabs(step) > STEP_OVER_DRIFT * fabs(after.mean - before.mean) +
                            fmax(before.spread, after.spread)
               ? step
               : 0;
}

static const char *
find_hindrance(PlAcquisition *acquisition)
{
    return NULL;
}

static void
start(PlRigTrial *trial)
{
    pl_acquisition_switch_shunt(trial->acquisition, trial->kind->output, ON_S);
}

static gboolean
poll_shunt(PlRigTrial *trial)
{
    PlRecording *recording = pl_acquisition_recording(trial->acquisition);
    g_autoptr(GString) steps = g_string_new(NULL);

    if (pl_recording_end_s(recording) < trial->start_s + WHOLE_S)
        return FALSE;
    for (guint i = 0; i < pl_recording_n_channels(recording); i++) {
        const PlChannel *channel = pl_recording_channel(recording, i);
        const double step = channel->role != PL_ROLE_CUFF ? find_step(channel, trial->start_s) : 0;

        if (step != 0)
            g_string_append_printf(steps, "%s%s %+.3g %s", steps->len > 0 ? ", " : "",
                                   pl_name_label(channel->name), step, channel->unit);
    }
    if (steps->len > 0)
        pl_rig_trial_report(trial, PL_RIG_PASSED, _("It made a step, which went again: %s."),
                            steps->str);
    else
        pl_rig_trial_report(trial, PL_RIG_FAILED,
                            _("No channel showed a step. Check that a gauge is connected and "
                              "balanced, and the shunt’s wiring."));
    return TRUE;
}

#define NOTICE N_("The shunt will be switched in for three seconds. Keep the gauge still.")

const PlRigTrialKind pl_rig_large_shunt_trial = {
    .id = "shunt-large",
    .output = PL_OUTPUT_SHUNT_LARGE,
    .title = N_("Large shunt"),
    .notice = NOTICE,
    .button = N_("Switch It In"),
    .find_hindrance = find_hindrance,
    .start = start,
    .poll = poll_shunt,
};

const PlRigTrialKind pl_rig_small_shunt_trial = {
    .id = "shunt-small",
    .output = PL_OUTPUT_SHUNT_SMALL,
    .title = N_("Small shunt"),
    .notice = NOTICE,
    .button = N_("Switch It In"),
    .find_hindrance = find_hindrance,
    .start = start,
    .poll = poll_shunt,
};
