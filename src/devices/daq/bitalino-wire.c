#include "devices/daq/bitalino-wire.h"

#include <math.h>
#include <string.h>

#define SUPPLY_V 3.3
#define HEADER_BITS 12 /* the number, the check and four digital pins */

/* Nothing marks a frame, and one in 16 stretches of noise passes the check. */
#define FRAMES_TO_TRUST 4

static int
bits_at(guint place)
{
    return place < 4 ? 10 : 6;
}

double
pl_bitalino_max_v(guint place)
{
    return SUPPLY_V * (1 - ldexp(1, -bits_at(place)));
}

double
pl_bitalino_version(const char *greeting)
{
    const char *mark = strpbrk(greeting, "vV");

    return mark != NULL && g_ascii_isdigit(mark[1]) ? g_ascii_strtod(mark + 1, NULL) : NAN;
}

static gsize
frame_size(guint n_channels)
{
    gsize bits = HEADER_BITS;

    for (guint place = 0; place < n_channels; place++)
        bits += (gsize)bits_at(place);
    return (bits + 7) / 8;
}

/* CRC-4 with x⁴ + x + 1 leaves nothing over from an intact frame. */
static gboolean
is_intact(const guint8 *frame, gsize size)
{
    guint remainder = 0;

    for (gsize bit = 0; bit < 8 * size; bit++) {
        remainder = remainder << 1 | (frame[bit / 8] >> (7 - bit % 8) & 1);
        if (remainder > 15)
            remainder ^= 0x13;
    }
    return remainder == 0;
}

static guint
number_of(const guint8 *frame, gsize size)
{
    return frame[size - 1] >> 4;
}

/* While still in step, frames may be missing from the run; when searching, none may. */
static gboolean
starts_run(const guint8 *frame, gsize size, gboolean is_in_step)
{
    for (int i = 1; i < FRAMES_TO_TRUST; i++, frame += size) {
        guint step =
            (number_of(frame + size, size) - number_of(frame, size)) % PL_BITALINO_SEQUENCE;

        if (!is_intact(frame + size, size) || step == 0 || (step > 1 && !is_in_step))
            return FALSE;
    }
    return TRUE;
}

/* Bytes that were skipped stood for frames, which shows whether the counter has gone round. */
static guint
count_lost(const PlBitalinoDecoder *decoder, guint number, gsize size)
{
    guint n_lost = (number - decoder->expected) % PL_BITALINO_SEQUENCE;

    while (n_lost + PL_BITALINO_SEQUENCE / 2 < decoder->n_skipped / size)
        n_lost += PL_BITALINO_SEQUENCE;
    return decoder->has_started ? n_lost : 0;
}

/* A frame is one little-endian number, whose fields are cut from the top down. */
static void
accept(PlBitalinoDecoder *decoder, const guint8 *bytes, gsize size, GArray *frames)
{
    guint number = number_of(bytes, size);
    const guint pins = bytes[size - 2] >> 4;
    PlBitalinoFrame frame = {.n_lost = count_lost(decoder, number, size),
                             .pins_on = (pins >> 1 & 1) | (pins & 1) << 1};
    guint64 fields = 0;

    for (gsize i = 0; i < size; i++)
        fields = fields >> 8 | (guint64)bytes[i] << 56;
    fields <<= HEADER_BITS;
    for (guint place = 0; place < decoder->n_channels; place++) {
        int bits = bits_at(place);

        frame.volts[place] = (float)ldexp(SUPPLY_V * (double)(fields >> (64 - bits)), -bits);
        fields <<= bits;
    }
    g_array_append_val(frames, frame);
    decoder->has_started = TRUE;
    decoder->expected = (number + 1) % PL_BITALINO_SEQUENCE;
    decoder->n_skipped = 0;
}

void
pl_bitalino_decode(PlBitalinoDecoder *decoder, GByteArray *bytes, GArray *frames)
{
    gsize size = frame_size(decoder->n_channels);
    gsize at = 0;

    while (at + size <= bytes->len) {
        const guint8 *frame = bytes->data + at;
        gboolean is_in_step = decoder->has_started && decoder->n_skipped == 0;
        gboolean is_next = is_in_step && number_of(frame, size) == decoder->expected;

        if (!is_next && at + FRAMES_TO_TRUST * size > bytes->len)
            break;
        if (is_intact(frame, size) && (is_next || starts_run(frame, size, is_in_step))) {
            accept(decoder, frame, size, frames);
            at += size;
        } else {
            decoder->n_skipped++;
            at++;
        }
    }
    g_byte_array_remove_range(bytes, 0, (guint)at);
}
