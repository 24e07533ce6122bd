#include "measure/features.h"

#include "base/error.h"
#include "base/i18n.h"
#include "cli/command.h"
#include "formats/features-table.h"

#include <math.h>

#define SHORTEST_STEP_S 1

typedef struct {
    char *ppg;
    char *eda;
    char *temperature;
    char *accel;
    char *window;
    char *step;
    char *out;
    gboolean marked;
    gboolean decimal_comma;
    double window_s;
    double step_s;
    PlSeries *series[PL_FEATURES_N_INPUTS];
} Request;

static void
request_clear(Request *request)
{
    g_free(request->ppg);
    g_free(request->eda);
    g_free(request->temperature);
    g_free(request->accel);
    g_free(request->window);
    g_free(request->step);
    g_free(request->out);
    for (guint i = 0; i < PL_FEATURES_N_INPUTS; i++)
        g_clear_pointer(&request->series[i], pl_series_unref);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Request, request_clear)

static gboolean
parse(PlCall *call, Request *request, GError **error)
{
    const GOptionEntry options[] = {
        {"ppg", 0, 0, G_OPTION_ARG_STRING, &request->ppg, N_("The PPG channel"), "CH"},
        {"eda", 0, 0, G_OPTION_ARG_STRING, &request->eda, N_("The skin conductance channel"), "CH"},
        {"temperature", 0, 0, G_OPTION_ARG_STRING, &request->temperature,
         N_("The temperature channel"), "CH"},
        {"accel", 0, 0, G_OPTION_ARG_STRING, &request->accel,
         N_("Acceleration forwards, to the left and up"), "CH,CH,CH"},
        {"window", 0, 0, G_OPTION_ARG_STRING, &request->window, N_("Each window’s length (60)"),
         "S"},
        {"step", 0, 0, G_OPTION_ARG_STRING, &request->step,
         N_("From one window to the next (its length)"), "S"},
        {"marked", 0, 0, G_OPTION_ARG_NONE, &request->marked,
         N_("A row for each marked span, in place of windows"), NULL},
        {"output", 'o', 0, G_OPTION_ARG_FILENAME, &request->out, N_("Write the table to a file"),
         "OUT.csv"},
        {"decimal-comma", 0, 0, G_OPTION_ARG_NONE, &request->decimal_comma,
         N_("Write decimal commas, and semicolons between cells"), NULL},
        G_OPTION_ENTRY_NULL,
    };

    request->window_s = PL_FEATURES_USUAL_WINDOW_S;
    if (!pl_call_parse(call, options, error) ||
        !pl_option_positive("--window", request->window, &request->window_s, error))
        return FALSE;
    request->step_s = request->window_s;
    if (!pl_option_positive("--step", request->step, &request->step_s, error))
        return FALSE;
    if (fmin(request->window_s, request->step_s) < SHORTEST_STEP_S)
        return pl_refuse_call(error, _("--window and --step must be at least 1 s."));
    if (request->marked && (request->window != NULL || request->step != NULL))
        return pl_refuse_call(error, _("--marked does not go with --window or --step."));
    return TRUE;
}

static gboolean
take(PlCall *call, Request *request, PlFeaturesInput input, const PlChannel *channel,
     GError **error)
{
    if (channel == NULL)
        return FALSE;

    PlChannel converted = {.name = channel->name, .raw_unit = ""};
    g_autoptr(PlSeries) series = pl_features_series(input, channel, error);
    if (series == NULL) {
        g_prefix_error(error, "%s: ", pl_call_argument(call, 0));
        return FALSE;
    }
    converted.raw = series;
    request->series[input] = pl_call_values(call, &converted, NULL, error);
    return request->series[input] != NULL;
}

/* Unless they are named, the first three of that role. */
static gboolean
take_axes(PlCall *call, PlRecording *recording, Request *request, GError **error)
{
    g_auto(GStrv) names = request->accel != NULL ? g_strsplit(request->accel, ",", -1) : NULL;
    guint input = PL_FEATURES_X;

    if (names != NULL && g_strv_length(names) != PL_N_AXES)
        return pl_refuse_call(error, _("--accel needs three channels, as in x,y,z."));
    for (guint i = 0; names != NULL && i < PL_N_AXES; i++) {
        if (!take(call, request, input++,
                  pl_call_channel(call, "--accel", names[i], PL_ROLE_ACCELERATION, error), error))
            return FALSE;
    }
    for (guint i = 0; i < pl_recording_n_channels(recording) && input <= PL_FEATURES_Z; i++) {
        const PlChannel *channel = pl_recording_channel(recording, i);
        g_autoptr(GError) unscaled = NULL;

        if (channel->role == PL_ROLE_ACCELERATION &&
            !take(call, request, input++, channel, &unscaled))
            pl_print_notice("%s", unscaled->message);
    }
    return TRUE;
}

static gboolean
take_channels(PlCall *call, PlRecording *recording, Request *request, GError **error)
{
    static const char *const options[] = {"--ppg", "--eda", "--temperature"};
    static const PlRole roles[] = {PL_ROLE_PPG, PL_ROLE_EDA, PL_ROLE_TEMPERATURE};
    const char *const wanted[] = {request->ppg, request->eda, request->temperature};

    for (guint i = 0; i < G_N_ELEMENTS(roles); i++) {
        const gboolean lacks_ppg =
            roles[i] == PL_ROLE_PPG && pl_recording_find_role(recording, PL_ROLE_PPG) < 0;
        const PlRole role = lacks_ppg ? PL_ROLE_INFRARED : roles[i];

        if ((wanted[i] != NULL || pl_recording_find_role(recording, role) >= 0) &&
            !take(call, request, i, pl_call_channel(call, options[i], wanted[i], role, error),
                  error))
            return FALSE;
    }
    if (!take_axes(call, recording, request, error))
        return FALSE;
    for (guint i = 0; i < PL_FEATURES_N_INPUTS; i++) {
        if (request->series[i] != NULL)
            return TRUE;
    }

    g_autofree char *list = pl_recording_list_channels(recording);
    g_set_error(error, PL_ERROR, PL_ERROR_AMBIGUOUS,
                _("%s: Name a channel with --ppg, --eda, --temperature or --accel. The channels "
                  "are: %s."),
                pl_call_argument(call, 0), list);
    return FALSE;
}

static gboolean
give_table(PlCall *call, const Request *request, const PlFeaturesTable *table, GError **error)
{
    if (request->out != NULL && !pl_rows_write(&table->rows, request->out, request->decimal_comma,
                                               pl_call_argument(call, 0), error))
        return FALSE;
    if (pl_call_wants_json(call)) {
        pl_print_json(table->json);
    } else if (request->out == NULL) {
        g_autofree char *text = pl_rows_text(&table->rows, request->decimal_comma ? ';' : ',');

        g_print("%s", text);
    }
    return TRUE;
}

static gboolean
run(PlCall *call, GError **error)
{
    g_auto(Request) request = {0};
    PlRecording *recording = parse(call, &request, error) ? pl_call_open(call, 0, error) : NULL;

    if (recording == NULL || !take_channels(call, recording, &request, error))
        return FALSE;

    g_autoptr(PlFeatures) features = pl_features_new(request.series);
    g_autoptr(GArray) spans = request.marked
                                  ? pl_features_marked_spans(features, recording)
                                  : pl_features_windows(features, request.window_s, request.step_s);
    if (spans->len == 0) {
        g_set_error(error, PL_ERROR, PL_ERROR_NOT_FOUND,
                    request.marked ? _("%s: There are no markers.")
                                   : _("%s: There are no samples."),
                    pl_call_argument(call, 0));
        return FALSE;
    }

    g_autoptr(PlFeaturesTable) table = pl_features_table_new(features, spans, recording);
    return give_table(call, &request, table, error);
}

const PlCommand pl_command_features = {
    .name = "features",
    .arguments = "FILE",
    .summary = N_("Tabulate pulse, skin conductance, temperature and movement"),
    .details = N_("Prints a CSV table with a row for each window. A marker’s span is its own, or\n"
                  "else runs to the next marker. The cells of an absent signal are empty.\n"
                  "\n"
                  "Example:\n"
                  "  plethora-cli features session.zip --window 120 --output features.csv"),
    .reads_file = TRUE,
    .run = run,
};
