#include "acquire/acquisition.h"
#include "acquire/companion.h"
#include "acquire/recorder.h"
#include "base/error.h"
#include "base/i18n.h"
#include "base/json.h"
#include "base/number.h"
#include "cli/command.h"
#include "cli/device-request.h"
#include "cli/interrupt.h"
#include "devices/simulator/simulator.h"
#include "recording/bands.h"
#include "recording/folder-writer.h"
#include "recording/folder.h"

#include <math.h>
#include <signal.h>

#define POLL_INTERVAL_US 10000

/* How long past --seconds a silent device is waited for, so that a script never hangs. */
#define PATIENCE_S 5.0
#define PATIENCE_PERIODS 3

typedef struct {
    PlDeviceRequest device;
    char *seconds_text;
    char *subject;
    char *spare_path;
    char **conversions;

    double seconds; /* infinite without --seconds */
} Request;

static void
request_clear(Request *request)
{
    pl_device_request_clear(&request->device);
    g_free(request->seconds_text);
    g_free(request->subject);
    g_free(request->spare_path);
    g_strfreev(request->conversions);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Request, request_clear)

/* A run in progress, and what the user has been told of it. */
typedef struct {
    Request *request;
    PlAcquisition *acquisition;
    PlRecording *recording;
    const char *path; /* where it is being saved */
    gint64 started_us;
    PlDeviceNews news;
    const char *told_disk_warning;
    gboolean gave_up;
} Run;

static gboolean
check_request(Request *request, GError **error)
{
    if (!pl_option_positive("--seconds", request->seconds_text, &request->seconds, error))
        return FALSE;
    if (pl_driver_for_spec(request->device.spec, NULL) == &pl_simulator_driver &&
        request->device.options.fast && isinf(request->seconds))
        return pl_refuse_call(
            error, _("With --fast the simulator needs --seconds, or it fills the disk."));
    request->device.options.stop_after_s = isfinite(request->seconds) ? request->seconds : 0;
    return TRUE;
}

static gboolean
parse_request(PlCall *call, Request *request, GError **error)
{
    const GOptionEntry options[] = {
        {"seconds", 0, 0, G_OPTION_ARG_STRING, &request->seconds_text,
         N_("Stop after this much signal"), "N"},
        {"convert", 0, 0, G_OPTION_ARG_STRING_ARRAY, &request->conversions,
         N_("Add a channel in µS or °C: grove, lm35, icalm, bitalino, impedance or table"),
         "CH=SENSOR[,KEY=VALUE…]"},
        {"subject", 0, 0, G_OPTION_ARG_STRING, &request->subject, N_("The subject's name or code"),
         "TEXT"},
        {"spare", 0, 0, G_OPTION_ARG_FILENAME, &request->spare_path,
         N_("If the disk fails, carry on and save everything here instead"), "OUT.plethora"},
        G_OPTION_ENTRY_NULL,
    };

    request->seconds = INFINITY;
    return pl_device_request_parse(&request->device, call, options, error) &&
           check_request(request, error);
}

/* Waits a moment. FALSE when no more samples are to be waited for. */
static gboolean
poll_device(Run *run)
{
    g_usleep(POLL_INTERVAL_US);

    PlAcquisitionState state = pl_acquisition_state(run->acquisition);
    double waited_s = (double)(g_get_monotonic_time() - run->started_us) / G_USEC_PER_SEC;

    /* Bands can join at any time. */
    if (run->request->device.known != NULL)
        pl_known_device_describe_channels(run->request->device.known, run->recording);
    pl_device_news_tell(&run->news, run->acquisition, state);
    run->gave_up = state == PL_ACQUISITION_SILENT && waited_s > run->request->seconds + PATIENCE_S;
    return !pl_is_interrupted() && !run->gave_up && !pl_acquisition_state_is_over(state);
}

static gboolean
has_enough(const Run *run)
{
    const double seconds = run->request->seconds;
    const double overrun_s = pl_recording_end_s(run->recording) - seconds;

    for (guint i = 0; i < pl_recording_n_channels(run->recording); i++) {
        const PlSeries *raw = pl_recording_channel(run->recording, i)->raw;
        /* It may have stopped for good, but a slow channel's last sample can be periods away. */
        const double patience_s = PATIENCE_S + PATIENCE_PERIODS / pl_series_rate_hz(raw);

        if (pl_series_end_s(raw) < seconds && overrun_s < patience_s)
            return FALSE;
    }
    return TRUE;
}

static void
stop_device(Run *run)
{
    pl_acquisition_stop(run->acquisition);
    while (!pl_acquisition_state_is_over(pl_acquisition_state(run->acquisition)))
        g_usleep(POLL_INTERVAL_US);
    pl_device_news_tell(&run->news, run->acquisition, PL_ACQUISITION_ENDED);
}

static gboolean
check_device(const Run *run, GError **error)
{
    GError *cause = pl_acquisition_dup_error(run->acquisition);

    if (cause != NULL)
        g_propagate_error(error, cause);
    else if (run->gave_up || pl_recording_end_s(run->recording) <= 0)
        g_set_error(error, PL_ERROR, PL_ERROR_FAILED, _("%s: The device is sending no samples."),
                    run->request->device.spec);
    else
        return TRUE;
    return FALSE;
}

/* Nothing is lost meanwhile: recording starts from the first device's first sample. */
static gboolean
await_further_devices(Run *run, GError **error)
{
    GError *cause = NULL;

    while (pl_acquisition_is_joining(run->acquisition, NULL) && poll_device(run))
        continue;
    if (pl_acquisition_is_joining(run->acquisition, &cause))
        pl_print_notice("%s", _("The recording ended before every device had joined it."));
    if (cause == NULL)
        return TRUE;
    g_propagate_error(error, cause);
    return FALSE;
}

static gboolean
connect_device(Run *run, GError **error)
{
    while (pl_recording_end_s(run->recording) <= 0 && poll_device(run))
        continue;
    if (pl_recording_end_s(run->recording) <= 0)
        return check_device(run, error);
    if (run->request->subject != NULL)
        pl_recording_set_detail(run->recording, PL_DETAIL_SUBJECT, run->request->subject);
    return await_further_devices(run, error) &&
           pl_device_request_describe(&run->request->device, run->recording, error) &&
           pl_option_apply_conversions(run->recording, run->request->conversions, error);
}

static void
tell_of_disk(Run *run, PlRecorder *recorder)
{
    const char *warning = pl_recorder_warning(recorder);

    if (warning != NULL && warning != run->told_disk_warning) {
        pl_print_notice("%s", warning);
        run->told_disk_warning = warning;
    }
}

static gboolean
record_here(Run *run, GError **error)
{
    g_autoptr(PlRecorder) recorder =
        pl_recorder_start(run->recording, run->path, 0, run->request->seconds);

    while (pl_recorder_state(recorder) == PL_RECORDER_RECORDING && !has_enough(run) &&
           poll_device(run))
        tell_of_disk(run, recorder);
    if (pl_recorder_state(recorder) == PL_RECORDER_RECORDING)
        stop_device(run);
    pl_recorder_finish(recorder);
    while (pl_recorder_state(recorder) == PL_RECORDER_FINISHING) {
        tell_of_disk(run, recorder);
        g_usleep(POLL_INTERVAL_US);
    }
    if (pl_recorder_state(recorder) == PL_RECORDER_FINISHED)
        return TRUE;
    if (pl_recorder_written_s(recorder) > 0)
        pl_print_notice(_("Recording stopped after %.1f s."), pl_recorder_written_s(recorder));
    g_propagate_error(error, g_error_copy(pl_recorder_error(recorder)));
    return FALSE;
}

static gboolean
record(Run *run, GError **error)
{
    g_autoptr(GError) cause = NULL;

    if (run->request->spare_path == NULL)
        return record_here(run, error);
    if (record_here(run, &cause))
        return TRUE;

    g_autofree char *shown = g_filename_display_name(run->request->spare_path);
    pl_print_notice("%s", cause->message);
    pl_print_notice(_("Everything is being saved in %s instead."), shown);
    run->path = run->request->spare_path;
    return record_here(run, error);
}

static gint64
count_lost(const PlSeries *series)
{
    float block[16384];
    gint64 length = pl_series_length(series);
    gint64 lost = 0;

    for (gint64 first = 0; first < length; first += G_N_ELEMENTS(block)) {
        gsize count = MIN(G_N_ELEMENTS(block), (gsize)(length - first));

        pl_series_read(series, first, count, block);
        for (gsize i = 0; i < count; i++)
            lost += isnan(block[i]) != 0;
    }
    return lost;
}

static void
report_channel(const PlChannel *channel, JsonBuilder *builder)
{
    gint64 length = pl_series_length(channel->raw);
    gint64 lost = count_lost(channel->raw);

    if (lost > 0 && pl_band_id(channel->name) == NULL)
        pl_print_notice(ngettext("%s: %ld sample of %ld was lost.",
                                 "%s: %ld samples of %ld were lost.", (gulong)lost),
                        channel->name, (long)lost, (long)length);
    json_builder_begin_object(builder);
    pl_json_add_string(builder, "name", channel->name);
    pl_json_add_number(builder, "rate_hz", pl_series_rate_hz(channel->raw));
    pl_json_add_int(builder, "samples", length);
    pl_json_add_int(builder, "missing", lost);
    json_builder_end_object(builder);
}

static const char *
device_detail(PlRecording *recording, guint number, const char *suffix)
{
    g_autofree char *key = pl_companion_detail_key(number, suffix);

    return pl_recording_detail(recording, key);
}

static double
device_number(PlRecording *recording, guint number, const char *suffix)
{
    const char *text = device_detail(recording, number, suffix);
    double value = NAN;

    return text != NULL && pl_parse_number(text, &value) ? value : NAN;
}

static void
report_further_devices(PlRecording *recording, JsonBuilder *builder)
{
    pl_json_begin_array(builder, "further_devices");
    for (guint number = 2; device_detail(recording, number, "") != NULL; number++) {
        double drift_ppm = device_number(recording, number, "-drift-ppm");
        double error_ppm = device_number(recording, number, "-drift-error-ppm");

        if (!isnan(drift_ppm))
            pl_print_notice(
                _("Device %u’s clock drifted by %+.1f ± %.1f ppm, which was corrected."), number,
                drift_ppm, error_ppm);
        json_builder_begin_object(builder);
        pl_json_add_string(builder, "device", device_detail(recording, number, ""));
        pl_json_add_number(builder, "drift_ppm", drift_ppm);
        pl_json_add_number(builder, "drift_error_ppm", error_ppm);
        json_builder_end_object(builder);
    }
    json_builder_end_array(builder);
}

/* Hundreds of names would tell nobody anything. */
static char *
describe_channels(PlRecording *recording)
{
    g_auto(GStrv) ids = pl_bands_ids(recording);
    const guint n_bands = g_strv_length(ids);

    if (n_bands < 2)
        return pl_recording_list_channels(recording);
    return g_strdup_printf(
        ngettext("%u band, %u channels in all", "%u bands, %u channels in all", n_bands), n_bands,
        pl_recording_n_channels(recording));
}

/* Reads the folder back, so that it tells what is on the disk. */
static gboolean
report(const PlCall *call, const char *path, GError **error)
{
    g_autoptr(PlRecording) saved = pl_folder_open(path, error);
    g_autoptr(JsonBuilder) builder = pl_json_builder_new();
    g_autofree char *shown = g_filename_display_name(path);

    if (saved == NULL)
        return FALSE;
    pl_print_note_doubts(saved);
    pl_json_add_string(builder, "path", shown);
    pl_json_add_number(builder, "duration_s", pl_recording_end_s(saved));
    pl_json_add_boolean(builder, "simulated", pl_recording_is_simulated(saved));
    pl_json_begin_array(builder, "channels");
    for (guint i = 0; i < pl_recording_n_channels(saved); i++)
        report_channel(pl_recording_channel(saved, i), builder);
    json_builder_end_array(builder);
    report_further_devices(saved, builder);

    g_autofree char *channels = describe_channels(saved);
    if (pl_call_wants_json(call))
        pl_print_builder(builder);
    else
        g_print(pl_recording_is_simulated(saved) ? _("Saved %.3f s in %s (simulated): %s\n")
                                                 : _("Saved %.3f s in %s: %s\n"),
                pl_recording_end_s(saved), shown, channels);
    return TRUE;
}

static gboolean
run_command(PlCall *call, GError **error)
{
    g_auto(Request) request = {0};

    if (!parse_request(call, &request, error) ||
        !pl_folder_check_new(pl_call_argument(call, 0), error) ||
        (request.spare_path != NULL && !pl_folder_check_new(request.spare_path, error)))
        return FALSE;
    pl_interrupt_catch();
    /* A closed pipe must cost no samples. */
    signal(SIGPIPE, SIG_IGN);

    g_autoptr(PlAcquisition) acquisition = pl_device_request_start(&request.device);
    Run run = {.request = &request,
               .acquisition = acquisition,
               .recording = pl_acquisition_recording(acquisition),
               .path = pl_call_argument(call, 0),
               .started_us = g_get_monotonic_time()};

    if (!connect_device(&run, error) || !record(&run, error) || !report(call, run.path, error))
        return FALSE;
    if (!check_device(&run, error))
        return FALSE;
    if (isfinite(request.seconds) && !pl_is_interrupted() && !has_enough(&run))
        pl_print_notice(_("The source ended after %.3f s."), pl_recording_end_s(run.recording));
    return TRUE;
}

const PlCommand pl_command_record = {
    .name = "record",
    .arguments = "OUT.plethora",
    .summary = N_("Record a device into a new recording"),
    .details =
        N_("Without --seconds it runs until the source ends or you press Ctrl+C. Nothing is\n"
           "ever overwritten. Lost samples are marked and counted. An unplugged device is\n"
           "waited for; if it is still away at the end, the recording is kept and the exit\n"
           "status is 1.\n"
           "\n"
           "Several devices share the first one’s clock. --rate, --baud, --counter and --time\n"
           "are the first one’s; give another its own as keys, as in text:/dev/rfcomm0,rate=40.\n"
           "\n"
           "Examples:\n"
           "  plethora-cli record toe.plethora --device simulator:toe-pressure --seconds 60\n"
           "  plethora-cli record arm.plethora --device text:/dev/ttyUSB0 --rate 500"),
    .run = run_command,
};
