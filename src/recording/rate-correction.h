#pragma once

#include "recording/recording.h"

/* Puts a finished recording on another time base, with its samples untouched. One entry in the log
 * decides it. All else follows from that entry, so whatever a crash left undone is done on opening:
 * the channels get the new rate, and each earlier entry is replaced by one at its new time.
 *
 * A recording's rate is its first channel's. The others share its clock, and change in proportion.
 */

/* How far a rate can be corrected, either way from the stated one. */
#define PL_RATE_CORRECTION_MOST_FACTOR 1000.0

/* The text belongs to the recording. */
typedef struct {
    guint event_id;   /* 0 if the rate has never been corrected */
    double stated_hz; /* what it was recorded with */
    double from_hz;
    double to_hz; /* the stated one, once the correction is taken back */
    const char *by;
    const char *at; /* ISO 8601 */
} PlRateCorrection;

double pl_recording_rate_hz(PlRecording *recording);

/* What the clock showed while recording, to four figures. NaN unless it raised a doubt. */
double pl_recording_measured_rate_hz(PlRecording *recording);

/* Whether a doubt stands that is about this rate, and not a further device's. */
gboolean pl_recording_doubts_rate(PlRecording *recording);

/* Whether a rate is near enough to the measured one to settle the doubt. */
gboolean pl_rate_agrees(double rate_hz, double measured_hz);

gboolean pl_event_is_rate_correction(const PlEvent *event);
PlRateCorrection pl_rate_correction_of(const PlEvent *event);

/* The latest. With none, all three rates are the recording's. */
PlRateCorrection pl_rate_correction_read(PlRecording *recording);

/* Who changed the rate, when and how, and what became of the results. NULL if nobody has. */
char *pl_rate_correction_describe(PlRecording *recording);

/* Whether the rate can be corrected to this. The error is for the user. */
gboolean pl_rate_correction_check(PlRecording *recording, double rate_hz, GError **error);

/* Results that do not hold at any rate are withdrawn, and come back if their rate does. */
gboolean pl_rate_correction_make(PlRecording *recording, double rate_hz, const char *by,
                                 gboolean (*holds_at_any_rate)(const PlEvent *result),
                                 GError **error);

/* Does what the latest correction calls for and is not yet done. */
void pl_rate_correction_complete(PlRecording *recording);
