#pragma once

#include "recording/recording.h"

/* What was known to be doubtful while recording. Unlike a warning it is an entry in the log, so it
 * is stored. Its data is {"doubt": ID}, and for a further device also has "device", its number. */
typedef enum {
    PL_DOUBT_RATE_MISMATCH,     /* the samples came at another rate than the stated one */
    PL_DOUBT_RATE_ASSUMED,      /* nothing stated the rate, and no clock has confirmed it */
    PL_DOUBT_LOSS_MISPLACED,    /* samples were lost, and not where their gap is marked */
    PL_DOUBT_SOURCE_CHANGED,    /* a device came back with other channels or another rate */
    PL_DOUBT_CALIBRATION_STALE, /* a sensor was changed after it was calibrated */
    PL_DOUBT_SETTINGS_UNUSED,   /* a device's remembered scales or calibration did not apply */
    PL_DOUBT_NOT_RECORDED,      /* a device, a band or a column was left out */
    PL_N_DOUBTS,
} PlDoubt;

/* How far a rate may be from the measured one without a doubt. A ceramic resonator is within 0.5 %,
 * and 2 % is still well inside a flow's own scatter. */
#define PL_RATE_TOLERANCE 0.02

/* The word in files and JSON. */
const char *pl_doubt_id(PlDoubt doubt);

/* Logs a translated sentence at the recording's end, and warns with it. The same one is logged only
 * once. */
void pl_recording_doubt(PlRecording *recording, PlDoubt doubt, const char *format, ...)
    G_GNUC_PRINTF(3, 4);

/* A rate-mismatch whose data also has "stated_hz" and "measured_hz". A better figure replaces the
 * earlier entry, and is not warned of again. Returns the entry's id. */
guint pl_recording_doubt_rate(PlRecording *recording, double stated_hz, double measured_hz,
                              guint replaces);

gboolean pl_event_is_doubt(const PlEvent *event, PlDoubt doubt);

/* The first of that kind that stands, leaving out further devices'; NULL if there is none. */
const PlEvent *pl_recording_find_doubt(PlRecording *recording, PlDoubt doubt);

/* Takes that one back. */
void pl_recording_withdraw_doubt(PlRecording *recording, PlDoubt doubt);

/* A logged doubt's id, which may be a later version's. */
const char *pl_event_doubt_id(const PlEvent *event);

/* FALSE unless it is a rate-mismatch with both figures, as only the first device's is. */
gboolean pl_event_doubt_rates(const PlEvent *event, double *stated_hz, double *measured_hz);

/* Its sentence: in the reader's language where it can be made again, otherwise as it was stored. */
char *pl_event_doubt_text(const PlEvent *event);

/* Of the doubts that stand, each once. A doubt concerns the whole recording, whatever its time. */
GStrv pl_recording_doubt_ids(PlRecording *recording);
GStrv pl_recording_doubt_texts(PlRecording *recording);

/* The ids between spaces, for a table's cell; "" with none. */
char *pl_recording_join_doubt_ids(PlRecording *recording);

gboolean pl_recording_is_in_doubt(PlRecording *recording);

/* For a recording that has just been read. */
void pl_recording_warn_of_doubts(PlRecording *recording);
