#pragma once

#include <adwaita.h>

/* Starts GLib's test framework and GTK, under tests/with-display. Any warning fails the test.
 * PL_TEST_LOCALE may name a locale, in which a whole English text also finds its translation. */
void pl_test_display_init(int *argc, char ***argv);

/* Runs the main loop until the condition holds. The limit only ends a test that would hang. */
#define PL_TEST_WAIT_FOR(condition)                                                                \
    G_STMT_START                                                                                   \
    {                                                                                              \
        gint64 deadline_us = g_get_monotonic_time() + 120 * G_TIME_SPAN_SECOND;                    \
        while (!(condition))                                                                       \
            pl_test_iterate(deadline_us, G_STRLOC ": " #condition);                                \
    }                                                                                              \
    G_STMT_END

void pl_test_iterate(gint64 deadline_us, const char *awaited);

/* Runs the main loop for that long, as between two presses that are not a double one. */
void pl_test_pause(double seconds);

/* Runs the main loop until the widget's window has been laid out and drawn again. */
void pl_test_wait_for_frame(gpointer widget);

/* Where PL_SCREENSHOTS names a folder, saves the widget's window there as NAME.png and
 * NAME-dark.png. */
void pl_test_screenshot(gpointer widget, const char *name);

/* The first widget on screen, under root, of that type and with that text: a label's, a button's
 * label or tooltip, a row's title, or its id in a template. NULL if there is none. */
gpointer pl_test_find(gpointer root, GType type, const char *text);

/* Whether a label on screen holds the text. */
gboolean pl_test_shows(gpointer root, const char *text);

/* Waits until such a button is on screen and sensitive, and presses it. */
void pl_test_press(gpointer root, const char *text);
