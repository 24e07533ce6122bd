#include "app/pressure/pressure-setup-form.h"

#include "app/pressure/body-map.h"
#include "app/pressure/site-rows.h"
#include "app/settings.h"
#include "base/i18n.h"
#include "base/text.h"
#include "recording/own-names.h"
#include "recording/worn.h"

#include <math.h>

struct _PlPressureSetupForm {
    GtkBox parent_instance;

    PlBodyMap *map;
    GtkListBox *probe_list;
    AdwComboRow *probe_rows[PL_PRESSURE_MAX_PROBES];
    PlNumberRow *width;
    PlNumberRow *height;
    GtkSwitch *emptying;

    int channels[PL_PRESSURE_MAX_PROBES];
    guint n_probes;
    guint channels_seen;
    const char *width_key; /* the setting for the kind of cuff in use */
};

G_DEFINE_FINAL_TYPE(PlPressureSetupForm, pl_pressure_setup_form, GTK_TYPE_BOX)

static const PlBodySite no_site = {0};

static void
suit_cuff_to(PlPressureSetupForm *self, PlBodySite site)
{
    const char *key = pl_body_site_is_digit(site) ? "digit-cuff-width-cm" : "limb-cuff-width-cm";

    if (g_strcmp0(key, self->width_key) == 0)
        return;
    self->width_key = key;
    pl_cuff_width_row_expect(self->width, site);
    pl_number_row_set_value(self->width, g_settings_get_double(pl_settings(), key));
}

static void
show_sites(PlPressureSetupForm *self)
{
    PlBodySite sites[PL_PRESSURE_MAX_PROBES] = {0};

    for (guint i = 0; i < self->n_probes; i++) {
        sites[i] = pl_site_row_get_site(self->probe_rows[i]);
        if (sites[i].part != PL_PART_UNKNOWN)
            suit_cuff_to(self, sites[i]);
    }
    pl_body_map_show_probes(self->map, sites, self->n_probes);
}

/* The first probe is for the left side. The rows allow any other arrangement. */
static void
on_site_picked(PlPressureSetupForm *self, const char *site_id)
{
    PlBodySite site = pl_body_site_from_id(site_id);
    gboolean was_picked = FALSE;

    for (guint i = 0; i < self->n_probes; i++) {
        PlBodySite present = pl_site_row_get_site(self->probe_rows[i]);
        gboolean is_same = pl_body_site_compare(present, site) == 0;

        if (is_same || present.part != site.part)
            pl_site_row_set_site(self->probe_rows[i], no_site);
        was_picked |= is_same;
    }
    if (!was_picked && self->n_probes > 0)
        pl_site_row_set_site(self->probe_rows[MIN(site.side, self->n_probes - 1)], site);
}

static void
add_probe(PlPressureSetupForm *self, int channel, const char *name)
{
    guint probe = self->n_probes++;
    g_autofree char *brief = pl_text_abridge_name(name);
    g_autofree char *title = g_strdup_printf(_("Probe %u (%s)"), probe + 1, brief);

    self->channels[probe] = channel;
    self->probe_rows[probe] = pl_site_row_new(title, _("Not in use"));
    gtk_list_box_insert(self->probe_list, GTK_WIDGET(self->probe_rows[probe]), (int)probe);
    g_signal_connect_object(self->probe_rows[probe], "notify::selected", G_CALLBACK(show_sites),
                            self, G_CONNECT_SWAPPED);
}

/* A device that names no pulse probe may still have one, on any channel but the cuff's. */
static void
adopt_channels(PlPressureSetupForm *self, PlSession *session)
{
    PlRecording *recording = pl_session_get_recording(session);
    gboolean names_probes = pl_recording_find_unworn(recording, PL_ROLE_PPG) >= 0;

    /* Until samples come, a device may have more channels to add, which tell what it is. */
    if (pl_recording_end_s(recording) <= 0)
        return;
    for (; self->channels_seen < pl_recording_n_channels(recording); self->channels_seen++) {
        const PlChannel *channel = pl_recording_channel(recording, self->channels_seen);

        if (self->n_probes < PL_PRESSURE_MAX_PROBES &&
            !pl_recording_channel_is_worn(recording, self->channels_seen) &&
            (names_probes ? channel->role == PL_ROLE_PPG : channel->role != PL_ROLE_CUFF))
            add_probe(self, (int)self->channels_seen, pl_name_label(channel->name));
    }
}

void
pl_pressure_setup_form_follow(PlPressureSetupForm *self, PlSession *session)
{
    g_signal_connect_object(session, "tick", G_CALLBACK(adopt_channels), self, G_CONNECT_SWAPPED);
    adopt_channels(self, session);
}

static const char *
check_sites(const PlPressureSetup *setup)
{
    PlBodySite first = setup->probes[0].site;
    PlBodySite second = setup->probes[1].site;

    if (setup->n_probes > 1 && pl_body_site_compare(first, second) == 0)
        return _("Both probes are on the same site.");
    if (setup->n_probes > 1 && pl_body_site_is_digit(first) != pl_body_site_is_digit(second))
        return _("Measure digits and limbs separately: their cuffs differ.");
    return NULL;
}

const char *
pl_pressure_setup_form_read(PlPressureSetupForm *self, PlPressureSetup *setup)
{
    *setup = (PlPressureSetup){.empties_digit = gtk_switch_get_active(self->emptying)};
    for (guint i = 0; i < self->n_probes; i++) {
        PlBodySite site = pl_site_row_get_site(self->probe_rows[i]);

        if (site.part != PL_PART_UNKNOWN)
            setup->probes[setup->n_probes++] =
                (PlCuffPlacement){site, self->channels[i], pl_number_row_get_value(self->width),
                                  pl_cuff_height_row_get_cm(self->height)};
    }
    setup->empties_digit &= pl_body_site_is_digit(setup->probes[0].site);
    if (self->n_probes == 0)
        return _("The device has no channel for a pulse probe.");
    if (pl_number_row_is_refused(self->width) || pl_number_row_is_refused(self->height))
        return _("Correct the cuff’s width or height.");
    return check_sites(setup);
}

void
pl_pressure_setup_form_remember(PlPressureSetupForm *self)
{
    double width_cm = pl_number_row_get_value(self->width);

    if (isfinite(width_cm))
        g_settings_set_double(pl_settings(), self->width_key, width_cm);
}

static gboolean
pl_pressure_setup_form_grab_focus(GtkWidget *widget)
{
    return gtk_widget_grab_focus(GTK_WIDGET(PL_PRESSURE_SETUP_FORM(widget)->map));
}

static void
pl_pressure_setup_form_class_init(PlPressureSetupFormClass *klass)
{
    GTK_WIDGET_CLASS(klass)->grab_focus = pl_pressure_setup_form_grab_focus;
}

static GtkWidget *
emptying_row_new(PlPressureSetupForm *self)
{
    AdwActionRow *row = g_object_new(ADW_TYPE_ACTION_ROW, "title", _("Empty the digit first"),
                                     "subtitle", _("Press the pulp while the cuff inflates"), NULL);

    self->emptying = g_object_new(GTK_TYPE_SWITCH, "valign", GTK_ALIGN_CENTER, NULL);
    g_settings_bind(pl_settings(), "empty-digit", self->emptying, "active",
                    G_SETTINGS_BIND_DEFAULT);
    adw_action_row_add_suffix(row, GTK_WIDGET(self->emptying));
    adw_action_row_set_activatable_widget(row, GTK_WIDGET(self->emptying));
    return GTK_WIDGET(row);
}

static void
pl_pressure_setup_form_init(PlPressureSetupForm *self)
{
    GtkBox *columns = g_object_new(GTK_TYPE_BOX, "spacing", 18, "homogeneous", TRUE, NULL);
    GtkListBox *cuff_list = pl_boxed_list_new();

    g_object_set(self, "orientation", GTK_ORIENTATION_VERTICAL, "spacing", 30, NULL);
    self->map = g_object_new(PL_TYPE_BODY_MAP, NULL);
    self->probe_list = pl_boxed_list_new();
    self->width = pl_cuff_width_row_new();
    self->height = pl_cuff_height_row_new();
    suit_cuff_to(self, (PlBodySite){.part = PL_PART_TOE});
    pl_number_row_set_value(self->height, 0);
    g_signal_connect_object(self->map, "site-picked", G_CALLBACK(on_site_picked), self,
                            G_CONNECT_SWAPPED);

    gtk_list_box_append(self->probe_list, emptying_row_new(self));
    gtk_list_box_append(cuff_list, GTK_WIDGET(self->width));
    gtk_list_box_append(cuff_list, GTK_WIDGET(self->height));
    gtk_box_append(columns, GTK_WIDGET(self->probe_list));
    gtk_box_append(columns, GTK_WIDGET(cuff_list));
    gtk_box_append(GTK_BOX(self), GTK_WIDGET(self->map));
    gtk_box_append(GTK_BOX(self), GTK_WIDGET(columns));
}
