#include "acquire/rig/traffic-file.h"

#include "base/error.h"
#include "base/i18n.h"
#include "base/json.h"
#include "devices/port-identity.h"

#define FORMAT_VERSION 1

static void
add_option(JsonBuilder *builder, const char *name, const char *value)
{
    if (value == NULL)
        return;
    json_builder_add_string_value(builder, name);
    json_builder_add_string_value(builder, value);
}

static void
add_number_option(JsonBuilder *builder, const char *name, double value)
{
    char text[G_ASCII_DTOSTR_BUF_SIZE];

    add_option(builder, name, value > 0 ? g_ascii_dtostr(text, sizeof text, value) : NULL);
}

static void
add_scales(JsonBuilder *builder, PlRecording *recording)
{
    char gain[G_ASCII_DTOSTR_BUF_SIZE], offset[G_ASCII_DTOSTR_BUF_SIZE];

    for (guint i = 0; i < pl_recording_n_channels(recording); i++) {
        const PlChannel *channel = pl_recording_channel(recording, i);
        g_autofree char *scale =
            g_strdup_printf("%u=%s,%s,%s", i + 1, g_ascii_dtostr(gain, sizeof gain, channel->gain),
                            g_ascii_dtostr(offset, sizeof offset, channel->offset), channel->unit);

        add_option(builder, "--scale", channel->gain != 0 ? scale : NULL);
    }
}

static void
add_options(JsonBuilder *builder, PlAcquisition *acquisition, const PlRigPlan *plan)
{
    const PlDeviceOptions *options = pl_acquisition_options(acquisition);

    pl_json_begin_array(builder, "options");
    add_number_option(builder, "--seconds", plan->listening_s);
    add_number_option(builder, "--rate", options->rate_hz);
    add_number_option(builder, "--baud", options->baud);
    add_option(builder, "--counter", options->counter_column);
    add_option(builder, "--time", options->time_column);
    add_scales(builder, pl_acquisition_recording(acquisition));
    add_option(builder, "--outputs", plan->tries_outputs ? "--yes" : NULL);
    add_number_option(builder, "--leak-test", plan->leak_test_mmhg);
    json_builder_end_array(builder);
}

gboolean
pl_traffic_file_write(PlAcquisition *acquisition, const PlRigPlan *plan, const GPtrArray *findings,
                      const char *path, GError **error)
{
    PlTraffic *traffic = pl_acquisition_options(acquisition)->traffic;

    if (traffic == NULL || pl_traffic_is_empty(traffic)) {
        g_set_error_literal(error, PL_ERROR, PL_ERROR_NOT_FOUND,
                            _("There is no traffic to save: nothing passed over a port or a TCP "
                              "connection."));
        return FALSE;
    }

    g_autofree char *portless = pl_spec_on_port(pl_acquisition_first_spec(acquisition), "PORT");
    g_autoptr(JsonBuilder) builder = pl_json_builder_new();
    pl_json_add_string(builder, "format", "plethora-traffic");
    pl_json_add_int(builder, "version", FORMAT_VERSION);
    pl_json_add_string(builder, "program", PL_VERSION);
    pl_json_add_string(builder, "device", portless);
    add_options(builder, acquisition, plan);
    pl_rig_findings_describe(findings, builder);
    pl_traffic_describe(traffic, builder);

    g_autoptr(JsonObject) contents = pl_json_builder_finish(builder);
    g_autofree char *text = pl_json_to_text(contents, FALSE);
    return g_file_set_contents_full(path, text, -1, G_FILE_SET_CONTENTS_CONSISTENT, 0600, error);
}
