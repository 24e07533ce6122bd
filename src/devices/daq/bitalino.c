#include "devices/daq/bitalino.h"

#include "base/error.h"
#include "base/i18n.h"
#include "devices/daq/bitalino-wire.h"
#include "devices/daq/dialogue.h"
#include "devices/daq/pace.h"
#include "devices/daq/setup.h"
#include "recording/doubt.h"

#include <math.h>

#define BAUD 115200
#define WAIT_MS 50
#define LONGEST_SILENCE_S 3.0

/* Earlier boards write any byte that ends in two ones to their outputs while they are live. */
#define OLDEST_VERSION 4.2

enum {
    GO_IDLE = 0x00,  /* the only way on every version */
    GO_LIVE = 0x01,  /* with the inputs' mask from bit 2 */
    SET_RATE = 0x03, /* with its power of ten from bit 6 */
    SET_PWM = 0xA3,
    SET_PINS = 0xB3, /* with O1 and O2 from bit 2 */
};
#define ASK_VERSION "\x07"

/* The first zero is for a board that was left waiting for a PWM value. */
static const PlMessage idle_and_off[] = {{"\x00\xB3\xA3\x00\xFF", 5}, {0}};

typedef struct {
    PlDaqSetup setup;
    PlRecording *recording;
    PlByteStream *bytes;
    double rate_hz;
    guint pins_on;
    double obeyed_s; /* when no pin was last seen on that should be off */

    GByteArray *undecoded;
    PlBitalinoDecoder decoder;
    PlStream *stream; /* once it is live */
    PlPace pace;
    gint64 n_unseen; /* lost frames that only the clock showed */
} Bitalino;

static const char *const pin_names[] = {"O1", "O2", "PWM", NULL};

static gboolean
tell(const PlDialogue *dialogue, guint command, GError **error)
{
    return pl_dialogue_tell(dialogue, &(guint8){(guint8)command}, 1, error);
}

static gboolean
send_byte(Bitalino *self, guint byte, GError **error)
{
    return pl_byte_stream_write(self->bytes, &(guint8){(guint8)byte}, 1, error);
}

static gboolean
bitalino_has_output(gpointer state, PlOutput output)
{
    return ((Bitalino *)state)->setup.pins[output] != 0;
}

static gboolean
bitalino_set_output(gpointer state, PlOutput output, double value, GError **error)
{
    Bitalino *self = state;

    if (output == PL_OUTPUT_BLEED)
        return pl_byte_stream_write(
            self->bytes, (guint8[]){SET_PWM, (guint8)lround(CLAMP(value, 0, 1) * 255)}, 2, error);
    self->pins_on = pl_daq_setup_switch(&self->setup, self->pins_on, output, value);
    self->obeyed_s = pl_monotonic_s();
    return send_byte(self, SET_PINS | self->pins_on << 2, error);
}

static gboolean
check_request(const Bitalino *self, GError **error)
{
    const char *fault = NULL;

    if (self->setup.port[0] == '\0')
        fault = _("Give the BITalino’s port, as in bitalino:/dev/rfcomm0.");
    else if (self->setup.n_channels > PL_BITALINO_INPUTS)
        fault = _("A BITalino has only six inputs.");
    else if (self->rate_hz != 10 && self->rate_hz != 100 && self->rate_hz != 1000)
        fault = _("A BITalino’s rate must be 10, 100 or 1000 Hz.");
    if (fault != NULL)
        g_set_error_literal(error, PL_ERROR, PL_ERROR_USAGE, fault);
    return fault == NULL;
}

/* A live board takes the question for "switch O1 on", so it must be idle first. It is told twice,
 * since it may have been left waiting for a PWM value. */
static gboolean
identify(Bitalino *self, const PlDialogue *dialogue, GError **error)
{
    if (!send_byte(self, GO_IDLE, error) || !tell(dialogue, GO_IDLE, error))
        return FALSE;

    g_autofree char *greeting = pl_dialogue_ask(dialogue, ASK_VERSION, "BITalino", error);
    if (greeting == NULL)
        return FALSE;
    if (!(pl_bitalino_version(greeting) >= OLDEST_VERSION)) {
        g_set_error(error, PL_ERROR, PL_ERROR_NOT_FOUND,
                    _("%s is “%s”. Plethora needs a BITalino (r)evolution, version 4.2 or later: "
                      "earlier boards take its command for “all off” as “all on”."),
                    pl_byte_stream_name(self->bytes), greeting);
        return FALSE;
    }
    pl_recording_set_detail(self->recording, PL_DETAIL_DEVICE_MODEL, greeting);
    return TRUE;
}

static gboolean
go_live(Bitalino *self, GCancellable *cancellable, GError **error)
{
    const PlDialogue dialogue = {self->bytes, cancellable, "BITalino"};
    const guint inputs = (1U << self->setup.n_channels) - 1;

    return identify(self, &dialogue, error) &&
           pl_dialogue_tell(&dialogue, idle_and_off[0].bytes, idle_and_off[0].count, error) &&
           tell(&dialogue, SET_RATE | (guint)lround(log10(self->rate_hz)) << 6, error) &&
           send_byte(self, GO_LIVE | inputs << 2, error);
}

static PlSwitchOff
bitalino_switch_off(gpointer state)
{
    return (PlSwitchOff){pl_byte_stream_descriptor(((Bitalino *)state)->bytes), idle_and_off};
}

static void
bitalino_close(gpointer state)
{
    Bitalino *self = state;

    if (self->stream != NULL)
        pl_dialogue_part(self->bytes, idle_and_off);
    g_clear_pointer(&self->bytes, pl_byte_stream_close);
    g_clear_pointer(&self->stream, pl_stream_free);
    g_byte_array_unref(self->undecoded);
    pl_daq_setup_clear(&self->setup);
    pl_recording_unref(self->recording);
    g_free(self);
}

static gpointer
bitalino_open(const char *address, const PlDeviceOptions *options, PlRecording *recording,
              GCancellable *cancellable, GError **error)
{
    Bitalino *self = g_new0(Bitalino, 1);
    double max_v[PL_BITALINO_INPUTS];

    self->recording = pl_recording_ref(recording);
    self->rate_hz = options->rate_hz > 0 ? options->rate_hz : 1000;
    self->undecoded = g_byte_array_new();
    if (pl_daq_setup_parse(&self->setup, address, pin_names, error) && check_request(self, error))
        self->bytes = pl_byte_stream_open(self->setup.port, BAUD, cancellable, error);
    pl_byte_stream_tap(self->bytes, options->traffic);
    if (self->bytes == NULL || !go_live(self, cancellable, error)) {
        bitalino_close(self);
        return NULL;
    }
    for (guint i = 0; i < PL_BITALINO_INPUTS; i++)
        max_v[i] = pl_bitalino_max_v(i);
    self->obeyed_s = pl_monotonic_s();
    self->decoder.n_channels = self->setup.n_channels;
    self->stream = pl_daq_setup_stream_new(&self->setup, recording, self->rate_hz, 0, max_v);
    return self;
}

/* The counter cannot show a loss of whole periods. The clock can, but only seconds later, and it
 * cannot tell lost frames from ones that are still queued. A cuff's guard must not take those for
 * fresh, so then the board is started afresh. */
static gboolean
check_pace(Bitalino *self, GError **error)
{
    double counted_s = (double)(pl_stream_length(self->stream) - self->n_unseen) / self->rate_hz;
    double lost_s = pl_pace_lost_s(&self->pace, pl_monotonic_s(), counted_s);
    gint64 n_lost = PL_BITALINO_SEQUENCE * llround(lost_s * self->rate_hz / PL_BITALINO_SEQUENCE);

    if (n_lost <= 0)
        return TRUE;
    pl_recording_doubt(self->recording, PL_DOUBT_LOSS_MISPLACED,
                       _("The BITalino is losing samples, seconds before the gaps that mark "
                         "them. Do not trust flows or times there. Move it closer, or use "
                         "fewer channels."));
    pl_stream_lose(self->stream, n_lost);
    self->n_unseen += n_lost;
    if (!bitalino_has_output(self, PL_OUTPUT_SEAL) &&
        !bitalino_has_output(self, PL_OUTPUT_INFLATOR))
        return TRUE;
    g_set_error(error, PL_ERROR, PL_ERROR_FAILED, _("%s has fallen behind."),
                pl_byte_stream_name(self->bytes));
    return FALSE;
}

/* No command is acknowledged, but each frame shows the pins. */
static gboolean
check_pins(Bitalino *self, const PlBitalinoFrame *newest, GError **error)
{
    if ((newest->pins_on & ~self->pins_on & pl_daq_setup_wired_pins(&self->setup)) == 0)
        self->obeyed_s = pl_monotonic_s();
    return pl_monotonic_s() - self->obeyed_s < PL_DAQ_DISOBEDIENCE_S ||
           pl_daq_report_disobedience(self->bytes, self->recording, error);
}

static PlReadStatus
bitalino_read(gpointer state, GError **error)
{
    Bitalino *self = state;
    g_autoptr(GArray) frames = g_array_new(FALSE, FALSE, sizeof(PlBitalinoFrame));
    guint8 bytes[16384];
    gsize count;

    if (pl_byte_stream_read(self->bytes, bytes, sizeof bytes, WAIT_MS, &count, error) ==
            PL_READ_FAILED ||
        !pl_byte_stream_check_heard(self->bytes, LONGEST_SILENCE_S, error))
        return PL_READ_FAILED;
    g_byte_array_append(self->undecoded, bytes, (guint)count);
    pl_bitalino_decode(&self->decoder, self->undecoded, frames);
    for (guint i = 0; i < frames->len; i++) {
        const PlBitalinoFrame *frame = &g_array_index(frames, PlBitalinoFrame, i);

        pl_stream_lose(self->stream, frame->n_lost);
        pl_stream_push(self->stream, frame->volts, 1);
    }
    if (frames->len == 0)
        return PL_READ_OK;

    const PlBitalinoFrame *newest = &g_array_index(frames, PlBitalinoFrame, frames->len - 1);
    return check_pins(self, newest, error) && check_pace(self, error) ? PL_READ_OK : PL_READ_FAILED;
}

const PlDriver pl_bitalino_driver = {
    .id = "bitalino",
    .usage = "bitalino:PORT[,KEY=VALUE…]",
    .summary = N_("A BITalino (r)evolution over USB or Bluetooth serial"),
    .open = bitalino_open,
    .read = bitalino_read,
    .has_output = bitalino_has_output,
    .set_output = bitalino_set_output,
    .switch_off = bitalino_switch_off,
    .close = bitalino_close,
};
