#pragma once

#include "acquire/cuff.h"
#include "devices/device.h"

/* The thread that reads a device into a recording. It waits on neither the window nor the disk.
 * Any thread may call these; only pl_acquisition_free() blocks. */
typedef struct PlAcquisition PlAcquisition;

typedef enum {
    PL_ACQUISITION_CONNECTING, /* the recording may have no channels yet */
    PL_ACQUISITION_RUNNING,
    PL_ACQUISITION_SILENT, /* open, but no samples come */
    PL_ACQUISITION_LOST,   /* unplugged: the recording grows by lost samples until it is back */
    PL_ACQUISITION_ENDED,  /* the source has no more, or it was stopped */
    PL_ACQUISITION_FAILED, /* it could not be opened, or broke and cannot come back */
} PlAcquisitionState;

static inline gboolean
pl_acquisition_state_is_over(PlAcquisitionState state)
{
    return state == PL_ACQUISITION_ENDED || state == PL_ACQUISITION_FAILED;
}

/* Opens the device in the new thread. The options are copied, and may be NULL. Where the SPEC names
 * several devices (devices/several.h), the options and all that follows concern the first. */
PlAcquisition *pl_acquisition_start(const char *spec, const PlDeviceOptions *options);

/* The same one throughout. Take a reference to keep it afterwards. */
PlRecording *pl_acquisition_recording(PlAcquisition *acquisition);

PlAcquisitionState pl_acquisition_state(PlAcquisition *acquisition);

/* Why the device failed or is lost, or was lost when it was stopped; otherwise NULL. */
GError *pl_acquisition_dup_error(PlAcquisition *acquisition);

/* Whether a further device's channels are still to come. If one never will, that is a warning in
 * the recording, and sets the error. */
gboolean pl_acquisition_is_joining(PlAcquisition *acquisition, GError **error);

/* The least that the computer's clock was ahead of a sample's time on its arrival, since the last
 * call; infinite if none came. Only differences between delays mean anything. */
double pl_acquisition_take_delay_s(PlAcquisition *acquisition);

/* The true rate as a share of the stated one, by the computer's clock. NaN for the first seconds,
 * and for a source that this computer times. */
double pl_acquisition_speed(PlAcquisition *acquisition);

/* The first device's, as it was started. */
const char *pl_acquisition_first_spec(PlAcquisition *acquisition);
const PlDeviceOptions *pl_acquisition_options(PlAcquisition *acquisition);

/* Called in the reader thread before each try at reopening a lost device, with the last SPEC that
 * worked. Returns the SPEC to try, or NULL to wait. Without one, the same SPEC is tried. */
typedef char *(*PlDeviceFinder)(const char *spec, gpointer user_data);
void pl_acquisition_set_finder(PlAcquisition *acquisition, PlDeviceFinder finder,
                               gpointer user_data);

/* The reader thread sets an output after its present read. Every output returns to zero, and stays
 * there until it is asked for again, on any error, on silence and on exit. Only shunts and gains
 * can be set here: a request for any other output is ignored. */
gboolean pl_acquisition_has_output(PlAcquisition *acquisition, PlOutput output);
void pl_acquisition_set_output(PlAcquisition *acquisition, PlOutput output, double value);

/* Switches a shunt on for so much of the recording's time, and then off. FALSE if the device has no
 * such shunt. The poll is TRUE from this call until the shunt is off again. */
gboolean pl_acquisition_switch_shunt(PlAcquisition *acquisition, PlOutput shunt, double duration_s);
gboolean pl_acquisition_is_shunting(PlAcquisition *acquisition);

/* The same one throughout; it lasts as long as the acquisition. */
PlCuff *pl_acquisition_cuff(PlAcquisition *acquisition);

/* Asks the thread to close the device. Poll for ENDED or FAILED. */
void pl_acquisition_stop(PlAcquisition *acquisition);

/* Stops, and waits for the device to close if that is not yet done. */
void pl_acquisition_free(PlAcquisition *acquisition);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(PlAcquisition, pl_acquisition_free)
