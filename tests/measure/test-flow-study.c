#include "base/error.h"
#include "base/json.h"
#include "measure/gauge-factor.h"
#include "plot/flow-figures.h"
#include "support/simulated.h"

#include <math.h>
#include <string.h>

static Simulated *
measured_new(void)
{
    Simulated *simulated = simulated_new(60, "venous-occlusion");

    g_assert_true(pl_flow_study_measure(simulated->recording, 25, NULL));
    return simulated;
}

static void
test_measuring_again_replaces(void)
{
    g_autoptr(Simulated) simulated = measured_new();

    g_assert_true(pl_flow_study_measure(simulated->recording, 30, NULL));

    g_autoptr(PlFlowStudy) study = pl_flow_study_read(simulated->recording);
    g_assert_cmpuint(study->n_readings, ==, 2 * simulated->inflations->len);
    g_assert_cmpuint(study->n_stages, ==, 1);
    g_assert_cmpfloat(study->readings[0].settings.trigger_mmhg, ==, 30);
    for (guint limb = 0; limb < 2; limb++)
        g_assert_cmpfloat_with_epsilon(pl_flow_study_result(study, 0, limb).flow.mean_ml_100ml_min,
                                       simulated->limbs[limb].flow_ml_100ml_min, 0.1);
}

static void
log_factor_change(PlRecording *recording, double time_s, double factor)
{
    PlChannel channel = *pl_recording_channel(recording, 0);
    g_autoptr(JsonBuilder) builder = pl_json_builder_new();

    pl_json_add_string(builder, "type", PL_GAUGE_CHANGE_TYPE);
    pl_json_add_int(builder, "channel", 1);
    pl_json_add_number(builder, "earlier_percent_per_volt", channel.percent_per_volt);
    pl_json_add_number(builder, "percent_per_volt", factor);

    g_autoptr(JsonObject) data = pl_json_builder_finish(builder);
    pl_recording_log(recording,
                     &(PlEvent){.kind = PL_EVENT_SETTING, .time_s = time_s, .data = data});
    channel.percent_per_volt = factor;
    pl_recording_replace_channel(recording, 0, &channel);
}

static void
test_a_later_calibration_changes_no_flow(void)
{
    g_autoptr(Simulated) after = simulated_new(60, "venous-occlusion");
    g_autoptr(Simulated) amid = simulated_new(60, "venous-occlusion");
    g_autoptr(GError) error = NULL;

    log_factor_change(after->recording, 59.9, 0.8);
    g_assert_true(pl_flow_study_measure(after->recording, 25, NULL));

    g_autoptr(PlFlowStudy) study = pl_flow_study_read(after->recording);
    g_assert_cmpfloat_with_epsilon(pl_flow_study_result(study, 0, 0).flow.mean_ml_100ml_min, 3.2,
                                   0.1);

    log_factor_change(amid->recording, 31, 0.8);
    const guint length = pl_recording_log_length(amid->recording);
    g_assert_false(pl_flow_study_measure(amid->recording, 25, &error));
    g_assert_error(error, PL_ERROR, PL_ERROR_AMBIGUOUS);
    g_assert_cmpuint(pl_recording_log_length(amid->recording), ==, length);
}

static const PlFlowReading *
read_again(PlFlowStudy **study)
{
    PlFlowStudy *fresh = pl_flow_study_read((*study)->recording);

    pl_flow_study_free(*study);
    *study = fresh;
    return &fresh->readings[0];
}

static void
test_corrections_keep_the_automatic_value(void)
{
    g_autoptr(Simulated) simulated = measured_new();
    g_autoptr(PlFlowStudy) study = pl_flow_study_read(simulated->recording);
    const PlFlowReading first = study->readings[0];
    const double start_s = first.occlusion.cuff.start_s;

    pl_recording_set_detail(simulated->recording, PL_DETAIL_OPERATOR, "Operator 2");
    pl_flow_study_move(study, &first, start_s + 3, start_s + 7);
    const PlFlowReading *reading = read_again(&study);
    g_assert_cmpfloat_with_epsilon(reading->occlusion.line.from_s, start_s + 3, 0.05);
    g_assert_cmpfloat(reading->occlusion.flow_ml_100ml_min, !=, first.occlusion.flow_ml_100ml_min);

    pl_flow_study_reject(study, reading);
    reading = read_again(&study);
    g_assert_cmpuint(pl_flow_study_result(study, 0, 0).flow.accepted, ==,
                     study->n_readings / 2 - 1);
    g_assert_cmpuint(reading->key, ==, first.key);
    g_assert_cmpstr(reading->corrected_by, ==, "Operator 2");
    g_assert_cmpfloat(reading->automatic.flow_ml_100ml_min, ==, first.occlusion.flow_ml_100ml_min);

    pl_flow_study_move(study, reading, start_s + 3, start_s + 3.2);
    reading = read_again(&study);
    g_assert_cmpint(reading->occlusion.reason, ==, PL_FLOW_TOO_SHORT);
    g_assert_false(pl_flow_study_can_restore(reading));

    pl_flow_study_reset(study, reading);
    reading = read_again(&study);
    g_assert_null(reading->corrected_at);
    g_assert_cmpfloat(reading->occlusion.flow_ml_100ml_min, ==, first.occlusion.flow_ml_100ml_min);
}

/* NaN is a rejected curve. */
static void
log_cycle(PlRecording *recording, double time_s, double left, double right)
{
    for (guint channel = 0; channel < 2; channel++) {
        const double flow = channel == 0 ? left : right;

        pl_flow_study_log_curve(
            recording, channel, 2, &(PlFlowSettings){0.4, 25},
            &(PlOcclusion){.cuff = {.start_s = time_s, .end_s = time_s + 5},
                           .flow_ml_100ml_min = flow,
                           .reason = isnan(flow) ? PL_FLOW_CLIPPED : PL_FLOW_ACCEPTED});
    }
}

static void
log_stage(PlRecording *recording, double time_s, double dose, gboolean is_hyperaemia)
{
    pl_flow_study_log_stage(recording, &(PlFlowStage){.start_s = time_s,
                                                      .name = "Stage",
                                                      .dose = dose,
                                                      .mean_pressure_mmhg = 90,
                                                      .is_hyperaemia = is_hyperaemia});
}

static void
test_two_limbs(void)
{
    g_autoptr(Simulated) simulated = simulated_new(1, "venous-occlusion");
    PlRecording *recording = simulated->recording;

    pl_flow_study_log_limbs(
        recording,
        (PlFlowLimb[]){{.channel = 1, .name = "Infused", .infused = TRUE}, {.name = "Control"}}, 2);
    log_stage(recording, 0, 0, FALSE);
    log_cycle(recording, 10, 2, 3);
    log_stage(recording, 20, 8, FALSE);
    log_cycle(recording, 30, 2, 8);
    log_cycle(recording, 40, 2, 10);
    log_cycle(recording, 50, NAN, 12);

    g_autoptr(PlFlowStudy) study = pl_flow_study_read(recording);
    g_autoptr(PlXyFigure) by_dose = pl_flow_figure_dose_response(study);
    const PlFlowStageResult result = pl_flow_study_result(study, 1, 1);
    g_assert_cmpfloat_with_epsilon(result.flow.cv_percent, 20, 1e-9);
    g_assert_cmpfloat_with_epsilon(result.change_percent, 100 * 7.0 / 3, 1e-9);
    g_assert_cmpfloat_with_epsilon(result.resistance, 9, 1e-9);
    g_assert_cmpfloat_with_epsilon(result.conductance, 1000.0 / 90, 1e-9);
    g_assert_cmpfloat_with_epsilon(pl_flow_study_ratio(study, 1).ratio, 4.5, 1e-9);
    g_assert_cmpfloat_with_epsilon(pl_flow_study_ratio(study, 1).change_percent, 200, 1e-9);
    g_assert_cmpfloat(g_array_index(by_dose->sets, PlXySet, 1).x[1], ==, 8);
    g_assert_cmpfloat(g_array_index(by_dose->sets, PlXySet, 1).y[1], ==, 10);
}

static void
test_hyperaemia(void)
{
    g_autoptr(Simulated) simulated = simulated_new(1, "venous-occlusion");
    PlRecording *recording = simulated->recording;

    log_cycle(recording, 10, 3, 3);
    log_stage(recording, 400, NAN, TRUE);
    log_cycle(recording, 405, 27, 3);
    log_cycle(recording, 415, 33, 3);
    log_cycle(recording, 425, NAN, 3);
    log_cycle(recording, 445, 9, 3);

    g_autoptr(PlFlowStudy) study = pl_flow_study_read(recording);
    const PlFlowHyperaemia result = pl_flow_study_hyperaemia(study, 1, 0);
    g_assert_cmpfloat(result.peak_ml_100ml_min, ==, 33);
    g_assert_cmpfloat(result.time_to_peak_s, ==, 15);
    g_assert_cmpfloat_with_epsilon(result.area_ml_100ml, 24.0 / 12 + 27.0 / 6 + 18.0 / 2, 1e-9);
    g_assert_cmpfloat(result.area_until_s, ==, 45);
    g_assert_true(isnan(pl_flow_study_hyperaemia(study, 0, 0).peak_ml_100ml_min));
}

static void
test_slopes_lie_on_their_traces(void)
{
    g_autoptr(Simulated) simulated = measured_new();
    g_autoptr(PlFlowStudy) study = pl_flow_study_read(simulated->recording);
    g_autoptr(PlFigure) figure = pl_figure_new();

    pl_figure_add_channel(figure, pl_recording_channel(simulated->recording, 1));
    for (int in_percent = 0; in_percent <= 1; in_percent++) {
        pl_flow_figure_mark(figure, study, 0, FALSE);
        g_assert_cmpuint(pl_figure_n_marks(figure), ==, study->n_readings / 2);

        const PlMark *mark = pl_figure_mark(figure, 0);
        const double per_minute =
            60 * (mark->end_value - mark->value) / (mark->end_s - mark->time_s);
        g_assert_cmpfloat_with_epsilon(per_minute, in_percent ? 2.9 : 2.9 / 0.42, 0.3);
        g_assert_cmpfloat_with_epsilon(
            mark->end_value, pl_figure_trace_value_at(pl_figure_trace(figure, 0), mark->end_s),
            0.15);
        g_assert_cmpint(pl_flow_figure_show_volume(figure, study), ==, !in_percent);
    }
}

static void
test_damaged_entries_give_no_flow(void)
{
    static const char *const entries[] = {
        "{\"type\":\"flow-curve\"}",
        "{\"type\":\"flow-curve\",\"channel\":1e99,\"curve\":7}",
        "{\"type\":\"flow-curve\",\"channel\":1,\"curve\":{\"accepted\":true}}",
        "{\"type\":\"flow-curve\",\"channel\":1,\"curve\":{\"flow_ml_100ml_min\":3}}",
        "{\"type\":\"flow-stage\",\"name\":[]}",
    };
    g_autoptr(Simulated) simulated = simulated_new(10, "venous-occlusion");

    for (gsize i = 0; i < G_N_ELEMENTS(entries); i++) {
        g_autoptr(JsonObject) data = pl_json_parse_object(entries[i], strlen(entries[i]));

        pl_recording_log(simulated->recording,
                         &(PlEvent){.kind = PL_EVENT_RESULT, .time_s = (double)i, .data = data});
    }

    g_autoptr(PlFlowStudy) study = pl_flow_study_read(simulated->recording);
    g_autoptr(PlXyFigure) curves = pl_flow_figure_curves(study, PL_FLOW_EVERY_STAGE);
    g_autoptr(PlXyFigure) course = pl_flow_figure_course(study);
    g_assert_cmpuint(pl_flow_study_result(study, 0, 0).curves, ==, 2);
    g_assert_cmpuint(pl_flow_study_result(study, 0, 0).flow.accepted, ==, 0);
    g_assert_cmpuint(curves->sets->len + course->sets->len, ==, 0);
    g_assert_true(isnan(pl_flow_study_try_move(study, study->readings, 2, 6).flow_ml_100ml_min));
}

int
main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/flow-study/again", test_measuring_again_replaces);
    g_test_add_func("/flow-study/later-calibration", test_a_later_calibration_changes_no_flow);
    g_test_add_func("/flow-study/corrections", test_corrections_keep_the_automatic_value);
    g_test_add_func("/flow-study/two-limbs", test_two_limbs);
    g_test_add_func("/flow-study/hyperaemia", test_hyperaemia);
    g_test_add_func("/flow-study/slopes", test_slopes_lie_on_their_traces);
    g_test_add_func("/flow-study/damaged", test_damaged_entries_give_no_flow);
    return g_test_run();
}
