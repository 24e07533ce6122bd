#pragma once

#include "recording/recording.h"

/* What is remembered of one device: how to open it, and what the operator has said of its
 * channels. Set the members directly, apart from the driver. */
typedef struct {
    char *identity;
    char *label;
    char *driver;       /* NULL until the device has been set up */
    char *first_driver; /* that it was ever saved with, or NULL */
    char *keys;         /* the SPEC's KEY=VALUE list, or "" */
    int baud;           /* 0 for the driver's own, as for the rate */
    double rate_hz;
    char *counter_column; /* or "" */
    JsonObject *channels;
} PlDeviceProfile;

/* Never NULL: the profile is blank if the device is new, and also if the error is set. */
PlDeviceProfile *pl_device_profile_load(const char *identity, GError **error);
gboolean pl_device_profile_save(const PlDeviceProfile *profile, GError **error);
PlDeviceProfile *pl_device_profile_copy(const PlDeviceProfile *profile);
void pl_device_profile_free(PlDeviceProfile *profile);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(PlDeviceProfile, pl_device_profile_free)

/* If it had another driver, the rest was said of another device, and is forgotten. */
void pl_device_profile_set_driver(PlDeviceProfile *profile, const char *driver);

/* The device's name in the library of calibrations, which differs for each driver. */
char *pl_device_profile_library_id(const PlDeviceProfile *profile, const char *driver);

char *pl_device_profile_spec(const PlDeviceProfile *profile, const char *port);

/* Only what has been set overrides the device. A gain of 0 means no scale. */
void pl_device_profile_set_name(PlDeviceProfile *profile, const PlChannel *channel,
                                const char *name);
void pl_device_profile_set_role(PlDeviceProfile *profile, const PlChannel *channel, PlRole role);
void pl_device_profile_set_scale(PlDeviceProfile *profile, const PlChannel *channel, double gain,
                                 double offset, const char *unit);

/* Gives a channel its name, role and scale. */
void pl_device_profile_apply(const PlDeviceProfile *profile, PlRecording *recording, guint index);
