/* What counts as measured already, and which channels a result rests on. */

#include "base/json.h"
#include "measure/examination-result.h"
#include "measure/flow-study.h"
#include "measure/measurement.h"
#include "measure/pressure-exam.h"
#include "support/cli.h"
#include "support/folder.h"
#include "support/pdf.h"
#include "support/stored.h"
#include "support/visits.h"

#include <math.h>
#include <string.h>

static const PlBodySite left_toe = {PL_PART_TOE, PL_BODY_LEFT, 0};

/* With one channel for each of the first three inputs. Returns how many entries it added. */
static guint
measure(PlRecording *recording, const char *id, int first, int second, int third)
{
    const PlMeasurement *measurement = pl_measurement_find(id);
    PlMeasurementRequest request = pl_measurement_suggest(measurement, recording);
    g_autoptr(GError) error = NULL;

    memcpy(request.channels, (int[]){first, second, third}, 3 * sizeof(int));

    g_autoptr(PlMeasured) measured = pl_measurement_run(measurement, recording, &request, &error);
    g_assert_no_error(error);
    return pl_measured_keep(measured, recording);
}

static guint
measure_pressure(PlRecording *recording, int cuff)
{
    return measure(recording, "pressure", PL_SIM_LEFT, -1, cuff);
}

static PlChannel
scaled(PlRecording *recording, guint index, double factor)
{
    PlChannel channel = *pl_recording_channel(recording, index);

    channel.gain = (channel.gain != 0 ? channel.gain : 1) * factor;
    channel.offset *= factor;
    return channel;
}

static void
rescale(PlRecording *recording, guint index, double factor)
{
    const PlChannel channel = scaled(recording, index, factor);

    pl_recording_replace_channel(recording, index, &channel);
}

static int
add_copy(PlRecording *recording, guint index, const char *name, double factor)
{
    PlChannel channel = scaled(recording, index, factor);

    channel.name = name;
    return (int)pl_recording_add_channel(recording, &channel);
}

static PlExamReading
only_reading(PlRecording *recording)
{
    g_autoptr(PlPressureExam) exam = pl_pressure_exam_read(recording);

    g_assert_cmpuint(exam->n_readings, ==, 1);
    return exam->readings[0];
}

static double
true_mmhg(const Simulated *visit)
{
    return simulated_inflation(visit, 0)->returns[PL_SIM_LEFT].cuff_mmhg;
}

static void
test_corrected_scale(void)
{
    g_autoptr(Simulated) visit = simulated_new(50, "toe-pressure");
    g_autoptr(PlTestFolder) folder = pl_test_folder_new();
    const char *path = pl_test_folder_path(folder, "a.plethora");

    rescale(visit->recording, PL_SIM_CUFF, 1.5);
    measure_pressure(visit->recording, PL_SIM_CUFF);
    pl_test_store(visit->recording, path, 0);

    g_autoptr(PlRecording) recording = pl_test_reopen(path);
    g_assert_cmpuint(measure_pressure(recording, PL_SIM_CUFF), ==, 0);
    rescale(recording, PL_SIM_CUFF, 1 / 1.5);
    g_assert_cmpuint(measure_pressure(recording, PL_SIM_CUFF), ==, 1);
    g_assert_cmpfloat_with_epsilon(only_reading(recording).systolic_mmhg, true_mmhg(visit), 3);
    g_assert_cmpuint(measure_pressure(recording, PL_SIM_CUFF), ==, 0);
}

static void
test_operators_work_is_kept(void)
{
    g_autoptr(Simulated) visit = simulated_new(50, "toe-pressure");
    PlRecording *recording = visit->recording;

    rescale(recording, PL_SIM_CUFF, 1.002);
    pl_pressure_exam_measure(recording, PL_SIM_LEFT, PL_SIM_CUFF,
                             &(PlCuffPlacement){left_toe, 0, 2.5, 10}, NULL);

    const PlExamReading found = only_reading(recording);
    pl_pressure_exam_move(recording, &found, pl_exam_reading_next_beat_s(&found, -1), "Ann");

    const PlExamReading moved = only_reading(recording);
    rescale(recording, PL_SIM_CUFF, 1 / 1.002);
    measure_pressure(recording, PL_SIM_CUFF);

    const PlExamReading again = only_reading(recording);
    g_assert_cmpfloat_with_epsilon(again.cuff_mmhg, moved.cuff_mmhg / 1.002, 0.01);
    g_assert_cmpfloat(again.placement.height_cm, ==, 10);
    g_assert_cmpint(pl_body_site_compare(again.placement.site, left_toe), ==, 0);
    g_assert_cmpstr(again.changed_by, ==, "Ann");
}

static void
test_other_cuff(void)
{
    g_autoptr(Simulated) visit = simulated_new(50, "toe-pressure");

    measure_pressure(visit->recording, add_copy(visit->recording, PL_SIM_CUFF, "Tank", 1.5));
    measure_pressure(visit->recording, PL_SIM_CUFF);
    g_assert_cmpint(only_reading(visit->recording).cuff_channel, ==, PL_SIM_CUFF);
    g_assert_cmpfloat_with_epsilon(only_reading(visit->recording).systolic_mmhg, true_mmhg(visit),
                                   3);
}

/* On too large a scale, the handling of a cuff passes for a deflation. */
static void
test_deflation_that_never_was(void)
{
    g_autoptr(Simulated) visit = simulated_new(100, "toe-pressure");
    PlRecording *recording = visit->recording;
    const double end_s = simulated_inflation(visit, 0)->end_s + 1;
    const PlPressureReading phantom = {
        .systolic_mmhg = 90, .time_s = 2, .deflation = {0.5, 1, 3, .peak_mmhg = 120}};

    pl_pressure_exam_add(recording, &(PlCuffPlacement){left_toe, PL_SIM_LEFT, NAN, 0}, PL_SIM_CUFF,
                         &phantom);
    pl_test_measure(recording, "pressure", 4, end_s);

    g_autoptr(PlPressureExam) outside = pl_pressure_exam_read(recording);
    g_assert_nonnull(pl_pressure_exam_find_site(outside, left_toe));
    pl_test_measure(recording, "pressure", 0, end_s);

    g_autoptr(PlPressureExam) inside = pl_pressure_exam_read(recording);
    g_assert_null(pl_pressure_exam_find_site(inside, left_toe));
}

static void
test_no_pulse(void)
{
    g_autoptr(Simulated) visit = simulated_new(50, "toe-pressure");
    PlRecording *recording = visit->recording;
    const int dead = add_copy(recording, PL_SIM_CUFF, "Dead probe", 1e-12);

    measure(recording, "pressure", dead, -1, PL_SIM_CUFF);

    const PlExamReading before = only_reading(recording);
    g_assert_true(isnan(before.systolic_mmhg));
    g_assert_cmpuint(measure(recording, "pressure", dead, -1, PL_SIM_CUFF), ==, 0);
    rescale(recording, PL_SIM_CUFF, 0.9);
    measure(recording, "pressure", dead, -1, PL_SIM_CUFF);
    g_assert_cmpfloat_with_epsilon(only_reading(recording).automatic.deflation.peak_mmhg,
                                   0.9 * before.automatic.deflation.peak_mmhg, 0.1);
}

static PlRecording *
open_from_release(const char *name)
{
    return pl_test_reopen(
        g_test_get_filename(G_TEST_DIST, "recording", "version-1-results", name, NULL));
}

static void
test_stored_by_release(void)
{
    g_autoptr(PlRecording) recording = open_from_release("pressure.plethora");
    g_autoptr(PlPressureExam) before = pl_pressure_exam_read(recording);
    const PlExamReading *stored = &before->readings[0];
    const int probe = stored->placement.channel;

    g_assert_cmpuint(measure(recording, "pressure", probe, -1, stored->cuff_channel), ==, 0);
    rescale(recording, (guint)stored->cuff_channel, 1.2);
    measure(recording, "pressure", probe, -1, stored->cuff_channel);

    g_autoptr(PlPressureExam) after = pl_pressure_exam_read(recording);
    g_assert_cmpuint(after->n_readings, ==, before->n_readings);
    g_assert_cmpfloat_with_epsilon(pl_pressure_exam_find_reading(after, stored->key)->cuff_mmhg,
                                   1.2 * stored->cuff_mmhg, 0.5);
}

static void
test_same_pulse_rate(void)
{
    g_autoptr(Simulated) visit = simulated_new(30, "pulse-waves");
    PlRecording *recording = visit->recording;
    const int twin = add_copy(recording, PL_SIM_LEFT, "Twin", 1);

    g_assert_cmpuint(measure(recording, "pulse-rate", PL_SIM_LEFT, -1, -1), ==, 1);
    g_assert_cmpuint(measure(recording, "pulse-rate", twin, -1, -1), ==, 1);

    /* As if it had been stored in another language. */
    PlEvent translated = *pl_recording_event(recording, pl_recording_log_length(recording));
    translated.text = "Pulsfrequenz";
    translated.replaces = translated.id;
    pl_recording_log(recording, &translated);
    g_assert_cmpuint(measure(recording, "pulse-rate", twin, -1, -1), ==, 0);
    g_assert_cmpuint(measure(recording, "pulse-rate", PL_SIM_LEFT, -1, -1), ==, 0);
}

static void
test_calibration_below_rounding(void)
{
    g_autoptr(Simulated) visit = simulated_new(60, "shunt");
    PlRecording *recording = visit->recording;
    const char *id = "shunt-of-resistance";

    measure(recording, id, PL_SIM_LEFT, -1, -1);
    rescale(recording, PL_SIM_LEFT, 1.00001);
    g_assert_cmpuint(measure(recording, id, PL_SIM_LEFT, -1, -1), ==, 1);

    const guint last = pl_recording_log_length(recording);
    g_assert_cmpuint(pl_recording_event(recording, last)->replaces, ==, last - 1);
}

static void
test_examination(void)
{
    g_autoptr(Simulated) visit = simulated_new(90, "arm-pressure");
    PlRecording *recording = visit->recording;

    rescale(recording, PL_SIM_CUFF, 1.2);
    pl_test_measure(recording, "oscillometry", -INFINITY, INFINITY);
    rescale(recording, PL_SIM_CUFF, 1 / 1.2);
    g_assert_cmpuint(pl_test_measure(recording, "oscillometry", -INFINITY, INFINITY), ==, 1);

    g_autoptr(GPtrArray) results = pl_examination_results_read(recording);
    g_assert_cmpuint(results->len, ==, 1);
}

static char *
report_of(PlRecording *recording)
{
    g_autoptr(PlTestFolder) folder = pl_test_folder_new();
    const char *path = pl_test_folder_path(folder, "a.plethora");
    const char *pdf = pl_test_folder_path(folder, "a.pdf");

    pl_test_store(recording, path, 0);
    json_object_unref(pl_test_cli_json("report", path, pdf, NULL));
    return pl_test_pdf_text(pdf);
}

static guint
count_in(const char *text, const char *word)
{
    guint count = 0;

    while ((text = strstr(text, word)) != NULL) {
        text++;
        count++;
    }
    return count;
}

/* The table of calibrations names both cuffs, and the strip names the one that it draws. */
static void
test_flow_draws_its_cuff(void)
{
    g_autoptr(Simulated) visit = pl_test_visit_new("flow", "A", "1", "2026-03-14T09:26:00Z");
    PlRecording *recording = visit->recording;
    PlChannel first = *pl_recording_channel(recording, PL_SIM_CUFF);

    first.name = "Wristlet";
    pl_recording_replace_channel(recording, PL_SIM_CUFF, &first);
    measure(recording, "flow", PL_SIM_LEFT, -1, add_copy(recording, PL_SIM_CUFF, "Collector", 1));

    g_autoptr(PlFlowStudy) study = pl_flow_study_read(recording);
    for (guint i = 0; i < study->n_readings; i++)
        pl_flow_study_move(study, &study->readings[i], study->readings[i].occlusion.line.from_s,
                           study->readings[i].occlusion.line.to_s);

    g_autofree char *text = report_of(recording);
    g_assert_cmpuint(count_in(text, "Collector"), >, count_in(text, "Wristlet"));
}

static void
test_older_flow_draws_a_cuff(void)
{
    g_autoptr(PlRecording) recording = open_from_release("flow.plethora");
    const int cuff = pl_recording_find_role(recording, PL_ROLE_CUFF);
    PlChannel renamed = *pl_recording_channel(recording, (guint)cuff);

    renamed.name = "Collector";
    pl_recording_replace_channel(recording, (guint)cuff, &renamed);

    g_autofree char *text = report_of(recording);
    g_assert_cmpuint(count_in(text, "Collector"), >, 1);
}

int
main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/again/corrected-scale", test_corrected_scale);
    g_test_add_func("/again/operators-work-is-kept", test_operators_work_is_kept);
    g_test_add_func("/again/other-cuff", test_other_cuff);
    g_test_add_func("/again/deflation-that-never-was", test_deflation_that_never_was);
    g_test_add_func("/again/no-pulse", test_no_pulse);
    g_test_add_func("/again/stored-by-release", test_stored_by_release);
    g_test_add_func("/again/same-pulse-rate", test_same_pulse_rate);
    g_test_add_func("/again/calibration-below-rounding", test_calibration_below_rounding);
    g_test_add_func("/again/examination", test_examination);
    g_test_add_func("/again/flow-draws-its-cuff", test_flow_draws_its_cuff);
    g_test_add_func("/again/older-flow-draws-a-cuff", test_older_flow_draws_a_cuff);
    return g_test_run();
}
