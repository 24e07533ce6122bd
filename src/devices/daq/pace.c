#include "devices/daq/pace.h"

#include <math.h>

#define STRETCH_S 2.0

/* Above Bluetooth's jitter, and what a clock that is 2 % out drifts in a stretch. */
#define LEAST_SLIP_S 0.05

static double
close_stretch(PlPace *pace)
{
    const double slip_s = pace->least_lag_s - pace->earlier_lag_s;
    const double lost_s = pace->slipped_s;

    if (fabs(slip_s) >= LEAST_SLIP_S) {
        pace->slipped_s += slip_s;
        return 0;
    }
    pace->slipped_s = 0;
    return lost_s >= LEAST_SLIP_S ? lost_s : 0;
}

double
pl_pace_lost_s(PlPace *pace, double clock_s, double counted_s)
{
    const double lag_s = clock_s - counted_s;

    if (pace->n_stretches > 0 && clock_s < pace->stretch_end_s) {
        pace->least_lag_s = fmin(pace->least_lag_s, lag_s);
        return 0;
    }

    const double lost_s = pace->n_stretches++ >= 2 ? close_stretch(pace) : 0;
    pace->stretch_end_s = clock_s + STRETCH_S;
    pace->earlier_lag_s = pace->least_lag_s;
    pace->least_lag_s = lag_s;
    return lost_s;
}
