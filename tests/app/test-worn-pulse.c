/* A wrist's pulse is not taken for a toe's, however its device was named. */

#include "app/support/window.h"
#include "base/json.h"
#include "measure/measurement.h"
#include "support/cli.h"
#include "support/folder.h"
#include "support/stored.h"

static PlWindow *
open_task(const char *task, const char *spec)
{
    PlWindow *window = pl_test_window_new_for_task(task, spec);

    PL_TEST_WAIT_FOR(!pl_acquisition_is_joining(
        pl_session_get_acquisition(pl_window_get_session(window)), NULL));
    pl_test_window_run_for(window, 0.3);
    return window;
}

static void
test_pressure_page(void)
{
    PlWindow *window = open_task("pressure", "simulator:wristband + simulator:toe-pressure");

    g_assert_true(pl_test_shows(window, "Probe 1 (Left)"));
    g_assert_true(pl_test_shows(window, "Probe 2 (Right)"));
    pl_test_window_destroy(window);

    window = open_task("pressure", "simulator:venous-occlusion + simulator:wristband");
    g_assert_false(pl_test_shows(window, "(PPG)"));
    pl_test_window_destroy(window);

    window = open_task("pressure", "simulator:wristband");
    g_assert_false(pl_test_shows(window, "Probe 1"));
    pl_test_window_destroy(window);
}

static void
test_examination_page(void)
{
    PlWindow *window = open_task("pulse-waves", "simulator:wristband");

    pl_test_press(window, "Next");
    pl_test_wait_for_frame(window);
    g_assert_true(pl_test_shows(window, "Choose…"));
    pl_test_window_destroy(window);
}

static void
test_stored(void)
{
    g_autoptr(PlTestFolder) folder = pl_test_folder_new();
    const char *path = pl_test_folder_path(folder, "both.plethora");

    json_object_unref(pl_test_cli_json("record", path, "--device", "simulator:wristband",
                                       "--device", "simulator:toe-pressure,systolic=90", "--fast",
                                       "--seconds", "90", NULL));
    g_autoptr(JsonObject) pressure = pl_test_cli_json("pressure", path, NULL);
    g_assert_cmpfloat_with_epsilon(pl_json_get_number(pressure, "systolic_mmhg", 0), 90, 6);

    g_autoptr(PlRecording) recording = pl_test_reopen(path);
    const PlMeasurementRequest request =
        pl_measurement_suggest(pl_measurement_find("pressure"), recording);
    g_assert_cmpstr(pl_recording_channel(recording, request.channels[0])->name, ==, "Left");
    g_assert_cmpstr(pl_recording_channel(recording, request.channels[1])->name, ==, "Right");
}

int
main(int argc, char **argv)
{
    pl_test_display_init(&argc, &argv);
    g_test_add_func("/worn-pulse/pressure-page", test_pressure_page);
    g_test_add_func("/worn-pulse/examination-page", test_examination_page);
    g_test_add_func("/worn-pulse/stored", test_stored);
    return g_test_run();
}
