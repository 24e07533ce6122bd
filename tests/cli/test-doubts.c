/* A doubt that was raised while recording reaches every copy, command, export and report. */

#include "acquire/recorder.h"
#include "base/json.h"
#include "formats/formats.h"
#include "recording/doubt.h"
#include "recording/folder-writer.h"
#include "recording/fork.h"
#include "recording/history.h"
#include "recording/rate-correction.h"
#include "support/cli.h"
#include "support/doubted.h"
#include "support/folder.h"
#include "support/language.h"
#include "support/pdf.h"
#include "support/stored.h"
#include "support/visits.h"

#include <math.h>
#include <string.h>

#define BOTH "rate-mismatch source-changed"
#define CHANGED "The device came back with “Cuff, left” / other channels."
#define MISMATCH "The samples came at 20 Hz, not the stated 100 Hz."

/* Ten seconds, with both doubts at the fifth. */
static PlRecording *
doubted_new(void)
{
    PlRecording *recording = pl_recording_new();
    PlSeries *ramp = pl_test_add_ramp(recording, "ramp", 100, 0, 500);

    pl_recording_log(recording, &(PlEvent){.text = "At the start"});
    pl_recording_doubt_rate(recording, 100, 20, pl_recording_doubt_rate(recording, 100, 23, 0));
    pl_recording_doubt(recording, PL_DOUBT_SOURCE_CHANGED, CHANGED);
    pl_recording_doubt(recording, PL_DOUBT_RATE_ASSUMED, "Taken back later");
    pl_test_extend_ramp(ramp, 0, 500);
    pl_recording_withdraw_doubt(recording, PL_DOUBT_RATE_ASSUMED);
    return recording;
}

static const char *
store_doubted(PlTestFolder *folder)
{
    g_autoptr(PlRecording) recording = doubted_new();
    const char *path = pl_test_folder_path(folder, "doubted.plethora");

    pl_test_store(recording, path, 0);
    return path;
}

static void
assert_both_doubts(PlRecording *recording)
{
    g_auto(GStrv) ids = pl_recording_doubt_ids(recording);
    g_autofree char *list = g_strjoinv(" ", ids);

    g_assert_cmpstr(list, ==, BOTH);
    g_assert_cmpfloat(pl_recording_measured_rate_hz(recording), ==, 20);
}

static void
assert_file_holds_both(const char *path)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(PlRecording) read = pl_formats_read(path, NULL, &error);

    g_assert_no_error(error);
    assert_both_doubts(read);
    g_assert_true(pl_test_was_warned(read, MISMATCH));

    g_autoptr(GPtrArray) events = pl_recording_events(read);
    for (guint i = 0; i < events->len; i++) {
        const PlEvent *event = events->pdata[i];

        g_assert_null(strstr(event->text, "[doubt"));
        g_assert_cmpfloat(event->time_s, >=, 0);
        g_assert_cmpfloat(event->time_s, <=, pl_recording_end_s(read));
    }
}

static void
test_any_part_holds_them(void)
{
    static const double spans_s[][2] = {{0, 2}, {0, 5}, {1, 3}, {5, INFINITY}, {8, INFINITY}};
    g_autoptr(PlTestFolder) folder = pl_test_folder_new();
    g_autoptr(PlRecording) recording = doubted_new();
    g_autoptr(PlRecording) fork = pl_recording_fork(recording);

    assert_both_doubts(fork);
    for (gsize i = 0; i < G_N_ELEMENTS(spans_s); i++) {
        g_autofree char *name = g_strdup_printf("%zu.plethora", i);
        const char *path = pl_test_folder_path(folder, name);

        pl_recorder_free(pl_recorder_start(recording, path, spans_s[i][0], spans_s[i][1]));
        assert_file_holds_both(path);
    }
}

static void
test_raised_after_the_last_sample(void)
{
    g_autoptr(PlTestFolder) folder = pl_test_folder_new();
    const char *path = pl_test_folder_path(folder, "late.plethora");
    g_autoptr(PlRecording) recording = pl_recording_new();
    gboolean more = FALSE;

    pl_test_add_ramp(recording, "ramp", 100, 0, 500);

    g_autoptr(PlFolderWriter) writer = pl_folder_writer_new(recording, path, 0, NULL);
    g_assert_true(pl_folder_writer_update(writer, 2, TRUE, &more, NULL));
    pl_recording_doubt_rate(recording, 100, 20, 0);
    pl_recording_doubt(recording, PL_DOUBT_SOURCE_CHANGED, CHANGED);
    g_assert_true(pl_folder_writer_close(writer, NULL));
    assert_file_holds_both(path);
}

static void
test_replay(void)
{
    g_autoptr(PlTestFolder) folder = pl_test_folder_new();
    g_autofree char *device = g_strconcat("replay:", store_doubted(folder), NULL);
    const char *path = pl_test_folder_path(folder, "again.plethora");
    g_autofree char *warnings = pl_test_take_warnings(
        pl_test_cli_json("record", path, "--device", device, "--fast", "--seconds", "2", NULL));

    g_assert_cmpstr(warnings, ==, BOTH);
    assert_file_holds_both(path);
}

static void
test_undo_spares_them(void)
{
    g_autoptr(PlRecording) recording = pl_recording_new();
    g_autoptr(PlHistory) history = pl_history_new(recording);

    pl_test_add_ramp(recording, "ramp", 100, 0, 500);

    const guint rough = pl_recording_doubt_rate(recording, 100, 23, 0);
    g_assert_false(pl_history_can_undo(history));
    pl_recording_doubt_rate(recording, 100, 20, rough);
    pl_recording_log(recording, &(PlEvent){.text = "In the same step"});
    pl_recording_doubt(recording, PL_DOUBT_SOURCE_CHANGED, CHANGED);
    pl_history_undo(history);
    assert_both_doubts(recording);

    g_autoptr(GPtrArray) events = pl_recording_events(recording);
    g_assert_cmpuint(events->len, ==, 2);
    g_assert_false(pl_history_can_undo(history));
}

static void
test_every_export(void)
{
    static const char *const variants[] = {"--raw",    "--anonymous",    "--to=2",
                                           "--from=8", "--event-column", "--decimal-comma"};
    g_autoptr(PlTestFolder) folder = pl_test_folder_new();
    const char *source = store_doubted(folder);

    for (guint format = 0; pl_formats_writable(format, NULL) != NULL; format++) {
        for (gsize i = 0; i < G_N_ELEMENTS(variants); i++) {
            g_autofree char *name =
                g_strdup_printf("out%u-%zu.%s", format, i, pl_formats_writable(format, NULL));
            const char *path = pl_test_folder_path(folder, name);

            g_test_message("%s %s", name, variants[i]);
            json_object_unref(pl_test_cli_json("export", source, path, variants[i], NULL));
            assert_file_holds_both(path);
        }
    }
}

static void
test_marker_in_the_same_row(void)
{
    g_autoptr(PlTestFolder) folder = pl_test_folder_new();
    const char *path = pl_test_folder_path(folder, "out.lvm");

    json_object_unref(pl_test_cli_json("export", store_doubted(folder), path, NULL));

    g_autoptr(PlTestRun) info = pl_test_cli("info", path, NULL);
    g_assert_nonnull(strstr(info->out, "marker   At the start\n"));
}

static void
test_export_that_cannot_carry_them(void)
{
    g_autoptr(PlTestFolder) folder = pl_test_folder_new();

    pl_test_folder_write(folder, "out.events.csv", "Someone else's\n", -1);
    pl_test_cli_fails(0, "The doubts about the recording are not in this file", "export",
                      store_doubted(folder), pl_test_folder_path(folder, "out.csv"), NULL);
}

static void
test_events_file_saved_again(void)
{
    static const char *const forms[] = {
        "\"event time (s)\",\"duration (s)\",\"kind\",\"text\"\r\n"
        "\"0\",\"0\",\"doubt\",\"[doubt rate-assumed] No rate.\"\r\n",
        "sep=;\nEvent Time (s) ;Duration (s);Kind;Text\n0,0;0,0;doubt;[doubt rate-assumed] No "
        "rate.\n",
        "Visit 2\n\nevent time (s)\tduration (s)\tkind\ttext\n0\t0\tdoubt\t[doubt rate-assumed] No "
        "rate.\n",
    };
    g_autoptr(PlTestFolder) folder = pl_test_folder_new();
    const char *table = pl_test_folder_write(folder, "a.csv", "time (s),ppg\n0,1\n1,2\n", -1);

    for (gsize i = 0; i < G_N_ELEMENTS(forms); i++) {
        pl_test_folder_write(folder, "a.events.csv", forms[i], -1);

        g_autoptr(PlRecording) recording = pl_formats_read(table, NULL, NULL);
        g_assert_nonnull(pl_recording_find_doubt(recording, PL_DOUBT_RATE_ASSUMED));
    }
    pl_test_folder_write(folder, "a.events.csv", "kind,event time (s)\ndoubt,0\n", -1);
    pl_test_cli_fails(0, "“a.events.csv” was not read", "info", table, NULL);
}

static void
test_anonymous_hides_a_name(void)
{
    g_autoptr(PlTestFolder) folder = pl_test_folder_new();
    g_autoptr(PlRecording) recording = doubted_new();
    const char *path = pl_test_folder_path(folder, "out.edf");

    pl_recording_set_detail(recording, PL_DETAIL_SUBJECT, "Anna Berg");
    pl_recording_doubt(recording, PL_DOUBT_NOT_RECORDED, "“Berg toe” was left out.");
    g_assert_true(
        pl_formats_write(recording, path, &(PlWriteOptions){.anonymous = TRUE}, NULL, NULL));

    g_autoptr(PlTestRun) info = pl_test_cli("info", path, "--json", NULL);
    g_assert_nonnull(strstr(info->out, "\"not-recorded\""));
    g_assert_null(strstr(info->out, "Berg"));
}

/* What a command needs in order to succeed. FILE is the recording, and OUT a name beside it. */
static const char *
call_for(const char *command, const char **scenario)
{
    static const char *const calls[][3] = {
        {"beats", "toe-pressure", "--ppg 1"},
        {"calibrate", "shunt", "--gauge 1 --shunt 1,0.1 --of length"},
        {"compare", "toe-pressure", "FILE --channel 1"},
        {"eda", "wristband", ""},
        {"export", "toe-pressure", "OUT.edf"},
        {"features", "wristband", ""},
        {"heart-rate", "wristband", ""},
        {"plot", "toe-pressure", "OUT.svg --channel 1"},
        {"pressure", "toe-pressure", "--ppg 1"},
        {"report", "toe-pressure", "OUT.pdf"},
        {"spectrum", "toe-pressure", "--channel 1"},
        {"spo2", "toe-pressure", "--red 1 --infrared 2"},
        {"variability", "toe-pressure", "--ppg 1"},
        {"venous-refilling", "toe-pressure", ""},
    };

    for (gsize i = 0; i < G_N_ELEMENTS(calls); i++) {
        *scenario = calls[i][1];
        if (g_str_equal(calls[i][0], command))
            return calls[i][2];
    }
    *scenario = "venous-occlusion";
    return "";
}

static const char *
scenario_path(PlTestFolder *folder, const char *scenario, gboolean is_doubted)
{
    g_autofree char *device = g_strconcat("simulator:", scenario, NULL);
    g_autofree char *name = g_strdup_printf("%s-%d.plethora", scenario, is_doubted);
    const char *path = pl_test_folder_path(folder, name);

    if (g_file_test(path, G_FILE_TEST_EXISTS))
        return path;
    if (!is_doubted) {
        json_object_unref(pl_test_cli_json("record", path, "--device", device, "--fast",
                                           "--seconds", "60", NULL));
        return path;
    }

    g_autoptr(PlRecording) recording = pl_test_reopen(scenario_path(folder, scenario, FALSE));
    pl_recording_doubt_rate(recording, 100, 20, 0);
    pl_test_store(recording, path, 0);
    return path;
}

static char *
warnings_of(PlTestFolder *folder, const char *command, gboolean is_doubted)
{
    const char *scenario = NULL;
    g_autoptr(GString) line = g_string_new(call_for(command, &scenario));
    g_autofree char *out = NULL;
    g_autofree char *err = NULL;
    g_autofree char *program = g_shell_quote(pl_test_cli_path());
    g_autofree char *start = g_strdup_printf("%s FILE --json ", command);

    g_string_replace(line, "OUT", pl_test_folder_path(folder, "out"), 0);
    g_string_replace(g_string_prepend(line, start), "FILE",
                     scenario_path(folder, scenario, is_doubted), 0);
    g_string_prepend(g_string_prepend_c(line, ' '), program);
    g_assert_true(g_spawn_command_line_sync(line->str, &out, &err, NULL, NULL));
    g_test_message("%s: %s", command, err);
    g_assert_cmpint(strstr(err, MISMATCH) != NULL, ==, is_doubted);

    JsonObject *json = pl_json_parse_object(out, strlen(out));
    g_assert_nonnull(json);
    return pl_test_take_warnings(json);
}

/* A command's own warnings stay as they are, before the doubts. */
static void
test_every_command(void)
{
    g_autoptr(PlTestFolder) folder = pl_test_folder_new();
    g_autoptr(PlTestRun) overview = pl_test_cli("--help", NULL);
    g_autoptr(GRegex) listed = g_regex_new("^  ([a-z][a-z0-9-]+) ", G_REGEX_MULTILINE, 0, NULL);
    g_autoptr(GMatchInfo) match = NULL;
    guint count = 0;

    for (g_regex_match(listed, overview->out, 0, &match); g_match_info_matches(match);
         g_match_info_next(match, NULL)) {
        g_autofree char *command = g_match_info_fetch(match, 1);
        g_autoptr(PlTestRun) help = pl_test_cli(command, "--help", NULL);

        /* Only those that read any file's signals take this. */
        if (strstr(help->out, "--notch=") == NULL)
            continue;

        g_autofree char *own = warnings_of(folder, command, FALSE);
        g_autofree char *all = warnings_of(folder, command, TRUE);
        g_autofree char *expected = g_strchug(g_strconcat(own, " rate-mismatch", NULL));
        g_assert_cmpstr(all, ==, expected);
        count++;
    }
    g_assert_cmpuint(count, >=, 26);
}

static void
test_tables(void)
{
    g_autoptr(PlTestFolder) folder = pl_test_folder_new();
    g_autoptr(PlTestRun) results = pl_test_cli(
        "results", scenario_path(folder, "venous-occlusion", TRUE),
        scenario_path(folder, "venous-occlusion", FALSE), "--measure", "flow", "--anonymous", NULL);
    g_auto(GStrv) rows = g_strsplit(g_strchomp(results->out), "\n", -1);
    g_autoptr(PlTestRun) features =
        pl_test_cli("features", scenario_path(folder, "wristband", TRUE), NULL);

    g_assert_cmpuint(g_strv_length(rows), >, 4);
    g_assert_true(g_str_has_suffix(rows[0], ",warnings"));
    for (GStrv row = rows + 1; *row != NULL; row++)
        g_assert_true(g_str_has_suffix(*row, **row == '1' ? ",rate-mismatch" : ","));
    g_assert_nonnull(strstr(features->out, ",rate-mismatch"));
}

static char *
report_text(PlTestFolder *folder, const char *path, guint *n_pages)
{
    const char *pdf = pl_test_folder_path(folder, "report.pdf");
    g_autoptr(JsonObject) json = pl_test_cli_json("report", path, pdf, NULL);

    *n_pages = (guint)pl_json_get_number(json, "pages", 0);
    return pl_test_pdf_text(pdf);
}

static void
test_report(void)
{
    g_autoptr(PlTestFolder) folder = pl_test_folder_new();
    g_autoptr(Simulated) earlier = pl_test_visit_new("flow", "A", "7", "2026-03-14T09:00:00Z");
    g_autoptr(Simulated) later = pl_test_visit_new("flow", "A", "7", "2026-04-14T09:00:00Z");
    const char *paths[] = {pl_test_folder_path(folder, "earlier.plethora"),
                           pl_test_folder_path(folder, "later.plethora")};
    guint n_pages = 0;

    pl_recording_doubt_rate(earlier->recording, 100, 20, 0);
    pl_test_measure(earlier->recording, "flow", 0, INFINITY);
    pl_test_store(earlier->recording, paths[0], 0);
    pl_test_store(later->recording, paths[1], 0);

    g_autofree char *doubted = report_text(folder, paths[0], &n_pages);
    g_auto(GStrv) around_doubt = g_strsplit(doubted, MISMATCH, -1);
    g_auto(GStrv) around_banners = g_strsplit(doubted, "In doubt: see page 1", -1);
    g_assert_cmpuint(g_strv_length(around_doubt), ==, 2);
    g_assert_null(strstr(around_doubt[0], "Results"));
    g_assert_cmpuint(g_strv_length(around_banners), ==, n_pages + 1);

    g_autofree char *sound = report_text(folder, paths[1], &n_pages);
    g_assert_null(strstr(sound, "In doubt"));
    g_assert_nonnull(strstr(sound, "(in doubt)"));
}

static void
test_readers_language(void)
{
    g_autoptr(PlTestFolder) folder = pl_test_folder_new();

    pl_test_use_locale("de_DE.UTF-8");

    g_autoptr(PlRecording) recording = pl_recording_new();
    const char *path = pl_test_folder_path(folder, "german.plethora");
    pl_test_add_ramp(recording, "ramp", 100, 0, 500);
    pl_recording_doubt_rate(recording, 100, 20.5, 0);
    pl_test_store(recording, path, 0);
    pl_test_use_locale("C.UTF-8");
    pl_test_cli_fails(0, "The samples came at 20.5 Hz", "info", path, NULL);
}

int
main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/doubts/any-part-holds-them", test_any_part_holds_them);
    g_test_add_func("/doubts/raised-after-the-last-sample", test_raised_after_the_last_sample);
    g_test_add_func("/doubts/replay", test_replay);
    g_test_add_func("/doubts/undo-spares-them", test_undo_spares_them);
    g_test_add_func("/doubts/every-export", test_every_export);
    g_test_add_func("/doubts/marker-in-the-same-row", test_marker_in_the_same_row);
    g_test_add_func("/doubts/export-that-cannot-carry-them", test_export_that_cannot_carry_them);
    g_test_add_func("/doubts/events-file-saved-again", test_events_file_saved_again);
    g_test_add_func("/doubts/anonymous-hides-a-name", test_anonymous_hides_a_name);
    g_test_add_func("/doubts/every-command", test_every_command);
    g_test_add_func("/doubts/tables", test_tables);
    g_test_add_func("/doubts/report", test_report);
    g_test_add_func("/doubts/readers-language", test_readers_language);
    return g_test_run();
}
