#include "app/flow/flow-page.h"

#include "app/calibrate/gauge-card.h"
#include "app/calibrate/gauge-run-view.h"
#include "app/flow/flow-prompt.h"
#include "app/flow/flow-results.h"
#include "app/flow/limb-form.h"
#include "app/flow/protocol-chooser.h"
#include "app/style.h"
#include "app/task/practice-bar.h"
#include "app/task/subject-form.h"
#include "app/view/signal-view.h"
#include "app/widgets/labels.h"
#include "base/i18n.h"
#include "plot/flow-figures.h"

#include <math.h>

#define SPAN_S 40.0 /* two cycles, and the one under way */
#define FIRST_PROVISIONAL_MARK 0x10000U

struct _PlFlowPage {
    AdwBin parent_instance;

    PlSignalView *view;
    AdwBin *results_bin;
    PlPracticeBar *practice;
    PlStepPanel *panel;
    GtkStack *forms;
    PlSubjectForm *subject;
    PlProtocolChooser *protocols;
    PlLimbForm *limbs;
    GtkBox *gauges;
    PlGaugeRunView *run_view;
    AdwBin *table_bin;

    PlSession *session;
    PlFlowTask *task;
    PlFlowStep shown_step;
    gboolean has_channels;
    double calibrated_s; /* when the gauges were first ready */
};

G_DEFINE_FINAL_TYPE(PlFlowPage, pl_flow_page, ADW_TYPE_BIN)

/* In the order of their buttons. */
static const struct {
    const char *action;
    const char *label;
    PlPressEffect effect; /* Next's comes with each prompt */
} deeds[PL_FLOW_N_DEEDS] = {
    [PL_FLOW_DO_NEXT] = {"page.next", NULL, PL_PRESS_GOES_ON},
    [PL_FLOW_DO_BACK] = {"flow.back", N_("_Back"), PL_PRESS_GOES_ON},
    [PL_FLOW_DO_KEEP_CALIBRATION] = {"flow.keep-calibration", N_("_Keep the Calibration"),
                                     PL_PRESS_GOES_ON},
    [PL_FLOW_DO_REBALANCE] = {"flow.rebalance", N_("_Balance"), PL_PRESS_GOES_ON},
    [PL_FLOW_DO_EXTRA_CYCLE] = {"flow.extra-cycle", N_("E_xtra Cycle"), PL_PRESS_INFLATES},
    [PL_FLOW_DO_ADD_STAGE] = {"flow.add-stage", N_("_Another Stage"), PL_PRESS_GOES_ON},
    [PL_FLOW_DO_FINISH] = {"flow.finish", N_("_Finish"), PL_PRESS_GOES_ON},
};

static PlChart *
chart_of(PlFlowPage *self)
{
    return pl_signal_view_get_chart(self->view);
}

static gboolean
is_in_use(const PlFlowWatch *watch, guint channel)
{
    for (guint i = 0; i < watch->n_channels; i++) {
        if (watch->channels[i] == channel)
            return TRUE;
    }
    return FALSE;
}

/* The gauges in use get the room. Before they are chosen, every sensor is shown. */
static void
arrange_lanes(PlFlowPage *self)
{
    PlFigure *figure = pl_chart_get_figure(chart_of(self));

    for (guint i = 0; i < pl_figure_n_traces(figure); i++) {
        PlFigureTrace trace = *pl_figure_trace(figure, i);

        trace.hidden = self->task->step > PL_FLOW_STEP_LIMBS && !is_in_use(&self->task->watch, i) &&
                       pl_recording_channel(self->task->recording, i)->role != PL_ROLE_CUFF;
        pl_figure_set_trace(figure, i, &trace);
    }
}

/* Balancing and the shunts swing the trace far more than a limb does, and would flatten the first
 * curves. They stay in the recording. */
static void
hide_calibration(PlFlowPage *self)
{
    PlFigure *figure = pl_chart_get_figure(chart_of(self));

    for (guint i = 0; i < self->task->watch.n_channels; i++) {
        const guint index = self->task->watch.channels[i];
        PlFigureTrace trace = *pl_figure_trace(figure, index);
        if (pl_series_start_s(trace.series) > self->calibrated_s - 1)
            continue;

        g_autoptr(PlSeries) since = pl_series_new_span(trace.series, self->calibrated_s, INFINITY);
        trace.series = since;
        pl_figure_set_trace(figure, index, &trace);
    }
}

static void
pass_limbs(PlFlowPage *self)
{
    PlFlowLimb limbs[PL_FLOW_MAX_LIMBS];
    const guint count = pl_limb_form_get(self->limbs, limbs);

    pl_flow_task_set_limbs(self->task, limbs, count);
}

static void
show_gauges(PlFlowPage *self)
{
    pass_limbs(self);
    pl_box_clear(self->gauges);
    for (guint i = 0; i < self->task->watch.n_channels; i++)
        gtk_box_append(self->gauges,
                       pl_gauge_card_new(self->session, self->task->watch.channels[i]));
}

static void
show_results(PlFlowPage *self)
{
    GtkWidget *results = pl_flow_results_new(self->session, chart_of(self));
    g_autoptr(GtkWidget) table = pl_flow_results_take_table(PL_FLOW_RESULTS(results));

    self->calibrated_s = pl_recording_end_s(self->task->recording) - 1;
    adw_bin_set_child(self->results_bin, results);
    adw_bin_set_child(self->table_bin, table);
}

static void
hold_last_curves(PlFlowPage *self)
{
    const double span_s = pl_chart_get_span(chart_of(self));
    const double to_s = self->task->watch.fell_s + span_s / 10;

    if (self->task->watch.fell_s > 0 && pl_chart_get_following(chart_of(self)))
        pl_chart_show_range(chart_of(self), to_s - span_s, to_s);
}

static void
enter_step(PlFlowPage *self)
{
    static const char *const forms[] = {"subject", "limbs", "gauges", "calibrate", "table"};
    const PlFlowTask *task = self->task;
    const gboolean is_measuring = task->step >= PL_FLOW_STEP_READY;
    const gboolean was_measuring = self->shown_step >= PL_FLOW_STEP_READY;

    gtk_stack_set_visible_child_name(self->forms, forms[MIN(task->step, PL_FLOW_STEP_READY)]);
    if (task->step == PL_FLOW_STEP_GAUGES)
        show_gauges(self);
    else if (self->shown_step == PL_FLOW_STEP_GAUGES)
        pass_limbs(self); /* now with the gauges' names */
    pl_gauge_run_view_set_run(self->run_view, self->session,
                              task->step == PL_FLOW_STEP_CALIBRATE ? task->run : NULL);
    if (is_measuring && adw_bin_get_child(self->results_bin) == NULL)
        show_results(self);
    gtk_widget_set_visible(GTK_WIDGET(self->results_bin), is_measuring);
    if (!is_measuring || !was_measuring)
        arrange_lanes(self);
    if (task->step == PL_FLOW_STEP_DONE)
        hold_last_curves(self);
    self->shown_step = task->step;
}

static PlPracticeControls
practice_controls(const PlFlowTask *task)
{
    PlPracticeControls bridges = 0;

    if (task->step >= PL_FLOW_STEP_READY)
        return task->step == PL_FLOW_STEP_DONE || pl_flow_task_has_inflator(task)
                   ? 0
                   : PL_PRACTICE_INFLATOR;
    if (task->step != PL_FLOW_STEP_CALIBRATE)
        return 0;
    if (pl_gauge_run_phase(task->run) == PL_GAUGE_RUN_WAIT ||
        pl_gauge_run_phase(task->run) == PL_GAUGE_RUN_MOVE)
        return pl_acquisition_has_output(task->acquisition, PL_OUTPUT_SHUNT_LARGE)
                   ? 0
                   : PL_PRACTICE_SHUNTS;
    bridges |= is_in_use(&task->watch, 0) ? PL_PRACTICE_LEFT_BRIDGE : 0;
    bridges |= is_in_use(&task->watch, 1) ? PL_PRACTICE_RIGHT_BRIDGE : 0;
    return pl_gauge_run_phase(task->run) == PL_GAUGE_RUN_BALANCE ? bridges : 0;
}

static void
draw_provisional_slopes(PlFlowPage *self)
{
    PlFigure *figure = pl_chart_get_figure(chart_of(self));
    const PlFlowWatch *watch = &self->task->watch;
    const gboolean is_up =
        self->task->step == PL_FLOW_STEP_HOLD || self->task->step == PL_FLOW_STEP_RELEASE;

    for (guint i = 0; i < watch->n_channels; i++) {
        const PlOcclusion *curve = &watch->curves[i];
        g_autofree char *label = g_strdup_printf("%.1f", curve->flow_ml_100ml_min);
        PlMark mark = {.id = FIRST_PROVISIONAL_MARK + i, .style = PL_MARK_DOUBTFUL, .label = label};

        if (is_up && curve->line.from_s > watch->rose_s &&
            pl_flow_figure_place_slope(
                figure, pl_recording_channel(watch->recording, watch->channels[i]), curve, &mark))
            pl_figure_set_mark(figure, &mark);
        else
            pl_figure_remove_marks(figure, mark.id, mark.id);
    }
}

/* With a beep, since the operator's eyes may be on the subject. */
static void
call_for_action(PlFlowPage *self)
{
    const PlFlowTask *task = self->task;
    const gboolean is_due = task->step == PL_FLOW_STEP_WAIT
                                ? pl_recording_end_s(task->recording) >= task->until_s
                                : !task->is_automatic && (task->step == PL_FLOW_STEP_INFLATE ||
                                                          task->step == PL_FLOW_STEP_RELEASE);

    if (is_due && !gtk_widget_has_css_class(GTK_WIDGET(self->panel), "act-now"))
        gtk_widget_error_bell(GTK_WIDGET(self));
    pl_widget_set_style(self->panel, "act-now", is_due);
}

/* What is wrong in the step's own form. */
static const char *
form_fault(PlFlowPage *self)
{
    return self->task->step == PL_FLOW_STEP_LIMBS ? pl_limb_form_get_fault(self->limbs) : NULL;
}

static gboolean
can(PlFlowPage *self, PlFlowDeed deed)
{
    if (deed == PL_FLOW_DO_NEXT && self->task->step == PL_FLOW_STEP_DONE)
        return TRUE;
    if (deed == PL_FLOW_DO_NEXT && (!self->has_channels || form_fault(self) != NULL))
        return FALSE;
    return pl_flow_task_can(self->task, deed);
}

static void
show(PlFlowPage *self)
{
    g_autoptr(GStringChunk) strings = g_string_chunk_new(256);

    if (self->task->step != self->shown_step)
        enter_step(self);

    PlPrompt step = pl_flow_prompt(self->task, strings);
    const char *trouble = self->task->step == PL_FLOW_STEP_SUBJECT
                              ? pl_protocol_chooser_get_trouble(self->protocols)
                              : form_fault(self);
    if (step.note == NULL && trouble != NULL) {
        step.note = trouble;
        step.note_kind = PL_NOTE_WARNING;
    }
    pl_step_panel_show(self->panel, &step);
    call_for_action(self);
    pl_practice_bar_offer(self->practice, practice_controls(self->task));
    hide_calibration(self);
    draw_provisional_slopes(self);
    for (PlFlowDeed deed = 0; deed < PL_FLOW_N_DEEDS; deed++)
        gtk_widget_action_set_enabled(GTK_WIDGET(self), deeds[deed].action, can(self, deed));
}

static void
on_tick(PlFlowPage *self)
{
    if (!self->has_channels && pl_recording_end_s(self->task->recording) > 0 &&
        pl_figure_n_traces(pl_chart_get_figure(chart_of(self))) ==
            pl_recording_n_channels(self->task->recording)) {
        self->has_channels = TRUE;
        pl_limb_form_fill(self->limbs, self->task->recording);
    }
    pl_flow_task_update(self->task);
    show(self);
}

static void
act(GtkWidget *widget, const char *name, GVariant *parameter)
{
    PlFlowPage *self = PL_FLOW_PAGE(widget);
    PlFlowDeed deed = 0;

    while (deed + 1 < PL_FLOW_N_DEEDS && !g_str_equal(deeds[deed].action, name))
        deed++;
    if (!can(self, deed))
        return;
    if (deed == PL_FLOW_DO_NEXT && self->task->step == PL_FLOW_STEP_DONE) {
        gtk_widget_activate_action(widget, "win.review", NULL);
        return;
    }
    if (self->task->step == PL_FLOW_STEP_SUBJECT)
        pl_flow_task_set_protocol(self->task, pl_protocol_chooser_get(self->protocols));
    pl_flow_task_do(self->task, deed);
    pl_chart_set_following(chart_of(self), TRUE);
    show(self);
    gtk_widget_grab_focus(widget);
}

/* In a form, typing can begin at once; afterwards, the chart's keys work. */
static gboolean
pl_flow_page_grab_focus(GtkWidget *widget)
{
    PlFlowPage *self = PL_FLOW_PAGE(widget);

    if (self->shown_step == PL_FLOW_STEP_SUBJECT &&
        gtk_widget_child_focus(GTK_WIDGET(self->subject), GTK_DIR_TAB_FORWARD))
        return TRUE;
    return gtk_widget_grab_focus(GTK_WIDGET(self->view));
}

static void
pl_flow_page_dispose(GObject *object)
{
    PlFlowPage *self = PL_FLOW_PAGE(object);

    if (self->session != NULL) {
        g_signal_handlers_disconnect_by_data(self->session, self);
        pl_gauge_run_view_set_run(self->run_view, self->session, NULL);
    }
    g_clear_pointer(&self->task, pl_flow_task_free);
    g_clear_object(&self->session);
    G_OBJECT_CLASS(pl_flow_page_parent_class)->dispose(object);
}

static void
pl_flow_page_class_init(PlFlowPageClass *klass)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);

    G_OBJECT_CLASS(klass)->dispose = pl_flow_page_dispose;
    widget_class->grab_focus = pl_flow_page_grab_focus;
    widget_class->focus = pl_widget_focus_only_child;
    g_type_ensure(PL_TYPE_SIGNAL_VIEW);
    g_type_ensure(PL_TYPE_PRACTICE_BAR);
    g_type_ensure(PL_TYPE_STEP_PANEL);
    g_type_ensure(PL_TYPE_SUBJECT_FORM);
    g_type_ensure(PL_TYPE_PROTOCOL_CHOOSER);
    g_type_ensure(PL_TYPE_LIMB_FORM);
    g_type_ensure(PL_TYPE_GAUGE_RUN_VIEW);
    gtk_widget_class_set_template_from_resource(widget_class, PL_UI("flow-page"));
    gtk_widget_class_bind_template_child(widget_class, PlFlowPage, view);
    gtk_widget_class_bind_template_child(widget_class, PlFlowPage, results_bin);
    gtk_widget_class_bind_template_child(widget_class, PlFlowPage, practice);
    gtk_widget_class_bind_template_child(widget_class, PlFlowPage, panel);
    gtk_widget_class_bind_template_child(widget_class, PlFlowPage, forms);
    gtk_widget_class_bind_template_child(widget_class, PlFlowPage, subject);
    gtk_widget_class_bind_template_child(widget_class, PlFlowPage, protocols);
    gtk_widget_class_bind_template_child(widget_class, PlFlowPage, limbs);
    gtk_widget_class_bind_template_child(widget_class, PlFlowPage, gauges);
    gtk_widget_class_bind_template_child(widget_class, PlFlowPage, run_view);
    gtk_widget_class_bind_template_child(widget_class, PlFlowPage, table_bin);
    for (PlFlowDeed deed = 0; deed < PL_FLOW_N_DEEDS; deed++)
        gtk_widget_class_install_action(widget_class, deeds[deed].action, NULL, act);
}

static void
pl_flow_page_init(PlFlowPage *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
    for (PlFlowDeed deed = PL_FLOW_DO_BACK; deed < PL_FLOW_N_DEEDS; deed++)
        pl_step_panel_add_button(self->panel, _(deeds[deed].label), deeds[deed].action,
                                 deeds[deed].effect);
}

static GtkWidget *
page_new(PlSession *session)
{
    PlFlowPage *self = g_object_new(PL_TYPE_FLOW_PAGE, NULL);

    self->session = g_object_ref(session);
    self->task = pl_flow_task_new(pl_session_get_acquisition(session),
                                  pl_protocol_chooser_get(self->protocols));
    pl_signal_view_set_session(self->view, session);
    pl_chart_set_span(chart_of(self), SPAN_S);
    pl_practice_bar_set_session(self->practice, session);
    pl_subject_form_edit(self->subject, pl_session_get_recording(session), TRUE);
    g_signal_connect_swapped(session, "tick", G_CALLBACK(on_tick), self);
    show(self);
    return GTK_WIDGET(self);
}

const PlTask pl_task_flow = {
    .id = "flow",
    .title = N_("Venous Occlusion"),
    .summary = N_("Measure blood flow into a forearm or calf, stage by stage"),
    .icon_name = "pl-flow-symbolic",
    .manual_page = "venous-occlusion",
    .practice_spec = "simulator:flow-study,manual=1,peak-flow=30",
    .always_records = TRUE,
    .page_new = page_new,
};

static GtkWidget *
page_new_with(PlSession *session, const char *protocol)
{
    GtkWidget *page = page_new(session);

    pl_protocol_chooser_pick(PL_FLOW_PAGE(page)->protocols, protocol);
    return page;
}

static GtkWidget *
two_arms_page_new(PlSession *session)
{
    return page_new_with(session, _("Dose–response"));
}

static GtkWidget *
hyperaemia_page_new(PlSession *session)
{
    return page_new_with(session, _("Reactive hyperaemia"));
}

const PlTask pl_task_two_arms = {
    .id = "flow-study",
    .title = N_("Two-arm flow study"),
    .summary = N_("Compare the flow of two limbs, stage by stage"),
    .icon_name = "pl-flow-symbolic",
    .manual_page = "venous-occlusion",
    .practice_spec = "simulator:flow-study,outputs=1",
    .always_records = TRUE,
    .page_new = two_arms_page_new,
};

const PlTask pl_task_hyperaemia = {
    .id = "hyperaemia",
    .title = N_("Reactive hyperaemia"),
    .summary = N_("Measure the surge of flow after an arterial occlusion"),
    .icon_name = "pl-flow-symbolic",
    .manual_page = "venous-occlusion",
    .practice_spec = "simulator:hyperaemia,outputs=1",
    .always_records = TRUE,
    .page_new = hyperaemia_page_new,
};
