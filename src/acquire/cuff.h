#pragma once

#include "acquire/cuff-guard.h"

/* The only way to a device's pump, valves and rapid inflator. A task asks for a programme and polls
 * the status; the reader thread runs it, under the guard. Any thread may call these, and none
 * blocks. Times are the recording's. Get it from pl_acquisition_cuff().
 *
 *     pl_cuff_start(cuff, &(PlCuffLimits){.max_mmhg = 220, .max_s = 120});
 *     pl_cuff_inflate(cuff, 180);      then poll for PL_CUFF_HOLDING
 *     pl_cuff_deflate(cuff, 2.5, 10);  then poll for PL_CUFF_READY, or call pl_cuff_vent()
 *     pl_cuff_finish(cuff);
 *
 * Any poll may find PL_CUFF_TRIPPED instead. */
typedef struct PlCuff PlCuff;

typedef enum {
    PL_CUFF_OFF,   /* vented; programmes are ignored until a start */
    PL_CUFF_READY, /* started and vented: before, between and after programmes */
    PL_CUFF_INFLATING,
    PL_CUFF_HOLDING,
    PL_CUFF_DEFLATING,
    PL_CUFF_OCCLUDING, /* the rapid inflator is on */
    PL_CUFF_TRIPPED,   /* vented by the guard; programmes are ignored until the next start */
} PlCuffPhase;

typedef struct {
    PlCuffPhase phase; /* changes as soon as a programme is asked for */
    double since_s;    /* when the phase began */
    PlCuffTrip trip;
    gboolean is_trapped; /* vented, yet still not empty: the hose must come off */
} PlCuffStatus;

/* All FALSE while no device is open. */
typedef struct {
    gboolean has_outputs; /* any that move a cuff */
    gboolean can_inflate;
    gboolean can_deflate;
    gboolean can_occlude;
    gboolean is_calibrated; /* there is a cuff channel in mmHg; without one every programme trips */
} PlCuffAbilities;

PlCuffAbilities pl_cuff_abilities(PlCuff *cuff);
PlCuffStatus pl_cuff_status(PlCuff *cuff);

/* Call this only because the operator pressed Start, never from a timer: it clears a trip. It vents
 * whatever was running, and inflates nothing. */
void pl_cuff_start(PlCuff *cuff, const PlCuffLimits *limits);

/* Each programme replaces the last. FALSE if it was ignored, or was refused, which is a trip. */

/* Pumps to the target and holds it there. */
gboolean pl_cuff_inflate(PlCuff *cuff, double target_mmhg);

/* Pumps to the target, holds for so long without topping up, and then vents. */
gboolean pl_cuff_test_seal(PlCuff *cuff, double target_mmhg, double duration_s);

/* Bleeds at a steady 0.5 to 20 mmHg/s, and vents on reaching to_mmhg. */
gboolean pl_cuff_deflate(PlCuff *cuff, double rate_mmhg_s, double to_mmhg);

/* Turns on the rapid inflator, which the operator has set to preset_mmhg, and then vents. */
gboolean pl_cuff_occlude(PlCuff *cuff, double preset_mmhg, double duration_s);

/* The planned end of an inflation: back to PL_CUFF_READY. */
void pl_cuff_vent(PlCuff *cuff);

/* The end of the task: vents and goes to PL_CUFF_OFF. A trip stays. */
void pl_cuff_finish(PlCuff *cuff);

/* The operator's stop. Vents within one read of the device, and trips if it was started. */
void pl_cuff_release(PlCuff *cuff);
