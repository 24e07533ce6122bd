#include "app/devices/device-setup.h"

#include "app/devices/channel-table.h"
#include "app/devices/live-session.h"
#include "app/dialogs.h"
#include "app/settings.h"
#include "app/style.h"
#include "app/task/number-row.h"
#include "app/widgets/labels.h"
#include "base/i18n.h"

#include <math.h>

#define SLOWEST_USUAL_HZ 50.0
#define SLOWEST_BAND_HZ 0.1

/* The first asks for a choice. */
static const struct {
    const char *driver;
    const char *label;
    gboolean has_baud, has_rate, has_counter, has_keys;
} kinds[] = {
    {NULL, N_("Choose…"), FALSE, FALSE, FALSE, FALSE},
    {"link", N_("Plethora interface"), .has_baud = TRUE},
    {"dataq", N_("DATAQ"), .has_rate = TRUE, .has_keys = TRUE},
    {"bitalino", N_("BITalino"), .has_rate = TRUE, .has_keys = TRUE},
    {"text", N_("Lines of numbers"), .has_baud = TRUE, .has_rate = TRUE, .has_counter = TRUE},
    {"bands", N_("Receiver for many bands"), .has_baud = TRUE, .has_rate = TRUE},
};

struct _PlDeviceSetup {
    GtkBox parent_instance;

    GtkEditable *label;
    AdwComboRow *kind;
    GtkStringList *kind_names;
    GtkWidget *speeds;
    PlNumberRow *baud;
    PlNumberRow *rate;
    GtkEditable *counter;
    GtkEditable *keys;
    PlChannelTable *channels;
    GtkLabel *state;
    GtkWidget *connect_button;
    GtkWidget *add_button;
    GtkWidget *use_button;

    PlDeviceProfile *profile;
    char *port;
    PlSession *session; /* NULL unless it is being tried with the present settings */
};

G_DEFINE_FINAL_TYPE(PlDeviceSetup, pl_device_setup, GTK_TYPE_BOX)

static void
take_text(char **member, GtkEditable *entry)
{
    g_free(*member);
    *member = g_strstrip(
        g_strdup(gtk_widget_get_visible(GTK_WIDGET(entry)) ? gtk_editable_get_text(entry) : ""));
}

static double
number_or_zero(PlNumberRow *row)
{
    return gtk_widget_get_visible(GTK_WIDGET(row)) ? fmax(pl_number_row_get_value(row), 0) : 0;
}

static void
read_form(PlDeviceSetup *self)
{
    PlDeviceProfile *profile = self->profile;

    pl_device_profile_set_driver(profile, kinds[adw_combo_row_get_selected(self->kind)].driver);
    profile->baud = (int)number_or_zero(self->baud);
    profile->rate_hz = number_or_zero(self->rate);
    take_text(&profile->label, self->label);
    take_text(&profile->counter_column, self->counter);
    take_text(&profile->keys, self->keys);
}

static char *
describe_running(PlRecording *recording)
{
    guint count = pl_recording_n_channels(recording);
    g_auto(GStrv) warnings = pl_recording_warnings(recording);

    if (warnings[0] != NULL || count == 0)
        return g_strjoinv(" ", warnings);
    return g_strdup_printf(
        ngettext("Connected: %u channel at %g Hz", "Connected: %u channels at %g Hz", count), count,
        pl_series_rate_hz(pl_recording_channel(recording, 0)->raw));
}

static char *
describe_state(PlDeviceSetup *self, const GError *error)
{
    if (self->session == NULL)
        return g_strdup(adw_combo_row_get_selected(self->kind) == 0
                            ? _("Say what kind of device this is. Nothing has been sent to it.")
                            : _("Connect, to see its channels."));
    if (error != NULL)
        return g_strdup(error->message);
    if (pl_session_is_running(self->session))
        return describe_running(pl_session_get_recording(self->session));
    return g_strdup(pl_acquisition_state(pl_session_get_acquisition(self->session)) ==
                            PL_ACQUISITION_CONNECTING
                        ? _("Connecting…")
                        : _("No data is arriving. Check the device and its cable."));
}

static gboolean
is_another_chosen(PlDeviceSetup *self)
{
    g_autofree char *chosen = g_settings_get_string(pl_settings(), "device-id");

    return chosen[0] != '\0' && !g_str_equal(chosen, self->profile->identity);
}

static void
show_state(PlDeviceSetup *self)
{
    g_autoptr(GError) error =
        self->session != NULL ? pl_acquisition_dup_error(pl_session_get_acquisition(self->session))
                              : NULL;
    g_autofree char *text = describe_state(self, error);
    gboolean is_running = self->session != NULL && pl_session_is_running(self->session);
    gboolean is_complete = adw_combo_row_get_selected(self->kind) > 0 &&
                           !pl_number_row_is_refused(self->baud) &&
                           !pl_number_row_is_refused(self->rate);

    pl_label_set(self->state, text);
    pl_widget_set_style(self->state, "error", error != NULL);
    gtk_widget_set_visible(self->connect_button, !is_running);
    gtk_widget_set_sensitive(self->connect_button, is_complete);
    gtk_widget_set_visible(self->use_button, is_running);
    gtk_widget_set_sensitive(self->use_button, pl_channel_table_is_valid(self->channels));
    gtk_widget_set_visible(self->add_button, is_running && is_another_chosen(self));
    gtk_widget_set_sensitive(self->add_button, pl_channel_table_is_valid(self->channels));
}

/* The port is free again when this returns. */
static void
disconnect_device(PlDeviceSetup *self)
{
    if (self->session == NULL)
        return;
    pl_channel_table_edit(self->channels, NULL, NULL);
    g_signal_handlers_disconnect_by_data(self->session, self);
    g_clear_object(&self->session);
}

static void
connect_device(PlDeviceSetup *self)
{
    disconnect_device(self);
    read_form(self);
    self->session = pl_live_session_try(self->profile, self->port);
    pl_channel_table_edit(self->channels, self->session, self->profile);
    g_signal_connect_swapped(self->session, "tick", G_CALLBACK(show_state), self);
    show_state(self);
}

static void
on_changed(PlDeviceSetup *self)
{
    if (self->profile == NULL)
        return;

    guint kind = adw_combo_row_get_selected(self->kind);
    disconnect_device(self);
    g_object_set(self->rate, "usual-min",
                 g_strcmp0(kinds[kind].driver, "bands") == 0 ? SLOWEST_BAND_HZ : SLOWEST_USUAL_HZ,
                 NULL);
    gtk_widget_set_visible(self->speeds, kinds[kind].has_baud || kinds[kind].has_rate);
    gtk_widget_set_visible(GTK_WIDGET(self->baud), kinds[kind].has_baud);
    gtk_widget_set_visible(GTK_WIDGET(self->rate), kinds[kind].has_rate);
    gtk_widget_set_visible(GTK_WIDGET(self->counter), kinds[kind].has_counter);
    gtk_widget_set_visible(GTK_WIDGET(self->keys), kinds[kind].has_keys);
    show_state(self);
}

static void
use_device(PlDeviceSetup *self, GtkWidget *button)
{
    g_autoptr(GError) error = NULL;

    read_form(self);
    if (!pl_channel_table_drop_replaced_calibrations(self->channels, &error) ||
        !pl_device_profile_save(self->profile, &error)) {
        pl_show_error(self, _("Cannot Remember the Device"), error->message);
        return;
    }
    disconnect_device(self);
    if (button == self->add_button)
        pl_choose_further_device(self->profile->identity, TRUE);
    else
        pl_choose_device(self->profile, self->port);
    gtk_widget_activate_action(GTK_WIDGET(self), "window.close", NULL);
}

static void
pl_device_setup_unroot(GtkWidget *widget)
{
    disconnect_device(PL_DEVICE_SETUP(widget));
    GTK_WIDGET_CLASS(pl_device_setup_parent_class)->unroot(widget);
}

static void
pl_device_setup_dispose(GObject *object)
{
    PlDeviceSetup *self = PL_DEVICE_SETUP(object);

    g_clear_pointer(&self->profile, pl_device_profile_free);
    g_clear_pointer(&self->port, g_free);
    G_OBJECT_CLASS(pl_device_setup_parent_class)->dispose(object);
}

static void
pl_device_setup_class_init(PlDeviceSetupClass *klass)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);

    G_OBJECT_CLASS(klass)->dispose = pl_device_setup_dispose;
    widget_class->unroot = pl_device_setup_unroot;
    g_type_ensure(PL_TYPE_CHANNEL_TABLE);
    g_type_ensure(PL_TYPE_NUMBER_ROW);
    gtk_widget_class_set_template_from_resource(widget_class, PL_UI("device-setup"));
    gtk_widget_class_bind_template_child(widget_class, PlDeviceSetup, label);
    gtk_widget_class_bind_template_child(widget_class, PlDeviceSetup, kind);
    gtk_widget_class_bind_template_child(widget_class, PlDeviceSetup, kind_names);
    gtk_widget_class_bind_template_child(widget_class, PlDeviceSetup, speeds);
    gtk_widget_class_bind_template_child(widget_class, PlDeviceSetup, baud);
    gtk_widget_class_bind_template_child(widget_class, PlDeviceSetup, rate);
    gtk_widget_class_bind_template_child(widget_class, PlDeviceSetup, counter);
    gtk_widget_class_bind_template_child(widget_class, PlDeviceSetup, keys);
    gtk_widget_class_bind_template_child(widget_class, PlDeviceSetup, channels);
    gtk_widget_class_bind_template_child(widget_class, PlDeviceSetup, state);
    gtk_widget_class_bind_template_child(widget_class, PlDeviceSetup, connect_button);
    gtk_widget_class_bind_template_child(widget_class, PlDeviceSetup, add_button);
    gtk_widget_class_bind_template_child(widget_class, PlDeviceSetup, use_button);
    gtk_widget_class_bind_template_callback(widget_class, on_changed);
    gtk_widget_class_bind_template_callback(widget_class, connect_device);
    gtk_widget_class_bind_template_callback(widget_class, use_device);
}

static void
pl_device_setup_init(PlDeviceSetup *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
}

/* In full: a high baud rate would otherwise be shown with an exponent. */
static void
show_number(PlNumberRow *row, double value)
{
    g_autofree char *text = value > 0 ? g_strdup_printf("%.10g", value) : g_strdup("");

    gtk_editable_set_text(pl_number_row_get_entry(row), text);
}

GtkWidget *
pl_device_setup_new(PlDeviceProfile *profile, const char *port)
{
    PlDeviceSetup *self = g_object_new(PL_TYPE_DEVICE_SETUP, NULL);

    for (guint i = 0; i < G_N_ELEMENTS(kinds); i++) {
        gtk_string_list_append(self->kind_names, _(kinds[i].label));
        if (g_strcmp0(kinds[i].driver, profile->driver) == 0)
            adw_combo_row_set_selected(self->kind, i);
    }
    gtk_editable_set_text(self->label, profile->label);
    gtk_editable_set_text(self->counter, profile->counter_column);
    gtk_editable_set_text(self->keys, profile->keys);
    show_number(self->baud, profile->baud);
    show_number(self->rate, profile->rate_hz);
    self->profile = profile;
    self->port = g_strdup(port);
    on_changed(self);
    if (adw_combo_row_get_selected(self->kind) > 0)
        connect_device(self);
    return GTK_WIDGET(self);
}
