#pragma once

#include "signal/trace.h"

/* One channel's samples, wherever they are kept: memory, a file, or a view of another series.
 * Reference-counted, and safe to read from any thread while it grows. A lost sample is NaN. */
typedef struct PlSeries PlSeries;

/* What a kind of series must supply. read() is asked only for samples that exist. */
typedef struct {
    gint64 (*length)(gpointer source);
    void (*read)(gpointer source, gint64 first, gsize count, float *out);
    GDestroyNotify free;
} PlSeriesKind;

PlSeries *pl_series_new(const PlSeriesKind *kind, gpointer source, double rate_hz, double start_s);
PlSeries *pl_series_ref(PlSeries *series);
void pl_series_unref(PlSeries *series);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(PlSeries, pl_series_unref)

/* Whether a recording can hold this rate and start. Anything beyond is a damaged number. */
gboolean pl_check_time_base(double rate_hz, double start_s, GError **error);

/* The source that was given to pl_series_new(), or NULL if the series is of another kind. */
gpointer pl_series_source(const PlSeries *series, const PlSeriesKind *kind);

gint64 pl_series_length(const PlSeries *series);
double pl_series_rate_hz(const PlSeries *series);

/* Times count from the recording's first sample, in a view too. The end is one sample past the
 * last. */
double pl_series_start_s(const PlSeries *series);
double pl_series_end_s(const PlSeries *series);
double pl_series_time_s(const PlSeries *series, gint64 index);

/* The first sample at or after a time, from 0 to the length. The time may be infinite. */
gint64 pl_series_index(const PlSeries *series, double time_s);

/* Samples outside the series read as NaN. */
void pl_series_read(const PlSeries *series, gint64 first, gsize count, float *out);

/* The samples of [from_s, to_s) in memory, averaged in whole groups down to the lowest rate that
 * is at least min_rate_hz (INFINITY keeps them all). A group is NaN if over half of it is lost.
 * Groups count from the series' first sample, so overlapping loads agree. */
PlTrace *pl_series_load(const PlSeries *series, double from_s, double to_s, double min_rate_hz);

/* Views: they hold a reference to their source, and grow with it. */
PlSeries *pl_series_new_scaled(PlSeries *source, double gain, double offset);
PlSeries *pl_series_new_span(PlSeries *source, double from_s, double to_s);
PlSeries *pl_series_new_retimed(PlSeries *source, double rate_hz, double start_s);
