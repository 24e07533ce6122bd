#include "app/devices/device-card.h"

#include "app/devices/device-dialog.h"
#include "app/devices/device-names.h"
#include "app/devices/live-session.h"
#include "app/devices/port-watch.h"
#include "app/settings.h"
#include "app/style.h"
#include "app/widgets/labels.h"
#include "base/i18n.h"

#include <unistd.h>

struct _PlDeviceCard {
    GtkBox parent_instance;

    GtkImage *icon;
    GtkLabel *title;
    GtkLabel *state;
    GtkWidget *check_button;
    GtkWidget *simulate_button;
    GtkWidget *use_button;

    GPtrArray *ports; /* NULL until they have been listed */
};

G_DEFINE_FINAL_TYPE(PlDeviceCard, pl_device_card, GTK_TYPE_BOX)

static const PlPort *
find_known_port(PlDeviceCard *self)
{
    for (guint i = 0; self->ports != NULL && i < self->ports->len; i++) {
        g_autoptr(PlDeviceProfile) profile = pl_port_profile(self->ports->pdata[i]);

        if (profile->driver != NULL)
            return self->ports->pdata[i];
    }
    return NULL;
}

static void
set_look(PlDeviceCard *self, const char *icon_name, const char *style)
{
    gtk_image_set_from_icon_name(self->icon, icon_name);
    gtk_widget_set_css_classes(GTK_WIDGET(self->icon), (const char *[]){style, NULL});
}

static void
show_simulator(PlDeviceCard *self, const PlPort *known)
{
    g_autofree char *id = g_settings_get_string(pl_settings(), "simulator-preset");
    g_autoptr(PlDeviceProfile) profile = known != NULL ? pl_port_profile(known) : NULL;

    set_look(self, "avatar-default-symbolic", "accent");
    pl_label_set(self->title, _("Simulated patient"));
    for (const PlPreset *preset = pl_presets + 1; preset->id != NULL; preset++) {
        if (g_str_equal(preset->id, id))
            pl_label_printf(self->title, _("Simulated patient: %s"), _(preset->label));
    }
    if (profile != NULL)
        pl_label_printf(self->state, _("“%s” is plugged in, but not in use"), profile->label);
    else
        pl_label_set(self->state, _("For practice: no hardware is in use"));
}

static void
show_problem(PlDeviceCard *self, const char *problem)
{
    set_look(self, "dialog-warning-symbolic", "warning");
    pl_label_set(self->state, problem);
}

static void
show_device(PlDeviceCard *self, const char *spec)
{
    g_autofree char *identity = g_settings_get_string(pl_settings(), "device-id");
    g_autoptr(PlDeviceProfile) profile = pl_device_profile_load(identity, NULL);
    const PlPort *port = self->ports != NULL ? pl_chosen_device_port(self->ports) : NULL;
    g_autofree char *path = port != NULL ? g_strdup(port->path) : pl_spec_port(spec);
    gboolean is_node = path[0] == '/';
    g_auto(GStrv) further = g_settings_get_strv(pl_settings(), "further-devices");
    const guint n_further = g_strv_length(further);
    const char *label = profile->label[0] != '\0' ? profile->label : spec;

    if (n_further > 0)
        pl_label_printf(
            self->title,
            ngettext("%s, and %u further device", "%s, and %u further devices", n_further), label,
            n_further);
    else
        pl_label_set(self->title, label);
    set_look(self, "emblem-ok-symbolic", "success");
    if (pl_identity_is_usb(identity) ? port == NULL : is_node && access(path, F_OK) != 0)
        show_problem(self, _("Not plugged in"));
    else if (is_node && access(path, R_OK | W_OK) != 0)
        show_problem(self, _("Permission denied. Open Device to see what to do."));
    else if (is_node)
        pl_label_printf(self->state, _("Plugged in at %s"), path);
    else
        pl_label_set(self->state, _("Connects when a task starts"));
}

static void
update(PlDeviceCard *self)
{
    g_autofree char *spec = g_settings_get_string(pl_settings(), "device");
    const PlPort *known = spec[0] == '\0' ? find_known_port(self) : NULL;

    if (spec[0] == '\0')
        show_simulator(self, known);
    else
        show_device(self, spec);
    gtk_widget_set_visible(self->check_button, spec[0] != '\0');
    gtk_widget_set_visible(self->simulate_button, spec[0] != '\0');
    gtk_widget_set_visible(self->use_button, known != NULL);
}

static void
on_ports_changed(gpointer widget, GPtrArray *ports)
{
    PlDeviceCard *self = widget;

    g_clear_pointer(&self->ports, g_ptr_array_unref);
    self->ports = g_ptr_array_ref(ports);
    update(self);
}

static void
simulate(PlDeviceCard *self)
{
    g_autofree char *preset = g_settings_get_string(pl_settings(), "simulator-preset");

    pl_choose_simulator(preset);
}

static void
use_known(PlDeviceCard *self)
{
    const PlPort *port = find_known_port(self);
    if (port == NULL)
        return;

    g_autoptr(PlDeviceProfile) profile = pl_port_profile(port);
    /* If that fails, the task says so when it starts. */
    pl_device_profile_save(profile, NULL);
    pl_choose_device(profile, port->path);
}

static void
open_dialog(PlDeviceCard *self)
{
    GtkWindow *dialog = g_object_new(PL_TYPE_DEVICE_DIALOG, "transient-for",
                                     gtk_widget_get_root(GTK_WIDGET(self)), NULL);

    g_signal_connect_object(dialog, "unmap", G_CALLBACK(update), self, G_CONNECT_SWAPPED);
    gtk_window_present(dialog);
}

static void
pl_device_card_finalize(GObject *object)
{
    g_clear_pointer(&PL_DEVICE_CARD(object)->ports, g_ptr_array_unref);
    G_OBJECT_CLASS(pl_device_card_parent_class)->finalize(object);
}

static void
pl_device_card_class_init(PlDeviceCardClass *klass)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);

    G_OBJECT_CLASS(klass)->finalize = pl_device_card_finalize;
    gtk_widget_class_set_template_from_resource(widget_class, PL_UI("device-card"));
    gtk_widget_class_bind_template_child(widget_class, PlDeviceCard, icon);
    gtk_widget_class_bind_template_child(widget_class, PlDeviceCard, title);
    gtk_widget_class_bind_template_child(widget_class, PlDeviceCard, state);
    gtk_widget_class_bind_template_child(widget_class, PlDeviceCard, check_button);
    gtk_widget_class_bind_template_child(widget_class, PlDeviceCard, simulate_button);
    gtk_widget_class_bind_template_child(widget_class, PlDeviceCard, use_button);
    gtk_widget_class_bind_template_callback(widget_class, simulate);
    gtk_widget_class_bind_template_callback(widget_class, use_known);
    gtk_widget_class_bind_template_callback(widget_class, open_dialog);
}

static void
pl_device_card_init(PlDeviceCard *self)
{
    static const char *const changes[] = {"changed::device", "changed::simulator-preset"};

    gtk_widget_init_template(GTK_WIDGET(self));
    for (gsize i = 0; i < G_N_ELEMENTS(changes); i++)
        g_signal_connect_object(pl_settings(), changes[i], G_CALLBACK(update), self,
                                G_CONNECT_SWAPPED);
    pl_port_watch(self, on_ports_changed);
    update(self);
}
