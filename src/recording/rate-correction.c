#include "recording/rate-correction.h"

#include "base/error.h"
#include "base/i18n.h"
#include "base/json.h"
#include "base/moment.h"
#include "recording/doubt.h"

#include <math.h>

#define TYPE "rate-correction"

/* In a withdrawal's data: the rate at which its result was measured. */
#define MEASURED_AT "measured_at_hz"

/* In the setting that stands for a settled doubt: the doubt's own sentence. */
#define DOUBT_TEXT "doubt_text"

double
pl_recording_rate_hz(PlRecording *recording)
{
    return pl_recording_n_channels(recording) > 0
               ? pl_series_rate_hz(pl_recording_channel(recording, 0)->raw)
               : NAN;
}

static double
to_four_figures(double value)
{
    char digits[G_ASCII_DTOSTR_BUF_SIZE];

    return g_ascii_strtod(g_ascii_formatd(digits, sizeof digits, "%.4g", value), NULL);
}

/* A doubt may be about another channel of the device, so only its ratio counts. Entries up to the
 * correction are still on the base before it. */
static double
find_measured_hz(PlRecording *recording, const PlRateCorrection *correction)
{
    g_autoptr(GPtrArray) events = pl_recording_events(recording);
    double stated_hz;
    double measured_hz;

    for (guint i = events->len; i-- > 0;) {
        const PlEvent *event = events->pdata[i];

        if (pl_event_doubt_rates(event, &stated_hz, &measured_hz))
            return to_four_figures(
                measured_hz / stated_hz *
                (event->id < correction->event_id ? correction->from_hz : correction->to_hz));
    }
    return NAN;
}

double
pl_recording_measured_rate_hz(PlRecording *recording)
{
    const PlRateCorrection correction = pl_rate_correction_read(recording);

    return find_measured_hz(recording, &correction);
}

gboolean
pl_rate_agrees(double rate_hz, double measured_hz)
{
    return fabs(rate_hz / measured_hz - 1) <= PL_RATE_TOLERANCE;
}

PlRateCorrection
pl_rate_correction_of(const PlEvent *event)
{
    return (PlRateCorrection){.event_id = event->id,
                              .stated_hz = pl_json_get_number(event->data, "stated_hz", NAN),
                              .from_hz = pl_json_get_number(event->data, "from_hz", NAN),
                              .to_hz = pl_json_get_number(event->data, "to_hz", NAN),
                              .by = pl_json_get_string(event->data, "by", ""),
                              .at = pl_json_get_string(event->data, "at", "")};
}

static gboolean
is_within_reach(double rate_hz, double stated_hz)
{
    return pl_check_time_base(rate_hz, 0, NULL) &&
           rate_hz >= stated_hz / PL_RATE_CORRECTION_MOST_FACTOR &&
           rate_hz <= stated_hz * PL_RATE_CORRECTION_MOST_FACTOR;
}

/* One with damaged figures is a setting like any other. */
gboolean
pl_event_is_rate_correction(const PlEvent *event)
{
    if (event->kind != PL_EVENT_SETTING ||
        !g_str_equal(pl_json_get_string(event->data, "type", ""), TYPE))
        return FALSE;

    const PlRateCorrection correction = pl_rate_correction_of(event);
    return is_within_reach(correction.from_hz, correction.stated_hz) &&
           is_within_reach(correction.to_hz, correction.stated_hz);
}

PlRateCorrection
pl_rate_correction_read(PlRecording *recording)
{
    const double rate_hz = pl_recording_rate_hz(recording);

    for (guint id = pl_recording_log_length(recording); id > 0; id--) {
        const PlEvent *event = pl_recording_event(recording, id);

        if (pl_event_is_rate_correction(event))
            return pl_rate_correction_of(event);
    }
    return (PlRateCorrection){.stated_hz = rate_hz, .from_hz = rate_hz, .to_hz = rate_hz};
}

/* The ids, below one, of the entries that nothing replaces, withdrawals too. */
static GArray *
unreplaced_before(PlRecording *recording, guint end_id)
{
    const guint length = pl_recording_log_length(recording);
    g_autofree gboolean *is_replaced = g_new0(gboolean, length + 1);
    GArray *ids = g_array_new(FALSE, FALSE, sizeof(guint));

    for (guint id = 1; id <= length; id++)
        is_replaced[pl_recording_event(recording, id)->replaces] = TRUE;
    for (guint id = 1; id < end_id && id <= length; id++) {
        if (!is_replaced[id])
            g_array_append_val(ids, id);
    }
    return ids;
}

/* NaN unless the entry sets a result aside. */
static double
set_aside_at_hz(const PlEvent *event)
{
    return event->kind == PL_EVENT_WITHDRAWN && event->replaces != 0
               ? pl_json_get_number(event->data, MEASURED_AT, NAN)
               : NAN;
}

static gboolean
has_results_set_aside(PlRecording *recording)
{
    g_autoptr(GArray) ids = unreplaced_before(recording, G_MAXUINT);

    for (guint i = 0; i < ids->len; i++) {
        if (!isnan(set_aside_at_hz(pl_recording_event(recording, g_array_index(ids, guint, i)))))
            return TRUE;
    }
    return FALSE;
}

char *
pl_rate_correction_describe(PlRecording *recording)
{
    const PlRateCorrection made = pl_rate_correction_read(recording);

    if (made.event_id == 0)
        return NULL;

    g_autofree char *known = pl_moment_describe(made.at);
    const char *when = known != NULL ? known : _("an unknown date");
    g_autofree char *change =
        made.to_hz != made.stated_hz
            ? g_strdup_printf(_("The rate was corrected from %g Hz to %g Hz by %s on %s."),
                              made.stated_hz, made.to_hz, made.by, when)
            : g_strdup_printf(
                  _("The rate was set back from %g Hz to the stated %g Hz by %s on %s."),
                  made.from_hz, made.to_hz, made.by, when);
    return g_strjoin(" ", change,
                     has_results_set_aside(recording)
                         ? _("Results that were measured at another rate were withdrawn.")
                         : NULL,
                     NULL);
}

static gboolean
channels_allow(PlRecording *recording, double rate_hz, GError **error)
{
    const double factor = rate_hz / pl_recording_rate_hz(recording);

    for (guint i = 0; i < pl_recording_n_channels(recording); i++) {
        const PlSeries *raw = pl_recording_channel(recording, i)->raw;

        if (!pl_check_time_base(pl_series_rate_hz(raw) * factor, pl_series_start_s(raw) / factor,
                                error))
            return FALSE;
    }
    return TRUE;
}

gboolean
pl_rate_correction_check(PlRecording *recording, double rate_hz, GError **error)
{
    const double stated_hz = pl_rate_correction_read(recording).stated_hz;

    if (!is_within_reach(rate_hz, stated_hz))
        g_set_error(error, PL_ERROR, PL_ERROR_INVALID, _("The rate must be from %g to %g Hz."),
                    stated_hz / PL_RATE_CORRECTION_MOST_FACTOR,
                    stated_hz * PL_RATE_CORRECTION_MOST_FACTOR);
    else if (rate_hz == pl_recording_rate_hz(recording))
        g_set_error(error, PL_ERROR, PL_ERROR_INVALID, _("The rate is %g Hz already."), rate_hz);
    else
        return channels_allow(recording, rate_hz, error);
    return FALSE;
}

static void
add_kept_results(JsonBuilder *builder, PlRecording *recording,
                 gboolean (*holds_at_any_rate)(const PlEvent *result))
{
    g_autoptr(GPtrArray) events = pl_recording_events(recording);

    pl_json_begin_array(builder, "kept_results");
    for (guint i = 0; i < events->len; i++) {
        const PlEvent *event = events->pdata[i];

        if (event->kind == PL_EVENT_RESULT && holds_at_any_rate(event))
            json_builder_add_int_value(builder, event->id);
    }
    json_builder_end_array(builder);
}

gboolean
pl_rate_correction_make(PlRecording *recording, double rate_hz, const char *by,
                        gboolean (*holds_at_any_rate)(const PlEvent *result), GError **error)
{
    if (!pl_rate_correction_check(recording, rate_hz, error))
        return FALSE;

    const PlRateCorrection earlier = pl_rate_correction_read(recording);
    g_autofree char *at = pl_moment_now();
    g_autofree char *name = g_utf8_make_valid(by, -1);
    g_autofree char *text =
        g_strdup_printf(_("The rate was changed from %g Hz to %g Hz."), earlier.to_hz, rate_hz);
    g_autoptr(JsonBuilder) builder = pl_json_builder_new();

    pl_json_add_string(builder, "type", TYPE);
    pl_json_add_number(builder, "stated_hz", earlier.stated_hz);
    pl_json_add_number(builder, "from_hz", earlier.to_hz);
    pl_json_add_number(builder, "to_hz", rate_hz);
    pl_json_add_string(builder, "by", name);
    pl_json_add_string(builder, "at", at);
    add_kept_results(builder, recording, holds_at_any_rate);

    g_autoptr(JsonObject) data = pl_json_builder_finish(builder);
    pl_recording_log(recording, &(PlEvent){.kind = PL_EVENT_SETTING,
                                           .text = text,
                                           .data = data,
                                           .replaces = earlier.event_id});
    pl_rate_correction_complete(recording);
    return TRUE;
}

/* A correction being carried out. */
typedef struct {
    PlRecording *recording;
    PlRateCorrection made;
    GArray *kept_results; /* ids, as double */
    gboolean settles_doubts;
} Work;

static void
retime_channels(PlRecording *recording, double to_hz)
{
    const double from_hz = pl_recording_rate_hz(recording);

    for (guint i = 0; from_hz != to_hz && i < pl_recording_n_channels(recording); i++) {
        PlChannel channel = *pl_recording_channel(recording, i);
        g_autoptr(PlSeries) raw =
            pl_series_new_retimed(channel.raw, pl_series_rate_hz(channel.raw) / from_hz * to_hz,
                                  pl_series_start_s(channel.raw) * (from_hz / to_hz));

        channel.raw = raw;
        pl_recording_replace_channel(recording, i, &channel);
    }
}

static gboolean
doubts_first_devices_rate(const PlEvent *event)
{
    if (event->kind == PL_EVENT_SETTING)
        return pl_json_get_string(event->data, DOUBT_TEXT, NULL) != NULL;
    return (pl_event_is_doubt(event, PL_DOUBT_RATE_MISMATCH) ||
            pl_event_is_doubt(event, PL_DOUBT_RATE_ASSUMED)) &&
           pl_json_get_number(event->data, "device", 1) == 1;
}

gboolean
pl_recording_doubts_rate(PlRecording *recording)
{
    return pl_recording_find_doubt(recording, PL_DOUBT_RATE_MISMATCH) != NULL ||
           pl_recording_find_doubt(recording, PL_DOUBT_RATE_ASSUMED) != NULL;
}

/* A settled doubt lives on as a setting, so that a later correction can raise it again. */
static void
log_doubt_judged(const Work *work, PlEvent copy)
{
    g_autofree char *own_text = g_strdup(pl_json_get_string(copy.data, DOUBT_TEXT, copy.text));
    double stated_hz;
    double measured_hz;

    if (pl_event_doubt_rates(&copy, &stated_hz, &measured_hz))
        json_object_set_double_member(copy.data, "stated_hz",
                                      stated_hz / work->made.from_hz * work->made.to_hz);
    copy.text = own_text;

    g_autofree char *text = pl_event_doubt_text(&copy);
    json_object_remove_member(copy.data, DOUBT_TEXT);
    if (work->settles_doubts)
        json_object_set_string_member(copy.data, DOUBT_TEXT, own_text);
    copy.kind = work->settles_doubts ? PL_EVENT_SETTING : PL_EVENT_DOUBT;
    copy.text = work->settles_doubts ? _("The corrected rate agrees with the clock.") : text;
    pl_recording_log(work->recording, &copy);
}

static void
log_retimed(const Work *work, const PlEvent *event, double stretch, guint replaces)
{
    g_autoptr(JsonObject) data = pl_json_copy_object(event->data);
    PlEvent copy = {.kind = event->kind,
                    .time_s = event->time_s * stretch,
                    .duration_s = event->duration_s * stretch,
                    .text = event->text,
                    .data = data,
                    .replaces = replaces};

    pl_event_data_retime(data, 0, stretch);
    /* A sign-off vouched for the recording as it was. Without its digest it is outdated. */
    if (data != NULL && event->kind == PL_EVENT_RESULT)
        json_object_remove_member(data, "digest");
    if (doubts_first_devices_rate(event))
        log_doubt_judged(work, copy);
    else
        pl_recording_log(work->recording, &copy);
}

static gboolean
is_kept(const Work *work, const PlEvent *result)
{
    for (guint i = 0; i < work->kept_results->len; i++) {
        if (g_array_index(work->kept_results, double, i) == result->id)
            return TRUE;
    }
    return FALSE;
}

static void
set_aside(const Work *work, const PlEvent *result)
{
    g_autoptr(JsonObject) data = json_object_new();

    json_object_set_double_member(data, MEASURED_AT, work->made.from_hz);
    pl_recording_log(work->recording,
                     &(PlEvent){.kind = PL_EVENT_WITHDRAWN, .data = data, .replaces = result->id});
}

static void
carry_over(const Work *work, const PlEvent *event)
{
    if (set_aside_at_hz(event) == work->made.to_hz)
        log_retimed(work, pl_recording_event(work->recording, event->replaces), 1, event->id);
    else if (event->kind == PL_EVENT_RESULT && !is_kept(work, event))
        set_aside(work, event);
    else if (event->kind != PL_EVENT_WITHDRAWN && !pl_event_is_rate_correction(event))
        log_retimed(work, event, work->made.from_hz / work->made.to_hz, event->id);
}

void
pl_rate_correction_complete(PlRecording *recording)
{
    const PlRateCorrection made = pl_rate_correction_read(recording);

    if (made.event_id == 0 || !channels_allow(recording, made.to_hz, NULL))
        return;

    g_autoptr(GArray) kept_results =
        pl_json_get_numbers(pl_recording_event(recording, made.event_id)->data, "kept_results");
    g_autoptr(GArray) waiting = unreplaced_before(recording, made.event_id);
    const Work work = {recording, made, kept_results,
                       made.to_hz != made.stated_hz &&
                           pl_rate_agrees(made.to_hz, find_measured_hz(recording, &made))};

    for (guint i = 0; i < waiting->len; i++)
        carry_over(&work, pl_recording_event(recording, g_array_index(waiting, guint, i)));
    retime_channels(recording, made.to_hz);
}
