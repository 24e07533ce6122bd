#include "app/calibrate/calibrate-form.h"

#include "acquire/calibration-library.h"
#include "acquire/gauge-channel.h"
#include "app/calibrate/gauge-card.h"
#include "app/style.h"
#include "app/task/number-row.h"
#include "app/task/subject-form.h"
#include "app/widgets/labels.h"
#include "base/i18n.h"
#include "base/json.h"
#include "base/number.h"
#include "recording/own-names.h"

#include <math.h>

struct _PlCalibrateForm {
    AdwBin parent_instance;

    GtkStack *stack;
    GtkCheckButton *kinds[PL_N_CALIBRATE_KINDS];
    GtkEditable *operator_row;
    GtkLabel *states;
    GtkBox *gauges;
    GtkWidget *screw_rows;
    PlNumberRow *length;
    PlNumberRow *travel;
    PlNumberRow *turns;

    PlSession *session;
    PlCalibrateTask *task;
    GtkCheckButton *ticks[PL_CALIBRATE_MAX_CHANNELS]; /* by channel; NULL for all but gauges */
};

G_DEFINE_FINAL_TYPE(PlCalibrateForm, pl_calibrate_form, ADW_TYPE_BIN)

static void
read_choices(PlCalibrateForm *self)
{
    if (self->task == NULL)
        return;

    double turns = pl_number_row_get_value(self->turns);
    for (PlCalibrateKind kind = 0; kind < PL_N_CALIBRATE_KINDS; kind++) {
        if (gtk_check_button_get_active(self->kinds[kind]))
            self->task->kind = kind;
    }
    self->task->screw.length_mm = pl_number_row_get_value(self->length);
    self->task->screw.screw_mm = pl_number_row_get_value(self->travel);
    self->task->screw.turns = turns == floor(turns) ? (guint)turns : 0;
    self->task->left_out = 0;
    for (guint i = 0; i < PL_CALIBRATE_MAX_CHANNELS; i++) {
        if (self->ticks[i] != NULL && !gtk_check_button_get_active(self->ticks[i]))
            self->task->left_out |= G_GUINT64_CONSTANT(1) << i;
    }
}

static void
store_operator(PlCalibrateForm *self)
{
    g_autofree char *name = g_strstrip(g_strdup(gtk_editable_get_text(self->operator_row)));

    pl_recording_set_detail(pl_session_get_recording(self->session), PL_DETAIL_OPERATOR,
                            name[0] != '\0' ? name : NULL);
}

static void
add_gauge(PlCalibrateForm *self, guint index, const PlChannel *channel)
{
    GtkWidget *row = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 4);
    GtkWidget *card = pl_gauge_card_new(self->session, index);
    g_autofree char *name = g_strdup_printf(_("Calibrate %s"), pl_name_label(channel->name));

    self->ticks[index] =
        g_object_new(GTK_TYPE_CHECK_BUTTON, "active", TRUE, "valign", GTK_ALIGN_CENTER, NULL);
    pl_widget_set_tooltip(self->ticks[index], name);
    pl_widget_set_accessible_name(self->ticks[index], name);
    g_signal_connect_swapped(self->ticks[index], "toggled", G_CALLBACK(read_choices), self);
    gtk_widget_set_hexpand(card, TRUE);
    gtk_box_append(GTK_BOX(row), GTK_WIDGET(self->ticks[index]));
    gtk_box_append(GTK_BOX(row), card);
    gtk_box_append(self->gauges, row);
}

static char *
describe_cuff(const PlChannel *cuff)
{
    g_autofree char *date = pl_library_describe_date(cuff->calibration);
    const char *method = pl_json_get_string(cuff->calibration, "method", NULL);

    if (method == NULL)
        return g_strdup(_("Not checked against a manometer"));
    return g_strdup_printf(g_str_equal(method, "zero") ? _("Zeroed on %s") : _("Calibrated on %s"),
                           date);
}

static void
follow_channels(PlCalibrateForm *self)
{
    PlRecording *recording = pl_session_get_recording(self->session);
    g_autoptr(GString) states = g_string_new(NULL);

    for (guint i = 0; i < MIN(pl_recording_n_channels(recording), PL_CALIBRATE_MAX_CHANNELS); i++) {
        const PlChannel *channel = pl_recording_channel(recording, i);
        if (channel->role != PL_ROLE_GAUGE && channel->role != PL_ROLE_CUFF)
            continue;

        g_autofree char *state = channel->role == PL_ROLE_GAUGE
                                     ? pl_gauge_channel_describe(recording, i)
                                     : describe_cuff(channel);
        g_string_append_printf(states, "%s%s · %s", states->len > 0 ? "\n" : "",
                               pl_name_label(channel->name), state);
        if (channel->role == PL_ROLE_GAUGE && self->ticks[i] == NULL)
            add_gauge(self, i, channel);
    }
    pl_label_set(self->states, states->str);
}

/* Nobody can put a ruler to a simulated gauge. */
static void
offer_simulated_length(PlCalibrateForm *self)
{
    const char *text =
        pl_recording_detail(pl_session_get_recording(self->session), "true-left-length-mm");
    double length_mm = NAN;

    if (text != NULL && isnan(self->task->screw.length_mm) && pl_parse_number(text, &length_mm))
        pl_number_row_set_value(self->length, length_mm);
}

void
pl_calibrate_form_update(PlCalibrateForm *self)
{
    gboolean is_choosing = self->task->stage == PL_CALIBRATE_CHOOSING;

    gtk_stack_set_visible_child_name(self->stack, is_choosing ? "choice" : "gauges");
    gtk_widget_set_visible(self->screw_rows, self->task->kind == PL_CALIBRATE_SCREW);
    if (!is_choosing)
        offer_simulated_length(self);
}

void
pl_calibrate_form_edit(PlCalibrateForm *self, PlSession *session, PlCalibrateTask *task)
{
    g_autofree char *last_operator = pl_subject_form_dup_last_operator();

    self->session = g_object_ref(session);
    pl_number_row_set_value(self->travel, task->screw.screw_mm);
    pl_number_row_set_value(self->turns, task->screw.turns);
    gtk_editable_set_text(self->operator_row, last_operator);
    self->task = task;
    g_signal_connect_object(session, "channels-changed", G_CALLBACK(follow_channels), self,
                            G_CONNECT_SWAPPED);
    follow_channels(self);
}

static void
pl_calibrate_form_dispose(GObject *object)
{
    PlCalibrateForm *self = PL_CALIBRATE_FORM(object);

    self->task = NULL;
    g_clear_object(&self->session);
    G_OBJECT_CLASS(pl_calibrate_form_parent_class)->dispose(object);
}

static void
pl_calibrate_form_class_init(PlCalibrateFormClass *klass)
{
    static const char *const kind_ids[PL_N_CALIBRATE_KINDS] = {"shunt", "screw", "cuff", "zero"};
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);

    G_OBJECT_CLASS(klass)->dispose = pl_calibrate_form_dispose;
    g_type_ensure(PL_TYPE_NUMBER_ROW);
    gtk_widget_class_set_template_from_resource(widget_class, PL_UI("calibrate-form"));
    for (gsize i = 0; i < PL_N_CALIBRATE_KINDS; i++)
        gtk_widget_class_bind_template_child_full(
            widget_class, kind_ids[i], FALSE,
            (gssize)(offsetof(PlCalibrateForm, kinds) + i * sizeof(gpointer)));
    gtk_widget_class_bind_template_child(widget_class, PlCalibrateForm, stack);
    gtk_widget_class_bind_template_child(widget_class, PlCalibrateForm, operator_row);
    gtk_widget_class_bind_template_child(widget_class, PlCalibrateForm, states);
    gtk_widget_class_bind_template_child(widget_class, PlCalibrateForm, gauges);
    gtk_widget_class_bind_template_child(widget_class, PlCalibrateForm, screw_rows);
    gtk_widget_class_bind_template_child(widget_class, PlCalibrateForm, length);
    gtk_widget_class_bind_template_child(widget_class, PlCalibrateForm, travel);
    gtk_widget_class_bind_template_child(widget_class, PlCalibrateForm, turns);
    gtk_widget_class_bind_template_callback(widget_class, read_choices);
    gtk_widget_class_bind_template_callback(widget_class, store_operator);
}

static void
pl_calibrate_form_init(PlCalibrateForm *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
}
