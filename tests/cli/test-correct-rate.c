/* Correcting a stored recording's rate, correcting that again, and taking it back. */

#include "base/json.h"
#include "formats/formats.h"
#include "measure/flow-study.h"
#include "measure/pressure-exam.h"
#include "measure/retiming.h"
#include "measure/sign-off.h"
#include "recording/doubt.h"
#include "recording/folder.h"
#include "recording/growing-series.h"
#include "recording/history.h"
#include "support/cli.h"
#include "support/doubted.h"
#include "support/folder.h"
#include "support/pdf.h"
#include "support/stored.h"
#include "support/visits.h"

#include <math.h>
#include <string.h>

static GBytes *
file_in(const char *folder, const char *name)
{
    g_autoptr(GFile) file = g_file_new_build_filename(folder, name, NULL);
    GBytes *bytes = g_file_load_bytes(file, NULL, NULL, NULL);

    g_assert_nonnull(bytes);
    return bytes;
}

static void
assert_warnings(const char *path, const char *expected)
{
    g_autofree char *warnings = pl_test_take_warnings(pl_test_cli_json("info", path, NULL));

    g_assert_cmpstr(warnings, ==, expected);
}

static void
correct(const char *path, const char *option)
{
    json_object_unref(pl_test_cli_json("correct-rate", path, option, NULL));
}

static double
flow_of(const char *path)
{
    g_autoptr(JsonObject) json = pl_test_cli_json("flow", path, "--gauge", "1", NULL);

    return pl_json_get_number(json, "flow_ml_100ml_min", NAN);
}

/* Lines of a gauge that swells by 4 % a minute under the cuff, 100 to a second. */
static const char *
write_stream(PlTestFolder *folder)
{
    g_autoptr(GString) lines = g_string_new("gauge (V),cuff (mmHg)\n");

    for (int i = 0; i < 24000; i++) {
        const double inflated_s = i % 6000 / 100.0 - 20;
        const gboolean is_up = inflated_s >= 0 && inflated_s < 30;

        g_string_append_printf(lines, "%.6f,%d\n", is_up ? inflated_s * 4 / 60 : 0, is_up ? 50 : 0);
    }
    return pl_test_folder_write(folder, "lines.txt", lines->str, -1);
}

static double
stream_flow(const char *path)
{
    g_autoptr(JsonObject) json = pl_test_cli_json("flow", path, "--percent-per-volt", "1", NULL);

    return pl_json_get_number(json, "flow_ml_100ml_min", NAN);
}

static void
test_text_stream(void)
{
    g_autoptr(PlTestFolder) folder = pl_test_folder_new();
    const char *path = pl_test_folder_path(folder, "stream.plethora");
    g_autoptr(GSubprocessLauncher) launcher =
        g_subprocess_launcher_new(G_SUBPROCESS_FLAGS_STDOUT_SILENCE);

    g_subprocess_launcher_set_stdin_file_path(launcher, write_stream(folder));

    g_autoptr(GSubprocess) record = g_subprocess_launcher_spawn(
        launcher, NULL, pl_test_cli_path(), "record", path, "--device=text:-", "--rate=500", NULL);
    g_assert_true(g_subprocess_wait_check(record, NULL, NULL));
    g_assert_cmpfloat_with_epsilon(stream_flow(path), 20, 0.2);
    correct(path, "--true-rate=100");
    g_assert_cmpfloat_with_epsilon(stream_flow(path), 4, 0.04);
}

static guint
count_curves(PlRecording *recording)
{
    g_autoptr(PlFlowStudy) study = pl_flow_study_read(recording);

    return study->n_readings;
}

static const char *
store_signed(PlTestFolder *folder, const Simulated *visit)
{
    const char *path = pl_test_folder_path(folder, "arm.plethora");

    pl_test_measure(visit->recording, "flow", 0, INFINITY);
    g_assert_cmpuint(count_curves(visit->recording), >, 0);
    pl_sign_off(visit->recording, "Operator 1");
    pl_test_store(visit->recording, path, 0);
    return path;
}

static void
test_measured_rate(void)
{
    g_autoptr(PlTestFolder) folder = pl_test_folder_new();
    g_autoptr(Simulated) visit = pl_test_misrated_visit_new();
    const char *path = store_signed(folder, visit);
    const char *pdf = pl_test_folder_path(folder, "arm.pdf");
    g_autoptr(GBytes) before = file_in(path, "samples-1.wav");
    g_autoptr(JsonObject) made = pl_test_cli_json("correct-rate", path, "--by", "Dr Lind", NULL);
    g_autoptr(GBytes) after = file_in(path, "samples-1.wav");
    g_autoptr(PlRecording) corrected = pl_test_reopen(path);
    g_autoptr(PlRecording) summary = pl_folder_open_summary(path, NULL);

    g_assert_true(g_bytes_equal(before, after));
    g_assert_true(pl_json_get_boolean(made, "results_withdrawn", FALSE));
    g_assert_cmpfloat_with_epsilon(pl_recording_end_s(summary), 70, 1e-9);
    g_assert_cmpuint(count_curves(corrected), ==, 0);
    g_assert_cmpint(pl_sign_off_read(corrected).state, ==, PL_SIGN_OFF_OUTDATED);
    assert_warnings(path, "");
    g_assert_cmpfloat_with_epsilon(flow_of(path), visit->limbs[0].flow_ml_100ml_min, 0.4);

    g_autoptr(PlTestRun) table = pl_test_cli("results", path, "--measure", "flow", NULL);
    g_assert_nonnull(strstr(table->out, ",flow,Left,"));

    json_object_unref(pl_test_cli_json("report", path, pdf, NULL));
    g_autofree char *text = pl_test_pdf_text(pdf);
    g_assert_nonnull(strstr(text, "The rate was corrected from 5000 Hz to 1000 Hz by Dr Lind on"));
    g_assert_nonnull(strstr(text, "were withdrawn"));
    g_assert_null(strstr(text, "In doubt"));
}

static void
test_taken_back(void)
{
    g_autoptr(PlTestFolder) folder = pl_test_folder_new();
    g_autoptr(Simulated) visit = pl_test_misrated_visit_new();
    const char *path = store_signed(folder, visit);

    correct(path, "--true-rate=1234");
    correct(path, "--true-rate=1000");
    correct(path, "--take-back");

    g_autoptr(PlRecording) restored = pl_test_reopen(path);
    g_autoptr(PlFlowStudy) first = pl_flow_study_read(visit->recording);
    g_autoptr(PlFlowStudy) last = pl_flow_study_read(restored);
    g_assert_cmpfloat(pl_recording_rate_hz(restored), ==, pl_recording_rate_hz(visit->recording));
    g_assert_cmpuint(last->n_readings, ==, first->n_readings);
    g_assert_cmpfloat(last->readings[0].occlusion.cuff.start_s, ==,
                      first->readings[0].occlusion.cuff.start_s);
    g_assert_cmpint(pl_sign_off_read(restored).state, ==, PL_SIGN_OFF_OUTDATED);
    g_assert_true(pl_test_was_warned(restored, "came at 1000 Hz, not the stated 5000 Hz"));
    pl_test_cli_fails(1, "5000 Hz already", "correct-rate", path, "--take-back", NULL);
}

/* Stated as 100 Hz and measured as 20. A slower channel starts later, as a further device's does,
 * and each entry's text is the value of that channel's sample at the entry's time. */
static const char *
store_small(PlTestFolder *folder)
{
    static const PlEventKind kinds[] = {PL_EVENT_MARKER, PL_EVENT_GAP, PL_EVENT_SETTING,
                                        PL_EVENT_SLIP};
    g_autoptr(PlRecording) recording = pl_recording_new();
    g_autoptr(PlSeries) later = pl_growing_series_new(30, 1.5);
    const char *path = pl_test_folder_path(folder, "small.plethora");

    pl_test_add_ramp(recording, "first", 100, 0, 1000);
    pl_test_extend_ramp(later, 0, 240);
    pl_recording_add_channel(recording, &(PlChannel){.name = "further", .raw = later});
    for (guint i = 0; i < G_N_ELEMENTS(kinds); i++) {
        const guint sample = 41 * (i + 1);
        g_autofree char *text = g_strdup_printf("%u", sample);
        g_autoptr(JsonObject) data = json_object_new();

        json_object_set_double_member(data, "time_s", pl_series_time_s(later, sample));
        pl_recording_log(recording, &(PlEvent){0, kinds[i], pl_series_time_s(later, sample),
                                               7 / 30.0, text, data, 0});
    }
    pl_recording_doubt(recording, PL_DOUBT_RATE_ASSUMED, "No rate was stated.");
    pl_recording_doubt_rate(recording, 100, 20, 0);
    pl_pressure_exam_type(recording, pl_body_site_from_id("left-arm"), 130, "Operator 1");
    pl_sign_off(recording, "Operator 1");
    pl_test_store(recording, path, 0);
    return path;
}

static void
assert_in_step(PlRecording *recording, double rate_hz)
{
    const PlSeries *further = pl_recording_channel(recording, 1)->raw;
    g_autoptr(GPtrArray) events = pl_recording_events(recording);
    guint count = 0;

    g_assert_cmpfloat(pl_recording_rate_hz(recording), ==, rate_hz);
    g_assert_cmpfloat_with_epsilon(pl_series_start_s(further), 150 / rate_hz, 1e-9);
    for (guint i = 0; i < events->len; i++) {
        const PlEvent *event = events->pdata[i];
        const gint64 sample = g_ascii_strtoll(event->text, NULL, 10);

        if (sample == 0)
            continue;
        g_assert_cmpint(pl_series_index(further, event->time_s), ==, sample);
        g_assert_cmpint(pl_series_index(further, event->time_s + event->duration_s), ==,
                        sample + 7);
        g_assert_cmpfloat(pl_json_get_number(event->data, "time_s", NAN), ==, event->time_s);
        count++;
    }
    g_assert_cmpuint(count, ==, 4);
}

static void
test_entries_and_doubts_follow(void)
{
    static const struct {
        const char *option;
        double rate_hz;
        const char *warnings;
    } steps[] = {
        {"--true-rate=20.5", 20.5, "rate-assumed rate-mismatch"}, {"--true-rate=20.3", 20.3, ""},
        {"--true-rate=333", 333, "rate-assumed rate-mismatch"},   {"--by=Measured", 20, ""},
        {"--take-back", 100, "rate-assumed rate-mismatch"},
    };
    g_autoptr(PlTestFolder) folder = pl_test_folder_new();
    const char *path = store_small(folder);

    for (gsize i = 0; i < G_N_ELEMENTS(steps); i++) {
        correct(path, steps[i].option);
        assert_warnings(path, steps[i].warnings);

        g_autoptr(PlRecording) recording = pl_test_reopen(path);
        g_autoptr(PlPressureExam) exam = pl_pressure_exam_read(recording);
        assert_in_step(recording, steps[i].rate_hz);
        g_assert_cmpuint(exam->n_readings, ==, 1);
        g_assert_cmpint(pl_sign_off_read(recording).state, ==, PL_SIGN_OFF_OUTDATED);
    }
}

static void
doubt_further_device(PlRecording *recording, PlDoubt doubt)
{
    g_autoptr(JsonObject) data = json_object_new();

    json_object_set_string_member(data, "doubt", pl_doubt_id(doubt));
    json_object_set_int_member(data, "device", 2);
    pl_recording_log(recording,
                     &(PlEvent){.kind = PL_EVENT_DOUBT, .text = "Device 2: Slow.", .data = data});
}

static void
test_other_doubts_stay(void)
{
    g_autoptr(PlTestFolder) folder = pl_test_folder_new();
    g_autoptr(PlRecording) recording = pl_test_reopen(store_small(folder));
    const char *path = pl_test_folder_path(folder, "more.plethora");

    doubt_further_device(recording, PL_DOUBT_RATE_ASSUMED);
    doubt_further_device(recording, PL_DOUBT_RATE_MISMATCH);
    pl_recording_doubt(recording, PL_DOUBT_CALIBRATION_STALE, "The gauge was changed.");
    pl_test_store(recording, path, 0);
    correct(path, "--true-rate=20");
    assert_warnings(path, "rate-assumed rate-mismatch calibration-stale");

    const char *exported = pl_test_folder_path(folder, "more.edf");
    json_object_unref(pl_test_cli_json("export", path, exported, NULL));
    assert_warnings(exported, "rate-assumed rate-mismatch calibration-stale");

    g_autoptr(PlRecording) read_back = pl_formats_read(exported, NULL, NULL);
    g_assert_false(pl_recording_doubts_rate(read_back));
}

static void
put_back(const char *folder, const char *name, GBytes *bytes, gsize length)
{
    g_autofree char *path = g_build_filename(folder, name, NULL);

    g_assert_true(g_file_set_contents(path, g_bytes_get_data(bytes, NULL), (gssize)length, NULL));
}

/* A crash leaves the old description, and any first part of the new log. */
static void
test_crash_at_any_point(void)
{
    g_autoptr(PlTestFolder) folder = pl_test_folder_new();
    const char *path = store_small(folder);
    g_autoptr(GBytes) description = file_in(path, "recording.json");
    g_autoptr(GBytes) old_log = file_in(path, "log.jsonl");

    correct(path, "--true-rate=20");

    g_autoptr(GBytes) log = file_in(path, "log.jsonl");
    const char *lines = g_bytes_get_data(log, NULL);
    const char *decided = strchr(lines + g_bytes_get_size(old_log), '\n');
    for (gsize length = g_bytes_get_size(old_log); length <= g_bytes_get_size(log); length++) {
        if (lines[length - 1] != '\n' && length % 50 != 0)
            continue;
        put_back(path, "recording.json", description, g_bytes_get_size(description));
        put_back(path, "log.jsonl", log, length);

        const double rate_hz = lines + length >= decided ? 20 : 100;
        g_autoptr(PlFolderEditor) editor = pl_folder_editor_open(path, NULL);
        assert_in_step(pl_folder_editor_recording(editor), rate_hz);
        g_assert_true(pl_folder_editor_save(editor, NULL));

        g_autoptr(PlRecording) saved = pl_test_reopen(path);
        g_autoptr(PlRecording) summary = pl_folder_open_summary(path, NULL);
        assert_in_step(saved, rate_hz);
        g_assert_cmpint(pl_recording_doubts_rate(saved), ==, rate_hz == 100);
        g_assert_cmpfloat(pl_recording_rate_hz(summary), ==, rate_hz);
    }
}

static void
test_copies_are_not_corrected_twice(void)
{
    g_autoptr(PlTestFolder) folder = pl_test_folder_new();
    const char *path = store_small(folder);
    const char *copy_path = pl_test_folder_path(folder, "copy.plethora");
    const char *replay_path = pl_test_folder_path(folder, "replay.plethora");
    g_autofree char *device = g_strconcat("replay:", path, NULL);

    correct(path, "--true-rate=50");

    g_autoptr(PlRecording) corrected = pl_test_reopen(path);
    pl_test_store(corrected, copy_path, 0);

    g_autoptr(PlRecording) copy = pl_test_reopen(copy_path);
    assert_in_step(copy, 50);
    json_object_unref(pl_test_cli_json("record", replay_path, "--device", device, "--fast", NULL));

    g_autoptr(PlRecording) replay = pl_test_reopen(replay_path);
    g_assert_cmpfloat(pl_recording_rate_hz(replay), ==, 50);
    g_assert_cmpfloat(pl_recording_measured_rate_hz(replay), ==, 20);
}

static void
test_undo_stops_at_it(void)
{
    g_autoptr(PlTestFolder) folder = pl_test_folder_new();
    g_autoptr(PlRecording) recording = pl_test_reopen(store_small(folder));
    g_autoptr(PlHistory) history = pl_history_new(recording);

    pl_recording_log(recording, &(PlEvent){.text = "Before"});
    g_assert_true(pl_history_can_undo(history));
    g_assert_true(pl_correct_rate(recording, 20, "Operator 1", NULL));
    g_assert_false(pl_history_can_undo(history));
}

static void
test_refusals(void)
{
    g_autoptr(PlTestFolder) folder = pl_test_folder_new();
    const char *path = store_small(folder);
    const char *sound = pl_test_folder_path(folder, "sound.plethora");
    g_autoptr(GBytes) before = file_in(path, "log.jsonl");

    pl_test_cli_fails(2, "above zero", "correct-rate", path, "--true-rate=0", NULL);
    pl_test_cli_fails(2, "needs a number", "correct-rate", path, "--true-rate=nan", NULL);
    pl_test_cli_fails(2, "not both", "correct-rate", path, "--true-rate=9", "--take-back", NULL);
    pl_test_cli_fails(2, "needs a name", "correct-rate", path, "--by= ", NULL);
    pl_test_cli_fails(1, "from 0.1 to 100000 Hz", "correct-rate", path, "--true-rate=1e9", NULL);
    pl_test_cli_fails(1, "100 Hz already", "correct-rate", path, "--true-rate=100", NULL);
    pl_test_cli_fails(1, "Only a recording", "correct-rate", write_stream(folder), NULL);
    json_object_unref(
        pl_test_cli_json("record", sound, "--device=simulator:", "--fast", "--seconds=1", NULL));
    pl_test_cli_fails(1, "Give --true-rate", "correct-rate", sound, NULL);

    g_autoptr(PlFolderEditor) elsewhere = pl_folder_editor_open(path, NULL);
    g_assert_nonnull(elsewhere);
    pl_test_cli_fails(1, "in use", "correct-rate", path, NULL);

    g_autoptr(GBytes) after = file_in(path, "log.jsonl");
    g_assert_true(g_bytes_equal(before, after));
}

int
main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/correct-rate/text-stream", test_text_stream);
    g_test_add_func("/correct-rate/measured-rate", test_measured_rate);
    g_test_add_func("/correct-rate/taken-back", test_taken_back);
    g_test_add_func("/correct-rate/entries-and-doubts-follow", test_entries_and_doubts_follow);
    g_test_add_func("/correct-rate/other-doubts-stay", test_other_doubts_stay);
    g_test_add_func("/correct-rate/crash-at-any-point", test_crash_at_any_point);
    g_test_add_func("/correct-rate/copies", test_copies_are_not_corrected_twice);
    g_test_add_func("/correct-rate/undo-stops-at-it", test_undo_stops_at_it);
    g_test_add_func("/correct-rate/refusals", test_refusals);
    return g_test_run();
}
