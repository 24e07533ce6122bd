#include "app/window-private.h"

#include "app/dialogs.h"
#include "app/help.h"
#include "app/preferences.h"
#include "app/shortcuts.h"
#include "app/task/step-panel.h"
#include "app/widgets/labels.h"
#include "base/i18n.h"

static void
go_home(GtkWidget *widget, const char *name, GVariant *parameter)
{
    pl_window_go(PL_WINDOW(widget), (PlDestination){.place = PL_TO_START});
}

static void
review_own_recording(GtkWidget *widget, const char *name, GVariant *parameter)
{
    pl_window_go(PL_WINDOW(widget), (PlDestination){.place = PL_TO_OWN_RECORDING});
}

static void
start_task(GtkWidget *widget, const char *name, GVariant *id)
{
    const PlTask *task = pl_task_find(g_variant_get_string(id, NULL));

    if (task != NULL)
        pl_window_start_task(PL_WINDOW(widget), task, NULL, NULL);
}

static void
open_chosen(gpointer window, const char *path)
{
    PlWindow *self = window;

    pl_window_go(self, (PlDestination){.place = PL_TO_FILE,
                                       .address = g_strdup(path),
                                       .interrupts = self->chooser_interrupted});
}

static void
choose_to_open(PlWindow *self, GtkFileChooserAction action, const char *title)
{
    self->chooser_interrupted = pl_window_uses_cuff(self);
    pl_window_release_cuff(self);
    pl_choose_path(self, action, title, NULL, open_chosen);
}

static void
choose_file(GtkWidget *widget, const char *name, GVariant *parameter)
{
    choose_to_open(PL_WINDOW(widget), GTK_FILE_CHOOSER_ACTION_OPEN, _("Open a File"));
}

static void
choose_recording(GtkWidget *widget, const char *name, GVariant *parameter)
{
    choose_to_open(PL_WINDOW(widget), GTK_FILE_CHOOSER_ACTION_SELECT_FOLDER, _("Open a Recording"));
}

static void
save_elsewhere(GtkWidget *widget, const char *name, GVariant *parameter)
{
    pl_window_save_elsewhere(PL_WINDOW(widget));
}

static void
show_toast(GtkWidget *widget, const char *name, GVariant *text)
{
    g_autofree char *markup = pl_markup_of(g_variant_get_string(text, NULL));

    adw_toast_overlay_add_toast(PL_WINDOW(widget)->toasts, adw_toast_new(markup));
}

/* These three take the operator's eyes off the cuff. */
static void
show_preferences(GtkWidget *widget, const char *name, GVariant *parameter)
{
    pl_window_release_cuff(PL_WINDOW(widget));
    pl_preferences_show(widget);
}

static void
show_shortcuts(GtkWidget *widget, const char *name, GVariant *parameter)
{
    pl_window_release_cuff(PL_WINDOW(widget));
    pl_shortcuts_show(widget);
}

static void
show_help(GtkWidget *widget, const char *name, GVariant *parameter)
{
    PlWindow *self = PL_WINDOW(widget);

    pl_window_release_cuff(self);
    pl_help_show(self, self->task, self->session != NULL);
}

static void
show_about(GtkWidget *widget, const char *name, GVariant *parameter)
{
    adw_show_about_window(
        GTK_WINDOW(widget), "application-name", "Plethora", "application-icon", PL_APP_ID,
        "version", PL_VERSION, "license-type", GTK_LICENSE_GPL_3_0, "developer-name",
        _("Not a certified medical device"), "comments",
        _("Measures the circulation of limbs from PPG, strain-gauge and cuff signals."), NULL);
}

void
pl_window_class_install_actions(GtkWidgetClass *widget_class)
{
    static const struct {
        const char *name;
        const char *parameter_type;
        GtkWidgetActionActivateFunc activate;
        guint key;
        GdkModifierType modifiers;
    } actions[] = {
        {"win.home", NULL, go_home, GDK_KEY_Left, GDK_ALT_MASK},
        {"win.start-task", "s", start_task, 0, 0},
        {"win.review", NULL, review_own_recording, 0, 0},
        {"win.open-file", NULL, choose_file, GDK_KEY_i, GDK_CONTROL_MASK},
        {"win.open-recording", NULL, choose_recording, GDK_KEY_o, GDK_CONTROL_MASK},
        {"win.save-elsewhere", NULL, save_elsewhere, 0, 0},
        {"win.toast", "s", show_toast, 0, 0},
        {"win.preferences", NULL, show_preferences, GDK_KEY_comma, GDK_CONTROL_MASK},
        {"win.shortcuts", NULL, show_shortcuts, GDK_KEY_question, GDK_CONTROL_MASK},
        {"win.help", NULL, show_help, GDK_KEY_F1, 0},
        {"win.about", NULL, show_about, 0, 0},
    };

    for (gsize i = 0; i < G_N_ELEMENTS(actions); i++) {
        gtk_widget_class_install_action(widget_class, actions[i].name, actions[i].parameter_type,
                                        actions[i].activate);
        if (actions[i].key != 0)
            gtk_widget_class_add_binding_action(widget_class, actions[i].key, actions[i].modifiers,
                                                actions[i].name, NULL);
    }
    gtk_widget_class_add_binding_action(widget_class, GDK_KEY_w, GDK_CONTROL_MASK, "window.close",
                                        NULL);
    gtk_widget_class_add_binding_action(widget_class, GDK_KEY_q, GDK_CONTROL_MASK, "window.close",
                                        NULL);
}

/* A foot switch sends Space, so it must not press whichever button was clicked last. Only where
 * Space is the one key that works does it stay with the focus. */
static gboolean
focus_needs_space(GtkWidget *focus)
{
    return focus != NULL && (GTK_IS_TEXT(focus) || GTK_IS_TEXT_VIEW(focus) ||
                             gtk_widget_get_ancestor(focus, GTK_TYPE_POPOVER) != NULL);
}

static gboolean
on_key_pressed(PlWindow *self, guint key, guint code, GdkModifierType state)
{
    GtkWidget *page = pl_window_get_page(self);

    if (key != GDK_KEY_space || page == NULL ||
        (state & gtk_accelerator_get_default_mod_mask()) != 0 ||
        focus_needs_space(gtk_window_get_focus(GTK_WINDOW(self))))
        return GDK_EVENT_PROPAGATE;
    if (pl_step_panel_press_next(page))
        return GDK_EVENT_STOP;
    /* A pedal that is held down repeats, and must not set one marker after another. */
    if (!pl_press_is_auto_repeat())
        self->space_is_taken = gtk_widget_activate_action(page, "page.next", NULL);
    return self->space_is_taken;
}

void
pl_window_listen_to_keys(PlWindow *self)
{
    GtkEventController *keys = gtk_event_controller_key_new();

    gtk_event_controller_set_propagation_phase(keys, GTK_PHASE_CAPTURE);
    g_signal_connect_swapped(keys, "key-pressed", G_CALLBACK(on_key_pressed), self);
    pl_press_watch();
    gtk_widget_add_controller(GTK_WIDGET(self), keys);
}

/* A slip of the hand must not end an examination. */
static gboolean
open_dropped(PlWindow *self, const GValue *value)
{
    const char *path = g_file_peek_path(g_value_get_object(value));

    if (path == NULL || self->task != NULL)
        return FALSE;
    pl_window_open(self, path, NULL);
    return TRUE;
}

void
pl_window_accept_drops(PlWindow *self)
{
    GtkDropTarget *target = gtk_drop_target_new(G_TYPE_FILE, GDK_ACTION_COPY);

    g_signal_connect_swapped(target, "drop", G_CALLBACK(open_dropped), self);
    gtk_widget_add_controller(GTK_WIDGET(self), GTK_EVENT_CONTROLLER(target));
}
