#pragma once

#include "devices/byte-stream.h"
#include "devices/stream.h"

#define PL_DAQ_MOST_CHANNELS 8

/* A general-purpose converter cannot know what is wired to it, so its address says:
 * "PORT[,channels=N][,cuff=N][,OUTPUT=PIN…]". */
typedef struct {
    char *port;
    guint n_channels;
    guint cuff_channel;       /* from 1; 0 for none */
    guint pins[PL_N_OUTPUTS]; /* one bit, by the pin's place among the names; 0 if not wired */
} PlDaqSetup;

/* The pins' names end with NULL. One called "PWM" is the only one for the bleed valve. */
gboolean pl_daq_setup_parse(PlDaqSetup *setup, const char *address, const char *const *pin_names,
                            GError **error);
void pl_daq_setup_clear(PlDaqSetup *setup);

guint pl_daq_setup_wired_pins(const PlDaqSetup *setup);

/* The pins that are on, after a change of one output. */
guint pl_daq_setup_switch(const PlDaqSetup *setup, guint pins_on, PlOutput output, double value);

/* How long a pin may read otherwise than it was set: as long as the guard waits for a reading. */
#define PL_DAQ_DISOBEDIENCE_S 0.5

/* Sets the error, and warns with it. Always returns FALSE. */
gboolean pl_daq_report_disobedience(const PlByteStream *bytes, PlRecording *recording,
                                    GError **error);

/* Adds the channels, in volts, each with its own top of range. */
PlStream *pl_daq_setup_stream_new(const PlDaqSetup *setup, PlRecording *recording, double rate_hz,
                                  double min_v, const double *max_v);
