#include "acquire/cuff-reader.h"
#include "devices/simulator/simulator.h"

#include <math.h>

#define READ_S 0.02
#define CUFF_CHANNEL 2

/* Plays the reader thread, with a clock of its own, so that every run is the same. */
typedef struct {
    PlRecording *recording;
    PlDevice *device;
    PlSimulator *simulator;
    PlCuff *cuff;
    double clock_s;
    double bleed_scale; /* 1 is the simulator's valve */
    double peak_mmhg;
} Rig;

static void
step(Rig *rig)
{
    double values[PL_N_OUTPUTS] = {0};

    g_assert_cmpint(pl_device_read(rig->device, NULL), ==, PL_READ_OK);
    rig->clock_s += READ_S;
    pl_cuff_step(rig->cuff, rig->clock_s, values);
    values[PL_OUTPUT_BLEED] *= rig->bleed_scale;
    for (PlOutput output = 0; output < PL_N_OUTPUTS; output++)
        pl_device_set_output(rig->device, output, values[output], NULL);
    rig->peak_mmhg = fmax(rig->peak_mmhg, pl_simulator_manometer_mmhg(rig->simulator));
}

static void
run(Rig *rig, double duration_s)
{
    for (long i = 0; i < lround(duration_s / READ_S); i++)
        step(rig);
}

static Rig
rig_open(const char *keys, double max_mmhg, double max_s)
{
    g_autofree char *spec = g_strconcat("simulator:venous-occlusion,outputs=1", keys, NULL);
    Rig rig = {.recording = pl_recording_new(), .bleed_scale = 1};

    rig.device = pl_device_open(spec, &(PlDeviceOptions){.fast = TRUE}, rig.recording, NULL, NULL);
    rig.simulator = pl_simulator_find(rig.recording);
    rig.cuff = pl_cuff_new(rig.recording);
    pl_cuff_set_outputs(rig.cuff, (const gboolean[PL_N_OUTPUTS]){TRUE, TRUE, TRUE, TRUE}, TRUE);
    run(&rig, 0.1);
    pl_cuff_start(rig.cuff, &(PlCuffLimits){.max_mmhg = max_mmhg, .max_s = max_s});
    return rig;
}

static void
rig_close(Rig *rig)
{
    pl_cuff_free(rig->cuff);
    pl_simulator_unref(rig->simulator);
    pl_device_close(rig->device);
    pl_recording_unref(rig->recording);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Rig, rig_close)

static void
hold_at(Rig *rig, double mmhg)
{
    g_assert_true(pl_cuff_inflate(rig->cuff, mmhg));
    run(rig, mmhg / 50 + 0.5);
    g_assert_cmpint(pl_cuff_status(rig->cuff).phase, ==, PL_CUFF_HOLDING);
}

static void
assert_vents(Rig *rig, const char *id, double within_s)
{
    run(rig, within_s);
    g_assert_cmpstr(pl_cuff_trip_id(pl_cuff_status(rig->cuff).trip), ==, id);
    g_assert_false(pl_cuff_inflate(rig->cuff, 50));
    run(rig, 2);
    g_assert_cmpfloat(pl_simulator_manometer_mmhg(rig->simulator), <, 1);
}

static void
test_over_pressure(void)
{
    g_auto(Rig) rig = rig_open("", 80, 60);

    /* The inflator's dial is not where the operator said. */
    pl_simulator_set(rig.simulator, PL_SIM_INFLATOR_MMHG, 120);
    pl_cuff_occlude(rig.cuff, 50, 8);
    assert_vents(&rig, "over-pressure", 0.2);
}

static void
test_ceiling(void)
{
    g_auto(Rig) rig = rig_open("", 400, 60);

    hold_at(&rig, 290);
    pl_simulator_set(rig.simulator, PL_SIM_SQUEEZE, 1);
    assert_vents(&rig, "over-pressure", 0.3);
    g_assert_cmpfloat(rig.peak_mmhg, <, 305);
}

static void
test_over_time(void)
{
    g_auto(Rig) rig = rig_open("", 200, 10);

    hold_at(&rig, 100);
    run(&rig, 7);

    /* Starting again does not give the limb its blood back. */
    pl_cuff_start(rig.cuff, &(PlCuffLimits){.max_mmhg = 200, .max_s = 10});
    step(&rig);
    g_assert_true(pl_cuff_inflate(rig.cuff, 100));
    assert_vents(&rig, "over-time", 0.7);
}

static void
test_refused(void)
{
    const PlCuffLimits limits = {.max_mmhg = 80, .max_s = 20};
    g_auto(Rig) rig = rig_open("", 400, 20);

    g_assert_false(pl_cuff_inflate(rig.cuff, 301));
    pl_cuff_start(rig.cuff, &limits);
    g_assert_false(pl_cuff_inflate(rig.cuff, NAN));
    pl_cuff_start(rig.cuff, &limits);
    g_assert_false(pl_cuff_occlude(rig.cuff, 50, 21));
    pl_cuff_start(rig.cuff, &limits);
    g_assert_false(pl_cuff_deflate(rig.cuff, 0, 10));
    pl_cuff_start(rig.cuff, &(PlCuffLimits){.max_mmhg = 80, .max_s = INFINITY});
    g_assert_false(pl_cuff_inflate(rig.cuff, 50));
    pl_cuff_start(rig.cuff, &limits);
    g_assert_false(pl_cuff_occlude(rig.cuff, 81, 8));
    assert_vents(&rig, "refused", 0);
    g_assert_cmpfloat(rig.peak_mmhg, ==, 0);
}

static void
test_uncalibrated(void)
{
    g_auto(Rig) rig = rig_open("", 200, 60);
    PlChannel channel = *pl_recording_channel(rig.recording, CUFF_CHANNEL);

    hold_at(&rig, 50);
    channel.raw_unit = channel.unit = "V";
    pl_recording_replace_channel(rig.recording, CUFF_CHANNEL, &channel);
    assert_vents(&rig, "uncalibrated", READ_S);

    pl_cuff_start(rig.cuff, &(PlCuffLimits){.max_mmhg = 200, .max_s = 60});
    g_assert_false(pl_cuff_abilities(rig.cuff).is_calibrated);
    g_assert_false(pl_cuff_inflate(rig.cuff, 50));
}

static void
test_stale(void)
{
    g_auto(Rig) rig = rig_open(",fault=silence,fault-at=1.1", 200, 60);

    pl_cuff_inflate(rig.cuff, 180);
    assert_vents(&rig, "stale", 1.6);
    g_assert_cmpfloat(rig.peak_mmhg, <, 50 + 12);
}

static void
test_stalled_computer(void)
{
    g_auto(Rig) rig = rig_open("", 200, 60);

    hold_at(&rig, 50);
    rig.clock_s += 3;
    assert_vents(&rig, "stale", READ_S);
}

/* No reading is ever long in coming, but each is older than the last. */
static void
test_late_readings(void)
{
    g_auto(Rig) rig = rig_open("", 200, 60);

    hold_at(&rig, 50);
    for (int i = 0; i < 60 && pl_cuff_status(rig.cuff).phase == PL_CUFF_HOLDING; i++) {
        rig.clock_s += READ_S / 2;
        step(&rig);
    }
    assert_vents(&rig, "stale", 0);
}

static void
test_slow_resonator(void)
{
    g_auto(Rig) rig = rig_open("", 200, 600);

    hold_at(&rig, 50);
    for (int i = 0; i < 15000; i++) {
        rig.clock_s += 0.005 * READ_S;
        step(&rig);
    }
    g_assert_cmpint(pl_cuff_status(rig.cuff).phase, ==, PL_CUFF_HOLDING);
}

static void
test_unplugged_sensor(void)
{
    g_auto(Rig) rig = rig_open(",fault=unplugged-sensor", 200, 60);

    pl_cuff_inflate(rig.cuff, 180);
    assert_vents(&rig, "implausible", READ_S);
    g_assert_cmpfloat(rig.peak_mmhg, ==, 0);
}

static void
test_unplugged_within_a_reading(void)
{
    g_auto(Rig) rig = rig_open(",fault=unplugged-sensor,fault-at=3.017", 200, 60);

    hold_at(&rig, 100);
    assert_vents(&rig, "implausible", 0.5);
}

static void
test_sensor_out_of_range(void)
{
    g_auto(Rig) rig = rig_open("", 200, 60);
    PlChannel channel = *pl_recording_channel(rig.recording, CUFF_CHANNEL);

    channel.raw_max = 100;
    pl_recording_replace_channel(rig.recording, CUFF_CHANNEL, &channel);
    pl_cuff_inflate(rig.cuff, 180);
    assert_vents(&rig, "implausible", 2.2);
}

static void
test_leak(void)
{
    g_auto(Rig) holding = rig_open(",fault=leak", 200, 60);
    g_auto(Rig) deflating = rig_open(",fault=leak,fault-at=5.1", 200, 60);

    pl_cuff_inflate(holding.cuff, 50);
    assert_vents(&holding, "leak", 4);

    hold_at(&deflating, 150);
    pl_cuff_deflate(deflating.cuff, 2.5, 10);
    assert_vents(&deflating, "leak", 2.1);
}

static void
test_dead_pump(void)
{
    g_auto(Rig) rig = rig_open(",fault=dead-pump", 200, 60);

    pl_cuff_inflate(rig.cuff, 180);
    assert_vents(&rig, "no-rise", 3.1);
}

static void
test_dead_inflator(void)
{
    g_auto(Rig) rig = rig_open(",fault=dead-pump", 200, 60);

    pl_cuff_occlude(rig.cuff, 50, 8);
    assert_vents(&rig, "no-rise", 3.1);
}

static void
test_stuck_while_pumping(void)
{
    g_auto(Rig) rig = rig_open(",fault=stuck-sensor,fault-at=2.1", 200, 60);

    pl_cuff_inflate(rig.cuff, 180);
    assert_vents(&rig, "no-rise", 3.1);
    g_assert_cmpfloat(rig.peak_mmhg, <, 100 + 52);
    g_assert_false(pl_cuff_status(rig.cuff).is_trapped);
    run(&rig, 9);
    g_assert_true(pl_cuff_status(rig.cuff).is_trapped);
}

static void
test_blocked_bleed(void)
{
    g_auto(Rig) rig = rig_open("", 200, 60);

    rig.bleed_scale = 0;
    hold_at(&rig, 180);
    pl_cuff_deflate(rig.cuff, 2.5, 10);
    assert_vents(&rig, "no-fall", 9);
}

/* Nothing trips, and the rate holds, on a restless patient and with valves of other sizes. */
static void
test_sound_runs(void)
{
    static const double scales[] = {0.25, 1, 4};

    for (gsize i = 0; i < G_N_ELEMENTS(scales); i++) {
        g_auto(Rig) rig = rig_open(",preset=tremor,loss=0.05", 220, 90);

        rig.bleed_scale = scales[i];
        hold_at(&rig, 200);
        pl_cuff_deflate(rig.cuff, 2.5, 40);
        run(&rig, 10);

        double from_mmhg = pl_simulator_manometer_mmhg(rig.simulator);
        run(&rig, 40);
        double rate_mmhg_s = (from_mmhg - pl_simulator_manometer_mmhg(rig.simulator)) / 40;
        g_test_message("valve × %g: %.3f mmHg/s", scales[i], rate_mmhg_s);
        g_assert_cmpfloat_with_epsilon(rate_mmhg_s, 2.5, 0.1);
        run(&rig, 30);
        g_assert_cmpint(pl_cuff_status(rig.cuff).phase, ==, PL_CUFF_READY);
        g_assert_false(pl_cuff_status(rig.cuff).is_trapped);
    }
}

int
main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/guard/over-pressure", test_over_pressure);
    g_test_add_func("/guard/ceiling", test_ceiling);
    g_test_add_func("/guard/over-time", test_over_time);
    g_test_add_func("/guard/refused", test_refused);
    g_test_add_func("/guard/uncalibrated", test_uncalibrated);
    g_test_add_func("/guard/stale", test_stale);
    g_test_add_func("/guard/stalled-computer", test_stalled_computer);
    g_test_add_func("/guard/late-readings", test_late_readings);
    g_test_add_func("/guard/slow-resonator", test_slow_resonator);
    g_test_add_func("/guard/unplugged-sensor", test_unplugged_sensor);
    g_test_add_func("/guard/unplugged-within-a-reading", test_unplugged_within_a_reading);
    g_test_add_func("/guard/sensor-out-of-range", test_sensor_out_of_range);
    g_test_add_func("/guard/leak", test_leak);
    g_test_add_func("/guard/dead-pump", test_dead_pump);
    g_test_add_func("/guard/dead-inflator", test_dead_inflator);
    g_test_add_func("/guard/stuck-while-pumping", test_stuck_while_pumping);
    g_test_add_func("/guard/blocked-bleed", test_blocked_bleed);
    g_test_add_func("/guard/sound-runs", test_sound_runs);
    return g_test_run();
}
