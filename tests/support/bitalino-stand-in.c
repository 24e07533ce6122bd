#include "support/bitalino-stand-in.h"

#include <math.h>
#include <string.h>

/* By long division, which is not how the driver checks it. */
static guint8
crc_of(const guint8 *frame, gsize size)
{
    guint64 dividend = 0;

    for (gsize i = 0; i < size; i++)
        dividend = dividend << 8 | frame[i];
    for (int shift = 59; shift >= 0; shift--) {
        if (dividend >> (shift + 4) & 1)
            dividend ^= (guint64)0x13 << shift;
    }
    return (guint8)dividend;
}

guint
bitalino_stand_in_count(gint64 number, guint place)
{
    return place == 0 ? number % 1024 : place == 1 ? 0x111 : place == 2 ? 0x13 << 2 : 5 * place;
}

/* Two quiet sensors in mid-range, and the cuff. */
static guint
count_of_a_rig(const StandIn *device, gint64 number, guint place)
{
    return place == 2 ? MIN(lround(device->cuff_mmhg / 330 * 1024), 1023) : 512 + number % 3;
}

static void
encode(const StandIn *device, gint64 number, GByteArray *out)
{
    static const guint sizes[] = {0, 3, 4, 6, 7, 8, 8};
    static const int shifts[] = {42, 32, 22, 12, 6, 0};
    const BitalinoQuirks *quirks = device->quirks;
    const guint64 pins = g_atomic_int_get(&device->pins);
    guint64 fields = (guint64)(number % 16) << 60 | (pins & 1) << 53 | (pins & 2) << 51;
    guint size = sizes[device->n_channels];

    for (guint place = 0; place < device->n_channels; place++) {
        const guint64 count = quirks->reads_cuff ? count_of_a_rig(device, number, place)
                                                 : bitalino_stand_in_count(number, place);

        fields |= count << shifts[place];
    }
    fields = GUINT64_TO_LE(fields);

    guint8 *frame = (guint8 *)&fields + 8 - size;
    frame[size - 1] |= crc_of(frame, size);
    g_byte_array_append(out, frame, size);
}

static void
damage(gint64 number, GByteArray *out)
{
    if (number % 200 == 50)
        out->data[out->len - 3] ^= 0x20;
    if (number % 200 == 100)
        g_byte_array_remove_index(out, out->len - 2);
    if (number % 200 >= 150 && number % 200 < 170)
        memset(out->data + out->len - 6, 0, 6);
}

static void
add_frame(StandIn *device, gint64 number, GByteArray *out)
{
    int fault = g_atomic_int_get(&device->fault);

    if (fault == BITALINO_SILENCE ||
        (fault == BITALINO_THINNING && number > 10 && number * 37 % 100 < 5) ||
        (fault == BITALINO_DROPOUT && number >= 500 && number < 500 + BITALINO_DROPOUT_FRAMES))
        return;
    encode(device, number, out);
    if (fault == BITALINO_DAMAGE)
        damage(number, out);
}

static void
obey_when_idle(StandIn *device, guint8 byte)
{
    const BitalinoQuirks *quirks = device->quirks;

    if (byte == 0x07) {
        pl_test_pty_write(device->pty,
                          quirks->greeting != NULL ? quirks->greeting : "BITalino_v5.2\n", -1);
    } else if ((byte & 0x3F) == 3) {
        device->rate_hz = pow(10, byte >> 6) * (quirks->speed > 0 ? quirks->speed : 1);
    } else if ((byte & 3) == 1) {
        device->n_channels = g_bit_storage(byte >> 2);
        stand_in_go_live(device);
    }
}

/* FALSE for a byte that is none of the later boards' own commands. */
static gboolean
obey_in_any_state(StandIn *device, guint8 byte)
{
    if (device->command->len > 0) {
        g_atomic_int_set(&device->pwm, byte);
        g_string_truncate(device->command, 0);
    } else if (byte == 0xA3) {
        g_string_append_c(device->command, 'p');
    } else if (byte == 0xFF) {
        stand_in_go_idle(device);
    } else if ((byte & 0xF3) != 0xB3) {
        return FALSE;
    } else if (!g_atomic_int_compare_and_exchange(&device->fault, BITALINO_DEAF, 0)) {
        stand_in_set_pins(device, byte >> 2 & 3);
    }
    return TRUE;
}

static void
obey(StandIn *device, guint8 byte)
{
    const BitalinoQuirks *quirks = device->quirks;

    if (!quirks->is_original && obey_in_any_state(device, byte))
        return;
    if (!g_atomic_int_get(&device->is_live))
        obey_when_idle(device, byte);
    else if (byte == 0)
        stand_in_go_idle(device);
    else if ((byte & 3) == 3)
        stand_in_set_pins(device, byte >> 2 & (quirks->is_original ? 15 : 3));
}

StandIn *
bitalino_stand_in_new(const BitalinoQuirks *quirks)
{
    static const BitalinoQuirks usual = {0};

    return stand_in_new((StandInKind){obey, add_frame}, quirks != NULL ? quirks : &usual);
}
