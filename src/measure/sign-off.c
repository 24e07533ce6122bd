#include "measure/sign-off.h"

#include "base/i18n.h"
#include "base/json-text.h"
#include "base/json.h"
#include "base/moment.h"

#include <string.h>

#define TYPE "sign-off"

gboolean
pl_event_is_sign_off(const PlEvent *event)
{
    return event->kind == PL_EVENT_RESULT &&
           g_str_equal(pl_json_get_string(event->data, "type", ""), TYPE);
}

static char *
describe_result(const PlEvent *event, PlJsonStyle style)
{
    return event->data != NULL ? pl_json_write(event->data, style) : g_strdup(event->text);
}

static char *
describe_signals(PlRecording *recording, PlJsonStyle style)
{
    g_autoptr(JsonBuilder) builder = pl_json_builder_new();

    pl_json_add_string(builder, "subject", pl_recording_detail(recording, PL_DETAIL_SUBJECT));
    pl_json_add_string(builder, "id", pl_recording_detail(recording, PL_DETAIL_SUBJECT_ID));
    pl_json_begin_array(builder, "scales");
    for (guint i = 0; i < pl_recording_n_channels(recording); i++) {
        const PlChannel *channel = pl_recording_channel(recording, i);

        json_builder_add_double_value(builder, channel->gain);
        json_builder_add_double_value(builder, channel->gain != 0 ? channel->offset : 0);
        json_builder_add_double_value(builder, channel->percent_per_volt);
    }
    json_builder_end_array(builder);

    g_autoptr(JsonObject) object = pl_json_builder_finish(builder);
    return pl_json_write(object, style);
}

static int
compare_text(gconstpointer a, gconstpointer b)
{
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

/* Without ids or order, so that a correction that was undone leaves it as it was. */
static char *
digest_of(PlRecording *recording, PlJsonStyle style)
{
    g_autoptr(GPtrArray) events = pl_recording_events(recording);
    g_autoptr(GPtrArray) parts = g_ptr_array_new_with_free_func(g_free);

    g_ptr_array_add(parts, describe_signals(recording, style));
    for (guint i = 0; i < events->len; i++) {
        const PlEvent *event = events->pdata[i];

        if (event->kind == PL_EVENT_RESULT && !pl_event_is_sign_off(event))
            g_ptr_array_add(parts, describe_result(event, style));
    }
    g_ptr_array_sort(parts, compare_text);
    g_ptr_array_add(parts, NULL);

    g_autofree char *all = g_strjoinv("\n", (char **)parts->pdata);
    return g_compute_checksum_for_string(G_CHECKSUM_SHA256, all, -1);
}

static gboolean
digest_holds(PlRecording *recording, const PlEvent *sign_off, PlJsonStyle style)
{
    g_autofree char *digest = digest_of(recording, style);

    return g_str_equal(digest, pl_json_get_string(sign_off->data, "digest", ""));
}

static const PlEvent *
latest_sign_off(PlRecording *recording)
{
    g_autoptr(GPtrArray) events = pl_recording_events(recording);
    const PlEvent *latest = NULL;

    for (guint i = 0; i < events->len; i++) {
        const PlEvent *event = events->pdata[i];

        if (pl_event_is_sign_off(event) && (latest == NULL || event->id > latest->id))
            latest = event;
    }
    return latest;
}

PlSignOff
pl_sign_off_read(PlRecording *recording)
{
    const PlEvent *event = latest_sign_off(recording);

    if (event == NULL)
        return (PlSignOff){0};

    const gboolean holds = digest_holds(recording, event, PL_JSON_FOR_DIGEST) ||
                           digest_holds(recording, event, PL_JSON_FOR_OLD_DIGEST);
    return (PlSignOff){.state = holds ? PL_SIGN_OFF_VALID : PL_SIGN_OFF_OUTDATED,
                       .event_id = event->id,
                       .by = pl_json_get_string(event->data, "by", ""),
                       .at = pl_json_get_string(event->data, "at", "")};
}

void
pl_sign_off(PlRecording *recording, const char *by)
{
    const PlEvent *earlier = latest_sign_off(recording);
    g_autofree char *at = pl_moment_now();
    g_autofree char *digest = digest_of(recording, PL_JSON_FOR_DIGEST);
    g_autofree char *text = g_strdup_printf(_("Signed off by %s"), by);
    g_autoptr(JsonBuilder) builder = pl_json_builder_new();

    pl_json_add_string(builder, "type", TYPE);
    pl_json_add_string(builder, "by", by);
    pl_json_add_string(builder, "at", at);
    pl_json_add_string(builder, "digest", digest);

    g_autoptr(JsonObject) data = pl_json_builder_finish(builder);
    pl_recording_log(recording, &(PlEvent){.kind = PL_EVENT_RESULT,
                                           .text = text,
                                           .data = data,
                                           .replaces = earlier != NULL ? earlier->id : 0});
}
