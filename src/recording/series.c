#include "recording/series.h"

#include "base/error.h"
#include "base/i18n.h"
#include "recording/origin.h"

#include <math.h>

#define LEAST_RATE_HZ 1e-9
#define MOST_RATE_HZ 1e12
#define FARTHEST_START_S 1e12
#define BLOCK_SAMPLES 8192

/* A time this close to a sample, in samples, is that sample's: times are rounded in doubles. */
#define INDEX_TOLERANCE 1e-6

struct PlSeries {
    const PlSeriesKind *kind;
    gpointer source;
    double rate_hz;
    double start_s;
    char *origin;
};

PlSeries *
pl_series_new(const PlSeriesKind *kind, gpointer source, double rate_hz, double start_s)
{
    PlSeries *series = g_atomic_rc_box_new(PlSeries);

    g_warn_if_fail(rate_hz > 0);
    *series = (PlSeries){.kind = kind, .source = source, .rate_hz = rate_hz, .start_s = start_s};
    return series;
}

PlSeries *
pl_series_ref(PlSeries *series)
{
    return g_atomic_rc_box_acquire(series);
}

static void
series_clear(gpointer data)
{
    PlSeries *series = data;

    series->kind->free(series->source);
    g_free(series->origin);
}

void
pl_series_unref(PlSeries *series)
{
    g_atomic_rc_box_release_full(series, series_clear);
}

gpointer
pl_series_source(const PlSeries *series, const PlSeriesKind *kind)
{
    return series->kind == kind ? series->source : NULL;
}

const char *
pl_series_origin(const PlSeries *series)
{
    return series->origin;
}

void
pl_series_set_origin(PlSeries *series, const PlSeries *source, const void *recipe, gsize size)
{
    if (source != NULL && source->origin == NULL)
        return;

    g_autofree char *step = g_base64_encode(recipe, size);
    series->origin = g_strconcat(source != NULL ? source->origin : "", " ", step, NULL);
}

gint64
pl_series_length(const PlSeries *series)
{
    return series->kind->length(series->source);
}

double
pl_series_rate_hz(const PlSeries *series)
{
    return series->rate_hz;
}

double
pl_series_start_s(const PlSeries *series)
{
    return series->start_s;
}

double
pl_series_end_s(const PlSeries *series)
{
    return pl_series_time_s(series, pl_series_length(series));
}

double
pl_series_time_s(const PlSeries *series, gint64 index)
{
    return series->start_s + (double)index / series->rate_hz;
}

static gint64
index_up_to(const PlSeries *series, double time_s, gint64 limit)
{
    double index = ceil((time_s - series->start_s) * series->rate_hz - INDEX_TOLERANCE);

    if (!(index > 0))
        return 0;
    return index >= (double)limit ? limit : (gint64)index;
}

gint64
pl_series_index(const PlSeries *series, double time_s)
{
    return index_up_to(series, time_s, pl_series_length(series));
}

static void
fill_lost(float *out, gint64 count)
{
    for (gint64 i = 0; i < count; i++)
        out[i] = NAN;
}

void
pl_series_read(const PlSeries *series, gint64 first, gsize count, float *out)
{
    gint64 end = first + (gint64)count;
    gint64 length = pl_series_length(series);
    gint64 from = MAX(first, 0);
    gint64 to = MIN(end, length);

    if (from >= to) {
        fill_lost(out, (gint64)count);
        return;
    }
    fill_lost(out, from - first);
    series->kind->read(series->source, from, (gsize)(to - from), out + (from - first));
    fill_lost(out + (to - first), end - to);
}

static double
group_mean(const float *samples, gint64 count)
{
    double sum = 0;
    gint64 present = 0;

    for (gint64 i = 0; i < count; i++)
        sum += samples[i];
    if (G_LIKELY(isfinite(sum)))
        return sum / (double)count;
    sum = 0;
    for (gint64 i = 0; i < count; i++) {
        if (isfinite(samples[i])) {
            sum += samples[i];
            present++;
        }
    }
    return 2 * present >= count ? sum / (double)present : NAN;
}

PlTrace *
pl_series_load(const PlSeries *series, double from_s, double to_s, double min_rate_hz)
{
    gint64 group = (gint64)CLAMP(series->rate_hz / min_rate_hz + INDEX_TOLERANCE, 1, 1 << 20);
    gint64 first_group = (pl_series_index(series, from_s) + group - 1) / group;
    gint64 end_group = pl_series_index(series, to_s) / group;
    gint64 count = MAX(end_group - first_group, 0);
    gint64 groups_per_block = MAX(BLOCK_SAMPLES / group, 1);
    double centre_s = (double)(group - 1) / 2 / series->rate_hz;
    PlTrace *trace = pl_trace_new((gsize)count, series->rate_hz / (double)group,
                                  pl_series_time_s(series, first_group * group) + centre_s);
    g_autofree float *block = g_new0(float, groups_per_block *group);

    for (gint64 done = 0; done < count; done += groups_per_block) {
        gint64 groups = MIN(groups_per_block, count - done);

        pl_series_read(series, (first_group + done) * group, (gsize)(groups * group), block);
        for (gint64 i = 0; i < groups; i++)
            trace->values[done + i] = group_mean(block + i * group, group);
    }
    return trace;
}

typedef struct {
    PlSeries *source;
    gint64 first;
    gint64 end;
    double gain;
    double offset;
} View;

static gint64
view_length(gpointer data)
{
    const View *view = data;
    gint64 length = pl_series_length(view->source);

    return MAX(MIN(length, view->end) - view->first, 0);
}

static void
view_read(gpointer data, gint64 first, gsize count, float *out)
{
    const View *view = data;

    view->source->kind->read(view->source->source, view->first + first, count, out);
    if (view->gain == 1 && view->offset == 0)
        return;
    for (gsize i = 0; i < count; i++)
        out[i] = (float)(out[i] * view->gain + view->offset);
}

static void
view_free(gpointer data)
{
    View *view = data;

    pl_series_unref(view->source);
    g_free(view);
}

static PlSeries *
view_new(View view)
{
    static const PlSeriesKind kind = {view_length, view_read, view_free};
    const double recipe[] = {(double)view.first, (double)view.end, view.gain, view.offset};
    PlSeries *series = pl_series_new(&kind, g_memdup2(&view, sizeof view), view.source->rate_hz,
                                     pl_series_time_s(view.source, view.first));

    pl_series_ref(view.source);
    pl_series_set_origin(series, view.source, recipe, sizeof recipe);
    return series;
}

PlSeries *
pl_series_new_scaled(PlSeries *source, double gain, double offset)
{
    return view_new((View){.source = source, .end = G_MAXINT64, .gain = gain, .offset = offset});
}

PlSeries *
pl_series_new_span(PlSeries *source, double from_s, double to_s)
{
    const gint64 never = G_MAXINT64 / 4;

    return view_new((View){.source = source,
                           .first = index_up_to(source, from_s, never),
                           .end = index_up_to(source, to_s, never),
                           .gain = 1});
}

PlSeries *
pl_series_new_retimed(PlSeries *source, double rate_hz, double start_s)
{
    PlSeries *series = pl_series_new_scaled(source, 1, 0);
    const double recipe[] = {rate_hz, start_s};

    series->rate_hz = rate_hz;
    series->start_s = start_s;
    g_clear_pointer(&series->origin, g_free);
    pl_series_set_origin(series, source, recipe, sizeof recipe);
    return series;
}

gboolean
pl_check_time_base(double rate_hz, double start_s, GError **error)
{
    if (rate_hz >= LEAST_RATE_HZ && rate_hz <= MOST_RATE_HZ && fabs(start_s) <= FARTHEST_START_S)
        return TRUE;
    g_set_error(
        error, PL_ERROR, PL_ERROR_INVALID,
        _("Samples at %1$g Hz from %2$g s are not plausible. Check the times and the rate."),
        rate_hz, start_s);
    return FALSE;
}
