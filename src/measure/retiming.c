#include "measure/retiming.h"

#include "base/json.h"
#include "measure/flow-study.h"
#include "measure/sign-off.h"

/* A pressure has no time in it, but the filters and rules that found it have. */
static gboolean
holds_at_any_rate(const PlEvent *result)
{
    const char *type = pl_json_get_string(result->data, "type", "");

    return pl_event_is_sign_off(result) || pl_json_get_boolean(result->data, "typed", FALSE) ||
           g_str_equal(type, PL_FLOW_TYPE_LIMB) || g_str_equal(type, PL_FLOW_TYPE_STAGE) ||
           g_str_has_suffix(type, "-calibration");
}

gboolean
pl_correct_rate(PlRecording *recording, double rate_hz, const char *by, GError **error)
{
    return pl_rate_correction_make(recording, rate_hz, by, holds_at_any_rate, error);
}

gboolean
pl_has_results_resting_on_rate(PlRecording *recording)
{
    g_autoptr(GPtrArray) events = pl_recording_events(recording);

    for (guint i = 0; i < events->len; i++) {
        const PlEvent *event = events->pdata[i];

        if (event->kind == PL_EVENT_RESULT && !holds_at_any_rate(event))
            return TRUE;
    }
    return FALSE;
}
