#include "devices/daq/dataq-pins.h"

#include "devices/daq/setup.h"

#include <math.h>

#define ALL_PINS 0x7FU

/* A command and its effect cross USB in a few milliseconds. */
#define GUESS_S 0.15

/* The first is what the maker's firmware does, and the one in which off is always the power-on
 * state. */
static const struct {
    gboolean high_closes;
    gboolean enables_only_at_rest;
} guesses[] = {{FALSE, FALSE}, {TRUE, FALSE}, {FALSE, TRUE}, {TRUE, TRUE}};
#define FIRST_GUESS_AT_REST 2

void
pl_dataq_pins_rest(PlDataqPins *pins, guint levels)
{
    pins->rest_levels = levels;
    pins->unlike_since_s = NAN;
}

PlDataqOrders
pl_dataq_pins_set(PlDataqPins *pins, guint wanted)
{
    const gboolean at_rest = guesses[pins->n_failed_guesses].enables_only_at_rest;
    const guint enabled = at_rest && pins->is_confirmed ? pins->enabled | wanted : wanted;
    const guint kept = pins->enabled & enabled;
    PlDataqOrders orders = {
        .needs_stop = at_rest && (enabled != pins->enabled || !pins->is_confirmed),
        .enable_before = kept != pins->enabled ? (int)kept : -1,
        .levels = guesses[pins->n_failed_guesses].high_closes ? wanted : ALL_PINS & ~wanted,
        .enable_after = enabled != kept ? (int)enabled : -1,
    };

    /* Once the sense is known, one stop can serve for every pin. */
    if (orders.needs_stop)
        orders.enable_after = (int)(pins->is_confirmed ? pins->wired : enabled);
    pins->enabled = orders.needs_stop ? (guint)orders.enable_after : enabled;
    pins->wanted = wanted;
    if (!pins->is_confirmed)
        pins->unlike_since_s = NAN;
    return orders;
}

static gboolean
guess_again(PlDataqPins *pins)
{
    if (pins->is_confirmed || pins->n_failed_guesses + 1 == G_N_ELEMENTS(guesses))
        return FALSE;
    pins->n_failed_guesses++;
    return TRUE;
}

PlDataqPinsVerdict
pl_dataq_pins_read_back(PlDataqPins *pins, guint levels, double now_s)
{
    const guint on = (levels ^ pins->rest_levels) & pins->wired;

    if (on == pins->wanted) {
        pins->is_confirmed |= on != 0;
        pins->unlike_since_s = NAN;
        return PL_DATAQ_PINS_FOLLOW;
    }
    pins->unlike_since_s = fmin(pins->unlike_since_s, now_s);

    const gboolean is_guessing = !pins->is_confirmed && on == 0;
    if (now_s - pins->unlike_since_s < (is_guessing ? GUESS_S : PL_DAQ_DISOBEDIENCE_S))
        return PL_DATAQ_PINS_FOLLOW;
    return is_guessing && guess_again(pins) ? PL_DATAQ_PINS_SET_AGAIN : PL_DATAQ_PINS_DISOBEY;
}

gboolean
pl_dataq_pins_avoid_replies(PlDataqPins *pins)
{
    if (guesses[pins->n_failed_guesses].enables_only_at_rest)
        return FALSE;
    pins->n_failed_guesses = FIRST_GUESS_AT_REST;
    pins->is_confirmed = FALSE;
    return TRUE;
}
