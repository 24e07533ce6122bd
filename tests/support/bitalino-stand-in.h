#pragma once

#include "support/stand-in.h"

/* A BITalino, which takes its commands as the maker's firmware sources do. */
typedef struct {
    const char *greeting; /* NULL for version 5.2 */
    gboolean is_original; /* the board before version 4.2 */
    gboolean reads_cuff;  /* on its third channel, and the others are quiet */
    double speed;
} BitalinoQuirks;

enum {
    BITALINO_SILENCE = 1,
    BITALINO_DAMAGE,
    BITALINO_THINNING,
    BITALINO_DROPOUT,
    BITALINO_DEAF, /* to one command for its outputs */
};

#define BITALINO_DROPOUT_FRAMES 320

/* The quirks must outlast it, and may be NULL. */
StandIn *bitalino_stand_in_new(const BitalinoQuirks *quirks);

/* The first channel counts. The others put XON and XOFF on the wire. */
guint bitalino_stand_in_count(gint64 number, guint place);
