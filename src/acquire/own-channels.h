#pragma once

#include "recording/recording.h"

/* The channels that the first device fills, as opposed to views of further devices and of
 * conversions. Only its reader thread calls these. */

/* The time of the newest sample among them; negative with none. */
double pl_own_channels_newest_s(PlRecording *recording);

/* The first at the highest rate, of those that the open device fills; NULL with none. */
const PlSeries *pl_own_channels_fastest(PlRecording *recording);

/* After a device has come back: the series that it no longer fills. If there are any, a doubt says
 * what has changed. */
GPtrArray *pl_own_channels_find_abandoned(PlRecording *recording);

/* Fills a series with lost samples up to that time. */
void pl_own_channel_pad(PlSeries *series, double until_s);
