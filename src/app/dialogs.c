#include "app/dialogs.h"

#include "base/i18n.h"
#include "base/text.h"

static GtkWindow *
window_of(gpointer widget)
{
    return GTK_WINDOW(gtk_widget_get_root(widget));
}

void
pl_show_toast(gpointer widget, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    g_autofree char *text = g_strdup_vprintf(format, arguments);
    va_end(arguments);

    g_autofree char *valid = g_utf8_make_valid(text, -1);
    gtk_widget_activate_action(widget, "win.toast", "s", valid);
}

AdwMessageDialog *
pl_message_dialog_new(gpointer widget, const char *heading, const char *body)
{
    g_autofree char *brief = pl_text_abridge(body);
    GtkWidget *dialog = adw_message_dialog_new(window_of(widget), heading, brief);

    gtk_window_set_destroy_with_parent(GTK_WINDOW(dialog), TRUE);
    return ADW_MESSAGE_DIALOG(dialog);
}

void
pl_show_error(gpointer widget, const char *heading, const char *message)
{
    AdwMessageDialog *dialog = pl_message_dialog_new(widget, heading, message);

    adw_message_dialog_add_response(dialog, "close", _("_Close"));
    gtk_window_present(GTK_WINDOW(dialog));
}

/* GTK starts at a dialog's first button, where Enter would throw the dialog away. With no focus,
 * Enter goes to the default button as soon as that can be pressed. */
static void
keep_focus_off_cancel(GtkWindow *dialog)
{
    GtkWidget *focus = gtk_window_get_focus(dialog);
    GtkWidget *accept = gtk_window_get_default_widget(dialog);

    if (GTK_IS_BUTTON(focus) && gtk_widget_get_ancestor(focus, ADW_TYPE_HEADER_BAR) != NULL &&
        (accept == NULL || !gtk_widget_grab_focus(accept)))
        gtk_window_set_focus(dialog, NULL);
}

void
pl_present_over(gpointer dialog, gpointer widget)
{
    g_object_set(dialog, "transient-for", window_of(widget), "modal", TRUE, NULL);
    g_signal_connect_object(widget, "unrealize", G_CALLBACK(gtk_window_destroy), dialog,
                            G_CONNECT_SWAPPED);
    gtk_window_present(dialog);
    keep_focus_off_cancel(dialog);
}
