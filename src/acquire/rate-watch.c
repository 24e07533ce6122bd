#include "acquire/rate-watch.h"

#include "base/i18n.h"
#include "base/json.h"
#include "recording/doubt.h"
#include "signal/statistics.h"

#include <math.h>
#include <string.h>

/* Samples are often late and never early, so the promptest arrival in each stretch shows where the
 * count truly stands. The speed is taken from one such arrival to the next. */
#define STRETCH_S 1.0
#define FEWEST_SPEEDS 3
#define KEPT_ARRIVALS 21

/* A carrier's delays wander by less than this, even Bluetooth's. */
#define JITTER_S 0.1

/* A lag that has lasted this many stretches is not a queue that will catch up. It is longer than a
 * driver takes to mark a loss by the clock. */
#define LASTING_STRETCHES 10
#define LEAST_LOSS_S 0.25

/* No pipe from a live source is wrong by this factor. */
#define FILE_SPEED 20.0

/* A logged figure is replaced by one that differs by this share, and ever more seldom. */
#define WORTH_LOGGING 0.002

typedef struct {
    double clock_s;
    double counted_s;
} Arrival;

struct PlRateWatch {
    PlRecording *recording;
    gboolean may_be_file;

    const PlSeries *series; /* NULL between devices */
    gint64 length;
    double stretch_end_s;
    Arrival first;
    Arrival promptest; /* of the present stretch */
    Arrival recent[KEPT_ARRIVALS];
    guint n_recent;

    double speed;
    double next_entry_s;
    gboolean is_confirmed;
    gboolean has_doubted_rate;
    gboolean has_doubted_loss;
};

PlRateWatch *
pl_rate_watch_new(PlRecording *recording, gboolean may_be_file)
{
    PlRateWatch *watch = g_new(PlRateWatch, 1);

    *watch = (PlRateWatch){.recording = recording, .may_be_file = may_be_file, .speed = NAN};
    return watch;
}

void
pl_rate_watch_free(PlRateWatch *watch)
{
    g_free(watch);
}

double
pl_rate_watch_speed(const PlRateWatch *watch)
{
    return watch->speed;
}

static double
lag_s(Arrival arrival)
{
    return arrival.clock_s - arrival.counted_s;
}

static double
speed_between(Arrival from, Arrival to)
{
    return (to.counted_s - from.counted_s) / (to.clock_s - from.clock_s);
}

static void
doubt_rate(PlRateWatch *watch, double elapsed_s)
{
    const double stated_hz = pl_series_rate_hz(watch->series);
    const double measured_hz = watch->speed * stated_hz;

    if (elapsed_s < watch->next_entry_s)
        return;
    watch->next_entry_s = 2 * elapsed_s;
    watch->has_doubted_rate = TRUE;

    const PlEvent *earlier = pl_recording_find_doubt(watch->recording, PL_DOUBT_RATE_MISMATCH);
    if (earlier == NULL ||
        fabs(pl_json_get_number(earlier->data, "measured_hz", 0) / measured_hz - 1) > WORTH_LOGGING)
        pl_recording_doubt_rate(watch->recording, stated_hz, measured_hz,
                                earlier != NULL ? earlier->id : 0);
}

static double
least_lag_s(const Arrival *arrivals, guint count)
{
    double least_s = INFINITY;

    for (guint i = 0; i < count; i++)
        least_s = fmin(least_s, lag_s(arrivals[i]));
    return least_s;
}

/* A source with no counter can drop samples unseen, and then keep its rate again. */
static void
look_for_loss(PlRateWatch *watch, double usual_speed)
{
    if (watch->n_recent <= LASTING_STRETCHES || watch->may_be_file || watch->has_doubted_loss)
        return;

    const Arrival *after = watch->recent + watch->n_recent - LASTING_STRETCHES;
    const Arrival *before = after - MIN(watch->n_recent - LASTING_STRETCHES, FEWEST_SPEEDS);
    const double drift_s = fabs(1 - usual_speed) * (after->clock_s - before->clock_s);
    const double lost_s =
        least_lag_s(after, LASTING_STRETCHES) - least_lag_s(before, (guint)(after - before));

    if (lost_s - drift_s < LEAST_LOSS_S)
        return;
    watch->has_doubted_loss = TRUE;
    pl_recording_doubt(watch->recording, PL_DOUBT_LOSS_MISPLACED,
                       _("About %.1f s of samples never came, and no gap marks them. Times and "
                         "flows across that place are wrong."),
                       lost_s);
}

static void
judge(PlRateWatch *watch)
{
    const guint count = watch->n_recent - 1;
    const Arrival last = watch->recent[count];
    double speeds[KEPT_ARRIVALS];

    if (count < FEWEST_SPEEDS)
        return;
    for (guint i = 0; i < count; i++)
        speeds[i] = speed_between(watch->recent[i], watch->recent[i + 1]);

    /* The whole run gives the finer figure, unless a loss or a change of rate has spoilt it. */
    const double usual = pl_median(speeds, count), whole = speed_between(watch->first, last);
    const double elapsed_s = last.clock_s - watch->first.clock_s;
    const gboolean is_astray = (pl_quantile(speeds, count, 0.75) < 1 - PL_RATE_TOLERANCE ||
                                pl_quantile(speeds, count, 0.25) > 1 + PL_RATE_TOLERANCE);
    const double slipped_s = fabs(lag_s(last) - lag_s(watch->first));

    watch->speed = fabs(whole / usual - 1) < PL_RATE_TOLERANCE ? whole : usual;
    if (watch->may_be_file && watch->speed > FILE_SPEED)
        return;
    if (is_astray && slipped_s > JITTER_S) {
        doubt_rate(watch, elapsed_s);
    } else if (fabs(usual - 1) < PL_RATE_TOLERANCE) {
        /* It was a queue, which has caught up. */
        if (watch->has_doubted_rate && slipped_s < JITTER_S) {
            pl_recording_withdraw_doubt(watch->recording, PL_DOUBT_RATE_MISMATCH);
            watch->has_doubted_rate = FALSE;
        }
        if (!watch->is_confirmed && fabs(whole - 1) + JITTER_S / elapsed_s < PL_RATE_TOLERANCE) {
            pl_recording_withdraw_doubt(watch->recording, PL_DOUBT_RATE_ASSUMED);
            watch->is_confirmed = TRUE;
        }
        look_for_loss(watch, usual);
    }
}

static void
close_stretch(PlRateWatch *watch)
{
    if (watch->n_recent == 0)
        watch->first = watch->promptest;
    if (watch->n_recent == KEPT_ARRIVALS)
        memmove(watch->recent, watch->recent + 1, --watch->n_recent * sizeof(Arrival));
    watch->recent[watch->n_recent++] = watch->promptest;
    judge(watch);
}

void
pl_rate_watch_follow(PlRateWatch *watch, const PlSeries *series, double clock_s)
{
    const gint64 length = pl_series_length(series);
    const Arrival arrival = {clock_s, pl_series_end_s(series)};

    if (series != watch->series) {
        *watch = (PlRateWatch){.recording = watch->recording,
                               .may_be_file = watch->may_be_file,
                               .series = series,
                               .length = length,
                               .stretch_end_s = NAN,
                               .speed = NAN};
    }
    if (length == watch->length)
        return;
    watch->length = length;
    if (clock_s < watch->stretch_end_s) {
        if (lag_s(arrival) < lag_s(watch->promptest))
            watch->promptest = arrival;
        return;
    }
    if (!isnan(watch->stretch_end_s))
        close_stretch(watch);
    watch->promptest = arrival;
    watch->stretch_end_s = clock_s + STRETCH_S;
}

void
pl_rate_watch_finish(PlRateWatch *watch)
{
    watch->next_entry_s = 0;
    if (watch->series != NULL && !isnan(watch->stretch_end_s))
        close_stretch(watch);
    watch->series = NULL;
}
