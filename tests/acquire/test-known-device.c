#include "acquire/calibration-library.h"
#include "acquire/known-device.h"
#include "base/json.h"
#include "support/bitalino-stand-in.h"
#include "support/cli.h"
#include "support/folder.h"
#include "support/stored.h"

static PlTestFolder *home;

/* As the window leaves a board that has been set up, and whose cuff has been calibrated. */
static void
remember(const char *port, const char *driver, gboolean has_profile)
{
    g_autoptr(PlDeviceProfile) profile = pl_device_profile_load(port, NULL);
    g_autoptr(PlRecording) recording = pl_recording_new();
    const char *text = "{\"passed\": true, \"gain\": 77, \"offset\": -2, \"raw_unit\": \"V\"}";
    g_autoptr(JsonObject) calibration = pl_json_parse_object(text, strlen(text));

    pl_device_profile_set_driver(profile, driver);
    g_free(profile->keys);
    profile->keys = g_strdup("cuff=3");
    profile->rate_hz = 100;
    pl_device_profile_set_name(profile, &(PlChannel){.name = "A1"}, "Toe");
    pl_device_profile_set_scale(profile, &(PlChannel){.name = "A2"}, 5, 0, "mm");
    g_assert_true(!has_profile || pl_device_profile_save(profile, NULL));

    /* Version 1 stored no driver with a calibration. */
    pl_recording_set_detail(recording, PL_DETAIL_DEVICE_ID, port);
    pl_recording_set_detail(recording, PL_DETAIL_DEVICE_DRIVER, has_profile ? NULL : driver);
    pl_library_stamp(recording, 2, "cuff-calibration", calibration);
    g_assert_true(pl_library_set_cuff(recording, 2, calibration, NULL));
}

/* The options may end early, with NULL. */
static PlRecording *
record(StandIn *device, const char *keys, const char *first, const char *second)
{
    g_autofree char *name = g_uuid_string_random();
    const char *path = pl_test_folder_path(home, name);
    g_autofree char *spec = stand_in_spec(device, "bitalino", keys);

    json_object_unref(pl_test_cli_json("record", path, "--device", spec, "--seconds", "0.2", first,
                                       second, NULL));
    return pl_test_reopen(path);
}

static void
forget_all(void)
{
    pl_test_remove_tree(pl_test_folder_path(home, "data"));
}

static void
assert_bare(PlRecording *recording)
{
    g_assert_cmpstr(pl_recording_channel(recording, 0)->name, ==, "A1");
    g_assert_cmpfloat(pl_series_rate_hz(pl_recording_channel(recording, 0)->raw), ==, 1000);
    g_assert_cmpfloat(pl_recording_channel(recording, 1)->gain, ==, 0);
    g_assert_cmpfloat(pl_recording_channel(recording, 2)->gain, ==, 0);
}

static void
test_record_uses_it_when_asked(void)
{
    g_autoptr(StandIn) device = bitalino_stand_in_new(NULL);

    remember(pl_test_pty_path(device->pty), "bitalino", TRUE);
    g_autoptr(PlRecording) plain = record(device, "", NULL, NULL);
    g_autoptr(PlRecording) known = record(device, "", "--use-profile", NULL);
    g_autoptr(PlRecording) rescaled = record(device, "", "--use-profile", "--scale=cuff=3,0,mmHg");

    assert_bare(plain);
    g_assert_cmpstr(pl_recording_channel(known, 0)->name, ==, "Toe");
    g_assert_cmpfloat(pl_series_rate_hz(pl_recording_channel(known, 0)->raw), ==, 100);
    g_assert_cmpfloat(pl_recording_channel(known, 1)->gain, ==, 5);
    g_assert_cmpfloat(pl_recording_channel(known, 2)->gain, ==, 77);
    g_assert_nonnull(pl_recording_channel(known, 2)->calibration);
    g_assert_cmpfloat(pl_recording_channel(rescaled, 1)->gain, ==, 5);
    g_assert_cmpfloat(pl_recording_channel(rescaled, 2)->gain, ==, 3);
    g_assert_null(pl_recording_channel(rescaled, 2)->calibration);
    forget_all();
}

static void
test_another_drivers_profile(void)
{
    g_autoptr(StandIn) device = bitalino_stand_in_new(NULL);

    remember(pl_test_pty_path(device->pty), "dataq", TRUE);
    g_autoptr(PlRecording) recording = record(device, ",cuff=3", "--use-profile", NULL);
    assert_bare(recording);
    g_assert_true(pl_test_was_warned(recording, "set up for a “dataq:” device"));
    forget_all();
}

static void
test_another_drivers_calibration(void)
{
    g_autoptr(StandIn) device = bitalino_stand_in_new(NULL);

    remember(pl_test_pty_path(device->pty), "dataq", FALSE);
    g_autoptr(PlRecording) recording = record(device, ",cuff=3", "--use-profile", NULL);
    assert_bare(recording);
    forget_all();
}

static void
test_port_set_up_anew(void)
{
    g_autoptr(StandIn) device = bitalino_stand_in_new(NULL);

    remember(pl_test_pty_path(device->pty), "dataq", TRUE);
    g_autoptr(PlDeviceProfile) profile =
        pl_device_profile_load(pl_test_pty_path(device->pty), NULL);
    pl_device_profile_set_driver(profile, "bitalino");
    g_assert_true(pl_device_profile_save(profile, NULL));

    g_autoptr(PlRecording) recording = record(device, ",cuff=3", "--use-profile", NULL);
    assert_bare(recording);
    g_assert_false(pl_test_was_warned(recording, "set up for"));
    forget_all();
}

int
main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    home = pl_test_folder_new();
    g_setenv("XDG_DATA_HOME", pl_test_folder_path(home, "data"), TRUE);
    g_test_add_func("/known-device/record-uses-it-when-asked", test_record_uses_it_when_asked);
    g_test_add_func("/known-device/another-drivers-calibration", test_another_drivers_calibration);
    g_test_add_func("/known-device/port-set-up-anew", test_port_set_up_anew);
    g_test_add_func("/known-device/another-drivers-profile", test_another_drivers_profile);

    const int status = g_test_run();
    pl_test_folder_free(home);
    return status;
}
