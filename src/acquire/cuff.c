#include "acquire/cuff-programme.h"
#include "acquire/cuff-reader.h"
#include "acquire/cuff-sensor.h"

#include "acquire/own-channels.h"
#include "base/lock.h"

#include <math.h>

/* When the newest reading is this old the pump pauses, and then the cuff is vented. */
#define BLIND_PUMPING_S 0.2
#define STALE_S 0.5

/* After a stall of the computer this long, an interface has vented by itself. */
#define STALL_S 2.0

/* A device's clock may be this much slow, which must not pass for a growing queue. A ceramic
 * resonator is within half of it. */
#define SLOWEST_CLOCK 0.01

#define SLOWEST_MMHG_S 0.5
#define FASTEST_MMHG_S 20.0

/* Spares the device a command for every flicker of the reading. */
#define BLEED_STEPS 255

struct PlCuff {
    PlRecording *recording;

    GMutex lock; /* for all below */
    PlCuffAbilities abilities;
    PlCuffSensor sensor;
    gboolean has_own_clock;
    double least_lag_s; /* of the clock over a sample's time, on the promptest arrival */
    double step_clock_s;
    double read_clock_s; /* when the newest reading was taken */
    PlCuffProgramme programme;
    PlCuffGuard guard;
    PlCuffTrip trip;
};

PlCuff *
pl_cuff_new(PlRecording *recording)
{
    PlCuff *cuff = g_new0(PlCuff, 1);

    cuff->recording = recording;
    cuff->read_clock_s = cuff->least_lag_s = NAN;
    g_mutex_init(&cuff->lock);
    return cuff;
}

void
pl_cuff_free(PlCuff *cuff)
{
    g_mutex_clear(&cuff->lock);
    g_free(cuff);
}

static gboolean
is_started(const PlCuff *cuff)
{
    return cuff->programme.phase != PL_CUFF_OFF && cuff->programme.phase != PL_CUFF_TRIPPED;
}

static void
vent_into(PlCuff *cuff, PlCuffPhase phase)
{
    cuff->programme =
        (PlCuffProgramme){.phase = phase, .since_s = pl_recording_end_s(cuff->recording)};
}

static void
trip(PlCuff *cuff, PlCuffTrip why)
{
    if (why == PL_CUFF_TRIP_NONE || !is_started(cuff))
        return;
    vent_into(cuff, PL_CUFF_TRIPPED);
    cuff->trip = why;

    g_autoptr(JsonObject) data = json_object_new();
    json_object_set_string_member(data, "cuff-vented", pl_cuff_trip_id(why));
    pl_recording_log(cuff->recording, &(PlEvent){.kind = PL_EVENT_SETTING,
                                                 .time_s = cuff->programme.since_s,
                                                 .text = pl_cuff_trip_text(why),
                                                 .data = data});
}

PlCuffAbilities
pl_cuff_abilities(PlCuff *cuff)
{
    PL_LOCK(cuff);
    PlCuffAbilities abilities = cuff->abilities;

    abilities.is_calibrated =
        abilities.has_outputs && pl_cuff_sensor_find(&cuff->sensor, cuff->recording);
    return abilities;
}

PlCuffStatus
pl_cuff_status(PlCuff *cuff)
{
    PL_LOCK(cuff);

    return (PlCuffStatus){.phase = cuff->programme.phase,
                          .since_s = cuff->programme.since_s,
                          .trip = cuff->trip,
                          .is_trapped = pl_cuff_guard_is_trapped(&cuff->guard)};
}

void
pl_cuff_start(PlCuff *cuff, const PlCuffLimits *limits)
{
    PL_LOCK(cuff);

    cuff->guard.limits = *limits;
    cuff->trip = PL_CUFF_TRIP_NONE;
    vent_into(cuff, PL_CUFF_READY);
}

/* It only seals. Air moves once the guard has passed the next reading. */
static gboolean
begin(PlCuff *cuff, gboolean is_possible, PlCuffProgramme programme)
{
    if (!is_possible || programme.target_mmhg < 0 ||
        !pl_cuff_guard_allows(&cuff->guard, programme.target_mmhg))
        trip(cuff, PL_CUFF_TRIP_REFUSED);
    if (!pl_cuff_sensor_find(&cuff->sensor, cuff->recording))
        trip(cuff, PL_CUFF_TRIP_UNCALIBRATED);
    if (!is_started(cuff))
        return FALSE;
    programme.since_s = pl_recording_end_s(cuff->recording);
    programme.drive.seal = TRUE;
    cuff->programme = programme;
    return TRUE;
}

gboolean
pl_cuff_inflate(PlCuff *cuff, double target_mmhg)
{
    PL_LOCK(cuff);

    return begin(cuff, cuff->abilities.can_inflate,
                 (PlCuffProgramme){.phase = PL_CUFF_INFLATING, .target_mmhg = target_mmhg});
}

gboolean
pl_cuff_test_seal(PlCuff *cuff, double target_mmhg, double duration_s)
{
    PL_LOCK(cuff);

    return begin(cuff, cuff->abilities.can_inflate && duration_s > 0,
                 (PlCuffProgramme){.phase = PL_CUFF_INFLATING,
                                   .target_mmhg = target_mmhg,
                                   .duration_s = duration_s});
}

gboolean
pl_cuff_deflate(PlCuff *cuff, double rate_mmhg_s, double to_mmhg)
{
    PL_LOCK(cuff);
    gboolean is_steady = rate_mmhg_s >= SLOWEST_MMHG_S && rate_mmhg_s <= FASTEST_MMHG_S;

    /* The last few mmHg hardly flow, and a sensor's zero may lie above them. */
    return begin(cuff, cuff->abilities.can_deflate && is_steady,
                 (PlCuffProgramme){.phase = PL_CUFF_DEFLATING,
                                   .target_mmhg = fmax(to_mmhg, PL_CUFF_EMPTY_MMHG / 3),
                                   .rate_mmhg_s = rate_mmhg_s});
}

gboolean
pl_cuff_occlude(PlCuff *cuff, double preset_mmhg, double duration_s)
{
    PL_LOCK(cuff);

    return begin(cuff, cuff->abilities.can_occlude && duration_s <= cuff->guard.limits.max_s,
                 (PlCuffProgramme){.phase = PL_CUFF_OCCLUDING,
                                   .target_mmhg = preset_mmhg,
                                   .duration_s = duration_s});
}

void
pl_cuff_vent(PlCuff *cuff)
{
    PL_LOCK(cuff);

    if (is_started(cuff))
        vent_into(cuff, PL_CUFF_READY);
}

void
pl_cuff_finish(PlCuff *cuff)
{
    PL_LOCK(cuff);

    if (is_started(cuff))
        vent_into(cuff, PL_CUFF_OFF);
}

void
pl_cuff_release(PlCuff *cuff)
{
    PL_LOCK(cuff);

    trip(cuff, PL_CUFF_TRIP_RELEASED);
}

void
pl_cuff_set_outputs(PlCuff *cuff, const gboolean has_output[PL_N_OUTPUTS], gboolean has_own_clock)
{
    PL_LOCK(cuff);
    gboolean can_vent = has_output[PL_OUTPUT_SEAL];

    trip(cuff, PL_CUFF_TRIP_DEVICE);
    cuff->has_own_clock = has_own_clock;
    cuff->least_lag_s = NAN;
    cuff->abilities = (PlCuffAbilities){
        .has_outputs = can_vent || has_output[PL_OUTPUT_INFLATOR],
        .can_inflate = can_vent && has_output[PL_OUTPUT_PUMP],
        .can_deflate = can_vent && has_output[PL_OUTPUT_BLEED],
        .can_occlude = has_output[PL_OUTPUT_INFLATOR],
    };
}

/* Samples are never early, so the promptest arrival ties their times to the clock. A reading that
 * has waited in a queue is then as old as it truly is. */
static void
follow_clock(PlCuff *cuff, double clock_s)
{
    const double drift_s = SLOWEST_CLOCK * (clock_s - cuff->step_clock_s);

    cuff->least_lag_s =
        fmin(cuff->least_lag_s + drift_s, clock_s - pl_own_channels_newest_s(cuff->recording));
    cuff->step_clock_s = clock_s;
}

static void
take_readings(PlCuff *cuff, double clock_s)
{
    PlCuffProgramme *programme = &cuff->programme;
    PlCuffReading reading;

    while (pl_cuff_sensor_read(&cuff->sensor, &reading)) {
        PlCuffReading last = cuff->guard.last;

        if (programme->drive.seal && clock_s - cuff->read_clock_s > STALL_S)
            trip(cuff, PL_CUFF_TRIP_STALE);
        cuff->read_clock_s =
            cuff->has_own_clock ? fmin(reading.time_s + cuff->least_lag_s, clock_s) : clock_s;
        trip(cuff, pl_cuff_guard_check(&cuff->guard, &reading, &programme->drive));
        pl_cuff_programme_step(programme, &last, &reading);
    }
}

static void
watch(PlCuff *cuff, double clock_s)
{
    follow_clock(cuff, clock_s);
    if (pl_cuff_sensor_find(&cuff->sensor, cuff->recording))
        take_readings(cuff, clock_s);
    else if (cuff->programme.drive.seal)
        trip(cuff, PL_CUFF_TRIP_UNCALIBRATED);

    if (isnan(cuff->read_clock_s))
        cuff->read_clock_s = clock_s;
    if (cuff->programme.drive.seal && clock_s - cuff->read_clock_s > STALE_S)
        trip(cuff, PL_CUFF_TRIP_STALE);
}

void
pl_cuff_step(PlCuff *cuff, double clock_s, double values[PL_N_OUTPUTS])
{
    PL_LOCK(cuff);
    const PlCuffDrive *drive = &cuff->programme.drive;

    if (cuff->abilities.has_outputs)
        watch(cuff, clock_s);
    values[PL_OUTPUT_SEAL] = drive->seal;
    values[PL_OUTPUT_PUMP] = drive->pump && clock_s - cuff->read_clock_s <= BLIND_PUMPING_S;
    values[PL_OUTPUT_BLEED] = round(drive->bleed * BLEED_STEPS) / BLEED_STEPS;
    values[PL_OUTPUT_INFLATOR] = drive->inflator_mmhg > 0;
}
