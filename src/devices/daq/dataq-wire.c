#include "devices/daq/dataq-wire.h"

#include <math.h>
#include <string.h>

#define CLOCK_HZ 60e6
#define LARGEST_SRATE 65535
#define SMALLEST_SRATE 375

static const PlDataqModel models[] = {
    {.number = "1100", .n_inputs = 4, .bits = 12, .embeds_inputs = TRUE},
    {.number = "1110", .n_inputs = 8, .bits = 12, .has_outputs = TRUE},
    {.number = "1120", .n_inputs = 4, .bits = 12, .has_outputs = TRUE, .range_word = 3 << 8},
    {.number = "2108", .n_inputs = 8, .bits = 16, .has_outputs = TRUE},
    {.number = "4108", .n_inputs = 8, .bits = 16, .has_outputs = TRUE},
};

const PlDataqModel *
pl_dataq_model_find(const char *number)
{
    for (gsize i = 0; i < G_N_ELEMENTS(models); i++) {
        if (g_str_equal(models[i].number, number))
            return &models[i];
    }
    return NULL;
}

gboolean
pl_dataq_divide(double rate_hz, guint *srate, guint *deca)
{
    for (*deca = 1; CLOCK_HZ / rate_hz / *deca >= SMALLEST_SRATE; ++*deca) {
        double divisor = CLOCK_HZ / rate_hz / *deca;

        if (divisor <= LARGEST_SRATE && fabs(divisor - round(divisor)) < 1e-6) {
            *srate = (guint)round(divisor);
            return TRUE;
        }
    }
    return FALSE;
}

/* Where the text starts, or may yet turn out to start; otherwise the length. */
static gsize
find_text(const GByteArray *bytes, const char *text)
{
    gsize length = strlen(text);
    gsize at = 0;

    while (at < bytes->len && memcmp(bytes->data + at, text, MIN(length, bytes->len - at)) != 0)
        at++;
    return at;
}

/* How many bytes are surely samples, and what follows them. */
static PlDataqState
find_samples_end(const GByteArray *bytes, gsize *end)
{
    static const struct {
        const char *text;
        PlDataqState state;
    } replies[] = {
        {"stop 01", PL_DATAQ_OVERFLOWED}, {"stop\r", PL_DATAQ_STOPPED},
        {"dout ", PL_DATAQ_ECHOED},       {"endo ", PL_DATAQ_ECHOED},
        {"Command not", PL_DATAQ_ECHOED},
    };
    PlDataqState state = PL_DATAQ_SCANNING;

    *end = bytes->len;
    for (gsize i = 0; i < G_N_ELEMENTS(replies); i++) {
        const gsize at = find_text(bytes, replies[i].text);

        if (at <= *end && at + strlen(replies[i].text) <= bytes->len)
            state = replies[i].state;
        *end = MIN(*end, at);
    }
    return state;
}

PlDataqState
pl_dataq_decode(const PlDataqModel *model, guint n_channels, GByteArray *bytes, GArray *volts,
                guint *pin_levels)
{
    const guint width = n_channels + (pin_levels != NULL);
    gsize end;
    const PlDataqState state = find_samples_end(bytes, &end);
    const gsize n_words = end / 2 / width * width;

    for (gsize i = 0; i < n_words; i++) {
        int word = bytes->data[2 * i] | bytes->data[2 * i + 1] << 8;

        if (model->embeds_inputs && i % width == 0)
            word &= ~3;

        float value = (float)((gint16)word * PL_DATAQ_FULL_SCALE_V / 32768);
        if (pin_levels != NULL && i % width == n_channels)
            *pin_levels = bytes->data[2 * i + 1];
        else
            g_array_append_val(volts, value);
    }
    g_byte_array_remove_range(bytes, 0, (guint)(2 * n_words));
    return state;
}
