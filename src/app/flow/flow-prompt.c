#include "app/flow/flow-prompt.h"

#include "app/task/prompt.h"
#include "base/i18n.h"
#include "measure/present-value.h"

#include <math.h>

/* The steps as the operator counts them: every part of a stage is one. */
#define MEASURING_STEP 5
#define STEP_COUNT 6

typedef struct {
    const PlFlowTask *task;
    const PlFlowProtocolStage *stage;
    GStringChunk *strings;
    double cuff_mmhg;
    double left_s;
} Moment;

static PlPrompt
set_up(const Moment *now)
{
    if (now->task->step == PL_FLOW_STEP_SUBJECT)
        return (PlPrompt){.title = _("Subject and Protocol"),
                          .instruction = _("Who is being studied, and how?"),
                          .next_label = _("Next")};
    if (now->task->step == PL_FLOW_STEP_LIMBS)
        return (PlPrompt){.title = _("Limbs"),
                          .instruction =
                              _("Raise the limb above the heart. Measure its widest part."),
                          .next_label = _("Next")};
    return (PlPrompt){.title = _("Gauges"),
                      .instruction =
                          _("Fit the gauge there, lightly stretched, and the cuff above."),
                      .next_label = _("Next")};
}

static const char *
before_stage(const Moment *now)
{
    const PlFlowProtocol *protocol = now->task->protocol;

    if (now->stage->is_hyperaemia)
        return _("Inflate the arterial cuff well above systolic, then start.");
    if (now->stage->dose > 0)
        return pl_prompt_say(now->strings, _("Begin the dose of %g %s, then start."),
                             now->stage->dose, protocol->dose_unit);
    if (now->task->stages_begun == 0)
        return pl_prompt_say(now->strings,
                             _("Set the inflator to %g mmHg. Inflate any wrist or ankle cuff."),
                             protocol->cuff_mmhg);
    return _("Start the next stage when you are ready.");
}

static PlPrompt
ready(const Moment *now)
{
    const PlFlowProtocolStage *stage = now->stage;
    const guint cycles = (guint)stage->cycles;

    return (PlPrompt){
        .title = pl_prompt_say(now->strings, _("Next: %s (%u of %u)"), stage->name,
                               now->task->stages_begun + 1, now->task->protocol->stages->len),
        .instruction = before_stage(now),
        .note = pl_prompt_say(now->strings, "%s %s",
                              pl_prompt_say(now->strings,
                                            ngettext("%u cycle: %g s up, %g s down.",
                                                     "%u cycles: %g s up, %g s down.", cycles),
                                            cycles, stage->inflate_s, stage->rest_s),
                              pl_flow_task_has_inflator(now->task)
                                  ? _("The cuff will inflate by itself.")
                                  : _("You switch the inflator.")),
        .next_label = _("Start"),
    };
}

static PlPrompt
wait_for_stage(const Moment *now)
{
    PlPrompt step = {.title = now->stage->name,
                     .instruction = _("Let the subject rest."),
                     .next_label = _("Begin the Cycles Now")};

    pl_prompt_count_down(&step, now->strings, _("First cycle in"), now->left_s);
    if (now->stage->is_hyperaemia) {
        step.instruction =
            now->left_s > 0 ? _("Keep the arterial cuff up.") : _("Release the arterial cuff now.");
        step.value_title = _("Release it in");
        step.next_label = _("It Is Released");
    }
    return step;
}

static void
warn_of_cuff(const Moment *now, PlPrompt *step)
{
    const PlFlowTask *task = now->task;

    step->note_kind = PL_NOTE_WARNING;
    if (now->cuff_mmhg > task->protocol->limit_mmhg)
        step->note = pl_prompt_say(
            now->strings, _("The cuff is over its limit of %g mmHg. Turn the inflator down."),
            task->protocol->limit_mmhg);
    else if (task->step == PL_FLOW_STEP_INFLATE && !task->is_automatic &&
             now->cuff_mmhg > task->protocol->trigger_mmhg + 5)
        step->note = _("The cuff was already up. Let it down first.");
}

static PlPrompt
cycle(const Moment *now)
{
    const PlFlowTask *task = now->task;
    PlPrompt step = {.title = pl_prompt_say(now->strings, _("%s: cycle %u of %u"), now->stage->name,
                                            task->cycles_done + 1,
                                            MAX(task->cycles_wanted, task->cycles_done + 1)),
                     .value_title = _("Cuff"),
                     .value = now->cuff_mmhg < 0 ? 0 : now->cuff_mmhg,
                     .value_unit = _("mmHg"),
                     .next_label = _("End the Stage")};

    if (task->step == PL_FLOW_STEP_INFLATE) {
        step.instruction = task->is_automatic ? _("Inflating. Keep still.") : _("Inflate now.");
    } else if (task->step == PL_FLOW_STEP_RELEASE) {
        step.instruction = task->is_automatic ? _("Releasing.") : _("Release now.");
    } else if (task->step == PL_FLOW_STEP_HOLD) {
        step.instruction = _("Cuff up. Keep still.");
        pl_prompt_count_down(&step, now->strings, _("Release in"), now->left_s);
    } else {
        step.instruction = _("Cuff down. Let the veins empty.");
        pl_prompt_count_down(&step, now->strings, _("Inflate in"), now->left_s);
    }
    warn_of_cuff(now, &step);
    return step;
}

static PlPrompt
step_at(const Moment *now)
{
    const PlFlowStep step = now->task->step;

    if (step < PL_FLOW_STEP_CALIBRATE)
        return set_up(now);
    if (step == PL_FLOW_STEP_CALIBRATE)
        return pl_prompt_for_gauges(now->task->run, now->strings);
    if (step == PL_FLOW_STEP_READY)
        return ready(now);
    if (step == PL_FLOW_STEP_WAIT)
        return wait_for_stage(now);
    if (step == PL_FLOW_STEP_STOPPED)
        return (PlPrompt){.title = now->stage->name,
                          .instruction = _("The cycles have stopped."),
                          .note = now->task->stopped_because,
                          .note_kind = PL_NOTE_ERROR,
                          .next_label = _("Resume")};
    if (step == PL_FLOW_STEP_DONE)
        return (PlPrompt){.title = _("Finished"),
                          .instruction = _("Let every cuff down, then check the slopes."),
                          .next_label = _("Review and Report")};
    return cycle(now);
}

static PlPressEffect
effect_of_next(PlFlowTask *task)
{
    if (task->step < PL_FLOW_STEP_READY || task->step == PL_FLOW_STEP_DONE ||
        !pl_flow_task_has_inflator(task))
        return PL_PRESS_GOES_ON;
    return task->step >= PL_FLOW_STEP_INFLATE && task->step <= PL_FLOW_STEP_REST
               ? PL_PRESS_VENTS
               : PL_PRESS_INFLATES;
}

PlPrompt
pl_flow_prompt(PlFlowTask *task, GStringChunk *strings)
{
    g_autoptr(PlSeries) cuff_mmhg = pl_flow_watch_cuff(task->recording);
    const char *obstacle = pl_flow_task_obstacle(task);
    PlPrompt step = step_at(&(Moment){
        .task = task,
        .stage = pl_flow_task_stage(task),
        .strings = strings,
        .cuff_mmhg = cuff_mmhg != NULL ? pl_present_value(cuff_mmhg) : NAN,
        .left_s = task->until_s - pl_recording_end_s(task->recording),
    });

    step.next_effect = effect_of_next(task);
    step.count = STEP_COUNT;
    step.number =
        task->step == PL_FLOW_STEP_DONE ? STEP_COUNT : MIN(task->step + 1, MEASURING_STEP);
    if (obstacle != NULL) {
        step.note = obstacle;
        step.note_kind = PL_NOTE_ERROR;
    }
    return step;
}
