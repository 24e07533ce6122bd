#include "cli/flow-gauge.h"

#include "base/i18n.h"
#include "measure/flow-study.h"

#include <math.h>
#include <string.h>

void
pl_flow_options_clear(PlFlowOptions *options)
{
    g_free(options->gauge);
    g_free(options->cuff);
    g_free(options->factor);
    g_free(options->trigger);
}

void
pl_flow_options_describe(PlFlowOptions *options, gboolean takes_two, GOptionEntry *entries)
{
    const GOptionEntry own[PL_FLOW_N_OPTIONS] = {
        {"gauge", 0, 0, G_OPTION_ARG_STRING, &options->gauge, N_("The strain gauge’s channel"),
         takes_two ? "CH[,CH]" : "CH"},
        {"cuff", 0, 0, G_OPTION_ARG_STRING, &options->cuff, N_("The collecting cuff’s channel"),
         "CH"},
        {"percent-per-volt", 0, 0, G_OPTION_ARG_STRING, &options->factor,
         N_("Per cent of limb volume per volt, in place of the recording’s calibration"),
         takes_two ? "X[,X]" : "X"},
        {"trigger", 0, 0, G_OPTION_ARG_STRING, &options->trigger,
         N_("The cuff pressure that starts an occlusion (25)"), "MMHG"},
    };

    memcpy(entries, own, sizeof own);
}

gboolean
pl_flow_options_read(const char *factor, const char *trigger, PlFlowSettings *settings,
                     GError **error)
{
    *settings = (PlFlowSettings){NAN, PL_FLOW_DEFAULT_TRIGGER_MMHG};
    return pl_option_positive("--percent-per-volt", factor, &settings->percent_per_volt, error) &&
           pl_option_positive("--trigger", trigger, &settings->trigger_mmhg, error);
}

static int
index_of(PlRecording *recording, const PlChannel *channel)
{
    for (guint i = 0; i < pl_recording_n_channels(recording); i++) {
        if (pl_recording_channel(recording, i) == channel)
            return (int)i;
    }
    return -1;
}

int
pl_call_gauge(PlCall *call, PlRecording *recording, const char *option, const char *name,
              GError **error)
{
    return index_of(recording, pl_call_channel(call, option, name, PL_ROLE_GAUGE, error));
}

int
pl_call_cuff(PlCall *call, PlRecording *recording, const char *name, GError **error)
{
    return index_of(recording, pl_call_channel(call, "--cuff", name, PL_ROLE_CUFF, error));
}

PlFlow *
pl_call_flow(PlCall *call, PlRecording *recording, guint gauge, const char *cuff_name,
             PlFlowSettings settings, GError **error)
{
    g_autoptr(PlSeries) gauge_v =
        pl_call_values(call, pl_recording_channel(recording, gauge), "V", error);
    g_autoptr(PlSeries) cuff =
        gauge_v != NULL ? pl_call_series(call, "--cuff", cuff_name, PL_ROLE_CUFF, "mmHg", error)
                        : NULL;
    PlFlow *flow = NULL;

    if (cuff == NULL)
        return NULL;
    if (isfinite(settings.percent_per_volt) ||
        pl_flow_find_factor(recording, gauge, cuff, &settings, error))
        flow = pl_flow_measure(gauge_v, cuff, &settings, error);
    if (flow == NULL)
        g_prefix_error(error, "%s: ", pl_call_argument(call, 0));
    return flow;
}
