#include "cli/device-request.h"

#include "base/i18n.h"
#include "devices/several.h"

void
pl_device_request_clear(PlDeviceRequest *request)
{
    g_strfreev(request->specs);
    g_free(request->rate_text);
    g_free(request->counter_column);
    g_free(request->time_column);
    g_strfreev(request->scales);
    g_free(request->spec);
    g_clear_pointer(&request->known, pl_known_device_free);
    g_clear_pointer(&request->options.traffic, pl_traffic_unref);
}

static void
use_profile(PlDeviceRequest *request)
{
    request->known = pl_known_device_find(request->spec);
    if (!pl_known_device_has_profile(request->known))
        pl_print_notice("%s", _("No settings are remembered for this device. Set it up in the "
                                "window, under Device."));
    g_free(request->spec);
    request->spec = pl_known_device_wired_spec(request->known);
    pl_known_device_fill_options(request->known, &request->options);
}

static gboolean
check_request(PlDeviceRequest *request, GError **error)
{
    if (request->specs == NULL)
        return pl_refuse_call(
            error, _("Name the source with --device. “plethora-cli devices” lists them."));
    if (request->options.baud < 0)
        return pl_refuse_call(error, _("--baud needs a number above zero."));
    request->spec = pl_spec_join(request->specs, error);
    if (request->spec == NULL ||
        !pl_option_positive("--rate", request->rate_text, &request->options.rate_hz, error))
        return FALSE;
    request->options.counter_column = request->counter_column;
    request->options.time_column = request->time_column;
    /* A replay brings its own scales and calibrations. */
    if (request->uses_profile && !g_str_has_prefix(request->spec, "replay:"))
        use_profile(request);
    return TRUE;
}

gboolean
pl_device_request_parse(PlDeviceRequest *request, PlCall *call, const GOptionEntry *own,
                        GError **error)
{
    const GOptionEntry shared[] = {
        {"device", 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &request->specs,
         N_("The source, such as simulator:toe-pressure or text:/dev/ttyUSB0; may be repeated"),
         "SPEC"},
        {"use-profile", 0, 0, G_OPTION_ARG_NONE, &request->uses_profile,
         N_("Use the settings, scales and cuff calibration that the window has stored for it"),
         NULL},
        {"fast", 0, 0, G_OPTION_ARG_NONE, &request->options.fast,
         N_("Run a simulator or a replay unpaced"), NULL},
        {"baud", 0, 0, G_OPTION_ARG_INT, &request->options.baud, N_("The serial port's speed"),
         "N"},
        {"rate", 0, 0, G_OPTION_ARG_STRING, &request->rate_text, N_("The source's sample rate"),
         "HZ"},
        {"counter", 0, 0, G_OPTION_ARG_STRING, &request->counter_column,
         N_("A column that counts samples, so that lost ones are noticed"), "COLUMN"},
        {"time", 0, 0, G_OPTION_ARG_STRING, &request->time_column,
         N_("A column of time stamps, in s, ms, us or min"), "COLUMN[:UNIT]"},
        {"scale", 0, 0, G_OPTION_ARG_STRING_ARRAY, &request->scales,
         N_("Store a scale beside a channel's raw samples; may be repeated"),
         "CH=GAIN,OFFSET,UNIT"},
    };
    g_autoptr(GArray) all = g_array_new(TRUE, TRUE, sizeof(GOptionEntry));

    g_array_append_vals(all, shared, G_N_ELEMENTS(shared));
    for (; own->long_name != NULL; own++)
        g_array_append_vals(all, own, 1);
    return pl_call_parse(call, &g_array_index(all, GOptionEntry, 0), error) &&
           check_request(request, error);
}

PlAcquisition *
pl_device_request_start(PlDeviceRequest *request)
{
    PlAcquisition *acquisition = pl_acquisition_start(request->spec, &request->options);

    if (request->known != NULL)
        pl_known_device_attach(request->known, acquisition);
    return acquisition;
}

/* A scale on the command line takes the place of a remembered one, and does not multiply it. */
static gboolean
replace_scales(PlRecording *recording, char **scales, GError **error)
{
    g_autoptr(GArray) remembered = g_array_new(FALSE, FALSE, sizeof(PlChannel));

    for (guint i = 0; i < pl_recording_n_channels(recording); i++) {
        PlChannel bare = *pl_recording_channel(recording, i);

        g_array_append_val(remembered, bare);
        bare.gain = bare.offset = 0;
        bare.calibration = NULL;
        pl_recording_replace_channel(recording, i, &bare);
    }
    if (!pl_option_apply_scales(recording, scales, error))
        return FALSE;
    for (guint i = 0; i < remembered->len; i++) {
        if (pl_recording_channel(recording, i)->gain == 0)
            pl_recording_replace_channel(recording, i, &g_array_index(remembered, PlChannel, i));
    }
    return TRUE;
}

gboolean
pl_device_request_describe(PlDeviceRequest *request, PlRecording *recording, GError **error)
{
    if (request->known == NULL)
        return pl_option_apply_scales(recording, request->scales, error);
    pl_known_device_describe_channels(request->known, recording);
    return replace_scales(recording, request->scales, error);
}

void
pl_device_news_tell(PlDeviceNews *news, PlAcquisition *acquisition, PlAcquisitionState state)
{
    g_autoptr(GError) cause = pl_acquisition_dup_error(acquisition);
    g_auto(GStrv) warnings = pl_recording_warnings(pl_acquisition_recording(acquisition));

    while (warnings[news->n_warnings] != NULL)
        pl_print_notice("%s", warnings[news->n_warnings++]);
    if (state == news->state)
        return;
    if (state == PL_ACQUISITION_SILENT)
        pl_print_notice("%s", _("The device is sending no samples."));
    else if (state == PL_ACQUISITION_LOST && cause != NULL)
        pl_print_notice(_("The device is lost. Recording goes on when it is back. (%s)"),
                        cause->message);
    else if (state == PL_ACQUISITION_RUNNING && news->state != PL_ACQUISITION_CONNECTING)
        pl_print_notice("%s", _("The device is back."));
    news->state = state;
}
