#pragma once

#include <glib.h>

/* What to tell a DATAQ so that exactly the wanted pins are on. It does no I/O.
 *
 * Two things about the protocol are not known for certain: which level of "dout" closes a switch,
 * and whether "endo", which enables the pins, is obeyed during a scan. Both are found when an
 * output is first wanted, by reading the pins back. Until then only pins that are wanted on are
 * ever enabled, so a wrong guess leaves a pin off, and never turns one on. */

/* Zero it and set `wired`. Each mask has a bit for a pin. */
typedef struct {
    guint wired;
    guint wanted;

    guint n_failed_guesses;
    gboolean is_confirmed;
    guint enabled;

    guint rest_levels;
    double unlike_since_s;
} PlDataqPins;

/* How the pins read with none enabled. One that reads otherwise is on. */
void pl_dataq_pins_rest(PlDataqPins *pins, guint levels);

/* The commands, in order. A mask of -1 is not sent. */
typedef struct {
    gboolean needs_stop; /* the scan must be stopped for them */
    int enable_before;
    guint levels;
    int enable_after;
} PlDataqOrders;

PlDataqOrders pl_dataq_pins_set(PlDataqPins *pins, guint wanted);

typedef enum {
    PL_DATAQ_PINS_FOLLOW,
    PL_DATAQ_PINS_SET_AGAIN, /* by the next guess */
    PL_DATAQ_PINS_DISOBEY,
} PlDataqPinsVerdict;

/* Give it the newest scan's levels whenever there is one, and the time. */
PlDataqPinsVerdict pl_dataq_pins_read_back(PlDataqPins *pins, guint levels, double now_s);

/* The unit answered a command among its samples. FALSE if no guess is left that avoids that. */
gboolean pl_dataq_pins_avoid_replies(PlDataqPins *pins);
