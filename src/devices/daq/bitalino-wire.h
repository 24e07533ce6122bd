#pragma once

#include <glib.h>

#define PL_BITALINO_INPUTS 6
#define PL_BITALINO_SEQUENCE 16 /* its counter's period */

/* The highest voltage that a place in the frame, from 0, can hold. */
double pl_bitalino_max_v(guint place);

/* The number in a greeting such as "BITalino_v5.2"; NaN if it has none. */
double pl_bitalino_version(const char *greeting);

/* Zero it and set the number of channels. */
typedef struct {
    guint n_channels;
    gboolean has_started;
    guint expected;  /* the next frame's number */
    gsize n_skipped; /* bytes since the last good frame */
} PlBitalinoDecoder;

typedef struct {
    guint n_lost;  /* just before this one; whole periods of the counter may have gone too */
    guint pins_on; /* O1 is bit 0, and O2 bit 1 */
    float volts[PL_BITALINO_INPUTS];
} PlBitalinoFrame;

/* Moves what it can from the front of `bytes` to `frames`, an array of PlBitalinoFrame. */
void pl_bitalino_decode(PlBitalinoDecoder *decoder, GByteArray *bytes, GArray *frames);
