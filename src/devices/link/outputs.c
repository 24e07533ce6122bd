#include "devices/link/outputs.h"

#include "base/i18n.h"

#include <math.h>

static const struct {
    PlLinkOutput number;
    guint16 highest;
    guint16 steps_per_unit;
    const char *at_zero, *otherwise;
} outputs[PL_N_OUTPUTS] = {
    [PL_OUTPUT_SEAL] = {PL_LINK_SEAL, 1, 1, N_("Cuff vented"), N_("Cuff sealed")},
    [PL_OUTPUT_PUMP] = {PL_LINK_PUMP, 1, 1, N_("Pump off"), N_("Pump on")},
    [PL_OUTPUT_BLEED] = {PL_LINK_BLEED, PL_LINK_BLEED_OPEN, PL_LINK_BLEED_OPEN,
                         N_("Slow valve shut"), N_("Slow valve open")},
    [PL_OUTPUT_INFLATOR] = {PL_LINK_INFLATOR, 1, 1, N_("Rapid inflator off"),
                            N_("Rapid inflator on")},
    [PL_OUTPUT_SHUNT_LARGE] = {PL_LINK_SHUNT_LARGE, 1, 1, N_("Large shunt off"),
                               N_("Large shunt on")},
    [PL_OUTPUT_SHUNT_SMALL] = {PL_LINK_SHUNT_SMALL, 1, 1, N_("Small shunt off"),
                               N_("Small shunt on")},
    [PL_OUTPUT_GAIN_1] = {PL_LINK_GAIN_1, PL_LINK_HIGHEST_GAIN, 1, NULL,
                          N_("The first sensor’s gain was set")},
    [PL_OUTPUT_GAIN_2] = {PL_LINK_GAIN_2, PL_LINK_HIGHEST_GAIN, 1, NULL,
                          N_("The second sensor’s gain was set")},
};

PlLinkOutput
pl_link_output_number(PlOutput output)
{
    return outputs[output].number;
}

guint16
pl_link_output_encode(PlOutput output, double value)
{
    const double steps = round(value * outputs[output].steps_per_unit);
    return (guint16)fmin(fmax(steps, 0), outputs[output].highest);
}

static void
log_setting(PlRecording *recording, double time_s, const char *text, JsonObject *data)
{
    pl_recording_log(
        recording,
        &(PlEvent){.kind = PL_EVENT_SETTING, .time_s = time_s, .text = text, .data = data});
}

void
pl_link_output_log(PlRecording *recording, double time_s, PlOutput output, guint16 value)
{
    g_autoptr(JsonObject) data = json_object_new();

    json_object_set_string_member(data, "output", pl_output_id(output));
    json_object_set_double_member(data, "value", (double)value / outputs[output].steps_per_unit);
    log_setting(recording, time_s,
                _(value == 0 ? outputs[output].at_zero : outputs[output].otherwise), data);
}

void
pl_link_output_log_trip(PlRecording *recording, double time_s, guint reason)
{
    static const struct {
        const char *id, *text;
    } reasons[] = {
        [PL_LINK_TRIP_NONE] = {"other", N_("The interface released the cuff by itself.")},
        [PL_LINK_TRIP_HOST_LOST] = {"host-lost", N_("The interface switched its outputs off "
                                                    "because the computer stopped answering.")},
        [PL_LINK_TRIP_PRESSURE] = {"pressure", N_("The interface released the cuff because its "
                                                  "pressure passed 300 mmHg.")},
        [PL_LINK_TRIP_SENSOR] = {"sensor", N_("The interface released the cuff because it cannot "
                                              "read the pressure. Check the sensor’s cable.")},
    };
    const guint known = reason < G_N_ELEMENTS(reasons) ? reason : PL_LINK_TRIP_NONE;
    g_autoptr(JsonObject) data = json_object_new();

    json_object_set_string_member(data, "trip", reasons[known].id);
    log_setting(recording, time_s, _(reasons[known].text), data);
    pl_recording_warn(recording, "%s", _(reasons[known].text));
}
