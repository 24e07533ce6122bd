/* Doubts in review, and correcting the rate there. */

#include "app/support/audit.h"
#include "app/support/choosing.h"
#include "formats/formats.h"
#include "recording/doubt.h"
#include "recording/rate-correction.h"
#include "support/doubted.h"
#include "support/folder.h"
#include "support/stored.h"
#include "support/visits.h"

#include <math.h>

#define MISMATCH "The samples came at 1000 Hz, not the stated 5000 Hz."

typedef struct {
    PlTestFolder *folder;
    PlWindow *window;
    Simulated *visit;
    const char *path;
} Review;

static void
set_up(Review *review, gconstpointer unused)
{
    review->folder = pl_test_folder_new();
    review->window = pl_test_window_new();
    review->visit = pl_test_misrated_visit_new();
    review->path = pl_test_folder_path(review->folder, "arm.plethora");
    pl_test_measure(review->visit->recording, "flow", 0, INFINITY);
    pl_test_store(review->visit->recording, review->path, 0);
}

static void
tear_down(Review *review, gconstpointer unused)
{
    pl_test_window_destroy(review->window);
    simulated_free(review->visit);
    pl_test_folder_free(review->folder);
}

static void
test_doubt_stays_in_sight(Review *review, gconstpointer unused)
{
    pl_test_window_open(review->window, review->path);
    PL_TEST_WAIT_FOR(pl_test_shows(review->window, "Please note"));
    pl_test_audit(review->window, "doubt-opened");
    pl_test_press(review->window, "Dismiss");
    pl_test_window_run_for(review->window, 0);
    g_assert_false(pl_test_shows(review->window, "Please note"));
    g_assert_true(pl_test_shows(review->window, MISMATCH));

    pl_test_press(review->window, "Sign Off…");
    GtkWindow *dialog = pl_test_wait_for_dialog(review->window, "Sign Off Despite the Doubts?");
    g_assert_true(pl_test_shows(dialog, MISMATCH));
    pl_test_audit(dialog, "doubt-sign-off");
    pl_test_press(dialog, "Cancel");
}

/* Outside GNOME the font is smaller, and GTK's complaint about a layout would end this test. */
static void
test_alert_in_a_small_font(Review *review, gconstpointer unused)
{
    g_autofree char *usual_font = NULL;

    g_object_get(gtk_settings_get_default(), "gtk-font-name", &usual_font, NULL);
    g_object_set(gtk_settings_get_default(), "gtk-font-name", "DejaVu Sans 10", NULL);
    pl_test_window_open(review->window, review->path);
    PL_TEST_WAIT_FOR(pl_test_shows(review->window, "Please note"));
    pl_test_pause(0.3);
    g_assert_true(pl_test_shows(review->window, MISMATCH));
    g_object_set(gtk_settings_get_default(), "gtk-font-name", usual_font, NULL);
}

static GtkWindow *
ask_from_details(const Review *review, const char *text)
{
    pl_test_press(review->window, "Details");
    pl_test_press(review->window, "Correct the Rate…");
    return pl_test_wait_for_dialog(review->window, text);
}

static void
answer(const Review *review, GtkWindow *dialog, const char *button)
{
    gpointer session = pl_window_get_session(review->window);

    g_object_add_weak_pointer(session, &session);
    pl_test_fill_row(dialog, "Your name", "Dr Lind");
    pl_test_press(dialog, button);
    PL_TEST_WAIT_FOR(session == NULL && pl_window_get_session(review->window) != NULL);
    pl_test_window_run_for(review->window, 0);
}

static void
assert_refused(GtkWindow *dialog, const char *typed, const char *complaint)
{
    pl_test_fill_row(dialog, "True rate", typed);
    PL_TEST_WAIT_FOR(pl_test_shows(dialog, complaint));
    g_assert_false(gtk_widget_is_sensitive(pl_test_find(dialog, GTK_TYPE_BUTTON, "Correct")));
}

static void
test_correct_and_take_back(Review *review, gconstpointer unused)
{
    pl_test_window_open(review->window, review->path);
    pl_test_press(review->window, "Correct the Rate…");

    GtkWindow *dialog = pl_test_wait_for_dialog(review->window, "last 70.0 s instead of 14.0 s");
    pl_test_fill_row(dialog, "Your name", "Dr Lind");
    pl_test_screenshot(dialog, "rate-dialog");
    assert_refused(dialog, "fast", "Type a number.");
    assert_refused(dialog, "0", "It must be from");
    assert_refused(dialog, "5000", "5000 Hz already");
    pl_test_fill_row(dialog, "True rate", "2000");
    PL_TEST_WAIT_FOR(pl_test_shows(dialog, "not the measured rate"));
    pl_test_fill_row(dialog, "True rate", "1000");
    answer(review, dialog, "Correct");
    g_assert_true(pl_test_shows(review->window, "corrected from 5000 Hz to 1000 Hz by Dr Lind"));
    g_assert_false(pl_test_shows(review->window, "In doubt"));
    g_assert_false(pl_test_shows(review->window, "open elsewhere"));
    pl_test_screenshot(review->window, "rate-corrected");

    g_autoptr(PlRecording) stored = pl_test_reopen(review->path);
    g_assert_cmpfloat_with_epsilon(pl_recording_end_s(stored), 70, 1e-9);

    dialog = ask_from_details(review, "True rate");
    pl_test_audit(dialog, "rate-dialog-again");
    answer(review, dialog, "Take Back");
    g_assert_true(pl_test_shows(review->window, "In doubt"));
    g_assert_true(pl_test_shows(review->window, "set back from 1000 Hz"));
    pl_test_screenshot(review->window, "rate-taken-back");
}

static void
test_exported_file(Review *review, gconstpointer unused)
{
    const char *path = pl_test_folder_path(review->folder, "arm.wav");

    g_assert_true(
        pl_formats_write(review->visit->recording, path, &(PlWriteOptions){0}, NULL, NULL));
    pl_test_window_open(review->window, path);
    PL_TEST_WAIT_FOR(pl_test_shows(review->window, "In doubt"));
    pl_test_press(ask_from_details(review, "Cannot Correct the Rate"), "Close");
    pl_test_press(review->window, "Save as Recording");
    PL_TEST_WAIT_FOR(
        pl_window_get_session(review->window) != NULL &&
        pl_folder_is_recording(pl_session_get_path(pl_window_get_session(review->window))));
    answer(review, ask_from_details(review, "True rate"), "Correct");
    g_assert_cmpfloat(pl_recording_rate_hz(pl_test_window_recording(review->window)), ==, 1000);
    g_assert_false(pl_test_shows(review->window, "In doubt"));
}

int
main(int argc, char **argv)
{
    pl_test_display_init(&argc, &argv);
    g_test_add("/doubts-window/stays-in-sight", Review, NULL, set_up, test_doubt_stays_in_sight,
               tear_down);
    g_test_add("/doubts-window/small-font", Review, NULL, set_up, test_alert_in_a_small_font,
               tear_down);
    g_test_add("/doubts-window/correct-and-take-back", Review, NULL, set_up,
               test_correct_and_take_back, tear_down);
    g_test_add("/doubts-window/exported-file", Review, NULL, set_up, test_exported_file, tear_down);
    return g_test_run();
}
