#include "devices/watchdog.h"

#include "base/boot-time.h"
#include "base/build-folder.h"
#include "base/error.h"
#include "base/i18n.h"
#include "base/number.h"
#include "watchdog/protocol.h"

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#define BEAT_INTERVAL_S 0.05
#define START_TIMEOUT_MS 10000

/* Counted in beats, since a computer that slept has not given it the time to answer. */
#define MOST_UNANSWERED_BEATS 20

/* An output that was told to go off may not have yet. */
#define LINGER_S 1.0

struct PlWatchdog {
    GPid process;
    int socket;
    PlWatchdogWord told;
    double told_s;
    double on_until_s;
    guint n_unanswered;
};

/* Beside the running program, so that a tree that was moved or staged uses its own. */
static char *
find_program(void)
{
    char *built = pl_build_folder_path("src/watchdog/" PL_WATCHDOG_NAME);
    g_autofree char *program = g_file_read_link("/proc/self/exe", NULL);
    g_autofree char *folder = g_path_get_dirname(program != NULL ? program : "/");

    return built != NULL
               ? built
               : g_canonicalize_filename(PL_LIBEXEC_FROM_BIN "/" PL_WATCHDOG_NAME, folder);
}

/* Its command line does not say "plethora", so that "pkill -f plethora" leaves it to its work. */
static GStrv
list_arguments(const PlMessage *messages)
{
    g_autoptr(GStrvBuilder) builder = g_strv_builder_new();
    g_autofree char *program = find_program();

    g_strv_builder_add_many(builder, program, PL_WATCHDOG_NAME, NULL);
    for (const PlMessage *message = messages; message->count > 0; message++) {
        g_autofree char *hex = pl_format_hex(message->bytes, message->count);

        g_strv_builder_add(builder, hex);
    }
    return g_strv_builder_end(builder);
}

static gboolean
spawn(PlWatchdog *self, const PlSwitchOff *switch_off, GError **error)
{
    g_auto(GStrv) arguments = list_arguments(switch_off->messages);
    const int targets[] = {PL_WATCHDOG_SOCKET_FD, PL_WATCHDOG_PORT_FD};
    int ends[2];

    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) != 0)
        return pl_set_errno_error(error, errno, PL_WATCHDOG_NAME);
    self->socket = ends[0];

    const gboolean is_spawned = g_spawn_async_with_pipes_and_fds(
        "/", (const char *const *)arguments, NULL,
        G_SPAWN_DO_NOT_REAP_CHILD | G_SPAWN_FILE_AND_ARGV_ZERO | G_SPAWN_STDOUT_TO_DEV_NULL |
            G_SPAWN_STDERR_TO_DEV_NULL,
        NULL, NULL, -1, -1, -1, (const int[]){ends[1], switch_off->descriptor}, targets,
        G_N_ELEMENTS(targets), &self->process, NULL, NULL, NULL, error);
    close(ends[1]);
    return is_spawned;
}

static gboolean
is_watching(const PlWatchdog *self)
{
    char word = 0;

    return poll(&(struct pollfd){.fd = self->socket, .events = POLLIN}, 1, START_TIMEOUT_MS) > 0 &&
           read(self->socket, &word, 1) == 1 && word == PL_WATCHDOG_WATCHING;
}

PlWatchdog *
pl_watchdog_start(const PlSwitchOff *switch_off, GError **error)
{
    PlWatchdog *self = g_new(PlWatchdog, 1);
    g_autoptr(GError) cause = NULL;

    *self = (PlWatchdog){.socket = -1, .told = PL_WATCHDOG_ALL_OFF};
    if (spawn(self, switch_off, &cause) && is_watching(self))
        return self;
    g_set_error(error, PL_ERROR, PL_ERROR_FAILED,
                _("No cuff can be worked without the program that vents it after a crash, and "
                  "that did not start. Install Plethora again. (%s)"),
                cause != NULL ? cause->message : PL_WATCHDOG_NAME);
    pl_watchdog_dismiss(self);
    return NULL;
}

static gboolean
hear(PlWatchdog *self, GError **error)
{
    char words[256];
    const ssize_t count = recv(self->socket, words, sizeof words, MSG_DONTWAIT);
    const gboolean has_ended = count == 0 || (count < 0 && errno != EAGAIN && errno != EINTR);

    if (count > 0)
        self->n_unanswered = 0;
    if (count > 0 && memchr(words, PL_WATCHDOG_VENTED, (gsize)count) != NULL)
        g_set_error_literal(error, PL_ERROR, PL_ERROR_FAILED,
                            _("The cuff was vented, because Plethora was held up."));
    else if (has_ended || self->n_unanswered > MOST_UNANSWERED_BEATS)
        g_set_error_literal(error, PL_ERROR, PL_ERROR_FAILED,
                            _("The cuff was vented, because the program that watches over it "
                              "had stopped."));
    else
        return TRUE;
    return FALSE;
}

gboolean
pl_watchdog_beat(PlWatchdog *watchdog, gboolean is_output_on, GError **error)
{
    const double now_s = pl_boot_time_s();

    if (is_output_on)
        watchdog->on_until_s = now_s + LINGER_S;

    const PlWatchdogWord word =
        now_s < watchdog->on_until_s ? PL_WATCHDOG_OUTPUT_ON : PL_WATCHDOG_ALL_OFF;
    if (word == watchdog->told && now_s - watchdog->told_s < BEAT_INTERVAL_S)
        return TRUE;
    if (!hear(watchdog, error))
        return FALSE;
    send(watchdog->socket, &(char){(char)word}, 1, MSG_NOSIGNAL | MSG_DONTWAIT);
    watchdog->told = word;
    watchdog->told_s = now_s;
    watchdog->n_unanswered++;
    return TRUE;
}

void
pl_watchdog_dismiss(PlWatchdog *watchdog)
{
    if (watchdog->process > 0) {
        kill(watchdog->process, SIGKILL);
        while (waitpid(watchdog->process, NULL, 0) < 0 && errno == EINTR)
            continue;
    }
    if (watchdog->socket >= 0)
        close(watchdog->socket);
    g_free(watchdog);
}
