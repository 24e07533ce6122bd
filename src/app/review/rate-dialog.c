#include "app/review/rate-dialog.h"

#include "app/dialogs.h"
#include "app/style.h"
#include "app/task/number-row.h"
#include "app/task/subject-form.h"
#include "app/widgets/labels.h"
#include "app/window.h"
#include "base/i18n.h"
#include "measure/retiming.h"

#include <math.h>

#define PL_TYPE_RATE_DIALOG (pl_rate_dialog_get_type())
G_DECLARE_FINAL_TYPE(PlRateDialog, pl_rate_dialog, PL, RATE_DIALOG, AdwMessageDialog)

struct _PlRateDialog {
    AdwMessageDialog parent_instance;

    PlNumberRow *rate;
    GtkEditable *name;
    GtkLabel *outcome;

    PlWindow *window;
    PlSession *session;
    PlRecording *recording;
    double measured_hz;
};

G_DEFINE_FINAL_TYPE(PlRateDialog, pl_rate_dialog, ADW_TYPE_MESSAGE_DIALOG)

static char *
typed_name(PlRateDialog *self)
{
    return g_strstrip(g_strdup(gtk_editable_get_text(self->name)));
}

static char *
outcome_text(PlRateDialog *self, double rate_hz)
{
    const double length_s = pl_recording_end_s(self->recording);
    g_autofree char *length =
        g_strdup_printf(_("The recording will last %.1f s instead of %.1f s."),
                        length_s * pl_recording_rate_hz(self->recording) / rate_hz, length_s);

    if (isnan(self->measured_hz) || pl_rate_agrees(rate_hz, self->measured_hz))
        return g_steal_pointer(&length);
    return g_strjoin(" ", length, _("That is not the measured rate, so it will be in doubt."),
                     NULL);
}

static void
check(PlRateDialog *self)
{
    if (self->recording == NULL)
        return;

    AdwMessageDialog *dialog = ADW_MESSAGE_DIALOG(self);
    const double rate_hz = pl_number_row_get_value(self->rate);
    g_autoptr(GError) refusal = NULL;
    const gboolean is_sound =
        !isnan(rate_hz) && pl_rate_correction_check(self->recording, rate_hz, &refusal);
    g_autofree char *outcome = is_sound ? outcome_text(self, rate_hz) : NULL;
    g_autofree char *name = typed_name(self);

    pl_label_set(self->outcome, is_sound ? outcome : refusal != NULL ? refusal->message : "");
    adw_message_dialog_set_response_enabled(dialog, "correct", is_sound && *name != '\0');
    if (adw_message_dialog_has_response(dialog, "take-back"))
        adw_message_dialog_set_response_enabled(dialog, "take-back", *name != '\0');
}

static void
on_response(PlRateDialog *self, const char *response)
{
    if (g_str_equal(response, "cancel"))
        return;

    const double rate_hz = g_str_equal(response, "take-back")
                               ? pl_rate_correction_read(self->recording).stated_hz
                               : pl_number_row_get_value(self->rate);
    const char *saved_elsewhere = pl_storage_get_path(pl_session_get_storage(self->session));
    g_autofree char *name = typed_name(self);
    g_autoptr(GError) error = NULL;

    /* Everything on the page was laid out on the old time base. */
    if (pl_correct_rate(self->recording, rate_hz, name, &error))
        pl_window_open(
            self->window,
            saved_elsewhere != NULL ? saved_elsewhere : pl_session_get_path(self->session), NULL);
    else
        pl_show_error(self->window, _("Cannot Correct the Rate"), error->message);
}

static char *
body_text(PlRateDialog *self, double stated_hz)
{
    g_autofree char *facts =
        isnan(self->measured_hz)
            ? g_strdup_printf(_("It was recorded as %g Hz."), stated_hz)
            : g_strdup_printf(_("It was recorded as %g Hz, and the clock showed %g Hz."), stated_hz,
                              self->measured_hz);

    return g_strjoin(" ", facts, _("The samples stay as they are, and markers stay with them."),
                     pl_has_results_resting_on_rate(self->recording)
                         ? _("The measured results will be withdrawn, so measure again afterwards.")
                         : NULL,
                     NULL);
}

static void
fill(PlRateDialog *self)
{
    AdwMessageDialog *dialog = ADW_MESSAGE_DIALOG(self);
    const PlRateCorrection present = pl_rate_correction_read(self->recording);
    g_autofree char *body = body_text(self, present.stated_hz);
    g_autofree char *usual = pl_subject_form_dup_last_operator();

    adw_message_dialog_set_body(dialog, body);
    adw_message_dialog_add_response(dialog, "cancel", _("_Cancel"));
    if (present.to_hz != present.stated_hz)
        adw_message_dialog_add_response(dialog, "take-back", _("_Take Back"));
    adw_message_dialog_add_response(dialog, "correct", _("C_orrect"));
    adw_message_dialog_set_response_appearance(dialog, "correct", ADW_RESPONSE_SUGGESTED);
    g_object_set(self->rate, "min", present.stated_hz / PL_RATE_CORRECTION_MOST_FACTOR, "max",
                 present.stated_hz * PL_RATE_CORRECTION_MOST_FACTOR, NULL);
    pl_number_row_set_value(self->rate, self->measured_hz);
    gtk_editable_set_text(self->name, usual);
    check(self);
}

void
pl_rate_dialog_show(GtkWidget *page, PlSession *session)
{
    PlRateDialog *self = g_object_new(PL_TYPE_RATE_DIALOG, NULL);

    self->window = PL_WINDOW(gtk_widget_get_root(page));
    self->session = session;
    self->recording = pl_session_get_recording(session);
    self->measured_hz = pl_recording_measured_rate_hz(self->recording);
    fill(self);
    pl_present_over(self, page);
    gtk_widget_grab_focus(GTK_WIDGET(pl_number_row_get_entry(self->rate)));
}

static void
pl_rate_dialog_class_init(PlRateDialogClass *klass)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);

    g_type_ensure(PL_TYPE_NUMBER_ROW);
    gtk_widget_class_set_template_from_resource(widget_class, PL_UI("rate-dialog"));
    gtk_widget_class_bind_template_child(widget_class, PlRateDialog, rate);
    gtk_widget_class_bind_template_child(widget_class, PlRateDialog, name);
    gtk_widget_class_bind_template_child(widget_class, PlRateDialog, outcome);
    gtk_widget_class_bind_template_callback(widget_class, check);
    gtk_widget_class_bind_template_callback(widget_class, on_response);
}

static void
pl_rate_dialog_init(PlRateDialog *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
}
