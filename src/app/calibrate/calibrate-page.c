#include "app/calibrate/calibrate-page.h"

#include "app/calibrate/calibrate-figures.h"
#include "app/calibrate/calibrate-form.h"
#include "app/calibrate/cuff-run-view.h"
#include "app/calibrate/gauge-run-view.h"
#include "app/chart/graph.h"
#include "app/style.h"
#include "app/task/practice-bar.h"
#include "app/task/step-panel.h"
#include "app/view/signal-view.h"
#include "app/widgets/labels.h"
#include "base/i18n.h"

#define SPAN_S 30.0
#define MARGIN_S 2.0
#define LEAST_GAUGE_RANGE_V 2.0 /* so that a gauge at rest is a flat line */

/* What the page's parts were last arranged for. */
typedef struct {
    guint step;
    guint n_points;
    guint n_traces;
} Layout;

struct _PlCalibratePage {
    AdwBin parent_instance;

    PlSignalView *view;
    PlGraph *graph;
    PlPracticeBar *practice;
    PlStepPanel *panel;
    GtkStack *stack;
    PlCalibrateForm *form;
    PlGaugeRunView *gauge_view;
    PlCuffRunView *cuff_view;

    PlSession *session;
    PlCalibrateTask *task;
    Layout layout;
};

G_DEFINE_FINAL_TYPE(PlCalibratePage, pl_calibrate_page, ADW_TYPE_BIN)

static PlFigure *
figure_of(PlCalibratePage *self)
{
    return pl_chart_get_figure(pl_signal_view_get_chart(self->view));
}

static void
show_used_traces(PlCalibratePage *self)
{
    PlRecording *recording = pl_session_get_recording(self->session);
    PlFigure *figure = figure_of(self);
    const PlGaugeRun *run = self->task->gauge_run;
    gboolean is_balancing = run != NULL && pl_gauge_run_phase(run) == PL_GAUGE_RUN_BALANCE;

    for (guint i = 0; i < pl_figure_n_traces(figure); i++) {
        const PlChannel *channel = pl_recording_channel(recording, i);
        PlFigureTrace trace = *pl_figure_trace(figure, i);

        trace.hidden =
            self->task->stage >= PL_CALIBRATE_GAUGES && !pl_calibrate_task_uses(self->task, i);
        if (channel->role == PL_ROLE_GAUGE) {
            trace.least_range = LEAST_GAUGE_RANGE_V;
            trace.min = is_balancing && channel->gain == 0 ? channel->raw_min : 0;
            trace.max = is_balancing && channel->gain == 0 ? channel->raw_max : 0;
        }
        pl_figure_set_trace(figure, i, &trace);
    }
}

static void
draw_results(PlCalibratePage *self)
{
    PlChart *chart = pl_signal_view_get_chart(self->view);
    PlXyFigure *fit = pl_calibrate_plot_fit(self->task);
    double from_s = 0, to_s = 0;

    gtk_widget_set_visible(GTK_WIDGET(self->graph), fit != NULL);
    pl_graph_take_figure(self->graph, fit);
    if (pl_calibrate_mark_figure(self->task, figure_of(self), PL_FIRST_MARKER_ID - 1, &from_s,
                                 &to_s) &&
        pl_calibrate_task_has_result(self->task) && self->task->kind != PL_CALIBRATE_ZERO) {
        pl_chart_show_range(chart, from_s - MARGIN_S, to_s + MARGIN_S);
    } else if (!pl_chart_get_following(chart)) {
        pl_chart_set_span(chart, SPAN_S);
        pl_chart_set_following(chart, TRUE);
    }
}

static PlPracticeControls
choose_practice_controls(const PlCalibrateTask *task)
{
    if (task->cuff_run != NULL)
        return PL_PRACTICE_PUMP | PL_PRACTICE_MANOMETER;
    if (task->gauge_run == NULL || pl_gauge_run_phase(task->gauge_run) == PL_GAUGE_RUN_PASSED)
        return 0;
    if (pl_gauge_run_phase(task->gauge_run) == PL_GAUGE_RUN_BALANCE)
        return PL_PRACTICE_LEFT_BRIDGE | PL_PRACTICE_RIGHT_BRIDGE;
    return task->kind == PL_CALIBRATE_SCREW ? PL_PRACTICE_SCREW : PL_PRACTICE_SHUNTS;
}

static void
arrange(PlCalibratePage *self, gboolean has_moved_on)
{
    const PlCalibrateTask *task = self->task;

    show_used_traces(self);
    if (!has_moved_on)
        return;
    /* Space must not be typed into an entry that has gone. */
    gtk_widget_grab_focus(GTK_WIDGET(self->view));
    gtk_stack_set_visible_child(self->stack, task->gauge_run != NULL  ? GTK_WIDGET(self->gauge_view)
                                             : task->cuff_run != NULL ? GTK_WIDGET(self->cuff_view)
                                                                      : GTK_WIDGET(self->form));
    pl_calibrate_form_update(self->form);
    pl_gauge_run_view_set_run(self->gauge_view, self->session, task->gauge_run);
    pl_cuff_run_view_show(self->cuff_view, task->cuff_run);
    pl_practice_bar_offer(self->practice, choose_practice_controls(task));
    draw_results(self);
}

static void
follow_layout(PlCalibratePage *self)
{
    const PlCalibrateTask *task = self->task;
    const Layout was = self->layout;
    const Layout now = {.step = pl_calibrate_task_step(task),
                        .n_points =
                            task->cuff_run != NULL ? pl_cuff_run_points(task->cuff_run)->len : 0,
                        .n_traces = pl_figure_n_traces(figure_of(self))};
    gboolean has_moved_on = now.step != was.step || now.n_points != was.n_points;

    self->layout = now;
    if (has_moved_on || now.n_traces != was.n_traces)
        arrange(self, has_moved_on);
}

static void
refresh(PlCalibratePage *self)
{
    PlCalibrateTask *task = self->task;
    GtkWidget *widget = GTK_WIDGET(self);

    pl_calibrate_task_update(task);
    follow_layout(self);

    PlCalibratePrompt prompt = pl_calibrate_task_prompt(task);
    pl_step_panel_show(self->panel, &(PlPrompt){.number = pl_calibrate_task_step(task),
                                                .count = pl_calibrate_task_n_steps(task),
                                                .title = prompt.title,
                                                .instruction = prompt.instruction,
                                                .note = prompt.warning,
                                                .note_kind = PL_NOTE_WARNING,
                                                .next_label = prompt.next_label,
                                                .value_title = prompt.number_title,
                                                .value_unit = prompt.unit,
                                                .value = prompt.number,
                                                .value_decimals = prompt.decimals});
    gtk_widget_action_set_enabled(
        widget, "page.next", prompt.can_go_on && !pl_cuff_run_view_is_refused(self->cuff_view));
    gtk_widget_action_set_enabled(widget, "calibrate.back", task->stage != PL_CALIBRATE_CHOOSING);
    gtk_widget_action_set_enabled(widget, "calibrate.inflate",
                                  task->cuff_run != NULL &&
                                      pl_cuff_run_can_inflate(task->cuff_run));
}

static void
next(GtkWidget *widget, const char *name, GVariant *parameter)
{
    pl_calibrate_task_next(PL_CALIBRATE_PAGE(widget)->task);
    refresh(PL_CALIBRATE_PAGE(widget));
}

static void
back(GtkWidget *widget, const char *name, GVariant *parameter)
{
    pl_calibrate_task_back(PL_CALIBRATE_PAGE(widget)->task);
    refresh(PL_CALIBRATE_PAGE(widget));
}

static void
inflate(GtkWidget *widget, const char *name, GVariant *parameter)
{
    pl_cuff_run_inflate(PL_CALIBRATE_PAGE(widget)->task->cuff_run);
}

static gboolean
pl_calibrate_page_grab_focus(GtkWidget *widget)
{
    return gtk_widget_grab_focus(GTK_WIDGET(PL_CALIBRATE_PAGE(widget)->view));
}

static void
pl_calibrate_page_dispose(GObject *object)
{
    PlCalibratePage *self = PL_CALIBRATE_PAGE(object);

    if (self->task != NULL) {
        g_signal_handlers_disconnect_by_data(self->session, self);
        pl_gauge_run_view_set_run(self->gauge_view, self->session, NULL);
        pl_cuff_run_view_show(self->cuff_view, NULL);
    }
    G_OBJECT_CLASS(pl_calibrate_page_parent_class)->dispose(object);
    g_clear_pointer(&self->task, pl_calibrate_task_free);
    g_clear_object(&self->session);
}

static void
pl_calibrate_page_class_init(PlCalibratePageClass *klass)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);

    G_OBJECT_CLASS(klass)->dispose = pl_calibrate_page_dispose;
    widget_class->grab_focus = pl_calibrate_page_grab_focus;
    widget_class->focus = pl_widget_focus_only_child;
    g_type_ensure(PL_TYPE_CALIBRATE_FORM);
    g_type_ensure(PL_TYPE_CUFF_RUN_VIEW);
    g_type_ensure(PL_TYPE_GAUGE_RUN_VIEW);
    g_type_ensure(PL_TYPE_GRAPH);
    g_type_ensure(PL_TYPE_PRACTICE_BAR);
    g_type_ensure(PL_TYPE_SIGNAL_VIEW);
    g_type_ensure(PL_TYPE_STEP_PANEL);
    gtk_widget_class_set_template_from_resource(widget_class, PL_UI("calibrate-page"));
    gtk_widget_class_bind_template_child(widget_class, PlCalibratePage, view);
    gtk_widget_class_bind_template_child(widget_class, PlCalibratePage, graph);
    gtk_widget_class_bind_template_child(widget_class, PlCalibratePage, practice);
    gtk_widget_class_bind_template_child(widget_class, PlCalibratePage, panel);
    gtk_widget_class_bind_template_child(widget_class, PlCalibratePage, stack);
    gtk_widget_class_bind_template_child(widget_class, PlCalibratePage, form);
    gtk_widget_class_bind_template_child(widget_class, PlCalibratePage, gauge_view);
    gtk_widget_class_bind_template_child(widget_class, PlCalibratePage, cuff_view);
    gtk_widget_class_install_action(widget_class, "page.next", NULL, next);
    gtk_widget_class_install_action(widget_class, "calibrate.back", NULL, back);
    gtk_widget_class_install_action(widget_class, "calibrate.inflate", NULL, inflate);
}

static void
pl_calibrate_page_init(PlCalibratePage *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
    pl_step_panel_add_button(self->panel, _("_Back"), "calibrate.back", PL_PRESS_GOES_ON);
    pl_step_panel_add_button(self->panel, _("_Inflate"), "calibrate.inflate", PL_PRESS_INFLATES);
}

static GtkWidget *
page_new(PlSession *session)
{
    PlCalibratePage *self = g_object_new(PL_TYPE_CALIBRATE_PAGE, NULL);

    self->session = g_object_ref(session);
    self->task = pl_calibrate_task_new(pl_session_get_acquisition(session));
    pl_signal_view_set_session(self->view, session);
    pl_chart_set_span(pl_signal_view_get_chart(self->view), SPAN_S);
    pl_practice_bar_set_session(self->practice, session);
    pl_calibrate_form_edit(self->form, session, self->task);
    g_signal_connect_swapped(session, "tick", G_CALLBACK(refresh), self);
    refresh(self);
    return GTK_WIDGET(self);
}

const PlTask pl_task_calibrate = {
    .id = "calibrate",
    .title = N_("Calibrate"),
    .summary = N_("Strain gauges by shunt or screw, and the cuff against a manometer"),
    .icon_name = "pl-calibrate-symbolic",
    .manual_page = "calibrate",
    .practice_spec = "simulator:screw,manual=1,cuff-zero=3,cuff-gain=1.04",
    .always_records = TRUE,
    .page_new = page_new,
};
