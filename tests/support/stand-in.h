#pragma once

#include "acquire/acquisition.h"
#include "support/pty.h"

/* A thread that plays a converter on a pseudo-terminal: it obeys commands, and sends frames by the
 * clock, cut at awkward places. It has a pump, and no watchdog. */
typedef struct StandIn StandIn;

typedef struct {
    void (*obey)(StandIn *device, guint8 byte);
    void (*add_frame)(StandIn *device, gint64 number, GByteArray *out);
} StandInKind;

struct StandIn {
    StandInKind kind;
    gconstpointer quirks; /* the kind's own settings */

    /* Shared with the test, as atomics. */
    int fault; /* the kind's own; 0 for none */
    int pins;
    int pwm;
    int is_live;
    int is_done;
    int pins_ever; /* each that has been on */
    int cuff_pa;   /* the first pin shuts the dump valve, and the second runs the pump */
    int peak_pa;
    int port_share; /* if set, the port passes only so many frames in a hundred, and queues the rest
                     */
    int leak_pa_min;

    /* The thread's own. */
    double rate_hz;
    guint n_channels;
    GString *command;
    GByteArray *unsent;
    gint64 started_us;
    gint64 n_frames;
    double port_credit; /* bytes */
    gint64 stepped_us;
    double cuff_mmhg;
    guint enabled, levels; /* a DATAQ's masks */
    gboolean reads_pins;

    PlTestPty *pty;
    GThread *thread;
};

StandIn *stand_in_new(StandInKind kind, gconstpointer quirks);
void stand_in_free(StandIn *device);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(StandIn, stand_in_free)

/* For the kind to call. */
void stand_in_go_live(StandIn *device);
void stand_in_go_idle(StandIn *device);
void stand_in_set_pins(StandIn *device, guint pins);

/* The cuff's sensor gives 1 V for each 100 mmHg. */
#define STAND_IN_CUFF_SCALE "3=100,0,mmHg"
#define STAND_IN_PA_PER_MMHG 133.322

static inline double
stand_in_mmhg(const int *pa)
{
    return g_atomic_int_get(pa) / STAND_IN_PA_PER_MMHG;
}

void stand_in_unplug(StandIn *device);

/* "DRIVER:PORT" and the keys. */
char *stand_in_spec(StandIn *device, const char *driver, const char *keys);

/* Waits until the recording has grown by so much. */
void stand_in_await_samples(PlAcquisition *acquisition, double duration_s);

/* Starts, and checks that it fails with these words. */
void stand_in_assert_refused(const char *spec, double rate_hz, const char *words);

/* Gives the third channel a scale by which it reads about 0 mmHg, and starts the cuff. */
PlCuff *stand_in_start_cuff(PlAcquisition *acquisition);

/* Unplugs a device in mid-inflation, plugs in another, and checks that the recording carries on
 * after a gap, with the cuff tripped. The keys must wire an inflator. */
void stand_in_assert_returns(StandIn *first, StandIn *second, const char *driver, const char *keys);
