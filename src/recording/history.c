#include "recording/history.h"

#include "recording/rate-correction.h"

typedef struct {
    guint first_id;
    guint last_id;
} Step;

struct PlHistory {
    PlRecording *recording;
    GArray *steps;
    guint steps_done; /* the others have been undone */
    guint known_length;
};

PlHistory *
pl_history_new(PlRecording *recording)
{
    PlHistory *history = g_new0(PlHistory, 1);

    history->recording = pl_recording_ref(recording);
    history->steps = g_array_new(FALSE, FALSE, sizeof(Step));
    history->known_length = pl_recording_log_length(recording);
    return history;
}

void
pl_history_free(PlHistory *history)
{
    g_array_unref(history->steps);
    pl_recording_unref(history->recording);
    g_free(history);
}

/* Doubts are not the operator's work, so they are not the operator's to undo. */
static gboolean
is_undoable(PlRecording *recording, guint id)
{
    const PlEvent *event = pl_recording_event(recording, id);
    const PlEvent *replaced = pl_recording_event(recording, event->replaces);

    return event->kind != PL_EVENT_DOUBT && (replaced == NULL || replaced->kind != PL_EVENT_DOUBT);
}

void
pl_history_end_step(PlHistory *history)
{
    Step step = {history->known_length + 1, pl_recording_log_length(history->recording)};
    gboolean has_work = FALSE;

    history->known_length = step.last_id;
    for (guint id = step.first_id; id <= step.last_id; id++) {
        /* What earlier steps would restore is on another time base. */
        if (pl_event_is_rate_correction(pl_recording_event(history->recording, id))) {
            g_array_set_size(history->steps, history->steps_done = 0);
            return;
        }
        has_work |= is_undoable(history->recording, id);
    }
    if (!has_work)
        return;
    g_array_set_size(history->steps, history->steps_done++);
    g_array_append_val(history->steps, step);
}

gboolean
pl_history_can_undo(PlHistory *history)
{
    pl_history_end_step(history);
    return history->steps_done > 0;
}

gboolean
pl_history_can_redo(PlHistory *history)
{
    pl_history_end_step(history);
    return history->steps_done < history->steps->len;
}

static guint
latest_version(PlRecording *recording, guint id)
{
    for (guint later = id + 1; later <= pl_recording_log_length(recording); later++) {
        if (pl_recording_event(recording, later)->replaces == id)
            id = later;
    }
    return id;
}

/* Puts a copy of the content, or with NULL a withdrawal, in place of what an entry has become. */
static void
restore(PlHistory *history, guint id, const PlEvent *content)
{
    PlEvent event = content != NULL ? *content : (PlEvent){.kind = PL_EVENT_WITHDRAWN};

    if (!is_undoable(history->recording, id))
        return;
    event.replaces = latest_version(history->recording, id);
    history->known_length = pl_recording_log(history->recording, &event);
}

void
pl_history_undo(PlHistory *history)
{
    if (!pl_history_can_undo(history))
        return;

    Step step = g_array_index(history->steps, Step, --history->steps_done);
    for (guint id = step.last_id; id >= step.first_id; id--) {
        guint replaced = pl_recording_event(history->recording, id)->replaces;

        restore(history, id, pl_recording_event(history->recording, replaced));
    }
}

void
pl_history_redo(PlHistory *history)
{
    if (!pl_history_can_redo(history))
        return;

    Step step = g_array_index(history->steps, Step, history->steps_done++);
    for (guint id = step.first_id; id <= step.last_id; id++)
        restore(history, id, pl_recording_event(history->recording, id));
}
