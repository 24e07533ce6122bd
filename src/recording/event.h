#pragma once

#include <json-glib/json-glib.h>

typedef enum {
    PL_EVENT_MARKER,    /* the operator's mark or note, or a file's comment */
    PL_EVENT_GAP,       /* samples that were lost */
    PL_EVENT_BREAK,     /* acquisition was stopped and started again */
    PL_EVENT_SLIP,      /* samples skipped or inserted to keep a further device in step */
    PL_EVENT_SETTING,   /* a change of filter, gain or output */
    PL_EVENT_RESULT,    /* a measurement, with its settings and the program's version */
    PL_EVENT_WITHDRAWN, /* only takes back the event that it replaces */
    PL_EVENT_DOUBT,     /* a reason not to trust the samples: see doubt.h */
    PL_N_EVENT_KINDS,
} PlEventKind;

/* One entry of a recording's log. Entries are only added: a correction is a new entry that names
 * the one that it replaces. */
typedef struct {
    guint id; /* its place in the log, from 1; set by the recording */
    PlEventKind kind;
    double time_s;
    double duration_s;
    const char *text; /* never NULL once in a log */
    JsonObject *data; /* may be NULL; not to be changed once in a log */
    guint replaces;   /* an earlier id, or 0 */
} PlEvent;

/* The word in files and JSON. An unknown one, from a later version, is a setting. */
const char *pl_event_kind_id(PlEventKind kind);
PlEventKind pl_event_kind_from_id(const char *id);

/* Makes each moment t in an entry's data (t − origin_s) × stretch. The data is a copy that is in no
 * log yet, or NULL. */
void pl_event_data_retime(JsonObject *data, double origin_s, double stretch);
