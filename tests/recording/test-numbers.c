/* Every finite number survives being stored. Release 0.1.0 made small-numbers.plethora, with
 * json-glib 1.6: it must never be made afresh. */

#include "base/json.h"
#include "base/user-file.h"
#include "measure/sign-off.h"
#include "recording/folder.h"
#include "support/cli.h"
#include "support/folder.h"
#include "support/stored.h"

#include <float.h>
#include <math.h>
#include <string.h>

static JsonObject *
parse(const char *text)
{
    return pl_json_parse_object(text, strlen(text));
}

static void
assert_survives(double value)
{
    g_autoptr(JsonObject) object = json_object_new();

    json_object_set_double_member(object, "x", value);
    for (int pretty = 0; pretty < 2; pretty++) {
        g_autofree char *text = pl_json_to_text(object, pretty);
        g_autoptr(JsonNode) unrepaired = json_from_string(text, NULL);
        g_autoptr(JsonObject) read = parse(text);
        const double found = pl_json_get_number(read, "x", NAN);

        if (unrepaired == NULL || found != value || signbit(found) != signbit(value))
            g_error("%a was written as %s and read as %a", value, text, found);
    }
}

static void
test_every_double(void)
{
    const double edges[] = {0, DBL_TRUE_MIN, DBL_MIN, DBL_MAX, DBL_EPSILON, 0x1p53, 0x1p63, 0x1p64};
    g_autoptr(GRand) random = g_rand_new_with_seed(1);

    for (gsize i = 0; i < G_N_ELEMENTS(edges); i++) {
        assert_survives(edges[i]);
        assert_survives(-edges[i]);
    }
    for (int exponent = -323; exponent < 308; exponent++) {
        for (int digit = -9; digit <= 9; digit++) {
            g_autofree char *round_number = g_strdup_printf("%de%d", digit, exponent);

            assert_survives(g_ascii_strtod(round_number, NULL));
        }
    }
    for (int i = 0; i < 20000; i++) {
        const union {
            guint32 halves[2];
            double value;
        } bits = {{g_rand_int(random), g_rand_int(random)}};

        if (isfinite(bits.value))
            assert_survives(bits.value);
    }
}

static void
test_always_json(void)
{
    g_autoptr(JsonObject) object = json_object_new();

    json_object_set_double_member(object, "nan", NAN);
    json_object_set_double_member(object, "whole", 2);
    json_object_set_string_member(object, "te\"xt", "\x1f\n\\ä");

    g_autofree char *text = pl_json_to_text(object, FALSE);
    g_assert_cmpstr(text, ==, "{\"nan\":null,\"whole\":2.0,\"te\\\"xt\":\"\\u001f\\n\\\\ä\"}");
}

static void
test_repair(void)
{
    g_autoptr(JsonObject) read = parse(
        "{\"1e-08.0\":\"\\\" 1e-08.0 \\\\\",\"a\":[-1e+20.0,1.0,-nan.0,inf.0],\"b\":1e-08.0}");
    g_autoptr(GArray) numbers = pl_json_get_numbers(read, "a");

    g_assert_cmpstr(pl_json_get_string(read, "1e-08.0", NULL), ==, "\" 1e-08.0 \\");
    g_assert_cmpuint(numbers->len, ==, 4);
    g_assert_cmpfloat(g_array_index(numbers, double, 0), ==, -1e20);
    g_assert_true(isnan(g_array_index(numbers, double, 3)));
    g_assert_cmpfloat(pl_json_get_number(read, "b", 0), ==, 1e-8);
    g_assert_null(parse("{\"b\":1e-08.05}"));
    g_assert_null(parse("{\"b\":1e-08.5}"));
}

static void
test_user_file(void)
{
    g_autoptr(JsonObject) contents = json_object_new();

    json_object_set_double_member(contents, "gain", 1e-8);
    g_assert_true(pl_user_file_save("devices.json", 1, contents, NULL));

    g_autoptr(JsonObject) loaded = pl_user_file_load("devices.json", 1, NULL);
    g_assert_cmpfloat(pl_json_get_number(loaded, "gain", 0), ==, 1e-8);
}

static void
test_recorded_scale(void)
{
    g_autoptr(PlTestFolder) folder = pl_test_folder_new();
    const char *path = pl_test_folder_path(folder, "a.plethora");

    json_object_unref(pl_test_cli_json("record", path, "--device", "simulator:toe-pressure",
                                       "--fast", "--seconds", "2", "--scale", "1=1e-8,1e20,S",
                                       NULL));
    json_object_unref(pl_test_cli_json("info", path, NULL));

    g_autoptr(PlRecording) recording = pl_test_reopen(path);

    g_assert_cmpfloat(pl_recording_channel(recording, 0)->gain, ==, 1e-8);
    g_assert_cmpfloat(pl_recording_channel(recording, 0)->offset, ==, 1e20);
    g_assert_cmpstr(pl_recording_channel(recording, 0)->unit, ==, "S");
    g_assert_true(pl_recording_is_simulated(recording));
}

static void
test_stored_by_release(void)
{
    const char *path =
        g_test_get_filename(G_TEST_DIST, "recording", "small-numbers.plethora", NULL);
    g_autoptr(PlRecording) recording = pl_test_reopen(path);
    g_auto(GStrv) warnings = pl_recording_warnings(recording);
    g_autoptr(JsonObject) table = pl_test_cli_json("results", path, NULL);
    JsonObject *row = json_array_get_object_element(pl_json_get_array(table, "rows"), 0);

    g_assert_null(warnings[0]);
    g_assert_cmpfloat(pl_recording_channel(recording, 0)->gain, ==, 1e-8);
    g_assert_cmpstr(pl_recording_detail(recording, PL_DETAIL_SUBJECT), ==, "1e-08.0 \x1f\x7f\tä");
    g_assert_cmpfloat(pl_json_get_number(row, "value", 0), ==, 1e-8);
    g_assert_cmpint(pl_sign_off_read(recording).state, ==, PL_SIGN_OFF_VALID);
    pl_recording_set_detail(recording, PL_DETAIL_SUBJECT, "1e-08 \x1f\x7f\tä");
    g_assert_cmpint(pl_sign_off_read(recording).state, ==, PL_SIGN_OFF_OUTDATED);
}

/* This is also the text that the release signed where json-glib was newer. */
static void
test_digest_is_fixed(void)
{
    g_autoptr(PlRecording) recording = pl_recording_new();
    g_autoptr(JsonObject) data = parse("{\"b\":1e-8,\"a\":[2,2.0,0.1,true],\"c\":{}}");
    g_autofree char *digest = g_compute_checksum_for_string(
        G_CHECKSUM_SHA256,
        "{\"b\":1e-08,\"a\":[2,2.0,0.10000000000000001,true],\"c\":{}}\n"
        "{\"subject\":\"\x1f\\u007f\\t/ä\",\"id\":null,\"scales\":[]}",
        -1);

    pl_recording_set_detail(recording, PL_DETAIL_SUBJECT, "\x1f\x7f\t/ä");
    pl_recording_log(recording, &(PlEvent){.kind = PL_EVENT_RESULT, .data = data});
    pl_sign_off(recording, "Ann");
    g_assert_cmpstr(pl_json_get_string(pl_recording_event(recording, 2)->data, "digest", ""), ==,
                    digest);
    g_assert_cmpint(pl_sign_off_read(recording).state, ==, PL_SIGN_OFF_VALID);
}

static void
assert_standing(PlRecording *recording, const char *texts)
{
    g_autoptr(GPtrArray) events = pl_recording_events(recording);
    g_autoptr(GString) found = g_string_new(NULL);

    for (guint i = 0; i < events->len; i++)
        g_string_append(found, ((const PlEvent *)events->pdata[i])->text);
    g_assert_cmpstr(found->str, ==, texts);
    g_assert_false(pl_test_was_warned(recording, "damaged"));
}

/* The release could not read the first line, and so gave its id to the next entry. */
static void
test_id_given_twice(void)
{
    g_autoptr(PlTestFolder) folder = pl_test_folder_new();
    const char *path = pl_test_folder_path(folder, "a.plethora");
    g_autoptr(PlRecording) source = pl_recording_new();

    pl_test_add_ramp(source, "PPG", 100, 0, 100);
    pl_test_store(source, path, 0);
    pl_test_folder_write(
        folder, "a.plethora/log.jsonl",
        "{\"id\":1,\"kind\":\"marker\",\"time_s\":1e-08.0,\"text\":\"A\"}\n"
        "{\"id\":1,\"kind\":\"marker\",\"time_s\":0.5,\"text\":\"b\"}\n"
        "{\"id\":2,\"kind\":\"marker\",\"time_s\":0.5,\"text\":\"B\",\"replaces\":1}\n",
        -1);

    g_autoptr(PlFolderEditor) editor = pl_folder_editor_open(path, NULL);
    PlRecording *edited = pl_folder_editor_recording(editor);
    assert_standing(edited, "AB");
    pl_recording_log(edited, &(PlEvent){.text = "C", .replaces = 3});
    g_assert_true(pl_folder_editor_save(editor, NULL));

    g_autoptr(PlRecording) reopened = pl_test_reopen(path);
    assert_standing(reopened, "CB");
}

int
main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);

    g_autoptr(PlTestFolder) home = pl_test_folder_new();
    g_setenv("XDG_DATA_HOME", pl_test_folder_path(home, "data"), TRUE);
    g_test_add_func("/numbers/every-double", test_every_double);
    g_test_add_func("/numbers/always-json", test_always_json);
    g_test_add_func("/numbers/repair", test_repair);
    g_test_add_func("/numbers/user-file", test_user_file);
    g_test_add_func("/numbers/recorded-scale", test_recorded_scale);
    g_test_add_func("/numbers/stored-by-release", test_stored_by_release);
    g_test_add_func("/numbers/digest-is-fixed", test_digest_is_fixed);
    g_test_add_func("/numbers/id-given-twice", test_id_given_twice);
    return g_test_run();
}
