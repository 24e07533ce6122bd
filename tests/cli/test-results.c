/* Measuring finished recordings, signing them off, finding them and tabulating their results. */

#include "base/json.h"
#include "formats/formats.h"
#include "measure/flow-study.h"
#include "measure/pressure-exam.h"
#include "measure/sign-off.h"
#include "recording/growing-series.h"
#include "recording/history.h"
#include "recording/index.h"
#include "support/cli.h"
#include "support/folder.h"
#include "support/pdf.h"
#include "support/stored.h"
#include "support/visits.h"

#include <math.h>
#include <string.h>
#include <sys/resource.h>

#define MARCH "2026-03-14T09:00:00Z"

static const char *
store_measured(PlTestFolder *folder, const char *name, const Simulated *visit)
{
    const char *path = pl_test_folder_path(folder, name);

    pl_test_measure(visit->recording, pl_recording_detail(visit->recording, PL_DETAIL_TASK), 0,
                    INFINITY);
    pl_sign_off(visit->recording, "Operator 1");
    pl_test_store(visit->recording, path, 0);
    return path;
}

static JsonObject *
first_row(JsonObject *table, const char *quantity)
{
    JsonArray *rows = pl_json_get_array(table, "rows");

    for (guint i = 0; i < json_array_get_length(rows); i++) {
        JsonObject *row = json_array_get_object_element(rows, i);

        if (g_str_equal(pl_json_get_string(row, "quantity", ""), quantity))
            return row;
    }
    g_error("No row has %s", quantity);
}

static void
test_many_recordings(void)
{
    g_autoptr(PlTestFolder) folder = pl_test_folder_new();
    g_autoptr(Simulated) toe = pl_test_visit_new("pressure", "=1+1, \"Zoë\"", "-7", MARCH);
    g_autoptr(Simulated) arm = pl_test_visit_new("flow", "Subject B", NULL, MARCH);
    const char *first = store_measured(folder, "toe.plethora", toe);
    const char *second = store_measured(folder, "arm.plethora", arm);
    g_autoptr(JsonObject) table = pl_test_cli_json("results", first, second, NULL);
    JsonObject *pressure = first_row(table, "systolic");
    JsonObject *flow = first_row(table, "mean_flow");

    g_assert_cmpfloat_with_epsilon(pl_json_get_number(pressure, "value", 0),
                                   simulated_inflation(toe, 0)->returns[0].cuff_mmhg, 4);
    g_assert_cmpfloat_with_epsilon(pl_json_get_number(flow, "value", 0),
                                   arm->limbs[0].flow_ml_100ml_min, 0.4);
    g_assert_cmpstr(pl_json_get_string(flow, "recording", NULL), ==, "arm.plethora");
    g_assert_cmpstr(pl_json_get_string(flow, "signed_off_by", NULL), ==, "Operator 1");
    g_assert_cmpstr(pl_json_get_string(pressure, "signed_off_by", NULL), ==, "Operator 1");

    g_autoptr(PlTestRun) text = pl_test_cli("results", first, NULL);
    g_assert_nonnull(strstr(text->out, "\ntoe.plethora,\"'=1+1, \"\"Zoë\"\"\",'-7,2026-03-14"));

    g_autoptr(PlTestRun) hidden = pl_test_cli("results", first, second, "--anonymous", NULL);
    g_assert_nonnull(strstr(hidden->out, "\n2,,,,true,flow,"));
    g_assert_false(g_regex_match_simple("Zo|Subject|Operator|2026-|plethora", hidden->out, 0, 0));
}

static void
test_measures_other_files(void)
{
    g_autoptr(PlTestFolder) folder = pl_test_folder_new();
    g_autoptr(Simulated) toe = pl_test_visit_new("pressure", NULL, NULL, NULL);
    const char *path = pl_test_folder_path(folder, "toe.wav");

    g_assert_true(pl_formats_write(toe->recording, path, &(PlWriteOptions){0}, NULL, NULL));

    g_autoptr(PlTestRun) bare = pl_test_cli("results", path, NULL);
    g_assert_nonnull(strstr(bare->err, "no results"));

    g_autoptr(JsonObject) table = pl_test_cli_json("results", path, "--measure", "pressure", NULL);
    g_assert_cmpfloat_with_epsilon(pl_json_get_number(first_row(table, "reading"), "value", 0),
                                   simulated_inflation(toe, 0)->returns[0].cuff_mmhg, 4);
    pl_test_cli_fails(2, "pulse-rate", "results", path, "--measure", "height", NULL);
    pl_test_cli_fails(1, "toe.wav", "results", path, "--output", path, NULL);
}

static void
test_span_spares_other_results(void)
{
    g_autoptr(Simulated) arm = pl_test_visit_new("flow", NULL, NULL, NULL);

    pl_test_measure(arm->recording, "flow", 0, INFINITY);

    g_autoptr(PlFlowStudy) before = pl_flow_study_read(arm->recording);
    double split_s = simulated_inflation(arm, 1)->start_s - 2;
    pl_flow_study_reject(before, &before->readings[0]);
    pl_test_measure(arm->recording, "flow", split_s, INFINITY);

    g_autoptr(PlFlowStudy) after = pl_flow_study_read(arm->recording);
    g_assert_cmpuint(after->n_readings, ==, before->n_readings);
    g_assert_cmpint(after->readings[0].occlusion.reason, ==, PL_FLOW_REJECTED_BY_OPERATOR);
}

static void
test_sign_off_follows_corrections(void)
{
    g_autoptr(Simulated) toe = pl_test_visit_new("pressure", "Subject A", NULL, MARCH);
    PlRecording *recording = toe->recording;

    pl_test_measure(recording, "pressure", 0, INFINITY);
    g_assert_cmpuint(pl_test_measure(recording, "pressure", 0, INFINITY), ==, 0);
    g_assert_cmpint(pl_sign_off_read(recording).state, ==, PL_SIGN_OFF_NONE);
    pl_sign_off(recording, "Operator 1");
    pl_recording_log(recording, &(PlEvent){.kind = PL_EVENT_MARKER, .text = "Cold foot"});
    g_assert_cmpint(pl_sign_off_read(recording).state, ==, PL_SIGN_OFF_VALID);

    g_autoptr(PlHistory) history = pl_history_new(recording);
    g_autoptr(PlPressureExam) exam = pl_pressure_exam_read(recording);
    pl_pressure_exam_reject(recording, &exam->readings[0], TRUE, NULL);
    g_assert_cmpint(pl_sign_off_read(recording).state, ==, PL_SIGN_OFF_OUTDATED);
    pl_history_undo(history);
    g_assert_cmpint(pl_sign_off_read(recording).state, ==, PL_SIGN_OFF_VALID);
    pl_recording_set_detail(recording, PL_DETAIL_SUBJECT, "Subject B");
    g_assert_cmpint(pl_sign_off_read(recording).state, ==, PL_SIGN_OFF_OUTDATED);
}

static double
one_percent_step(double time_s)
{
    return 0.2 + (time_s > 4 && time_s < 8 ? 2.5 : 0) + 0.001 * sin(97 * time_s * time_s);
}

static void
test_shunt_calibrates_the_channel(void)
{
    g_autoptr(PlRecording) recording = pl_recording_new();
    g_autoptr(PlSeries) gauge = pl_growing_series_new(100, 0);

    for (int i = 0; i < 1200; i++)
        pl_growing_series_append(gauge, &(float){(float)one_percent_step(i / 100.0)}, 1, 1);
    pl_recording_add_channel(recording,
                             &(PlChannel){.name = "Gauge", .raw = gauge, .raw_unit = "V"});
    pl_test_measure(recording, "shunt-of-resistance", 0, INFINITY);
    g_assert_cmpfloat_with_epsilon(pl_recording_channel(recording, 0)->percent_per_volt, 0.4,
                                   0.004);
    pl_test_measure(recording, "shunt-of-length", 0, INFINITY);
    g_assert_cmpfloat_with_epsilon(pl_recording_channel(recording, 0)->percent_per_volt, 0.8,
                                   0.008);
    g_assert_cmpint(pl_series_length(pl_recording_channel(recording, 0)->raw), ==, 1200);
}

static PlRecording *
visit_new(const char *subject, const char *subject_id, const char *started, const char *simulated)
{
    PlRecording *recording = pl_recording_new();

    pl_test_add_ramp(recording, "PPG", 100, 0, 100);
    pl_recording_set_detail(recording, PL_DETAIL_SUBJECT, subject);
    pl_recording_set_detail(recording, PL_DETAIL_SUBJECT_ID, subject_id);
    pl_recording_set_detail(recording, PL_DETAIL_STARTED, started);
    pl_recording_set_detail(recording, PL_DETAIL_SIMULATED, simulated);
    return recording;
}

static char *
earlier_visits(PlTestFolder *folder, const char *subject, const char *subject_id)
{
    g_autoptr(PlRecording) present = visit_new(subject, subject_id, MARCH, NULL);
    g_autoptr(GPtrArray) visits =
        pl_index_earlier_visits(pl_test_folder_path(folder, "."), present);
    GString *names = g_string_new(NULL);

    for (guint i = 0; i < visits->len; i++)
        g_string_append(names, strrchr(((PlIndexEntry *)visits->pdata[i])->path, '/'));
    return g_string_free(names, FALSE);
}

static void
test_earlier_visits(void)
{
    static const char *const stored[][5] = {
        {"older", "Subject A", "17", "2025-01-01T09:00:00Z", NULL},
        {"misspelt", "Subjekt A", "17", "2026-01-01T09:00:00Z", NULL},
        {"itself", "Subject A", "17", MARCH, NULL},
        {"namesake", "Subject A", "18", "2026-01-01T09:00:00Z", NULL},
        {"practice", "Subject A", "17", "2026-01-01T09:00:00Z", "true"},
        {"unnumbered", "subject a ", NULL, "2026-01-01T09:00:00Z", NULL},
        {"nobody", NULL, NULL, "2026-01-01T09:00:00Z", NULL},
    };
    g_autoptr(PlTestFolder) folder = pl_test_folder_new();

    for (gsize i = 0; i < G_N_ELEMENTS(stored); i++) {
        const char *const *row = stored[i];
        g_autoptr(PlRecording) recording = visit_new(row[1], row[2], row[3], row[4]);

        pl_test_store(recording, pl_test_folder_path(folder, row[0]), 0);
    }

    g_autofree char *by_number = earlier_visits(folder, "Subject A", "17");
    g_autofree char *by_name = earlier_visits(folder, "Subject A", NULL);
    g_autofree char *by_nothing = earlier_visits(folder, NULL, NULL);
    g_assert_cmpstr(by_number, ==, "/misspelt/older");
    g_assert_cmpstr(by_name, ==, "/unnumbered");
    g_assert_cmpstr(by_nothing, ==, "");
}

#define FEW_FILES 24
#define MANY_VISITS 60

/* Each is of one subject, with a typed pressure. Returns the arguments of `results` for them. */
static GPtrArray *
store_many(PlTestFolder *folder)
{
    GPtrArray *arguments = g_ptr_array_new_with_free_func(g_free);

    g_ptr_array_add(arguments, g_strdup(pl_test_cli_path()));
    g_ptr_array_add(arguments, g_strdup("results"));
    for (int i = 0; i < MANY_VISITS; i++) {
        g_autofree char *name = g_strdup_printf("%d.plethora", i);
        g_autofree char *started = g_strdup_printf("2026-03-14T09:%02d:00Z", i);
        g_autoptr(PlRecording) recording = pl_recording_new();

        pl_test_add_ramp(recording, "ramp", 100, 0, 100);
        pl_recording_set_detail(recording, PL_DETAIL_SUBJECT_ID, "17");
        pl_recording_set_detail(recording, PL_DETAIL_STARTED, started);
        /* Only the first and the last can be compared, so a report must open all between. */
        if (i == 0 || i + 1 == MANY_VISITS)
            pl_pressure_exam_type(recording, pl_body_site_from_id("left-arm"), 111 + i, "");
        pl_test_store(recording, pl_test_folder_path(folder, name), 0);
        g_ptr_array_add(arguments, g_strdup(pl_test_folder_path(folder, name)));
    }
    g_ptr_array_add(arguments, NULL);
    return arguments;
}

static void
test_more_recordings_than_descriptors(void)
{
    g_autoptr(PlTestFolder) folder = pl_test_folder_new();
    g_autoptr(GPtrArray) arguments = store_many(folder);
    const char *pdf = pl_test_folder_path(folder, "last.pdf");
    g_autofree char *table = NULL;
    g_autofree char *notices = NULL;
    struct rlimit usual;

    g_assert_no_errno(getrlimit(RLIMIT_NOFILE, &usual));
    g_assert_no_errno(setrlimit(RLIMIT_NOFILE, &(struct rlimit){FEW_FILES, usual.rlim_max}));
    g_assert_true(g_spawn_sync(NULL, (char **)arguments->pdata, NULL, G_SPAWN_DEFAULT, NULL, NULL,
                               &table, &notices, NULL, NULL));
    json_object_unref(pl_test_cli_json("report", arguments->pdata[arguments->len - 2], pdf, NULL));

    g_autoptr(GPtrArray) listed = pl_index_list(pl_test_folder_path(folder, "."), NULL);
    g_assert_no_errno(setrlimit(RLIMIT_NOFILE, &usual));

    g_autofree char *report = pl_test_pdf_text(pdf);
    g_assert_null(strstr(notices, "open files"));
    g_assert_nonnull(strstr(table, "\n59.plethora,"));
    g_assert_nonnull(strstr(report, "111 mmHg"));
    g_assert_cmpuint(listed->len, ==, MANY_VISITS);
}

int
main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/results/many-recordings", test_many_recordings);
    g_test_add_func("/results/measures-other-files", test_measures_other_files);
    g_test_add_func("/results/span-spares-other-results", test_span_spares_other_results);
    g_test_add_func("/results/sign-off-follows-corrections", test_sign_off_follows_corrections);
    g_test_add_func("/results/shunt-calibrates-the-channel", test_shunt_calibrates_the_channel);
    g_test_add_func("/results/earlier-visits", test_earlier_visits);
    g_test_add_func("/results/few-descriptors", test_more_recordings_than_descriptors);
    return g_test_run();
}
