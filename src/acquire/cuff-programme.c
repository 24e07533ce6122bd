#include "acquire/cuff-programme.h"

#include <math.h>

/* Wider than the artery's oscillation in a cuff, so that the pump does not chatter. */
#define TOP_UP_MMHG 5.0

/* Slow beside a heartbeat, so that the valve does not iron out that oscillation. */
#define BLEED_SETTLING_S 2.0
#define FIRST_BLEED_GAIN 0.4
#define LEAST_BLEED_GAIN 0.01

static void
end(PlCuffProgramme *programme, const PlCuffReading *reading)
{
    *programme = (PlCuffProgramme){.phase = PL_CUFF_READY, .since_s = reading->time_s};
}

static void
inflate(PlCuffProgramme *programme, const PlCuffReading *reading)
{
    programme->drive.pump = reading->mmhg < programme->target_mmhg;
    if (!programme->drive.pump) {
        programme->phase = PL_CUFF_HOLDING;
        programme->since_s = reading->time_s;
    }
}

static void
hold(PlCuffProgramme *programme, const PlCuffReading *reading)
{
    double slack_mmhg = programme->drive.pump ? 0 : TOP_UP_MMHG;

    if (programme->duration_s == 0)
        programme->drive.pump = reading->mmhg < programme->target_mmhg - slack_mmhg;
    else if (reading->time_s - programme->since_s >= programme->duration_s)
        end(programme, reading);
}

/* Flow through a valve goes with the root of the pressure. The gain is corrected by a factor, not
 * by a sum, so the loop settles equally fast for a toe cuff and a thigh cuff. */
static void
deflate(PlCuffProgramme *programme, const PlCuffReading *last, const PlCuffReading *reading)
{
    double rate_mmhg_s = programme->rate_mmhg_s;
    double behind_s = reading->time_s - last->time_s - (last->mmhg - reading->mmhg) / rate_mmhg_s;
    double opening_per_gain = rate_mmhg_s / sqrt(fmax(reading->mmhg, 1));
    double gain = programme->bleed_gain > 0
                      ? programme->bleed_gain * exp(behind_s / BLEED_SETTLING_S)
                      : FIRST_BLEED_GAIN;

    programme->bleed_gain = CLAMP(gain, LEAST_BLEED_GAIN, 1 / opening_per_gain);
    programme->drive.bleed = programme->bleed_gain * opening_per_gain;
    programme->drive.fall_mmhg_s = rate_mmhg_s;
    if (reading->mmhg <= programme->target_mmhg)
        end(programme, reading);
}

static void
occlude(PlCuffProgramme *programme, const PlCuffReading *reading)
{
    programme->drive.inflator_mmhg = programme->target_mmhg;
    if (reading->time_s - programme->since_s >= programme->duration_s)
        end(programme, reading);
}

void
pl_cuff_programme_step(PlCuffProgramme *programme, const PlCuffReading *last,
                       const PlCuffReading *reading)
{
    if (programme->phase == PL_CUFF_INFLATING)
        inflate(programme, reading);
    else if (programme->phase == PL_CUFF_HOLDING)
        hold(programme, reading);
    else if (programme->phase == PL_CUFF_DEFLATING)
        deflate(programme, last, reading);
    else if (programme->phase == PL_CUFF_OCCLUDING)
        occlude(programme, reading);
}
