#include "recording/doubt.h"

#include "base/i18n.h"
#include "base/json.h"

#include <math.h>

static const char *const ids[PL_N_DOUBTS] = {
    [PL_DOUBT_RATE_MISMATCH] = "rate-mismatch",
    [PL_DOUBT_RATE_ASSUMED] = "rate-assumed",
    [PL_DOUBT_LOSS_MISPLACED] = "loss-misplaced",
    [PL_DOUBT_SOURCE_CHANGED] = "source-changed",
    [PL_DOUBT_CALIBRATION_STALE] = "calibration-stale",
    [PL_DOUBT_SETTINGS_UNUSED] = "settings-unused",
    [PL_DOUBT_NOT_RECORDED] = "not-recorded",
};

const char *
pl_doubt_id(PlDoubt doubt)
{
    return ids[doubt];
}

gboolean
pl_event_is_doubt(const PlEvent *event, PlDoubt doubt)
{
    return event->kind == PL_EVENT_DOUBT &&
           g_str_equal(pl_json_get_string(event->data, "doubt", ""), ids[doubt]);
}

static JsonObject *
data_new(PlDoubt doubt)
{
    JsonObject *data = json_object_new();

    json_object_set_string_member(data, "doubt", ids[doubt]);
    return data;
}

static guint
log_doubt(PlRecording *recording, const char *text, JsonObject *data, guint replaces)
{
    if (replaces == 0)
        pl_recording_warn(recording, "%s", text);
    return pl_recording_log(recording, &(PlEvent){.kind = PL_EVENT_DOUBT,
                                                  .time_s = pl_recording_end_s(recording),
                                                  .text = text,
                                                  .data = data,
                                                  .replaces = replaces});
}

static gboolean
is_logged(PlRecording *recording, PlDoubt doubt, const char *text)
{
    for (guint id = pl_recording_log_length(recording); id > 0; id--) {
        const PlEvent *event = pl_recording_event(recording, id);

        if (pl_event_is_doubt(event, doubt) && g_str_equal(event->text, text))
            return TRUE;
    }
    return FALSE;
}

void
pl_recording_doubt(PlRecording *recording, PlDoubt doubt, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    g_autofree char *text = g_strdup_vprintf(format, arguments);
    va_end(arguments);

    g_autoptr(JsonObject) data = data_new(doubt);
    if (!is_logged(recording, doubt, text))
        log_doubt(recording, text, data, 0);
}

static char *
rate_text(double stated_hz, double measured_hz)
{
    return g_strdup_printf(_("The samples came at %.4g Hz, not the stated %g Hz. Times and flows "
                             "are wrong until the rate is corrected."),
                           measured_hz, stated_hz);
}

guint
pl_recording_doubt_rate(PlRecording *recording, double stated_hz, double measured_hz,
                        guint replaces)
{
    g_autoptr(JsonObject) data = data_new(PL_DOUBT_RATE_MISMATCH);
    g_autofree char *text = rate_text(stated_hz, measured_hz);

    json_object_set_double_member(data, "stated_hz", stated_hz);
    json_object_set_double_member(data, "measured_hz", measured_hz);
    return log_doubt(recording, text, data, replaces);
}

const PlEvent *
pl_recording_find_doubt(PlRecording *recording, PlDoubt doubt)
{
    g_autoptr(GPtrArray) events = pl_recording_events(recording);

    for (guint i = 0; i < events->len; i++) {
        const PlEvent *event = events->pdata[i];

        if (pl_event_is_doubt(event, doubt) && pl_json_get_number(event->data, "device", 1) == 1)
            return event;
    }
    return NULL;
}

void
pl_recording_withdraw_doubt(PlRecording *recording, PlDoubt doubt)
{
    const PlEvent *event = pl_recording_find_doubt(recording, doubt);

    if (event != NULL)
        pl_recording_log(
            recording,
            &(PlEvent){.kind = PL_EVENT_WITHDRAWN, .time_s = event->time_s, .replaces = event->id});
}

const char *
pl_event_doubt_id(const PlEvent *event)
{
    return pl_json_get_string(event->data, "doubt", "unknown");
}

gboolean
pl_event_doubt_rates(const PlEvent *event, double *stated_hz, double *measured_hz)
{
    *stated_hz = pl_json_get_number(event->data, "stated_hz", NAN);
    *measured_hz = pl_json_get_number(event->data, "measured_hz", NAN);
    return g_str_equal(pl_event_doubt_id(event), ids[PL_DOUBT_RATE_MISMATCH]) &&
           pl_check_time_base(*stated_hz, 0, NULL) && pl_check_time_base(*measured_hz, 0, NULL);
}

char *
pl_event_doubt_text(const PlEvent *event)
{
    double stated_hz;
    double measured_hz;

    if (pl_event_doubt_rates(event, &stated_hz, &measured_hz))
        return rate_text(stated_hz, measured_hz);
    return g_strdup(*event->text != '\0' ? _(event->text) : pl_event_doubt_id(event));
}

static char *
dup_id(const PlEvent *event)
{
    return g_strdup(pl_event_doubt_id(event));
}

static GStrv
list_doubts(PlRecording *recording, char *(*describe)(const PlEvent *event))
{
    g_autoptr(GPtrArray) events = pl_recording_events(recording);
    GPtrArray *list = g_ptr_array_new();

    for (guint i = 0; i < events->len; i++) {
        const PlEvent *event = events->pdata[i];
        g_autofree char *item = event->kind == PL_EVENT_DOUBT ? describe(event) : NULL;

        if (item != NULL && !g_ptr_array_find_with_equal_func(list, item, g_str_equal, NULL))
            g_ptr_array_add(list, g_steal_pointer(&item));
    }
    g_ptr_array_add(list, NULL);
    return (GStrv)g_ptr_array_free(list, FALSE);
}

GStrv
pl_recording_doubt_ids(PlRecording *recording)
{
    return list_doubts(recording, dup_id);
}

GStrv
pl_recording_doubt_texts(PlRecording *recording)
{
    return list_doubts(recording, pl_event_doubt_text);
}

char *
pl_recording_join_doubt_ids(PlRecording *recording)
{
    g_auto(GStrv) standing = pl_recording_doubt_ids(recording);

    return g_strjoinv(" ", standing);
}

gboolean
pl_recording_is_in_doubt(PlRecording *recording)
{
    g_auto(GStrv) standing = pl_recording_doubt_ids(recording);

    return standing[0] != NULL;
}

void
pl_recording_warn_of_doubts(PlRecording *recording)
{
    g_auto(GStrv) texts = pl_recording_doubt_texts(recording);

    for (GStrv text = texts; *text != NULL; text++)
        pl_recording_warn(recording, "%s", *text);
}
