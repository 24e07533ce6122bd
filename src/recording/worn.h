#pragma once

#include "recording/recording.h"

/* Whether a channel is a wearable's, and so must not be taken for a probe on a limb unless someone
 * says so. It is one of many bands, or its device has no cuff and is a further one, sits beside one
 * that has a cuff, or senses skin conductance or movement. */
gboolean pl_recording_channel_is_worn(PlRecording *recording, guint index);

/* The index of the first channel of a role that is not, or -1. */
int pl_recording_find_unworn(PlRecording *recording, PlRole role);
