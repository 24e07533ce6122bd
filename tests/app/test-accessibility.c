/* Walks the pages and dialogs, auditing each: in English in high contrast with large text, and in
 * each translation as it usually looks. A text must be whole here, or it has no translation. */

#include "acquire/protocol.h"
#include "app/chart/graph.h"
#include "app/support/audit.h"
#include "app/support/choosing.h"
#include "support/folder.h"
#include "support/stored.h"
#include "support/visits.h"

#define USUAL_DPI 96
#define LARGE_TEXT_DPI 120

static void
audit_step(PlWindow *window, const char *text, const char *place)
{
    PL_TEST_WAIT_FOR(pl_test_shows(window, text));
    pl_test_audit(window, place);
}

static void
audit_dialog(PlWindow *window, const char *text, const char *place)
{
    GtkWindow *dialog = pl_test_wait_for_dialog(window, text);

    pl_test_audit(dialog, place);
    gtk_window_close(dialog);
}

static void
open_dialog(PlWindow *window, const char *button, const char *text, const char *place)
{
    pl_test_press(window, button);
    audit_dialog(window, text, place);
}

static void
type_keys(const char *keys)
{
    g_autofree char *command = g_strconcat("xdotool mousemove 200 200 key ", keys, NULL);

    g_assert_true(g_spawn_command_line_sync(command, NULL, NULL, NULL, NULL));
}

/* Space goes on to the next step wherever the focus is, so Enter must work the control. */
static void
flip_by_enter(GtkWidget *control, gboolean wanted)
{
    gboolean is_active = FALSE;

    g_object_get(control, "active", &is_active, NULL);
    g_assert_cmpint(is_active, !=, wanted);
    g_assert_true(gtk_widget_grab_focus(control));
    type_keys("Return");
    PL_TEST_WAIT_FOR((g_object_get(control, "active", &is_active, NULL), is_active == wanted));
    pl_test_pause(0.6);
}

static void
test_start_page(void)
{
    PlWindow *window = pl_test_window_new();

    pl_test_audit(window, "start");
    gtk_widget_activate_action(GTK_WIDGET(window), "win.preferences", NULL);
    audit_dialog(window, "Mains frequency", "preferences");
    pl_test_press(window, "Device…");

    GtkWindow *dialog = pl_test_wait_for_dialog(window, "Hardware");
    pl_test_audit(dialog, "devices");
    gtk_editable_set_text(pl_test_find(dialog, GTK_TYPE_EDITABLE, "address"), "no-such-port");
    pl_test_press(dialog, "Set Up");
    pl_test_audit(dialog, "device-setup");
    gtk_window_close(dialog);
    pl_test_window_destroy(window);
}

static void
test_monitor(void)
{
    PlWindow *window = pl_test_window_new_for_task("monitor", "simulator:bench,manual=1,speed=8");

    pl_test_press(window, "Spectrum");
    pl_test_window_run_for(window, 8);
    pl_test_audit(window, "monitor");
    pl_test_window_destroy(window);
}

static void
test_pressure(void)
{
    PlWindow *window =
        pl_test_window_new_for_task("pressure", "simulator:toe-pressure,outputs=1,speed=20");

    pl_test_press(window, "Left great toe");
    pl_test_press(window, "Right great toe");
    pl_test_audit(window, "pressure-setup");
    flip_by_enter(pl_test_find(window, GTK_TYPE_SWITCH, NULL), TRUE);
    flip_by_enter(pl_test_find(window, GTK_TYPE_SWITCH, NULL), FALSE);
    pl_test_press(window, "Check the Signal");
    audit_step(window, "The pulse is clear.", "pressure-check");
    pl_test_press(window, "Inflate");
    audit_step(window, "Take a second reading.", "pressure-reading");
    pl_test_press(window, "Indices");
    audit_step(window, "Left arm", "pressure-indices");
    pl_test_window_destroy(window);
}

static void
test_check(void)
{
    PlWindow *window =
        pl_test_window_new_for_task("check", "simulator:venous-occlusion,outputs=1,speed=25");

    audit_step(window, "Switch It In", "check-asking");
    for (int i = 0; i < 6; i++)
        pl_test_press(window, "Skip");
    audit_step(window, "No fault was found, but not everything was checked.", "check-done");
    pl_test_window_destroy(window);
}

static void
test_flow(void)
{
    PlWindow *window =
        pl_test_window_new_for_task("flow", "simulator:venous-occlusion,outputs=1,speed=25");

    pl_test_audit(window, "flow-subject");
    open_dialog(window, "Edit…", "Collecting pressure", "flow-protocol");
    pl_test_press(window, "Next");
    audit_step(window, "Circumference", "flow-limbs");
    pl_test_press(window, "Next");
    audit_step(window, "Fit the gauge there, lightly stretched, and the cuff above.",
               "flow-gauges");
    pl_test_press(window, "Next");
    audit_step(window, "Turn the knob until the middle light is on.", "flow-balance");
    pl_test_press(window, "Keep the Calibration");
    audit_step(window, "The cuff will inflate by itself.", "flow-ready");
    pl_test_press(window, "Start");
    audit_step(window, "Finished", "flow-finished");
    pl_test_press(window, "Previous Curve");
    open_dialog(window, "Split…", "Mean arterial pressure", "flow-stage");
    pl_test_window_destroy(window);
}

static void
test_enter_chooses_and_space_goes_on(void)
{
    PlWindow *window =
        pl_test_window_new_for_task("calibrate", "simulator:bench,manual=1,speed=12");

    pl_test_audit(window, "calibrate-choice");
    flip_by_enter(pl_test_find(window, GTK_TYPE_CHECK_BUTTON, "cuff"), TRUE);
    pl_test_window_run_for(window, 0);
    type_keys("space");
    pl_test_press(window, "Set Zero");
    audit_step(window, "Add Point", "calibrate-cuff");
    pl_test_window_destroy(window);
}

static void
test_calibrate_gauges(void)
{
    PlWindow *window =
        pl_test_window_new_for_task("calibrate", "simulator:shunt,outputs=1,speed=12");

    pl_test_press(window, "shunt");
    pl_test_window_run_for(window, 0);
    pl_test_press(window, "Next");
    audit_step(window, "Name each gauge and its gain.", "calibrate-gauges");
    pl_test_press(window, "Next");
    audit_step(window, "Turn the knob until the middle light is on.", "calibrate-balance");
    pl_test_press(window, "Next");
    audit_step(window, "What does 1 % mean on this instrument?", "calibrate-marks");
    pl_test_press(window, "length_button");
    pl_test_press(window, "Next");
    audit_step(window, "Passed", "calibrate-result");
    pl_test_window_destroy(window);
}

static void
test_examination_settings(void)
{
    for (guint i = 0; pl_protocols[i] != NULL; i++) {
        const char *id = pl_protocols[i]->examination->id;
        g_autofree char *spec =
            g_strdup_printf("simulator:%s,outputs=1", pl_protocols[i]->scenario);
        PlWindow *window = pl_test_window_new_for_task(id, spec);

        pl_test_press(window, "Next");
        pl_test_window_run_for(window, 0);
        pl_test_audit(window, id);
        pl_test_window_destroy(window);
    }
}

static void
walk_review(PlWindow *window)
{
    pl_test_press(window, "Measure…");

    GtkWindow *dialog = pl_test_wait_for_dialog(window, "Pulse rate");
    pl_test_audit(dialog, "measure");
    pl_test_press(dialog, "Measure");
    audit_step(window, "Not signed off", "review-results");
    open_dialog(window, "Sign Off…", "Sign Off These Results?", "sign-off");
    open_dialog(window, "Report…", "Paper", "report");
    gtk_widget_activate_action(pl_window_get_page(window), "review.export-signals", NULL);
    audit_dialog(window, "Anonymous", "export");
    pl_test_press(window, "Add a Marker (Ctrl+N)");
    pl_test_audit(window, "review-markers");
    pl_test_press(window, "Details");
    pl_test_audit(window, "review-details");
}

static void
test_review(void)
{
    PlTestFolder *folder = pl_test_folder_new();
    PlWindow *window = pl_test_window_new();
    Simulated *visit = pl_test_visit_new("pressure", "Subject 12", "A-1", "2026-03-14T09:26:00Z");
    const char *path = pl_test_folder_path(folder, "visit.plethora");

    pl_test_store(visit->recording, path, 0);
    pl_window_open(window, pl_test_folder_write(folder, "bare.csv", "A,B\n1,2\n3,4\n5,6\n", -1),
                   NULL);
    audit_dialog(window, "How Should This File Be Read?", "import");
    pl_test_window_open(window, path);
    walk_review(window);
    pl_test_window_destroy(window);
    simulated_free(visit);
    pl_test_folder_free(folder);
}

static void
test_graph_gives_its_values(void)
{
    g_autoptr(GtkWidget) graph = g_object_ref_sink(pl_graph_new());
    PlXyFigure *figure =
        pl_xy_figure_new(&(PlXyAxis){.label = "Dose"}, &(PlXyAxis){.label = "Flow"});
    double ramp[20];

    for (gsize i = 0; i < G_N_ELEMENTS(ramp); i++)
        ramp[i] = (double)i;
    pl_xy_figure_add(figure, &(PlXySet){"Left", .x = ramp, .y = (double[]){2.5, 8}, .length = 2});
    pl_xy_figure_add(figure, &(PlXySet){"Right", .x = ramp, .y = ramp, .length = 20});
    pl_graph_take_figure(PL_GRAPH(graph), figure);
    gtk_test_accessible_assert_property(
        graph, GTK_ACCESSIBLE_PROPERTY_DESCRIPTION,
        "Flow against Dose.\nLeft: 2.5 at 0. 8 at 1.\nRight: Ranging from 0 to 19.");
}

int
main(int argc, char **argv)
{
    const gboolean is_english = g_getenv("PL_TEST_LOCALE") == NULL;

    if (is_english)
        g_setenv("ADW_DEBUG_HIGH_CONTRAST", "1", TRUE);
    pl_test_display_init(&argc, &argv);
    g_object_set(gtk_settings_get_default(), "gtk-xft-dpi",
                 (is_english ? LARGE_TEXT_DPI : USUAL_DPI) * 1024, NULL);
    g_test_set_nonfatal_assertions();
    g_test_add_func("/accessibility/start-page", test_start_page);
    g_test_add_func("/accessibility/monitor", test_monitor);
    g_test_add_func("/accessibility/pressure", test_pressure);
    g_test_add_func("/accessibility/flow", test_flow);
    g_test_add_func("/accessibility/enter-chooses-and-space-goes-on",
                    test_enter_chooses_and_space_goes_on);
    g_test_add_func("/accessibility/calibrate-gauges", test_calibrate_gauges);
    g_test_add_func("/accessibility/examination-settings", test_examination_settings);
    g_test_add_func("/accessibility/check", test_check);
    g_test_add_func("/accessibility/review", test_review);
    if (is_english)
        g_test_add_func("/accessibility/graph-gives-its-values", test_graph_gives_its_values);
    return g_test_run();
}
