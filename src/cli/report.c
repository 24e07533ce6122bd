#include "report/report.h"
#include "base/error.h"
#include "base/i18n.h"
#include "base/json.h"
#include "cli/command.h"
#include "report/section.h"

#include <math.h>

typedef struct {
    char *ppg, *gauge, *cuff, *factor, *trigger, *clinic, *paper, *visits;
} Arguments;

static void
arguments_clear(Arguments *given)
{
    char *texts[] = {given->ppg,     given->gauge,  given->cuff,  given->factor,
                     given->trigger, given->clinic, given->paper, given->visits};

    for (gsize i = 0; i < G_N_ELEMENTS(texts); i++)
        g_free(texts[i]);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Arguments, arguments_clear)

static gboolean
parse(PlCall *call, Arguments *given, GError **error)
{
    const GOptionEntry options[] = {
        {"ppg", 0, 0, G_OPTION_ARG_STRING, &given->ppg, N_("The pulse probe beyond the cuff"),
         "CH"},
        {"gauge", 0, 0, G_OPTION_ARG_STRING, &given->gauge, N_("The strain gauge’s channel"), "CH"},
        {"cuff", 0, 0, G_OPTION_ARG_STRING, &given->cuff, N_("The cuff’s pressure"), "CH"},
        {"percent-per-volt", 0, 0, G_OPTION_ARG_STRING, &given->factor,
         N_("Per cent of limb volume per volt, in place of the recording’s calibration"), "X"},
        {"trigger", 0, 0, G_OPTION_ARG_STRING, &given->trigger,
         N_("The cuff pressure that starts an occlusion (25)"), "MMHG"},
        {"clinic-name", 0, 0, G_OPTION_ARG_STRING, &given->clinic,
         N_("The clinic’s name, for each page"), "NAME"},
        {"paper", 0, 0, G_OPTION_ARG_STRING, &given->paper,
         N_("a4 or letter (as the locale has it)"), "SIZE"},
        {"visits", 0, 0, G_OPTION_ARG_FILENAME, &given->visits,
         N_("Where to look for earlier visits (the folder that holds FILE)"), "FOLDER"},
        G_OPTION_ENTRY_NULL,
    };

    return pl_call_parse(call, options, error);
}

static gboolean
read_options(PlCall *call, const Arguments *given, PlReportOptions *options, GError **error)
{
    g_autofree char *out = g_ascii_strdown(pl_call_argument(call, 1), -1);

    *options = (PlReportOptions){
        .source = pl_call_argument(call, 0),
        .clinic = given->clinic,
        .visits_folder = given->visits,
        .paper = given->paper != NULL ? pl_paper_find(given->paper) : pl_paper_of_locale(),
        .wanted = {.pressure = given->ppg != NULL,
                   .flow = given->gauge != NULL || given->factor != NULL},
    };
    if (!g_str_has_suffix(out, ".pdf"))
        g_set_error(error, PL_ERROR, PL_ERROR_USAGE, _("%s: A report’s name must end in .pdf."),
                    pl_call_argument(call, 1));
    else if (options->paper == NULL)
        g_set_error(error, PL_ERROR, PL_ERROR_USAGE, _("--paper takes a4 or letter, not “%s”."),
                    given->paper);
    else if (given->visits != NULL && !g_file_test(given->visits, G_FILE_TEST_IS_DIR))
        g_set_error(error, PL_ERROR, PL_ERROR_NOT_FOUND, _("%s: There is no such folder."),
                    given->visits);
    else
        return pl_option_positive("--trigger", given->trigger, &options->wanted.trigger_mmhg,
                                  error);
    return FALSE;
}

/* Gives the role to the chosen channel alone. A factor of 0 leaves its calibration. */
static gboolean
choose(PlCall *call, PlRecording *recording, const char *option, const char *name, PlRole role,
       double factor, GError **error)
{
    const PlChannel *chosen = role == PL_ROLE_PPG
                                  ? pl_call_limb_pulse(call, name, error)
                                  : pl_call_channel(call, option, name, role, error);

    for (guint i = 0; chosen != NULL && i < pl_recording_n_channels(recording); i++) {
        PlChannel channel = *pl_recording_channel(recording, i);

        if (pl_recording_channel(recording, i) == chosen) {
            channel.role = role;
            channel.role_is_guessed = FALSE;
            channel.percent_per_volt = factor > 0 ? factor : channel.percent_per_volt;
            channel.calibration = factor > 0 ? NULL : channel.calibration;
        } else if (channel.role == role) {
            channel.role = PL_ROLE_OTHER;
        }
        pl_recording_replace_channel(recording, i, &channel);
    }
    return chosen != NULL;
}

/* Applies --notch, --from and --to to the samples in memory, and has the report say so. */
static void
narrow(PlCall *call, PlRecording *recording)
{
    for (guint i = 0; i < pl_recording_n_channels(recording); i++) {
        PlChannel channel = *pl_recording_channel(recording, i);
        PlChannel unscaled = channel;

        unscaled.gain = 0;
        g_autoptr(PlSeries) raw = pl_call_values(call, &unscaled, NULL, NULL);
        channel.raw = raw;
        pl_recording_replace_channel(recording, i, &channel);
    }
    if (isfinite(pl_call_from_s(call)) || isfinite(pl_call_to_s(call)))
        pl_recording_warn(recording, _("Only the part from %.1f to %.1f s was used."),
                          pl_recording_start_s(recording), pl_recording_end_s(recording));
}

static gboolean
prepare(PlCall *call, PlRecording *recording, const Arguments *given, double factor,
        PlReportWanted *wanted, GError **error)
{
    const gboolean asked = wanted->pressure || wanted->flow;

    if (pl_report_has_examination(recording)) {
        if (asked || given->cuff != NULL || given->trigger != NULL ||
            isfinite(pl_call_from_s(call)) || isfinite(pl_call_to_s(call)) ||
            pl_call_filters(call)->notches_hz[0] > 0)
            pl_print_notice(_("%s: Its results are shown as they were stored. The options for "
                              "measuring are not used."),
                            pl_call_argument(call, 0));
        *wanted = (PlReportWanted){0};
        return TRUE;
    }
    if ((wanted->pressure &&
         !choose(call, recording, "--ppg", given->ppg, PL_ROLE_PPG, 0, error)) ||
        (wanted->flow &&
         !choose(call, recording, "--gauge", given->gauge, PL_ROLE_GAUGE, factor, error)) ||
        ((asked || given->cuff != NULL) &&
         !choose(call, recording, "--cuff", given->cuff, PL_ROLE_CUFF, 0, error)))
        return FALSE;
    narrow(call, recording);
    return TRUE;
}

static void
print_outcome(PlCall *call, const PlPaper *paper, guint n_pages)
{
    if (!pl_call_wants_json(call)) {
        g_print(ngettext("Wrote %s: %u page\n", "Wrote %s: %u pages\n", n_pages),
                pl_call_argument(call, 1), n_pages);
        return;
    }

    g_autoptr(JsonBuilder) builder = pl_json_builder_new();
    g_autofree char *path = g_filename_display_name(pl_call_argument(call, 1));
    pl_json_add_string(builder, "path", path);
    pl_json_add_int(builder, "pages", n_pages);
    pl_json_add_string(builder, "paper", paper->id);
    pl_print_builder(builder);
}

static gboolean
run(PlCall *call, GError **error)
{
    g_auto(Arguments) given = {0};
    PlReportOptions options;
    double factor = 0;

    if (!parse(call, &given, error) || !read_options(call, &given, &options, error) ||
        !pl_option_positive("--percent-per-volt", given.factor, &factor, error))
        return FALSE;

    PlRecording *recording = pl_call_open(call, 0, error);
    if (recording == NULL || !prepare(call, recording, &given, factor, &options.wanted, error))
        return FALSE;

    g_auto(GStrv) printed = pl_recording_warnings(recording);
    if (options.paper == NULL)
        options.paper = pl_paper_of_locale();

    const guint n_pages =
        pl_report_write_pdf(recording, &options, pl_call_argument(call, 1), NULL, error);
    if (n_pages == 0)
        return FALSE;

    g_auto(GStrv) warnings = pl_recording_warnings(recording);
    for (guint i = g_strv_length(printed); warnings[i] != NULL; i++)
        pl_print_notice("%s: %s", options.source, warnings[i]);
    print_outcome(call, options.paper, n_pages);
    return TRUE;
}

const PlCommand pl_command_report = {
    .name = "report",
    .arguments = "FILE OUT.pdf",
    .summary = N_("Write a printable report"),
    .details =
        N_("Stored results are shown as they were stored. A file that holds none is measured\n"
           "as the options or its channels’ roles call for, and is not changed.\n"
           "\n"
           "Example:\n"
           "  plethora-cli report toe.plethora toe.pdf --clinic-name \"Vascular laboratory\""),
    .reads_file = TRUE,
    .run = run,
};
