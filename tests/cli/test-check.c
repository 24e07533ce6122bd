#include "base/json.h"
#include "support/bitalino-stand-in.h"
#include "support/cli.h"
#include "support/dataq-stand-in.h"
#include "support/folder.h"
#include "support/traffic-player.h"

#include <gio/gio.h>
#include <math.h>
#include <string.h>

#define WIRING ",cuff=3,seal=D0,pump=D1"

static JsonObject *
find(JsonObject *check, const char *id)
{
    JsonArray *findings = json_object_get_array_member(check, "findings");

    for (guint i = 0; i < json_array_get_length(findings); i++) {
        JsonObject *finding = json_array_get_object_element(findings, i);

        if (g_str_equal(
                pl_json_get_string(finding, "channel", pl_json_get_string(finding, "id", "")), id))
            return finding;
    }
    return NULL;
}

#define assert_verdict(check, id, verdict)                                                         \
    g_assert_cmpstr(pl_json_get_string(find(check, id), "verdict", NULL), ==, verdict)

static double
figure(JsonObject *check, const char *id, const char *key)
{
    return pl_json_get_number(find(check, id), key, NAN);
}

static JsonObject *
read_file(const char *path)
{
    g_autofree char *text = NULL;
    gsize length;

    g_assert_true(g_file_get_contents(path, &text, &length, NULL));
    return pl_json_parse_object(text, length);
}

static void
assert_replays(JsonObject *file)
{
    g_autoptr(JsonObject) again = pl_test_replay_traffic(file);
    JsonArray *findings = json_object_get_array_member(file, "findings");

    g_assert_nonnull(again);
    for (guint i = 0; i < json_array_get_length(findings); i++) {
        JsonObject *finding = json_array_get_object_element(findings, i);
        const char *id =
            pl_json_get_string(finding, "channel", pl_json_get_string(finding, "id", ""));

        assert_verdict(again, id, pl_json_get_string(finding, "verdict", ""));
    }
}

static void
test_tight_rig(void)
{
    g_autoptr(StandIn) device = bitalino_stand_in_new(&(BitalinoQuirks){.reads_cuff = TRUE});
    g_autofree char *spec = stand_in_spec(device, "bitalino", ",cuff=3,seal=O1,pump=O2");
    g_autoptr(JsonObject) check = pl_test_cli_json("check", "--device", spec, "--scale",
                                                   STAND_IN_CUFF_SCALE, "--leak-test", "100", NULL);

    g_assert_true(json_object_get_boolean_member(check, "passed"));
    g_assert_true(json_object_get_boolean_member(check, "complete"));
    assert_verdict(check, "A1", "passed");
    assert_verdict(check, "leak", "passed");
    assert_verdict(check, "rate", "passed");
    assert_verdict(check, "lost-samples", "passed");
    assert_verdict(check, "cuff-zero", "passed");
    g_assert_cmpfloat_with_epsilon(figure(check, "leak", "leak_mmhg_per_min"), 0, 0.5);
    g_assert_cmpfloat_with_epsilon(figure(check, "rate", "measured_hz"), 1000, 15);
    g_assert_cmpfloat(stand_in_mmhg(&device->peak_pa), >, 100);
    g_assert_cmpfloat(stand_in_mmhg(&device->cuff_pa), <, 1);
}

/* Too slow for the guard to notice, and for a hold that tops up to show. */
static void
test_planted_leak_and_its_replay(void)
{
    g_autoptr(PlTestFolder) folder = pl_test_folder_new();
    const char *path = pl_test_folder_path(folder, "traffic.json");
    g_autoptr(StandIn) device =
        dataq_stand_in_new(&(DataqQuirks){"2108", .reads_cuff = TRUE, .high_closes = TRUE});
    g_autofree char *spec = stand_in_spec(device, "dataq", WIRING);

    g_atomic_int_set(&device->leak_pa_min, (int)(30 * STAND_IN_PA_PER_MMHG));
    g_autoptr(JsonObject) check =
        pl_test_cli_json("check", "--device", spec, "--scale", STAND_IN_CUFF_SCALE, "--leak-test",
                         "100", "--save-traffic", path, NULL);
    g_assert_false(json_object_get_boolean_member(check, "passed"));
    assert_verdict(check, "leak", "failed");
    g_assert_cmpfloat_with_epsilon(figure(check, "leak", "leak_mmhg_per_min"), 30, 1);
    g_assert_cmpint(g_atomic_int_get(&device->pins), ==, 0);

    g_autoptr(JsonObject) file = read_file(path);
    g_autofree char *text = pl_json_to_text(file, FALSE);
    g_assert_null(strstr(text, "/dev/"));
    assert_replays(file);
}

static void
test_replay_of_a_bitalino(void)
{
    g_autoptr(PlTestFolder) folder = pl_test_folder_new();
    const char *path = pl_test_folder_path(folder, "traffic.json");
    g_autoptr(StandIn) device = bitalino_stand_in_new(NULL);
    g_autofree char *spec = stand_in_spec(device, "bitalino", "");

    g_atomic_int_set(&device->fault, BITALINO_DAMAGE);
    json_object_unref(pl_test_cli_json("check", "--device", spec, "--seconds", "1",
                                       "--save-traffic", path, NULL));
    g_autoptr(JsonObject) file = read_file(path);
    assert_verdict(file, "lost-samples", "failed");
    assert_replays(file);
}

/* What owners have sent in. */
static void
test_kept_traffic(gconstpointer path)
{
    g_autoptr(JsonObject) file = read_file(path);

    assert_replays(file);
}

static void
add_kept_traffic(void)
{
    g_autofree char *folder = g_test_build_filename(G_TEST_DIST, "cli", "traffic", NULL);
    g_autoptr(GDir) files = g_dir_open(folder, 0, NULL);

    for (const char *name; files != NULL && (name = g_dir_read_name(files)) != NULL;) {
        g_autofree char *test_path = g_strconcat("/check/traffic/", name, NULL);

        g_test_add_data_func_full(test_path, g_build_filename(folder, name, NULL),
                                  test_kept_traffic, g_free);
    }
}

static void
test_wrong_rate_and_losses(void)
{
    g_autoptr(StandIn) device = bitalino_stand_in_new(&(BitalinoQuirks){.speed = 0.8});
    g_autofree char *spec = stand_in_spec(device, "bitalino", ",cuff=3,seal=O1,pump=O2");

    g_atomic_int_set(&device->fault, BITALINO_THINNING);
    g_autoptr(JsonObject) check = pl_test_cli_json("check", "--device", spec, NULL);
    assert_verdict(check, "rate", "failed");
    assert_verdict(check, "lost-samples", "failed");
    assert_verdict(check, "A2", "doubtful");
    assert_verdict(check, "cuff-zero", "not-checked");
    g_assert_cmpfloat_with_epsilon(figure(check, "rate", "measured_hz"), 800, 15);
    g_assert_cmpfloat_with_epsilon(figure(check, "lost-samples", "lost"), 250, 5);
    g_assert_cmpint(g_atomic_int_get(&device->pins_ever), ==, 0);
}

static void
test_noise_and_hum(void)
{
    g_autoptr(PlTestFolder) folder = pl_test_folder_new();
    g_autoptr(GString) table = g_string_new("time (s),ppg (V),quiet (V),cuff (mmHg)\n");
    g_autoptr(GRand) random = g_rand_new_with_seed(1);

    for (int i = 0; i < 6000; i++) {
        const double time_s = i / 1000.0;
        const double noise = g_rand_double_range(random, -1, 1) * sqrt(3);

        g_string_append_printf(table, "%.3f,%f,%f,7\n", time_s,
                               sin(2 * G_PI * 1.2 * time_s) + 0.01 * noise +
                                   0.05 * G_SQRT2 * sin(2 * G_PI * 60.1 * time_s),
                               0.002 * noise);
    }

    g_autofree char *spec =
        g_strconcat("replay:", pl_test_folder_write(folder, "rig.csv", table->str, -1), NULL);
    g_autoptr(JsonObject) check = pl_test_cli_json("check", "--device", spec, "--fast", NULL);
    g_assert_cmpfloat_with_epsilon(figure(check, "ppg", "noise_rms"), 0.01, 0.001);
    g_assert_cmpfloat_with_epsilon(figure(check, "ppg", "mains_rms"), 0.05, 0.002);
    g_assert_cmpfloat(figure(check, "ppg", "mains_hz"), ==, 60);
    g_assert_cmpfloat_with_epsilon(figure(check, "quiet", "noise_rms"), 0.002, 0.0002);
    g_assert_true(isnan(figure(check, "quiet", "mains_hz")));
    assert_verdict(check, "cuff-zero", "failed");
    g_assert_cmpfloat(figure(check, "cuff-zero", "zero_mmhg"), ==, 7);
}

static JsonObject *
check_simulator(const char *keys)
{
    g_autofree char *spec =
        g_strconcat("simulator:venous-occlusion,outputs=1,speed=20", keys, NULL);

    return pl_test_cli_json("check", "--device", spec, "--outputs", "--yes", "--leak-test", "80",
                            NULL);
}

static void
test_outputs(void)
{
    static const char *const ids[] = {"shunt-large", "shunt-small", "pump",
                                      "bleed",       "inflator",    "leak"};
    g_autoptr(JsonObject) sound = check_simulator("");
    g_autoptr(JsonObject) dead = check_simulator(",fault=dead-pump");
    g_autoptr(JsonObject) leaking = check_simulator(",fault=leak");

    g_assert_true(json_object_get_boolean_member(sound, "passed"));
    for (gsize i = 0; i < G_N_ELEMENTS(ids); i++) {
        assert_verdict(sound, ids[i], "passed");
        assert_verdict(dead, ids[i], g_str_has_prefix(ids[i], "shunt") ? "passed" : "failed");
    }
    assert_verdict(leaking, "leak", "failed");
    g_assert_cmpfloat(figure(leaking, "leak", "leak_mmhg_per_min"), >, 1000);
}

static void
test_clipping(void)
{
    g_autoptr(JsonObject) check =
        pl_test_cli_json("check", "--device", "simulator:toe-pressure,speed=20,gain=5", NULL);

    assert_verdict(check, "Left", "failed");
    g_assert_cmpfloat(figure(check, "Left", "clipped_percent"), >, 1);
}

/* The shunts' pins lead nowhere, and only the first is agreed to. */
static void
test_consent(void)
{
    g_autoptr(StandIn) device = dataq_stand_in_new(&(DataqQuirks){"2108", .reads_cuff = TRUE});
    g_autofree char *spec = stand_in_spec(device, "dataq", WIRING ",shunt-large=D4,shunt-small=D5");
    g_autoptr(GSubprocess) program =
        g_subprocess_new(G_SUBPROCESS_FLAGS_STDIN_PIPE | G_SUBPROCESS_FLAGS_STDOUT_PIPE |
                             G_SUBPROCESS_FLAGS_STDERR_PIPE,
                         NULL, pl_test_cli_path(), "check", "--device", spec, "--scale",
                         STAND_IN_CUFF_SCALE, "--outputs", "--json", NULL);
    g_autofree char *out = NULL, *questions = NULL;

    g_assert_true(g_subprocess_communicate_utf8(program, "y\n\n", NULL, &out, &questions, NULL));
    g_autoptr(JsonObject) check = pl_json_parse_object(out, strlen(out));
    g_assert_nonnull(strstr(questions, "never a limb"));
    assert_verdict(check, "shunt-large", "failed");
    assert_verdict(check, "shunt-small", "not-checked");
    assert_verdict(check, "pump", "not-checked");
    g_assert_false(json_object_get_boolean_member(check, "complete"));
    g_assert_cmpint(g_atomic_int_get(&device->pins_ever), ==, 1 << 4);
}

static void
test_refusals(void)
{
    g_autoptr(PlTestFolder) folder = pl_test_folder_new();
    const char *taken = pl_test_folder_write(folder, "taken.json", "", 0);
    g_autoptr(StandIn) device = dataq_stand_in_new(&(DataqQuirks){"2108", .reads_cuff = TRUE});
    g_autofree char *spec = stand_in_spec(device, "dataq", WIRING);

    pl_test_cli_fails(2, "--device", "check", NULL);
    pl_test_cli_fails(2, "from 30 to 280", "check", "--device", spec, "--leak-test", "350", NULL);
    pl_test_cli_fails(1, "reads in mmHg", "check", "--device", spec, "--leak-test", "99", NULL);
    pl_test_cli_fails(1, "needs a pump", "check", "--device", "simulator:", "--leak-test", "99",
                      NULL);
    pl_test_cli_fails(1, "already exists", "check", "--device", spec, "--save-traffic", taken,
                      NULL);
    g_assert_cmpint(g_atomic_int_get(&device->pins_ever), ==, 0);
}

static void
test_traffic_of_a_refused_device(void)
{
    g_autoptr(PlTestFolder) folder = pl_test_folder_new();
    const char *path = pl_test_folder_path(folder, "traffic.json");
    g_autoptr(StandIn) device = dataq_stand_in_new(&(DataqQuirks){.model = "2008"});
    g_autofree char *spec = stand_in_spec(device, "dataq", "");

    pl_test_cli_fails(1, "not supported", "check", "--device", spec, "--save-traffic", path, NULL);
    g_autoptr(JsonObject) file = read_file(path);
    JsonArray *first = json_array_get_array_element(pl_json_get_array(file, "traffic"), 0);
    g_assert_cmpstr(json_array_get_string_element(first, 2), ==, "73746f700d");
}

int
main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/check/refusals", test_refusals);
    g_test_add_func("/check/noise-and-hum", test_noise_and_hum);
    g_test_add_func("/check/clipping", test_clipping);
    g_test_add_func("/check/outputs", test_outputs);
    g_test_add_func("/check/consent", test_consent);
    g_test_add_func("/check/wrong-rate-and-losses", test_wrong_rate_and_losses);
    g_test_add_func("/check/traffic-of-a-refused-device", test_traffic_of_a_refused_device);
    g_test_add_func("/check/tight-rig", test_tight_rig);
    g_test_add_func("/check/planted-leak-and-its-replay", test_planted_leak_and_its_replay);
    g_test_add_func("/check/replay-of-a-bitalino", test_replay_of_a_bitalino);
    add_kept_traffic();
    return g_test_run();
}
