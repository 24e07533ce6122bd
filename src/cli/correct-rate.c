#include "base/error.h"
#include "base/i18n.h"
#include "base/json.h"
#include "cli/command.h"
#include "measure/retiming.h"
#include "recording/doubt.h"
#include "recording/folder.h"

#include <math.h>

typedef struct {
    char *rate_text;
    char *by;
    gboolean take_back;
    double rate_hz; /* NaN for the measured one */
} Request;

static void
request_clear(Request *request)
{
    g_free(request->rate_text);
    g_free(request->by);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Request, request_clear)

static gboolean
parse(PlCall *call, Request *request, GError **error)
{
    const GOptionEntry entries[] = {
        {"true-rate", 0, 0, G_OPTION_ARG_STRING, &request->rate_text,
         N_("The first channel’s true rate; by default, the measured one"), "HZ"},
        {"take-back", 0, 0, G_OPTION_ARG_NONE, &request->take_back,
         N_("Return to the rate that it was recorded with"), NULL},
        {"by", 0, 0, G_OPTION_ARG_STRING, &request->by,
         N_("Who corrects it; by default, the login name"), "NAME"},
        G_OPTION_ENTRY_NULL,
    };

    if (!pl_call_parse(call, entries, error))
        return FALSE;
    if (request->take_back && request->rate_text != NULL)
        return pl_refuse_call(error, _("Give --true-rate or --take-back, not both."));
    if (request->by == NULL)
        request->by = g_strdup(g_get_user_name());
    if (*g_strstrip(request->by) == '\0')
        return pl_refuse_call(error, _("--by needs a name."));
    return pl_option_positive("--true-rate", request->rate_text, &request->rate_hz, error);
}

static PlFolderEditor *
open_editor(const char *path, const char *name, GError **error)
{
    if (pl_folder_is_recording(path) || !g_file_test(path, G_FILE_TEST_EXISTS))
        return pl_folder_editor_open(path, error);
    g_set_error(error, PL_ERROR, PL_ERROR_INVALID,
                _("%s: Only a recording’s rate can be corrected. Save this file as a recording "
                  "first."),
                name);
    return NULL;
}

static gboolean
correct(PlRecording *recording, const Request *request, GError **error)
{
    double rate_hz = request->rate_hz;

    if (request->take_back)
        rate_hz = pl_rate_correction_read(recording).stated_hz;
    else if (isnan(rate_hz))
        rate_hz = pl_recording_measured_rate_hz(recording);
    if (!isnan(rate_hz))
        return pl_correct_rate(recording, rate_hz, request->by, error);
    g_set_error_literal(error, PL_ERROR, PL_ERROR_NOT_FOUND,
                        _("No other rate was measured while recording. Give --true-rate."));
    return FALSE;
}

static void
print_json(PlRecording *recording, const char *name, gboolean withdrew)
{
    const PlRateCorrection made = pl_rate_correction_read(recording);
    g_autoptr(JsonBuilder) builder = pl_json_builder_new();

    pl_json_add_string(builder, "path", name);
    pl_json_add_number(builder, "rate_hz", made.to_hz);
    pl_json_add_number(builder, "earlier_rate_hz", made.from_hz);
    pl_json_add_number(builder, "stated_rate_hz", made.stated_hz);
    pl_json_add_number(builder, "measured_rate_hz", pl_recording_measured_rate_hz(recording));
    pl_json_add_number(builder, "duration_s", pl_recording_end_s(recording));
    pl_json_add_boolean(builder, "results_withdrawn", withdrew);
    pl_print_note_doubts(recording);
    pl_print_builder(builder);
}

static void
report(const PlCall *call, PlRecording *recording, const char *name, gboolean withdrew)
{
    g_auto(GStrv) doubts = pl_recording_doubt_texts(recording);
    g_autofree char *summary = pl_rate_correction_describe(recording);

    for (GStrv doubt = doubts; *doubt != NULL; doubt++)
        pl_print_notice("%s: %s", name, *doubt);
    if (pl_call_wants_json(call))
        print_json(recording, name, withdrew);
    else
        g_print("%s\n", summary);
}

static gboolean
run(PlCall *call, GError **error)
{
    g_auto(Request) request = {.rate_hz = NAN};

    if (!parse(call, &request, error))
        return FALSE;

    g_autofree char *name = g_filename_display_name(pl_call_argument(call, 0));
    g_autoptr(PlFolderEditor) editor = open_editor(pl_call_argument(call, 0), name, error);
    if (editor == NULL)
        return FALSE;

    PlRecording *recording = pl_folder_editor_recording(editor);
    const gboolean withdraws = pl_has_results_resting_on_rate(recording);
    if (!correct(recording, &request, error)) {
        g_prefix_error(error, "%s: ", name);
        return FALSE;
    }
    if (!pl_folder_editor_save(editor, error))
        return FALSE;
    report(call, recording, name, withdraws);
    return TRUE;
}

const PlCommand pl_command_correct_rate = {
    .name = "correct-rate",
    .arguments = "RECORDING",
    .summary = N_("Correct a recording’s sample rate"),
    .details = N_("The samples stay as they are, and markers stay with them. Results that were\n"
                  "measured at another rate are withdrawn, so measure again. The log keeps who\n"
                  "corrected it, and when.\n\n"
                  "Example: plethora-cli correct-rate arm.plethora --true-rate 100"),
    .run = run,
};
