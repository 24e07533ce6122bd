#include "app/flow/flow-results.h"

#include "app/chart/graph.h"
#include "app/flow/stage-dialog.h"
#include "app/flow/stage-table.h"
#include "app/style.h"
#include "app/widgets/labels.h"
#include "base/i18n.h"
#include "plot/flow-figures.h"

#include <math.h>

/* A curve is shown with its neighbours, close enough for its ends to be dragged. */
#define WIDEST_SPAN_S 60.0
#define CLOSE_SPAN_S 40.0

#define CUFF_LANE_HEIGHT 0.35

struct _PlFlowResults {
    GtkBox parent_instance;

    GtkLabel *title;
    GtkLabel *detail;
    GtkWidget *reject_button;
    GtkWidget *restore_button;
    GtkBox *panes;
    PlFlowStageTable *table;
    PlGraph *curves;
    PlGraph *course;
    GtkToggleButton *every_stage;
    GtkToggleButton *by_dose;

    PlSession *session;
    PlChart *chart;
    PlFlowStudy *study;
    guint key;          /* of the curve in hand, or 0 */
    gboolean is_picked; /* by the operator, rather than for being the latest */
};

G_DEFINE_FINAL_TYPE(PlFlowResults, pl_flow_results, GTK_TYPE_BOX)

static const PlFlowReading *
in_hand(PlFlowResults *self)
{
    return pl_flow_study_find(self->study, self->key);
}

static char *
describe_correction(const PlFlowReading *reading)
{
    const PlOcclusion *automatic = &reading->automatic;
    g_autofree char *who = reading->corrected_by != NULL
                               ? g_strdup_printf(_("Corrected by %s."), reading->corrected_by)
                               : g_strdup(_("Corrected."));

    if (automatic->reason != PL_FLOW_ACCEPTED)
        return g_strdup_printf(_("%s The automatic fit was rejected."), who);
    return g_strdup_printf(_("%s The automatic fit gave %.2f."), who, automatic->flow_ml_100ml_min);
}

static char *
describe_detail(const PlFlowReading *reading)
{
    const PlOcclusion *curve = &reading->occlusion;

    if (curve->reason != PL_FLOW_ACCEPTED)
        return g_strdup(pl_flow_reason_advice(curve->reason));
    if (reading->corrected_at != NULL)
        return describe_correction(reading);
    return g_strdup_printf(_("Fitted from %.1f to %.1f s at %.0f mmHg. Drag an end to move it."),
                           curve->line.from_s - curve->cuff.start_s,
                           curve->line.to_s - curve->cuff.start_s, curve->cuff.hold_mmhg);
}

static void
describe(PlFlowResults *self, const PlFlowReading *reading)
{
    g_autofree char *detail =
        reading != NULL ? describe_detail(reading)
                        : g_strdup(_("Each curve appears here when the cuff has been let down."));
    const char *limb = reading != NULL ? self->study->limbs[reading->limb].name : NULL;
    const gboolean is_rejected = reading != NULL && reading->occlusion.reason != PL_FLOW_ACCEPTED;

    if (reading == NULL)
        pl_label_set(self->title, _("No curves yet"));
    else if (is_rejected)
        pl_label_printf(self->title, _("Curve %u, %s: rejected"), reading->cycle, limb);
    else
        pl_label_printf(self->title, _("Curve %u, %s: %.2f ml/100 ml/min"), reading->cycle, limb,
                        reading->occlusion.flow_ml_100ml_min);
    pl_label_set(self->detail, detail);
    pl_widget_set_tooltip(self->detail, detail);
    gtk_widget_set_visible(self->reject_button, !is_rejected);
    gtk_widget_set_visible(self->restore_button, is_rejected);
}

static gboolean
starts_its_stage(const PlFlowStudy *study, const PlFlowReading *reading)
{
    const PlFlowReading *first = study->readings;

    while (first->stage != reading->stage)
        first++;
    return first->cycle == reading->cycle;
}

static void
enable_actions(PlFlowResults *self, const PlFlowReading *reading)
{
    GtkWidget *widget = GTK_WIDGET(self);
    const PlFlowStudy *study = self->study;
    const gboolean any = reading != NULL;

    gtk_widget_action_set_enabled(widget, "curve.previous", any && reading > study->readings);
    gtk_widget_action_set_enabled(widget, "curve.next",
                                  any && reading + 1 < study->readings + study->n_readings);
    gtk_widget_action_set_enabled(widget, "curve.reject", any);
    gtk_widget_action_set_enabled(widget, "curve.restore",
                                  any && pl_flow_study_can_restore(reading));
    gtk_widget_action_set_enabled(widget, "curve.reset", any && reading->corrected_at != NULL);
    gtk_widget_action_set_enabled(widget, "curve.split", any && !starts_its_stage(study, reading));
}

static void
show_graphs(PlFlowResults *self)
{
    const PlFlowStudy *study = self->study;
    const PlFlowReading *reading = in_hand(self);
    g_autoptr(PlXyFigure) by_dose = pl_flow_figure_dose_response(study);
    const gboolean is_by_dose = by_dose != NULL && gtk_toggle_button_get_active(self->by_dose);
    const gboolean is_every = reading == NULL || gtk_toggle_button_get_active(self->every_stage);

    gtk_widget_set_visible(GTK_WIDGET(self->every_stage), study->n_stages > 1);
    gtk_widget_set_visible(GTK_WIDGET(self->by_dose), by_dose != NULL);
    pl_graph_take_figure(self->curves, pl_flow_figure_curves(study, is_every ? PL_FLOW_EVERY_STAGE
                                                                             : reading->stage));
    pl_graph_take_figure(self->course,
                         is_by_dose ? g_steal_pointer(&by_dose) : pl_flow_figure_course(study));
}

static void
show(PlFlowResults *self)
{
    const PlFlowReading *reading = in_hand(self);
    const gboolean is_live = pl_session_get_acquisition(self->session) != NULL;
    PlFigure *figure = pl_chart_get_figure(self->chart);

    pl_flow_figure_show_volume(figure, self->study);
    pl_flow_figure_mark(figure, self->study, self->key, TRUE);
    describe(self, reading);
    enable_actions(self, reading);
    show_graphs(self);
    pl_flow_stage_table_show(self->table, self->study,
                             reading == NULL || (is_live && !self->is_picked)
                                 ? self->study->n_stages - 1
                                 : reading->stage);
}

/* Of the newest occlusion, a rejected curve rather than its fellow: that one needs a look. */
static guint
latest_key(const PlFlowStudy *study)
{
    const PlFlowReading *last = &study->readings[study->n_readings - 1];

    if (study->n_readings > 1 && last[-1].cycle == last->cycle &&
        last->occlusion.reason == PL_FLOW_ACCEPTED)
        return last[-1].key;
    return last->key;
}

/* A curve that the operator picked stays in hand until it scrolls away. */
static gboolean
follows_latest(PlFlowResults *self)
{
    const PlFlowReading *reading = in_hand(self);
    const PlFigureView *view = pl_figure_view(pl_chart_get_figure(self->chart));

    return reading == NULL || (pl_chart_get_following(self->chart) &&
                               (!self->is_picked || reading->occlusion.cuff.end_s < view->from_s));
}

static void
read_log(PlFlowResults *self)
{
    const guint known = self->study != NULL ? self->study->n_readings : 0;

    g_clear_pointer(&self->study, pl_flow_study_free);
    self->study = pl_flow_study_read(pl_session_get_recording(self->session));
    if (self->study->n_readings > 0 &&
        (in_hand(self) == NULL || (self->study->n_readings > known && follows_latest(self)))) {
        self->key = pl_session_get_acquisition(self->session) != NULL
                        ? latest_key(self->study)
                        : self->study->readings[0].key;
        self->is_picked = FALSE;
    }
    show(self);
}

/* A change of display filter puts the traces back in volts, and sends no signal. */
static void
keep_units(PlFlowResults *self)
{
    PlFigure *figure = pl_chart_get_figure(self->chart);

    if (pl_flow_figure_show_volume(figure, self->study))
        pl_flow_figure_mark(figure, self->study, self->key, TRUE);
}

static void
pick(PlFlowResults *self, const PlFlowReading *reading)
{
    self->key = reading->key;
    self->is_picked = TRUE;
    show(self);
}

static const PlFlowReading *
reading_of_mark(PlFlowResults *self, guint id)
{
    return id > PL_FLOW_FIRST_SLOPE_MARK
               ? pl_flow_study_find(self->study, id - PL_FLOW_FIRST_SLOPE_MARK)
               : NULL;
}

static void
on_mark_picked(PlFlowResults *self, guint id)
{
    if (reading_of_mark(self, id) != NULL)
        pick(self, reading_of_mark(self, id));
}

static void
on_mark_moved(PlFlowResults *self, guint id, gboolean finished)
{
    const PlFlowReading *reading = reading_of_mark(self, id);
    if (reading == NULL)
        return;

    const PlMark *mark = pl_figure_find_mark(pl_chart_get_figure(self->chart), id);
    self->key = reading->key;
    self->is_picked = TRUE;
    if (finished) {
        pl_flow_study_move(self->study, reading, mark->time_s, mark->end_s);
        read_log(self);
        return;
    }

    PlFlowReading preview = *reading;
    preview.occlusion = pl_flow_study_try_move(self->study, reading, mark->time_s, mark->end_s);
    describe(self, &preview);
}

static void
bring_into_view(PlFlowResults *self, const PlInflation *cuff)
{
    const PlFigureView *view = pl_figure_view(pl_chart_get_figure(self->chart));
    const double seen_s = pl_chart_get_span(self->chart);
    const double span_s = seen_s > WIDEST_SPAN_S ? CLOSE_SPAN_S : seen_s;
    const double end_s = fmax(cuff->end_s, cuff->start_s);
    const double middle_s = (cuff->start_s + end_s) / 2;

    if (seen_s > WIDEST_SPAN_S || cuff->start_s < view->from_s || end_s > view->to_s)
        pl_chart_show_range(self->chart, middle_s - span_s / 2, middle_s + span_s / 2);
}

static void
step(GtkWidget *widget, const char *name, GVariant *parameter)
{
    PlFlowResults *self = PL_FLOW_RESULTS(widget);
    const PlFlowReading *reading = in_hand(self) + (g_str_equal(name, "curve.next") ? 1 : -1);

    pick(self, reading);
    bring_into_view(self, &reading->occlusion.cuff);
}

static void
correct(GtkWidget *widget, const char *name, GVariant *parameter)
{
    PlFlowResults *self = PL_FLOW_RESULTS(widget);
    const gboolean had_focus =
        gtk_widget_is_focus(self->reject_button) || gtk_widget_is_focus(self->restore_button);

    if (g_str_equal(name, "curve.reject"))
        pl_flow_study_reject(self->study, in_hand(self));
    else if (g_str_equal(name, "curve.restore"))
        pl_flow_study_restore(self->study, in_hand(self));
    else
        pl_flow_study_reset(self->study, in_hand(self));
    self->is_picked = TRUE;
    read_log(self);
    if (had_focus)
        gtk_widget_grab_focus(gtk_widget_get_visible(self->reject_button) ? self->reject_button
                                                                          : self->restore_button);
}

static void
split(GtkWidget *widget, const char *name, GVariant *parameter)
{
    PlFlowResults *self = PL_FLOW_RESULTS(widget);
    const PlFlowReading *reading = in_hand(self);
    g_autofree char *numbered = g_strdup_printf(_("Stage %u"), reading->stage + 2);

    pl_flow_stage_dialog_present(
        widget, self->study->recording,
        &(PlFlowStage){.start_s = reading->occlusion.cuff.start_s - PL_FLOW_SAME_CYCLE_S,
                       .name = numbered,
                       .dose = NAN,
                       .dose_unit = self->study->stages[reading->stage].dose_unit,
                       .mean_pressure_mmhg = NAN},
        FALSE);
}

GtkWidget *
pl_flow_results_take_table(PlFlowResults *self)
{
    gtk_box_remove(self->panes, GTK_WIDGET(self->table));
    return g_object_ref(GTK_WIDGET(self->table));
}

static void
pl_flow_results_dispose(GObject *object)
{
    PlFlowResults *self = PL_FLOW_RESULTS(object);

    if (self->session != NULL) {
        g_signal_handlers_disconnect_by_data(self->session, self);
        g_signal_handlers_disconnect_by_data(self->chart, self);
        pl_figure_remove_marks(pl_chart_get_figure(self->chart), PL_FLOW_FIRST_SLOPE_MARK,
                               PL_FLOW_LAST_MARK);
    }
    g_clear_object(&self->session);
    g_clear_object(&self->chart);
    g_clear_pointer(&self->study, pl_flow_study_free);
    G_OBJECT_CLASS(pl_flow_results_parent_class)->dispose(object);
}

static void
pl_flow_results_class_init(PlFlowResultsClass *klass)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);

    G_OBJECT_CLASS(klass)->dispose = pl_flow_results_dispose;
    g_type_ensure(PL_TYPE_GRAPH);
    g_type_ensure(PL_TYPE_FLOW_STAGE_TABLE);
    gtk_widget_class_set_css_name(widget_class, "flowresults");
    gtk_widget_class_set_template_from_resource(widget_class, PL_UI("flow-results"));
    gtk_widget_class_bind_template_child(widget_class, PlFlowResults, title);
    gtk_widget_class_bind_template_child(widget_class, PlFlowResults, detail);
    gtk_widget_class_bind_template_child(widget_class, PlFlowResults, reject_button);
    gtk_widget_class_bind_template_child(widget_class, PlFlowResults, restore_button);
    gtk_widget_class_bind_template_child(widget_class, PlFlowResults, panes);
    gtk_widget_class_bind_template_child(widget_class, PlFlowResults, table);
    gtk_widget_class_bind_template_child(widget_class, PlFlowResults, curves);
    gtk_widget_class_bind_template_child(widget_class, PlFlowResults, course);
    gtk_widget_class_bind_template_child(widget_class, PlFlowResults, every_stage);
    gtk_widget_class_bind_template_child(widget_class, PlFlowResults, by_dose);
    gtk_widget_class_bind_template_callback(widget_class, show_graphs);
    gtk_widget_class_install_action(widget_class, "curve.previous", NULL, step);
    gtk_widget_class_install_action(widget_class, "curve.next", NULL, step);
    gtk_widget_class_install_action(widget_class, "curve.reject", NULL, correct);
    gtk_widget_class_install_action(widget_class, "curve.restore", NULL, correct);
    gtk_widget_class_install_action(widget_class, "curve.reset", NULL, correct);
    gtk_widget_class_install_action(widget_class, "curve.split", NULL, split);
}

static void
pl_flow_results_init(PlFlowResults *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
}

/* The gauges get the room, and a file opens on its curves rather than on its calibration. */
static void
arrange_chart(PlFlowResults *self)
{
    PlFigure *figure = pl_chart_get_figure(self->chart);
    const PlFlowStudy *study = self->study;

    for (guint i = 0;
         i < MIN(pl_figure_n_traces(figure), pl_recording_n_channels(study->recording)); i++) {
        PlFigureTrace trace = *pl_figure_trace(figure, i);

        if (pl_recording_channel(study->recording, i)->role != PL_ROLE_CUFF &&
            !pl_flow_study_uses_cuff(study, study->readings, study->n_readings, i))
            continue;
        trace.height = CUFF_LANE_HEIGHT;
        pl_figure_set_trace(figure, i, &trace);
    }
    if (study->n_readings > 0 && pl_session_get_acquisition(self->session) == NULL) {
        const PlInflation *last = &study->readings[study->n_readings - 1].occlusion.cuff;

        pl_chart_show_range(self->chart, study->readings[0].occlusion.cuff.start_s - 1,
                            fmax(last->end_s, last->start_s) + 4);
    }
}

GtkWidget *
pl_flow_results_new(PlSession *session, PlChart *chart)
{
    PlFlowResults *self = g_object_new(PL_TYPE_FLOW_RESULTS, NULL);

    self->session = g_object_ref(session);
    self->chart = g_object_ref(chart);
    g_signal_connect_swapped(session, "log-changed", G_CALLBACK(read_log), self);
    g_signal_connect_swapped(session, "channels-changed", G_CALLBACK(read_log), self);
    g_signal_connect_swapped(session, "tick", G_CALLBACK(keep_units), self);
    g_signal_connect_swapped(chart, "mark-picked", G_CALLBACK(on_mark_picked), self);
    g_signal_connect_swapped(chart, "mark-moved", G_CALLBACK(on_mark_moved), self);
    read_log(self);
    arrange_chart(self);
    return GTK_WIDGET(self);
}
