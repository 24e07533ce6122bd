#include "base/i18n.h"
#include "plot/flow-figures.h"
#include "report/section.h"

#include <math.h>

#define GRAPH_HEIGHT 160.0
#define LANE_HEIGHT 48.0
#define CYCLES_PER_STRIP 6
#define LEAD_S 3.0

static gboolean
applies(PlRecording *recording)
{
    g_autoptr(PlFlowStudy) study = pl_flow_study_read(recording);

    return study->n_readings > 0;
}

static const char *
stage_label(PlDocument *document, const PlFlowStage *stage)
{
    if (isnan(stage->dose))
        return stage->name;
    return pl_document_format(document, "%s (%g%s%s)", stage->name, stage->dose,
                              stage->dose_unit != NULL ? "\u00a0" : "",
                              stage->dose_unit != NULL ? stage->dose_unit : "");
}

static const char *
limb_label(PlDocument *document, const PlFlowLimb *limb)
{
    const char *name =
        limb->infused ? pl_document_format(document, _("%s, infused"), limb->name) : limb->name;

    return isfinite(limb->circumference_mm)
               ? pl_document_format(document, _("%s (circumference %.0f mm)"), name,
                                    limb->circumference_mm)
               : name;
}

static const char *
change_text(PlDocument *document, double percent)
{
    if (!isfinite(percent))
        return "–";
    return pl_document_format(document, "%s%s %%", percent >= 0.5 ? "+" : "",
                              pl_document_number(document, percent, 0));
}

static const char *
curves_text(PlDocument *document, const PlFlowStageResult *result)
{
    return pl_document_format(document, _("%u of %u"), (guint)result->flow.accepted,
                              (guint)result->curves);
}

static void
add_hyperaemia(PlDocument *document, const PlFlowStudy *study, guint stage, guint limb)
{
    const PlFlowHyperaemia result = pl_flow_study_hyperaemia(study, stage, limb);
    const PlFlowStageResult curves = pl_flow_study_result(study, stage, limb);
    const PlColumn columns[] = {
        {_("Stage"), 4.4, FALSE, PL_TEXT_BODY},
        {_("Peak (ml/100 ml/min)"), 4, TRUE, PL_TEXT_VALUE},
        {_("Time to peak (s)"), 3, TRUE, PL_TEXT_BODY},
        {_("Excess (ml/100 ml)"), 3.6, TRUE, PL_TEXT_BODY},
        {_("Until (s)"), 2, TRUE, PL_TEXT_BODY},
        {_("Curves used"), 2.4, TRUE, PL_TEXT_BODY},
    };
    const PlTable table = pl_table_begin(document, columns, G_N_ELEMENTS(columns));

    pl_table_row(&table, (const char *[]){stage_label(document, &study->stages[stage]),
                                          pl_document_number(document, result.peak_ml_100ml_min, 1),
                                          pl_document_number(document, result.time_to_peak_s, 0),
                                          pl_document_number(document, result.area_ml_100ml, 1),
                                          pl_document_number(document, result.area_until_s, 0),
                                          curves_text(document, &curves)});
    pl_document_caption(document, _("Times count from the release. The excess is the area above "
                                    "the resting flow."));
    if (result.reason != NULL)
        pl_document_notice(document, _(result.reason->advice));
}

static void
add_limb(PlDocument *document, const PlFlowStudy *study, guint limb)
{
    gboolean has_pressure = FALSE;

    for (guint stage = 0; stage < study->n_stages; stage++)
        has_pressure |= isfinite(study->stages[stage].mean_pressure_mmhg);

    const PlColumn columns[] = {
        {_("Stage"), 4.4, FALSE, PL_TEXT_BODY},
        {_("Flow (ml/100 ml/min)"), 4, TRUE, PL_TEXT_VALUE},
        {_("SD"), 1.6, TRUE, PL_TEXT_BODY},
        {_("CV (%)"), 1.6, TRUE, PL_TEXT_BODY},
        {study->n_stages > 1 ? _("Change") : NULL, 2, TRUE, PL_TEXT_BODY},
        {has_pressure ? _("Resistance") : NULL, 2.2, TRUE, PL_TEXT_BODY},
        {has_pressure ? _("Conductance") : NULL, 2.6, TRUE, PL_TEXT_BODY},
        {_("Curves used"), 2.4, TRUE, PL_TEXT_BODY},
    };
    pl_document_subheading(document, limb_label(document, &study->limbs[limb]));

    const PlTable table = pl_table_begin(document, columns, G_N_ELEMENTS(columns));
    for (guint stage = 0; stage < study->n_stages; stage++) {
        const PlFlowStageResult result = pl_flow_study_result(study, stage, limb);

        if (study->stages[stage].is_hyperaemia) /* its mean would say nothing */
            continue;
        pl_table_row(&table, (const char *[]){
                                 stage_label(document, &study->stages[stage]),
                                 pl_document_number(document, result.flow.mean_ml_100ml_min, 2),
                                 pl_document_number(document, result.flow.sd_ml_100ml_min, 2),
                                 pl_document_number(document, result.flow.cv_percent, 1),
                                 change_text(document, result.change_percent),
                                 pl_document_number(document, result.resistance, 1),
                                 pl_document_number(document, result.conductance, 2),
                                 curves_text(document, &result),
                             });
    }
    if (has_pressure)
        pl_document_caption(document, _("Resistance is mean arterial pressure over flow, in mmHg "
                                        "per ml/100 ml/min. Conductance is 100 over resistance."));
    for (guint stage = 0; stage < study->n_stages; stage++) {
        if (study->stages[stage].is_hyperaemia)
            add_hyperaemia(document, study, stage, limb);
    }
}

static void
add_ratios(PlDocument *document, const PlFlowStudy *study)
{
    const PlColumn columns[] = {
        {_("Stage"), 5, FALSE, PL_TEXT_BODY},
        {_("Ratio"), 2, TRUE, PL_TEXT_STRONG},
        {_("Change"), 2, TRUE, PL_TEXT_BODY},
    };

    if (study->n_limbs < 2 || study->limbs[0].infused == study->limbs[1].infused)
        return;
    pl_document_subheading(document, _("Infused limb over control limb"));

    const PlTable table = pl_table_begin(document, columns, G_N_ELEMENTS(columns));
    for (guint stage = 0; stage < study->n_stages; stage++) {
        const PlFlowRatio ratio = pl_flow_study_ratio(study, stage);

        pl_table_row(&table, (const char *[]){stage_label(document, &study->stages[stage]),
                                              pl_document_number(document, ratio.ratio, 2),
                                              change_text(document, ratio.change_percent)});
    }
}

static gboolean
has_accepted_curve(const PlFlowStudy *study)
{
    for (guint i = 0; i < study->n_readings; i++) {
        if (study->readings[i].occlusion.reason == PL_FLOW_ACCEPTED)
            return TRUE;
    }
    return FALSE;
}

static void
note_corrections(PlDocument *document, const PlFlowStudy *study)
{
    guint count = 0;

    for (guint i = 0; i < study->n_readings; i++)
        count += study->readings[i].corrected_at != NULL;
    if (count > 0)
        pl_document_paragraph(
            document,
            pl_document_format(document,
                               ngettext("%u curve was changed by hand; see “Curves”.",
                                        "%u curves were changed by hand; see “Curves”.", count),
                               count));
}

static void
summarise(PlDocument *document, PlRecording *recording)
{
    g_autoptr(PlFlowStudy) study = pl_flow_study_read(recording);

    if (!has_accepted_curve(study))
        pl_document_notice(document, _("There is no flow figure: no curve was accepted."));
    for (guint limb = 0; limb < study->n_limbs; limb++)
        add_limb(document, study, limb);
    add_ratios(document, study);
    pl_document_caption(document, study->n_stages > 1
                                      ? _("Flow is the mean of the accepted curves. A change "
                                          "counts from the first stage that has a value.")
                                      : _("Flow is the mean of the accepted curves."));
    note_corrections(document, study);
}

static void
compare(PlDocument *document, PlRecording *recording, PlCompareFunc take, gpointer data)
{
    g_autoptr(PlFlowStudy) study = pl_flow_study_read(recording);

    for (guint limb = 0; limb < study->n_limbs; limb++) {
        for (guint stage = 0; stage < study->n_stages; stage++) {
            const gboolean is_peak = study->stages[stage].is_hyperaemia;
            const double flow =
                is_peak ? pl_flow_study_hyperaemia(study, stage, limb).peak_ml_100ml_min
                        : pl_flow_study_result(study, stage, limb).flow.mean_ml_100ml_min;

            if (isfinite(flow))
                take(pl_document_format(document, "%s, %s", study->limbs[limb].name,
                                        stage_label(document, &study->stages[stage])),
                     pl_document_format(
                         document, is_peak ? _("Peak %.1f ml/100 ml/min") : _("%.2f ml/100 ml/min"),
                         flow),
                     data);
        }
    }
}

static void
add_graphs(PlDocument *document, const PlFlowStudy *study)
{
    PlXyFigure *dose_response = pl_flow_figure_dose_response(study);
    const gboolean has_two = study->n_limbs > 1;

    pl_document_heading(document, _("Course of the study"));
    pl_document_graphs(document, pl_flow_figure_course(study), NULL, GRAPH_HEIGHT);
    pl_document_caption(document, _("Each accepted curve’s flow, with the mean of each stage."));
    if (dose_response != NULL) {
        pl_document_graphs(document, dose_response, NULL, GRAPH_HEIGHT);
        pl_document_caption(document, _("Flow against dose (mean and SD)."));
    }
    pl_document_graphs(document, pl_flow_figure_limb_curves(study, 0),
                       has_two ? pl_flow_figure_limb_curves(study, 1) : NULL, GRAPH_HEIGHT);
    pl_document_caption(
        document, has_two ? pl_document_format(document,
                                               _("The accepted curves overlaid. First graph: %s. "
                                                 "Second graph, on its own scale: %s."),
                                               study->limbs[0].name, study->limbs[1].name)
                          : _("The accepted curves overlaid."));
}

static PlFigure *
strip_of(PlDocument *document, const PlFlowStudy *study, const PlFlowReading *first,
         const PlFlowReading *last)
{
    PlFigure *figure = pl_figure_new();

    for (guint limb = 0; limb < study->n_limbs; limb++)
        pl_report_add_trace(document, figure, study->recording, study->limbs[limb].channel, 1);
    for (guint i = 0; i < pl_recording_n_channels(study->recording); i++) {
        if (pl_flow_study_uses_cuff(study, first, (guint)(last - first) + 1, i))
            pl_report_add_trace(document, figure, study->recording, i, 0.6);
    }
    pl_flow_figure_show_volume(figure, study);
    pl_flow_figure_mark(figure, study, 0, FALSE);
    pl_figure_remove_marks(figure, PL_FLOW_FIRST_STAGE_MARK, PL_FLOW_LAST_MARK);
    *pl_figure_view(figure) = (PlFigureView){
        .from_s = fmax(first->occlusion.cuff.start_s - LEAD_S, pl_figure_start_s(figure)),
        .to_s = fmin(last->occlusion.cuff.end_s + LEAD_S, pl_figure_end_s(figure))};
    return figure;
}

static const char *
describe_correction(PlDocument *document, const PlFlowReading *reading)
{
    const char *when = pl_document_moment(document, reading->corrected_at);
    const gboolean is_named = reading->corrected_by != NULL && *reading->corrected_by != '\0';
    const char *was = reading->automatic.reason == PL_FLOW_ACCEPTED
                          ? pl_document_format(document, _("Automatic value: %.2f."),
                                               reading->automatic.flow_ml_100ml_min)
                          : _("The program had rejected it.");

    when = when != NULL ? when : _("an unknown date");
    return pl_document_format(document, "%s%s%s %s",
                              reading->occlusion.moved ? _("The slope was placed by hand.") : "",
                              reading->occlusion.moved ? " " : "", was,
                              is_named ? pl_document_format(document, _("Changed by %s on %s."),
                                                            reading->corrected_by, when)
                                       : pl_document_format(document, _("Changed on %s."), when));
}

/* Says nothing of a curve that was accepted as measured: its flow is on its slope. */
static void
add_remark(PlDocument *document, const PlFlowStudy *study, const PlFlowReading *reading)
{
    const PlOcclusion *curve = &reading->occlusion;
    const char *limb = study->limbs[reading->limb].name;
    const char *when = pl_document_clock(document, curve->cuff.start_s);
    const char *outcome =
        curve->reason == PL_FLOW_ACCEPTED
            ? pl_document_format(document, _("%s at %s: %.2f ml/100 ml/min (corrected)."), limb,
                                 when, curve->flow_ml_100ml_min)
            : pl_document_format(document, _("%s at %s: not used. %s"), limb, when,
                                 pl_flow_reason_advice(curve->reason));

    if (reading->corrected_at != NULL)
        pl_document_caption(document, pl_document_format(document, "%s %s", outcome,
                                                         describe_correction(document, reading)));
    else if (curve->reason != PL_FLOW_ACCEPTED)
        pl_document_caption(document, outcome);
}

static void
add_strips(PlDocument *document, const PlFlowStudy *study)
{
    const PlFlowReading *end = study->readings + study->n_readings;

    pl_document_heading(document, _("Curves"));
    pl_document_caption(document, _("Each fitted slope carries its flow in ml/100 ml/min. A star "
                                    "marks a correction, and a rejected curve is struck out. "
                                    "Traces are smoothed above 15 Hz."));
    pl_document_keep_together(document);
    for (const PlFlowReading *first = study->readings, *next; first < end; first = next) {
        for (next = first; next < end && next->stage == first->stage &&
                           next->cycle < first->cycle + CYCLES_PER_STRIP;)
            next++;
        if (first == study->readings || first[-1].stage != first->stage)
            pl_document_subheading(document, stage_label(document, &study->stages[first->stage]));
        pl_document_figures(document, strip_of(document, study, first, next - 1), NULL,
                            LANE_HEIGHT * (1.4 * study->n_limbs + 1.2));
        for (const PlFlowReading *each = first; each < next; each++)
            add_remark(document, study, each);
    }
}

static void
detail(PlDocument *document, PlRecording *recording)
{
    g_autoptr(PlFlowStudy) study = pl_flow_study_read(recording);

    if (has_accepted_curve(study))
        add_graphs(document, study);
    add_strips(document, study);
}

const PlReportSection pl_flow_section = {
    .title = N_("Blood flow by venous occlusion"),
    .applies = applies,
    .summarise = summarise,
    .compare = compare,
    .detail = detail,
    .types = {PL_FLOW_TYPE_CURVE, PL_FLOW_TYPE_LIMB, PL_FLOW_TYPE_STAGE},
};
