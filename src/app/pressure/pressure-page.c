#include "app/pressure/pressure-page.h"

#include "app/pressure/pressure-chart.h"
#include "app/pressure/pressure-coach.h"
#include "app/pressure/pressure-prompts.h"
#include "app/pressure/pressure-results.h"
#include "app/pressure/pressure-setup-form.h"
#include "app/pressure/pulse-tone.h"
#include "app/pressure/typed-pressures.h"
#include "app/settings.h"
#include "app/style.h"
#include "app/task/practice-bar.h"
#include "app/task/subject-form.h"
#include "app/view/signal-view.h"
#include "app/widgets/labels.h"
#include "base/i18n.h"

#include <math.h>

typedef enum {
    STAGE_SETUP,
    STAGE_READINGS, /* the only one with a task, so that no other logs a reading */
    STAGE_INDICES,
} Stage;

struct _PlPressurePage {
    AdwBin parent_instance;

    GtkStack *main_stack;
    PlPressureSetupForm *setup_form;
    PlSignalView *view;
    PlPracticeBar *practice;
    AdwBin *typed_bin;
    PlStepPanel *panel;
    PlSubjectForm *subject_form;
    PlPressureCoach *coach;
    AdwBin *results_bin;
    PlPressureResults *results;
    PlPulseTone *tone;

    PlSession *session;
    PlPressureExam *exam;
    Stage stage;
    PlPressureSetup setup;
    PlPressureTask *task;
    PlPressureStep shown_step;
};

G_DEFINE_FINAL_TYPE(PlPressurePage, pl_pressure_page, ADW_TYPE_BIN)

static PlRecording *
recording_of(PlPressurePage *self)
{
    return pl_session_get_recording(self->session);
}

static void
read_exam(PlPressurePage *self)
{
    pl_pressure_exam_free(self->exam);
    self->exam = pl_pressure_exam_read(recording_of(self));
}

static gboolean
is_at(PlPressurePage *self, PlPressureStep step)
{
    return self->task != NULL && pl_pressure_task_state(self->task)->step == step;
}

static gboolean
has_enough(PlPressurePage *self)
{
    return is_at(self, PL_PRESSURE_STEP_REST) &&
           pl_pressure_repeats_suffice(&self->setup, self->exam);
}

static void
enable(PlPressurePage *self, const char *action, gboolean enabled)
{
    gtk_widget_action_set_enabled(GTK_WIDGET(self), action, enabled);
}

static void
show_setup(PlPressurePage *self)
{
    const char *lack = pl_pressure_task_obstacle(recording_of(self));
    const char *fault = pl_pressure_setup_form_read(self->setup_form, &self->setup);
    g_auto(PlPressurePrompt) prompt =
        pl_pressure_prompt_for_setup(lack != NULL ? lack : fault, self->setup.n_probes > 0);

    pl_step_panel_show(self->panel, &prompt.step);
    enable(self, "page.next", lack == NULL && fault == NULL && self->setup.n_probes > 0);
}

/* The reading to look at first is one with a warning. */
static guint
key_to_show(PlPressurePage *self, const PlPressureState *state)
{
    for (guint i = 0; i < self->setup.n_probes; i++) {
        const PlExamReading *reading =
            pl_pressure_exam_find_reading(self->exam, state->probes[i].key);

        if (reading != NULL && (reading->automatic.warnings != 0 || isnan(reading->time_s)))
            return reading->key;
    }
    return state->probes[0].key;
}

static void
on_step_changed(PlPressurePage *self, const PlPressureState *state)
{
    PlChart *chart = pl_signal_view_get_chart(self->view);

    if (state->step == PL_PRESSURE_STEP_REST) {
        read_exam(self);
        pl_pressure_results_select(self->results, key_to_show(self, state));
    } else if (self->shown_step == PL_PRESSURE_STEP_REST) {
        pl_pressure_results_select(self->results, 0);
        pl_pressure_chart_watch(chart, recording_of(self), &self->setup);
        gtk_widget_grab_focus(GTK_WIDGET(self));
    }
    pl_pressure_chart_hold_scales(chart, &self->setup, state);
    self->shown_step = state->step;
}

/* What a silent device said last must not pass for the present. */
static PlPressureState
present_state(PlPressurePage *self)
{
    PlPressureState state = *pl_pressure_task_state(self->task);

    if (!pl_session_is_running(self->session)) {
        state.cuff_mmhg = state.fall_mmhg_s = NAN;
        for (guint i = 0; i < self->setup.n_probes; i++)
            state.probes[i].has_pulse = FALSE;
    }
    return state;
}

static PlPressEffect
effect_of_next(PlPressurePage *self, const PlPressureState *state)
{
    if (pl_pressure_task_is_busy(self->task))
        return PL_PRESS_VENTS;
    if (!state->automatic || has_enough(self) ||
        (self->setup.empties_digit && state->step != PL_PRESSURE_STEP_EMPTY))
        return PL_PRESS_GOES_ON;
    return PL_PRESS_INFLATES;
}

static void
show_task(PlPressurePage *self)
{
    PlPressureState state = present_state(self);

    if (state.step != self->shown_step)
        on_step_changed(self, &state);

    g_auto(PlPressurePrompt) prompt = pl_pressure_prompt_for_task(&self->setup, &state, self->exam);
    prompt.step.next_effect = effect_of_next(self, &state);
    pl_step_panel_show(self->panel, &prompt.step);
    pl_pressure_coach_show(self->coach, &self->setup, &state);
    pl_pressure_chart_mark(pl_signal_view_get_chart(self->view), recording_of(self), &self->setup,
                           &state);
    pl_practice_bar_offer(self->practice,
                          (state.automatic ? 0 : PL_PRACTICE_PUMP) |
                              (self->setup.empties_digit ? PL_PRACTICE_EMPTYING : 0));
    enable(self, "page.next",
           prompt.step.next_label != NULL &&
               (pl_session_is_running(self->session) || pl_pressure_task_is_busy(self->task) ||
                has_enough(self)));
}

static void
show_indices(PlPressurePage *self)
{
    g_auto(PlPressurePrompt) prompt = pl_pressure_prompt_for_indices(self->exam);

    pl_step_panel_show(self->panel, &prompt.step);
    pl_practice_bar_offer(self->practice, 0);
    enable(self, "page.next", TRUE);
}

static void
show(PlPressurePage *self)
{
    if (self->stage == STAGE_SETUP)
        show_setup(self);
    else if (self->stage == STAGE_READINGS)
        show_task(self);
    else
        show_indices(self);

    gboolean resting = is_at(self, PL_PRESSURE_STEP_REST);
    gboolean may_leave = self->task == NULL || pl_pressure_task_may_stop(self->task) ||
                         !pl_session_is_running(self->session);
    gtk_widget_set_visible(GTK_WIDGET(self->subject_form), self->stage == STAGE_SETUP);
    gtk_widget_set_visible(GTK_WIDGET(self->coach), self->task != NULL && !resting);
    gtk_widget_set_visible(GTK_WIDGET(self->results_bin), self->stage == STAGE_INDICES || resting);
    gtk_widget_set_visible(GTK_WIDGET(self->typed_bin), self->stage == STAGE_INDICES);
    enable(self, "pressure.setup", may_leave && self->stage != STAGE_SETUP);
    enable(self, "pressure.repeat", has_enough(self) && pl_session_is_running(self->session));
    enable(self, "pressure.indices",
           may_leave && self->stage != STAGE_INDICES && self->exam->n_readings > 0 &&
               !has_enough(self));
}

static void
on_tick(PlPressurePage *self)
{
    if (self->task != NULL) {
        pl_pressure_task_update(self->task);
        for (guint i = 0; i < self->setup.n_probes; i++)
            pl_pulse_tone_hear(self->tone,
                               pl_pressure_task_state(self->task)->probes[i].last_beat_s);
    }
    show(self);
}

static void
start_task(PlPressurePage *self)
{
    g_autofree char *scheme = g_settings_get_string(pl_settings(), "threshold-scheme");

    pl_pressure_setup_form_remember(self->setup_form);
    pl_pressure_exam_set_scheme(recording_of(self), pl_threshold_scheme_from_id(scheme));
    self->task = pl_pressure_task_new(
        recording_of(self), pl_acquisition_cuff(pl_session_get_acquisition(self->session)),
        &self->setup);
    self->shown_step = PL_PRESSURE_STEP_CHECK;
    pl_pressure_task_update(self->task);
    pl_pressure_chart_watch(pl_signal_view_get_chart(self->view), recording_of(self), &self->setup);
}

static void
go_to(PlPressurePage *self, Stage stage)
{
    g_clear_pointer(&self->task, pl_pressure_task_free);
    pl_pressure_chart_unmark(pl_signal_view_get_chart(self->view));
    pl_pressure_results_select(self->results, 0);
    self->stage = stage;
    if (stage == STAGE_READINGS)
        start_task(self);
    gtk_stack_set_visible_child_name(self->main_stack, stage == STAGE_SETUP ? "setup" : "chart");
    show(self);
    gtk_widget_grab_focus(GTK_WIDGET(self));
}

static void
repeat(GtkWidget *widget, const char *name, GVariant *parameter)
{
    PlPressurePage *self = PL_PRESSURE_PAGE(widget);

    pl_pressure_task_next(self->task);
    show(self);
}

static void
next(GtkWidget *widget, const char *name, GVariant *parameter)
{
    PlPressurePage *self = PL_PRESSURE_PAGE(widget);

    if (self->stage == STAGE_INDICES)
        gtk_widget_activate_action(widget, "win.review", NULL);
    else if (has_enough(self))
        go_to(self, STAGE_INDICES);
    else if (self->stage == STAGE_READINGS)
        repeat(widget, name, parameter);
    else if (pl_pressure_setup_form_read(self->setup_form, &self->setup) == NULL &&
             self->setup.n_probes > 0)
        go_to(self, STAGE_READINGS);
}

static void
go_to_setup(GtkWidget *widget, const char *name, GVariant *parameter)
{
    go_to(PL_PRESSURE_PAGE(widget), STAGE_SETUP);
}

static void
go_to_indices(GtkWidget *widget, const char *name, GVariant *parameter)
{
    go_to(PL_PRESSURE_PAGE(widget), STAGE_INDICES);
}

static gboolean
pl_pressure_page_grab_focus(GtkWidget *widget)
{
    PlPressurePage *self = PL_PRESSURE_PAGE(widget);

    return gtk_widget_grab_focus(self->stage == STAGE_SETUP ? GTK_WIDGET(self->setup_form)
                                                            : GTK_WIDGET(self->view));
}

static void
pl_pressure_page_dispose(GObject *object)
{
    PlPressurePage *self = PL_PRESSURE_PAGE(object);

    g_clear_pointer(&self->task, pl_pressure_task_free);
    g_clear_pointer(&self->exam, pl_pressure_exam_free);
    g_clear_object(&self->session);
    G_OBJECT_CLASS(pl_pressure_page_parent_class)->dispose(object);
}

static void
pl_pressure_page_class_init(PlPressurePageClass *klass)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);

    G_OBJECT_CLASS(klass)->dispose = pl_pressure_page_dispose;
    widget_class->grab_focus = pl_pressure_page_grab_focus;
    widget_class->focus = pl_widget_focus_only_child;
    g_type_ensure(PL_TYPE_PRACTICE_BAR);
    g_type_ensure(PL_TYPE_PRESSURE_COACH);
    g_type_ensure(PL_TYPE_PRESSURE_SETUP_FORM);
    g_type_ensure(PL_TYPE_SIGNAL_VIEW);
    g_type_ensure(PL_TYPE_STEP_PANEL);
    g_type_ensure(PL_TYPE_SUBJECT_FORM);
    gtk_widget_class_set_template_from_resource(widget_class, PL_UI("pressure-page"));
    gtk_widget_class_bind_template_child(widget_class, PlPressurePage, main_stack);
    gtk_widget_class_bind_template_child(widget_class, PlPressurePage, setup_form);
    gtk_widget_class_bind_template_child(widget_class, PlPressurePage, view);
    gtk_widget_class_bind_template_child(widget_class, PlPressurePage, practice);
    gtk_widget_class_bind_template_child(widget_class, PlPressurePage, typed_bin);
    gtk_widget_class_bind_template_child(widget_class, PlPressurePage, panel);
    gtk_widget_class_bind_template_child(widget_class, PlPressurePage, subject_form);
    gtk_widget_class_bind_template_child(widget_class, PlPressurePage, coach);
    gtk_widget_class_bind_template_child(widget_class, PlPressurePage, results_bin);
    gtk_widget_class_install_action(widget_class, "page.next", NULL, next);
    gtk_widget_class_install_action(widget_class, "pressure.setup", NULL, go_to_setup);
    gtk_widget_class_install_action(widget_class, "pressure.repeat", NULL, repeat);
    gtk_widget_class_install_action(widget_class, "pressure.indices", NULL, go_to_indices);
}

static void
pl_pressure_page_init(PlPressurePage *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
    self->tone = g_object_new(PL_TYPE_PULSE_TONE, NULL);
    pl_signal_view_add_tool(self->view, GTK_WIDGET(self->tone));
    pl_step_panel_add_button(self->panel, _("Change _Site"), "pressure.setup", PL_PRESS_GOES_ON);
    pl_step_panel_add_button(self->panel, _("_Repeat"), "pressure.repeat", PL_PRESS_INFLATES);
    pl_step_panel_add_button(self->panel, _("_Indices"), "pressure.indices", PL_PRESS_GOES_ON);
}

static GtkWidget *
page_new(PlSession *session)
{
    PlPressurePage *self = g_object_new(PL_TYPE_PRESSURE_PAGE, NULL);

    self->session = g_object_ref(session);
    pl_signal_view_set_session(self->view, session);
    pl_practice_bar_set_session(self->practice, session);
    pl_pressure_setup_form_follow(self->setup_form, session);
    pl_subject_form_edit(self->subject_form, recording_of(self), TRUE);
    self->results =
        PL_PRESSURE_RESULTS(pl_pressure_results_new(session, pl_signal_view_get_chart(self->view)));
    pl_pressure_results_hide_form(self->results);
    adw_bin_set_child(self->results_bin, GTK_WIDGET(self->results));
    adw_bin_set_child(self->typed_bin, pl_typed_pressures_new(session, GTK_ORIENTATION_HORIZONTAL));
    g_signal_connect_object(session, "log-changed", G_CALLBACK(read_exam), self, G_CONNECT_SWAPPED);
    g_signal_connect_object(session, "tick", G_CALLBACK(on_tick), self, G_CONNECT_SWAPPED);
    read_exam(self);
    show(self);
    return GTK_WIDGET(self);
}

const PlTask pl_task_pressure = {
    .id = "pressure",
    .title = N_("Finger and Toe Pressure"),
    .summary = N_("Systolic pressure at the pulse’s return, with TBI and ABI"),
    .icon_name = "pl-pressure-symbolic",
    .manual_page = "finger-and-toe-pressure",
    .practice_spec = "simulator:toe-pressure,preset=one-sided,manual=1",
    .always_records = TRUE,
    .page_new = page_new,
};
