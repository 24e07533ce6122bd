#include "measure/pressure-deflation.h"

#include "signal/fit.h"
#include "signal/statistics.h"

#include <math.h>

#define SCAN_RATE_HZ 10.0
#define SCAN_STRETCH_S 120.0
#define LONGEST_RISE_S 120.0
#define LONGEST_FALL_S 300.0
#define SHORTEST_FALL_S 2.0
#define LONGEST_KNOCK_S 0.5
#define RATE_REACH_S 4.0

#define TURN_MMHG 12.0       /* more than the beats in a cuff, or a pump's recoil */
#define LEAST_PEAK_MMHG 25.0 /* above the empty cuff; less is handling */
#define LEVEL_MMHG 3.0       /* pressures this close count as the same */

/* A rise and the fall after it, as the scan sees them. */
typedef struct {
    double from_s, peak_s;
    double leaves_peak_s, to_s;
    double peak_mmhg, low_mmhg;
    gboolean falling;
} Swing;

typedef struct {
    const PlSeries *cuff;
    GArray *deflations;
    Swing swing;
    double rest_mmhg;
} Scan;

/* A running median removes knocks and the strokes of a pump, and keeps the corners of steps. */
static PlTrace *
load_coarsely(const PlSeries *cuff, double from_s, double to_s)
{
    g_autoptr(PlTrace) raw = pl_series_load(cuff, from_s, to_s, SCAN_RATE_HZ);
    PlTrace *trace = pl_trace_copy(raw);

    for (gsize i = 0; i < raw->length; i++) {
        gsize reach = MIN(MIN(i, raw->length - 1 - i), (gsize)(LONGEST_KNOCK_S * raw->rate_hz));
        trace->values[i] = pl_median(raw->values + i - reach, 2 * reach + 1);
    }
    return trace;
}

static void
find_inflation(Scan *scan, PlDeflation *deflation)
{
    const Swing *swing = &scan->swing;
    double from_s = fmax(swing->from_s - 5.0, swing->peak_s - LONGEST_RISE_S);
    g_autoptr(PlTrace) rise = load_coarsely(scan->cuff, from_s, swing->peak_s);
    double low_mmhg = pl_quantile(rise->values, rise->length, 0.0);
    double lowest_ten_mmhg = pl_quantile(rise->values, rise->length, 0.1);

    /* An arm cuff dips below its resting pressure when it is handled. */
    if (lowest_ten_mmhg < low_mmhg + TURN_MMHG)
        low_mmhg = lowest_ten_mmhg;

    gsize foot = rise->length;
    while (foot > 0 && !(rise->values[foot - 1] <= low_mmhg + LEVEL_MMHG))
        foot--;
    deflation->inflation_s = foot > 0 ? pl_trace_time_s(rise, foot - 1) : swing->from_s;

    gsize count = MIN(foot, (gsize)(3.0 * rise->rate_hz));
    double before_mmhg = pl_median(rise->values + foot - count, count);
    if ((double)count >= rise->rate_hz && before_mmhg < PL_EMPTY_CUFF_MMHG &&
        before_mmhg < low_mmhg + LEVEL_MMHG)
        scan->rest_mmhg = before_mmhg;
    deflation->rest_mmhg = scan->rest_mmhg;
}

/* Venting is much faster than what went before and, unlike a valve's step, goes on. */
static gboolean
is_venting(const PlTrace *fall, gsize index, double empty_mmhg)
{
    double time_s = pl_trace_time_s(fall, index);
    double now_mmhg = fall->values[index];
    double height_mmhg = now_mmhg - empty_mmhg;
    double last_second_mmhg = (pl_trace_value_at(fall, time_s - 2.0) - now_mmhg) / 2.0;
    double next_second_mmhg = now_mmhg - pl_trace_value_at(fall, time_s + 1.0);
    double share = time_s < fall->start_s + 2.0 ? 0.4 : 0.25;

    return next_second_mmhg > fmax(8.0, fmax(share * height_mmhg, 2.5 * last_second_mmhg)) &&
           now_mmhg - pl_trace_value_at(fall, time_s + 2.0) > 0.45 * height_mmhg &&
           now_mmhg - pl_trace_value_at(fall, time_s + 0.2) > 0.1 * next_second_mmhg;
}

/* When the cuff is vented or empty; NaN if it is neither. */
static double
find_release_s(const Scan *scan, double to_s)
{
    g_autoptr(PlTrace) fall = load_coarsely(scan->cuff, scan->swing.leaves_peak_s - 0.5, to_s);
    double empty_mmhg = isfinite(scan->rest_mmhg) ? scan->rest_mmhg : 0.0;

    pl_trace_bridge_gaps(fall);
    for (gsize i = 0; i < fall->length; i++)
        if (fall->values[i] < empty_mmhg + LEVEL_MMHG || is_venting(fall, i, empty_mmhg))
            return pl_trace_time_s(fall, i);
    return NAN;
}

/* The arrival, not the highest sample, which noise may put anywhere on a plateau. */
static double
find_arrival_s(const Scan *scan, double inflation_s)
{
    const Swing *swing = &scan->swing;
    g_autoptr(PlTrace) rise = load_coarsely(scan->cuff, inflation_s, swing->peak_s);

    for (gsize i = 0; i < rise->length; i++)
        if (rise->values[i] >= 0.97 * swing->peak_mmhg)
            return pl_trace_time_s(rise, i);
    return swing->peak_s;
}

static void
finish_swing(Scan *scan, gboolean pumped_again)
{
    const Swing *swing = &scan->swing;
    PlDeflation deflation = {.peak_mmhg = swing->peak_mmhg};
    double seen_s = pumped_again ? swing->to_s : pl_series_end_s(scan->cuff);
    double to_s = fmin(seen_s, swing->leaves_peak_s + LONGEST_FALL_S);

    find_inflation(scan, &deflation);
    if (swing->peak_mmhg < fmax(scan->rest_mmhg, 0.0) + LEAST_PEAK_MMHG)
        return;

    double release_s = find_release_s(scan, to_s);
    deflation.start_s = find_arrival_s(scan, deflation.inflation_s);
    deflation.end_s = fmin(release_s, to_s);
    deflation.finished = pumped_again || isfinite(release_s) || to_s < seen_s;
    if (deflation.end_s - deflation.start_s >= SHORTEST_FALL_S)
        g_array_append_val(scan->deflations, deflation);
}

static void
follow(Scan *scan, double time_s, double mmhg)
{
    Swing *swing = &scan->swing;

    if (swing->falling && mmhg > swing->low_mmhg + TURN_MMHG) {
        finish_swing(scan, TRUE);
        *swing = (Swing){.from_s = swing->to_s, .peak_mmhg = -INFINITY};
    }
    if (!swing->falling && mmhg > swing->peak_mmhg) {
        swing->peak_mmhg = swing->low_mmhg = mmhg;
        swing->peak_s = time_s;
    }
    if (!swing->falling && mmhg > swing->peak_mmhg - LEVEL_MMHG)
        swing->leaves_peak_s = time_s;
    swing->low_mmhg = fmin(swing->low_mmhg, mmhg);
    if (mmhg < swing->low_mmhg + 1.0)
        swing->to_s = time_s;
    if (mmhg < swing->peak_mmhg - TURN_MMHG)
        swing->falling = TRUE;
}

GArray *
pl_deflations_find(const PlSeries *cuff)
{
    double start_s = pl_series_start_s(cuff);
    int stretches = (int)ceil((pl_series_end_s(cuff) - start_s) / SCAN_STRETCH_S);
    Scan scan = {
        .cuff = cuff,
        .deflations = g_array_new(FALSE, FALSE, sizeof(PlDeflation)),
        .swing = {.from_s = start_s, .peak_mmhg = -INFINITY},
        .rest_mmhg = NAN,
    };

    for (int stretch = 0; stretch < stretches; stretch++) {
        double from_s = start_s + stretch * SCAN_STRETCH_S;
        g_autoptr(PlTrace) trace = load_coarsely(cuff, from_s, from_s + SCAN_STRETCH_S);

        for (gsize i = 0; i < trace->length; i++)
            if (isfinite(trace->values[i]))
                follow(&scan, pl_trace_time_s(trace, i), trace->values[i]);
    }
    if (scan.swing.low_mmhg < scan.swing.peak_mmhg - LEVEL_MMHG)
        finish_swing(&scan, FALSE);
    return scan.deflations;
}

double
pl_deflation_rate_mmhg_per_s(const PlDeflation *deflation, const PlTrace *cuff, double time_s)
{
    gsize top = pl_trace_index(cuff, deflation->end_s);

    while (top > 0 && !(cuff->values[top] > deflation->peak_mmhg - LEVEL_MMHG))
        top--;

    double from_s = fmax(pl_trace_time_s(cuff, top), time_s - RATE_REACH_S);
    double to_s = fmin(deflation->end_s, time_s + RATE_REACH_S);
    return to_s - from_s < 0.5 ? NAN : -pl_fit_trace_line(cuff, from_s, to_s).slope;
}

double
pl_deflation_peak_mmhg(const PlDeflation *deflation, const PlSeries *cuff)
{
    g_autoptr(PlTrace) trace = load_coarsely(cuff, deflation->inflation_s, deflation->end_s);

    return pl_quantile(trace->values, trace->length, 1.0);
}
