#include "devices/link/host.h"

#include "base/error.h"
#include "base/i18n.h"
#include "devices/link/outputs.h"
#include "devices/link/reorder.h"
#include "devices/link/samples.h"

#include <math.h>

#define HELLO_EVERY_S 0.25
#define KEEP_ALIVE_EVERY_S 0.1
#define REPEAT_AFTER_S 0.1
#define MOST_TRIES 10

/* A steady deflation trims the slow valve many times a second. */
#define LOG_BLEED_EVERY_S 1.0

/* The latest command of its kind. An earlier one is never repeated. */
typedef struct {
    guint8 message[5];
    guint8 size; /* 0 once it is answered */
    guint tries;
    double sent_s;
} Command;

typedef struct {
    Command command;
    guint16 wanted;
    gboolean in_doubt; /* the device may not have the wanted value */
    guint16 logged;
    double logged_s;
} Output;

struct PlLinkHost {
    PlRecording *recording;
    PlLinkReceiver receiver;
    GByteArray *outgoing;
    PlLinkDescription description;
    PlLinkSamples *samples; /* once it is described */
    PlLinkReorder *reorder; /* likewise */
    guint16 route_port;     /* 0 without datagrams */

    guint8 tag;
    Command start;
    Output outputs[PL_N_OUTPUTS];
    guint8 trips;
    double spoke_s, spoke_at_end_s; /* by the clock, and by the recording */
};

PlLinkHost *
pl_link_host_new(PlRecording *recording)
{
    PlLinkHost *self = g_new0(PlLinkHost, 1);

    self->recording = pl_recording_ref(recording);
    self->outgoing = g_byte_array_new();
    self->spoke_s = -INFINITY;
    return self;
}

void
pl_link_host_free(PlLinkHost *host)
{
    g_clear_pointer(&host->reorder, pl_link_reorder_free);
    g_clear_pointer(&host->samples, pl_link_samples_free);
    pl_link_description_clear(&host->description);
    g_byte_array_unref(host->outgoing);
    pl_recording_unref(host->recording);
    g_free(host);
}

static void
queue(PlLinkHost *self, const guint8 *message, guint8 size)
{
    guint8 frame[PL_LINK_FRAME_SIZE(PL_LINK_MAX_MESSAGE)];

    pl_link_frame(message, size, frame);
    g_byte_array_append(self->outgoing, frame, PL_LINK_FRAME_SIZE(size));
}

GBytes *
pl_link_host_take_outgoing(PlLinkHost *host)
{
    GBytes *bytes = g_bytes_new(host->outgoing->data, host->outgoing->len);

    g_byte_array_set_size(host->outgoing, 0);
    return bytes;
}

static gboolean
send_if_due(PlLinkHost *self, Command *command, double now_s, GError **error)
{
    if (command->size == 0 || (command->tries > 0 && now_s - command->sent_s < REPEAT_AFTER_S))
        return TRUE;
    if (command->tries == MOST_TRIES) {
        g_set_error_literal(error, G_IO_ERROR, G_IO_ERROR_TIMED_OUT,
                            _("The device does not answer commands. Check the cable."));
        return FALSE;
    }
    command->tries++;
    command->sent_s = now_s;
    queue(self, command->message, command->size);
    return TRUE;
}

/* The device times the host by its own clock, and an emulated one may run fast. */
static void
keep_alive(PlLinkHost *self, double now_s)
{
    const double end_s = pl_recording_end_s(self->recording);

    if (fmax(now_s - self->spoke_s, end_s - self->spoke_at_end_s) < KEEP_ALIVE_EVERY_S)
        return;
    self->spoke_s = now_s;
    self->spoke_at_end_s = end_s;
    queue(self, (const guint8[]){PL_LINK_KEEP_ALIVE}, 1);
}

static void
greet(PlLinkHost *self, double now_s)
{
    if (now_s - self->spoke_s < HELLO_EVERY_S)
        return;
    self->spoke_s = now_s;
    queue(self, (const guint8[]){PL_LINK_HELLO, PL_LINK_VERSION}, 2);
}

gboolean
pl_link_host_tick(PlLinkHost *host, double now_s, GError **error)
{
    if (!host->samples) {
        greet(host, now_s);
        return TRUE;
    }
    if (!pl_link_reorder_release(host->reorder, now_s, error) ||
        !send_if_due(host, &host->start, now_s, error))
        return FALSE;
    for (PlOutput output = 0; output < PL_N_OUTPUTS; output++) {
        if (!send_if_due(host, &host->outputs[output].command, now_s, error))
            return FALSE;
    }
    keep_alive(host, now_s);
    return TRUE;
}

gboolean
pl_link_host_is_described(const PlLinkHost *host)
{
    return host->samples != NULL;
}

gboolean
pl_link_host_has_output(const PlLinkHost *host, PlOutput output)
{
    return (host->description.outputs & 1U << pl_link_output_number(output)) != 0;
}

static gboolean
is_gain(PlOutput output)
{
    return output == PL_OUTPUT_GAIN_1 || output == PL_OUTPUT_GAIN_2;
}

void
pl_link_host_set_output(PlLinkHost *host, PlOutput output, double value)
{
    Output *state = &host->outputs[output];
    const guint16 wanted = pl_link_output_encode(output, value);

    if ((wanted == state->wanted && !state->in_doubt) || (wanted == 0 && is_gain(output)))
        return;
    state->wanted = wanted;
    state->in_doubt = FALSE;
    state->command =
        (Command){.message = {PL_LINK_SET, ++host->tag, pl_link_output_number(output)}, .size = 5};
    pl_link_put_u16(state->command.message + 3, wanted);
}

void
pl_link_host_stop(PlLinkHost *host)
{
    if (!host->samples)
        return;
    queue(host, (const guint8[]){PL_LINK_STOP, ++host->tag}, 2);
    pl_link_reorder_release(host->reorder, INFINITY, NULL);
}

static void
log_output(PlLinkHost *self, PlOutput output, guint16 value, double time_s)
{
    Output *state = &self->outputs[output];
    const gboolean is_trim = output == PL_OUTPUT_BLEED && value > 0 && state->logged > 0;

    if (value == state->logged || (is_trim && time_s - state->logged_s < LOG_BLEED_EVERY_S))
        return;
    state->logged = value;
    state->logged_s = time_s;
    pl_link_output_log(self->recording, time_s, output, value);
}

static gboolean
settle(Command *command, guint tag)
{
    if (command->size == 0 || command->message[1] != tag)
        return FALSE;
    command->size = 0;
    return TRUE;
}

static gboolean
check_understood(guint result, GError **error)
{
    if (result == PL_LINK_DONE || result == PL_LINK_LOCKED)
        return TRUE;
    g_set_error_literal(error, PL_ERROR, PL_ERROR_FAILED,
                        _("The device refused a command. Check its firmware."));
    return FALSE;
}

static gboolean
take_ack(PlLinkHost *self, PlLinkFields *fields, GError **error)
{
    const guint tag = pl_link_take(fields, 1);
    const guint result = pl_link_take(fields, 1);
    const double time_s = pl_link_samples_time_s(self->samples, pl_link_take(fields, 4));
    const guint number = pl_link_take(fields, 1);
    const guint16 value = (guint16)pl_link_take(fields, 2);

    if (fields->cut_short)
        return TRUE;
    gboolean awaited = settle(&self->start, tag);
    for (PlOutput output = 0; output < PL_N_OUTPUTS; output++) {
        Output *state = &self->outputs[output];

        if (pl_link_output_number(output) != number)
            continue;
        if (settle(&state->command, tag)) {
            awaited = TRUE;
            state->in_doubt = result != PL_LINK_DONE;
        }
        if (result == PL_LINK_DONE && (value > 0 || !is_gain(output)))
            log_output(self, output, value, time_s);
    }
    return !awaited || check_understood(result, error);
}

/* Nothing that was asked before the trip is switched on by a repeat after it. */
static void
note_trip(PlLinkHost *self, guint reason, double time_s)
{
    pl_link_output_log_trip(self->recording, time_s, reason);
    for (PlOutput output = 0; output < PL_N_OUTPUTS; output++) {
        Output *state = &self->outputs[output];

        if (is_gain(output))
            continue;
        if (state->wanted > 0)
            state->command.size = 0;
        state->in_doubt = TRUE;
        log_output(self, output, 0, time_s);
    }
}

static gboolean
take_status(PlLinkHost *self, PlLinkFields *fields, GError **error)
{
    const guint flags = pl_link_take(fields, 1);
    const guint8 trips = (guint8)pl_link_take(fields, 1);
    const guint reason = pl_link_take(fields, 1);
    const double trip_s = pl_link_samples_time_s(self->samples, pl_link_take(fields, 4));

    if (fields->cut_short)
        return TRUE;
    if (!(flags & PL_LINK_STATUS_STREAMING) && self->start.size == 0) {
        g_set_error_literal(error, PL_ERROR, PL_ERROR_FAILED,
                            _("The device restarted. Check its power supply."));
        return FALSE;
    }
    if (trips != self->trips)
        note_trip(self, reason, trip_s);
    self->trips = trips;
    for (guint channel = 0; fields->left > 0; channel++)
        pl_link_samples_report_sensor(self->samples, channel, pl_link_take(fields, 1));
    return TRUE;
}

void
pl_link_host_route(PlLinkHost *host, guint16 port)
{
    host->route_port = port;
}

/* Its answer is not awaited: a device that refuses sends its samples with its other messages. */
static void
send_route(PlLinkHost *self)
{
    guint8 message[4] = {PL_LINK_ROUTE, ++self->tag};

    pl_link_put_u16(message + 2, self->route_port);
    queue(self, message, sizeof message);
}

static gboolean
take_description(PlLinkHost *self, PlLinkType type, PlLinkFields *fields, GError **error)
{
    if (!pl_link_description_add(&self->description, type, fields, error))
        return FALSE;
    if (pl_link_description_is_complete(&self->description)) {
        self->samples = pl_link_samples_new(&self->description, self->recording);
        self->reorder = pl_link_reorder_new(self->samples, self->description.n_streams);
        if (self->route_port != 0)
            send_route(self);
        self->start = (Command){.message = {PL_LINK_START, ++self->tag}, .size = 2};
        pl_recording_set_detail(self->recording, PL_DETAIL_DEVICE_MODEL, self->description.name);
    }
    return TRUE;
}

static gboolean
take_message(PlLinkHost *self, PlLinkFields fields, GError **error)
{
    const PlLinkType type = pl_link_take(&fields, 1);

    if (!self->samples)
        return take_description(self, type, &fields, error);
    if (self->start.tries == 0) /* left over from before our START */
        return TRUE;
    switch (type) {
    case PL_LINK_SAMPLES:
        return pl_link_samples_add(self->samples, &fields, FALSE, error);
    case PL_LINK_ACK:
        return take_ack(self, &fields, error);
    case PL_LINK_STATUS:
        return take_status(self, &fields, error);
    default:
        return TRUE;
    }
}

gboolean
pl_link_host_feed(PlLinkHost *host, const guint8 *bytes, gsize count, GError **error)
{
    for (gsize i = 0; i < count; i++) {
        const gsize size = pl_link_receive(&host->receiver, bytes[i]);
        const PlLinkFields fields = {.next = host->receiver.message, .left = size};

        if (size > 0 && !take_message(host, fields, error))
            return FALSE;
    }
    return TRUE;
}

void
pl_link_host_feed_datagram(PlLinkHost *host, const guint8 *bytes, gsize count, double now_s)
{
    PlLinkReceiver receiver = {0};

    for (gsize i = 0; i < count && host->start.tries > 0; i++) {
        const gsize size = pl_link_receive(&receiver, bytes[i]);
        PlLinkFields fields = {.next = receiver.message, .left = size};

        if (pl_link_take(&fields, 1) == PL_LINK_SAMPLES)
            pl_link_reorder_add(host->reorder, fields, now_s);
    }
}
