#pragma once

#include "devices/traffic.h"
#include "formats/formats.h"

/* What the device says that it is, with its firmware's version where it gives one. */
#define PL_DETAIL_DEVICE_MODEL "device-model"

/* Zero is the default for each. */
typedef struct {
    double rate_hz;
    int baud;
    const char *counter_column; /* counts samples */
    const char *time_column;    /* COLUMN[:UNIT] */
    gboolean fast;              /* a simulator or a replay runs unpaced */
    double stop_after_s;        /* an unpaced source ends here */
    PlTraffic *traffic;         /* keeps what passes over a port or a connection */
} PlDeviceOptions;

typedef enum {
    PL_READ_OK,     /* whether or not samples came */
    PL_READ_ENDED,  /* the source has no more */
    PL_READ_FAILED, /* unplugged or broken; the error says how */
} PlReadStatus;

/* Zero is each output's safe state, and the one that a device takes when it is opened or closed. */
typedef enum {
    PL_OUTPUT_SEAL,        /* 1 shuts the dump valve; 0 vents the cuff */
    PL_OUTPUT_PUMP,        /* 0 or 1 */
    PL_OUTPUT_BLEED,       /* the slow valve's opening, 0 to 1 */
    PL_OUTPUT_INFLATOR,    /* 1 connects a rapid inflator's preset pressure */
    PL_OUTPUT_SHUNT_LARGE, /* 1 % */
    PL_OUTPUT_SHUNT_SMALL, /* 0.1 % */
    PL_OUTPUT_GAIN_1,      /* the first sensor's gain level, 1 to 5; 0 leaves it */
    PL_OUTPUT_GAIN_2,
    PL_N_OUTPUTS,
} PlOutput;

/* The word in a SPEC and in JSON. */
const char *pl_output_id(PlOutput output);

gboolean pl_output_moves_cuff(PlOutput output);

typedef struct {
    const char *bytes;
    gsize count;
} PlMessage;

/* What turns every output off when written to the port, whatever state the device is in. */
typedef struct {
    int descriptor;
    const PlMessage *messages; /* ends with an empty one */
} PlSwitchOff;

/* One thread makes all the calls on an open device. */
typedef struct {
    const char *id;      /* what a SPEC has before its colon */
    const char *usage;   /* such as "replay:FILE" */
    const char *summary; /* marked with N_() */

    /* Its samples take their times from this computer, so there is no other clock to doubt. */
    gboolean is_timed_by_computer;

    /* Adds the device's channels through a PlStream, and its details. May take seconds. */
    gpointer (*open)(const char *address, const PlDeviceOptions *options, PlRecording *recording,
                     GCancellable *cancellable, GError **error);

    /* Pushes what has arrived. Returns as soon as there is something, and within 100 ms. */
    PlReadStatus (*read)(gpointer state, GError **error);

    /* Both NULL for a device with no outputs. */
    gboolean (*has_output)(gpointer state, PlOutput output);
    gboolean (*set_output)(gpointer state, PlOutput output, double value, GError **error);

    /* For the watchdog, which a device must have to work a cuff. NULL if it vents by itself. */
    PlSwitchOff (*switch_off)(gpointer state);

    void (*close)(gpointer state);
} PlDriver;

/* Ends with NULL. */
extern const PlDriver *const pl_drivers[];

/* The driver that "DRIVER:ADDRESS" names. The error lists the drivers. */
const PlDriver *pl_driver_for_spec(const char *spec, GError **error);

typedef struct PlWatchdog PlWatchdog;

typedef struct {
    const PlDriver *driver;
    gpointer state;
    PlRecording *recording;
    PlWatchdog *watchdog; /* NULL if none is needed */
    guint outputs_on;     /* a bit for each that moves the cuff */
} PlDevice;

/* The options may be NULL. */
PlDevice *pl_device_open(const char *spec, const PlDeviceOptions *options, PlRecording *recording,
                         GCancellable *cancellable, GError **error);
PlReadStatus pl_device_read(PlDevice *device, GError **error);
gboolean pl_device_has_output(PlDevice *device, PlOutput output);
gboolean pl_device_set_output(PlDevice *device, PlOutput output, double value, GError **error);
void pl_device_close(PlDevice *device);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(PlDevice, pl_device_close)
