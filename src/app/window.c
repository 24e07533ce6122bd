#include "app/window-private.h"

#include "app/review/review-page.h"
#include "app/session/alert-bar.h"
#include "app/session/release-button.h"
#include "app/session/session-status.h"
#include "app/settings.h"
#include "app/start-page.h"
#include "app/style.h"
#include "app/task/press.h"
#include "base/i18n.h"
#include "base/text.h"

G_DEFINE_FINAL_TYPE(PlWindow, pl_window, ADW_TYPE_APPLICATION_WINDOW)

static void
inhibit_suspend(PlWindow *self, gboolean inhibit)
{
    GtkApplication *application = gtk_window_get_application(GTK_WINDOW(self));
    const GtkApplicationInhibitFlags flags = GTK_APPLICATION_INHIBIT_SUSPEND |
                                             GTK_APPLICATION_INHIBIT_IDLE |
                                             GTK_APPLICATION_INHIBIT_LOGOUT;

    if (application == NULL)
        return;
    if (self->suspend_inhibitor != 0)
        gtk_application_uninhibit(application, self->suspend_inhibitor);
    self->suspend_inhibitor =
        inhibit ? gtk_application_inhibit(application, GTK_WINDOW(self), flags, _("Measuring")) : 0;
}

static void
update_title(PlWindow *self)
{
    PlRecording *recording = self->session != NULL ? pl_session_get_recording(self->session) : NULL;
    const char *subject =
        recording != NULL ? pl_recording_detail(recording, PL_DETAIL_SUBJECT) : NULL;
    g_autofree char *subtitle = pl_text_abridge(subject);
    g_autofree char *title = NULL;

    if (self->task != NULL)
        title = g_strdup(_(self->task->title));
    else if (self->session != NULL)
        title = g_filename_display_basename(pl_session_get_path(self->session));
    adw_window_title_set_title(self->title, title != NULL ? title : "Plethora");
    adw_window_title_set_subtitle(self->title, subtitle);
}

static GtkWidget *
page_new(PlSession *session, const PlTask *task)
{
    if (session == NULL)
        return NULL;
    return task != NULL ? task->page_new(session) : pl_review_page_new(session);
}

void
pl_window_show_session(PlWindow *self, PlSession *session, const PlTask *task)
{
    if (self->session != NULL)
        g_signal_handlers_disconnect_by_data(self->session, self);
    g_set_object(&self->session, session);
    self->task = task;
    self->leaving = FALSE;

    gtk_window_set_focus(GTK_WINDOW(self), NULL);
    adw_bin_set_child(self->page_bin, page_new(session, task));
    pl_session_status_set_session(PL_SESSION_STATUS(self->session_status), session);
    pl_release_button_set_session(PL_RELEASE_BUTTON(self->release_button), session);
    pl_alert_bar_set_session(PL_ALERT_BAR(self->alert_bar), session);
    gtk_widget_set_visible(self->back_button, session != NULL);
    gtk_stack_set_visible_child_name(self->stack, session != NULL ? "session" : "start");
    update_title(self);
    inhibit_suspend(self, task != NULL);
    if (session == NULL)
        return;
    g_signal_connect_swapped(session, "channels-changed", G_CALLBACK(update_title), self);
    g_signal_connect_swapped(session, "tick", G_CALLBACK(pl_window_continue_leaving), self);
    gtk_widget_grab_focus(pl_window_get_page(self));
}

void
pl_window_release_cuff(PlWindow *self)
{
    pl_press_cancel();
    if (self->session != NULL)
        pl_session_release_cuff(self->session);
}

PlSession *
pl_window_get_session(PlWindow *self)
{
    return self->session;
}

GtkWidget *
pl_window_get_page(PlWindow *self)
{
    return adw_bin_get_child(self->page_bin);
}

static gboolean
pl_window_close_request(GtkWindow *window)
{
    pl_window_go(PL_WINDOW(window), (PlDestination){.place = PL_TO_EXIT});
    return GDK_EVENT_STOP;
}

static void
pl_window_dispose(GObject *object)
{
    PlWindow *self = PL_WINDOW(object);

    pl_window_release_cuff(self);
    if (self->session != NULL)
        g_signal_handlers_disconnect_by_data(self->session, self);
    g_clear_object(&self->session);
    g_cancellable_cancel(self->opening);
    g_clear_object(&self->opening);
    pl_destination_clear(&self->destination);
    g_clear_weak_pointer(&self->leave_question);
    G_OBJECT_CLASS(pl_window_parent_class)->dispose(object);
}

static void
pl_window_class_init(PlWindowClass *klass)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);

    G_OBJECT_CLASS(klass)->dispose = pl_window_dispose;
    GTK_WINDOW_CLASS(klass)->close_request = pl_window_close_request;

    pl_style_install();
    g_type_ensure(PL_TYPE_ALERT_BAR);
    g_type_ensure(PL_TYPE_RELEASE_BUTTON);
    g_type_ensure(PL_TYPE_SESSION_STATUS);
    g_type_ensure(PL_TYPE_START_PAGE);
    gtk_widget_class_set_template_from_resource(widget_class, PL_UI("window"));
    gtk_widget_class_bind_template_child(widget_class, PlWindow, title);
    gtk_widget_class_bind_template_child(widget_class, PlWindow, back_button);
    gtk_widget_class_bind_template_child(widget_class, PlWindow, session_status);
    gtk_widget_class_bind_template_child(widget_class, PlWindow, release_button);
    gtk_widget_class_bind_template_child(widget_class, PlWindow, alert_bar);
    gtk_widget_class_bind_template_child(widget_class, PlWindow, toasts);
    gtk_widget_class_bind_template_child(widget_class, PlWindow, stack);
    gtk_widget_class_bind_template_child(widget_class, PlWindow, page_bin);
    gtk_widget_class_bind_template_child(widget_class, PlWindow, progress_bar);
    pl_window_class_install_actions(widget_class);
}

static void
pl_window_init(PlWindow *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
    pl_window_listen_to_keys(self);
    pl_window_accept_drops(self);
    g_settings_bind(pl_settings(), "window-width", self, "default-width", G_SETTINGS_BIND_DEFAULT);
    g_settings_bind(pl_settings(), "window-height", self, "default-height",
                    G_SETTINGS_BIND_DEFAULT);
    g_settings_bind(pl_settings(), "window-maximized", self, "maximized", G_SETTINGS_BIND_DEFAULT);
}

PlWindow *
pl_window_new(GtkApplication *application)
{
    return g_object_new(PL_TYPE_WINDOW, "application", application, NULL);
}
