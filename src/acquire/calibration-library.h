#pragma once

#include "measure/gauge-calibration.h"
#include "recording/recording.h"

/* What is remembered between examinations: gauges by name with their history, and for each device
 * its cuff's calibration and what its shunts' marks mean. docs/calibrate.md has the format.
 *
 * Each call takes the recording that it serves. That tells the device, and whether it is simulated:
 * simulated calibrations have a file of their own, so they never reach a real device. */

/* Names the device whatever port it is on. Without it, PL_DETAIL_DEVICE does. */
#define PL_DETAIL_DEVICE_ID "device-id"

/* A calibration that was made through another driver was of another device on the same port. */
#define PL_DETAIL_DEVICE_DRIVER "device-driver"

/* The gauges' names, sorted; none if the library cannot be read. */
GStrv pl_library_gauge_names(PlRecording *recording);

/* Of JsonObject, newest first: each calibration as it was logged. Empty for an unknown gauge. */
GPtrArray *pl_library_gauge_history(PlRecording *recording, const char *gauge, GError **error);

/* The gauge's newest calibration on this device and channel at this gain, or NULL. */
JsonObject *pl_library_find_gauge(PlRecording *recording, guint channel, const char *gauge,
                                  int gain_level);

/* Refuses a calibration that did not pass. */
gboolean pl_library_add_gauge(PlRecording *recording, const char *gauge, JsonObject *calibration,
                              GError **error);

/* The newest for a channel of this device. NULL with no error if there is none. */
JsonObject *pl_library_find_cuff(PlRecording *recording, guint channel, GError **error);

/* NULL forgets it. */
gboolean pl_library_set_cuff(PlRecording *recording, guint channel, JsonObject *calibration,
                             GError **error);

/* FALSE if the operator has not yet said. */
gboolean pl_library_find_shunt_marks(PlRecording *recording, PlGaugeMethod *marks);
gboolean pl_library_set_shunt_marks(PlRecording *recording, PlGaugeMethod marks, GError **error);

/* Adds to a new calibration its type, the time, the program's version, the operator, the device and
 * the channel. */
void pl_library_stamp(PlRecording *recording, guint channel, const char *type,
                      JsonObject *calibration);

/* When a stamped calibration was made, for a person. */
char *pl_library_describe_date(JsonObject *calibration);
