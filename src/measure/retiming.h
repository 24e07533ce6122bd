#pragma once

#include "recording/rate-correction.h"

/* Corrects the recording's rate, or with the stated rate takes the correction back. What was typed
 * and what was calibrated stay. All that was measured is withdrawn, and a sign-off is outdated. */
gboolean pl_correct_rate(PlRecording *recording, double rate_hz, const char *by, GError **error);

/* Whether a correction would withdraw anything. */
gboolean pl_has_results_resting_on_rate(PlRecording *recording);
