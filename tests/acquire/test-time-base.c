/* Live drivers whose rate is wrong, or that come back changed. */

#include "base/json.h"
#include "recording/doubt.h"
#include "support/bitalino-stand-in.h"
#include "support/cli.h"
#include "support/dataq-stand-in.h"
#include "support/folder.h"
#include "support/link-stand-in.h"
#include "support/stored.h"
#include "support/text-board.h"

#include <fcntl.h>
#include <math.h>
#include <termios.h>
#include <unistd.h>

static void
assert_stores_mismatch(const char *spec, const char *seconds, double true_hz)
{
    g_autoptr(PlTestFolder) folder = pl_test_folder_new();
    const char *path = pl_test_folder_path(folder, "a.plethora");
    g_autoptr(JsonObject) saved = pl_test_cli_json("record", path, "--device", spec, "--rate",
                                                   "1000", "--seconds", seconds, NULL);
    g_autoptr(JsonObject) info = pl_test_cli_json("info", path, NULL);
    g_autoptr(PlRecording) recording = pl_test_reopen(path);
    const PlEvent *doubt = pl_recording_find_doubt(recording, PL_DOUBT_RATE_MISMATCH);

    g_assert_nonnull(doubt);
    g_assert_cmpfloat_with_epsilon(pl_json_get_number(doubt->data, "measured_hz", 0), true_hz,
                                   true_hz / 50);
    g_assert_cmpstr(json_array_get_string_element(pl_json_get_array(saved, "warnings"), 0), ==,
                    "rate-mismatch");
    g_assert_cmpstr(json_array_get_string_element(pl_json_get_array(info, "warnings"), 0), ==,
                    "rate-mismatch");
}

static void
test_text(void)
{
    g_autoptr(TextBoard) board = text_board_new("gauge,cuff\n", 200);

    assert_stores_mismatch(board->spec, "1", 200);
}

static void
test_dataq(void)
{
    g_autoptr(StandIn) device = dataq_stand_in_new(&(DataqQuirks){"2108", .speed = 0.92});
    g_autofree char *spec = stand_in_spec(device, "dataq", "");

    assert_stores_mismatch(spec, "5", 920);
}

static void
test_bitalino(void)
{
    g_autoptr(StandIn) device = bitalino_stand_in_new(&(BitalinoQuirks){.speed = 0.5});
    g_autofree char *spec = stand_in_spec(device, "bitalino", "");

    assert_stores_mismatch(spec, "4", 500);
}

typedef struct {
    LinkStandIn *device;
    int is_done;
} SlowLink;

static gpointer
stream_at_half_rate(gpointer data)
{
    SlowLink *link = data;
    const gint16 values[3 * 10] = {0};
    gint64 due_us = 0;

    pl_test_pty_await_open(link->device->pty);
    while (!g_atomic_int_get(&link->is_done)) {
        link_stand_in_serve(link->device, 2);
        if (!link->device->streaming)
            due_us = g_get_monotonic_time();
        for (; link->device->streaming && due_us < g_get_monotonic_time(); due_us += 20000) {
            link_stand_in_send(link->device,
                               link_samples_frame(0, link->device->counter, values, sizeof values));
            if (link->device->counter % 250 == 0)
                link_stand_in_send(link->device, link_samples_frame(1, link->device->counter / 250,
                                                                    &(float){0}, sizeof(float)));
            link->device->counter += 10;
        }
    }
    return NULL;
}

static void
test_link(void)
{
    g_autoptr(LinkStandIn) device = link_stand_in_new();
    g_autofree char *spec = g_strconcat("link:", pl_test_pty_path(device->pty), NULL);
    SlowLink link = {device, FALSE};
    GThread *thread = g_thread_new("link", stream_at_half_rate, &link);

    assert_stores_mismatch(spec, "2.5", 500);
    g_atomic_int_set(&link.is_done, TRUE);
    g_thread_join(thread);
}

static gboolean
is_doubted(PlRecording *recording, const char *id)
{
    g_auto(GStrv) ids = pl_recording_doubt_ids(recording);

    return g_strv_contains((const char *const *)ids, id);
}

static void
test_further_device(void)
{
    g_autoptr(TextBoard) board = text_board_new("eda,temp\n", 50);
    g_autofree char *spec = g_strconcat("simulator:pulse-waves + ", board->spec, ",rate=100", NULL);
    g_autoptr(PlAcquisition) acquisition = pl_acquisition_start(spec, NULL);
    PlRecording *recording = pl_acquisition_recording(acquisition);

    PL_TEST_AWAIT(is_doubted(recording, "rate-mismatch"));
    PL_TEST_AWAIT(pl_test_was_warned(recording, "Device 2: The samples came at"));
    g_assert_null(pl_recording_find_doubt(recording, PL_DOUBT_RATE_MISMATCH));
}

static char *
find_port(const char *spec, gpointer board)
{
    return g_strdup(((TextBoard *)board)->spec);
}

/* Returns the recording, half a second after the second board has taken the first one's place. */
static PlRecording *
replug(const char *first_header, const char *second_header)
{
    g_autoptr(TextBoard) first = text_board_new(first_header, 500);
    g_autoptr(TextBoard) second = text_board_new(second_header, 500);
    g_autoptr(PlAcquisition) acquisition =
        pl_acquisition_start(first->spec, &(PlDeviceOptions){.rate_hz = 500});

    pl_acquisition_set_finder(acquisition, find_port, second);
    stand_in_await_samples(acquisition, 0.1);
    text_board_unplug(first);
    PL_TEST_AWAIT(pl_acquisition_state(acquisition) == PL_ACQUISITION_LOST);
    stand_in_await_samples(acquisition, 0.5);
    return pl_recording_ref(pl_acquisition_recording(acquisition));
}

static float
last_sample(PlRecording *recording, guint channel)
{
    const PlSeries *raw = pl_recording_channel(recording, channel)->raw;
    float value;

    g_assert_cmpfloat_with_epsilon(pl_series_end_s(raw), pl_recording_end_s(recording), 0.01);
    pl_series_read(raw, pl_series_length(raw) - 1, 1, &value);
    return value;
}

static void
test_resumes(void)
{
    static const char *const headers[][2] = {{"ppg (V),cuff (mmHg)\n", ""},
                                             {"", "ppg (V),cuff (mmHg)\n"}};

    for (gsize i = 0; i < G_N_ELEMENTS(headers); i++) {
        g_autoptr(PlRecording) recording = replug(headers[i][0], headers[i][1]);

        g_assert_cmpuint(pl_recording_n_channels(recording), ==, 2);
        g_assert_cmpfloat(last_sample(recording, 1), ==, 2);
        g_assert_null(pl_recording_find_doubt(recording, PL_DOUBT_SOURCE_CHANGED));
    }
}

static void
test_says_what_changed(void)
{
    g_autoptr(PlRecording) recording = replug("ppg (V),cuff (mmHg)\n", "ppg (V),cuff (kPa)\n");

    g_assert_nonnull(pl_recording_find_doubt(recording, PL_DOUBT_SOURCE_CHANGED));
    g_assert_true(pl_test_was_warned(recording, "no longer sends cuff (mmHg, 500 Hz), but"));
    g_assert_true(pl_test_was_warned(recording, "cuff (kPa, 500 Hz)"));
    g_assert_cmpfloat(last_sample(recording, 0), ==, 1);
    g_assert_true(isnan(last_sample(recording, 1)));
    g_assert_cmpfloat(last_sample(recording, 2), ==, 2);
}

/* plethora-cli opens a pseudo-terminal without libserialport, whose 0.1.1 would set the flag. */
static void
test_hangs_up(void)
{
    g_autoptr(PlTestFolder) folder = pl_test_folder_new();
    g_autoptr(TextBoard) board = text_board_new("", 500);
    const int port = open(pl_test_pty_path(board->pty), O_RDWR | O_NOCTTY | O_CLOEXEC);
    struct termios settings;

    g_assert_no_errno(tcgetattr(port, &settings));
    settings.c_cflag &= ~HUPCL;
    g_assert_no_errno(tcsetattr(port, TCSANOW, &settings));
    json_object_unref(pl_test_cli_json("record", pl_test_folder_path(folder, "a.plethora"),
                                       "--device", board->spec, "--seconds", "0.1", NULL));
    g_assert_no_errno(tcgetattr(port, &settings));
    g_assert_true(settings.c_cflag & HUPCL);
    text_board_unplug(board);
    close(port);
}

int
main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/time-base/resumes", test_resumes);
    g_test_add_func("/time-base/says-what-changed", test_says_what_changed);
    g_test_add_func("/time-base/hangs-up", test_hangs_up);
    g_test_add_func("/time-base/further-device", test_further_device);
    g_test_add_func("/time-base/text", test_text);
    g_test_add_func("/time-base/dataq", test_dataq);
    g_test_add_func("/time-base/bitalino", test_bitalino);
    g_test_add_func("/time-base/link", test_link);
    return g_test_run();
}
