#pragma once

#include "devices/device.h"

/* Bytes to and from a device, whatever carries them. One thread uses it. */
typedef struct PlByteStream PlByteStream;

typedef enum {
    PL_CARRIER_SERIAL,
    PL_CARRIER_TCP,
    PL_CARRIER_STANDARD_INPUT,
} PlCarrier;

/* The address is a serial port's path, "tcp://HOST:PORT", or "-" for standard input. The baud rate
 * matters only to a port. Errors name the address and say what to do. */
PlByteStream *pl_byte_stream_open(const char *address, int baud, GCancellable *cancellable,
                                  GError **error);
void pl_byte_stream_close(PlByteStream *stream);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(PlByteStream, pl_byte_stream_close)

/* From now on, what passes is also added to the traffic, which must outlast the stream. Either may
 * be NULL. */
void pl_byte_stream_tap(PlByteStream *stream, PlTraffic *traffic);

/* For another process to write to. */
int pl_byte_stream_descriptor(const PlByteStream *stream);

PlCarrier pl_byte_stream_carrier(const PlByteStream *stream);

/* The other end of a TCP connection. */
GSocketAddress *pl_byte_stream_peer(const PlByteStream *stream, GError **error);

/* For messages. */
const char *pl_byte_stream_name(const PlByteStream *stream);

/* Returns as soon as there are bytes, or with none at the timeout. A pipe or a connection that is
 * closed in good order has ENDED; an unplugged port has FAILED. */
PlReadStatus pl_byte_stream_read(PlByteStream *stream, guint8 *bytes, gsize capacity,
                                 int timeout_ms, gsize *count, GError **error);

/* Sends all the bytes, or fails within half a second. Not for standard input. */
gboolean pl_byte_stream_write(PlByteStream *stream, const void *bytes, gsize count, GError **error);

/* Fails with G_IO_ERROR_TIMED_OUT and "no data" advice if no byte has been read for this long,
 * counting from the opening. */
gboolean pl_byte_stream_check_heard(const PlByteStream *stream, double within_s, GError **error);
