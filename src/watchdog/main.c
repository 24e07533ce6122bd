/* Switches a device's outputs off when Plethora no longer can: it has ended, crashed, been killed
 * or been stopped. It needs nothing but the C library, so that little can go wrong with it. */

#include "watchdog/protocol.h"

#include <poll.h>
#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/signalfd.h>
#include <sys/socket.h>
#include <termios.h>
#include <time.h>
#include <unistd.h>

#define LONGEST_MESSAGE 64

/* Nothing confirms the messages, so they are sent again. */
#define ROUNDS 3

static long long
now_ms(void)
{
    struct timespec now;

    clock_gettime(CLOCK_BOOTTIME, &now);
    return now.tv_sec * 1000LL + now.tv_nsec / 1000000;
}

static void
say(PlWatchdogWord word)
{
    send(PL_WATCHDOG_SOCKET_FD, &(char){(char)word}, 1, MSG_NOSIGNAL | MSG_DONTWAIT);
}

static bool
send_message(const char *hex)
{
    unsigned char bytes[LONGEST_MESSAGE];
    size_t count = 0;

    for (; count < sizeof bytes && hex[0] != '\0' && hex[1] != '\0'; hex += 2)
        bytes[count++] = (unsigned char)strtoul((const char[]){hex[0], hex[1], '\0'}, NULL, 16);
    return write(PL_WATCHDOG_PORT_FD, bytes, count) == (ssize_t)count;
}

static void
vent(char *const *messages)
{
    const struct timespec pause = {.tv_nsec = PL_WATCHDOG_PAUSE_MS * 1000000L};

    say(PL_WATCHDOG_VENTED);
    for (int round = 0; round < ROUNDS; round++) {
        for (char *const *message = messages; *message != NULL; message++) {
            /* A device whose replies nobody reads may stop listening. */
            tcflush(PL_WATCHDOG_PORT_FD, TCIFLUSH);
            if (!send_message(*message))
                tcflush(PL_WATCHDOG_PORT_FD, TCOFLUSH);
            nanosleep(&pause, NULL);
        }
    }
}

/* Signals for Plethora's terminal or process group must miss it, and any other must not end it
 * before it has vented. Returns where those arrive. */
static int
stand_apart(void)
{
    sigset_t all;

    setsid();
    sigfillset(&all);
    sigprocmask(SIG_BLOCK, &all, NULL);
    sigdelset(&all, SIGCONT);
    return signalfd(-1, &all, SFD_NONBLOCK);
}

/* False once Plethora has gone. */
static bool
take_beats(bool *is_output_on)
{
    char beats[256];
    const ssize_t count = read(PL_WATCHDOG_SOCKET_FD, beats, sizeof beats);

    if (count <= 0)
        return false;
    *is_output_on = beats[count - 1] != PL_WATCHDOG_ALL_OFF;
    say(PL_WATCHDOG_WATCHING);
    return true;
}

static void
watch(char *const *messages, int signals)
{
    struct pollfd sources[] = {{.fd = PL_WATCHDOG_SOCKET_FD, .events = POLLIN},
                               {.fd = signals, .events = POLLIN}};
    struct signalfd_siginfo signal;
    bool is_output_on = false;
    long long due_ms = 0;

    for (;;) {
        const long long left_ms = due_ms - now_ms();

        if (poll(sources, 2, !is_output_on ? -1 : left_ms > 0 ? (int)left_ms : 0) < 0)
            continue;
        if (sources[0].revents != 0) {
            if (!take_beats(&is_output_on))
                return;
            due_ms = now_ms() + PL_WATCHDOG_LAPSE_MS;
        }
        if (read(signals, &signal, sizeof signal) > 0 || (is_output_on && now_ms() >= due_ms)) {
            vent(messages);
            is_output_on = false;
        }
    }
}

int
main(int argc, char **argv)
{
    if (argc < 2 || !isatty(PL_WATCHDOG_PORT_FD)) {
        fputs(PL_WATCHDOG_NAME ": Plethora starts this program by itself.\n", stderr);
        return 2;
    }

    const int signals = stand_apart();
    say(PL_WATCHDOG_WATCHING);
    watch(argv + 1, signals);
    vent(argv + 1);
    return 0;
}
