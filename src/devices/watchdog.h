#pragma once

#include "devices/device.h"

/* A second process, which switches a device's outputs off if this one ends or stops. Only the
 * thread that reads the device uses it, so a reader that hangs vents the cuff too. */

/* Returns once it is watching. */
PlWatchdog *pl_watchdog_start(const PlSwitchOff *switch_off, GError **error);

/* Call before every read and every change of an output. Fails if it has vented, or no longer
 * watches: the device must then be closed. */
gboolean pl_watchdog_beat(PlWatchdog *watchdog, gboolean is_output_on, GError **error);

/* Ends it without a word to the device. */
void pl_watchdog_dismiss(PlWatchdog *watchdog);
