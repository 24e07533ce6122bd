#pragma once

#include "acquire/known-device.h"
#include "cli/command.h"

/* The options of the commands that open a device. Start it at zero. */
typedef struct {
    char **specs;
    char *rate_text;
    char *counter_column;
    char *time_column;
    char **scales;
    gboolean uses_profile;
    PlDeviceOptions options;

    char *spec;           /* all of them as one */
    PlKnownDevice *known; /* NULL without --use-profile */
} PlDeviceRequest;

/* It must outlast the acquisition. */
void pl_device_request_clear(PlDeviceRequest *request);

/* Parses the call, with the command's own options after these. */
gboolean pl_device_request_parse(PlDeviceRequest *request, PlCall *call, const GOptionEntry *own,
                                 GError **error);

PlAcquisition *pl_device_request_start(PlDeviceRequest *request);

/* Once the channels are there: applies what is remembered of them, and then --scale. */
gboolean pl_device_request_describe(PlDeviceRequest *request, PlRecording *recording,
                                    GError **error);

/* What the user has been told of an acquisition. Start it at zero. */
typedef struct {
    PlAcquisitionState state;
    guint n_warnings;
} PlDeviceNews;

/* Prints new warnings, and any change of state. */
void pl_device_news_tell(PlDeviceNews *news, PlAcquisition *acquisition, PlAcquisitionState state);
