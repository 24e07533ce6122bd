/* Pango takes the square of a word's length to wrap it, so no label may hold a very long one. */

#include "app/settings.h"
#include "app/support/choosing.h"
#include "app/view/signal-view.h"
#include "measure/flow-study.h"
#include "measure/sign-off.h"
#include "support/folder.h"
#include "support/stored.h"
#include "support/visits.h"

#include <math.h>
#include <string.h>

#define LETTERS 20000
#define MOST_LAID_OUT 200
#define SCREEN_WIDTH 1280

static const char *
long_word(void)
{
    static char word[LETTERS + 1];

    return memset(word, 'W', LETTERS);
}

static gboolean
is_too_long(const char *text)
{
    return text != NULL && strstr(text, long_word() + LETTERS - MOST_LAID_OUT) != NULL;
}

static void
name_fault(GtkWidget *widget, const char *fault)
{
    g_autoptr(GString) path = g_string_new(NULL);

    for (; widget != NULL; widget = gtk_widget_get_parent(widget)) {
        if (!g_str_has_prefix(G_OBJECT_TYPE_NAME(widget), "Gtk") || path->len == 0)
            g_string_append_printf(path, " < %s", G_OBJECT_TYPE_NAME(widget));
    }
    g_test_message("%s%s", fault, path->str);
    g_test_fail();
}

static void
check_labels(GtkWidget *widget)
{
    if (is_too_long(gtk_widget_get_tooltip_text(widget)))
        name_fault(widget, "Tooltip");
    if (GTK_IS_LABEL(widget) && is_too_long(gtk_label_get_text(GTK_LABEL(widget))))
        name_fault(widget, "Label");
    for (GtkWidget *child = gtk_widget_get_first_child(widget); child != NULL;
         child = gtk_widget_get_next_sibling(child))
        check_labels(child);
}

static void
check_window(gpointer window)
{
    int least_width = 0;

    pl_test_wait_for_frame(window);
    check_labels(window);
    gtk_widget_measure(window, GTK_ORIENTATION_HORIZONTAL, -1, &least_width, NULL, NULL, NULL);
    if (least_width > SCREEN_WIDTH)
        name_fault(window, "Too wide");
}

/* Some panels are filled only once they are on show. */
static void
check_pages(PlWindow *window, GtkWidget *widget)
{
    for (GtkWidget *child = gtk_widget_get_first_child(widget); child != NULL;
         child = gtk_widget_get_next_sibling(child)) {
        if (GTK_IS_STACK(widget) && gtk_widget_get_visible(child)) {
            gtk_stack_set_visible_child(GTK_STACK(widget), child);
            check_window(window);
        }
        check_pages(window, child);
    }
}

static void
check_dialog(PlWindow *window, const char *action, const char *text)
{
    gtk_widget_activate_action(pl_window_get_page(window), action, NULL);

    GtkWindow *dialog = pl_test_wait_for_dialog(window, text);
    check_window(dialog);
    gtk_window_close(dialog);
}

static void
lengthen(PlRecording *recording, const char *task)
{
    const char *word = long_word();

    pl_recording_set_detail(recording, PL_DETAIL_OPERATOR, word);
    pl_recording_set_detail(recording, PL_DETAIL_DEVICE, word);
    pl_recording_log(recording, &(PlEvent){.time_s = 5, .text = word});
    pl_recording_log(recording, &(PlEvent){.kind = PL_EVENT_RESULT, .time_s = 6, .text = word});
    for (guint i = 0; i < pl_recording_n_channels(recording); i++) {
        PlChannel channel = *pl_recording_channel(recording, i);

        channel.name = word + i;
        pl_recording_replace_channel(recording, i, &channel);
    }
    pl_recording_add_channel(recording, &(PlChannel){.name = "Odd",
                                                     .raw = pl_recording_channel(recording, 0)->raw,
                                                     .raw_unit = word});
    if (g_str_equal(task, "flow"))
        pl_flow_study_log_stage(recording,
                                &(PlFlowStage){.name = word, .dose = 1, .dose_unit = word});
    pl_test_measure(recording, task, -INFINITY, INFINITY);
    pl_sign_off(recording, word);
}

static void
test_review(gconstpointer task)
{
    g_autoptr(Simulated) visit =
        pl_test_visit_new(g_str_equal(task, "flow") ? "flow" : long_word(), long_word(),
                          long_word(), "2026-03-14T09:26:00Z");
    PlWindow *window = pl_test_window_new();
    g_autofree char *folder = g_settings_get_string(pl_settings(), "recordings-folder");
    g_autofree char *path = g_build_filename(folder, "a.plethora", NULL);

    lengthen(visit->recording, task);
    g_mkdir_with_parents(folder, 0700);
    pl_test_store(visit->recording, path, 0);

    PlRecording *recording = pl_test_window_open(window, path);
    const guint n_entries = pl_recording_log_length(recording);
    pl_recording_warn(recording, "Before %s after.", long_word());
    PL_TEST_WAIT_FOR(pl_test_shows(window, "W after."));
    pl_test_screenshot(window, task);
    check_pages(window, pl_window_get_page(window));
    check_dialog(window, "review.measure", "Pulse rate");
    check_dialog(window, "review.export-signals", "Format");
    pl_test_press(window, "Back to the Start Page");
    PL_TEST_WAIT_FOR(pl_window_get_session(window) == NULL && pl_test_shows(window, "WWW"));
    check_window(window);
    pl_test_window_destroy(window);

    g_autoptr(PlRecording) stored = pl_test_reopen(path);
    g_assert_cmpuint(pl_recording_log_length(stored), ==, n_entries);
    g_assert_cmpstr(pl_recording_detail(stored, PL_DETAIL_SUBJECT), ==, long_word());
    g_assert_cmpstr(pl_recording_channel(stored, 0)->name, ==, long_word());
}

/* A device names its own channels. */
static void
test_live(gconstpointer task)
{
    g_autoptr(Simulated) visit = pl_test_visit_new(task, "A", "1", "2026-03-14T09:26:00Z");
    g_autoptr(PlTestFolder) folder = pl_test_folder_new();
    const char *path = pl_test_folder_path(folder, "a.plethora");
    g_autofree char *spec = g_strconcat("replay:", path, NULL);

    lengthen(visit->recording, g_str_equal(task, "flow") ? "flow" : "pressure");
    pl_test_store(visit->recording, path, 0);

    PlWindow *window = pl_test_window_new_for_task(task, spec);
    check_pages(window, pl_window_get_page(window));
    pl_test_window_destroy(window);
}

/* An entry holds less than this, and what it cuts off must not pass for an edit. */
static void
test_marker_stays_whole(void)
{
    g_autofree char *text = g_strnfill(70000, 'W');
    g_autoptr(PlTestFolder) folder = pl_test_folder_new();
    const char *path = pl_test_folder_path(folder, "a.plethora");
    g_autoptr(PlRecording) source = pl_recording_new();
    PlWindow *window = pl_test_window_new();

    pl_test_add_ramp(source, "PPG", 100, 0, 100);
    pl_recording_log(source, &(PlEvent){.time_s = 0.2, .text = text});
    pl_recording_log(source, &(PlEvent){.time_s = 0.5, .text = "Short"});
    pl_test_store(source, path, 0);

    PlRecording *recording = pl_test_window_open(window, path);
    for (guint id = 1; id <= 2; id++)
        g_signal_emit_by_name(pl_test_find(window, PL_TYPE_CHART, NULL), "mark-picked",
                              PL_FIRST_MARKER_ID + id);
    g_assert_cmpuint(pl_recording_log_length(recording), ==, 2);
    pl_test_window_destroy(window);
}

int
main(int argc, char **argv)
{
    pl_test_display_init(&argc, &argv);
    g_test_add_data_func("/long-text/review/pressure", "pressure", test_review);
    g_test_add_data_func("/long-text/review/flow", "flow", test_review);
    g_test_add_data_func("/long-text/live/monitor", "monitor", test_live);
    g_test_add_data_func("/long-text/live/pressure", "pressure", test_live);
    g_test_add_data_func("/long-text/live/flow", "flow", test_live);
    g_test_add_data_func("/long-text/live/calibrate", "calibrate", test_live);
    g_test_add_data_func("/long-text/live/examination", "pulse-waves", test_live);
    g_test_add_func("/long-text/marker-stays-whole", test_marker_stays_whole);
    return g_test_run();
}
