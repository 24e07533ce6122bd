#include "base/error.h"
#include "base/i18n.h"
#include "base/json.h"
#include "base/number.h"
#include "cli/command.h"
#include "cli/findings.h"
#include "formats/output.h"
#include "measure/comparison.h"
#include "plot/findings-figures.h"
#include "plot/picture.h"

#include <math.h>

typedef struct {
    char *channel;
    char *with;
    char *scale;
    char *lag;
    char *max_lag;
    char *pictures[PL_N_COMPARISON_PLOTS];
    double gain; /* of --with-scale */
    double offset;
    double lag_s;
    double reach_s;
} Request;

typedef struct {
    PlRecording *recording;
    const PlChannel *channel;
    PlSeries *series;
} Side;

static void
request_clear(Request *request)
{
    g_free(request->channel);
    g_free(request->with);
    g_free(request->scale);
    g_free(request->lag);
    g_free(request->max_lag);
    for (guint i = 0; i < PL_N_COMPARISON_PLOTS; i++)
        g_free(request->pictures[i]);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Request, request_clear)

static void
side_clear(Side *side)
{
    g_clear_pointer(&side->series, pl_series_unref);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Side, side_clear)

static gboolean
parse_scale(Request *request, GError **error)
{
    g_autoptr(GArray) numbers =
        pl_parse_number_list(request->scale != NULL ? request->scale : "1,0");

    if (numbers == NULL || numbers->len != 2) {
        g_set_error(error, PL_ERROR, PL_ERROR_USAGE,
                    _("--with-scale needs a gain and an offset, as in 100,0, not “%s”."),
                    request->scale);
        return FALSE;
    }
    request->gain = g_array_index(numbers, double, 0);
    request->offset = g_array_index(numbers, double, 1);
    return TRUE;
}

static gboolean
parse(PlCall *call, Request *request, GError **error)
{
    const GOptionEntry options[] = {
        {"channel", 0, 0, G_OPTION_ARG_STRING, &request->channel, N_("The reference’s channel"),
         "CH"},
        {"with", 0, 0, G_OPTION_ARG_STRING, &request->with,
         N_("The second file’s channel, if its name and role do not match"), "CH"},
        {"with-scale", 0, 0, G_OPTION_ARG_STRING, &request->scale,
         N_("Bring the second channel to the reference’s unit"), "GAIN,OFFSET"},
        {"lag", 0, 0, G_OPTION_ARG_STRING, &request->lag,
         N_("How much later things come in the second file, if that is known"), "S"},
        {"max-lag", 0, 0, G_OPTION_ARG_STRING, &request->max_lag,
         N_("How far to search for the lag (30)"), "S"},
        {"bland-altman", 0, 0, G_OPTION_ARG_FILENAME,
         &request->pictures[PL_COMPARISON_BLAND_ALTMAN],
         N_("Draw the differences against the means, as PNG or SVG"), "OUT.png"},
        {"error-plot", 0, 0, G_OPTION_ARG_FILENAME, &request->pictures[PL_COMPARISON_ERROR],
         N_("Draw the differences against time"), "OUT.png"},
        G_OPTION_ENTRY_NULL,
    };

    if (!pl_call_parse(call, options, error) || !parse_scale(request, error))
        return FALSE;
    for (guint i = 0; i < PL_N_COMPARISON_PLOTS; i++) {
        g_autofree char *name =
            g_ascii_strdown(request->pictures[i] != NULL ? request->pictures[i] : ".png", -1);

        if (!g_str_has_suffix(name, ".png") && !g_str_has_suffix(name, ".svg")) {
            g_set_error(error, PL_ERROR, PL_ERROR_USAGE,
                        _("%s: A picture’s name must end in .png or .svg."), request->pictures[i]);
            return FALSE;
        }
    }
    request->reach_s = request->lag != NULL ? 0 : PL_COMPARISON_USUAL_REACH_S;
    return pl_option_number("--lag", request->lag, &request->lag_s, error) &&
           pl_option_positive("--max-lag", request->max_lag, &request->reach_s, error);
}

static gboolean
take(PlCall *call, Side *side, const char *option, const char *wanted, PlRole role, GError **error)
{
    if (wanted == NULL && pl_recording_n_channels(side->recording) == 1)
        wanted = "1";
    side->channel = pl_call_channel(call, option, wanted, role, error);
    if (side->channel == NULL)
        return FALSE;
    side->series = pl_call_values(call, side->channel, NULL, error);
    return side->series != NULL;
}

static gboolean
open_sides(PlCall *call, const Request *request, Side *reference, Side *second, GError **error)
{
    reference->recording = pl_call_open(call, 0, error);
    if (reference->recording == NULL ||
        !take(call, reference, "--channel", request->channel, PL_ROLE_OTHER, error))
        return FALSE;
    second->recording = pl_call_open(call, 1, error);
    if (second->recording == NULL)
        return FALSE;

    const PlChannel *like = reference->channel;
    const gboolean has_namesake =
        pl_recording_find_channel(second->recording, like->name, NULL) >= 0;
    return take(call, second, "--with",
                request->with == NULL && has_namesake ? like->name : request->with, like->role,
                error);
}

/* FALSE if the two are known to measure in different units. */
static gboolean
match_units(const Request *request, const Side *reference, Side *second)
{
    double gain = request->gain;
    double offset = request->offset;

    if (request->scale == NULL &&
        !pl_comparison_match_units(reference->channel, second->channel, &gain, &offset))
        return FALSE;

    g_autoptr(PlSeries) own = second->series;
    second->series = pl_series_new_scaled(own, gain, offset);
    return TRUE;
}

static JsonObject *
describe(const PlAgreement *agreement, const PlFindings *findings, const char *unit,
         gboolean same_units)
{
    g_autoptr(JsonBuilder) builder = pl_json_builder_new();
    const double shown = same_units ? 1 : NAN;

    pl_json_add_string(builder, "unit", same_units && *unit != '\0' ? unit : NULL);
    pl_json_add_number(builder, "rate_hz", agreement->reference->rate_hz);
    pl_json_add_int(builder, "pairs", (gint64)agreement->pairs);
    pl_json_add_number(builder, "lag_s", agreement->lag_s);
    pl_json_add_number(builder, "pearson_r", agreement->pearson_r);
    pl_json_add_number(builder, "bias", shown * agreement->bias);
    pl_json_add_number(builder, "bias_percent", shown * agreement->bias_percent);
    pl_json_add_number(builder, "sd", shown * agreement->sd);
    pl_json_add_number(builder, "lower_limit", shown * agreement->lower_limit);
    pl_json_add_number(builder, "upper_limit", shown * agreement->upper_limit);
    pl_json_add_number(builder, "rms_error", shown * agreement->rms_error);
    pl_json_begin_array(builder, "warnings");
    for (guint i = 0; i < findings->remarks->len; i++) {
        const PlAdvice *advice = &g_array_index(findings->remarks, PlRemark, i).advice;

        json_builder_add_string_value(builder, advice->id);
        pl_print_notice("%s", _(advice->advice));
    }
    json_builder_end_array(builder);
    return pl_json_builder_finish(builder);
}

/* Before any is drawn, so that a refusal changes nothing. */
static gboolean
spares_sources(PlCall *call, const Request *request, GError **error)
{
    for (guint i = 0; i < PL_N_COMPARISON_PLOTS; i++) {
        const char *path = request->pictures[i];

        if (path != NULL && (!pl_output_spares(pl_call_argument(call, 0), path, error) ||
                             !pl_output_spares(pl_call_argument(call, 1), path, error))) {
            g_prefix_error(error, "%s: ", path);
            return FALSE;
        }
    }
    return TRUE;
}

static gboolean
draw(const Request *request, const PlFindings *findings, const Side *reference, GError **error)
{
    for (guint i = 0; i < PL_N_COMPARISON_PLOTS; i++) {
        if (request->pictures[i] == NULL)
            continue;
        if (i >= findings->plots->len) {
            g_set_error(error, PL_ERROR, PL_ERROR_UNCALIBRATED,
                        _("%s: Differences cannot be drawn, as the channels’ units differ. Use "
                          "--with-scale."),
                        request->pictures[i]);
            return FALSE;
        }

        g_autoptr(PlXyFigure) figure = pl_findings_graph_new(findings, i);
        if (!pl_picture_save_graph(figure, reference->channel->name, request->pictures[i], NULL,
                                   error))
            return FALSE;
    }
    return TRUE;
}

static gboolean
run(PlCall *call, GError **error)
{
    g_auto(Request) request = {0};
    g_auto(Side) reference = {0};
    g_auto(Side) second = {0};

    if (!parse(call, &request, error) || !spares_sources(call, &request, error) ||
        !open_sides(call, &request, &reference, &second, error))
        return FALSE;

    const gboolean same_units = match_units(&request, &reference, &second);
    g_autoptr(PlAgreement) agreement = pl_agreement_measure(
        reference.series, second.series,
        request.lag != NULL ? request.lag_s
                            : pl_comparison_lag_by_clocks_s(reference.recording, second.recording),
        request.reach_s);
    if (agreement == NULL) {
        g_set_error(error, PL_ERROR, PL_ERROR_INVALID,
                    _("%s and %s have no stretch of time in common. Check --lag."),
                    pl_call_argument(call, 0), pl_call_argument(call, 1));
        return FALSE;
    }

    g_autoptr(PlFindings) findings =
        pl_comparison_findings(agreement, same_units ? reference.channel->unit : NULL);
    if (!draw(&request, findings, &reference, error))
        return FALSE;
    if (pl_call_wants_json(call)) {
        g_autoptr(JsonObject) json =
            describe(agreement, findings, reference.channel->unit, same_units);

        pl_print_json(json);
    } else {
        pl_print_findings(findings);
    }
    return TRUE;
}

const PlCommand pl_command_compare = {
    .name = "compare",
    .arguments = "REFERENCE SECOND",
    .summary = N_("Measure how well two devices’ recordings agree"),
    .details =
        N_("Both channels are brought to the slower one’s rate, and aligned where they\n"
           "correlate best. A difference is the second minus the reference. The options for\n"
           "reading apply to both files, which may be the same one.\n"
           "\n"
           "Example:\n"
           "  plethora-cli compare lab.csv band.zip --channel eda --bland-altman eda.png"),
    .reads_file = TRUE,
    .run = run,
};
