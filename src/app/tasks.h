#pragma once

#include "app/session/session.h"

#include <gtk/gtk.h>

/* Something to do with a device. A page may install the action "page.next", which Space activates,
 * and holds its own reference to the session. Whatever inflates goes through its step panel. */
typedef struct {
    const char *id;      /* the recording's task detail */
    const char *title;   /* marked with N_() */
    const char *summary; /* marked with N_() */
    const char *icon_name;
    const char *manual_page;   /* in docs, without .md */
    const char *practice_spec; /* the device when there is no hardware */
    gboolean always_records;
    gboolean is_of_rig; /* nobody is attached: its traffic is kept, and its signals are not */
    GtkWidget *(*page_new)(PlSession *session);
} PlTask;

/* In the start page's order. Ends with NULL. */
extern const PlTask *const pl_tasks[];

/* One of those, of the examinations, or the rig's check. NULL if there is none. */
const PlTask *pl_task_find(const char *id);
