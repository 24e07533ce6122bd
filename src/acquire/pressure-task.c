#include "acquire/pressure-task.h"

#include "acquire/pressure-task-job.h"
#include "base/i18n.h"
#include "measure/pulse-counter.h"
#include "recording/worn.h"
#include "signal/fit.h"

#include <math.h>

#define STRIDE_S 0.1
#define MEASURE_EVERY_S 0.3
#define RESTING_S 15.0 /* before the inflation, from which the pulse is learnt */
#define FALL_SPAN_S 2.0

#define PUMPED_MMHG 20.0  /* above the empty cuff; less is handling */
#define EMPTY_MMHG 4.0    /* likewise; a failing toe may return below 15 */
#define TURN_MMHG 12.0    /* more than a bulb's recoil */
#define NEARLY_MMHG 3.0   /* as good as at the target */
#define STILL_MMHG_S 0.3  /* a cuff that has stopped falling */
#define BLIND_MMHG 200.0  /* the usual fixed target, where there is no pulse to go by */
#define RIPPLE_SHARE 0.15 /* of the resting pulse; the cuff's own beat shakes the probe by less */

#define BEAT_DELAY_S 0.6   /* until a beat has been counted */
#define MISSED_BEATS 1.7   /* one may come late */
#define CLEAR_PROOF_S 4.0  /* of pulses after the return, before the cuff is let go */
#define FAINT_PROOF_S 10.0 /* likewise, where they are faint */
#define EMPTY_SETTLING_S 1.0

/* A pump goes up in steps, and listens at each. */
#define FIRST_STEP_MMHG 90.0
#define HOLD_S 2.0
#define LAST_MMHG 5.0
static const PlCuffLimits limits = {.max_mmhg = PL_INFLATION_HIGHEST_MMHG + 25, .max_s = 170};

typedef struct {
    PlPulseCounter *counter;
    guint64 beats_seen;
    double period_s;
} Listener;

struct PlPressureTask {
    PlRecording *recording;
    PlCuff *pump;
    PlPressureSetup setup;
    PlPressureState state;

    int cuff_channel;
    PlSeries *cuff;
    PlSeries *probes[PL_PRESSURE_MAX_PROBES];
    Listener listeners[PL_PRESSURE_MAX_PROBES];

    double zero_mmhg;
    double peak_mmhg;
    double step_mmhg;  /* the pump's present target */
    double emptied_s;  /* when the last inflation ended */
    double inflated_s; /* when this one began; NaN until the cuff has risen */

    PlPressureJob *job;
    gboolean job_is_final;
    double measured_to_s;
};

/* A cuff with no unit could be in volts, and is never taken for mmHg. */
static PlSeries *
cuff_in_mmhg(PlRecording *recording)
{
    int index = pl_recording_find_role(recording, PL_ROLE_CUFF);
    const PlChannel *channel = index >= 0 ? pl_recording_channel(recording, (guint)index) : NULL;

    return channel != NULL && *channel->unit != '\0' ? pl_channel_values_in(channel, "mmHg", NULL)
                                                     : NULL;
}

static gboolean
has_only_worn_pulse(PlRecording *recording)
{
    for (guint i = 0; i < pl_recording_n_channels(recording); i++) {
        if (pl_recording_channel(recording, i)->role != PL_ROLE_CUFF &&
            !pl_recording_channel_is_worn(recording, i))
            return FALSE;
    }
    return pl_recording_find_role(recording, PL_ROLE_PPG) >= 0;
}

const char *
pl_pressure_task_obstacle(PlRecording *recording)
{
    g_autoptr(PlSeries) cuff = cuff_in_mmhg(recording);

    if (pl_recording_n_channels(recording) == 0)
        return _("Waiting for the device.");
    if (pl_recording_find_role(recording, PL_ROLE_CUFF) < 0)
        return _("The device has no cuff channel.");
    if (cuff == NULL)
        return _("The cuff is not calibrated. Go back and calibrate it first.");
    if (has_only_worn_pulse(recording))
        return _("The only pulse is a wearable’s. Put the probe on the cuff’s own device.");
    return NULL;
}

static void
enter(PlPressureTask *task, PlPressureStep step)
{
    if (task->state.step != step)
        task->state.since_s = task->state.now_s;
    task->state.step = step;
}

static void
forget_readings(PlPressureTask *task)
{
    for (guint i = 0; i < task->setup.n_probes; i++)
        task->state.probes[i].reading = (PlPressureReading){
            .status = PL_PRESSURE_NO_PULSE, .systolic_mmhg = NAN, .time_s = NAN};
}

static void
add_probe(PlPressureTask *task, guint i)
{
    task->probes[i] = pl_channel_values(
        pl_recording_channel(task->recording, (guint)task->setup.probes[i].channel));

    g_autoptr(PlSeries) recent =
        pl_series_new_span(task->probes[i], task->state.now_s - RESTING_S, INFINITY);
    task->listeners[i] = (Listener){pl_pulse_counter_new(recent), 0, NAN};
    task->state.probes[i] =
        (PlProbeState){.rate_bpm = NAN, .last_beat_s = NAN, .resting_amplitude = NAN};
}

PlPressureTask *
pl_pressure_task_new(PlRecording *recording, PlCuff *cuff, const PlPressureSetup *setup)
{
    PlPressureTask *task = g_new0(PlPressureTask, 1);

    task->recording = pl_recording_ref(recording);
    task->pump = cuff;
    task->setup = *setup;
    task->cuff_channel = pl_recording_find_role(recording, PL_ROLE_CUFF);
    task->cuff = cuff_in_mmhg(recording);
    task->state.now_s = task->state.since_s = pl_series_end_s(task->cuff);
    task->state.cuff_mmhg = pl_pressure_cuff_at(task->cuff, task->state.now_s - STRIDE_S);
    task->state.target_mmhg = task->state.fall_mmhg_s = task->inflated_s = NAN;
    task->state.automatic =
        cuff != NULL && pl_cuff_abilities(cuff).can_inflate && pl_cuff_abilities(cuff).can_deflate;
    task->zero_mmhg = task->state.cuff_mmhg < PUMPED_MMHG ? task->state.cuff_mmhg : 0;
    for (guint i = 0; i < setup->n_probes; i++)
        add_probe(task, i);
    forget_readings(task);
    return task;
}

void
pl_pressure_task_free(PlPressureTask *task)
{
    if (task == NULL)
        return;
    if (task->state.automatic)
        pl_cuff_finish(task->pump);
    for (guint i = 0; i < task->setup.n_probes; i++) {
        pl_pulse_counter_free(task->listeners[i].counter);
        pl_series_unref(task->probes[i]);
    }
    g_clear_pointer(&task->job, pl_pressure_job_free);
    pl_series_unref(task->cuff);
    pl_recording_unref(task->recording);
    g_free(task);
}

const PlPressureState *
pl_pressure_task_state(const PlPressureTask *task)
{
    return &task->state;
}

gboolean
pl_pressure_task_may_stop(const PlPressureTask *task)
{
    return !pl_pressure_task_is_busy(task) || (!task->state.automatic && isnan(task->inflated_s));
}

gboolean
pl_pressure_task_is_busy(const PlPressureTask *task)
{
    return task->state.step >= PL_PRESSURE_STEP_INFLATE && task->state.step < PL_PRESSURE_STEP_REST;
}

static void
listen_to(PlPressureTask *task, guint i)
{
    Listener *listener = &task->listeners[i];
    PlProbeState *probe = &task->state.probes[i];
    PlPulse pulse = pl_pulse_counter_update(listener->counter);
    gboolean busy = pl_pressure_task_is_busy(task);

    if (pulse.count > listener->beats_seen &&
        !(busy && pulse.last_amplitude < RIPPLE_SHARE * probe->resting_amplitude))
        probe->last_beat_s = pulse.last_beat_s;
    probe->rate_bpm = pulse.rate_bpm;
    /* A pressed pulp has no pulse to learn from. */
    if (!(busy && isfinite(task->inflated_s)) && task->state.step != PL_PRESSURE_STEP_EMPTY) {
        probe->resting_amplitude = isfinite(pulse.rate_bpm) ? pulse.last_amplitude : NAN;
        listener->period_s = 60 / pulse.rate_bpm;
    }
    listener->beats_seen = pulse.count;
    probe->has_pulse =
        task->state.now_s - probe->last_beat_s <= MISSED_BEATS * listener->period_s + BEAT_DELAY_S;
}

/* When the first beat that no probe saw was due; NaN while any still has a pulse. */
static double
first_missed_beat_s(const PlPressureTask *task)
{
    double missed_s = task->inflated_s;

    for (guint i = 0; i < task->setup.n_probes; i++) {
        const PlProbeState *probe = &task->state.probes[i];

        if (probe->has_pulse)
            return NAN;
        missed_s = fmax(missed_s, probe->last_beat_s + task->listeners[i].period_s);
    }
    return missed_s;
}

static gboolean
is_blind(const PlPressureTask *task)
{
    for (guint i = 0; i < task->setup.n_probes; i++)
        if (isnan(task->listeners[i].period_s))
            return TRUE;
    return task->setup.empties_digit;
}

static void
choose_target(PlPressureTask *task)
{
    PlPressureState *state = &task->state;
    double missed_s = isfinite(task->inflated_s) ? first_missed_beat_s(task) : NAN;
    double gone_mmhg = isfinite(missed_s) ? pl_pressure_cuff_at(task->cuff, missed_s) : NAN;

    state->pulses_gone = isfinite(gone_mmhg) && !is_blind(task);
    if (state->pulses_gone)
        state->target_mmhg = fmin(10 * round((gone_mmhg + PL_INFLATION_MARGIN_MMHG + 3) / 10),
                                  PL_INFLATION_HIGHEST_MMHG);
    else
        state->target_mmhg = is_blind(task) ? BLIND_MMHG : NAN;
}

static void
pump_to(PlPressureTask *task, double mmhg)
{
    task->step_mmhg = fmin(mmhg, PL_INFLATION_HIGHEST_MMHG);
    pl_cuff_inflate(task->pump, task->step_mmhg);
}

static void
begin_inflation(PlPressureTask *task)
{
    task->state.trip = PL_CUFF_TRIP_NONE;
    task->inflated_s = NAN;
    task->peak_mmhg = task->zero_mmhg;
    for (guint i = 0; i < task->setup.n_probes; i++)
        task->state.probes[i].key = 0;
    choose_target(task);
    enter(task, PL_PRESSURE_STEP_INFLATE);
}

static gboolean
has_beat_since(const PlPressureTask *task, double time_s)
{
    for (guint i = 0; i < task->setup.n_probes; i++)
        if (task->state.probes[i].last_beat_s > time_s)
            return TRUE;
    return FALSE;
}

static void
work_the_pump(PlPressureTask *task)
{
    const PlPressureState *state = &task->state;
    PlCuffStatus status = pl_cuff_status(task->pump);

    if (status.phase != PL_CUFF_HOLDING)
        return;
    if (state->target_mmhg > task->step_mmhg) {
        pump_to(task, state->target_mmhg);
    } else if (isnan(state->target_mmhg) && task->step_mmhg < PL_INFLATION_HIGHEST_MMHG) {
        if (has_beat_since(task, status.since_s) || state->now_s - status.since_s > 3 * HOLD_S)
            pump_to(task, task->step_mmhg + PL_INFLATION_MARGIN_MMHG);
    } else if (state->now_s - status.since_s > HOLD_S) {
        pl_cuff_deflate(task->pump, (PL_DEFLATION_SLOWEST_MMHG_S + PL_DEFLATION_FASTEST_MMHG_S) / 2,
                        LAST_MMHG);
        enter(task, PL_PRESSURE_STEP_DEFLATE);
    }
}

static void
follow_inflation(PlPressureTask *task)
{
    PlPressureState *state = &task->state;
    double mmhg = state->cuff_mmhg;

    if (isnan(task->inflated_s) && mmhg > task->zero_mmhg + PUMPED_MMHG)
        task->inflated_s = state->now_s;
    task->peak_mmhg = fmax(task->peak_mmhg, mmhg);
    choose_target(task);
    enter(task, state->pulses_gone ? PL_PRESSURE_STEP_TOP_UP : PL_PRESSURE_STEP_INFLATE);
    if (state->automatic)
        work_the_pump(task);
    else if (mmhg > fmin(state->target_mmhg, PL_INFLATION_HIGHEST_MMHG) - NEARLY_MMHG ||
             (isfinite(task->inflated_s) && mmhg < task->peak_mmhg - TURN_MMHG))
        enter(task, PL_PRESSURE_STEP_DEFLATE);
}

static gboolean
all_have_returned(const PlPressureTask *task)
{
    gboolean any = FALSE;

    for (guint i = 0; i < task->setup.n_probes; i++) {
        const PlPressureReading *reading = &task->state.probes[i].reading;
        double proof_s = reading->status == PL_PRESSURE_OK ? CLEAR_PROOF_S : FAINT_PROOF_S;

        if (task->measured_to_s - reading->time_s > proof_s)
            any = TRUE;
        else if (reading->status != PL_PRESSURE_NOT_OCCLUDED)
            return FALSE;
    }
    return any;
}

static gboolean
cuff_is_empty(const PlPressureTask *task)
{
    double left_mmhg = task->state.cuff_mmhg - task->zero_mmhg;

    return left_mmhg < EMPTY_MMHG ||
           (left_mmhg < PL_CUFF_EMPTY_MMHG && fabs(task->state.fall_mmhg_s) < STILL_MMHG_S);
}

static void
follow_deflation(PlPressureTask *task)
{
    gboolean vented =
        task->state.automatic && pl_cuff_status(task->pump).phase != PL_CUFF_DEFLATING;

    if (cuff_is_empty(task)) {
        enter(task, PL_PRESSURE_STEP_MEASURE);
    } else if (vented || all_have_returned(task)) {
        if (task->state.automatic && !vented)
            pl_cuff_vent(task->pump);
        enter(task, PL_PRESSURE_STEP_RELEASE);
    } else {
        enter(task, PL_PRESSURE_STEP_DEFLATE);
    }
}

static void
rest(PlPressureTask *task, PlPressureStep step)
{
    if (task->state.automatic)
        pl_cuff_finish(task->pump);
    g_clear_pointer(&task->job, pl_pressure_job_free);
    forget_readings(task);
    task->emptied_s = task->state.now_s - EMPTY_SETTLING_S;
    task->state.target_mmhg = NAN;
    enter(task, step);
}

/* After a fault the cuff's own reading is suspect, so only the operator's stop may leave a result.
 */
static void
notice_trip(PlPressureTask *task)
{
    PlPressureState *state = &task->state;
    PlCuffStatus status = pl_cuff_status(task->pump);

    if (status.phase != PL_CUFF_TRIPPED || state->trip != PL_CUFF_TRIP_NONE)
        return;
    state->trip = status.trip;
    if (status.trip != PL_CUFF_TRIP_RELEASED || state->step < PL_PRESSURE_STEP_DEFLATE)
        rest(task, PL_PRESSURE_STEP_CHECK);
}

static void
take_stride(PlPressureTask *task)
{
    PlPressureState *state = &task->state;
    g_autoptr(PlTrace) recent =
        pl_series_load(task->cuff, state->now_s - FALL_SPAN_S, state->now_s, 50);

    state->cuff_mmhg = pl_pressure_cuff_at(task->cuff, state->now_s - STRIDE_S);
    state->fall_mmhg_s =
        recent->length > 1 ? -pl_fit_trace_line(recent, recent->start_s, state->now_s).slope : NAN;
    if (!pl_pressure_task_is_busy(task)) {
        if (!state->automatic && state->cuff_mmhg > task->zero_mmhg + PUMPED_MMHG)
            begin_inflation(task);
    } else if (state->step <= PL_PRESSURE_STEP_TOP_UP) {
        follow_inflation(task);
    } else if (state->step <= PL_PRESSURE_STEP_RELEASE) {
        follow_deflation(task);
    }
}

static void
take_reading_so_far(PlPressureTask *task, guint probe, const GArray *readings)
{
    if (readings->len > 0)
        task->state.probes[probe].reading =
            g_array_index(readings, PlPressureReading, readings->len - 1);
}

/* A fall that was cut short, by pumping again or by a stop, is worth keeping only for a value. */
static void
log_readings(PlPressureTask *task, guint probe, const GArray *readings)
{
    for (guint i = 0; i < readings->len; i++) {
        const PlPressureReading *reading = &g_array_index(readings, PlPressureReading, i);
        gboolean cut_short = i + 1 < readings->len || task->state.trip != PL_CUFF_TRIP_NONE;

        if (reading->deflation.end_s > task->inflated_s &&
            (isfinite(reading->systolic_mmhg) || !cut_short))
            task->state.probes[probe].key = pl_pressure_exam_add(
                task->recording, &task->setup.probes[probe], task->cuff_channel, reading);
    }
}

static void
collect_job(PlPressureTask *task)
{
    for (guint i = 0; i < task->setup.n_probes; i++) {
        if (task->job_is_final)
            log_readings(task, i, pl_pressure_job_readings(task->job, i));
        else
            take_reading_so_far(task, i, pl_pressure_job_readings(task->job, i));
    }
    g_clear_pointer(&task->job, pl_pressure_job_free);
    if (task->job_is_final)
        rest(task, PL_PRESSURE_STEP_REST);
}

static void
start_job_if_due(PlPressureTask *task)
{
    const PlPressureState *state = &task->state;
    gboolean is_final = state->step == PL_PRESSURE_STEP_MEASURE;
    double due_s =
        is_final ? state->since_s + EMPTY_SETTLING_S : task->measured_to_s + MEASURE_EVERY_S;

    if (!pl_pressure_task_is_busy(task) || state->step < PL_PRESSURE_STEP_DEFLATE ||
        state->now_s < due_s)
        return;
    task->job_is_final = is_final;
    task->measured_to_s = is_final ? due_s : state->now_s;
    task->job = pl_pressure_job_start(task->probes, task->setup.n_probes, task->cuff,
                                      fmax(task->inflated_s - RESTING_S, task->emptied_s),
                                      task->measured_to_s);
}

void
pl_pressure_task_update(PlPressureTask *task)
{
    double end_s = pl_series_end_s(task->cuff);

    if (task->state.automatic && pl_pressure_task_is_busy(task))
        notice_trip(task);
    if (task->job != NULL && pl_pressure_job_is_done(task->job))
        collect_job(task);
    while (task->state.now_s + STRIDE_S <= end_s) {
        task->state.now_s += STRIDE_S;
        take_stride(task);
    }
    for (guint i = 0; i < task->setup.n_probes; i++)
        listen_to(task, i);
    if (task->job == NULL)
        start_job_if_due(task);
    task->state.measuring = task->job != NULL;
}

void
pl_pressure_task_next(PlPressureTask *task)
{
    PlPressureState *state = &task->state;

    if (pl_pressure_task_is_busy(task)) {
        if (state->automatic && state->step < PL_PRESSURE_STEP_RELEASE)
            pl_cuff_release(task->pump);
    } else if (task->setup.empties_digit && state->step != PL_PRESSURE_STEP_EMPTY) {
        enter(task, PL_PRESSURE_STEP_EMPTY);
    } else {
        begin_inflation(task);
        if (state->automatic) {
            pl_cuff_start(task->pump, &limits);
            pump_to(task, isfinite(state->target_mmhg) ? state->target_mmhg : FIRST_STEP_MMHG);
        }
    }
}
