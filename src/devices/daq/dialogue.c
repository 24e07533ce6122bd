#include "devices/daq/dialogue.h"

#include "base/error.h"
#include "base/i18n.h"
#include "watchdog/protocol.h"

#include <string.h>

#define QUIET_MS 100
#define PATIENCE_S 3.0

double
pl_monotonic_s(void)
{
    return (double)g_get_monotonic_time() / G_USEC_PER_SEC;
}

static gboolean
receive(const PlDialogue *dialogue, double deadline_s, guint8 *bytes, gsize capacity, gsize *count,
        GError **error)
{
    if (g_cancellable_set_error_if_cancelled(dialogue->cancellable, error))
        return FALSE;
    if (pl_monotonic_s() < deadline_s)
        return pl_byte_stream_read(dialogue->bytes, bytes, capacity, QUIET_MS, count, error) !=
               PL_READ_FAILED;
    g_set_error(error, PL_ERROR, PL_ERROR_NOT_FOUND,
                _("%s does not answer as a %s device. Check that this is the right port, and that "
                  "the device is switched on."),
                pl_byte_stream_name(dialogue->bytes), dialogue->maker);
    return FALSE;
}

gboolean
pl_dialogue_tell(const PlDialogue *dialogue, const void *bytes, gsize count, GError **error)
{
    double deadline_s = pl_monotonic_s() + PATIENCE_S;
    guint8 unwanted[4096];
    gsize n_unwanted = 1;

    if (!pl_byte_stream_write(dialogue->bytes, bytes, count, error))
        return FALSE;
    while (n_unwanted > 0) {
        if (!receive(dialogue, deadline_s, unwanted, sizeof unwanted, &n_unwanted, error))
            return FALSE;
    }
    return TRUE;
}

void
pl_dialogue_part(PlByteStream *bytes, const PlMessage *messages)
{
    for (const PlMessage *message = messages; message->count > 0; message++) {
        pl_byte_stream_write(bytes, message->bytes, message->count, NULL);
        g_usleep(PL_WATCHDOG_PAUSE_MS * G_TIME_SPAN_MILLISECOND);
    }
}

char *
pl_dialogue_ask(const PlDialogue *dialogue, const char *question, const char *start, GError **error)
{
    double deadline_s = pl_monotonic_s() + PATIENCE_S;
    g_autoptr(GString) line = g_string_new(NULL);
    guint8 byte;
    gsize count;

    if (!pl_byte_stream_write(dialogue->bytes, question, strlen(question), error))
        return NULL;
    while (receive(dialogue, deadline_s, &byte, 1, &count, error)) {
        if (count == 0)
            continue;
        if (g_ascii_isprint(byte))
            g_string_append_c(line, (char)byte);
        if (byte != '\r' && byte != '\n')
            continue;

        const char *answer = strstr(line->str, start);
        if (answer != NULL)
            return g_strdup(answer);
        g_string_truncate(line, 0);
    }
    return NULL;
}
