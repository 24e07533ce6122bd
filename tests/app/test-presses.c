/* Real keys and clicks: only one deliberate press inflates, and leaving asks once the cuff vents.
 */

#include "app/support/choosing.h"
#include "devices/simulator/simulator.h"
#include "support/folder.h"

#define QUESTION "Leave the Examination?"

typedef struct {
    const char *task;
    const char *spec;
    const char *path[6]; /* the buttons that lead to the step */
    const char *inflate; /* its button */
    const char *stop;    /* the main button afterwards; NULL where a lesser one inflates */
} Page;

static const Page pages[] = {
    {"pressure",
     "toe-pressure",
     {"Left great toe", "Check the Signal"},
     "Inflate",
     "Release the Cuff"},
    {"flow",
     "venous-occlusion",
     {"Next", "Next", "Next", "Keep the Calibration"},
     "Start",
     "End the Stage"},
    {"oscillometry", "arm-pressure", {"Next"}, "Next", "Stop"},
    {"calibrate", "screw", {"cuff", "Next", "Set Zero"}, "Inflate", NULL},
};

typedef struct {
    PlWindow *window;
    PlCuff *cuff;
} Rig;

/* Longer than anything that the window waits for. */
static void
pause_a_while(void)
{
    pl_test_pause(1.3);
}

static void
send(const char *input)
{
    g_autofree char *command = g_strconcat("xdotool ", input, NULL);
    g_auto(GStrv) arguments = g_strsplit(command, " ", -1);
    g_autoptr(GSubprocess) xdotool =
        g_subprocess_newv((const char *const *)arguments, G_SUBPROCESS_FLAGS_NONE, NULL);

    g_assert_nonnull(xdotool);
    PL_TEST_WAIT_FOR(g_subprocess_get_identifier(xdotool) == NULL);
    g_assert_true(g_subprocess_wait_check(xdotool, NULL, NULL));
}

static void
point_at(GtkWidget *widget)
{
    GtkNative *window = gtk_widget_get_native(widget);
    double left = 0, top = 0, x = 0, y = 0;

    gtk_native_get_surface_transform(window, &left, &top);
    gtk_widget_translate_coordinates(widget, GTK_WIDGET(window), 12, 12, &x, &y);

    g_autofree char *move = g_strdup_printf("mousemove %.0f %.0f", left + x, top + y);
    send(move);
}

static void
set_up(Rig *rig, gconstpointer data)
{
    const Page *page = data;
    g_autofree char *spec = g_strdup_printf("simulator:%s,outputs=1,speed=%d", page->spec,
                                            g_str_equal(page->task, "pressure") ? 6 : 2);

    rig->window = pl_test_window_new_for_task(page->task, spec);
    rig->cuff = pl_acquisition_cuff(pl_session_get_acquisition(pl_window_get_session(rig->window)));
    for (const char *const *button = page->path; *button != NULL; button++)
        pl_test_press(rig->window, *button);
    PL_TEST_WAIT_FOR(pl_test_find(rig->window, GTK_TYPE_BUTTON, page->inflate) != NULL);
    pl_test_wait_for_frame(rig->window);
    point_at(pl_test_find(rig->window, GTK_TYPE_BUTTON, page->inflate));
    pause_a_while();
}

static void
tear_down(Rig *rig, gconstpointer data)
{
    pl_test_window_destroy(rig->window);
    pause_a_while();
}

static gboolean
is_driven(const Rig *rig)
{
    const PlCuffPhase phase = pl_cuff_status(rig->cuff).phase;

    return phase >= PL_CUFF_INFLATING && phase <= PL_CUFF_OCCLUDING;
}

static void
assert_starts_nothing(const Rig *rig, const char *input)
{
    const PlCuffStatus before = pl_cuff_status(rig->cuff);

    g_test_message("%s", input);
    send(input);
    pause_a_while();
    g_assert_cmpint(pl_cuff_status(rig->cuff).phase, ==, before.phase);
    g_assert_cmpfloat(pl_cuff_status(rig->cuff).since_s, ==, before.since_s);
}

static void
test_only_one_press_inflates(Rig *rig, gconstpointer data)
{
    const Page *page = data;

    if (page->stop != NULL) {
        assert_starts_nothing(rig, "key --delay 150 space space");
        g_assert_true(pl_test_shows(rig->window, "Press once"));
        assert_starts_nothing(rig, "key --delay 2 space space space");
        assert_starts_nothing(rig, "keydown space sleep 1.2 keyup space");
    }
    assert_starts_nothing(rig, "click --repeat 2 --delay 100 1");
    gtk_widget_grab_focus(pl_test_find(rig->window, GTK_TYPE_BUTTON, page->inflate));
    assert_starts_nothing(rig, "key --delay 150 Return Return");
    assert_starts_nothing(rig, "keydown Return sleep 1.2 keyup Return");
    send(page->stop != NULL ? "key space" : "click 1");
    PL_TEST_WAIT_FOR(is_driven(rig));
}

static void
inflate(const Rig *rig, const Page *page)
{
    pl_test_press(rig->window, page->inflate);
    PL_TEST_WAIT_FOR(is_driven(rig));
}

static void
test_stop_does_not_restart(Rig *rig, gconstpointer page)
{
    inflate(rig, page);
    send("keydown space");
    /* A flow study gives the cuff up only once it has seen it fall. */
    PL_TEST_WAIT_FOR(!is_driven(rig) && pl_cuff_status(rig->cuff).phase != PL_CUFF_READY);

    const PlCuffStatus stopped = pl_cuff_status(rig->cuff);
    send("keyup space key --delay 150 space");
    pause_a_while();
    g_assert_cmpfloat(pl_cuff_status(rig->cuff).since_s, ==, stopped.since_s);
}

/* Not even a key that was already repeating when the cuff began to fill. */
static void
test_stop_is_never_held_back(Rig *rig, gconstpointer data)
{
    const Page *page = data;

    send("keydown space sleep 1");
    gtk_widget_activate_action(pl_window_get_page(rig->window), "page.next", NULL);
    g_assert_nonnull(pl_test_find(rig->window, GTK_TYPE_BUTTON, page->stop));
    send("sleep 0.5 keyup space");
    pl_test_window_run_for(rig->window, 0);
    g_assert_false(is_driven(rig));
    g_assert_null(pl_test_find(rig->window, GTK_TYPE_BUTTON, page->stop));
}

static void
test_after_a_reading(Rig *rig, gconstpointer page)
{
    inflate(rig, page);
    PL_TEST_WAIT_FOR(pl_test_shows(rig->window, "Inflate Again"));
    pause_a_while();
    assert_starts_nothing(rig, "key space space");
    assert_starts_nothing(rig, "key space Escape");
}

static void
test_running_through_steps(Rig *rig, gconstpointer page)
{
    pl_test_press(rig->window, "Change Site");
    gtk_window_set_focus(GTK_WINDOW(rig->window), NULL);
    pause_a_while();
    assert_starts_nothing(rig, "key --delay 100 space space");
    g_assert_true(pl_test_shows(rig->window, "Signal Check"));
}

static void
test_held_across_a_dialog(Rig *rig, gconstpointer page)
{
    inflate(rig, page);
    pl_test_press(rig->window, "Back to the Start Page");

    GtkWindow *dialog = pl_test_wait_for_dialog(rig->window, QUESTION);
    g_object_add_weak_pointer(G_OBJECT(dialog), (gpointer *)&dialog);
    pl_test_wait_for_frame(dialog);
    point_at(GTK_WIDGET(dialog));
    pause_a_while();
    assert_starts_nothing(rig, "keydown space sleep 1.5 keyup space");
    g_assert_null(dialog);
    g_assert_nonnull(pl_window_get_session(rig->window));
}

static GtkWindow *
await_question(const Rig *rig)
{
    g_assert_false(is_driven(rig));
    return pl_test_wait_for_dialog(rig->window, QUESTION);
}

static void
stay_and_inflate(const Rig *rig, const Page *page)
{
    PlSession *session = pl_window_get_session(rig->window);

    pl_test_press(await_question(rig), "Cancel");
    pl_test_window_run_for(rig->window, 3);
    g_assert_true(pl_window_get_session(rig->window) == session && pl_session_is_running(session));
    inflate(rig, page);
}

static void
test_leaving_asks(Rig *rig, gconstpointer page)
{
    g_autoptr(PlTestFolder) folder = pl_test_folder_new();
    const char *file = pl_test_folder_write(folder, "a.csv", "time,PPG\n0,1\n1,2\n", -1);

    inflate(rig, page);
    pl_test_press(rig->window, "Back to the Start Page");
    pl_test_screenshot(await_question(rig), "leave-question");
    stay_and_inflate(rig, page);

    /* The second finds the cuff down, and must not get round the question. */
    gtk_window_close(GTK_WINDOW(rig->window));
    gtk_window_close(GTK_WINDOW(rig->window));
    stay_and_inflate(rig, page);
    pl_window_start_task(rig->window, pl_task_find("monitor"), "simulator:", NULL);
    stay_and_inflate(rig, page);

    gtk_widget_activate_action(GTK_WIDGET(rig->window), "win.open-file", NULL);
    pl_test_window_run_for(rig->window, 10);
    pl_test_pick_file(file);
    stay_and_inflate(rig, page);

    send("key alt+Left");
    pl_test_press(pl_test_wait_for_dialog(rig->window, QUESTION), "Leave");
    PL_TEST_WAIT_FOR(pl_window_get_session(rig->window) == NULL);
}

static void
test_leaving_with_the_cuff_down(Rig *rig, gconstpointer page)
{
    pl_test_press(rig->window, "Back to the Start Page");
    PL_TEST_WAIT_FOR(pl_window_get_session(rig->window) == NULL);
}

static void
test_leaving_a_hand_pump(void)
{
    PlWindow *window =
        pl_test_window_new_for_task("pressure", "simulator:toe-pressure,manual=1,speed=10");
    g_autoptr(PlSimulator) simulator = pl_simulator_find(pl_test_window_recording(window));

    pl_test_press(window, "Left great toe");
    pl_test_press(window, "Check the Signal");
    pl_test_press(window, "Shut");
    while (pl_simulator_manometer_mmhg(simulator) < 60) {
        pl_test_press(window, "Pump");
        pl_test_window_run_for(window, 2);
    }
    pl_test_press(window, "Back to the Start Page");
    pl_test_wait_for_dialog(window, "Let the cuff down");
    pl_test_window_destroy(window);
}

static void
add(const char *name, const Page *page, void (*test)(Rig *, gconstpointer))
{
    g_autofree char *path = g_strdup_printf("/presses/%s/%s", name, page->task);

    g_test_add(path, Rig, page, set_up, test, tear_down);
}

int
main(int argc, char **argv)
{
    pl_test_display_init(&argc, &argv);
    for (gsize i = 0; i < G_N_ELEMENTS(pages); i++)
        add("only-one-inflates", &pages[i], test_only_one_press_inflates);
    for (gsize i = 0; i < G_N_ELEMENTS(pages); i++) {
        if (pages[i].stop == NULL)
            continue;
        add("stop-does-not-restart", &pages[i], test_stop_does_not_restart);
        add("stop-is-never-held-back", &pages[i], test_stop_is_never_held_back);
    }
    add("after-a-reading", pages, test_after_a_reading);
    add("running-through-steps", pages, test_running_through_steps);
    add("held-across-a-dialog", pages, test_held_across_a_dialog);
    add("leaving-asks", pages, test_leaving_asks);
    add("leaving-with-the-cuff-down", pages, test_leaving_with_the_cuff_down);
    g_test_add_func("/presses/leaving-a-hand-pump", test_leaving_a_hand_pump);
    return g_test_run();
}
