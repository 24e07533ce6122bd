#include "acquire/known-device.h"

#include "acquire/calibrate-cuff.h"
#include "acquire/calibration-library.h"
#include "acquire/companion.h"
#include "base/i18n.h"
#include "base/json.h"
#include "devices/port-identity.h"
#include "devices/several.h"
#include "recording/clock-map.h"
#include "recording/doubt.h"

#include <string.h>

struct PlKnownDevice {
    GStrv specs;
    char *driver;
    PlDeviceProfile *profile;
    GPtrArray *doubts; /* translated sentences */
    GStrv other_paths; /* the ports that were there beside it */
    guint n_described;
};

static char *
driver_of(const char *spec)
{
    return g_strndup(spec, strcspn(spec, ":"));
}

static PlKnownDevice *
known_device_new(const char *spec)
{
    PlKnownDevice *known = g_new0(PlKnownDevice, 1);

    known->specs = pl_spec_split(spec);
    known->driver = driver_of(spec);
    known->doubts = g_ptr_array_new_with_free_func(g_free);
    return known;
}

PlKnownDevice *
pl_known_device_new(const char *spec, const PlDeviceProfile *profile)
{
    PlKnownDevice *known = known_device_new(spec);

    known->profile = pl_device_profile_copy(profile);
    return known;
}

static char *
identify(const char *spec)
{
    g_autofree char *path = pl_spec_port(spec);

    if (g_str_has_prefix(spec, "simulator") || path[0] == '\0')
        return g_strdup(spec);

    g_autoptr(GPtrArray) ports = pl_ports_list();
    const PlPort *port = pl_ports_find_path(ports, path);
    return port != NULL ? pl_port_identity(port) : g_steal_pointer(&path);
}

/* One port, or one make of adapter, can lead to another device tomorrow. */
static PlDeviceProfile *
load_profile(PlKnownDevice *known, const char *spec)
{
    g_autofree char *identity = identify(spec);
    g_autofree char *driver = driver_of(spec);
    g_autoptr(GError) error = NULL;
    PlDeviceProfile *profile = pl_device_profile_load(identity, &error);

    if (error != NULL)
        g_ptr_array_add(
            known->doubts,
            g_strdup_printf(_("The device’s settings and channel scales are not in use. %s"),
                            error->message));
    if (profile->driver != NULL && !g_str_equal(profile->driver, driver)) {
        g_ptr_array_add(known->doubts,
                        g_strdup_printf(_("This port was set up for a “%s:” device, so its rate, "
                                          "scales and calibrations are not used for “%s:”."),
                                        profile->driver, driver));
        pl_device_profile_set_driver(profile, NULL);
    }
    return profile;
}

/* What is remembered of a further device's channels applies under their names in the recording. */
static void
adopt_further_channels(PlKnownDevice *known, guint number)
{
    g_autoptr(PlDeviceProfile) further = load_profile(known, known->specs[number - 1]);
    g_autoptr(GList) names = json_object_get_members(further->channels);

    for (const GList *name = names; name != NULL; name = name->next) {
        g_autofree char *source_name = pl_companion_source_name(number, name->data);

        json_object_set_object_member(
            known->profile->channels, source_name,
            pl_json_copy_object(pl_json_get_object(further->channels, name->data)));
    }
}

PlKnownDevice *
pl_known_device_find(const char *spec)
{
    PlKnownDevice *known = known_device_new(spec);

    known->profile = load_profile(known, known->specs[0]);
    for (guint i = 1; known->specs[i] != NULL; i++)
        adopt_further_channels(known, i + 1);
    return known;
}

void
pl_known_device_free(PlKnownDevice *known)
{
    g_strfreev(known->specs);
    g_free(known->driver);
    pl_device_profile_free(known->profile);
    g_ptr_array_unref(known->doubts);
    g_strfreev(known->other_paths);
    g_free(known);
}

gboolean
pl_known_device_has_profile(const PlKnownDevice *known)
{
    return known->profile->driver != NULL;
}

char *
pl_known_device_wired_spec(const PlKnownDevice *known)
{
    GString *spec = g_string_new(known->specs[0]);

    if (strchr(spec->str, ',') == NULL && known->profile->keys[0] != '\0')
        g_string_append_printf(spec, ",%s", known->profile->keys);
    for (guint i = 1; known->specs[i] != NULL; i++)
        g_string_append_printf(spec, PL_SPEC_JOINT "%s", known->specs[i]);
    return g_string_free(spec, FALSE);
}

void
pl_known_device_fill_options(const PlKnownDevice *known, PlDeviceOptions *options)
{
    if (options->baud == 0)
        options->baud = known->profile->baud;
    if (options->rate_hz == 0)
        options->rate_hz = known->profile->rate_hz;
    if (options->counter_column == NULL && known->profile->counter_column[0] != '\0')
        options->counter_column = known->profile->counter_column;
}

static char *
find_again(const char *spec, gpointer data)
{
    const PlKnownDevice *known = data;
    g_autoptr(GPtrArray) ports = pl_ports_list();
    const PlPort *port = pl_ports_find_identity(ports, known->profile->identity,
                                                (const char *const *)known->other_paths);

    return port != NULL ? pl_spec_on_port(spec, port->path) : NULL;
}

/* Only a twin with no serial number could be taken for the device. */
static GStrv
list_twins(const char *identity, const char *spec)
{
    g_autoptr(GPtrArray) ports = pl_ports_list();
    g_autofree char *path = pl_spec_port(spec);
    const PlPort *own = pl_ports_find_path(ports, path);
    g_autoptr(GStrvBuilder) paths = g_strv_builder_new();

    for (guint i = 0; i < ports->len; i++) {
        const PlPort *port = ports->pdata[i];
        g_autofree char *other = pl_port_identity(port);

        if (port != own && g_str_equal(other, identity))
            g_strv_builder_add(paths, port->path);
    }
    return g_strv_builder_end(paths);
}

void
pl_known_device_attach(PlKnownDevice *known, PlAcquisition *acquisition)
{
    PlRecording *recording = pl_acquisition_recording(acquisition);
    g_autofree char *id = pl_device_profile_library_id(known->profile, known->driver);

    pl_recording_set_detail(recording, PL_DETAIL_DEVICE_ID, id);
    pl_recording_set_detail(recording, PL_DETAIL_DEVICE_DRIVER, known->driver);
    for (guint i = 0; i < known->doubts->len; i++)
        pl_recording_doubt(recording, PL_DOUBT_SETTINGS_UNUSED, "%s",
                           (const char *)known->doubts->pdata[i]);
    if (pl_identity_is_usb(known->profile->identity)) {
        known->other_paths = list_twins(known->profile->identity, known->specs[0]);
        pl_acquisition_set_finder(acquisition, find_again, known);
    }
}

void
pl_known_device_describe_channels(PlKnownDevice *known, PlRecording *recording)
{
    /* The simulator's channels come a moment before the detail that picks its library. */
    if (g_str_equal(known->driver, "simulator") && !pl_recording_is_simulated(recording))
        return;
    while (known->n_described < pl_recording_n_channels(recording)) {
        guint index = known->n_described++;
        g_autoptr(GError) error = NULL;

        pl_device_profile_apply(known->profile, recording, index);
        if (pl_recording_channel(recording, index)->role == PL_ROLE_CUFF &&
            !pl_series_is_joined(pl_recording_channel(recording, index)->raw) &&
            !pl_cuff_channel_restore(recording, index, &error))
            pl_recording_doubt(recording, PL_DOUBT_SETTINGS_UNUSED,
                               _("The cuff’s calibration is not in use. %s"), error->message);
    }
}
