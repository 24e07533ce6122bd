#include "acquire/protocol-task.h"

#include "base/i18n.h"
#include "recording/worn.h"

#include <math.h>

/* A measurement needs to see the cuff stay empty. */
#define SETTLING_S 2.0

void
pl_protocol_task_suggest_setup(PlProtocolTask *task)
{
    task->setup = pl_examination_suggest(task->protocol->examination, task->run.recording);
    for (guint i = 0; i < PL_MAX_SENSORS; i++) {
        if (task->setup.sensors[i] >= 0 &&
            pl_recording_channel_is_worn(task->run.recording, (guint)task->setup.sensors[i]))
            task->setup.sensors[i] = -1;
    }
}

PlProtocolTask *
pl_protocol_task_new(PlAcquisition *acquisition, const PlProtocol *protocol)
{
    PlProtocolTask *task = g_new0(PlProtocolTask, 1);

    task->acquisition = acquisition;
    task->protocol = protocol;
    task->run.recording = pl_acquisition_recording(acquisition);
    task->run.setup = &task->setup;
    task->run.entries = g_array_new(FALSE, FALSE, sizeof(guint));
    pl_protocol_task_suggest_setup(task);
    task->measure_at_s = INFINITY;
    return task;
}

void
pl_protocol_task_free(PlProtocolTask *task)
{
    pl_cuff_finish(pl_acquisition_cuff(task->acquisition));
    g_clear_pointer(&task->gauges, pl_gauge_run_free);
    g_clear_pointer(&task->job, pl_protocol_job_free);
    g_clear_error(&task->failure);
    g_array_unref(task->run.entries);
    g_free(task);
}

gboolean
pl_protocol_task_is_automatic(const PlProtocolTask *task)
{
    const PlCuffAbilities able = pl_cuff_abilities(pl_acquisition_cuff(task->acquisition));
    const gboolean inflates = pl_protocol_find_step(task->protocol, PL_STEP_INFLATE) != NULL;
    const gboolean deflates = pl_protocol_find_step(task->protocol, PL_STEP_DEFLATE) != NULL;

    return inflates && able.can_inflate && (!deflates || able.can_deflate);
}

gboolean
pl_protocol_task_is_measuring(const PlProtocolTask *task)
{
    return task->job != NULL || isfinite(task->measure_at_s);
}

static gboolean
is_running(const PlProtocolTask *task)
{
    return pl_acquisition_state(task->acquisition) == PL_ACQUISITION_RUNNING;
}

/* Whether each amount of the list has a value, or will be asked for. */
static gboolean
has_amounts(const PlProtocolTask *task, const PlStep *list, guint round)
{
    PlStepRun run = task->run;

    run.round = round;
    for (const PlStep *step = list; step != NULL && step->kind != PL_STEP_END; step++) {
        const PlAmount amounts[] = {step->seconds, step->mmhg, step->count};

        for (gsize i = 0; i < G_N_ELEMENTS(amounts); i++) {
            if (isnan(pl_step_run_amount(&run, amounts[i])) &&
                !pl_protocol_asks(task->protocol, amounts[i].parameter))
                return FALSE;
        }
    }
    return TRUE;
}

static guint
planned_rounds(const PlProtocolTask *task)
{
    const double rounds = pl_step_run_amount(&task->run, task->protocol->rounds);

    return task->protocol->round != NULL ? (guint)fmin(fmax(rounds, 1), PL_MAX_ROUNDS) : 0;
}

const char *
pl_protocol_task_obstacle(const PlProtocolTask *task)
{
    const PlProtocol *protocol = task->protocol;

    if (task->stage == PL_PROTOCOL_SUBJECT || task->stage == PL_PROTOCOL_DONE)
        return NULL;
    if (!is_running(task))
        return _("No signal is arriving from the device.");
    if (task->stage != PL_PROTOCOL_SETTING_UP)
        return NULL;
    if (pl_examination_setup_lack(&task->setup) != NULL)
        return pl_examination_setup_lack(&task->setup);
    if (task->setup.cuff >= 0 && isnan(pl_step_run_cuff_mmhg(&task->run, 0)))
        return _("No channel gives the cuff’s pressure in mmHg. Calibrate the cuff first.");
    if (!has_amounts(task, protocol->before, 0) || !has_amounts(task, protocol->after, 0) ||
        !has_amounts(task, protocol->round, planned_rounds(task)))
        return _("A setting lacks a value. A list needs one for each round.");
    return NULL;
}

static void
finish(PlProtocolTask *task)
{
    pl_step_run_end(&task->run, TRUE);
    pl_cuff_finish(pl_acquisition_cuff(task->acquisition));
    task->stage = PL_PROTOCOL_DONE;
}

static void
stop(PlProtocolTask *task, const char *reason)
{
    finish(task);
    task->stage = PL_PROTOCOL_STOPPED;
    task->stopped_because = reason;
}

static void
begin_step(PlProtocolTask *task, const PlStep *step)
{
    pl_step_run_begin(&task->run, step);
    if (step->kind == PL_STEP_ASK)
        pl_protocol_task_set_answer(task, pl_protocol_task_answer(task));
}

static void
begin_list(PlProtocolTask *task, const PlStep *list, guint round)
{
    if (list == NULL) {
        finish(task);
        return;
    }
    task->stage = PL_PROTOCOL_STEPS;
    task->list = list;
    task->list_entries = task->run.entries->len;
    task->run.round = round;
    begin_step(task, list);
}

static void
begin_next_round(PlProtocolTask *task)
{
    if (task->run.round < task->rounds_wanted)
        begin_list(task, task->protocol->round, task->run.round + 1);
    else
        begin_list(task, task->protocol->after, 0);
}

static void
plan_measuring(PlProtocolTask *task)
{
    task->measure_at_s = pl_recording_end_s(task->run.recording) + SETTLING_S;
}

static void
end_step(PlProtocolTask *task)
{
    const PlStep *next = task->run.step + 1;

    pl_step_run_end(&task->run, FALSE);
    if (next->kind != PL_STEP_END) {
        begin_step(task, next);
        return;
    }

    const gboolean was_before = task->list == task->protocol->before;
    if (task->list == task->protocol->after)
        finish(task);
    else
        begin_next_round(task);
    if (!was_before || task->stage == PL_PROTOCOL_DONE)
        plan_measuring(task);
}

static void
follow_measuring(PlProtocolTask *task)
{
    if (task->job != NULL && pl_protocol_job_is_done(task->job)) {
        task->result_id = pl_protocol_job_log(task->job, task->result_id);
        g_clear_pointer(&task->job, pl_protocol_job_free);
    }
    if (task->job != NULL || isinf(task->measure_at_s) ||
        (is_running(task) && pl_recording_end_s(task->run.recording) < task->measure_at_s))
        return;

    PlExaminationSetup setup = task->setup;
    setup.to_s = task->measure_at_s;
    task->measure_at_s = INFINITY;
    g_clear_error(&task->failure);
    task->job = pl_protocol_job_start(task->run.recording, &setup, &task->failure);
}

void
pl_protocol_task_update(PlProtocolTask *task)
{
    const PlCuffStatus cuff = pl_cuff_status(pl_acquisition_cuff(task->acquisition));

    if (task->stage == PL_PROTOCOL_GAUGES)
        pl_gauge_run_update(task->gauges);
    else
        g_clear_pointer(&task->gauges, pl_gauge_run_free);

    if (task->stage == PL_PROTOCOL_STEPS && task->run.cuff != NULL && cuff.phase == PL_CUFF_TRIPPED)
        stop(task, pl_cuff_trip_text(cuff.trip));
    else if (task->stage == PL_PROTOCOL_STEPS && pl_step_run_update(&task->run))
        end_step(task);
    follow_measuring(task);
}

/* Only ever on the operator's word, since it clears a trip. */
static void
take_cuff(PlProtocolTask *task)
{
    task->run.cuff =
        pl_protocol_task_is_automatic(task) ? pl_acquisition_cuff(task->acquisition) : NULL;
    if (task->run.cuff != NULL)
        pl_cuff_start(task->run.cuff, &task->protocol->limits);
}

static void
start(PlProtocolTask *task)
{
    task->rounds_wanted = planned_rounds(task);
    take_cuff(task);
    if (task->protocol->before != NULL)
        begin_list(task, task->protocol->before, 0);
    else
        begin_next_round(task);
}

/* What was done of the interrupted steps no longer counts. */
static void
repeat(PlProtocolTask *task)
{
    GArray *entries = task->run.entries;

    for (guint i = task->list_entries; i < entries->len; i++)
        pl_recording_log(
            task->run.recording,
            &(PlEvent){.kind = PL_EVENT_WITHDRAWN, .replaces = g_array_index(entries, guint, i)});
    g_array_set_size(entries, task->list_entries);
    take_cuff(task);
    begin_list(task, task->list, task->run.round);
}

/* Each sensor's channel takes the examination's role, unless it has the other that will do. */
static PlRole
take_role(PlProtocolTask *task, guint index)
{
    const PlExamination *examination = task->protocol->examination;
    PlChannel channel = *pl_recording_channel(task->run.recording, index);

    if (channel.role == PL_ROLE_OTHER || channel.role != examination->other_sensor_role)
        channel.role = examination->sensor_role;
    channel.role_is_guessed = FALSE;
    pl_recording_replace_channel(task->run.recording, index, &channel);
    return channel.role;
}

static void
end_setting_up(PlProtocolTask *task)
{
    guint gauges[PL_MAX_SENSORS];
    guint count = 0;

    for (guint i = 0; i < PL_MAX_SENSORS && task->setup.sensors[i] >= 0; i++) {
        if (take_role(task, (guint)task->setup.sensors[i]) == PL_ROLE_GAUGE)
            gauges[count++] = (guint)task->setup.sensors[i];
    }
    if (count == 0) {
        start(task);
        return;
    }
    g_clear_pointer(&task->gauges, pl_gauge_run_free);
    task->gauges = pl_gauge_run_new(task->acquisition, gauges, count, NULL);
    task->stage = PL_PROTOCOL_GAUGES;
}

static gboolean
has_settings(const PlProtocol *protocol)
{
    const PlExamination *examination = protocol->examination;

    for (const PlParameter *each = examination->parameters; each->key != NULL; each++) {
        if (!each->only_files && !pl_protocol_asks(protocol, each->key))
            return TRUE;
    }
    return examination->max_sensors > 0;
}

/* With nothing to set, that stage is only for showing an obstacle. */
static void
end_subject(PlProtocolTask *task)
{
    task->stage = PL_PROTOCOL_SETTING_UP;
    if (!has_settings(task->protocol) && pl_protocol_task_obstacle(task) == NULL)
        end_setting_up(task);
}

static gboolean
are_gauges_ready(const PlProtocolTask *task)
{
    return !task->protocol->examination->needs_calibration ||
           pl_gauge_run_phase(task->gauges) == PL_GAUGE_RUN_PASSED;
}

static void
next(PlProtocolTask *task)
{
    if (task->stage == PL_PROTOCOL_SUBJECT)
        end_subject(task);
    else if (task->stage == PL_PROTOCOL_SETTING_UP)
        end_setting_up(task);
    else if (task->stage == PL_PROTOCOL_GAUGES && !are_gauges_ready(task))
        pl_gauge_run_next(task->gauges);
    else if (task->stage == PL_PROTOCOL_GAUGES)
        start(task);
    else if (task->stage == PL_PROTOCOL_STOPPED)
        repeat(task);
    else if (pl_step_waits_for_operator(task->run.step))
        end_step(task);
    else
        stop(task, NULL);
}

static gboolean
can_go_on(PlProtocolTask *task)
{
    if (task->stage == PL_PROTOCOL_STEPS && !pl_step_waits_for_operator(task->run.step))
        return TRUE;
    if (task->stage == PL_PROTOCOL_DONE || pl_protocol_task_obstacle(task) != NULL)
        return FALSE;
    return task->stage != PL_PROTOCOL_GAUGES ||
           pl_gauge_run_phase(task->gauges) == PL_GAUGE_RUN_PASSED ||
           pl_gauge_run_prompt(task->gauges).can_go_on;
}

static gboolean
is_calibrated(const PlProtocolTask *task)
{
    for (guint i = 0; i < PL_MAX_SENSORS && task->setup.sensors[i] >= 0; i++) {
        const guint index = (guint)task->setup.sensors[i];

        if (!isnormal(pl_recording_channel(task->run.recording, index)->percent_per_volt))
            return FALSE;
    }
    return TRUE;
}

gboolean
pl_protocol_task_can(PlProtocolTask *task, PlProtocolDeed deed)
{
    const PlProtocol *protocol = task->protocol;
    const PlProtocolStage stage = task->stage;
    const PlStep *step = task->run.step;

    switch (deed) {
    case PL_PROTOCOL_DO_NEXT:
        return can_go_on(task);
    case PL_PROTOCOL_DO_BACK:
        return stage == PL_PROTOCOL_SETTING_UP || stage == PL_PROTOCOL_GAUGES;
    case PL_PROTOCOL_DO_KEEP_CALIBRATION:
        return stage == PL_PROTOCOL_GAUGES && !are_gauges_ready(task) && is_calibrated(task) &&
               pl_gauge_run_phase(task->gauges) == PL_GAUGE_RUN_BALANCE && can_go_on(task);
    case PL_PROTOCOL_DO_SKIP:
        return step != NULL &&
               (step->kind == PL_STEP_WAIT || (task->run.cuff == NULL && pl_step_moves_cuff(step)));
    case PL_PROTOCOL_DO_ADD_ROUND:
        return stage == PL_PROTOCOL_DONE && is_running(task) && protocol->after == NULL &&
               task->run.round > 0 && task->run.round < PL_MAX_ROUNDS &&
               has_amounts(task, protocol->round, task->run.round + 1);
    case PL_PROTOCOL_DO_FINISH:
        return stage == PL_PROTOCOL_STOPPED ||
               (step != NULL && pl_step_waits_for_operator(step) && task->run.round > 1);
    default:
        return FALSE;
    }
}

static void
add_round(PlProtocolTask *task)
{
    task->rounds_wanted = MAX(task->rounds_wanted, task->run.round + 1);
    take_cuff(task);
    begin_next_round(task);
}

/* A round that has hardly begun is the next to be added. */
static void
finish_early(PlProtocolTask *task)
{
    if (task->run.step == task->list && task->run.round > 0)
        task->run.round--;
    finish(task);
    plan_measuring(task);
}

void
pl_protocol_task_do(PlProtocolTask *task, PlProtocolDeed deed)
{
    if (!pl_protocol_task_can(task, deed))
        return;
    if (deed == PL_PROTOCOL_DO_NEXT)
        next(task);
    else if (deed == PL_PROTOCOL_DO_BACK)
        task->stage--;
    else if (deed == PL_PROTOCOL_DO_KEEP_CALIBRATION)
        start(task);
    else if (deed == PL_PROTOCOL_DO_SKIP)
        end_step(task);
    else if (deed == PL_PROTOCOL_DO_ADD_ROUND)
        add_round(task);
    else
        finish_early(task);
}

double
pl_protocol_task_answer(const PlProtocolTask *task)
{
    return pl_step_run_amount(&task->run, (PlAmount){.parameter = task->run.step->asks});
}

void
pl_protocol_task_set_answer(PlProtocolTask *task, double value)
{
    const int index = pl_examination_find_parameter(task->setup.examination, task->run.step->asks);
    const PlParameter *parameter = &task->setup.examination->parameters[index];
    PlNumbers *numbers = &task->setup.parameters[index];
    const PlNumbers before = *numbers;

    if (!parameter->per_round || task->run.round == 0) {
        *numbers = (PlNumbers){1, {value}};
        return;
    }

    /* A list of one would serve every round, so each is written out. */
    numbers->count = MAX(before.count, MAX(task->run.round, task->rounds_wanted));
    for (guint round = 1; round <= numbers->count; round++)
        numbers->values[round - 1] =
            round == task->run.round ? value : pl_parameter_value(parameter, &before, round);
}
