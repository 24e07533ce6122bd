#pragma once

#include "recording/recording.h"

/* Compares a device's count of samples with the computer's clock, and logs a doubt if they
 * disagree. It reads no clock itself. */
typedef struct PlRateWatch PlRateWatch;

/* The recording must outlast it. A source that may be a file is not doubted for coming at once, nor
 * for pausing. */
PlRateWatch *pl_rate_watch_new(PlRecording *recording, gboolean may_be_file);
void pl_rate_watch_free(PlRateWatch *watch);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(PlRateWatch, pl_rate_watch_free)

/* After every read, with the device's fastest series. */
void pl_rate_watch_follow(PlRateWatch *watch, const PlSeries *series, double clock_s);

/* The device has closed: stores the best figure. If it comes back, the comparison starts again. */
void pl_rate_watch_finish(PlRateWatch *watch);

/* The true rate as a share of the stated one; NaN for the first seconds. */
double pl_rate_watch_speed(const PlRateWatch *watch);
