#pragma once

#include "acquire/cuff.h"

/* What the cuff is meant to do. It knows nothing of limits: that is for the guard. */
typedef struct {
    PlCuffPhase phase;
    double since_s;
    double target_mmhg; /* to hold, to deflate to, or the inflator's preset */
    double rate_mmhg_s;
    double duration_s; /* of an occlusion, or of a hold that is not topped up */

    PlCuffDrive drive;
    double bleed_gain; /* what this valve and cuff have been found to need */
} PlCuffProgramme;

/* Sets the drive for a new reading, and moves on to the next phase when one is due. */
void pl_cuff_programme_step(PlCuffProgramme *programme, const PlCuffReading *last,
                            const PlCuffReading *reading);
