#pragma once

#include <glib.h>

/* Finds lost samples by the computer's clock. Delays only ever make samples late, so the promptest
 * arrival in each stretch of two seconds shows where the count truly stands. Start from zero. */
typedef struct {
    guint n_stretches;
    double stretch_end_s;
    double least_lag_s;
    double earlier_lag_s;
    double slipped_s; /* since it last kept pace */
} PlPace;

/* Call on each arrival. Returns how far the count fell behind, once it keeps pace again; otherwise
 * 0. A count that goes on slipping has the wrong rate, which is not a loss. */
double pl_pace_lost_s(PlPace *pace, double clock_s, double counted_s);
