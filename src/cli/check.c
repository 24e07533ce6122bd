#include "acquire/rig/check.h"
#include "base/error.h"
#include "base/i18n.h"
#include "base/json.h"
#include "cli/command.h"
#include "cli/device-request.h"
#include "cli/interrupt.h"
#include "recording/folder-writer.h"

#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <unistd.h>

#define POLL_INTERVAL_MS 10

/* A script must not hang on a device that has fallen silent. */
#define PATIENCE_US (5 * G_TIME_SPAN_SECOND)

/* A replay may need a little more signal than this run did. */
#define SPARE_TRAFFIC_US G_TIME_SPAN_SECOND

/* It is all judged in memory. */
#define LONGEST_LISTENING_S 600.0

typedef struct {
    PlDeviceRequest device;
    char *seconds_text;
    char *leak_text;
    char *traffic_path;
    gboolean consents_to_all;
    PlRigPlan plan;
} Request;

static void
request_clear(Request *request)
{
    pl_device_request_clear(&request->device);
    g_free(request->seconds_text);
    g_free(request->leak_text);
    g_free(request->traffic_path);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Request, request_clear)

typedef struct {
    Request *request;
    PlAcquisition *acquisition;
    PlDeviceNews news;
    gint64 heard_us;
    gboolean prints_findings;
    guint n_printed;
} Run;

static gboolean
check_range(const char *option, const char *text, double *value, double least, double most,
            GError **error)
{
    if (!pl_option_number(option, text, value, error))
        return FALSE;
    if (text == NULL || (*value >= least && *value <= most))
        return TRUE;
    g_set_error(error, PL_ERROR, PL_ERROR_USAGE, _("%s needs a number from %g to %g, not “%s”."),
                option, least, most, text);
    return FALSE;
}

static gboolean
parse_request(PlCall *call, Request *request, GError **error)
{
    PlRigPlan *plan = &request->plan;
    const GOptionEntry options[] = {
        {"seconds", 0, 0, G_OPTION_ARG_STRING, &request->seconds_text,
         N_("Listen to this much signal (5)"), "N"},
        {"outputs", 0, 0, G_OPTION_ARG_NONE, &plan->tries_outputs,
         N_("Try each output in turn, asking before each"), NULL},
        {"yes", 0, 0, G_OPTION_ARG_NONE, &request->consents_to_all,
         N_("Try the outputs without asking"), NULL},
        {"leak-test", 0, 0, G_OPTION_ARG_STRING, &request->leak_text,
         N_("Inflate a dummy volume to this pressure, without asking, and measure its leak"),
         "MMHG"},
        {"save-traffic", 0, 0, G_OPTION_ARG_FILENAME, &request->traffic_path,
         N_("Save the bytes that passed, for Plethora’s developers"), "OUT.json"},
        G_OPTION_ENTRY_NULL,
    };

    plan->listening_s = PL_RIG_USUAL_LISTENING_S;
    if (!pl_device_request_parse(&request->device, call, options, error))
        return FALSE;
    if (request->device.specs[1] != NULL)
        return pl_refuse_call(error, _("Check one device at a time."));
    if (request->traffic_path != NULL)
        request->device.options.traffic = pl_traffic_new();
    return check_range("--seconds", request->seconds_text, &plan->listening_s, 1,
                       LONGEST_LISTENING_S, error) &&
           check_range("--leak-test", request->leak_text, &plan->leak_test_mmhg,
                       PL_RIG_LEAST_LEAK_TEST_MMHG, PL_RIG_MOST_LEAK_TEST_MMHG, error) &&
           (request->traffic_path == NULL || pl_folder_check_new(request->traffic_path, error));
}

/* Waits a moment. Fails when the device is not to be waited for any longer. */
static gboolean
poll_device(Run *run, GError **error)
{
    g_usleep(POLL_INTERVAL_MS * G_TIME_SPAN_MILLISECOND);

    const PlAcquisitionState state = pl_acquisition_state(run->acquisition);
    GError *cause = pl_acquisition_dup_error(run->acquisition);
    if (state == PL_ACQUISITION_RUNNING || state == PL_ACQUISITION_CONNECTING)
        run->heard_us = g_get_monotonic_time();
    pl_device_news_tell(&run->news, run->acquisition, run->news.state);
    if (cause != NULL)
        g_propagate_error(error, cause);
    else if (pl_is_interrupted())
        g_set_error_literal(error, G_IO_ERROR, G_IO_ERROR_CANCELLED, _("The check was stopped."));
    else if (g_get_monotonic_time() - run->heard_us > PATIENCE_US)
        g_set_error(error, PL_ERROR, PL_ERROR_FAILED, _("%s: The device is sending no samples."),
                    run->request->device.spec);
    else
        return TRUE;
    return FALSE;
}

static gboolean
connect_device(Run *run, GError **error)
{
    PlRecording *recording = pl_acquisition_recording(run->acquisition);

    while (pl_recording_end_s(recording) <= 0 ||
           pl_acquisition_state(run->acquisition) == PL_ACQUISITION_CONNECTING) {
        if (!poll_device(run, error))
            return FALSE;
    }
    if (!pl_device_request_describe(&run->request->device, recording, error))
        return FALSE;

    const char *hindrance = pl_rig_leak_trial.find_hindrance(run->acquisition);
    if (run->request->plan.leak_test_mmhg == 0 || hindrance == NULL)
        return TRUE;
    g_set_error(error, PL_ERROR, PL_ERROR_FAILED, _("There can be no leak test. %s"), hindrance);
    return FALSE;
}

/* Anything but a yes is a no, and so are Ctrl+C and the end of the input. */
static gboolean
read_consent(void)
{
    g_autoptr(GString) line = g_string_new(NULL);
    struct pollfd input = {.fd = STDIN_FILENO, .events = POLLIN};
    char letter = '\0';

    while (letter != '\n' && !pl_is_interrupted()) {
        if (poll(&input, 1, POLL_INTERVAL_MS) <= 0)
            continue;
        if (read(STDIN_FILENO, &letter, 1) != 1)
            break;
        g_string_append_c(line, letter);
    }
    return !pl_is_interrupted() && rpmatch(line->str) == 1;
}

static gboolean
ask(const Run *run, const PlRigTrialKind *kind)
{
    if (kind == &pl_rig_leak_trial || run->request->consents_to_all)
        return TRUE;
    /* Translators: the user answers with the locale's own word for yes, or its first letter. */
    g_printerr(_("%s: %s Go ahead? [y/N] "), _(kind->title), _(kind->notice));
    return read_consent();
}

static void
print_new_findings(Run *run, const GPtrArray *findings)
{
    while (run->prints_findings && run->n_printed < findings->len) {
        const PlRigFinding *finding = findings->pdata[run->n_printed++];
        const char *verdict = pl_rig_verdict_label(finding->verdict);

        g_print("%s%*s %s: %s\n", verdict, (int)MAX(14 - g_utf8_strlen(verdict, -1), 0), "",
                finding->title, finding->text);
    }
}

static gboolean
run_check(Run *run, PlRigCheck *check, GError **error)
{
    for (;;) {
        const PlRigStage stage = pl_rig_check_poll(check);

        print_new_findings(run, pl_rig_check_findings(check));
        if (stage == PL_RIG_DONE)
            return TRUE;
        if (stage == PL_RIG_ASKING)
            pl_rig_check_answer(check, ask(run, pl_rig_check_trial(check)));
        if (!poll_device(run, error))
            return FALSE;
    }
}

static void
print_conclusion(const PlCall *call, const Run *run, const GPtrArray *findings)
{
    PlRecording *recording = pl_acquisition_recording(run->acquisition);
    g_autoptr(JsonBuilder) builder = pl_json_builder_new();

    pl_print_note_doubts(recording);
    pl_json_add_boolean(builder, "simulated", pl_recording_is_simulated(recording));
    pl_rig_findings_describe(findings, builder);
    if (pl_call_wants_json(call))
        pl_print_builder(builder);
    else
        g_print(pl_recording_is_simulated(recording) ? _("%s (Simulated)\n") : "%s\n",
                pl_rig_conclusion(findings));
}

/* The traffic matters most when the device could not even be opened. */
static gboolean
run_command(PlCall *call, GError **error)
{
    g_auto(Request) request = {0};

    if (!parse_request(call, &request, error))
        return FALSE;
    pl_interrupt_catch();
    signal(SIGPIPE, SIG_IGN);

    g_autoptr(PlAcquisition) acquisition = pl_device_request_start(&request.device);
    g_autoptr(PlRigCheck) check = pl_rig_check_new(acquisition, &request.plan);
    g_autoptr(GError) unsaved = NULL;
    Run run = {.request = &request,
               .acquisition = acquisition,
               .heard_us = g_get_monotonic_time(),
               .prints_findings = !pl_call_wants_json(call)};
    const gboolean has_run = connect_device(&run, error) && run_check(&run, check, error);

    if (has_run && request.traffic_path != NULL)
        g_usleep(SPARE_TRAFFIC_US);
    pl_acquisition_stop(acquisition);
    pl_device_news_tell(&run.news, acquisition, run.news.state);
    if (has_run)
        print_conclusion(call, &run, pl_rig_check_findings(check));
    if (request.traffic_path == NULL ||
        pl_rig_check_save_traffic(check, request.traffic_path, &unsaved))
        return has_run;
    if (has_run)
        g_propagate_error(error, g_steal_pointer(&unsaved));
    return FALSE;
}

const PlCommand pl_command_check = {
    .name = "check",
    .arguments = "",
    .summary = N_("Test a rig: its rate, noise, cuff, outputs and tightness"),
    .details =
        N_("Take the cuff and the sensors off the patient first. Nothing is switched on\n"
           "without --outputs or --leak-test. The exit status is 0 if the check ran, whatever\n"
           "it found: a script reads “passed” in the JSON.\n"
           "\n"
           "Example:\n"
           "  plethora-cli check --device dataq:,cuff=3,seal=D0,pump=D1 \\\n"
           "      --scale cuff=50,0,mmHg --leak-test 200"),
    .run = run_command,
};
