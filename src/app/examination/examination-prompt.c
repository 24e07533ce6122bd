#include "app/examination/examination-prompt.h"

#include "app/task/prompt.h"
#include "base/i18n.h"

#include <math.h>

/* The steps as the operator counts them: subject, settings, the protocol's, and the result. */
#define STEP_COUNT 4
#define FALL_WINDOW_S 2.0
#define FALL_TOLERANCE 1.5

static PlPrompt
setting_up(const PlProtocolTask *task)
{
    if (task->stage == PL_PROTOCOL_SUBJECT)
        return (PlPrompt){.title = _("Subject"),
                          .instruction = _("Who is being examined?"),
                          .next_label = _("Next")};
    return (PlPrompt){.title = _("Settings"),
                      .instruction = task->setup.examination->max_sensors > 0
                                         ? _("Fit the sensors, and check the settings.")
                                         : _("Check the settings."),
                      .next_label = _("Next")};
}

static PlPrompt
stopped(const PlProtocolTask *task)
{
    return (PlPrompt){.title = _("Stopped"),
                      .instruction = task->setup.cuff >= 0
                                         ? _("See that the cuff is empty. Then repeat, or finish.")
                                         : _("Repeat the steps, or finish."),
                      .note = task->stopped_because,
                      .note_kind = PL_NOTE_ERROR,
                      .next_label = _("Repeat")};
}

static const char *
cuff_instruction(const PlStepRun *run, GStringChunk *strings)
{
    const double mmhg = pl_step_run_amount(run, run->step->mmhg);

    if (run->due == PL_CUFF_DUE_DOWN)
        return run->cuff != NULL ? _("Releasing.") : _("Release now.");
    if (run->due == PL_CUFF_DUE_UP)
        return pl_prompt_say(strings,
                             run->cuff != NULL ? _("Inflating to %.0f mmHg. Keep still.")
                                               : _("Inflate to %.0f mmHg."),
                             mmhg);
    if (run->cuff != NULL)
        return _("Deflating. Keep still.");
    return pl_prompt_say(strings, _("Deflate at %g mmHg a second, down to %.0f mmHg."),
                         run->step->mmhg_per_s, mmhg);
}

static const char *
cuff_warning(const PlProtocolTask *task, GStringChunk *strings)
{
    const PlStepRun *run = &task->run;
    const double mmhg = pl_step_run_cuff_mmhg(run, 0);
    const double fall_mmhg_s = (pl_step_run_cuff_mmhg(run, FALL_WINDOW_S) - mmhg) / FALL_WINDOW_S;

    if (mmhg > task->protocol->limits.max_mmhg)
        return pl_prompt_say(strings, _("The cuff is over its limit of %g mmHg. Let some air out."),
                             task->protocol->limits.max_mmhg);
    if (run->cuff == NULL && run->due == PL_CUFF_DUE_SLOWLY_DOWN &&
        fall_mmhg_s > FALL_TOLERANCE * run->step->mmhg_per_s)
        return _("Too fast. Close the valve a little.");
    return NULL;
}

static void
show_number(const PlStepRun *run, GStringChunk *strings, PlPrompt *prompt)
{
    const double left_s = run->until_s - pl_recording_end_s(run->recording);

    if (run->step->kind == PL_STEP_WAIT) {
        pl_prompt_count_down(prompt, strings, _("Time left"), left_s);
    } else if (run->step->kind == PL_STEP_PACE) {
        prompt->value_title = pl_prompt_say(strings, _("Movement %u of %g"), MAX(run->count, 1),
                                            pl_step_run_amount(run, run->step->count));
        prompt->value_text = run->due == PL_CUFF_DUE_UP ? _("Up") : _("Down");
    } else {
        const double mmhg = pl_step_run_cuff_mmhg(run, 0);

        prompt->value_title = _("Cuff");
        prompt->value = mmhg < 0 ? 0 : mmhg;
        prompt->value_unit = _("mmHg");
    }
}

static PlPrompt
step_prompt(const PlProtocolTask *task, GStringChunk *strings)
{
    const PlStepRun *run = &task->run;
    const PlStep *step = run->step;
    PlPrompt prompt = {.title = _(step->title), .next_label = _("Next")};

    if (run->round > 0 && task->rounds_wanted > 1)
        prompt.title = pl_prompt_say(strings, _("%s (round %u of %u)"), prompt.title, run->round,
                                     task->rounds_wanted);
    prompt.instruction = step->instruction != NULL ? _(step->instruction) : NULL;
    if (pl_step_waits_for_operator(step)) {
        if (!pl_step_waits_for_operator(step + 1) && pl_protocol_task_is_automatic(task))
            prompt.note = _("The cuff will inflate by itself.");
        return prompt;
    }
    prompt.next_label = _("Stop");
    prompt.note = cuff_warning(task, strings);
    prompt.note_kind = prompt.note != NULL ? PL_NOTE_WARNING : PL_NOTE_PLAIN;
    if (pl_step_moves_cuff(step)) {
        prompt.note = prompt.note != NULL ? prompt.note : prompt.instruction;
        prompt.instruction = cuff_instruction(run, strings);
    }
    show_number(run, strings, &prompt);
    return prompt;
}

static PlPrompt
stage_prompt(PlProtocolTask *task, GStringChunk *strings)
{
    if (task->stage < PL_PROTOCOL_GAUGES)
        return setting_up(task);
    if (task->stage == PL_PROTOCOL_STEPS)
        return step_prompt(task, strings);
    if (task->stage == PL_PROTOCOL_STOPPED)
        return stopped(task);
    if (task->stage == PL_PROTOCOL_DONE)
        return (PlPrompt){.title = _("Finished"),
                          .instruction =
                              pl_protocol_task_is_measuring(task) ? _("Measuring…") : NULL,
                          .note = task->failure != NULL ? task->failure->message : NULL,
                          .note_kind = PL_NOTE_ERROR,
                          .next_label = _("Review and Report")};

    PlPrompt prompt = pl_prompt_for_gauges(task->gauges, strings);
    if (!task->setup.examination->needs_calibration)
        prompt.next_label = _("Next");
    return prompt;
}

/* Which step comes after the set-up depends on the protocol and the gauges, so any may inflate. */
static PlPressEffect
effect_of_next(PlProtocolTask *task)
{
    if (task->stage == PL_PROTOCOL_SUBJECT || task->stage == PL_PROTOCOL_DONE ||
        !pl_protocol_task_is_automatic(task))
        return PL_PRESS_GOES_ON;
    return task->stage == PL_PROTOCOL_STEPS && !pl_step_waits_for_operator(task->run.step)
               ? PL_PRESS_VENTS
               : PL_PRESS_INFLATES;
}

PlPrompt
pl_examination_prompt(PlProtocolTask *task, GStringChunk *strings)
{
    static const guint numbers[] = {1, 2, 2, 3, 3, STEP_COUNT};
    const char *obstacle = pl_protocol_task_obstacle(task);
    PlPrompt prompt = stage_prompt(task, strings);

    prompt.number = numbers[task->stage];
    prompt.next_effect = effect_of_next(task);
    prompt.count = STEP_COUNT;
    if (obstacle != NULL) {
        prompt.note = obstacle;
        prompt.note_kind = PL_NOTE_ERROR;
    }
    return prompt;
}
