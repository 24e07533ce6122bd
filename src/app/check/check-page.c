#include "app/check/check-page.h"

#include "acquire/rig/check.h"
#include "acquire/rig/signals.h"
#include "app/dialogs.h"
#include "app/style.h"
#include "app/task/step-panel.h"
#include "app/view/signal-view.h"
#include "app/widgets/labels.h"
#include "base/i18n.h"
#include "measure/present-value.h"

#include <math.h>

#define SPAN_S 30.0

struct _PlCheckPage {
    AdwBin parent_instance;

    PlSignalView *view;
    PlStepPanel *panel;
    GtkWidget *findings_pane;
    GtkListBox *findings;

    PlSession *session;
    PlRigCheck *check;
    PlRigStage stage; /* as it is shown */
    guint n_listed;
};

G_DEFINE_FINAL_TYPE(PlCheckPage, pl_check_page, ADW_TYPE_BIN)

static GtkWidget *
finding_row_new(const PlRigFinding *finding)
{
    static const char *const styles[PL_RIG_N_VERDICTS] = {
        [PL_RIG_PASSED] = "success", [PL_RIG_DOUBTFUL] = "warning", [PL_RIG_FAILED] = "error"};
    GtkWidget *row = g_object_new(GTK_TYPE_BOX, "spacing", 12, NULL);
    GtkWidget *title = g_object_new(GTK_TYPE_LABEL, "xalign", 0.0, "width-chars", 20,
                                    "max-width-chars", 20, "ellipsize", PANGO_ELLIPSIZE_END, NULL);
    GtkWidget *text = pl_wrapping_label_new(finding->text);
    GtkWidget *badge = g_object_new(GTK_TYPE_LABEL, "label", pl_rig_verdict_label(finding->verdict),
                                    "valign", GTK_ALIGN_CENTER, NULL);

    pl_label_set_name(GTK_LABEL(title), finding->title);
    gtk_widget_set_hexpand(text, TRUE);
    gtk_widget_add_css_class(title, "heading");
    gtk_widget_set_css_classes(badge, (const char *[]){"badge", styles[finding->verdict], NULL});
    gtk_box_append(GTK_BOX(row), title);
    gtk_box_append(GTK_BOX(row), text);
    gtk_box_append(GTK_BOX(row), badge);
    return g_object_new(GTK_TYPE_LIST_BOX_ROW, "child", row, "activatable", FALSE, NULL);
}

/* The newest comes first, so that it is in view. */
static void
list_new_findings(PlCheckPage *self)
{
    const GPtrArray *findings = pl_rig_check_findings(self->check);

    for (int place = 0; self->n_listed < findings->len; place++)
        gtk_list_box_insert(self->findings, finding_row_new(findings->pdata[self->n_listed++]),
                            place);
    gtk_widget_set_visible(self->findings_pane, findings->len > 0);
}

static void
add_pressure(PlCheckPage *self, PlPrompt *prompt)
{
    g_autoptr(PlSeries) cuff = pl_rig_cuff_series(pl_session_get_recording(self->session));

    if (cuff == NULL)
        return;
    prompt->value_title = _("Cuff");
    prompt->value_unit = _("mmHg");
    prompt->value = pl_present_value(cuff);
}

/* A fault may have been scrolled out of the list. */
static char *
write_closing_note(const GPtrArray *findings, gboolean has_traffic)
{
    const PlRigVerdict gravest = pl_rig_findings_verdict(findings);
    GString *note = g_string_new(NULL);

    for (guint i = 0; gravest != PL_RIG_PASSED && i < findings->len; i++) {
        const PlRigFinding *finding = findings->pdata[i];

        if (finding->verdict == gravest)
            g_string_append_printf(note, "• %s\n", finding->title);
    }
    if (has_traffic)
        g_string_append(note, _("Saved traffic lets Plethora’s developers replay this check. It "
                                "holds the signals, but nothing about a patient."));
    return g_strchomp(g_string_free(note, FALSE));
}

static PlPrompt
prompt_for(const PlRigCheck *check, PlRigStage stage)
{
    const PlRigTrialKind *trial = pl_rig_check_trial(check);

    if (stage == PL_RIG_LISTENING)
        return (PlPrompt){.title = _("Signals"),
                          .instruction = _("Take the cuff and the sensors off the patient, and "
                                           "leave them still.")};
    if (stage == PL_RIG_ASKING)
        return (PlPrompt){.title = _(trial->title),
                          .instruction = _(trial->notice),
                          .next_label = _(trial->button),
                          .next_effect = pl_output_moves_cuff(trial->output) ? PL_PRESS_INFLATES
                                                                             : PL_PRESS_GOES_ON};
    if (stage == PL_RIG_TRYING)
        return (PlPrompt){.title = _(trial->title),
                          .instruction = _("Touch nothing until the result shows."),
                          .next_label = pl_output_moves_cuff(trial->output) ? _("Stop") : NULL,
                          .next_effect = PL_PRESS_VENTS};

    const PlRigVerdict verdict = pl_rig_findings_verdict(pl_rig_check_findings(check));
    return (PlPrompt){.title = verdict == PL_RIG_NOT_CHECKED ? _("Incomplete")
                                                             : pl_rig_verdict_label(verdict),
                      .instruction = pl_rig_conclusion(pl_rig_check_findings(check)),
                      .next_label = _("Check Again")};
}

static void
refresh(PlCheckPage *self)
{
    GtkWidget *widget = GTK_WIDGET(self);
    PlAcquisition *acquisition = pl_session_get_acquisition(self->session);
    PlTraffic *traffic = pl_acquisition_options(acquisition)->traffic;
    const PlRigStage stage = pl_rig_check_poll(self->check);
    const gboolean has_traffic = traffic != NULL && !pl_traffic_is_empty(traffic);
    const gboolean is_running = pl_session_is_running(self->session);
    g_autofree char *note =
        stage == PL_RIG_DONE ? write_closing_note(pl_rig_check_findings(self->check), has_traffic)
                             : NULL;
    PlPrompt prompt = prompt_for(self->check, stage);

    self->stage = stage;
    prompt.number = pl_rig_check_step(self->check);
    prompt.count = pl_rig_check_n_steps(self->check);
    if (stage != PL_RIG_DONE)
        add_pressure(self, &prompt);
    else if (note[0] != '\0')
        prompt.note = note;
    pl_step_panel_show(self->panel, &prompt);
    list_new_findings(self);
    gtk_widget_action_set_enabled(widget, "page.next", prompt.next_label != NULL && is_running);
    gtk_widget_action_set_enabled(widget, "check.skip", stage == PL_RIG_ASKING);
    /* It matters most when the device does not work. */
    gtk_widget_action_set_enabled(
        widget, "check.save-traffic",
        has_traffic && (stage == PL_RIG_DONE || (!is_running && pl_acquisition_state(acquisition) !=
                                                                    PL_ACQUISITION_CONNECTING)));
}

static void
start_check(PlCheckPage *self)
{
    const PlRigPlan plan = {PL_RIG_USUAL_LISTENING_S, .tries_outputs = TRUE,
                            PL_RIG_USUAL_LEAK_TEST_MMHG};

    g_clear_pointer(&self->check, pl_rig_check_free);
    self->check = pl_rig_check_new(pl_session_get_acquisition(self->session), &plan);
    self->n_listed = 0;
    for (GtkListBoxRow *row; (row = gtk_list_box_get_row_at_index(self->findings, 0)) != NULL;)
        gtk_list_box_remove(self->findings, GTK_WIDGET(row));
}

static void
next(GtkWidget *widget, const char *name, GVariant *parameter)
{
    PlCheckPage *self = PL_CHECK_PAGE(widget);

    if (self->stage == PL_RIG_ASKING)
        pl_rig_check_answer(self->check, TRUE);
    else if (self->stage == PL_RIG_TRYING)
        pl_session_release_cuff(self->session);
    else
        start_check(self);
    refresh(self);
}

static void
skip(GtkWidget *widget, const char *name, GVariant *parameter)
{
    pl_rig_check_answer(PL_CHECK_PAGE(widget)->check, FALSE);
    refresh(PL_CHECK_PAGE(widget));
}

static void
write_traffic(gpointer widget, const char *path)
{
    g_autofree char *shown = g_filename_display_basename(path);
    g_autoptr(GError) error = NULL;

    if (pl_rig_check_save_traffic(PL_CHECK_PAGE(widget)->check, path, &error))
        pl_show_toast(widget, _("Saved “%s”"), shown);
    else
        pl_show_error(widget, _("Cannot Save the Traffic"), error->message);
}

static void
save_traffic(GtkWidget *widget, const char *name, GVariant *parameter)
{
    pl_choose_path(widget, GTK_FILE_CHOOSER_ACTION_SAVE, _("Save the Traffic"), "traffic.json",
                   write_traffic);
}

static gboolean
pl_check_page_grab_focus(GtkWidget *widget)
{
    return gtk_widget_grab_focus(GTK_WIDGET(PL_CHECK_PAGE(widget)->view));
}

static void
pl_check_page_dispose(GObject *object)
{
    PlCheckPage *self = PL_CHECK_PAGE(object);

    if (self->session != NULL)
        g_signal_handlers_disconnect_by_data(self->session, self);
    G_OBJECT_CLASS(pl_check_page_parent_class)->dispose(object);
    g_clear_pointer(&self->check, pl_rig_check_free);
    g_clear_object(&self->session);
}

static void
pl_check_page_class_init(PlCheckPageClass *klass)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);

    G_OBJECT_CLASS(klass)->dispose = pl_check_page_dispose;
    widget_class->grab_focus = pl_check_page_grab_focus;
    widget_class->focus = pl_widget_focus_only_child;
    g_type_ensure(PL_TYPE_SIGNAL_VIEW);
    g_type_ensure(PL_TYPE_STEP_PANEL);
    gtk_widget_class_set_template_from_resource(widget_class, PL_UI("check-page"));
    gtk_widget_class_bind_template_child(widget_class, PlCheckPage, view);
    gtk_widget_class_bind_template_child(widget_class, PlCheckPage, panel);
    gtk_widget_class_bind_template_child(widget_class, PlCheckPage, findings_pane);
    gtk_widget_class_bind_template_child(widget_class, PlCheckPage, findings);
    gtk_widget_class_install_action(widget_class, "page.next", NULL, next);
    gtk_widget_class_install_action(widget_class, "check.skip", NULL, skip);
    gtk_widget_class_install_action(widget_class, "check.save-traffic", NULL, save_traffic);
}

static void
pl_check_page_init(PlCheckPage *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
    pl_step_panel_add_button(self->panel, _("S_kip"), "check.skip", PL_PRESS_GOES_ON);
    pl_step_panel_add_button(self->panel, _("Save _Traffic…"), "check.save-traffic",
                             PL_PRESS_GOES_ON);
}

static GtkWidget *
page_new(PlSession *session)
{
    PlCheckPage *self = g_object_new(PL_TYPE_CHECK_PAGE, NULL);

    self->session = g_object_ref(session);
    pl_signal_view_set_session(self->view, session);
    pl_chart_set_span(pl_signal_view_get_chart(self->view), SPAN_S);
    start_check(self);
    g_signal_connect_swapped(session, "tick", G_CALLBACK(refresh), self);
    refresh(self);
    return GTK_WIDGET(self);
}

const PlTask pl_task_check = {
    .id = "check",
    .title = N_("Check the Rig"),
    .manual_page = "check",
    .practice_spec = "simulator:venous-occlusion,outputs=1",
    .is_of_rig = TRUE,
    .page_new = page_new,
};
