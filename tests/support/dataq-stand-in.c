#include "support/dataq-stand-in.h"

#include <math.h>
#include <string.h>

#define DIGITAL_PORT 8

static guint
number_in(char **words, guint index)
{
    return index < g_strv_length(words) ? (guint)g_ascii_strtoull(words[index], NULL, 10) : 0;
}

static void
list_word(StandIn *device, guint position, guint word)
{
    const DataqQuirks *quirks = device->quirks;

    device->n_channels = position + 1;
    device->reads_pins = word == DIGITAL_PORT;
    if (!device->reads_pins)
        g_assert_cmpuint(word, ==, position + (g_str_equal(quirks->model, "1120") ? 768 : 0));
}

/* The maker's firmware drives the pins with endo & ~dout. */
static void
set_mask(StandIn *device, guint *mask, guint value)
{
    const DataqQuirks *quirks = device->quirks;

    if (device->is_live && g_atomic_int_get(&device->fault) == DATAQ_DEAF)
        return;
    *mask = value;
    stand_in_set_pins(device,
                      device->enabled & (quirks->high_closes ? device->levels : ~device->levels));
}

/* Returns what follows the echo. */
static const char *
carry_out(StandIn *device, char **words)
{
    const DataqQuirks *quirks = device->quirks;
    const gboolean takes_endo =
        !device->is_live || !(quirks->ignores_endo_in_scan || quirks->refuses_endo_in_scan);

    if (g_str_equal(words[0], "slist"))
        list_word(device, number_in(words, 1), number_in(words, 2));
    if (g_str_equal(words[0], "srate"))
        device->rate_hz = 60e6 / number_in(words, 1) /
                          (quirks->shares_rate ? device->n_channels : 1) *
                          (quirks->speed > 0 ? quirks->speed : 1);
    if (g_str_equal(words[0], "dout"))
        set_mask(device, &device->levels, number_in(words, 1));
    if (g_str_equal(words[0], "endo") && takes_endo)
        set_mask(device, &device->enabled, number_in(words, 1));
    if (g_str_equal(words[0], "start"))
        stand_in_go_live(device);
    if (g_str_equal(words[0], "stop"))
        stand_in_go_idle(device);
    if (g_str_equal(words[0], "dec") && g_str_equal(quirks->model, "1100"))
        return "Command not found";
    return g_str_equal(words[0], "info") ? quirks->model : "";
}

static void
obey(StandIn *device, guint8 byte)
{
    static const char refusal[] = "Command not available\r";
    const DataqQuirks *quirks = device->quirks;

    if (byte != '\r') {
        g_string_append_c(device->command, (char)byte);
        return;
    }

    g_auto(GStrv) words = g_strsplit(device->command->str, " ", -1);
    const char *answer = carry_out(device, words);
    g_string_append_printf(device->command, "%s%s\r", answer[0] != '\0' ? " " : "", answer);
    /* An echo may trail a NUL. */
    if (!g_atomic_int_get(&device->is_live))
        pl_test_pty_write(device->pty, device->command->str, (gssize)device->command->len + 1);
    else if (quirks->echoes_outputs && g_str_equal(words[0], "dout"))
        g_byte_array_append(device->unsent, (guint8 *)device->command->str, device->command->len);
    else if (quirks->refuses_endo_in_scan && g_str_equal(words[0], "endo"))
        g_byte_array_append(device->unsent, (const guint8 *)refusal, strlen(refusal));
    g_string_truncate(device->command, 0);
}

static guint
word_at(const StandIn *device, gint64 number, guint place)
{
    const DataqQuirks *quirks = device->quirks;

    if (device->reads_pins && place + 1 == device->n_channels)
        return (0x7F & ~g_atomic_int_get(&device->pins)) << 8;
    if (quirks->reads_cuff && place == 2)
        return (guint)lround(device->cuff_mmhg / 1000 * 32768);
    return place > 0 ? 0x1311 + place - 1
                     : number % 8000 * 4 + (g_str_equal(quirks->model, "1100") ? 3 : 0);
}

static void
add_frame(StandIn *device, gint64 number, GByteArray *out)
{
    if (g_atomic_int_compare_and_exchange(&device->fault, DATAQ_OVERFLOW, 0)) {
        g_byte_array_append(out, (const guint8 *)"\x55stop 01", 8);
        stand_in_go_idle(device);
        return;
    }
    if (g_atomic_int_get(&device->fault) == DATAQ_SILENCE)
        return;
    for (guint i = 0; i < device->n_channels; i++) {
        guint16 word = GUINT16_TO_LE(word_at(device, number, i));

        g_byte_array_append(out, (guint8 *)&word, 2);
    }
}

StandIn *
dataq_stand_in_new(const DataqQuirks *quirks)
{
    return stand_in_new((StandInKind){obey, add_frame}, quirks);
}
