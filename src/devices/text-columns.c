#include "devices/text-columns.h"

#include "base/error.h"
#include "base/i18n.h"
#include "formats/layout.h"
#include "recording/doubt.h"

#include <math.h>
#include <string.h>

#define USUAL_RATE_HZ 1000.0
#define RATE_TOLERANCE 0.03

/* Enough of the time column to tell the rate to a few parts in a thousand. */
#define ENOUGH_ROWS 250
#define ENOUGH_S 1.5

/* A rate this near to a figure of two digits is taken to be that figure. */
#define ROUND_RATE_SHARE 0.005

static const char *const counter_names[] = {"counter", "count", "n",      "i",       "index",
                                            "seq",     "frame", "sample", "samples", NULL};
static const char *const time_names[] = {"time",    "t",    "timestamp", "time_s", "time_ms",
                                         "time_us", "t_ms", "t_us",      "millis", "micros",
                                         "seconds", "ms",   "us",        NULL};

static char *
folded_name(const char *label)
{
    g_autofree char *name = NULL, *unit = NULL;
    pl_split_heading(label, &name, &unit);
    return g_utf8_casefold(name, -1);
}

static int
find_named(const PlTextLayout *layout, const char *const *names)
{
    for (guint i = 0; i < layout->labels->len; i++) {
        g_autofree char *name = folded_name(layout->labels->pdata[i]);
        if (g_strv_contains(names, name))
            return (int)i;
    }
    return -1;
}

static int
find_wanted(const PlTextLayout *layout, const char *wanted, GError **error)
{
    g_autofree char *valid = g_utf8_make_valid(wanted, -1);
    g_autofree char *name = folded_name(valid);
    const int named = find_named(layout, (const char *const[]){name, NULL});
    guint64 number;
    if (named >= 0)
        return named;
    if (g_ascii_string_to_unsigned(wanted, 10, 1, layout->labels->len, &number, NULL))
        return (int)number - 1;

    g_autoptr(GString) list = g_string_new(NULL);
    for (guint i = 0; i < layout->labels->len; i++)
        g_string_append_printf(list, "%s%u %s", i > 0 ? ", " : "", i + 1,
                               (const char *)layout->labels->pdata[i]);
    g_set_error(error, PL_ERROR, PL_ERROR_NOT_FOUND,
                _("There is no column “%s”. The columns are: %s."), valid, list->str);
    return -1;
}

static GArray *
read_column(const PlTextLayout *layout, const GPtrArray *rows, int column)
{
    GArray *stamps = g_array_new(FALSE, FALSE, sizeof(double));
    double values[PL_TEXT_MAX_FIELDS];
    for (guint i = 0; i < rows->len; i++)
        if (pl_text_layout_read(layout, rows->pdata[i], values) == PL_ROW_SAMPLE)
            g_array_append_val(stamps, values[column]);
    return stamps;
}

/* A signal can be called "count" or "t" too, so the column must also behave like a clock. */
static gboolean
keeps_time(const PlTextLayout *layout, const GPtrArray *rows, int column, gboolean by_ones)
{
    g_autoptr(GArray) stamps = read_column(layout, rows, column);
    guint fitting = 0;
    double rise = 0;
    for (guint i = 1; i < stamps->len; i++) {
        const double step = g_array_index(stamps, double, i) - g_array_index(stamps, double, i - 1);
        fitting += by_ones ? step == 1 : step >= 0;
        rise += fmax(step, 0);
    }
    return fitting >= (by_ones ? 0.5 : 0.85) * (stamps->len - 1) && rise > 0;
}

static int
guess_column(const PlTextLayout *layout, const GPtrArray *rows, gboolean counter)
{
    const int column = find_named(layout, counter ? counter_names : time_names);
    return column >= 0 && keeps_time(layout, rows, column, counter) ? column : -1;
}

static gboolean
find_counter(PlTextColumns *self, const PlTextLayout *layout, const GPtrArray *rows,
             const char *wanted, GError **error)
{
    self->counter = wanted ? find_wanted(layout, wanted, error) : guess_column(layout, rows, TRUE);
    if (!wanted || self->counter < 0)
        return !wanted;
    if (rows->len <= 2 || keeps_time(layout, rows, self->counter, TRUE))
        return TRUE;
    g_set_error(error, PL_ERROR, PL_ERROR_INVALID,
                _("Column “%s” does not rise by one from line to line. For a column of times, use "
                  "--time."),
                wanted);
    return FALSE;
}

/* NaN if the word is not a unit of time. */
static double
seconds_per(const char *unit)
{
    const double seconds = pl_time_unit_s(unit);
    return seconds > 0 ? seconds : NAN;
}

static double
seconds_per_tick_of(const char *label)
{
    g_autofree char *name = NULL, *unit = NULL;
    pl_split_heading(label, &name, &unit);
    const char *underscore = strrchr(name, '_');
    return seconds_per(*unit ? unit : underscore ? underscore + 1 : name);
}

static gboolean
find_time(PlTextColumns *self, const PlTextLayout *layout, const GPtrArray *rows,
          const char *wanted, double *tick_s, GError **error)
{
    g_auto(GStrv) parts = g_strsplit(wanted ? wanted : "", ":", 2);
    const char *unit = parts[0] ? parts[1] : NULL;
    self->time =
        parts[0] ? find_wanted(layout, parts[0], error) : guess_column(layout, rows, FALSE);
    if (self->time < 0)
        return !parts[0];
    *tick_s = unit ? seconds_per(unit) : seconds_per_tick_of(layout->labels->pdata[self->time]);
    if (!unit || !isnan(*tick_s))
        return TRUE;
    g_set_error(error, PL_ERROR, PL_ERROR_USAGE,
                _("“%s” is not a unit of time. Use s, ms, us or min."), unit);
    return FALSE;
}

static double
round_rate(double rate_hz)
{
    const double second_digit = pow(10, floor(log10(rate_hz)) - 1);
    const double rounded = round(rate_hz / second_digit) * second_digit;
    return fabs(rounded / rate_hz - 1) <= ROUND_RATE_SHARE ? rounded : round(rate_hz * 100) / 100;
}

/* An unnamed unit is the one that agrees with the stated rate. With no rate, only fractions tell.
 */
static double
guess_tick_s(double step, double rate_hz)
{
    if (rate_hz > 0)
        return pow(1000, round(log(1 / (rate_hz * step)) / log(1000)));
    return step < 0.5 ? 1 : NAN;
}

/* Where the time column places the lines, too few of them leave gaps, and the times stay right. */
static void
doubt_stated_rate(const PlTextColumns *self, double rate_hz, PlRecording *recording)
{
    if (self->counter >= 0 || rate_hz > self->rate_hz)
        pl_recording_doubt_rate(recording, self->rate_hz, rate_hz, 0);
    else
        pl_recording_warn(recording, _("The time column shows %g Hz, not the stated %g Hz."),
                          rate_hz, self->rate_hz);
}

static PlColumnsStatus
rate_from_time(PlTextColumns *self, const GArray *column, double tick_s, gboolean last_chance,
               PlRecording *recording, GError **error)
{
    const double *stamps = (const double *)column->data;
    const double step = pl_text_clock_usual_step(stamps, column->len);
    if (isnan(tick_s))
        tick_s = guess_tick_s(step, self->rate_hz);
    if (!last_chance && column->len < ENOUGH_ROWS && !(column->len * step * tick_s >= ENOUGH_S) &&
        (isnan(step) || !isnan(tick_s)))
        return PL_COLUMNS_NEED_MORE;
    const double rate_hz = round_rate(1 / (step * tick_s));
    if (!(rate_hz > 0 && isfinite(rate_hz))) {
        g_set_error(error, PL_ERROR, PL_ERROR_AMBIGUOUS,
                    isnan(step) ? _("The times in column %1$d do not rise.")
                                : _("The time column has no unit. Name it, as in --time %1$d:ms."),
                    self->time + 1);
        return PL_COLUMNS_FAILED;
    }

    if (!pl_check_time_base(rate_hz, 0, error))
        return PL_COLUMNS_FAILED;

    if (self->rate_hz <= 0)
        self->rate_hz = rate_hz;
    else if (fabs(rate_hz / self->rate_hz - 1) > RATE_TOLERANCE)
        doubt_stated_rate(self, rate_hz, recording);
    if (self->counter < 0) {
        self->clock = (PlTextClock){.ticks_per_sample = 1 / (self->rate_hz * tick_s)};
        pl_text_clock_rehearse(&self->clock, stamps, column->len);
    }
    return PL_COLUMNS_SETTLED;
}

PlColumnsStatus
pl_text_columns_settle(PlTextColumns *columns, const PlTextLayout *layout, const GPtrArray *rows,
                       const PlDeviceOptions *options, gboolean last_chance, PlRecording *recording,
                       GError **error)
{
    *columns = (PlTextColumns){.rate_hz = options->rate_hz,
                               .clock = {.ticks_per_sample = 1, .exact = TRUE}};
    double tick_s = NAN;
    if (!find_counter(columns, layout, rows, options->counter_column, error) ||
        !find_time(columns, layout, rows, options->time_column, &tick_s, error))
        return PL_COLUMNS_FAILED;
    if (columns->time >= 0) {
        g_autoptr(GArray) stamps = read_column(layout, rows, columns->time);
        return rate_from_time(columns, stamps, tick_s, last_chance, recording, error);
    }
    if (columns->rate_hz <= 0) {
        columns->rate_hz = USUAL_RATE_HZ;
        pl_recording_doubt(recording, PL_DOUBT_RATE_ASSUMED,
                           _("The stream does not give its rate, so %g Hz is assumed. Every time "
                             "and flow depends on it: state it with --rate."),
                           USUAL_RATE_HZ);
    }
    return PL_COLUMNS_SETTLED;
}
