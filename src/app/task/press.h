#pragma once

#include <gtk/gtk.h>

/* Tells one deliberate press of a key, a foot switch or a button from a bounce, a double press and
 * auto-repeat. It watches every window and dialog, so a change of focus hides nothing from it. */

typedef enum {
    /* At once, unless the press comes hard on the heels of the last. */
    PL_PRESS_GOES_ON,
    /* Only once the press has ended, and no other has followed it. */
    PL_PRESS_INFLATES,
    /* At once, always. */
    PL_PRESS_VENTS,
} PlPressEffect;

/* Call it before any input. Calling it again does nothing. */
void pl_press_watch(void);

/* Activates an action of the widget, as its effect allows. `offered_us` is the monotonic time since
 * which the operator could see what the action does: a press must not inflate if it may have been
 * meant for the step before. Without a recent press, as from a screen reader, nothing waits. */
void pl_press_activate(gpointer widget, const char *action, PlPressEffect effect,
                       gint64 offered_us);

/* Drops an inflation that is still waiting. */
void pl_press_cancel(void);

/* Whether the latest press came from a key's being held down. */
gboolean pl_press_is_auto_repeat(void);
