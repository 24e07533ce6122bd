#include "devices/simulator/simulator.h"

#include "base/i18n.h"
#include "base/lock.h"
#include "devices/simulator/feed.h"
#include "devices/simulator/scenario.h"

#define LONGEST_BLOCK 1000
#define CONTROLLED_BLOCK 20 /* so that a program steers as finely at any speed */
#define POLL_US 5000
#define WIDEST_BLEED 0.4 /* as a setting of the hand valve: about 20 mmHg/s */

struct PlSimulator {
    GMutex lock; /* over the model */
    PlSimModel *model;

    /* The reading thread's alone. */
    PlSimFeed *feed;
    gboolean paced;
    gint64 started_us;
    gint64 last_step;
};

/* The open simulators, by the recording that each fills. */
static GHashTable *running;
G_LOCK_DEFINE_STATIC(running);

PlSimulator *
pl_simulator_find(PlRecording *recording)
{
    G_LOCK(running);
    PlSimulator *simulator = running ? g_hash_table_lookup(running, recording) : NULL;
    if (simulator)
        g_atomic_rc_box_acquire(simulator);
    G_UNLOCK(running);
    return simulator;
}

static void
clear_simulator(gpointer data)
{
    PlSimulator *simulator = data;

    pl_sim_model_free(simulator->model);
    g_mutex_clear(&simulator->lock);
}

void
pl_simulator_unref(PlSimulator *simulator)
{
    g_atomic_rc_box_release_full(simulator, clear_simulator);
}

void
pl_simulator_set(PlSimulator *simulator, PlSimControl control, double value)
{
    PL_LOCK(simulator);
    pl_sim_model_set(simulator->model, control, value);
}

double
pl_simulator_get(PlSimulator *simulator, PlSimControl control)
{
    g_return_val_if_fail(control < PL_SIM_CONTROLS, 0);

    PL_LOCK(simulator);
    return simulator->model->controls[control];
}

double
pl_simulator_manometer_mmhg(PlSimulator *simulator)
{
    PL_LOCK(simulator);
    return simulator->model->cuff.pressure_mmhg;
}

const PlSimSettings *
pl_simulator_settings(PlSimulator *simulator)
{
    return &simulator->model->settings;
}

static gpointer
open_simulator(const char *address, const PlDeviceOptions *options, PlRecording *recording,
               GCancellable *cancellable, GError **error)
{
    PlSimModel *model = pl_sim_model_new(address, error);
    if (!model)
        return NULL;

    PlSimulator *simulator = g_atomic_rc_box_new0(PlSimulator);
    double last_step = round(options->stop_after_s * PL_SIM_RATE_HZ);

    g_mutex_init(&simulator->lock);
    simulator->model = model;
    simulator->feed = pl_sim_feed_new(model, recording);
    simulator->paced = !options->fast;
    simulator->started_us = g_get_monotonic_time();
    simulator->last_step =
        options->fast && options->stop_after_s > 0 ? (gint64)fmin(last_step, 1e18) : G_MAXINT64;

    G_LOCK(running);
    if (!running)
        running = g_hash_table_new(NULL, NULL);
    g_hash_table_insert(running, recording, simulator);
    G_UNLOCK(running);
    return simulator;
}

static gint64
steps_due(const PlSimulator *simulator)
{
    if (!simulator->paced)
        return simulator->last_step - simulator->model->steps;

    double elapsed_s = (double)(g_get_monotonic_time() - simulator->started_us) / G_USEC_PER_SEC;
    return (gint64)(elapsed_s * simulator->model->settings.speed * PL_SIM_RATE_HZ) -
           simulator->model->steps;
}

static void
step_block(PlSimulator *simulator, float *frames, gsize n_frames)
{
    PL_LOCK(simulator);
    for (gsize i = 0; i < n_frames; i++)
        pl_sim_model_step(simulator->model, frames + i * PL_SIM_CHANNELS);
}

static PlReadStatus
read_simulator(gpointer state, GError **error)
{
    PlSimulator *simulator = state;
    float frames[LONGEST_BLOCK * PL_SIM_CHANNELS];
    gint64 longest = simulator->model->settings.has_outputs ? CONTROLLED_BLOCK : LONGEST_BLOCK;

    if (simulator->model->steps >= simulator->last_step) {
        pl_sim_feed_close_gap(simulator->feed);
        return PL_READ_ENDED;
    }
    if (simulator->paced && steps_due(simulator) < longest)
        g_usleep((gulong)(POLL_US / CLAMP(simulator->model->settings.speed, 1, 5)));

    gint64 due = steps_due(simulator);
    gsize n_frames = (gsize)MIN(due, longest);
    step_block(simulator, frames, n_frames);
    pl_sim_feed_push(simulator->feed, frames, n_frames);
    return PL_READ_OK;
}

static gboolean
has_output(gpointer state, PlOutput output)
{
    return pl_simulator_settings(state)->has_outputs;
}

static gboolean
set_output(gpointer state, PlOutput output, double value, GError **error)
{
    static const PlSimControl controls[PL_N_OUTPUTS] = {
        [PL_OUTPUT_SEAL] = PL_SIM_DUMP,
        [PL_OUTPUT_PUMP] = PL_SIM_PUMP,
        [PL_OUTPUT_BLEED] = PL_SIM_VALVE,
        [PL_OUTPUT_INFLATOR] = PL_SIM_INFLATOR,
        [PL_OUTPUT_SHUNT_LARGE] = PL_SIM_SHUNT_LARGE,
        [PL_OUTPUT_SHUNT_SMALL] = PL_SIM_SHUNT_SMALL,
        [PL_OUTPUT_GAIN_1] = PL_SIM_GAIN,
        [PL_OUTPUT_GAIN_2] = PL_SIM_GAIN_RIGHT,
    };

    if (output == PL_OUTPUT_SEAL)
        value = !(value > 0);
    if (output == PL_OUTPUT_BLEED) /* a proportional valve: the flow follows the value */
        value = WIDEST_BLEED * cbrt(CLAMP(value, 0, 1));
    if (value != 0 || (output != PL_OUTPUT_GAIN_1 && output != PL_OUTPUT_GAIN_2))
        pl_simulator_set(state, controls[output], value);
    return TRUE;
}

static gboolean
is_same(gpointer recording, gpointer simulator, gpointer wanted)
{
    return simulator == wanted;
}

static void
close_simulator(gpointer state)
{
    PlSimulator *simulator = state;

    G_LOCK(running);
    g_hash_table_foreach_remove(running, is_same, simulator);
    G_UNLOCK(running);

    for (PlOutput output = 0; output < PL_N_OUTPUTS; output++)
        set_output(simulator, output, 0, NULL);
    pl_sim_feed_free(simulator->feed);
    pl_simulator_unref(simulator);
}

const PlDriver pl_simulator_driver = {
    .id = "simulator",
    .usage = "simulator:SCENARIO[,KEY=VALUE…]",
    .summary = N_("A simulated patient: toe-pressure, venous-occlusion, shunt, screw or bench"),
    .is_timed_by_computer = TRUE,
    .open = open_simulator,
    .read = read_simulator,
    .has_output = has_output,
    .set_output = set_output,
    .close = close_simulator,
};
