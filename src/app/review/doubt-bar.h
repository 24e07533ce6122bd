#pragma once

#include "app/session/session.h"

#include <gtk/gtk.h>

/* The doubts about a session's recording, and any correction of its rate. It cannot be dismissed,
 * and hides itself when there is neither. Its button activates "review.correct-rate". */
#define PL_TYPE_DOUBT_BAR (pl_doubt_bar_get_type())
G_DECLARE_FINAL_TYPE(PlDoubtBar, pl_doubt_bar, PL, DOUBT_BAR, GtkBox)

/* Once. */
void pl_doubt_bar_follow(PlDoubtBar *self, PlSession *session);
