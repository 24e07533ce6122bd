#include "devices/text.h"

#include "base/error.h"
#include "base/i18n.h"
#include "devices/byte-stream.h"
#include "devices/text-decoder.h"

#define USUAL_BAUD 115200
#define BITS_PER_BYTE 10 /* with the start and stop bits */

/* Longer than a USB adapter holds bytes back: a port that is quiet this long is between lines. */
#define WAIT_MS 50

/* A board that resets on opening takes up to three seconds to speak. */
#define LONGEST_SILENCE_S 5.0
#define LONGEST_NOISE_S 12.0

typedef struct {
    PlByteStream *bytes;
    PlTextDecoder *decoder;
    PlRecording *recording;
    gboolean ended;
} Text;

static void
text_close(gpointer state)
{
    Text *self = state;
    g_clear_pointer(&self->bytes, pl_byte_stream_close);
    g_clear_pointer(&self->decoder, pl_text_decoder_free);
    pl_recording_unref(self->recording);
    g_free(self);
}

static double
seconds_since(gint64 start_us)
{
    return (double)(g_get_monotonic_time() - start_us) / G_USEC_PER_SEC;
}

/* Standard input may be a file, or a program that takes its time. */
static gboolean
is_live(const Text *self)
{
    return pl_byte_stream_carrier(self->bytes) != PL_CARRIER_STANDARD_INPUT;
}

static gboolean
decode(Text *self, const guint8 *bytes, gsize count, GError **error)
{
    if (self->ended ? pl_text_decoder_finish(self->decoder, error)
                    : pl_text_decoder_feed(self->decoder, bytes, count, error))
        return TRUE;
    g_prefix_error(error, "%s: ", pl_byte_stream_name(self->bytes));
    return FALSE;
}

/* The options are needed only the first time, when the decoder is made. */
static gboolean
receive(Text *self, const PlDeviceOptions *options, GError **error)
{
    guint8 bytes[16384];
    gsize count;
    const PlReadStatus status =
        pl_byte_stream_read(self->bytes, bytes, sizeof bytes, WAIT_MS, &count, error);
    if (status == PL_READ_FAILED)
        return FALSE;
    if (!self->decoder) {
        const gboolean is_port = pl_byte_stream_carrier(self->bytes) == PL_CARRIER_SERIAL;
        self->decoder = pl_text_decoder_new(options, is_port && count > 0, self->recording);
    }
    self->ended = status == PL_READ_ENDED;
    return decode(self, bytes, count, error) &&
           (!is_live(self) || pl_byte_stream_check_heard(self->bytes, LONGEST_SILENCE_S, error));
}

static gboolean
await_samples(Text *self, const PlDeviceOptions *options, GCancellable *cancellable, GError **error)
{
    const gint64 opened_us = g_get_monotonic_time();
    while (!g_cancellable_set_error_if_cancelled(cancellable, error) &&
           receive(self, options, error)) {
        if (pl_text_decoder_progress(self->decoder).started)
            return TRUE;
        if (is_live(self) && seconds_since(opened_us) > LONGEST_NOISE_S) {
            g_set_error(error, PL_ERROR, PL_ERROR_INVALID,
                        _("%s sends something other than lines of numbers. Check the baud rate "
                          "and the kind of device."),
                        pl_byte_stream_name(self->bytes));
            break;
        }
    }
    return FALSE;
}

static void
check_bandwidth(const Text *self, int baud)
{
    const PlTextProgress progress = pl_text_decoder_progress(self->decoder);
    const double needed = progress.bytes_per_sample * progress.rate_hz * BITS_PER_BYTE;
    if (pl_byte_stream_carrier(self->bytes) == PL_CARRIER_SERIAL && needed > baud)
        pl_recording_warn(self->recording,
                          _("%d baud cannot carry these lines at %g Hz: they need %.0f baud. Raise "
                            "the baud rate at both ends, or lower the sample rate."),
                          baud, progress.rate_hz, needed);
}

static gpointer
text_open(const char *address, const PlDeviceOptions *options, PlRecording *recording,
          GCancellable *cancellable, GError **error)
{
    const int baud = options->baud > 0 ? options->baud : USUAL_BAUD;
    Text *self = g_new0(Text, 1);
    self->recording = pl_recording_ref(recording);
    self->bytes = pl_byte_stream_open(address, baud, cancellable, error);
    pl_byte_stream_tap(self->bytes, options->traffic);
    if (!self->bytes || !await_samples(self, options, cancellable, error)) {
        text_close(self);
        return NULL;
    }
    check_bandwidth(self, baud);
    return self;
}

static PlReadStatus
text_read(gpointer state, GError **error)
{
    Text *self = state;
    if (!self->ended && !pl_text_decoder_progress(self->decoder).full &&
        !receive(self, NULL, error)) {
        pl_text_decoder_finish(self->decoder, NULL);
        return PL_READ_FAILED;
    }
    const PlTextProgress progress = pl_text_decoder_progress(self->decoder);
    return self->ended || progress.full ? PL_READ_ENDED : PL_READ_OK;
}

const PlDriver pl_text_driver = {
    .id = "text",
    .usage = "text:PORT|-|tcp://HOST:PORT",
    .summary = N_("Lines of numbers from a serial port, standard input or TCP"),
    .open = text_open,
    .read = text_read,
    .close = text_close,
};
