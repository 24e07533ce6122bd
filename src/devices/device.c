#include "devices/device.h"

#include "base/error.h"
#include "base/i18n.h"
#include "devices/bands/receiver.h"
#include "devices/daq/bitalino.h"
#include "devices/daq/dataq.h"
#include "devices/link/link.h"
#include "devices/replay.h"
#include "devices/simulator/crowd.h"
#include "devices/simulator/simulator.h"
#include "devices/simulator/wearable.h"
#include "devices/text.h"
#include "devices/watchdog.h"

#include <string.h>

/* clang-format off */
const PlDriver *const pl_drivers[] = {
    &pl_simulator_driver,
    &pl_replay_driver,
    &pl_link_driver,
    &pl_text_driver,
    &pl_dataq_driver,
    &pl_bitalino_driver,
    &pl_bands_driver,
    NULL,
};
/* clang-format on */

const char *
pl_output_id(PlOutput output)
{
    static const char *const ids[PL_N_OUTPUTS] = {
        [PL_OUTPUT_SEAL] = "seal",
        [PL_OUTPUT_PUMP] = "pump",
        [PL_OUTPUT_BLEED] = "bleed",
        [PL_OUTPUT_INFLATOR] = "inflator",
        [PL_OUTPUT_SHUNT_LARGE] = "shunt-large",
        [PL_OUTPUT_SHUNT_SMALL] = "shunt-small",
        [PL_OUTPUT_GAIN_1] = "gain-1",
        [PL_OUTPUT_GAIN_2] = "gain-2",
    };

    return ids[output];
}

gboolean
pl_output_moves_cuff(PlOutput output)
{
    return output == PL_OUTPUT_SEAL || output == PL_OUTPUT_PUMP || output == PL_OUTPUT_BLEED ||
           output == PL_OUTPUT_INFLATOR;
}

const PlDriver *
pl_driver_for_spec(const char *spec, GError **error)
{
    g_autofree char *id = g_strndup(spec, strcspn(spec, ":"));
    g_autoptr(GString) choices = g_string_new(NULL);

    for (const PlDriver *const *driver = pl_drivers; *driver != NULL; driver++) {
        if (g_str_equal((*driver)->id, id))
            return *driver;
        g_string_append_printf(choices, "%s%s", choices->len > 0 ? ", " : "", (*driver)->usage);
    }
    g_set_error(error, PL_ERROR, PL_ERROR_USAGE, _("“%s” names no device. The choices are: %s."),
                spec, choices->str);
    return NULL;
}

static gboolean
start_watchdog(PlDevice *device, GError **error)
{
    if (device->driver->switch_off == NULL || !(pl_device_has_output(device, PL_OUTPUT_SEAL) ||
                                                pl_device_has_output(device, PL_OUTPUT_INFLATOR)))
        return TRUE;

    const PlSwitchOff switch_off = device->driver->switch_off(device->state);
    device->watchdog = pl_watchdog_start(&switch_off, error);
    if (device->watchdog != NULL)
        pl_recording_warn(device->recording,
                          _("This device does not vent the cuff if its cable is pulled or the "
                            "computer fails. Stay with the patient."));
    return device->watchdog != NULL;
}

/* The error is soon replaced by the device's return, so it is a warning too. */
static gboolean
reassure_watchdog(PlDevice *device, GError **error)
{
    GError *cause = NULL;

    if (device->watchdog == NULL ||
        pl_watchdog_beat(device->watchdog, device->outputs_on != 0, &cause))
        return TRUE;
    pl_recording_warn(device->recording, "%s", cause->message);
    g_propagate_error(error, cause);
    return FALSE;
}

PlDevice *
pl_device_open(const char *spec, const PlDeviceOptions *options, PlRecording *recording,
               GCancellable *cancellable, GError **error)
{
    static const PlDeviceOptions defaults = {0};
    const PlDriver *driver = pl_driver_for_spec(spec, error);
    const char *colon = strchr(spec, ':');

    if (driver == NULL)
        return NULL;
    if (driver == &pl_simulator_driver && colon != NULL && pl_sim_is_wearable(colon + 1))
        driver = &pl_sim_wearable_driver;
    if (driver == &pl_simulator_driver && colon != NULL && pl_sim_is_crowd(colon + 1))
        driver = &pl_sim_crowd_driver;

    gpointer state =
        driver->open(colon != NULL ? colon + 1 : "", options != NULL ? options : &defaults,
                     recording, cancellable, error);
    if (state == NULL)
        return NULL;
    if (pl_recording_detail(recording, PL_DETAIL_DEVICE) == NULL)
        pl_recording_set_detail(recording, PL_DETAIL_DEVICE, spec);

    g_autoptr(PlDevice) device = g_new(PlDevice, 1);
    *device =
        (PlDevice){.driver = driver, .state = state, .recording = pl_recording_ref(recording)};
    return start_watchdog(device, error) ? g_steal_pointer(&device) : NULL;
}

PlReadStatus
pl_device_read(PlDevice *device, GError **error)
{
    g_autoptr(GError) cause = NULL;

    if (!reassure_watchdog(device, error))
        return PL_READ_FAILED;

    /* What the watchdog has done meanwhile looks to the driver like a fault of the device. */
    const PlReadStatus status = device->driver->read(device->state, &cause);
    if (cause != NULL && reassure_watchdog(device, error))
        g_propagate_error(error, g_steal_pointer(&cause));
    return status;
}

gboolean
pl_device_has_output(PlDevice *device, PlOutput output)
{
    return device->driver->has_output != NULL && device->driver->has_output(device->state, output);
}

gboolean
pl_device_set_output(PlDevice *device, PlOutput output, double value, GError **error)
{
    if (!pl_device_has_output(device, output)) {
        g_set_error_literal(error, PL_ERROR, PL_ERROR_NOT_FOUND,
                            _("The device does not have this output."));
        return FALSE;
    }
    if (pl_output_moves_cuff(output))
        device->outputs_on = (device->outputs_on & ~(1U << output)) | (guint)(value > 0) << output;
    if (value > 0 && !reassure_watchdog(device, error))
        return FALSE;
    return device->driver->set_output(device->state, output, value, error);
}

void
pl_device_close(PlDevice *device)
{
    device->driver->close(device->state);
    g_clear_pointer(&device->watchdog, pl_watchdog_dismiss);
    pl_recording_unref(device->recording);
    g_free(device);
}
