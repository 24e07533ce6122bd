#include "app/review/sign-off-bar.h"

#include "app/dialogs.h"
#include "app/style.h"
#include "app/task/subject-form.h"
#include "app/widgets/labels.h"
#include "base/i18n.h"
#include "base/moment.h"
#include "measure/sign-off.h"
#include "recording/doubt.h"

struct _PlSignOffBar {
    GtkBox parent_instance;

    GtkImage *icon;
    GtkLabel *heading;
    GtkLabel *detail;
    GtkWidget *button;

    PlRecording *recording;
};

G_DEFINE_FINAL_TYPE(PlSignOffBar, pl_sign_off_bar, GTK_TYPE_BOX)

static char *
detail_text(PlSignOff sign_off)
{
    if (sign_off.state == PL_SIGN_OFF_NONE)
        return g_strdup(_("Check each result first."));
    if (sign_off.state == PL_SIGN_OFF_OUTDATED)
        return g_strdup_printf(_("Changed since %s signed."), sign_off.by);

    g_autofree char *when = pl_moment_describe(sign_off.at);
    return g_strjoin(" · ", sign_off.by, when, NULL);
}

static void
refresh(PlSignOffBar *self)
{
    static const struct {
        const char *heading;
        const char *icon_name;
    } looks[] = {
        [PL_SIGN_OFF_NONE] = {N_("Not signed off"), "document-edit-symbolic"},
        [PL_SIGN_OFF_VALID] = {N_("Signed off"), "emblem-ok-symbolic"},
        [PL_SIGN_OFF_OUTDATED] = {N_("Sign-off outdated"), "dialog-warning-symbolic"},
    };
    PlSignOff sign_off = pl_sign_off_read(self->recording);
    g_autofree char *detail = detail_text(sign_off);

    gtk_image_set_from_icon_name(self->icon, looks[sign_off.state].icon_name);
    pl_label_set(self->heading, _(looks[sign_off.state].heading));
    pl_label_set(self->detail, detail);
    pl_widget_set_style(self, "valid", sign_off.state == PL_SIGN_OFF_VALID);
    pl_widget_set_style(self, "outdated", sign_off.state == PL_SIGN_OFF_OUTDATED);
    gtk_widget_set_visible(self->button, sign_off.state != PL_SIGN_OFF_VALID);
}

static char *
typed_name(AdwMessageDialog *dialog)
{
    GtkEditable *entry = GTK_EDITABLE(adw_message_dialog_get_extra_child(dialog));

    return g_strstrip(g_strdup(gtk_editable_get_text(entry)));
}

static void
on_name_changed(AdwMessageDialog *dialog)
{
    g_autofree char *name = typed_name(dialog);

    adw_message_dialog_set_response_enabled(dialog, "sign", *name != '\0');
}

static void
sign(PlSignOffBar *self, const char *response, AdwMessageDialog *dialog)
{
    g_autofree char *name = typed_name(dialog);

    if (*name != '\0')
        pl_sign_off(self->recording, name);
}

static char *
question_text(GStrv doubts)
{
    g_autofree char *list = g_strjoinv("\n", doubts);
    const char *usual = _("Your name and the time go in the recording and its report. After any "
                          "correction, the results must be signed off again.");

    return doubts[0] != NULL ? g_strjoin("\n\n", list, usual, NULL) : g_strdup(usual);
}

static void
ask_name(PlSignOffBar *self)
{
    g_autofree char *usual = pl_subject_form_dup_last_operator();
    g_auto(GStrv) doubts = pl_recording_doubt_texts(self->recording);
    g_autofree char *question = question_text(doubts);
    AdwMessageDialog *dialog = pl_message_dialog_new(
        self, doubts[0] != NULL ? _("Sign Off Despite the Doubts?") : _("Sign Off These Results?"),
        question);
    GtkWidget *entry = g_object_new(GTK_TYPE_ENTRY, "text", usual, "placeholder-text",
                                    _("Your name"), "activates-default", TRUE, NULL);

    pl_widget_set_accessible_name(entry, _("Your name"));
    adw_message_dialog_set_extra_child(dialog, entry);
    adw_message_dialog_add_responses(dialog, "cancel", _("_Cancel"), "sign", _("_Sign Off"), NULL);
    adw_message_dialog_set_response_appearance(dialog, "sign", ADW_RESPONSE_SUGGESTED);
    adw_message_dialog_set_default_response(dialog, "sign");
    g_signal_connect_swapped(entry, "changed", G_CALLBACK(on_name_changed), dialog);
    g_signal_connect_object(dialog, "response::sign", G_CALLBACK(sign), self, G_CONNECT_SWAPPED);
    on_name_changed(dialog);
    gtk_window_present(GTK_WINDOW(dialog));
    gtk_widget_grab_focus(entry);
}

void
pl_sign_off_bar_follow(PlSignOffBar *self, PlSession *session)
{
    self->recording = pl_recording_ref(pl_session_get_recording(session));
    g_signal_connect_object(session, "log-changed", G_CALLBACK(refresh), self, G_CONNECT_SWAPPED);
    g_signal_connect_object(session, "channels-changed", G_CALLBACK(refresh), self,
                            G_CONNECT_SWAPPED);
    refresh(self);
}

static void
pl_sign_off_bar_dispose(GObject *object)
{
    g_clear_pointer(&PL_SIGN_OFF_BAR(object)->recording, pl_recording_unref);
    G_OBJECT_CLASS(pl_sign_off_bar_parent_class)->dispose(object);
}

static void
pl_sign_off_bar_class_init(PlSignOffBarClass *klass)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);

    G_OBJECT_CLASS(klass)->dispose = pl_sign_off_bar_dispose;
    gtk_widget_class_set_template_from_resource(widget_class, PL_UI("sign-off-bar"));
    gtk_widget_class_bind_template_child(widget_class, PlSignOffBar, icon);
    gtk_widget_class_bind_template_child(widget_class, PlSignOffBar, heading);
    gtk_widget_class_bind_template_child(widget_class, PlSignOffBar, detail);
    gtk_widget_class_bind_template_child(widget_class, PlSignOffBar, button);
    gtk_widget_class_bind_template_callback(widget_class, ask_name);
}

static void
pl_sign_off_bar_init(PlSignOffBar *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
}
