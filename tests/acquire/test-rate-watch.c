#include "acquire/rate-watch.h"
#include "base/json.h"
#include "recording/doubt.h"
#include "recording/growing-series.h"
#include "support/stored.h"

#include <math.h>

/* A source and its carrier, on a clock of the test's own. */
typedef struct {
    double speed;
    double packet_s;
    double jitter_s;
    double held_from_s, held_s; /* the carrier queues them meanwhile */
    double held_share;          /* of the samples that it still passes */
    gboolean drops_held;
    gboolean may_be_file;
} Source;

static PlRecording *
watch(Source source, double duration_s, guint seed)
{
    PlRecording *recording = pl_recording_new();
    PlSeries *series = pl_test_add_ramp(recording, "PPG", 1000, 0, 0);
    g_autoptr(PlRateWatch) rate_watch = pl_rate_watch_new(recording, source.may_be_file);
    g_autoptr(GRand) random = g_rand_new_with_seed(seed);
    const double packet_s = source.packet_s > 0 ? source.packet_s : 0.01;
    double arrival_s = 0;

    pl_recording_doubt(recording, PL_DOUBT_RATE_ASSUMED, "Assumed");
    for (int i = 1; i * packet_s < duration_s; i++) {
        const double sent_s = i * packet_s, into_s = sent_s - source.held_from_s;
        const gboolean is_missing = source.drops_held || into_s < source.held_s;
        const double missing_s = is_missing * CLAMP(into_s, 0, source.held_s);
        const double taken_s = sent_s - missing_s * (1 - source.held_share);

        pl_growing_series_append_lost(series, (gint64)(taken_s * source.speed * 1000) -
                                                  pl_series_length(series));
        arrival_s = fmax(arrival_s, sent_s + source.jitter_s * g_rand_double(random));
        pl_rate_watch_follow(rate_watch, series, 5000 + arrival_s);
    }
    pl_rate_watch_finish(rate_watch);
    return recording;
}

static const PlEvent *
standing(PlRecording *recording, PlDoubt doubt)
{
    g_autoptr(GPtrArray) events = pl_recording_events(recording);
    const PlEvent *found = NULL;

    for (guint i = 0; i < events->len; i++) {
        if (pl_event_is_doubt(events->pdata[i], doubt)) {
            g_assert_null(found);
            found = events->pdata[i];
        }
    }
    return found;
}

static void
test_wrong_rates(void)
{
    static const double speeds[] = {0.2, 0.5, 0.96, 1.04, 2, 50};

    for (guint i = 0; i < G_N_ELEMENTS(speeds); i++) {
        g_autoptr(PlRecording) recording = watch((Source){speeds[i], .jitter_s = 0.02}, 120, i);
        const PlEvent *doubt = standing(recording, PL_DOUBT_RATE_MISMATCH);

        g_assert_nonnull(doubt);
        g_assert_cmpfloat_with_epsilon(pl_json_get_number(doubt->data, "measured_hz", 0),
                                       1000 * speeds[i], 3 * speeds[i]);
        g_assert_cmpuint(pl_recording_log_length(recording), <, 10);
        g_assert_null(standing(recording, PL_DOUBT_LOSS_MISPLACED));
    }
}

static void
test_short_run(void)
{
    g_autoptr(PlRecording) recording = watch((Source){.speed = 0.5}, 3.5, 1);

    g_assert_nonnull(standing(recording, PL_DOUBT_RATE_MISMATCH));
}

static void
test_sound_sources(void)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(7);

    for (guint seed = 0; seed < 200; seed++) {
        const Source source = {.speed = g_rand_double_range(random, 0.994, 1.006),
                               .packet_s = pow(10, g_rand_double_range(random, -2, 0.3)),
                               .jitter_s = g_rand_double_range(random, 0, 0.1)};
        g_autoptr(PlRecording) recording = watch(source, 90, seed);
        g_autoptr(GPtrArray) events = pl_recording_events(recording);

        g_assert_cmpuint(events->len, ==, 0);
        g_assert_cmpuint(pl_recording_log_length(recording), ==, 2);
    }
}

static void
test_queue_that_catches_up(void)
{
    g_autoptr(PlRecording) paused = watch((Source){1, .held_from_s = 20, .held_s = 4}, 60, 1);
    g_autoptr(PlRecording) slowed =
        watch((Source){1, .held_from_s = 2, .held_s = 8, .held_share = 0.5}, 60, 1);

    g_assert_cmpuint(pl_recording_log_length(paused), ==, 2);
    g_assert_true(pl_test_was_warned(slowed, "not the stated"));
    g_assert_null(standing(slowed, PL_DOUBT_RATE_MISMATCH));
    g_assert_null(standing(slowed, PL_DOUBT_LOSS_MISPLACED));
}

static void
test_unmarked_loss(void)
{
    g_autoptr(PlRecording) recording =
        watch((Source){1, .held_from_s = 20, .held_s = 1.5, .drops_held = TRUE}, 60, 1);

    g_assert_null(standing(recording, PL_DOUBT_RATE_MISMATCH));
    g_assert_nonnull(standing(recording, PL_DOUBT_LOSS_MISPLACED));
    g_assert_true(pl_test_was_warned(recording, "About 1.5 s"));
}

static void
test_file_through_a_pipe(void)
{
    g_autoptr(PlRecording) file = watch((Source){300, .may_be_file = TRUE}, 20, 1);
    g_autoptr(PlRecording) live = watch((Source){0.2, .may_be_file = TRUE}, 20, 1);

    g_assert_null(standing(file, PL_DOUBT_RATE_MISMATCH));
    g_assert_nonnull(standing(file, PL_DOUBT_RATE_ASSUMED));
    g_assert_nonnull(standing(live, PL_DOUBT_RATE_MISMATCH));
}

int
main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/rate-watch/wrong-rates", test_wrong_rates);
    g_test_add_func("/rate-watch/short-run", test_short_run);
    g_test_add_func("/rate-watch/sound-sources", test_sound_sources);
    g_test_add_func("/rate-watch/queue-that-catches-up", test_queue_that_catches_up);
    g_test_add_func("/rate-watch/unmarked-loss", test_unmarked_loss);
    g_test_add_func("/rate-watch/file-through-a-pipe", test_file_through_a_pipe);
    return g_test_run();
}
