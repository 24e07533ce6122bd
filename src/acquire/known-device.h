#pragma once

#include "acquire/acquisition.h"
#include "acquire/device-profile.h"

/* What is remembered of a device, put to use on one acquisition: its options, its channels' names,
 * roles and scales, its cuff's calibration, and finding it again under another port name. */
typedef struct PlKnownDevice PlKnownDevice;

/* By the port that the SPEC names, and those of any further devices. What was stored for another
 * driver, or cannot be read, is left out, and that becomes a doubt in the recording. */
PlKnownDevice *pl_known_device_find(const char *spec);

/* With a profile that need not have been saved. */
PlKnownDevice *pl_known_device_new(const char *spec, const PlDeviceProfile *profile);

/* It must outlast the acquisition. */
void pl_known_device_free(PlKnownDevice *known);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(PlKnownDevice, pl_known_device_free)

/* Whether the device was ever set up for this driver. */
gboolean pl_known_device_has_profile(const PlKnownDevice *known);

/* The SPEC, with the remembered keys if it has none of its own. */
char *pl_known_device_wired_spec(const PlKnownDevice *known);

/* Fills in those that are not given. Their text lasts as long as the device is known. */
void pl_known_device_fill_options(const PlKnownDevice *known, PlDeviceOptions *options);

/* Call once, on the new acquisition, and then the second whenever it has gained channels. */
void pl_known_device_attach(PlKnownDevice *known, PlAcquisition *acquisition);
void pl_known_device_describe_channels(PlKnownDevice *known, PlRecording *recording);
