#include "app/review/review-page.h"

#include "app/dialogs.h"
#include "app/import/import-dialog.h"
#include "app/report/report-dialog.h"
#include "app/review/channel-row.h"
#include "app/review/doubt-bar.h"
#include "app/review/export-dialog.h"
#include "app/review/features-export.h"
#include "app/review/markers-panel.h"
#include "app/review/measure-dialog.h"
#include "app/review/picture-export.h"
#include "app/review/rate-dialog.h"
#include "app/review/results-export.h"
#include "app/review/results-panel.h"
#include "app/review/sign-off-bar.h"
#include "app/style.h"
#include "app/task/subject-form.h"
#include "app/view/signal-view.h"
#include "app/widgets/labels.h"
#include "base/i18n.h"
#include "recording/history.h"

struct _PlReviewPage {
    AdwBin parent_instance;

    PlSignalView *view;
    GtkWidget *tools;
    GtkToggleButton *cursors_button;
    GtkBox *beneath_chart;
    GtkStack *panels;
    PlResultsPanel *results;
    PlMarkersPanel *markers;
    PlSubjectForm *subject;
    AdwPreferencesGroup *channels_group;
    GtkListBox *channels;
    GtkWidget *reread_button;
    GtkWidget *unsaved_bar;
    GtkLabel *unsaved_reason;
    PlDoubtBar *doubts;
    PlSignOffBar *sign_off;

    PlSession *session;
    PlChart *chart;
    PlHistory *history;
};

G_DEFINE_FINAL_TYPE(PlReviewPage, pl_review_page, ADW_TYPE_BIN)

static void
update_channels(PlReviewPage *self)
{
    PlRecording *recording = pl_session_get_recording(self->session);
    guint count = MIN(pl_recording_n_channels(recording), PL_MOST_CHANNEL_ROWS);
    gboolean has_results = !pl_results_panel_is_empty(self->results);

    gtk_widget_action_set_enabled(GTK_WIDGET(self), "review.export-features",
                                  pl_export_has_features(recording));
    if (!gtk_widget_get_mapped(GTK_WIDGET(self->channels_group)))
        return;
    for (int i = 0; i < (int)count; i++) {
        if (gtk_list_box_get_row_at_index(self->channels, i) == NULL)
            gtk_list_box_append(self->channels, pl_channel_row_new(recording, i));
        pl_channel_row_refresh(PL_CHANNEL_ROW(gtk_list_box_get_row_at_index(self->channels, i)),
                               has_results);
    }
    adw_preferences_group_set_description(
        self->channels_group,
        has_results ? _("Scales are locked while results rest on them.") : "");
}

static void
update(PlReviewPage *self)
{
    GtkWidget *widget = GTK_WIDGET(self);
    gboolean has_results = !pl_results_panel_is_empty(self->results);

    gtk_widget_action_set_enabled(widget, "review.undo", pl_history_can_undo(self->history));
    gtk_widget_action_set_enabled(widget, "review.redo", pl_history_can_redo(self->history));
    gtk_widget_action_set_enabled(widget, "review.export-results", has_results);
    gtk_widget_set_visible(GTK_WIDGET(self->sign_off), has_results);
    update_channels(self);
}

static void
show_selection(PlReviewPage *self)
{
    gtk_toggle_button_set_active(self->cursors_button,
                                 pl_figure_view(pl_chart_get_figure(self->chart))->has_selection);
}

static void
on_cursors_toggled(PlReviewPage *self)
{
    const PlFigureView *view = pl_figure_view(pl_chart_get_figure(self->chart));
    double third_s = (view->to_s - view->from_s) / 3;

    if (gtk_toggle_button_get_active(self->cursors_button) == view->has_selection)
        return;
    if (view->has_selection)
        pl_chart_unselect(self->chart);
    else
        pl_chart_select(self->chart, view->from_s + third_s, view->to_s - third_s);
}

static void
show_markers(PlReviewPage *self)
{
    gtk_stack_set_visible_child_name(self->panels, "markers");
}

static void
read_differently(PlReviewPage *self)
{
    pl_import_dialog_show(PL_WINDOW(gtk_widget_get_root(GTK_WIDGET(self))),
                          pl_session_get_path(self->session));
}

static void
add_marker(GtkWidget *widget, const char *name, GVariant *parameter)
{
    PlReviewPage *self = PL_REVIEW_PAGE(widget);

    show_markers(self);
    pl_markers_panel_add(self->markers);
}

static void
undo(GtkWidget *widget, const char *name, GVariant *parameter)
{
    pl_history_undo(PL_REVIEW_PAGE(widget)->history);
}

static void
redo(GtkWidget *widget, const char *name, GVariant *parameter)
{
    pl_history_redo(PL_REVIEW_PAGE(widget)->history);
}

static void
measure(GtkWidget *widget, const char *name, GVariant *parameter)
{
    PlReviewPage *self = PL_REVIEW_PAGE(widget);

    gtk_stack_set_visible_child_name(self->panels, "results");
    pl_measure_dialog_show(self->session, self->chart);
}

static void
save_as_recording(GtkWidget *widget, const char *name, GVariant *parameter)
{
    PlStorage *storage = pl_session_get_storage(PL_REVIEW_PAGE(widget)->session);

    gtk_widget_action_set_enabled(widget, name, FALSE);
    pl_storage_record(storage, NULL, 0);
    gtk_widget_activate_action(widget, "win.review", NULL);
}

static void
export_signals(GtkWidget *widget, const char *name, GVariant *parameter)
{
    PlReviewPage *self = PL_REVIEW_PAGE(widget);

    pl_export_dialog_show(self->session, self->chart);
}

static void
on_results_named(gpointer page, const char *path)
{
    PlSession *session = PL_REVIEW_PAGE(page)->session;

    pl_export_results(page, pl_session_get_recording(session), pl_session_get_path(session), path);
}

static void
export_results(GtkWidget *widget, const char *action, GVariant *parameter)
{
    g_autofree char *ending = g_strdup_printf(" %s", _("results.csv"));
    g_autofree char *name = pl_export_suggest_name(PL_REVIEW_PAGE(widget)->session, ending);

    pl_choose_path(widget, GTK_FILE_CHOOSER_ACTION_SAVE, _("Export Results"), name,
                   on_results_named);
}

static void
on_minutes_named(gpointer page, const char *path)
{
    pl_export_features(page, PL_REVIEW_PAGE(page)->session, FALSE, path);
}

static void
on_spans_named(gpointer page, const char *path)
{
    pl_export_features(page, PL_REVIEW_PAGE(page)->session, TRUE, path);
}

static void
export_features(GtkWidget *widget, const char *action, GVariant *marked)
{
    g_autofree char *ending = g_strdup_printf(" %s", _("features.csv"));
    g_autofree char *name = pl_export_suggest_name(PL_REVIEW_PAGE(widget)->session, ending);

    pl_choose_path(widget, GTK_FILE_CHOOSER_ACTION_SAVE, _("Export Features"), name,
                   g_variant_get_boolean(marked) ? on_spans_named : on_minutes_named);
}

static void
on_picture_named(gpointer page, const char *path)
{
    PlReviewPage *self = page;

    pl_export_picture(self->session, self->chart, path);
}

static void
export_picture(GtkWidget *widget, const char *action, GVariant *ending)
{
    g_autofree char *name =
        pl_export_suggest_name(PL_REVIEW_PAGE(widget)->session, g_variant_get_string(ending, NULL));

    pl_choose_path(widget, GTK_FILE_CHOOSER_ACTION_SAVE, _("Save the Chart"), name,
                   on_picture_named);
}

static void
report(GtkWidget *widget, const char *action, GVariant *parameter)
{
    pl_report_dialog_show(widget, PL_REVIEW_PAGE(widget)->session);
}

static void
correct_rate(GtkWidget *widget, const char *action, GVariant *parameter)
{
    PlSession *session = PL_REVIEW_PAGE(widget)->session;

    if (pl_storage_is_used(pl_session_get_storage(session)))
        pl_rate_dialog_show(widget, session);
    else
        pl_show_error(widget, _("Cannot Correct the Rate"),
                      _("A correction cannot be stored here. Choose “Save as Recording” first."));
}

static gboolean
pl_review_page_grab_focus(GtkWidget *widget)
{
    return gtk_widget_grab_focus(GTK_WIDGET(PL_REVIEW_PAGE(widget)->view));
}

static void
pl_review_page_dispose(GObject *object)
{
    PlReviewPage *self = PL_REVIEW_PAGE(object);

    g_clear_pointer(&self->history, pl_history_free);
    g_clear_object(&self->session);
    G_OBJECT_CLASS(pl_review_page_parent_class)->dispose(object);
}

static void
install_actions(GtkWidgetClass *widget_class)
{
    static const struct {
        const char *name;
        GtkWidgetActionActivateFunc activate;
        guint key; /* with Ctrl */
        GdkModifierType shift;
    } actions[] = {
        {"review.add-marker", add_marker, GDK_KEY_n, 0},
        {"review.undo", undo, GDK_KEY_z, 0},
        {"review.redo", redo, GDK_KEY_z, GDK_SHIFT_MASK},
        {"review.measure", measure, GDK_KEY_m, 0},
        {"review.save", save_as_recording, GDK_KEY_s, 0},
        {"review.report", report, GDK_KEY_p, 0},
        {"review.export-signals", export_signals, GDK_KEY_e, 0},
        {"review.export-results", export_results, GDK_KEY_e, GDK_SHIFT_MASK},
    };

    for (gsize i = 0; i < G_N_ELEMENTS(actions); i++) {
        gtk_widget_class_install_action(widget_class, actions[i].name, NULL, actions[i].activate);
        gtk_widget_class_add_binding_action(widget_class, actions[i].key,
                                            GDK_CONTROL_MASK | actions[i].shift, actions[i].name,
                                            NULL);
    }
    gtk_widget_class_install_action(widget_class, "review.correct-rate", NULL, correct_rate);
    gtk_widget_class_install_action(widget_class, "review.export-picture", "s", export_picture);
    gtk_widget_class_install_action(widget_class, "review.export-features", "b", export_features);
}

static void
pl_review_page_class_init(PlReviewPageClass *klass)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);

    G_OBJECT_CLASS(klass)->dispose = pl_review_page_dispose;
    widget_class->grab_focus = pl_review_page_grab_focus;
    widget_class->focus = pl_widget_focus_only_child;
    g_type_ensure(PL_TYPE_DOUBT_BAR);
    g_type_ensure(PL_TYPE_MARKERS_PANEL);
    g_type_ensure(PL_TYPE_RESULTS_PANEL);
    g_type_ensure(PL_TYPE_SIGN_OFF_BAR);
    g_type_ensure(PL_TYPE_SIGNAL_VIEW);
    g_type_ensure(PL_TYPE_SUBJECT_FORM);
    gtk_widget_class_set_template_from_resource(widget_class, PL_UI("review-page"));
    gtk_widget_class_bind_template_child(widget_class, PlReviewPage, view);
    gtk_widget_class_bind_template_child(widget_class, PlReviewPage, tools);
    gtk_widget_class_bind_template_child(widget_class, PlReviewPage, cursors_button);
    gtk_widget_class_bind_template_child(widget_class, PlReviewPage, beneath_chart);
    gtk_widget_class_bind_template_child(widget_class, PlReviewPage, panels);
    gtk_widget_class_bind_template_child(widget_class, PlReviewPage, results);
    gtk_widget_class_bind_template_child(widget_class, PlReviewPage, markers);
    gtk_widget_class_bind_template_child(widget_class, PlReviewPage, subject);
    gtk_widget_class_bind_template_child(widget_class, PlReviewPage, channels_group);
    gtk_widget_class_bind_template_child(widget_class, PlReviewPage, channels);
    gtk_widget_class_bind_template_child(widget_class, PlReviewPage, reread_button);
    gtk_widget_class_bind_template_child(widget_class, PlReviewPage, unsaved_bar);
    gtk_widget_class_bind_template_child(widget_class, PlReviewPage, unsaved_reason);
    gtk_widget_class_bind_template_child(widget_class, PlReviewPage, doubts);
    gtk_widget_class_bind_template_child(widget_class, PlReviewPage, sign_off);
    gtk_widget_class_bind_template_callback(widget_class, on_cursors_toggled);
    gtk_widget_class_bind_template_callback(widget_class, show_markers);
    gtk_widget_class_bind_template_callback(widget_class, update_channels);
    gtk_widget_class_bind_template_callback(widget_class, read_differently);
    install_actions(widget_class);
}

static void
pl_review_page_init(PlReviewPage *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
    pl_signal_view_add_tool(self->view, self->tools);
    self->chart = pl_signal_view_get_chart(self->view);
    g_object_set(self->chart, "selectable", TRUE, NULL);
    g_signal_connect_swapped(self->chart, "selection-changed", G_CALLBACK(show_selection), self);
}

static void
offer_saving(PlReviewPage *self)
{
    gboolean is_kept = pl_storage_is_used(pl_session_get_storage(self->session));
    gboolean is_folder = pl_folder_is_recording(pl_session_get_path(self->session));

    gtk_widget_set_visible(self->reread_button, !is_folder);
    gtk_widget_set_visible(self->unsaved_bar, !is_kept);
    gtk_widget_action_set_enabled(GTK_WIDGET(self), "review.save", !is_kept);
    pl_label_set(self->unsaved_reason, is_folder
                                           ? _("This recording is read-only, or open elsewhere.")
                                           : _("This file cannot hold markers or results."));
}

GtkWidget *
pl_review_page_new(PlSession *session)
{
    PlReviewPage *self = g_object_new(PL_TYPE_REVIEW_PAGE, NULL);
    PlRecording *recording = pl_session_get_recording(session);

    self->session = g_object_ref(session);
    self->history = pl_history_new(recording);
    pl_signal_view_set_session(self->view, session);
    pl_signal_view_offer_views(self->view);
    pl_results_panel_follow(self->results, session, self->chart, self->beneath_chart);
    pl_markers_panel_follow(self->markers, session, self->chart);
    pl_doubt_bar_follow(self->doubts, session);
    pl_sign_off_bar_follow(self->sign_off, session);
    pl_subject_form_edit(self->subject, recording, FALSE);
    g_signal_connect_object(session, "log-changed", G_CALLBACK(update), self, G_CONNECT_SWAPPED);
    g_signal_connect_object(session, "channels-changed", G_CALLBACK(update_channels), self,
                            G_CONNECT_SWAPPED);
    offer_saving(self);
    update(self);
    return GTK_WIDGET(self);
}
