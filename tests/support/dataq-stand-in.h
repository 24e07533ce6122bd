#pragma once

#include "support/stand-in.h"

/* A DATAQ in serial mode. Its first channel counts in fours, and the others hold XON and XOFF. */
typedef struct {
    const char *model;
    gboolean shares_rate;
    double speed;
    gboolean reads_cuff; /* on its third channel */

    /* What is not known of the real ones. */
    gboolean high_closes;
    gboolean ignores_endo_in_scan;
    gboolean refuses_endo_in_scan; /* with a reply among the samples */
    gboolean echoes_outputs;
} DataqQuirks;

enum {
    DATAQ_OVERFLOW = 1,
    DATAQ_SILENCE,
    DATAQ_DEAF, /* to its outputs' commands while it scans */
};

/* The quirks must outlast it. */
StandIn *dataq_stand_in_new(const DataqQuirks *quirks);
