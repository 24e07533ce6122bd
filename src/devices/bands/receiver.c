#include "devices/bands/receiver.h"

#include "base/boot-time.h"
#include "base/error.h"
#include "base/i18n.h"
#include "devices/bands/lines.h"
#include "devices/byte-stream.h"

#define USUAL_BAUD 115200
#define USUAL_RATE_HZ 1.0
#define SLOWEST_RATE_HZ 0.01
#define FASTEST_RATE_HZ 20.0
#define WAIT_MS 50

/* A board that resets on opening takes up to three seconds to speak; then a band must send a few
 * times. */
#define WAKING_S 5.0
#define PERIODS_TO_START 5

typedef struct {
    PlByteStream *bytes;
    PlRecording *recording;
    double rate_hz;
    PlBandLines *lines; /* NULL before the first read */
} Receiver;

/* Silence is no failure: every band may be out of reach. */
static PlReadStatus
receiver_read(gpointer state, GError **error)
{
    Receiver *self = state;
    guint8 bytes[16384];
    gsize count = 0;
    const PlReadStatus status =
        pl_byte_stream_read(self->bytes, bytes, sizeof bytes, WAIT_MS, &count, error);

    if (status != PL_READ_OK)
        return status;
    if (self->lines == NULL)
        self->lines = pl_band_lines_new(self->recording, self->rate_hz,
                                        count > 0 && pl_byte_stream_carrier(self->bytes) ==
                                                         PL_CARRIER_SERIAL);
    pl_band_lines_feed(self->lines, bytes, count, pl_boot_time_s());
    return PL_READ_OK;
}

static void
receiver_close(gpointer state)
{
    Receiver *self = state;

    g_clear_pointer(&self->lines, pl_band_lines_free);
    g_clear_pointer(&self->bytes, pl_byte_stream_close);
    pl_recording_unref(self->recording);
    g_free(self);
}

static gboolean
await_bands(Receiver *self, GCancellable *cancellable, GError **error)
{
    const double deadline_s = pl_boot_time_s() + WAKING_S + PERIODS_TO_START / self->rate_hz;

    while (!g_cancellable_set_error_if_cancelled(cancellable, error)) {
        const PlReadStatus status = receiver_read(self, error);

        if (status == PL_READ_FAILED)
            break;
        if (status == PL_READ_OK && pl_band_lines_have_started(self->lines))
            return TRUE;
        if (status == PL_READ_ENDED || pl_boot_time_s() > deadline_s) {
            g_set_error(error, PL_ERROR, PL_ERROR_INVALID,
                        _("%s: No band was heard. Switch one on, and check the rate, the baud "
                          "rate, and that lines come live, as in “id:7,eda:4.2”."),
                        pl_byte_stream_name(self->bytes));
            break;
        }
    }
    return FALSE;
}

static gpointer
receiver_open(const char *address, const PlDeviceOptions *options, PlRecording *recording,
              GCancellable *cancellable, GError **error)
{
    const double rate_hz = options->rate_hz > 0 ? options->rate_hz : USUAL_RATE_HZ;

    if (rate_hz < SLOWEST_RATE_HZ || rate_hz > FASTEST_RATE_HZ) {
        g_set_error(error, PL_ERROR, PL_ERROR_USAGE,
                    _("The rate is each band’s own, and must be from %g to %g Hz."),
                    SLOWEST_RATE_HZ, FASTEST_RATE_HZ);
        return NULL;
    }

    Receiver *self = g_new(Receiver, 1);
    *self = (Receiver){.recording = pl_recording_ref(recording), .rate_hz = rate_hz};
    self->bytes = pl_byte_stream_open(address, options->baud > 0 ? options->baud : USUAL_BAUD,
                                      cancellable, error);
    pl_byte_stream_tap(self->bytes, options->traffic);
    if (self->bytes == NULL || !await_bands(self, cancellable, error))
        g_clear_pointer(&self, receiver_close);
    return self;
}

const PlDriver pl_bands_driver = {
    .id = "bands",
    .usage = "bands:PORT|-|tcp://HOST:PORT",
    .summary = N_("A receiver that prints a line for each packet from many bands"),
    .is_timed_by_computer = TRUE,
    .open = receiver_open,
    .read = receiver_read,
    .close = receiver_close,
};
