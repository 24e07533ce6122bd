#include "devices/daq/dataq.h"

#include "base/error.h"
#include "base/i18n.h"
#include "devices/daq/dataq-pins.h"
#include "devices/daq/dataq-wire.h"
#include "devices/daq/dialogue.h"
#include "devices/daq/setup.h"
#include "devices/ports.h"

#include <math.h>
#include <string.h>

#define ANY_BAUD 115200 /* the device ignores it */
#define USUAL_RATE_HZ 1000.0
#define LOWEST_RATE_HZ 100.0
#define HIGHEST_RATE_HZ 10000.0
#define WAIT_MS 50
#define LONGEST_SILENCE_S 2.0

/* The trial catches a misread divisor, which is out by a whole factor. */
#define SHORTEST_TRIAL_S 0.4
#define LONGEST_TRIAL_S 2.0
#define TRIAL_TOLERANCE 0.15

typedef struct {
    PlDaqSetup setup;
    PlRecording *recording;
    PlByteStream *bytes;
    const PlDataqModel *model;
    double rate_hz;
    PlDataqPins pins;

    GByteArray *undecoded;
    GArray *volts; /* of the last read */
    PlDataqState state;
    guint pin_levels;
    double scanned_s; /* when the last scan came */
    PlStream *stream;
} Dataq;

static const char *const pin_names[] = {"D0", "D1", "D2", "D3", "D4", "D5", "D6", NULL};

/* "endo 0" is the power-on state, and off whichever level closes a switch. */
static const PlMessage stop_and_release[] = {{"stop\r", 5}, {"endo 0\r", 7}, {0}};

static gboolean
send_text(Dataq *self, const char *text, GError **error)
{
    return pl_byte_stream_write(self->bytes, text, strlen(text), error);
}

static gboolean
tell(const PlDialogue *dialogue, const char *text, GError **error)
{
    return pl_dialogue_tell(dialogue, text, strlen(text), error);
}

/* Waits for the echo. */
static gboolean
command(const PlDialogue *dialogue, const char *name, guint argument, GError **error)
{
    g_autofree char *text = g_strdup_printf("%s %u", name, argument);
    g_autofree char *line = g_strconcat(text, "\r", NULL);
    g_autofree char *echo = pl_dialogue_ask(dialogue, line, text, error);

    if (echo == NULL || strstr(echo, "Command not") == NULL)
        return echo != NULL;
    g_set_error(error, PL_ERROR, PL_ERROR_FAILED,
                _("%s refused the command “%s”. Update its firmware."),
                pl_byte_stream_name(dialogue->bytes), text);
    return FALSE;
}

static gboolean
identify(Dataq *self, const PlDialogue *dialogue, GError **error)
{
    if (!tell(dialogue, "stop\r", error))
        return FALSE;

    g_autofree char *answer = pl_dialogue_ask(dialogue, "info 1\r", "info 1 ", error);
    if (answer == NULL)
        return FALSE;

    const char *number = g_strstrip(answer + strlen("info 1 "));
    const PlDataqModel *model = pl_dataq_model_find(number);
    if (model != NULL && model->has_outputs && !command(dialogue, "endo", 0, error))
        return FALSE;
    if (model == NULL)
        g_set_error(error, PL_ERROR, PL_ERROR_NOT_FOUND,
                    _("The DATAQ DI-%s is not supported. Use a DI-1100, DI-1110, DI-1120, DI-2108 "
                      "or DI-4108."),
                    number);
    else if (self->setup.n_channels > model->n_inputs)
        g_set_error(error, PL_ERROR, PL_ERROR_USAGE, _("The DI-%s has only %u inputs."), number,
                    model->n_inputs);
    else if (self->pins.wired != 0 && !model->has_outputs)
        g_set_error(error, PL_ERROR, PL_ERROR_USAGE, _("The DI-%s has no outputs."), number);
    else
        self->model = model;
    return self->model != NULL;
}

/* With outputs, each scan reads the pins back. */
static guint
words_per_scan(const Dataq *self)
{
    return self->setup.n_channels + (self->pins.wired != 0);
}

static gboolean
configure(Dataq *self, const PlDialogue *dialogue, GError **error)
{
    for (guint i = 0; i < words_per_scan(self); i++) {
        g_autofree char *name = g_strdup_printf("slist %u", i);
        const guint word =
            i < self->setup.n_channels ? self->model->range_word + i : PL_DATAQ_DIGITAL_PORT;

        if (!command(dialogue, name, word, error))
            return FALSE;
    }
    return command(dialogue, "encode", 0, error);
}

static gboolean
receive(Dataq *self, GError **error)
{
    guint8 bytes[16384];
    gsize count;

    g_array_set_size(self->volts, 0);
    if (pl_byte_stream_read(self->bytes, bytes, sizeof bytes, WAIT_MS, &count, error) ==
        PL_READ_FAILED)
        return FALSE;
    g_byte_array_append(self->undecoded, bytes, (guint)count);
    self->state = pl_dataq_decode(self->model, self->setup.n_channels, self->undecoded, self->volts,
                                  self->pins.wired != 0 ? &self->pin_levels : NULL);
    if (self->volts->len > 0)
        self->scanned_s = pl_monotonic_s();
    return pl_byte_stream_check_heard(self->bytes, LONGEST_SILENCE_S, error);
}

static gboolean
check_scanning(const Dataq *self, GError **error)
{
    const char *name = pl_byte_stream_name(self->bytes);

    if (self->state == PL_DATAQ_OVERFLOWED)
        g_set_error(error, PL_ERROR, PL_ERROR_FAILED,
                    _("%s overflowed, because the computer did not read it in time."), name);
    else if (self->state == PL_DATAQ_ECHOED)
        g_set_error(error, PL_ERROR, PL_ERROR_FAILED,
                    _("%s mixes replies with its samples, so its outputs cannot be used."), name);
    else if (self->state == PL_DATAQ_STOPPED)
        g_set_error(error, PL_ERROR, PL_ERROR_FAILED, _("%s was told to stop."), name);
    return self->state == PL_DATAQ_SCANNING;
}

/* A stray byte after the last echo would shift every sample, so wait for quiet. */
static gboolean
scan(Dataq *self, const PlDialogue *dialogue, GError **error)
{
    g_byte_array_set_size(self->undecoded, 0);
    self->state = PL_DATAQ_SCANNING;
    return tell(dialogue, "", error) && send_text(self, "start\r", error);
}

static gboolean
start(Dataq *self, const PlDialogue *dialogue, double asked_hz, GError **error)
{
    guint srate;
    guint deca;

    if (!pl_dataq_divide(asked_hz, &srate, &deca)) {
        g_set_error(error, PL_ERROR, PL_ERROR_USAGE,
                    _("A DATAQ device cannot scan at exactly %g Hz. Try 250, 500, 1000 or 2000."),
                    self->rate_hz);
        return FALSE;
    }

    /* Some models and firmware know neither "dec" nor "deca"; the trial shows if it matters. */
    g_autofree char *decimation = g_strdup_printf("deca %u\r", deca);
    return command(dialogue, "srate", srate, error) && tell(dialogue, "dec 1\r", error) &&
           tell(dialogue, decimation, error) && command(dialogue, "ps", 0, error) &&
           scan(self, dialogue, error);
}

/* Starts scanning, and gives the true rate as a share of the wanted one; NaN on an error. Delays
 * only lower the count, so the highest share is the truest. */
static double
try_rate(Dataq *self, const PlDialogue *dialogue, double asked_hz, GError **error)
{
    if (!start(self, dialogue, asked_hz, error))
        return NAN;

    double started_s = pl_monotonic_s();
    double n_scans = 0;
    double share = 0;
    for (double elapsed_s = 0; elapsed_s < LONGEST_TRIAL_S && share < 1 - TRIAL_TOLERANCE;) {
        if (g_cancellable_set_error_if_cancelled(dialogue->cancellable, error) ||
            !receive(self, error) || !check_scanning(self, error))
            return NAN;
        n_scans += (double)self->volts->len / self->setup.n_channels;
        elapsed_s = pl_monotonic_s() - started_s;
        if (elapsed_s >= SHORTEST_TRIAL_S)
            share = fmax(share, n_scans / elapsed_s / self->rate_hz);
    }
    return share;
}

/* The maker's programs disagree on whether the rate is each channel's or is shared among them. */
static gboolean
start_at_true_rate(Dataq *self, const PlDialogue *dialogue, GError **error)
{
    guint n_words = words_per_scan(self);
    double share = try_rate(self, dialogue, self->rate_hz, error);

    if (n_words > 1 && fabs(share * n_words - 1) <= TRIAL_TOLERANCE)
        share = tell(dialogue, "stop\r", error)
                    ? try_rate(self, dialogue, self->rate_hz * n_words, error)
                    : NAN;
    if (fabs(share - 1) > TRIAL_TOLERANCE)
        g_set_error(error, PL_ERROR, PL_ERROR_INVALID,
                    _("%s sends about %.0f scans a second, not %g, so times and flows would be "
                      "wrong. Update its firmware."),
                    pl_byte_stream_name(self->bytes), share * self->rate_hz, self->rate_hz);
    return fabs(share - 1) <= TRIAL_TOLERANCE;
}

/* NULL if none is plugged in. */
static char *
find_port(void)
{
    g_autoptr(GPtrArray) ports = pl_ports_list();

    for (guint i = 0; i < ports->len; i++) {
        const PlPort *port = ports->pdata[i];

        if (pl_port_driver(port) == &pl_dataq_driver)
            return g_strdup(port->path);
    }
    return NULL;
}

static gboolean
open_port(Dataq *self, GCancellable *cancellable, GError **error)
{
    g_autofree char *path = self->setup.port[0] != '\0' ? g_strdup(self->setup.port) : find_port();
    g_autofree char *advice = path == NULL || !g_file_test(path, G_FILE_TEST_EXISTS)
                                  ? pl_dataq_mode_advice(PL_USB_DEVICES_FOLDER)
                                  : NULL;

    if (advice != NULL || path == NULL)
        g_set_error_literal(error, PL_ERROR, PL_ERROR_NOT_FOUND,
                            advice != NULL ? advice : _("No DATAQ device is plugged in."));
    else
        self->bytes = pl_byte_stream_open(path, ANY_BAUD, cancellable, error);
    return self->bytes != NULL;
}

static gboolean
connect_device(Dataq *self, PlTraffic *traffic, GCancellable *cancellable, GError **error)
{
    if (self->rate_hz < LOWEST_RATE_HZ || self->rate_hz > HIGHEST_RATE_HZ) {
        g_set_error(error, PL_ERROR, PL_ERROR_USAGE, _("Give a rate from %g to %g Hz."),
                    LOWEST_RATE_HZ, HIGHEST_RATE_HZ);
        return FALSE;
    }
    if (!open_port(self, cancellable, error))
        return FALSE;
    pl_byte_stream_tap(self->bytes, traffic);
    self->pins.wired = pl_daq_setup_wired_pins(&self->setup);

    const PlDialogue dialogue = {self->bytes, cancellable, "DATAQ"};
    return identify(self, &dialogue, error) && configure(self, &dialogue, error) &&
           start_at_true_rate(self, &dialogue, error);
}

static void
dataq_close(gpointer state)
{
    Dataq *self = state;

    if (self->model != NULL && self->pins.wired != 0)
        pl_dialogue_part(self->bytes, stop_and_release);
    else if (self->model != NULL)
        send_text(self, "stop\r", NULL);
    g_clear_pointer(&self->bytes, pl_byte_stream_close);
    g_clear_pointer(&self->stream, pl_stream_free);
    g_byte_array_unref(self->undecoded);
    g_array_unref(self->volts);
    pl_daq_setup_clear(&self->setup);
    pl_recording_unref(self->recording);
    g_free(self);
}

static gpointer
dataq_open(const char *address, const PlDeviceOptions *options, PlRecording *recording,
           GCancellable *cancellable, GError **error)
{
    Dataq *self = g_new0(Dataq, 1);
    double max_v[PL_DAQ_MOST_CHANNELS];

    self->recording = pl_recording_ref(recording);
    self->rate_hz = options->rate_hz > 0 ? options->rate_hz : USUAL_RATE_HZ;
    self->undecoded = g_byte_array_new();
    self->volts = g_array_new(FALSE, FALSE, sizeof(float));
    if (!pl_daq_setup_parse(&self->setup, address, pin_names, error) ||
        !connect_device(self, options->traffic, cancellable, error)) {
        dataq_close(self);
        return NULL;
    }
    for (guint i = 0; i < PL_DAQ_MOST_CHANNELS; i++)
        max_v[i] = PL_DATAQ_FULL_SCALE_V * (1 - ldexp(2, -(int)self->model->bits));
    pl_dataq_pins_rest(&self->pins, self->pin_levels);
    g_autofree char *model = g_strconcat("DATAQ DI-", self->model->number, NULL);
    pl_recording_set_detail(recording, PL_DETAIL_DEVICE_MODEL, model);
    self->stream = pl_daq_setup_stream_new(&self->setup, recording, self->rate_hz,
                                           -PL_DATAQ_FULL_SCALE_V, max_v);
    return self;
}

/* With a dialogue, it waits for the echo that comes while the unit is not scanning. */
static gboolean
send_mask(Dataq *self, const PlDialogue *dialogue, const char *name, int mask, GError **error)
{
    g_autofree char *text = g_strdup_printf("%s %d\r", name, mask);

    return mask < 0 || (dialogue != NULL ? command(dialogue, name, (guint)mask, error)
                                         : send_text(self, text, error));
}

static gboolean
send_orders(Dataq *self, const PlDialogue *dialogue, const PlDataqOrders *orders, GError **error)
{
    return send_mask(self, dialogue, "endo", orders->enable_before, error) &&
           send_mask(self, dialogue, "dout", (int)orders->levels, error) &&
           send_mask(self, dialogue, "endo", orders->enable_after, error);
}

static gboolean
set_pins(Dataq *self, guint wanted, GError **error)
{
    const PlDataqOrders orders = pl_dataq_pins_set(&self->pins, wanted);
    const PlDialogue dialogue = {self->bytes, NULL, "DATAQ"};

    if (!orders.needs_stop)
        return send_orders(self, NULL, &orders, error);
    if (!tell(&dialogue, "stop\r", error) || !send_orders(self, &dialogue, &orders, error) ||
        !scan(self, &dialogue, error))
        return FALSE;
    pl_stream_lose(self->stream, llround((pl_monotonic_s() - self->scanned_s) * self->rate_hz));
    self->scanned_s = pl_monotonic_s();
    return TRUE;
}

static gboolean
check_pins(Dataq *self, GError **error)
{
    switch (pl_dataq_pins_read_back(&self->pins, self->pin_levels, self->scanned_s)) {
    case PL_DATAQ_PINS_SET_AGAIN:
        return set_pins(self, self->pins.wanted, error);
    case PL_DATAQ_PINS_DISOBEY:
        return pl_daq_report_disobedience(self->bytes, self->recording, error);
    default:
        return TRUE;
    }
}

static PlReadStatus
dataq_read(gpointer state, GError **error)
{
    Dataq *self = state;
    gboolean is_sound = receive(self, error);

    if (self->volts->len > 0)
        pl_stream_push(self->stream, &g_array_index(self->volts, float, 0),
                       self->volts->len / self->setup.n_channels);
    if (is_sound && self->state == PL_DATAQ_ECHOED && pl_dataq_pins_avoid_replies(&self->pins))
        is_sound = set_pins(self, self->pins.wanted, error);
    else if (is_sound)
        is_sound =
            check_scanning(self, error) && (self->volts->len == 0 || check_pins(self, error));
    return is_sound ? PL_READ_OK : PL_READ_FAILED;
}

static gboolean
dataq_has_output(gpointer state, PlOutput output)
{
    return ((Dataq *)state)->setup.pins[output] != 0;
}

static gboolean
dataq_set_output(gpointer state, PlOutput output, double value, GError **error)
{
    Dataq *self = state;
    const guint wanted = pl_daq_setup_switch(&self->setup, self->pins.wanted, output, value);

    return wanted == self->pins.wanted || set_pins(self, wanted, error);
}

static PlSwitchOff
dataq_switch_off(gpointer state)
{
    return (PlSwitchOff){pl_byte_stream_descriptor(((Dataq *)state)->bytes), stop_and_release};
}

const PlDriver pl_dataq_driver = {
    .id = "dataq",
    .usage = "dataq:[PORT][,KEY=VALUE…]",
    .summary = N_("A DATAQ DI-1100, DI-1110, DI-1120, DI-2108 or DI-4108 in serial mode"),
    .open = dataq_open,
    .read = dataq_read,
    .has_output = dataq_has_output,
    .set_output = dataq_set_output,
    .switch_off = dataq_switch_off,
    .close = dataq_close,
};
