#include "devices/byte-stream.h"

#include "base/error.h"
#include "base/i18n.h"
#include "devices/serial-port.h"

#include <errno.h>
#include <poll.h>
#include <sys/socket.h>
#include <unistd.h>

#define CONNECT_TIMEOUT_S 5
#define WRITE_TIMEOUT_MS 500

struct PlByteStream {
    PlCarrier carrier;
    char *name;
    int descriptor;
    PlSerialPort *port;
    GSocketConnection *connection;
    gint64 heard_us;
    PlTraffic *traffic;
};

static gboolean
connect_tcp(PlByteStream *self, GCancellable *cancellable, GError **error)
{
    g_autoptr(GSocketConnectable) peer = g_network_address_parse_uri(self->name, 0, NULL);
    if (!peer || g_network_address_get_port(G_NETWORK_ADDRESS(peer)) == 0) {
        g_set_error(error, PL_ERROR, PL_ERROR_USAGE, _("“%s” is not of the form tcp://HOST:PORT."),
                    self->name);
        return FALSE;
    }

    g_autoptr(GSocketClient) client = g_socket_client_new();
    g_autoptr(GError) cause = NULL;
    g_socket_client_set_enable_proxy(client, FALSE);
    g_socket_client_set_timeout(client, CONNECT_TIMEOUT_S);
    self->connection = g_socket_client_connect(client, peer, cancellable, &cause);
    if (!self->connection) {
        g_set_error(error, cause->domain, cause->code,
                    _("%s: %s. Start the program that sends the samples, and check the address."),
                    self->name, cause->message);
        return FALSE;
    }
    self->descriptor = g_socket_get_fd(g_socket_connection_get_socket(self->connection));
    return TRUE;
}

static gboolean
open_port(PlByteStream *self, int baud, GError **error)
{
    if (*self->name == '\0') {
        g_set_error_literal(error, PL_ERROR, PL_ERROR_USAGE,
                            _("Name a port after the colon. “plethora-cli devices” lists them."));
        return FALSE;
    }
    self->port = pl_serial_port_open(self->name, baud, error);
    if (self->port)
        self->descriptor = pl_serial_port_descriptor(self->port);
    return self->port != NULL;
}

PlByteStream *
pl_byte_stream_open(const char *address, int baud, GCancellable *cancellable, GError **error)
{
    g_autoptr(PlByteStream) self = g_new0(PlByteStream, 1);
    if (g_str_equal(address, "-")) {
        self->carrier = PL_CARRIER_STANDARD_INPUT;
        self->name = g_strdup(_("Standard input"));
        self->descriptor = STDIN_FILENO;
    } else {
        self->carrier = g_str_has_prefix(address, "tcp://") ? PL_CARRIER_TCP : PL_CARRIER_SERIAL;
        self->name = g_strdup(address);
        if (self->carrier == PL_CARRIER_TCP ? !connect_tcp(self, cancellable, error)
                                            : !open_port(self, baud, error))
            return NULL;
    }
    self->heard_us = g_get_monotonic_time();
    return g_steal_pointer(&self);
}

void
pl_byte_stream_close(PlByteStream *stream)
{
    g_clear_pointer(&stream->port, pl_serial_port_close);
    g_clear_object(&stream->connection);
    g_free(stream->name);
    g_free(stream);
}

void
pl_byte_stream_tap(PlByteStream *stream, PlTraffic *traffic)
{
    if (stream != NULL)
        stream->traffic = traffic;
}

int
pl_byte_stream_descriptor(const PlByteStream *stream)
{
    return stream->descriptor;
}

PlCarrier
pl_byte_stream_carrier(const PlByteStream *stream)
{
    return stream->carrier;
}

GSocketAddress *
pl_byte_stream_peer(const PlByteStream *stream, GError **error)
{
    return g_socket_connection_get_remote_address(stream->connection, error);
}

const char *
pl_byte_stream_name(const PlByteStream *stream)
{
    return stream->name;
}

static void
explain_loss(const PlByteStream *self, int code, GError **error)
{
    if (self->carrier == PL_CARRIER_SERIAL)
        g_set_error(error, G_IO_ERROR, G_IO_ERROR_CONNECTION_CLOSED,
                    _("%s was disconnected. Check the cable and plug it in again."), self->name);
    else
        pl_set_errno_error(error, code, self->name);
}

PlReadStatus
pl_byte_stream_read(PlByteStream *stream, guint8 *bytes, gsize capacity, int timeout_ms,
                    gsize *count, GError **error)
{
    struct pollfd watch = {.fd = stream->descriptor, .events = POLLIN};
    *count = 0;
    if (poll(&watch, 1, MAX(timeout_ms, 0)) <= 0)
        return PL_READ_OK;

    const ssize_t length = read(stream->descriptor, bytes, capacity);
    if (length > 0) {
        *count = (gsize)length;
        stream->heard_us = g_get_monotonic_time();
        pl_traffic_add(stream->traffic, PL_TRAFFIC_FROM_DEVICE, bytes, *count);
        return PL_READ_OK;
    }
    if (length == 0 && stream->carrier != PL_CARRIER_SERIAL)
        return PL_READ_ENDED;

    /* A port reads 0 both when idle and when unplugged; only poll() tells which. */
    const gboolean merely_empty = length == 0 || errno == EAGAIN || errno == EINTR;
    if (merely_empty && !(watch.revents & (POLLHUP | POLLERR)))
        return PL_READ_OK;
    explain_loss(stream, errno, error);
    return PL_READ_FAILED;
}

gboolean
pl_byte_stream_write(PlByteStream *stream, const void *bytes, gsize count, GError **error)
{
    const gint64 deadline_us = g_get_monotonic_time() + WRITE_TIMEOUT_MS * G_TIME_SPAN_MILLISECOND;
    for (gsize done = 0; done < count;) {
        const guint8 *rest = (const guint8 *)bytes + done;
        const ssize_t sent = stream->carrier == PL_CARRIER_TCP
                                 ? send(stream->descriptor, rest, count - done, MSG_NOSIGNAL)
                                 : write(stream->descriptor, rest, count - done);
        const gint64 left_ms = (deadline_us - g_get_monotonic_time()) / G_TIME_SPAN_MILLISECOND;
        if (sent > 0) {
            pl_traffic_add(stream->traffic, PL_TRAFFIC_TO_DEVICE, rest, (gsize)sent);
            done += (gsize)sent;
        } else if (sent < 0 && errno != EAGAIN && errno != EINTR) {
            explain_loss(stream, errno, error);
            return FALSE;
        } else if (left_ms > 0) {
            poll(&(struct pollfd){.fd = stream->descriptor, .events = POLLOUT}, 1, (int)left_ms);
        } else {
            g_set_error(error, G_IO_ERROR, G_IO_ERROR_TIMED_OUT,
                        _("%s does not take commands. Unplug the device and plug it in again."),
                        stream->name);
            return FALSE;
        }
    }
    return TRUE;
}

gboolean
pl_byte_stream_check_heard(const PlByteStream *stream, double within_s, GError **error)
{
    if ((double)(g_get_monotonic_time() - stream->heard_us) < within_s * G_USEC_PER_SEC)
        return TRUE;
    g_set_error(error, G_IO_ERROR, G_IO_ERROR_TIMED_OUT,
                stream->carrier == PL_CARRIER_SERIAL
                    ? _("%s: no data. Check that this is the right port, and that the device is "
                        "switched on and sending.")
                    : _("%s: no data. Check that the program that sends the samples is running."),
                stream->name);
    return FALSE;
}
