#include "base/error.h"
#include "base/i18n.h"
#include "base/number.h"
#include "cli/flow-gauge.h"
#include "cli/flow-study-output.h"

#include <math.h>

/* Those named, or else the first two by their role. Returns how many; 0 with an error. */
static guint
choose_gauges(PlCall *call, PlRecording *recording, const char *text,
              guint channels[PL_FLOW_MAX_LIMBS], GError **error)
{
    g_auto(GStrv) names = g_strsplit(text != NULL ? text : "", ",", PL_FLOW_MAX_LIMBS);
    guint count = 0;

    for (guint i = 0; i < pl_recording_n_channels(recording) && text == NULL; i++) {
        if (pl_recording_channel(recording, i)->role == PL_ROLE_GAUGE && count < PL_FLOW_MAX_LIMBS)
            channels[count++] = i;
    }
    while (count == 0 || (text != NULL && count < MIN(g_strv_length(names), PL_FLOW_MAX_LIMBS))) {
        const int channel = pl_call_gauge(call, recording, "--gauge", names[count], error);

        if (channel < 0)
            return 0;
        channels[count++] = (guint)channel;
    }
    if (count < 2 || channels[0] != channels[1])
        return count;
    pl_refuse_call(error, _("Each signal needs a channel of its own."));
    return 0;
}

static gboolean
measure(PlCall *call, PlRecording *recording, const PlFlowOptions *options, GError **error)
{
    g_auto(GStrv) factors =
        g_strsplit(options->factor != NULL ? options->factor : "", ",", PL_FLOW_MAX_LIMBS);
    g_autoptr(GPtrArray) flows = g_ptr_array_new_with_free_func((GDestroyNotify)pl_flow_free);
    guint channels[PL_FLOW_MAX_LIMBS] = {0};
    const guint count = choose_gauges(call, recording, options->gauge, channels, error);

    for (guint i = 0; i < count; i++) {
        const char *factor = factors[i < g_strv_length(factors) ? i : 0];
        PlFlowSettings settings;
        PlFlow *flow =
            pl_flow_options_read(factor, options->trigger, &settings, error)
                ? pl_call_flow(call, recording, channels[i], options->cuff, settings, error)
                : NULL;

        if (flow == NULL)
            return FALSE;
        g_ptr_array_add(flows, flow);
    }

    const int cuff = count > 0 ? pl_call_cuff(call, recording, options->cuff, error) : -1;
    if (cuff >= 0)
        pl_flow_study_replace_curves(recording, channels, (guint)cuff, flows);
    return cuff >= 0;
}

/* A recording's own curves stand, with their corrections, unless an option bears on them. */
static PlRecording *
open_study(PlCall *call, const PlFlowOptions *options, GError **error)
{
    PlRecording *recording = pl_call_open(call, 0, error);

    if (recording == NULL)
        return NULL;

    g_autoptr(PlFlowStudy) study = pl_flow_study_read(recording);
    const gboolean stands = study->n_readings > 0 && !options->gauge && !options->cuff &&
                            !options->factor && !options->trigger && isinf(pl_call_from_s(call)) &&
                            isinf(pl_call_to_s(call)) &&
                            !(pl_call_filters(call)->notches_hz[0] > 0);
    return stands || measure(call, recording, options, error) ? recording : NULL;
}

static gboolean
divide(PlRecording *recording, const char *text, GError **error)
{
    if (text == NULL)
        return TRUE;

    g_autoptr(GArray) starts = pl_parse_number_list(text);
    gboolean is_sound = starts != NULL;
    for (guint i = 1; is_sound && i < starts->len; i++)
        is_sound = g_array_index(starts, double, i) > g_array_index(starts, double, i - 1);
    if (!is_sound)
        return pl_refuse_call(error, _("--stages needs times in rising order, such as 0,240,480."));
    pl_flow_study_divide(recording, (gconstpointer)starts->data, starts->len, FALSE);
    return TRUE;
}

/* Sets one number of every stage. */
static gboolean
describe_stages(PlRecording *recording, const char *option, const char *text, gsize offset,
                double least, GError **error)
{
    if (text == NULL)
        return TRUE;

    g_autoptr(PlFlowStudy) study = pl_flow_study_read(recording);
    g_autoptr(GArray) values = pl_parse_number_list(text);
    gboolean is_sound = values != NULL && (values->len == 1 || values->len == study->n_stages);
    for (guint i = 0; is_sound && i < study->n_stages; i++) {
        PlFlowStage stage = study->stages[i];
        const double value = g_array_index(values, double, MIN(i, values->len - 1));

        stage.name = stage.data_name;
        G_STRUCT_MEMBER(double, &stage, offset) = value;
        pl_flow_study_log_stage(recording, &stage);
        is_sound = value >= least;
    }
    if (!is_sound)
        g_set_error(error, PL_ERROR, PL_ERROR_USAGE,
                    _("%s needs one number, or one for each stage (there are %u), of at least %g."),
                    option, study->n_stages, least);
    return is_sound;
}

static gboolean
choose_infused(PlCall *call, PlRecording *recording, const char *name, GError **error)
{
    if (name == NULL)
        return TRUE;

    g_autoptr(PlFlowStudy) study = pl_flow_study_read(recording);
    PlFlowLimb *limbs = study->limbs;
    const int channel = pl_call_gauge(call, recording, "--infused", name, error);
    if (channel < 0 || study->n_readings == 0)
        return channel >= 0;
    for (guint i = 0; i < study->n_limbs; i++)
        limbs[i].infused = limbs[i].channel == (guint)channel;
    if (study->n_limbs < 2 || limbs[0].infused == limbs[1].infused)
        return pl_refuse_call(error, _("--infused must name one of two gauges."));
    pl_flow_study_log_limbs(recording, limbs, study->n_limbs);
    return TRUE;
}

static gboolean
run_study(PlCall *call, GError **error)
{
    g_auto(PlFlowOptions) options = {0};
    g_autofree char *infused = NULL;
    g_autofree char *stages = NULL;
    g_autofree char *doses = NULL;
    g_autofree char *pressures = NULL;
    GOptionEntry entries[] = {
        [PL_FLOW_N_OPTIONS] = {"infused", 0, 0, G_OPTION_ARG_STRING, &infused,
                               N_("The gauge on the infused limb"), "CH"},
        {"stages", 0, 0, G_OPTION_ARG_STRING, &stages, N_("When each stage starts"), "S,S…"},
        {"doses", 0, 0, G_OPTION_ARG_STRING, &doses, N_("The dose in each stage"), "X,X…"},
        {"mean-mmhg", 0, 0, G_OPTION_ARG_STRING, &pressures,
         N_("Mean arterial pressure, in all stages or in each"), "X[,X…]"},
        G_OPTION_ENTRY_NULL,
    };

    pl_flow_options_describe(&options, TRUE, entries);

    PlRecording *recording =
        pl_call_parse(call, entries, error) ? open_study(call, &options, error) : NULL;
    if (recording == NULL || !choose_infused(call, recording, infused, error) ||
        !divide(recording, stages, error) ||
        !describe_stages(recording, "--doses", doses, offsetof(PlFlowStage, dose), 0, error) ||
        !describe_stages(recording, "--mean-mmhg", pressures,
                         offsetof(PlFlowStage, mean_pressure_mmhg), 20, error))
        return FALSE;

    g_autoptr(PlFlowStudy) study = pl_flow_study_read(recording);
    pl_print_flow_stages(call, study);
    return TRUE;
}

static gboolean
run_hyperaemia(PlCall *call, GError **error)
{
    g_auto(PlFlowOptions) options = {0};
    g_autofree char *release = NULL;
    double starts_s[] = {0, NAN};
    GOptionEntry entries[] = {
        [PL_FLOW_N_OPTIONS] = {"release", 0, 0, G_OPTION_ARG_STRING, &release,
                               N_("When the arterial cuff was released"), "S"},
        G_OPTION_ENTRY_NULL,
    };

    pl_flow_options_describe(&options, TRUE, entries);
    if (!pl_call_parse(call, entries, error) ||
        !pl_option_positive("--release", release, &starts_s[1], error))
        return FALSE;

    PlRecording *recording = open_study(call, &options, error);
    if (recording == NULL)
        return FALSE;
    if (release != NULL)
        pl_flow_study_divide(recording, starts_s, G_N_ELEMENTS(starts_s), TRUE);

    g_autoptr(PlFlowStudy) study = pl_flow_study_read(recording);
    pl_print_hyperaemia(call, study);
    return TRUE;
}

const PlCommand pl_command_flow_study = {
    .name = "flow-study",
    .arguments = "FILE",
    .summary = N_("Compare the flow of two limbs, stage by stage"),
    .details = N_("A recording’s own stages and corrected curves are used. In any other file, a\n"
                  "pause of a minute starts a stage. Changes count from the first stage.\n"
                  "\n"
                  "Example:\n"
                  "  plethora-cli flow-study arms.csv --gauge 1,2 --percent-per-volt 0.4,0.42 \\\n"
                  "    --infused 1 --doses 0,5,15,45 --mean-mmhg 92"),
    .reads_file = TRUE,
    .run = run_study,
};

const PlCommand pl_command_hyperaemia = {
    .name = "hyperaemia",
    .arguments = "FILE",
    .summary = N_("Measure the surge of flow after an arterial occlusion"),
    .details = N_("It gives the peak, its time from the release, and the area above the resting\n"
                  "flow. Give --release if the arterial cuff is not on the cuff’s channel.\n"
                  "\n"
                  "Example:\n"
                  "  plethora-cli hyperaemia forearm.csv --percent-per-volt 0.4 --release 376"),
    .reads_file = TRUE,
    .run = run_hyperaemia,
};
