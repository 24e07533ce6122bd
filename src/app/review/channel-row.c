#include "app/review/channel-row.h"

#include "app/style.h"
#include "app/task/number-row.h"
#include "app/widgets/choice-row.h"
#include "app/widgets/labels.h"
#include "base/i18n.h"
#include "base/text.h"
#include "formats/import.h"
#include "recording/own-names.h"

#include <math.h>

struct _PlChannelRow {
    AdwExpanderRow parent_instance;

    AdwComboRow *role;
    PlNumberRow *gain;
    PlNumberRow *offset;
    GtkEditable *unit;

    PlRecording *recording;
    guint index;
    const PlChannel *shown; /* NULL while the fields are being filled */
};

G_DEFINE_FINAL_TYPE(PlChannelRow, pl_channel_row, ADW_TYPE_EXPANDER_ROW)

static void
show_channel(PlChannelRow *self, const PlChannel *channel)
{
    g_autofree char *name = pl_markup_of(pl_name_label(channel->name));
    g_autofree char *unit = pl_text_abridge_name(channel->unit);
    g_autofree char *facts = g_markup_printf_escaped(
        _("%s · %g Hz%s%s"), pl_role_label(channel->role), pl_series_rate_hz(channel->raw),
        *channel->unit != '\0' ? " · " : "", unit);

    g_object_set(self, "title", name, "subtitle", facts, NULL);
    self->shown = channel;
}

static void
announce_change(PlChannelRow *self)
{
    show_channel(self, pl_recording_channel(self->recording, self->index));
    g_signal_emit_by_name(self, "changed");
}

static void
store_role(PlChannelRow *self)
{
    if (self->shown == NULL)
        return;

    PlChannel channel = *pl_recording_channel(self->recording, self->index);
    channel.role = adw_combo_row_get_selected(self->role);
    channel.role_is_guessed = FALSE;
    pl_recording_replace_channel(self->recording, self->index, &channel);
    announce_change(self);
}

static void
store_scale(PlChannelRow *self)
{
    if (self->shown == NULL || pl_number_row_is_refused(self->gain) ||
        pl_number_row_is_refused(self->offset))
        return;

    double gain = pl_number_row_get_value(self->gain);
    double offset = pl_number_row_get_value(self->offset);
    pl_import_set_scale(self->recording, self->index, isnan(gain) || gain == 0 ? 1 : gain,
                        isnan(offset) ? 0 : offset, gtk_editable_get_text(self->unit));
    announce_change(self);
}

void
pl_channel_row_refresh(PlChannelRow *self, gboolean scale_is_locked)
{
    const PlChannel *channel = pl_recording_channel(self->recording, self->index);

    gtk_widget_set_sensitive(GTK_WIDGET(self->gain), !scale_is_locked);
    gtk_widget_set_sensitive(GTK_WIDGET(self->offset), !scale_is_locked);
    gtk_widget_set_sensitive(GTK_WIDGET(self->unit), !scale_is_locked);
    if (channel == self->shown)
        return;
    self->shown = NULL;
    adw_combo_row_set_selected(self->role, channel->role);
    pl_number_row_set_value(self->gain, channel->gain != 0 ? channel->gain : 1);
    pl_number_row_set_value(self->offset, channel->gain != 0 ? channel->offset : 0);
    gtk_editable_set_text(self->unit, channel->unit);
    show_channel(self, channel);
}

static void
pl_channel_row_dispose(GObject *object)
{
    PlChannelRow *self = PL_CHANNEL_ROW(object);

    self->shown = NULL;
    g_clear_pointer(&self->recording, pl_recording_unref);
    G_OBJECT_CLASS(pl_channel_row_parent_class)->dispose(object);
}

static void
pl_channel_row_class_init(PlChannelRowClass *klass)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);

    G_OBJECT_CLASS(klass)->dispose = pl_channel_row_dispose;
    g_signal_new("changed", PL_TYPE_CHANNEL_ROW, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                 G_TYPE_NONE, 0);
    g_type_ensure(PL_TYPE_NUMBER_ROW);
    gtk_widget_class_set_template_from_resource(widget_class, PL_UI("channel-row"));
    gtk_widget_class_bind_template_child(widget_class, PlChannelRow, role);
    gtk_widget_class_bind_template_child(widget_class, PlChannelRow, gain);
    gtk_widget_class_bind_template_child(widget_class, PlChannelRow, offset);
    gtk_widget_class_bind_template_child(widget_class, PlChannelRow, unit);
    gtk_widget_class_bind_template_callback(widget_class, store_role);
    gtk_widget_class_bind_template_callback(widget_class, store_scale);
}

static void
pl_channel_row_init(PlChannelRow *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
    for (PlRole role = 0; role < PL_N_ROLES; role++)
        pl_choice_row_add(self->role, pl_role_label(role));
}

GtkWidget *
pl_channel_row_new(PlRecording *recording, guint index)
{
    PlChannelRow *self = g_object_new(PL_TYPE_CHANNEL_ROW, NULL);

    self->recording = pl_recording_ref(recording);
    self->index = index;
    pl_channel_row_refresh(self, FALSE);
    return GTK_WIDGET(self);
}
