#include "acquire/companion.h"

#include "acquire/clock-comparison.h"
#include "acquire/slip-log.h"
#include "base/error.h"
#include "base/i18n.h"
#include "base/json.h"
#include "devices/several.h"
#include "recording/bands.h"
#include "recording/clock-map.h"
#include "recording/doubt.h"

#include <math.h>

/* Samples are often late and never early, so the least delay in this time shows a device's clock.
 */
#define READING_S 1.0

/* Less than this may be the carrier's jitter, and following that would disturb beat intervals. */
#define LEAST_CORRECTION_S 0.01

/* Storing rewrites the recording's description. */
#define STORING_INTERVAL_S 30.0

/* A correction slips many samples, and an entry for each would swell the log. */
#define SLIPS_INTERVAL_S 1.0

/* A start of its own gives a device its own sample files, so its silence holds no other's back. */
#define START_APART_S 1e-4

#define CATCH_UP_POLL_US 2000

struct PlCompanion {
    guint number;
    char *spec;
    gboolean is_unpaced;
    PlRecording *recording;
    PlAcquisition *acquisition; /* NULL if the SPEC was refused */
    GError *error;

    double first_delay_s, own_delay_s; /* the least of the reading in progress */
    double reading_due_s, storing_due_s, slips_due_s;
    PlClockComparison comparison;

    PlClockMap *map; /* NULL until it has joined */
    PlSlipLog *slips;
    double start_s;
    GString *numbers;      /* of its channels in the recording */
    GHashTable *doubt_ids; /* from the id in its own log to that in the recording's */
    guint n_channels, n_events, n_warnings;
    PlAcquisitionState told_state;
};

char *
pl_companion_detail_key(guint number, const char *suffix)
{
    return g_strdup_printf(PL_DETAIL_DEVICE "-%u%s", number, suffix);
}

char *
pl_companion_source_name(guint number, const char *own_name)
{
    return g_strdup_printf("%u/%s", number, own_name);
}

static void
set_detail(PlCompanion *self, const char *suffix, const char *value)
{
    g_autofree char *key = pl_companion_detail_key(self->number, suffix);

    pl_recording_set_detail(self->recording, key, value);
}

static void
warn(PlCompanion *self, const char *text)
{
    pl_recording_warn(self->recording, _("Device %u: %s"), self->number, text);
}

/* Takes the error. */
static void
give_up(PlCompanion *self, GError *error)
{
    pl_recording_doubt(self->recording, PL_DOUBT_NOT_RECORDED,
                       _("Device %u is not being recorded. %s"), self->number, error->message);
    self->error = error;
}

PlCompanion *
pl_companion_start(const char *spec, guint number, const PlDeviceOptions *options,
                   PlRecording *recording)
{
    PlCompanion *self = g_new(PlCompanion, 1);
    PlDeviceOptions own = {.fast = options->fast,
                           .stop_after_s = options->fast ? options->stop_after_s : 0};
    g_autoptr(GStringChunk) texts = g_string_chunk_new(64);
    GError *error = NULL;
    const char *bare_spec = pl_spec_take_options(spec, &own, texts, &error);

    *self = (PlCompanion){.number = number,
                          .spec = g_filename_display_name(spec),
                          .is_unpaced = options->fast,
                          .recording = recording,
                          .first_delay_s = INFINITY,
                          .own_delay_s = INFINITY,
                          .slips = pl_slip_log_new(recording, number),
                          .doubt_ids = g_hash_table_new(NULL, NULL),
                          .numbers = g_string_new(NULL)};
    if (bare_spec != NULL)
        self->acquisition = pl_acquisition_start(bare_spec, &own);
    else
        give_up(self, error);
    return self;
}

static PlRecording *
own_recording(PlCompanion *self)
{
    return pl_acquisition_recording(self->acquisition);
}

static void
store_drift(PlCompanion *self)
{
    char text[G_ASCII_DTOSTR_BUF_SIZE];
    double drift_ppm, error_ppm;

    if (self->map == NULL || !pl_clock_comparison_drift(&self->comparison, &drift_ppm, &error_ppm))
        return;
    set_detail(self, "-drift-error-ppm", g_ascii_formatd(text, sizeof text, "%.1f", error_ppm));
    set_detail(self, "-drift-ppm", g_ascii_formatd(text, sizeof text, "%.1f", drift_ppm));
    self->storing_due_s = pl_recording_end_s(self->recording) +
                          fmin(STORING_INTERVAL_S, self->comparison.n_readings * READING_S);
}

static void
correct_map(PlCompanion *self)
{
    const double offset_s = pl_clock_comparison_offset_s(&self->comparison);
    double period_s = INFINITY;

    for (guint i = 0; i < self->n_channels; i++)
        period_s = fmin(period_s,
                        1 / pl_series_rate_hz(pl_recording_channel(own_recording(self), i)->raw));
    if (fabs(offset_s - pl_clock_map_offset_s(self->map)) > fmax(LEAST_CORRECTION_S, period_s))
        pl_clock_map_correct(self->map, offset_s);
}

static void
compare_clocks(PlCompanion *self, double now_s, double first_delay_s)
{
    self->first_delay_s = fmin(self->first_delay_s, first_delay_s);
    self->own_delay_s = fmin(self->own_delay_s, pl_acquisition_take_delay_s(self->acquisition));
    if (isinf(self->first_delay_s) || isinf(self->own_delay_s)) {
        self->reading_due_s = now_s + READING_S;
        return;
    }
    if (now_s < self->reading_due_s)
        return;
    pl_clock_comparison_add(&self->comparison, now_s - self->first_delay_s,
                            self->first_delay_s - self->own_delay_s);
    self->first_delay_s = self->own_delay_s = INFINITY;
    self->reading_due_s = now_s + READING_S;
    if (self->map != NULL)
        correct_map(self);
    if (pl_recording_end_s(self->recording) >= self->storing_due_s)
        store_drift(self);
}

/* Its channels must not start past the recording's end, which is the first device's alone. */
static gboolean
try_joining(PlCompanion *self)
{
    const double offset_s = self->is_unpaced ? 0 : pl_clock_comparison_offset_s(&self->comparison);
    const double start_s = self->is_unpaced ? 0 : fmax(-offset_s, self->number * START_APART_S);

    if (isnan(offset_s) || pl_recording_end_s(own_recording(self)) <= 0 ||
        pl_recording_end_s(self->recording) <= start_s)
        return FALSE;
    self->map = pl_clock_map_new(offset_s);
    self->start_s = start_s;
    set_detail(self, "", self->spec);
    if (pl_recording_is_simulated(own_recording(self)))
        pl_recording_set_detail(self->recording, PL_DETAIL_SIMULATED, "true");
    return TRUE;
}

static gboolean
is_taken(PlRecording *recording, const char *name)
{
    for (guint i = 0; i < pl_recording_n_channels(recording); i++) {
        if (g_ascii_strcasecmp(pl_recording_channel(recording, i)->name, name) == 0)
            return TRUE;
    }
    return FALSE;
}

/* "PPG" becomes "PPG 2", and a band's "EDA #7" becomes "EDA #7-2". */
static char *
free_name(PlCompanion *self, const char *name)
{
    GString *text = g_string_new(name);

    while (is_taken(self->recording, text->str))
        g_string_append_printf(text, "%c%u", pl_band_id(name) != NULL ? '-' : ' ', self->number);
    return g_string_free(text, FALSE);
}

static void
add_channel(PlCompanion *self, PlChannel channel)
{
    g_autoptr(PlSeries) series = pl_clock_map_series(self->map, channel.raw, self->start_s);
    g_autoptr(JsonObject) calibration = pl_json_copy_object(channel.calibration);
    g_autofree char *source_name = pl_companion_source_name(self->number, channel.name);
    g_autofree char *name = free_name(self, channel.name);

    channel.raw = series;
    channel.calibration = calibration;
    channel.source_name = source_name;
    channel.name = name;

    const guint index = pl_recording_add_channel(self->recording, &channel);
    g_string_append_printf(self->numbers, "%s%u", self->numbers->len > 0 ? "," : "", index + 1);
    if (!self->is_unpaced)
        pl_slip_log_watch(self->slips, index);
}

static void
add_new_channels(PlCompanion *self)
{
    const guint count = pl_recording_n_channels(own_recording(self));

    if (self->n_channels == count)
        return;
    while (self->n_channels < count)
        add_channel(self, *pl_recording_channel(own_recording(self), self->n_channels++));
    set_detail(self, "-channels", self->numbers->str);
}

/* Without its figures, which must not correct the first device's rate. */
static void
copy_doubt(PlCompanion *self, const PlEvent *event)
{
    const guint replaces =
        GPOINTER_TO_UINT(g_hash_table_lookup(self->doubt_ids, GUINT_TO_POINTER(event->replaces)));
    g_autofree char *text = g_strdup_printf(_("Device %u: %s"), self->number, event->text);
    g_autoptr(JsonObject) data = json_object_new();
    PlEvent copy = {
        .kind = event->kind, .time_s = pl_recording_end_s(self->recording), .replaces = replaces};

    if (event->kind == PL_EVENT_DOUBT) {
        json_object_set_string_member(data, "doubt", pl_json_get_string(event->data, "doubt", ""));
        json_object_set_int_member(data, "device", self->number);
        copy.text = text;
        copy.data = data;
    } else if (replaces == 0) {
        return;
    }
    g_hash_table_insert(self->doubt_ids, GUINT_TO_POINTER(event->id),
                        GUINT_TO_POINTER(pl_recording_log(self->recording, &copy)));
}

/* Its settings and results stay behind, where they cannot be taken for the first device's. */
static void
copy_new_events(PlCompanion *self, double until_s)
{
    while (self->n_events < pl_recording_log_length(own_recording(self))) {
        const PlEvent *event = pl_recording_event(own_recording(self), self->n_events + 1);
        const double time_s = event->time_s - pl_clock_map_offset_s(self->map);
        const gboolean is_doubt =
            event->kind == PL_EVENT_DOUBT || event->kind == PL_EVENT_WITHDRAWN;

        /* With a wrong rate, a doubt's own time might never be reached. */
        if (time_s > until_s && !is_doubt)
            return;
        self->n_events++;
        if (is_doubt)
            copy_doubt(self, event);
        if (time_s + event->duration_s < 0 ||
            (event->kind != PL_EVENT_MARKER && event->kind != PL_EVENT_GAP &&
             event->kind != PL_EVENT_BREAK))
            continue;

        g_autofree char *text = g_strdup_printf(_("Device %u: %s"), self->number, event->text);
        g_autoptr(JsonObject) data = pl_json_copy_object(event->data);
        pl_recording_log(
            self->recording,
            &(PlEvent){.kind = event->kind == PL_EVENT_MARKER ? PL_EVENT_MARKER : PL_EVENT_GAP,
                       .time_s = fmax(time_s, 0),
                       .duration_s = event->duration_s + fmin(time_s, 0),
                       .text = text,
                       .data = data});
    }
}

static void
pass_on_warnings(PlCompanion *self)
{
    g_auto(GStrv) warnings = pl_recording_warnings(own_recording(self));

    while (warnings[self->n_warnings] != NULL)
        warn(self, warnings[self->n_warnings++]);
}

static void
tell_state(PlCompanion *self, PlAcquisitionState state)
{
    if (self->map == NULL && pl_acquisition_state_is_over(state) &&
        !(self->is_unpaced && pl_recording_end_s(own_recording(self)) > 0)) {
        GError *error = pl_acquisition_dup_error(self->acquisition);

        give_up(self, error != NULL
                          ? error
                          : g_error_new(PL_ERROR, PL_ERROR_FAILED,
                                        _("%s: The device is sending no samples."), self->spec));
    } else if (state != self->told_state && !self->is_unpaced) {
        if (state == PL_ACQUISITION_LOST)
            warn(self, _("It is disconnected. Its channels go on when it is back."));
        else if (pl_acquisition_state_is_over(state))
            warn(self, _("It has stopped sending."));
    }
    self->told_state = state;
}

static void
take_news(PlCompanion *self)
{
    if (self->map == NULL && !try_joining(self))
        return;

    const double until_s = pl_recording_end_s(self->recording);
    pl_clock_map_advance(self->map, until_s);
    add_new_channels(self);
    copy_new_events(self, until_s);
    if (until_s >= self->slips_due_s) {
        pl_slip_log_update(self->slips);
        self->slips_due_s = until_s + SLIPS_INTERVAL_S;
    }
}

void
pl_companion_follow(PlCompanion *self, double now_s, double first_delay_s)
{
    if (self->error != NULL)
        return;

    const PlAcquisitionState state = pl_acquisition_state(self->acquisition);
    if (!self->is_unpaced)
        compare_clocks(self, now_s, first_delay_s);
    take_news(self);
    pass_on_warnings(self);
    tell_state(self, state);
}

gboolean
pl_companion_is_joining(PlCompanion *self)
{
    return self->map == NULL && self->error == NULL;
}

GError *
pl_companion_dup_error(PlCompanion *self)
{
    return self->error != NULL ? g_error_copy(self->error) : NULL;
}

void
pl_companion_finish(PlCompanion *self, GCancellable *cancellable)
{
    if (self->error != NULL)
        return;
    while (self->is_unpaced && !g_cancellable_is_cancelled(cancellable) &&
           !pl_acquisition_state_is_over(pl_acquisition_state(self->acquisition)) &&
           pl_recording_end_s(own_recording(self)) <= pl_recording_end_s(self->recording))
        g_usleep(CATCH_UP_POLL_US);
    pl_companion_follow(self, -INFINITY, INFINITY);
    pl_acquisition_stop(self->acquisition);
    while (!pl_acquisition_state_is_over(pl_acquisition_state(self->acquisition)))
        g_usleep(CATCH_UP_POLL_US);
    if (self->map != NULL)
        take_news(self);
    pl_slip_log_update(self->slips);
    store_drift(self);
}

void
pl_companion_free(PlCompanion *self)
{
    g_clear_pointer(&self->acquisition, pl_acquisition_free);
    g_clear_pointer(&self->map, pl_clock_map_unref);
    pl_slip_log_free(self->slips);
    g_clear_error(&self->error);
    g_string_free(self->numbers, TRUE);
    g_hash_table_unref(self->doubt_ids);
    g_free(self->spec);
    g_free(self);
}
