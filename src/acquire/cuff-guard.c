#include "acquire/cuff-guard.h"

#include "base/i18n.h"

#include <math.h>

/* Further below the atmosphere than a sensor's zero drifts. */
#define LOWEST_MMHG (-20.0)

/* A sound cuff sags as its fabric settles and as the hose evens out after pumping. */
#define SAG_MMHG_S 5.0
#define LEAK_MMHG 20.0

/* A slack cuff takes in air for a while before its pressure moves. */
#define PROGRESS_MMHG 2.0
#define RISE_FROM_EMPTY_S 3.0
#define RISE_S 1.0
#define FALL_S 8.0

#define EMPTYING_S 10.0

static const struct {
    const char *id;
    const char *text;
} trips[PL_CUFF_N_TRIPS] = {
    [PL_CUFF_TRIP_RELEASED] = {"released", N_("The cuff was released. Start again when ready.")},
    [PL_CUFF_TRIP_OVER_PRESSURE] = {"over-pressure",
                                    N_("The cuff was vented: its pressure passed the limit.")},
    [PL_CUFF_TRIP_OVER_TIME] = {"over-time", N_("The cuff was vented: it was inflated for too "
                                                "long. Let the limb rest.")},
    [PL_CUFF_TRIP_UNCALIBRATED] = {"uncalibrated", N_("The cuff cannot be inflated without a "
                                                      "reading in mmHg. Calibrate the cuff.")},
    [PL_CUFF_TRIP_STALE] = {"stale", N_("The cuff was vented: its pressure reading stopped or came "
                                        "late. Check the device’s cable and its rate.")},
    [PL_CUFF_TRIP_IMPLAUSIBLE] = {"implausible",
                                  N_("The cuff was vented: its pressure reading is out of range. "
                                     "Check the sensor and its calibration.")},
    [PL_CUFF_TRIP_LEAK] = {"leak", N_("The cuff was vented: it is losing air. Check the cuff and "
                                      "its hose.")},
    [PL_CUFF_TRIP_NO_RISE] = {"no-rise",
                              N_("The cuff was vented: its pressure stopped short. Check "
                                 "the pump, the hose and the sensor.")},
    [PL_CUFF_TRIP_NO_FALL] = {"no-fall", N_("The cuff was vented: its pressure did not fall. Check "
                                            "the bleed valve and the sensor.")},
    [PL_CUFF_TRIP_REFUSED] = {"refused", N_("The cuff is vented: the settings ask for more than "
                                            "the protocol or the device allows.")},
    [PL_CUFF_TRIP_DEVICE] = {"device", N_("Cuff control ended: the device stopped or failed. Check "
                                          "that the cuff is empty.")},
};

const char *
pl_cuff_trip_id(PlCuffTrip trip)
{
    return trips[trip].id;
}

const char *
pl_cuff_trip_text(PlCuffTrip trip)
{
    return trip != PL_CUFF_TRIP_NONE ? _(trips[trip].text) : NULL;
}

/* Written so that a NaN on either side allows nothing. */
gboolean
pl_cuff_guard_allows(const PlCuffGuard *guard, double mmhg)
{
    return mmhg <= guard->limits.max_mmhg && mmhg <= PL_CUFF_CEILING_MMHG &&
           isfinite(guard->limits.max_s);
}

/* Sealing again before the cuff has emptied gives the limb no rest, so the time runs on. */
static void
follow_inflation(PlCuffGuard *guard, const PlCuffReading *reading, const PlCuffDrive *drive)
{
    if (!guard->is_inflated)
        guard->inflated_at_s = reading->time_s;
    if (drive->seal)
        guard->sealed_until_s = reading->time_s;
    guard->is_inflated = drive->seal || (guard->is_inflated && reading->mmhg >= PL_CUFF_EMPTY_MMHG);
}

/* Adds up the fall that neither sag nor bleeding explains. Topping up does not hide it. */
static void
follow_leak(PlCuffGuard *guard, const PlCuffReading *reading, const PlCuffDrive *drive)
{
    double explained_mmhg =
        (SAG_MMHG_S + drive->fall_mmhg_s) * (reading->time_s - guard->last.time_s);

    guard->leaked_before_mmhg = guard->leaked_mmhg;
    if (!drive->seal || drive->inflator_mmhg > 0)
        guard->leaked_mmhg = 0;
    else if (!drive->pump)
        guard->leaked_mmhg =
            fmax(guard->leaked_mmhg + guard->last.mmhg - reading->mmhg - explained_mmhg, 0);
}

static void
follow_progress(PlCuffGuard *guard, const PlCuffReading *reading, const PlCuffDrive *drive)
{
    PlCuffProgress now = {.mmhg = reading->mmhg, .time_s = reading->time_s};

    if (!drive->pump || now.mmhg >= guard->rise.mmhg + PROGRESS_MMHG)
        guard->rise = now;
    if (drive->fall_mmhg_s == 0 || now.mmhg <= guard->fall.mmhg - PROGRESS_MMHG)
        guard->fall = now;
    if (drive->inflator_mmhg == 0 || now.mmhg >= drive->inflator_mmhg / 2)
        guard->inflator_reached_s = now.time_s;
}

static PlCuffTrip
judge(const PlCuffGuard *guard, const PlCuffReading *reading)
{
    double now_s = reading->time_s;
    double rise_s = guard->rise.mmhg < PL_CUFF_EMPTY_MMHG ? RISE_FROM_EMPTY_S : RISE_S;

    if (!pl_cuff_guard_allows(guard, reading->mmhg))
        return PL_CUFF_TRIP_OVER_PRESSURE;
    if (reading->mmhg < LOWEST_MMHG || reading->is_clipped)
        return PL_CUFF_TRIP_IMPLAUSIBLE;
    if (now_s - guard->inflated_at_s > guard->limits.max_s)
        return PL_CUFF_TRIP_OVER_TIME;
    /* Twice running: the reading in which a sensor comes loose looks like a leak. */
    if (fmin(guard->leaked_mmhg, guard->leaked_before_mmhg) > LEAK_MMHG)
        return PL_CUFF_TRIP_LEAK;
    if (now_s - guard->rise.time_s > rise_s)
        return PL_CUFF_TRIP_NO_RISE;
    if (now_s - guard->inflator_reached_s > RISE_FROM_EMPTY_S)
        return PL_CUFF_TRIP_NO_RISE;
    if (now_s - guard->fall.time_s > FALL_S)
        return PL_CUFF_TRIP_NO_FALL;
    return PL_CUFF_TRIP_NONE;
}

PlCuffTrip
pl_cuff_guard_check(PlCuffGuard *guard, const PlCuffReading *reading, const PlCuffDrive *drive)
{
    follow_inflation(guard, reading, drive);
    follow_leak(guard, reading, drive);
    follow_progress(guard, reading, drive);
    guard->last = *reading;
    return drive->seal ? judge(guard, reading) : PL_CUFF_TRIP_NONE;
}

gboolean
pl_cuff_guard_is_trapped(const PlCuffGuard *guard)
{
    return guard->is_inflated && guard->last.time_s - guard->sealed_until_s > EMPTYING_S;
}
