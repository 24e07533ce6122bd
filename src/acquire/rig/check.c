#include "acquire/rig/check.h"

#include "acquire/rig/signals.h"
#include "acquire/rig/traffic-file.h"
#include "base/i18n.h"

#include <math.h>

/* The harmless ones first. */
static const PlRigTrialKind *const output_trials[] = {
    &pl_rig_large_shunt_trial, &pl_rig_small_shunt_trial, &pl_rig_pump_trial,
    &pl_rig_bleed_trial,       &pl_rig_inflator_trial,
};

struct PlRigCheck {
    PlAcquisition *acquisition;
    PlRigPlan plan;
    PlRigPlan done; /* as far as the operator consented */
    GPtrArray *findings;
    PlRigStage stage;
    double from_s;

    const PlRigTrialKind *trials[G_N_ELEMENTS(output_trials) + 1];
    guint n_trials;
    guint n_begun;
    PlRigTrial trial;
};

static PlRecording *
recording_of(const PlRigCheck *check)
{
    return pl_acquisition_recording(check->acquisition);
}

PlRigCheck *
pl_rig_check_new(PlAcquisition *acquisition, const PlRigPlan *plan)
{
    PlRigCheck *check = g_new(PlRigCheck, 1);

    *check = (PlRigCheck){.acquisition = acquisition,
                          .plan = *plan,
                          .done = {.listening_s = plan->listening_s},
                          .findings = pl_rig_findings_new(),
                          .from_s = pl_recording_end_s(pl_acquisition_recording(acquisition))};
    return check;
}

void
pl_rig_check_free(PlRigCheck *check)
{
    pl_cuff_finish(pl_acquisition_cuff(check->acquisition));
    g_ptr_array_unref(check->findings);
    g_free(check);
}

static gboolean
is_device_gone(const PlRigCheck *check)
{
    return pl_acquisition_state_is_over(pl_acquisition_state(check->acquisition));
}

static void
go_to_next_trial(PlRigCheck *check)
{
    while (check->n_begun < check->n_trials) {
        const PlRigTrialKind *kind = check->trials[check->n_begun++];
        const char *hindrance = kind->find_hindrance(check->acquisition);

        check->trial = (PlRigTrial){.kind = kind,
                                    .acquisition = check->acquisition,
                                    .leak_test_mmhg = check->plan.leak_test_mmhg,
                                    .findings = check->findings};
        check->stage = PL_RIG_ASKING;
        if (hindrance == NULL)
            return;
        pl_rig_trial_report(&check->trial, PL_RIG_NOT_CHECKED, "%s", hindrance);
    }
    check->stage = PL_RIG_DONE;
}

/* The outputs are known only once the device has connected. */
static void
list_trials(PlRigCheck *check)
{
    check->n_trials = 0;
    for (gsize i = 0; check->plan.tries_outputs && i < G_N_ELEMENTS(output_trials); i++) {
        if (pl_acquisition_has_output(check->acquisition, output_trials[i]->output))
            check->trials[check->n_trials++] = output_trials[i];
    }
    if (check->plan.leak_test_mmhg > 0 &&
        pl_acquisition_has_output(check->acquisition, pl_rig_leak_trial.output))
        check->trials[check->n_trials++] = &pl_rig_leak_trial;
}

static gboolean
has_own_clock(const PlRigCheck *check)
{
    const PlDriver *driver =
        pl_driver_for_spec(pl_acquisition_first_spec(check->acquisition), NULL);

    return driver == NULL || !driver->is_timed_by_computer;
}

static void
listen_to_signals(PlRigCheck *check)
{
    PlRecording *recording = recording_of(check);
    const gboolean is_gone = is_device_gone(check);
    const double end_s = pl_recording_end_s(recording);
    const double to_s = check->from_s + check->plan.listening_s;
    const double speed = pl_acquisition_speed(check->acquisition);
    const gboolean has_heard = pl_acquisition_state(check->acquisition) == PL_ACQUISITION_RUNNING &&
                               end_s >= to_s && !(isnan(speed) && has_own_clock(check));

    if (!has_heard && !(is_gone && end_s > check->from_s))
        return;
    pl_rig_judge_signals(recording, check->from_s, fmin(to_s, end_s), speed, check->findings);
    go_to_next_trial(check);
}

PlRigStage
pl_rig_check_poll(PlRigCheck *check)
{
    if (check->stage == PL_RIG_LISTENING) {
        list_trials(check);
        listen_to_signals(check);
    } else if (check->stage == PL_RIG_TRYING && check->trial.kind->poll(&check->trial)) {
        go_to_next_trial(check);
    } else if (check->stage == PL_RIG_TRYING && is_device_gone(check)) {
        pl_rig_trial_report(&check->trial, PL_RIG_NOT_CHECKED, _("It was stopped before its end."));
        go_to_next_trial(check);
    }
    return check->stage;
}

const PlRigTrialKind *
pl_rig_check_trial(const PlRigCheck *check)
{
    return check->stage == PL_RIG_ASKING || check->stage == PL_RIG_TRYING ? check->trial.kind
                                                                          : NULL;
}

void
pl_rig_check_answer(PlRigCheck *check, gboolean consents)
{
    if (check->stage != PL_RIG_ASKING)
        return;
    if (!consents) {
        pl_rig_trial_report(&check->trial, PL_RIG_NOT_CHECKED, _("It was skipped."));
        go_to_next_trial(check);
        return;
    }
    if (check->trial.kind == &pl_rig_leak_trial)
        check->done.leak_test_mmhg = check->plan.leak_test_mmhg;
    else
        check->done.tries_outputs = TRUE;
    check->stage = PL_RIG_TRYING;
    check->trial.start_s = pl_recording_end_s(recording_of(check));
    check->trial.kind->start(&check->trial);
}

guint
pl_rig_check_step(const PlRigCheck *check)
{
    return check->stage == PL_RIG_DONE ? pl_rig_check_n_steps(check) : check->n_begun + 1;
}

guint
pl_rig_check_n_steps(const PlRigCheck *check)
{
    return check->n_trials + 2;
}

const GPtrArray *
pl_rig_check_findings(const PlRigCheck *check)
{
    return check->findings;
}

gboolean
pl_rig_check_save_traffic(const PlRigCheck *check, const char *path, GError **error)
{
    return pl_traffic_file_write(check->acquisition, &check->done, check->findings, path, error);
}
