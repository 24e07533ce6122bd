#include "devices/link/link.h"

#include "base/error.h"
#include "base/i18n.h"
#include "devices/byte-stream.h"
#include "devices/link/datagrams.h"
#include "devices/link/host.h"
#include "devices/link/wire.h"

#define WAIT_MS 25
#define LARGEST_DATAGRAM 65536
#define MOST_DATAGRAMS_AT_ONCE 1024

/* A board that resets on opening takes up to three seconds to answer. */
#define LONGEST_SILENCE_S 5.0

typedef struct {
    PlByteStream *bytes;
    PlLinkHost *host;
    GSocket *datagrams; /* NULL where the samples come with the other messages */
} Link;

static double
clock_s(void)
{
    return (double)g_get_monotonic_time() / G_USEC_PER_SEC;
}

static gboolean
name_the_port(const Link *self, GError **error)
{
    g_prefix_error(error, "%s: ", pl_byte_stream_name(self->bytes));
    return FALSE;
}

static gboolean
flush(Link *self, GError **error)
{
    g_autoptr(GBytes) outgoing = pl_link_host_take_outgoing(self->host);

    return pl_byte_stream_write(self->bytes, g_bytes_get_data(outgoing, NULL),
                                g_bytes_get_size(outgoing), error);
}

static gboolean
speak(Link *self, GError **error)
{
    if (!pl_link_host_tick(self->host, clock_s(), error))
        return name_the_port(self, error);
    return flush(self, error);
}

static void
hear_datagrams(Link *self)
{
    char bytes[LARGEST_DATAGRAM];

    g_socket_condition_timed_wait(self->datagrams, G_IO_IN, WAIT_MS * G_TIME_SPAN_MILLISECOND, NULL,
                                  NULL);
    for (int i = 0; i < MOST_DATAGRAMS_AT_ONCE; i++) {
        const gssize count = g_socket_receive(self->datagrams, bytes, sizeof bytes, NULL, NULL);

        if (count < 0)
            return;
        pl_link_host_feed_datagram(self->host, (guint8 *)bytes, (gsize)count, clock_s());
    }
}

static gboolean
hear(Link *self, GError **error)
{
    guint8 bytes[4096];
    gsize count;
    const PlReadStatus status = pl_byte_stream_read(self->bytes, bytes, sizeof bytes,
                                                    self->datagrams ? 0 : WAIT_MS, &count, error);

    if (status == PL_READ_FAILED)
        return FALSE;
    if (status == PL_READ_ENDED)
        g_set_error_literal(error, G_IO_ERROR, G_IO_ERROR_CONNECTION_CLOSED,
                            _("The device closed the connection."));
    if (status == PL_READ_ENDED || !pl_link_host_feed(self->host, bytes, count, error))
        return name_the_port(self, error);
    return pl_byte_stream_check_heard(self->bytes, LONGEST_SILENCE_S, error);
}

/* The keep-alive comes from here and from no timer, so a reader that hangs vents the cuff. */
static PlReadStatus
link_read(gpointer state, GError **error)
{
    Link *self = state;

    if (self->datagrams)
        hear_datagrams(self);
    return speak(self, error) && hear(self, error) ? PL_READ_OK : PL_READ_FAILED;
}

static void
link_close(gpointer state)
{
    Link *self = state;

    pl_link_host_stop(self->host);
    flush(self, NULL);
    pl_link_host_free(self->host);
    pl_byte_stream_close(self->bytes);
    g_clear_object(&self->datagrams);
    g_free(self);
}

static gboolean
await_description(Link *self, GCancellable *cancellable, GError **error)
{
    const double deadline_s = clock_s() + LONGEST_SILENCE_S + 1;

    while (!pl_link_host_is_described(self->host)) {
        if (g_cancellable_set_error_if_cancelled(cancellable, error) ||
            link_read(self, error) != PL_READ_OK)
            return FALSE;
        if (clock_s() > deadline_s) {
            g_set_error(error, PL_ERROR, PL_ERROR_INVALID,
                        _("%s does not speak the link protocol. Check the baud rate and the "
                          "device’s firmware."),
                        pl_byte_stream_name(self->bytes));
            return FALSE;
        }
    }
    return TRUE;
}

static gpointer
link_open(const char *address, const PlDeviceOptions *options, PlRecording *recording,
          GCancellable *cancellable, GError **error)
{
    const int baud = options->baud > 0 ? options->baud : PL_LINK_BAUD;
    GSocket *datagrams = NULL;
    g_autoptr(PlByteStream) bytes =
        g_str_has_prefix(address, "udp://")
            ? pl_link_datagrams_open(address, &datagrams, cancellable, error)
            : pl_byte_stream_open(address, baud, cancellable, error);

    if (!bytes)
        return NULL;
    if (pl_byte_stream_carrier(bytes) == PL_CARRIER_STANDARD_INPUT) {
        g_set_error_literal(error, PL_ERROR, PL_ERROR_USAGE,
                            _("A link device takes commands, so it needs a port."));
        return NULL;
    }

    /* Without the datagrams, the rest could not be replayed. */
    pl_byte_stream_tap(bytes, datagrams == NULL ? options->traffic : NULL);

    Link *self = g_new(Link, 1);
    *self = (Link){g_steal_pointer(&bytes), pl_link_host_new(recording), datagrams};
    if (datagrams)
        pl_link_host_route(self->host, pl_link_datagrams_port(datagrams));
    if (!await_description(self, cancellable, error))
        g_clear_pointer(&self, link_close);
    return self;
}

/* A network can hold a command back and deliver it late, so no cuff is worked through one. */
static gboolean
link_has_output(gpointer state, PlOutput output)
{
    const Link *self = state;

    if (pl_output_moves_cuff(output) && pl_byte_stream_carrier(self->bytes) == PL_CARRIER_TCP)
        return FALSE;
    return pl_link_host_has_output(self->host, output);
}

static gboolean
link_set_output(gpointer state, PlOutput output, double value, GError **error)
{
    Link *self = state;

    pl_link_host_set_output(self->host, output, value);
    return speak(self, error);
}

const PlDriver pl_link_driver = {
    .id = "link",
    .usage = "link:PORT|udp://HOST:PORT",
    .summary = N_("An interface that speaks Plethora’s own protocol, such as the Arduino design"),
    .open = link_open,
    .read = link_read,
    .has_output = link_has_output,
    .set_output = link_set_output,
    .close = link_close,
};
