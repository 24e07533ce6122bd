#include "app/examination/examination-page.h"

#include "app/calibrate/gauge-run-view.h"
#include "app/examination/examination-form.h"
#include "app/examination/examination-prompt.h"
#include "app/examination/examination-results.h"
#include "app/flow/flow-page.h"
#include "app/style.h"
#include "app/task/practice-bar.h"
#include "app/task/subject-form.h"
#include "app/view/signal-view.h"
#include "app/widgets/labels.h"
#include "base/i18n.h"

#define SPAN_S 60.0

/* The steps are timed more finely than the page is redrawn. */
#define UPDATE_MS 10

struct _PlExaminationPage {
    AdwBin parent_instance;

    PlSignalView *view;
    GtkBox *beneath_chart;
    PlPracticeBar *practice;
    PlStepPanel *panel;
    PlSubjectForm *subject;
    PlExaminationForm *form;
    PlGaugeRunView *run_view;
    AdwBin *results_bin;

    PlSession *session;
    PlProtocolTask *task;
    guint timer;
    gboolean has_channels;
    PlProtocolStage shown_stage;
    const PlStep *shown_step;
    guint shown_round;
    gboolean was_measuring;
};

G_DEFINE_FINAL_TYPE(PlExaminationPage, pl_examination_page, ADW_TYPE_BIN)

/* In the order of their buttons. */
static const struct {
    const char *action;
    const char *label;
    PlPressEffect effect; /* Next's comes with each prompt */
} deeds[PL_PROTOCOL_N_DEEDS] = {
    [PL_PROTOCOL_DO_NEXT] = {"page.next", NULL, PL_PRESS_GOES_ON},
    [PL_PROTOCOL_DO_BACK] = {"examination.back", N_("_Back"), PL_PRESS_GOES_ON},
    [PL_PROTOCOL_DO_KEEP_CALIBRATION] = {"examination.keep", N_("_Keep the Calibration"),
                                         PL_PRESS_INFLATES},
    [PL_PROTOCOL_DO_SKIP] = {"examination.skip", N_("_Go On Now"), PL_PRESS_INFLATES},
    [PL_PROTOCOL_DO_ADD_ROUND] = {"examination.add-round", N_("_Another Round"), PL_PRESS_INFLATES},
    [PL_PROTOCOL_DO_FINISH] = {"examination.finish", N_("_Finish"), PL_PRESS_GOES_ON},
};

static PlChart *
chart_of(PlExaminationPage *self)
{
    return pl_signal_view_get_chart(self->view);
}

/* The channels in use get the room. Before they are chosen, every one is shown. */
static void
arrange_lanes(PlExaminationPage *self)
{
    const PlExaminationSetup *setup = &self->task->setup;
    PlFigure *figure = pl_chart_get_figure(chart_of(self));

    for (int i = 0; i < (int)pl_figure_n_traces(figure); i++) {
        PlFigureTrace trace = *pl_figure_trace(figure, (guint)i);

        trace.hidden = self->task->stage > PL_PROTOCOL_SETTING_UP && i != setup->cuff &&
                       i != setup->sensors[0] && i != setup->sensors[1];
        pl_figure_set_trace(figure, (guint)i, &trace);
    }
}

static void
enter_step(PlExaminationPage *self)
{
    PlProtocolTask *task = self->task;
    const gboolean has_gauges = task->stage == PL_PROTOCOL_GAUGES;

    if (task->stage != self->shown_stage) {
        pl_gauge_run_view_set_run(self->run_view, self->session, has_gauges ? task->gauges : NULL);
        if (MIN(task->stage, self->shown_stage) <= PL_PROTOCOL_SETTING_UP)
            arrange_lanes(self);
    }
    self->shown_stage = task->stage;
    self->shown_step = task->run.step;
    self->shown_round = task->run.round;
    gtk_widget_set_visible(GTK_WIDGET(self->subject), task->stage == PL_PROTOCOL_SUBJECT);
    gtk_widget_set_visible(GTK_WIDGET(self->run_view), has_gauges);
    pl_examination_form_follow(self->form, task);
}

static PlPracticeControls
gauge_controls(const PlProtocolTask *task)
{
    const PlGaugeRunPhase phase = pl_gauge_run_phase(task->gauges);

    if (phase == PL_GAUGE_RUN_BALANCE)
        return PL_PRACTICE_LEFT_BRIDGE | PL_PRACTICE_RIGHT_BRIDGE;
    return (phase == PL_GAUGE_RUN_WAIT || phase == PL_GAUGE_RUN_MOVE) &&
                   !pl_acquisition_has_output(task->acquisition, PL_OUTPUT_SHUNT_LARGE)
               ? PL_PRACTICE_SHUNTS
               : 0;
}

static PlPracticeControls
practice_controls(const PlProtocolTask *task)
{
    if (task->stage == PL_PROTOCOL_GAUGES)
        return gauge_controls(task);
    if (task->stage < PL_PROTOCOL_STEPS || task->stage == PL_PROTOCOL_DONE ||
        task->run.cuff != NULL || task->setup.cuff < 0)
        return 0;
    return PL_PRACTICE_PUMP;
}

/* With a beep, since the operator's eyes may be on the subject. */
static void
call_for_action(PlExaminationPage *self)
{
    const PlStepRun *run = &self->task->run;
    const gboolean is_up = run->due == PL_CUFF_DUE_UP;
    const gboolean is_due =
        run->step != NULL &&
        (run->step->kind == PL_STEP_PACE ? is_up
                                         : run->cuff == NULL && pl_step_moves_cuff(run->step) &&
                                               (is_up || run->due == PL_CUFF_DUE_DOWN));

    if (is_due && !gtk_widget_has_css_class(GTK_WIDGET(self->panel), "act-now"))
        gtk_widget_error_bell(GTK_WIDGET(self));
    pl_widget_set_style(self->panel, "act-now", is_due);
}

static gboolean
can(PlExaminationPage *self, PlProtocolDeed deed)
{
    if (deed == PL_PROTOCOL_DO_NEXT && self->task->stage == PL_PROTOCOL_DONE)
        return !pl_protocol_task_is_measuring(self->task);
    if (deed == PL_PROTOCOL_DO_NEXT &&
        (!self->has_channels || !pl_examination_form_is_usable(self->form)))
        return FALSE;
    return pl_protocol_task_can(self->task, deed);
}

/* At the end, the chart rests on the whole examination. */
static void
hold_result(PlExaminationPage *self)
{
    const PlProtocolTask *task = self->task;
    const PlEvent *result = pl_recording_event(task->run.recording, task->result_id);
    const gboolean is_measuring = pl_protocol_task_is_measuring(task);

    if (task->stage == PL_PROTOCOL_DONE && self->was_measuring && !is_measuring && result != NULL)
        pl_chart_show_range(chart_of(self), result->time_s, result->time_s + result->duration_s);
    self->was_measuring = is_measuring;
}

static gboolean
has_moved_on(PlExaminationPage *self)
{
    return self->task->stage != self->shown_stage || self->task->run.step != self->shown_step ||
           self->task->run.round != self->shown_round;
}

static void
show(PlExaminationPage *self)
{
    g_autoptr(GStringChunk) strings = g_string_chunk_new(256);

    if (has_moved_on(self))
        enter_step(self);
    for (PlProtocolDeed deed = 0; deed < PL_PROTOCOL_N_DEEDS; deed++)
        gtk_widget_action_set_enabled(GTK_WIDGET(self), deeds[deed].action, can(self, deed));

    const PlPrompt prompt = pl_examination_prompt(self->task, strings);
    pl_step_panel_show(self->panel, &prompt);
    call_for_action(self);
    pl_practice_bar_offer(self->practice, practice_controls(self->task));
    hold_result(self);
}

static gboolean
update(gpointer data)
{
    PlExaminationPage *self = data;

    pl_protocol_task_update(self->task);
    if (has_moved_on(self))
        show(self);
    return G_SOURCE_CONTINUE;
}

static void
on_tick(PlExaminationPage *self)
{
    PlProtocolTask *task = self->task;

    if (!self->has_channels && pl_recording_end_s(task->run.recording) > 0 &&
        !pl_acquisition_is_joining(task->acquisition, NULL)) {
        self->has_channels = TRUE;
        pl_protocol_task_suggest_setup(task);
    }
    show(self);
}

static void
act(GtkWidget *widget, const char *name, GVariant *parameter)
{
    PlExaminationPage *self = PL_EXAMINATION_PAGE(widget);
    PlProtocolDeed deed = 0;

    while (deed + 1 < PL_PROTOCOL_N_DEEDS && !g_str_equal(deeds[deed].action, name))
        deed++;
    if (!can(self, deed))
        return;
    if (deed == PL_PROTOCOL_DO_NEXT && self->task->stage == PL_PROTOCOL_DONE) {
        gtk_widget_activate_action(widget, "win.review", NULL);
        return;
    }
    pl_protocol_task_do(self->task, deed);
    pl_chart_set_span(chart_of(self), SPAN_S);
    pl_chart_set_following(chart_of(self), TRUE);
    show(self);
    gtk_widget_grab_focus(widget);
}

/* In the subject's form, typing can begin at once; afterwards, the chart's keys work. */
static gboolean
pl_examination_page_grab_focus(GtkWidget *widget)
{
    PlExaminationPage *self = PL_EXAMINATION_PAGE(widget);

    return (self->shown_stage == PL_PROTOCOL_SUBJECT &&
            gtk_widget_child_focus(GTK_WIDGET(self->subject), GTK_DIR_TAB_FORWARD)) ||
           gtk_widget_grab_focus(GTK_WIDGET(self->view));
}

static void
pl_examination_page_dispose(GObject *object)
{
    PlExaminationPage *self = PL_EXAMINATION_PAGE(object);

    g_clear_handle_id(&self->timer, g_source_remove);
    if (self->session != NULL) {
        g_signal_handlers_disconnect_by_data(self->session, self);
        pl_gauge_run_view_set_run(self->run_view, self->session, NULL);
        pl_examination_form_follow(self->form, NULL);
    }
    g_clear_pointer(&self->task, pl_protocol_task_free);
    g_clear_object(&self->session);
    G_OBJECT_CLASS(pl_examination_page_parent_class)->dispose(object);
}

static void
pl_examination_page_class_init(PlExaminationPageClass *klass)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);

    G_OBJECT_CLASS(klass)->dispose = pl_examination_page_dispose;
    widget_class->grab_focus = pl_examination_page_grab_focus;
    widget_class->focus = pl_widget_focus_only_child;
    g_type_ensure(PL_TYPE_SIGNAL_VIEW);
    g_type_ensure(PL_TYPE_PRACTICE_BAR);
    g_type_ensure(PL_TYPE_STEP_PANEL);
    g_type_ensure(PL_TYPE_SUBJECT_FORM);
    g_type_ensure(PL_TYPE_EXAMINATION_FORM);
    g_type_ensure(PL_TYPE_GAUGE_RUN_VIEW);
    gtk_widget_class_set_template_from_resource(widget_class, PL_UI("examination-page"));
    gtk_widget_class_bind_template_child(widget_class, PlExaminationPage, view);
    gtk_widget_class_bind_template_child(widget_class, PlExaminationPage, beneath_chart);
    gtk_widget_class_bind_template_child(widget_class, PlExaminationPage, practice);
    gtk_widget_class_bind_template_child(widget_class, PlExaminationPage, panel);
    gtk_widget_class_bind_template_child(widget_class, PlExaminationPage, subject);
    gtk_widget_class_bind_template_child(widget_class, PlExaminationPage, form);
    gtk_widget_class_bind_template_child(widget_class, PlExaminationPage, run_view);
    gtk_widget_class_bind_template_child(widget_class, PlExaminationPage, results_bin);
    for (PlProtocolDeed deed = 0; deed < PL_PROTOCOL_N_DEEDS; deed++)
        gtk_widget_class_install_action(widget_class, deeds[deed].action, NULL, act);
}

static void
pl_examination_page_init(PlExaminationPage *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
    for (PlProtocolDeed deed = PL_PROTOCOL_DO_BACK; deed < PL_PROTOCOL_N_DEEDS; deed++)
        pl_step_panel_add_button(self->panel, _(deeds[deed].label), deeds[deed].action,
                                 deeds[deed].effect);
}

static GtkWidget *
page_new(PlSession *session)
{
    PlExaminationPage *self = g_object_new(PL_TYPE_EXAMINATION_PAGE, NULL);
    PlRecording *recording = pl_session_get_recording(session);

    self->session = g_object_ref(session);
    self->task =
        pl_protocol_task_new(pl_session_get_acquisition(session),
                             pl_protocol_find(pl_recording_detail(recording, PL_DETAIL_TASK)));
    pl_signal_view_set_session(self->view, session);
    pl_chart_set_span(chart_of(self), SPAN_S);
    pl_practice_bar_set_session(self->practice, session);
    pl_subject_form_edit(self->subject, recording, TRUE);
    adw_bin_set_child(self->results_bin,
                      pl_examination_results_new(session, chart_of(self), self->beneath_chart));
    g_signal_connect_swapped(session, "tick", G_CALLBACK(on_tick), self);
    self->timer = g_timeout_add(UPDATE_MS, update, self);
    enter_step(self);
    show(self);
    return GTK_WIDGET(self);
}

const PlTask *
pl_examination_tasks(void)
{
    static GArray *tasks;

    if (tasks != NULL)
        return (PlTask *)tasks->data;
    tasks = g_array_new(TRUE, TRUE, sizeof(PlTask));
    for (const PlProtocol *const *each = pl_protocols; *each != NULL; each++) {
        const PlExamination *examination = (*each)->examination;
        const PlTask task = {.id = examination->id,
                             .title = examination->title,
                             .summary = examination->summary,
                             .icon_name = examination->needs_calibration ? "pl-flow-symbolic"
                                                                         : "pl-pressure-symbolic",
                             .manual_page = "examinations",
                             .practice_spec =
                                 g_strdup_printf("simulator:%s,outputs=1", (*each)->scenario),
                             .always_records = TRUE,
                             .page_new = page_new};

        g_array_append_val(tasks, task);
    }
    g_array_append_val(tasks, pl_task_two_arms);
    g_array_append_val(tasks, pl_task_hyperaemia);
    return (PlTask *)tasks->data;
}
