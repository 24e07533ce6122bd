#pragma once

#include "acquire/rig/finding.h"
#include "recording/recording.h"

/* What a rig's signals show while nothing is switched on. The speed is the true rate as a share of
 * the stated one, or NaN if that could not be timed. */
void pl_rig_judge_signals(PlRecording *recording, double from_s, double to_s, double speed,
                          GPtrArray *findings);

/* The pressure that the guard goes by, in mmHg; NULL if there is none. */
PlSeries *pl_rig_cuff_series(PlRecording *recording);
