#include "measure/flow-study-entry.h"

#include "base/json.h"

#include <math.h>

JsonObject *
pl_flow_entry_encode(const PlOcclusion *occlusion, double origin_s)
{
    g_autoptr(JsonBuilder) builder = pl_json_builder_new();
    const PlInflation *cuff = &occlusion->cuff;
    const PlFlowLine *line = &occlusion->line;

    pl_json_add_number(builder, "flow_ml_100ml_min", occlusion->flow_ml_100ml_min);
    pl_json_add_boolean(builder, "accepted", occlusion->reason == PL_FLOW_ACCEPTED);
    pl_json_add_string(builder, "reason", pl_flow_reason_id(occlusion->reason));
    pl_json_add_boolean(builder, "moved", occlusion->moved);
    pl_json_add_number(builder, "line_begins_s", line->from_s - origin_s);
    pl_json_add_number(builder, "line_ends_s", line->to_s - origin_s);
    pl_json_add_number(builder, "line_from_v", line->from_v);
    pl_json_add_number(builder, "line_to_v", line->to_v);
    pl_json_add_number(builder, "beat_s", occlusion->beat_s);
    pl_json_add_int(builder, "polarity", occlusion->polarity);
    pl_json_add_number(builder, "cuff_mmhg", cuff->hold_mmhg);
    pl_json_add_number(builder, "steady_begins_s", cuff->steady_from_s - origin_s);
    pl_json_add_number(builder, "steady_ends_s", cuff->steady_to_s - origin_s);
    pl_json_add_number(builder, "cuff_ends_s", cuff->end_s - origin_s);
    pl_json_add_boolean(builder, "start_lost", cuff->start_lost);
    pl_json_add_boolean(builder, "finished", cuff->finished);
    return pl_json_builder_finish(builder);
}

/* A reason from a later version, or a damaged entry, must still keep the curve out of the mean. */
static PlFlowReason
decode_reason(JsonObject *object)
{
    const char *id = pl_json_get_string(object, "reason", NULL);

    if (pl_json_get_boolean(object, "accepted", FALSE) &&
        pl_json_get_number(object, "flow_ml_100ml_min", NAN) > 0)
        return PL_FLOW_ACCEPTED;
    for (PlFlowReason reason = PL_FLOW_UNFINISHED; reason <= PL_FLOW_REJECTED_BY_OPERATOR;
         reason++) {
        if (g_strcmp0(id, pl_flow_reason_id(reason)) == 0)
            return reason;
    }
    return PL_FLOW_UNFINISHED;
}

PlOcclusion
pl_flow_entry_decode(JsonObject *object, double origin_s)
{
    return (PlOcclusion){
        .cuff = {.start_s = origin_s,
                 .end_s = origin_s + pl_json_get_number(object, "cuff_ends_s", NAN),
                 .hold_mmhg = pl_json_get_number(object, "cuff_mmhg", NAN),
                 .steady_from_s = origin_s + pl_json_get_number(object, "steady_begins_s", NAN),
                 .steady_to_s = origin_s + pl_json_get_number(object, "steady_ends_s", NAN),
                 .start_lost = pl_json_get_boolean(object, "start_lost", FALSE),
                 .finished = pl_json_get_boolean(object, "finished", FALSE)},
        .line = {.from_s = origin_s + pl_json_get_number(object, "line_begins_s", NAN),
                 .to_s = origin_s + pl_json_get_number(object, "line_ends_s", NAN),
                 .from_v = pl_json_get_number(object, "line_from_v", NAN),
                 .to_v = pl_json_get_number(object, "line_to_v", NAN)},
        .flow_ml_100ml_min = pl_json_get_number(object, "flow_ml_100ml_min", NAN),
        .beat_s = pl_json_get_number(object, "beat_s", NAN),
        .polarity = pl_json_get_number(object, "polarity", 1) < 0 ? -1 : 1,
        .moved = pl_json_get_boolean(object, "moved", FALSE),
        .reason = decode_reason(object),
    };
}

gboolean
pl_flow_entry_is(const PlEvent *event, const char *type)
{
    return event->kind == PL_EVENT_RESULT &&
           g_strcmp0(pl_json_get_string(event->data, "type", NULL), type) == 0;
}

/* The name comes first, since an excerpt may leave channels out; the number survives renaming. */
static int
find_channel(PlRecording *recording, const char *name, double number, PlRole role)
{
    const int named = pl_recording_find_channel(recording, name, NULL);

    if (named >= 0 && g_str_equal(pl_recording_channel(recording, (guint)named)->name, name))
        return named;
    if (number >= 1 && number <= pl_recording_n_channels(recording) &&
        pl_recording_channel(recording, (guint)number - 1)->role == role)
        return (int)number - 1;
    return -1;
}

int
pl_flow_entry_channel(PlRecording *recording, const PlEvent *event)
{
    return find_channel(recording, pl_json_get_string(event->data, "channel_name", ""),
                        pl_json_get_number(event->data, "channel", 0), PL_ROLE_GAUGE);
}

int
pl_flow_entry_cuff(PlRecording *recording, const PlEvent *event)
{
    const char *name = pl_json_get_string(event->data, "cuff_channel_name", NULL);
    const double number = pl_json_get_number(event->data, "cuff_channel", 0);

    return name != NULL ? find_channel(recording, name, number, PL_ROLE_CUFF) : -1;
}

void
pl_flow_entry_withdraw_all(PlRecording *recording, const char *type)
{
    g_autoptr(GPtrArray) events = pl_recording_events(recording);

    for (guint i = 0; i < events->len; i++) {
        const PlEvent *event = events->pdata[i];

        if (pl_flow_entry_is(event, type))
            pl_recording_log(recording, &(PlEvent){.kind = PL_EVENT_WITHDRAWN,
                                                   .time_s = event->time_s,
                                                   .replaces = event->id});
    }
}
