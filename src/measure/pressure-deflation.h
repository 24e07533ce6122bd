#pragma once

#include "measure/pressure.h"

/* No empty cuff reads more, however badly it is zeroed. */
#define PL_EMPTY_CUFF_MMHG 30.0

/* A PlDeflation for each fall of the cuff, in order. The series is read in stretches. */
GArray *pl_deflations_find(const PlSeries *cuff);

/* How fast the cuff falls within a few seconds of a time; over the whole fall if that is NaN. */
double pl_deflation_rate_mmhg_per_s(const PlDeflation *deflation, const PlTrace *cuff,
                                    double time_s);

/* The peak that a deflation has on this series, which need not be the one that it was found on. */
double pl_deflation_peak_mmhg(const PlDeflation *deflation, const PlSeries *cuff);
