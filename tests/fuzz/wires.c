/* What devices send. */

#include "devices/bands/lines.h"
#include "devices/daq/bitalino-wire.h"
#include "devices/daq/dataq-wire.h"
#include "devices/link/host.h"
#include "devices/link/wire.h"
#include "devices/text-decoder.h"
#include "fuzz/firmware.h"
#include "fuzz/fuzz.h"

#include <math.h>

/* The stream, the counter column and the time column. A fourth part gives a rate, and joins the
 * stream in mid-line. */
void
pl_fuzz_text_stream(const PlFuzzPart *parts)
{
    const gsize chunk = 37;
    g_autofree char *counter = g_utf8_make_valid(parts[1].text, -1);
    g_autofree char *time = g_utf8_make_valid(parts[2].text, -1);
    const PlDeviceOptions options = {.counter_column = *counter != '\0' ? counter : NULL,
                                     .time_column = *time != '\0' ? time : NULL,
                                     .rate_hz = parts[3].length > 0 ? 100 : 0};
    g_autoptr(PlRecording) recording = pl_recording_new();
    g_autoptr(PlTextDecoder) decoder =
        pl_text_decoder_new(&options, parts[3].length > 0, recording);
    g_autoptr(GError) error = NULL;
    gboolean sound = TRUE;

    for (gsize at = 0; sound && at < parts[0].length; at += chunk)
        sound = pl_text_decoder_feed(decoder, (const guint8 *)parts[0].text + at,
                                     MIN(chunk, parts[0].length - at), &error);
    sound = sound && pl_text_decoder_finish(decoder, &error);
    pl_fuzz_check_outcome(sound, error);
    pl_fuzz_check_recording(recording);
}

/* A receiver's lines, at 50 bytes a second. A second part joins them in mid-line. */
void
pl_fuzz_bands(const PlFuzzPart *parts)
{
    const gsize chunk = 13;
    g_autoptr(PlRecording) recording = pl_recording_new();
    g_autoptr(PlBandLines) lines = pl_band_lines_new(recording, 1, parts[1].length > 0);

    for (gsize at = 0; at < parts[0].length; at += chunk)
        pl_band_lines_feed(lines, (const guint8 *)parts[0].text + at,
                           MIN(chunk, parts[0].length - at), (double)at / 50);
    pl_fuzz_check_recording(recording);
}

typedef enum {
    SEND_FRAMED,
    SEND_DATAGRAM,
    SEND_AS_IT_IS,
    SET_OUTPUT,
    N_ACTIONS,
} Action;

static gboolean
act(PlLinkHost *host, Action action, const guint8 *bytes, guint8 size, double now_s, GError **error)
{
    guint8 frame[PL_LINK_FRAME_SIZE(PL_LINK_MAX_MESSAGE)];

    pl_link_frame(bytes, size, frame);
    if (action == SEND_FRAMED)
        return pl_link_host_feed(host, frame, PL_LINK_FRAME_SIZE(size), error);
    if (action == SEND_AS_IT_IS)
        return pl_link_host_feed(host, bytes, size, error);
    if (action == SEND_DATAGRAM)
        pl_link_host_feed_datagram(host, frame, PL_LINK_FRAME_SIZE(size), now_s);
    else if (size >= 2 && pl_link_host_is_described(host))
        pl_link_host_set_output(host, bytes[0] % PL_N_OUTPUTS, bytes[1] % 2);
    return TRUE;
}

/* Each step is an action, a size and that many bytes. Most are framed here, since chance would
 * seldom get a checksum right. */
void
pl_fuzz_link(const PlFuzzPart *parts)
{
    const guint8 *bytes = (const guint8 *)parts[0].text;
    g_autoptr(PlRecording) recording = pl_recording_new();
    g_autoptr(GError) error = NULL;
    PlLinkHost *host = pl_link_host_new(recording);
    gboolean sound = TRUE;

    pl_link_host_route(host, 1);
    for (gsize at = 0, size = 0; sound && at + 2 <= parts[0].length; at += 2 + size) {
        const double now_s = (double)at / 1000;

        size = MIN(MIN(bytes[at + 1], PL_LINK_MAX_MESSAGE), parts[0].length - at - 2);
        sound = pl_link_host_tick(host, now_s, &error) &&
                act(host, bytes[at] % N_ACTIONS, bytes + at + 2, (guint8)size, now_s, &error);
    }
    pl_link_host_stop(host);
    pl_link_host_free(host);
    pl_fuzz_check_outcome(sound, error);
    pl_fuzz_check_recording(recording);
}

/* The first byte is the number of channels. */
static void
decode_bitalino(const guint8 *input, gsize count)
{
    PlBitalinoDecoder decoder = {.n_channels = 1 + input[0] % PL_BITALINO_INPUTS};
    g_autoptr(GByteArray) bytes = g_byte_array_new();
    g_autoptr(GArray) frames = g_array_new(FALSE, FALSE, sizeof(PlBitalinoFrame));

    for (gsize at = 1; at < count; at += 11)
        pl_bitalino_decode(&decoder, g_byte_array_append(bytes, input + at, MIN(11, count - at)),
                           frames);
    for (guint i = 0; i < frames->len; i++) {
        for (guint place = 0; place < decoder.n_channels; place++) {
            const float volts = g_array_index(frames, PlBitalinoFrame, i).volts[place];

            g_assert_true(volts >= 0 && volts <= pl_bitalino_max_v(place) + 1e-6);
        }
    }
}

/* The first byte is the number of channels and the model. */
static void
decode_dataq(const guint8 *input, gsize count)
{
    const PlDataqModel *model = pl_dataq_model_find(input[0] & 0x80 ? "1100" : "2108");
    const guint n_channels = 1 + input[0] % model->n_inputs;
    g_autoptr(GByteArray) bytes = g_byte_array_new();
    g_autoptr(GArray) volts = g_array_new(FALSE, FALSE, sizeof(float));
    PlDataqState state = PL_DATAQ_SCANNING;

    for (gsize at = 1; state == PL_DATAQ_SCANNING && at < count; at += 11)
        state = pl_dataq_decode(model, n_channels,
                                g_byte_array_append(bytes, input + at, MIN(11, count - at)), volts,
                                input[0] & 0x40 ? &(guint){0} : NULL);
    g_assert_cmpuint(volts->len % n_channels, ==, 0);
    for (guint i = 0; i < volts->len; i++)
        g_assert_cmpfloat(fabsf(g_array_index(volts, float, i)), <=, PL_DATAQ_FULL_SCALE_V);
}

/* A BITalino's bytes, a DATAQ's, and commands to our own firmware. */
void
pl_fuzz_boards(const PlFuzzPart *parts)
{
    decode_bitalino((const guint8 *)parts[0].text, parts[0].length);
    decode_dataq((const guint8 *)parts[1].text, parts[1].length);
    pl_fuzz_firmware((const guint8 *)parts[2].text, parts[2].length);
}
