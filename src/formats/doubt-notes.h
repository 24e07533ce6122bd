#pragma once

#include "recording/recording.h"

/* Doubts in other programs' files, whose events are only text. Each is a note that starts with its
 * id, as in "[doubt rate-mismatch stated_hz=500 measured_hz=100] The samples came at…". */

char *pl_doubt_note(const PlEvent *doubt);

/* Turns such notes among a file's markers into doubts again, and warns of them. */
void pl_doubt_notes_restore(PlRecording *recording);

/* For an export that has lost its events: says so of its doubts, if it has any. */
void pl_doubt_notes_warn_left_out(PlRecording *exported);
