#include "app/devices/live-session.h"
#include "app/support/choosing.h"
#include "support/dataq-stand-in.h"
#include "support/folder.h"
#include "support/venting.h"

#include <signal.h>

static const DataqQuirks low_closes = {"2108", .reads_cuff = TRUE};
static const DataqQuirks high_closes = {"2108", .reads_cuff = TRUE, .high_closes = TRUE};

static PlDeviceProfile *
set_up_device(StandIn *device)
{
    PlDeviceProfile *profile = pl_device_profile_load(pl_test_pty_path(device->pty), NULL);

    pl_device_profile_set_driver(profile, "dataq");
    g_free(profile->keys);
    profile->keys = g_strdup("cuff=3,seal=D0,pump=D1");
    pl_device_profile_set_scale(profile, &(PlChannel){.name = "Cuff"}, 100, 0, "mmHg");
    g_assert_true(pl_device_profile_save(profile, NULL));
    return profile;
}

static void
test_from_the_start_page(void)
{
    g_autoptr(PlTestFolder) folder = pl_test_folder_new();
    const char *path = pl_test_folder_path(folder, "traffic.json");
    g_autoptr(StandIn) device = dataq_stand_in_new(&low_closes);
    PlWindow *window = pl_test_window_new();
    g_autoptr(PlDeviceProfile) profile = set_up_device(device);

    g_assert_null(pl_test_find(window, GTK_TYPE_BUTTON, "check_button"));
    pl_choose_device(profile, pl_test_pty_path(device->pty));
    g_atomic_int_set(&device->leak_pa_min, (int)(40 * STAND_IN_PA_PER_MMHG));
    pl_test_screenshot(window, "check-start");
    pl_test_press(window, "check_button");
    PL_TEST_WAIT_FOR(pl_test_shows(window, "inflated to 60 mmHg"));
    pl_test_pause(0.5);
    g_assert_cmpint(g_atomic_int_get(&device->pins_ever), ==, 0);
    pl_test_press(window, "Skip");
    PL_TEST_WAIT_FOR(pl_test_shows(window, "held at 200 mmHg"));
    g_assert_cmpint(g_atomic_int_get(&device->pins_ever), ==, 0);

    pl_test_press(window, "Inflate");
    PL_TEST_WAIT_FOR(pl_test_shows(window, "The rig failed"));
    g_assert_true(pl_test_shows(window, "It leaks 40.") || pl_test_shows(window, "It leaks 39."));
    pl_test_screenshot(window, "check-failed");
    pl_test_press(window, "Save Traffic…");
    pl_test_save_as(path);
    PL_TEST_WAIT_FOR(g_file_test(path, G_FILE_TEST_EXISTS));

    pl_test_press(window, "Check Again");
    PL_TEST_WAIT_FOR(pl_test_shows(window, "off the patient"));
    g_assert_false(pl_test_shows(window, "It leaks"));
    g_assert_true(pl_test_shows(window, "1 of 4"));
    g_assert_true(gtk_widget_activate_action(GTK_WIDGET(window), "win.home", NULL));
    PL_TEST_WAIT_FOR(pl_window_get_session(window) == NULL);
    pl_test_window_destroy(window);
}

static void
test_each_output(void)
{
    PlWindow *window =
        pl_test_window_new_for_task("check", "simulator:venous-occlusion,outputs=1,speed=4");

    pl_test_press(window, "Switch It In");
    PL_TEST_WAIT_FOR(pl_test_shows(window, "It made a step"));
    pl_test_press(window, "Skip");
    pl_test_press(window, "Inflate");
    PL_TEST_WAIT_FOR(pl_test_shows(window, "held, and emptied"));
    pl_test_press(window, "Inflate");
    PL_TEST_WAIT_FOR(pl_test_shows(window, "when set to 5"));
    pl_test_press(window, "Inflate");
    PL_TEST_WAIT_FOR(pl_test_shows(window, "held at 200 mmHg"));
    pl_test_screenshot(window, "check");

    pl_test_press(window, "Inflate");
    pl_test_press(window, "Stop");
    PL_TEST_WAIT_FOR(pl_test_shows(window, "stopped before its end"));
    g_assert_true(pl_test_shows(window, "Incomplete"));
    g_assert_true(pl_test_shows(window, "• Leak test"));
    g_assert_null(pl_test_find(window, GTK_TYPE_BUTTON, "Save Traffic…"));
    pl_test_window_destroy(window);
}

typedef struct {
    const char *path;
    const DataqQuirks *quirks;
    int signal_number; /* 0 ends the display instead */
} Fault;

static GSubprocess *
start_display(char **name)
{
    GSubprocess *server = g_subprocess_new(
        G_SUBPROCESS_FLAGS_STDOUT_PIPE | G_SUBPROCESS_FLAGS_STDERR_SILENCE, NULL, "Xvfb",
        "-displayfd", "1", "-screen", "0", "1280x720x24", "-nolisten", "tcp", "-noreset", NULL);
    g_autoptr(GDataInputStream) out = g_data_input_stream_new(g_subprocess_get_stdout_pipe(server));
    g_autofree char *number = g_data_input_stream_read_line(out, NULL, NULL, NULL);

    g_assert_nonnull(number);
    *name = g_strconcat(":", number, NULL);
    return server;
}

/* The real program, on a display of its own. */
static void
test_vents(gconstpointer data)
{
    const Fault *fault = data;
    g_autoptr(StandIn) device = dataq_stand_in_new(fault->quirks);
    g_autoptr(PlDeviceProfile) profile = set_up_device(device);
    g_autofree char *spec = pl_device_profile_spec(profile, pl_test_pty_path(device->pty));
    g_autofree char *display = NULL;
    g_autoptr(GSubprocess) server = start_display(&display);
    g_autoptr(GSubprocessLauncher) launcher = g_subprocess_launcher_new(
        G_SUBPROCESS_FLAGS_STDOUT_SILENCE | G_SUBPROCESS_FLAGS_STDERR_SILENCE);

    g_subprocess_launcher_setenv(launcher, "DISPLAY", display, TRUE);
    g_autoptr(GSubprocess) program = g_subprocess_launcher_spawn(
        launcher, NULL, g_test_get_filename(G_TEST_BUILT, "..", "src", "plethora", NULL), "--task",
        "check", "--device", spec, NULL);
    for (int presses = 0; g_atomic_int_get(&device->pins_ever) == 0; presses++) {
        g_autoptr(GSubprocess) press = g_subprocess_launcher_spawn(
            launcher, NULL, "xdotool", "mousemove", "400", "300", "key", "space", NULL);
        const gint64 until_us = g_get_monotonic_time() + 2 * G_TIME_SPAN_SECOND;

        g_assert_cmpint(presses, <, 60);
        g_assert_true(g_subprocess_wait_check(press, NULL, NULL));
        PL_TEST_WAIT_FOR(g_get_monotonic_time() > until_us || g_atomic_int_get(&device->pins_ever));
    }
    pl_test_await_pumping(device);
    g_subprocess_send_signal(fault->signal_number != 0 ? program : server,
                             fault->signal_number != 0 ? fault->signal_number : SIGTERM);
    pl_test_assert_vents(device);

    g_subprocess_force_exit(program);
    g_subprocess_send_signal(server, SIGTERM);
    g_assert_true(g_subprocess_wait(program, NULL, NULL) && g_subprocess_wait(server, NULL, NULL));
}

int
main(int argc, char **argv)
{
    static const Fault faults[] = {
        {"/check-page/vents/low-closes/display-lost", &low_closes, 0},
        {"/check-page/vents/high-closes/display-lost", &high_closes, 0},
        {"/check-page/vents/killed", &low_closes, SIGKILL},
        {"/check-page/vents/stopped", &high_closes, SIGSTOP},
        {"/check-page/vents/ended", &low_closes, SIGTERM},
    };

    pl_test_display_init(&argc, &argv);
    g_test_add_func("/check-page/each-output", test_each_output);
    g_test_add_func("/check-page/from-the-start-page", test_from_the_start_page);
    for (gsize i = 0; i < G_N_ELEMENTS(faults); i++)
        g_test_add_data_func(faults[i].path, &faults[i], test_vents);
    return g_test_run();
}
