#include "recording/excerpt.h"

#include "base/json.h"

#include <math.h>

gboolean
pl_excerpt_holds(const PlEvent *event, double origin_s, double to_s)
{
    const gboolean is_of_samples = event->kind == PL_EVENT_GAP || event->kind == PL_EVENT_SLIP;

    /* What was found out before or after a part is as true of that part. */
    if (event->kind == PL_EVENT_DOUBT)
        return TRUE;
    if (event->time_s > to_s || (is_of_samples && event->time_s == to_s))
        return FALSE;
    /* An earlier setting is still in force, and an earlier gap or slip may reach in. */
    return origin_s == 0 || !(event->time_s < origin_s) || event->kind == PL_EVENT_SETTING ||
           (is_of_samples && event->time_s + event->duration_s > origin_s);
}

PlEvent
pl_excerpt_event(const PlEvent *event, double origin_s, double to_s)
{
    PlEvent copy = *event;

    copy.data = pl_json_copy_object(event->data);
    copy.time_s = fmin(event->time_s, to_s);
    if (event->time_s + event->duration_s > to_s)
        copy.duration_s = to_s - copy.time_s;
    if (origin_s == 0)
        return copy;
    copy.time_s = fmax(copy.time_s - origin_s, 0);
    copy.duration_s = fmax(copy.duration_s - fmax(origin_s - event->time_s, 0), 0);
    pl_event_data_retime(copy.data, origin_s, 1);
    return copy;
}

char *
pl_excerpt_started(PlRecording *recording, double origin_s)
{
    const char *text = pl_recording_detail(recording, PL_DETAIL_STARTED);

    if (text == NULL || origin_s == 0)
        return g_strdup(text);

    g_autoptr(GTimeZone) local = g_time_zone_new_local();
    g_autoptr(GDateTime) started = g_date_time_new_from_iso8601(text, local);
    g_autoptr(GDateTime) later =
        started != NULL ? g_date_time_add_seconds(started, origin_s) : NULL;
    return later != NULL ? g_date_time_format_iso8601(later) : g_strdup(text);
}
