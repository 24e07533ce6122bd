#pragma once

#include "recording/recording.h"

/* Undo and redo for a log that only grows: each adds entries that restore what stood. */
typedef struct PlHistory PlHistory;

/* What is already in the log cannot be undone. Nor can a doubt, a correction of the rate, or what
 * came before such a correction. */
PlHistory *pl_history_new(PlRecording *recording);
void pl_history_free(PlHistory *history);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(PlHistory, pl_history_free)

/* Takes whatever has been logged since the last call as one step. The four below call it first. */
void pl_history_end_step(PlHistory *history);

gboolean pl_history_can_undo(PlHistory *history);
gboolean pl_history_can_redo(PlHistory *history);
void pl_history_undo(PlHistory *history);
void pl_history_redo(PlHistory *history);
