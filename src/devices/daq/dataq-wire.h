#pragma once

#include <glib.h>

#define PL_DATAQ_VENDOR_ID 0x0683
#define PL_DATAQ_DIGITAL_PORT 8 /* in the scan list */
#define PL_DATAQ_FULL_SCALE_V 10.0

typedef struct {
    const char *number; /* its answer to "info 1", and its product id while it is no serial port */
    guint n_inputs;
    guint bits;
    guint range_word; /* selects ±10 V */
    gboolean has_outputs;
    gboolean embeds_inputs; /* two digital inputs ride in each scan's first word */
} PlDataqModel;

/* NULL if it is not supported. */
const PlDataqModel *pl_dataq_model_find(const char *number);

/* Splits the device's clock for a rate of scans. FALSE if it cannot give exactly that. */
gboolean pl_dataq_divide(double rate_hz, guint *srate, guint *deca);

typedef enum {
    PL_DATAQ_SCANNING,
    PL_DATAQ_OVERFLOWED,
    PL_DATAQ_STOPPED,
    PL_DATAQ_ECHOED, /* a command came back among the samples */
} PlDataqState;

/* Moves the whole scans at the front of `bytes` to `volts`, an array of float. Nothing marks where
 * a scan starts, so the rest must stay for the next call, and any other state is the end. Unless
 * `pin_levels` is NULL, each scan ends with the digital port, and the newest sets it. */
PlDataqState pl_dataq_decode(const PlDataqModel *model, guint n_channels, GByteArray *bytes,
                             GArray *volts, guint *pin_levels);
