#include "app/devices/live-session.h"

#include "acquire/gauge-channel.h"
#include "acquire/known-device.h"
#include "app/settings.h"
#include "base/error.h"
#include "base/i18n.h"
#include "devices/several.h"
#include "devices/simulator/crowd.h"
#include "devices/simulator/wearable.h"
#include "recording/doubt.h"

/* Lasts as long as the session, and so longer than its reader thread. */
typedef struct {
    PlKnownDevice *known;
    gboolean was_lost;
} Attachment;

static void
attachment_free(gpointer data)
{
    Attachment *attachment = data;

    pl_known_device_free(attachment->known);
    g_free(attachment);
}

static void
describe_new_channels(PlSession *session, Attachment *attachment)
{
    pl_known_device_describe_channels(attachment->known, pl_session_get_recording(session));
}

/* A device that lost its power has forgotten the gains at which its gauges were calibrated. */
static void
restore_gains(PlSession *session, Attachment *attachment)
{
    PlAcquisition *acquisition = pl_session_get_acquisition(session);
    PlRecording *recording = pl_session_get_recording(session);

    attachment->was_lost |= pl_acquisition_state(acquisition) == PL_ACQUISITION_LOST;
    if (!attachment->was_lost || !pl_session_is_running(session))
        return;
    attachment->was_lost = FALSE;
    for (guint i = 0; i < MIN(pl_recording_n_channels(recording), 2); i++) {
        if (pl_recording_channel(recording, i)->role == PL_ROLE_GAUGE)
            pl_acquisition_set_output(acquisition, PL_OUTPUT_GAIN_1 + i,
                                      pl_gauge_channel_setup(recording, i).gain_level);
    }
}

/* Takes the known device. */
static PlSession *
start(const char *spec, PlKnownDevice *known, PlDeviceOptions options)
{
    Attachment *attachment = g_new0(Attachment, 1);

    attachment->known = known;
    pl_known_device_fill_options(known, &options);

    PlSession *session = pl_session_new_live(spec, &options);
    pl_known_device_attach(known, pl_session_get_acquisition(session));
    g_object_set_data_full(G_OBJECT(session), "pl-attachment", attachment, attachment_free);
    g_signal_connect(session, "channels-changed", G_CALLBACK(describe_new_channels), attachment);
    g_signal_connect(session, "tick", G_CALLBACK(restore_gains), attachment);
    return session;
}

PlSession *
pl_live_session_open(const char *spec, const PlDeviceOptions *options)
{
    /* A replay brings its own scales and calibrations. */
    if (g_str_has_prefix(spec, "replay:"))
        return pl_session_new_live(spec, options);
    return start(spec, pl_known_device_find(spec), *options);
}

PlSession *
pl_live_session_try(const PlDeviceProfile *profile, const char *port)
{
    g_autofree char *spec = pl_device_profile_spec(profile, port);

    return start(spec, pl_known_device_new(spec, profile), (PlDeviceOptions){0});
}

const PlPort *
pl_chosen_device_port(const GPtrArray *ports)
{
    g_autofree char *spec = g_settings_get_string(pl_settings(), "device");
    g_autofree char *identity = g_settings_get_string(pl_settings(), "device-id");
    g_autofree char *path = pl_spec_port(spec);
    const PlPort *last = pl_ports_find_path(ports, path);
    g_autofree char *there = last != NULL ? pl_port_identity(last) : NULL;

    if (!pl_identity_is_usb(identity))
        return NULL;
    return g_strcmp0(there, identity) == 0 ? last : pl_ports_find_identity(ports, identity, NULL);
}

/* The others have no use for them. */
static gboolean
takes_wearables(const PlTask *task)
{
    return g_str_equal(task->id, "monitor") || g_str_equal(task->id, "flow");
}

static char *
find_practice_spec(const PlTask *task)
{
    g_autofree char *preset = g_settings_get_string(pl_settings(), "simulator-preset");

    if (!pl_sim_is_wearable(preset) && !pl_sim_is_crowd(preset))
        return g_strconcat(task->practice_spec, preset[0] != '\0' ? ",preset=" : "", preset, NULL);
    if (g_str_equal(task->id, "monitor"))
        return g_strconcat("simulator:", preset, NULL);
    if (takes_wearables(task) && pl_sim_is_wearable(preset))
        return g_strconcat(task->practice_spec, PL_SPEC_JOINT "simulator:", preset, NULL);
    return g_strdup(task->practice_spec);
}

/* NULL if it is not plugged in. Its stable path finds it again when it is plugged back in. */
static char *
find_further_spec(const PlDeviceProfile *profile)
{
    g_autoptr(GPtrArray) ports = pl_ports_list();
    const PlPort *port = pl_ports_find_identity(ports, profile->identity, NULL);
    char rate[G_ASCII_DTOSTR_BUF_SIZE];

    if (profile->driver == NULL || (pl_identity_is_usb(profile->identity) && port == NULL))
        return NULL;

    g_autofree char *bare =
        pl_device_profile_spec(profile, port != NULL ? port->stable_path : profile->identity);
    GString *spec = g_string_new(bare);
    if (profile->rate_hz > 0)
        g_string_append_printf(spec, ",rate=%s",
                               g_ascii_formatd(rate, sizeof rate, "%.10g", profile->rate_hz));
    if (profile->baud > 0)
        g_string_append_printf(spec, ",baud=%d", profile->baud);
    if (profile->counter_column[0] != '\0')
        g_string_append_printf(spec, ",counter=%s", profile->counter_column);
    return g_string_free(spec, FALSE);
}

static PlSession *
open_with_further_devices(const char *first_spec, const PlDeviceOptions *options)
{
    g_auto(GStrv) identities = g_settings_get_strv(pl_settings(), "further-devices");
    g_autoptr(GString) spec = g_string_new(first_spec);
    g_autoptr(GPtrArray) absent = g_ptr_array_new_with_free_func(g_free);

    for (char **identity = identities; *identity != NULL; identity++) {
        g_autoptr(PlDeviceProfile) profile = pl_device_profile_load(*identity, NULL);
        g_autofree char *further = find_further_spec(profile);

        if (further != NULL)
            g_string_append_printf(spec, PL_SPEC_JOINT "%s", further);
        else
            g_ptr_array_add(absent,
                            g_strdup(profile->label[0] != '\0' ? profile->label : *identity));
    }

    PlSession *session = pl_live_session_open(spec->str, options);
    for (guint i = 0; i < absent->len; i++)
        pl_recording_doubt(pl_session_get_recording(session), PL_DOUBT_NOT_RECORDED,
                           _("“%s” is not plugged in, and is not being recorded."),
                           (const char *)absent->pdata[i]);
    return session;
}

/* NULL if it is not plugged in. */
static char *
find_chosen_spec(void)
{
    g_autofree char *spec = g_settings_get_string(pl_settings(), "device");
    g_autofree char *identity = g_settings_get_string(pl_settings(), "device-id");

    if (!pl_identity_is_usb(identity))
        return g_steal_pointer(&spec);

    g_autoptr(GPtrArray) ports = pl_ports_list();
    const PlPort *port = pl_chosen_device_port(ports);
    return port != NULL ? pl_spec_on_port(spec, port->path) : NULL;
}

PlSession *
pl_live_session_open_chosen(const PlTask *task, const PlDeviceOptions *options, GError **error)
{
    g_autofree char *chosen = g_settings_get_string(pl_settings(), "device");
    const gboolean is_practice = chosen[0] == '\0';
    g_autofree char *spec = is_practice ? find_practice_spec(task) : find_chosen_spec();

    if (spec != NULL && !is_practice && takes_wearables(task))
        return open_with_further_devices(spec, options);
    if (spec != NULL)
        return pl_live_session_open(spec, options);
    g_set_error_literal(error, PL_ERROR, PL_ERROR_NOT_FOUND,
                        _("Plug it in, or choose another device or the simulated patient."));
    return NULL;
}

void
pl_choose_device(const PlDeviceProfile *profile, const char *port)
{
    g_autofree char *spec = pl_device_profile_spec(profile, port);

    pl_choose_further_device(profile->identity, FALSE);
    g_settings_set_string(pl_settings(), "device-id", profile->identity);
    g_settings_set_string(pl_settings(), "device", spec);
}

void
pl_choose_simulator(const char *preset)
{
    g_settings_set_string(pl_settings(), "simulator-preset", preset);
    g_settings_reset(pl_settings(), "device");
    g_settings_reset(pl_settings(), "device-id");
}

void
pl_choose_further_device(const char *identity, gboolean is_recorded)
{
    g_auto(GStrv) before = g_settings_get_strv(pl_settings(), "further-devices");
    g_autoptr(GStrvBuilder) builder = g_strv_builder_new();

    for (char **other = before; *other != NULL; other++) {
        if (!g_str_equal(*other, identity))
            g_strv_builder_add(builder, *other);
    }
    if (is_recorded)
        g_strv_builder_add(builder, identity);

    g_auto(GStrv) after = g_strv_builder_end(builder);
    g_settings_set_strv(pl_settings(), "further-devices", (const char *const *)after);
}
