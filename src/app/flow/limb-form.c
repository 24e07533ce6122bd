#include "app/flow/limb-form.h"

#include "app/task/number-row.h"
#include "app/widgets/range-indicator.h"
#include "base/i18n.h"
#include "base/text.h"
#include "recording/clock-map.h"
#include "recording/own-names.h"

#include <math.h>

#define NOT_USED 0

static const char *const sites[] = {N_("Not used"), N_("Left forearm"), N_("Right forearm"),
                                    N_("Left calf"), N_("Right calf")};

typedef struct {
    guint channel;
    AdwComboRow *site;
    PlNumberRow *circumference;
} Sensor;

struct _PlLimbForm {
    GtkBox parent_instance;

    Sensor sensors[PL_FLOW_MAX_LIMBS];
    guint n_sensors;
    AdwComboRow *infused; /* 0 for neither, then the sensors */
};

G_DEFINE_FINAL_TYPE(PlLimbForm, pl_limb_form, GTK_TYPE_BOX)

static guint
site_of(const Sensor *sensor)
{
    return adw_combo_row_get_selected(sensor->site);
}

static gboolean
uses_both(PlLimbForm *self)
{
    return self->n_sensors == 2 && site_of(&self->sensors[0]) != NOT_USED &&
           site_of(&self->sensors[1]) != NOT_USED;
}

static void
update(PlLimbForm *self)
{
    for (guint i = 0; i < self->n_sensors; i++)
        gtk_widget_set_visible(GTK_WIDGET(self->sensors[i].circumference),
                               site_of(&self->sensors[i]) != NOT_USED);
    gtk_widget_set_visible(gtk_widget_get_parent(GTK_WIDGET(self->infused)), uses_both(self));
}

static GtkListBox *
append_list(PlLimbForm *self)
{
    GtkWidget *list = g_object_new(GTK_TYPE_LIST_BOX, "selection-mode", GTK_SELECTION_NONE, NULL);

    gtk_widget_add_css_class(list, "boxed-list");
    gtk_box_append(GTK_BOX(self), list);
    return GTK_LIST_BOX(list);
}

static AdwComboRow *
append_choice(GtkListBox *list, const char *title, GtkStringList *choices)
{
    AdwComboRow *row =
        g_object_new(ADW_TYPE_COMBO_ROW, "use-markup", FALSE, "model", choices, NULL);
    g_autofree char *brief = pl_text_abridge(title);

    adw_preferences_row_set_title(ADW_PREFERENCES_ROW(row), brief);
    gtk_list_box_append(list, GTK_WIDGET(row));
    return row;
}

static void
add_sensor(PlLimbForm *self, guint index, const PlChannel *channel, gboolean is_used)
{
    g_autoptr(GtkStringList) choices = gtk_string_list_new(NULL);
    g_autofree char *title = g_strdup_printf(_("Channel “%s”"), pl_name_label(channel->name));
    GtkListBox *list = append_list(self);
    Sensor *sensor = &self->sensors[self->n_sensors++];

    for (gsize i = 0; i < G_N_ELEMENTS(sites); i++)
        gtk_string_list_append(choices, _(sites[i]));
    sensor->channel = index;
    sensor->site = append_choice(list, title, choices);
    sensor->circumference =
        g_object_new(PL_TYPE_NUMBER_ROW, "title", _("Circumference"), "unit", _("mm"), "min", 80.0,
                     "max", 900.0, "usual-min", 180.0, "usual-max", 500.0, NULL);
    gtk_list_box_append(list, GTK_WIDGET(sensor->circumference));
    adw_combo_row_set_selected(sensor->site, is_used ? 1 + index % 2 : NOT_USED);
    g_signal_connect_object(sensor->site, "notify::selected", G_CALLBACK(update), self,
                            G_CONNECT_SWAPPED);
}

/* An interface cannot tell what is plugged into it, so any sensor may be a gauge. */
static void
add_sensors(PlLimbForm *self, PlRecording *recording, gboolean known_gauges)
{
    for (guint i = 0; i < pl_recording_n_channels(recording); i++) {
        const PlChannel *channel = pl_recording_channel(recording, i);
        const gboolean is_gauge = channel->role == PL_ROLE_GAUGE;

        /* Shunts and stored calibrations are the first device's. */
        if (pl_series_is_joined(channel->raw))
            continue;
        if (self->n_sensors < PL_FLOW_MAX_LIMBS && is_gauge == known_gauges &&
            (is_gauge || pl_range_indicator_suits(channel)))
            add_sensor(self, i, channel, is_gauge || self->n_sensors == 0);
    }
}

void
pl_limb_form_fill(PlLimbForm *self, PlRecording *recording)
{
    g_autoptr(GtkStringList) choices = gtk_string_list_new((const char *[]){_("Neither"), NULL});

    add_sensors(self, recording, TRUE);
    add_sensors(self, recording, FALSE);
    for (guint i = 0; i < self->n_sensors; i++) {
        g_autofree char *name = pl_text_abridge_name(
            pl_name_label(pl_recording_channel(recording, self->sensors[i].channel)->name));

        gtk_string_list_append(choices, name);
    }
    self->infused = append_choice(append_list(self), _("Infused limb"), choices);
    adw_action_row_set_subtitle(ADW_ACTION_ROW(self->infused), _("The other is its control"));
    update(self);
}

guint
pl_limb_form_get(PlLimbForm *self, PlFlowLimb limbs[PL_FLOW_MAX_LIMBS])
{
    guint count = 0;

    for (guint i = 0; i < self->n_sensors; i++) {
        const Sensor *sensor = &self->sensors[i];

        if (site_of(sensor) != NOT_USED)
            limbs[count++] = (PlFlowLimb){
                .channel = sensor->channel,
                .name = _(sites[site_of(sensor)]),
                .data_name = sites[site_of(sensor)],
                .circumference_mm = pl_number_row_get_value(sensor->circumference),
                .infused = uses_both(self) && adw_combo_row_get_selected(self->infused) == i + 1,
            };
    }
    return count;
}

const char *
pl_limb_form_get_fault(PlLimbForm *self)
{
    PlFlowLimb limbs[PL_FLOW_MAX_LIMBS];

    if (self->n_sensors == 0)
        return _("This device has no channel for a strain gauge.");
    if (pl_limb_form_get(self, limbs) == 0)
        return _("Choose a limb for at least one channel.");
    if (uses_both(self) && site_of(&self->sensors[0]) == site_of(&self->sensors[1]))
        return _("Both channels are on the same limb.");
    for (guint i = 0; i < self->n_sensors; i++) {
        if (site_of(&self->sensors[i]) != NOT_USED &&
            pl_number_row_is_refused(self->sensors[i].circumference))
            return _("Correct the circumference, or leave it empty.");
    }
    return NULL;
}

static void
pl_limb_form_class_init(PlLimbFormClass *klass)
{
}

static void
pl_limb_form_init(PlLimbForm *self)
{
    g_object_set(self, "orientation", GTK_ORIENTATION_VERTICAL, "spacing", 12, NULL);
}
