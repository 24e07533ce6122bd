#include "measure/flow-study.h"

#include "base/error.h"
#include "base/i18n.h"
#include "measure/gauge-factor.h"

#include <math.h>

static gboolean
fail_to_find(GError **error, const char *message)
{
    g_set_error_literal(error, PL_ERROR, PL_ERROR_NOT_FOUND, message);
    return FALSE;
}

gboolean
pl_flow_find_factor(PlRecording *recording, guint channel, const PlSeries *cuff_mmhg,
                    PlFlowSettings *settings, GError **error)
{
    g_autoptr(GArray) inflations = pl_occlusions_find(cuff_mmhg, settings->trigger_mmhg);
    g_autoptr(GError) changed = NULL;
    double *factor = &settings->percent_per_volt;

    *factor = pl_recording_channel(recording, channel)->percent_per_volt;
    if (inflations->len == 0 ||
        *factor != pl_gauge_factor(recording, channel, INFINITY, INFINITY, NULL))
        return TRUE;

    const PlInflation *first = &g_array_index(inflations, PlInflation, 0);
    const PlInflation *last = first + inflations->len - 1;
    *factor = pl_gauge_factor(recording, channel, first->start_s,
                              fmin(last->end_s, pl_series_end_s(cuff_mmhg)), &changed);
    if (changed == NULL)
        return TRUE;
    g_propagate_error(error, g_steal_pointer(&changed));
    return FALSE;
}

static PlFlow *
measure_gauge(PlRecording *recording, guint channel, const PlSeries *cuff_mmhg, double trigger_mmhg,
              GError **error)
{
    g_autoptr(GArray) inflations = pl_occlusions_find(cuff_mmhg, trigger_mmhg);
    PlFlowSettings settings = {0, trigger_mmhg};

    if (inflations->len == 0) {
        fail_to_find(error, _("The cuff never rose past the trigger from rest."));
        return NULL;
    }
    if (!pl_flow_find_factor(recording, channel, cuff_mmhg, &settings, error))
        return NULL;

    g_autoptr(PlSeries) gauge_v =
        pl_channel_values_in(pl_recording_channel(recording, channel), "V", error);
    return gauge_v != NULL ? pl_flow_measure(gauge_v, cuff_mmhg, &settings, error) : NULL;
}

/* The first two that are calibrated, or else the first that is not, to say so. */
static guint
choose_gauges(PlRecording *recording, guint channels[PL_FLOW_MAX_LIMBS])
{
    guint count = 0;

    channels[0] = (guint)pl_recording_find_role(recording, PL_ROLE_GAUGE);
    for (guint i = 0; i < pl_recording_n_channels(recording) && count < PL_FLOW_MAX_LIMBS; i++) {
        const PlChannel *channel = pl_recording_channel(recording, i);

        if (channel->role == PL_ROLE_GAUGE && channel->percent_per_volt != 0)
            channels[count++] = i;
    }
    return MAX(count, 1);
}

static gboolean
measure_gauges(PlRecording *recording, guint cuff, const PlSeries *cuff_mmhg, double trigger_mmhg,
               GError **error)
{
    g_autoptr(GPtrArray) flows = g_ptr_array_new_with_free_func((GDestroyNotify)pl_flow_free);
    guint channels[PL_FLOW_MAX_LIMBS];
    const guint count = choose_gauges(recording, channels);

    for (guint i = 0; i < count; i++) {
        PlFlow *flow = measure_gauge(recording, channels[i], cuff_mmhg, trigger_mmhg, error);
        if (flow == NULL)
            return FALSE;
        g_ptr_array_add(flows, flow);
    }
    pl_flow_study_replace_curves(recording, channels, cuff, flows);
    return TRUE;
}

gboolean
pl_flow_study_measure(PlRecording *recording, double trigger_mmhg, GError **error)
{
    const int cuff = pl_recording_find_role(recording, PL_ROLE_CUFF);

    if (pl_recording_find_role(recording, PL_ROLE_GAUGE) < 0)
        return fail_to_find(error, _("No channel is marked as a strain gauge."));
    if (cuff < 0)
        return fail_to_find(error, _("No channel is marked as the cuff."));

    g_autoptr(PlSeries) cuff_mmhg =
        pl_channel_values_in(pl_recording_channel(recording, (guint)cuff), "mmHg", error);
    return cuff_mmhg != NULL &&
           measure_gauges(recording, (guint)cuff, cuff_mmhg, trigger_mmhg, error);
}
