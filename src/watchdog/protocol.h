#pragma once

/* What Plethora and its watchdog share. The watchdog is started as
 *
 *     cuff-watchdog HEX…
 *
 * where each argument is one message that helps to switch the device's outputs off. It inherits the
 * device's port and one end of a socket, over which single bytes pass. */

#define PL_WATCHDOG_NAME "cuff-watchdog"

enum {
    PL_WATCHDOG_SOCKET_FD = 3,
    PL_WATCHDOG_PORT_FD = 4,
};

/* With an output on, the watchdog vents after this long without a beat. The messages take 0.1 s
 * more, which leaves a busy computer 0.3 s of the second that is promised. */
#define PL_WATCHDOG_LAPSE_MS 600

/* Between the messages, so that a device has obeyed one before the next comes. */
#define PL_WATCHDOG_PAUSE_MS 50

typedef enum {
    /* Beats, from Plethora. */
    PL_WATCHDOG_ALL_OFF = '0',
    PL_WATCHDOG_OUTPUT_ON = '1',

    /* From the watchdog. */
    PL_WATCHDOG_WATCHING = 'w', /* at its start, and in answer to beats */
    PL_WATCHDOG_VENTED = 'v',   /* sent before it writes to the device */
} PlWatchdogWord;
