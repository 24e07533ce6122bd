/* Makes the copy of a recording that a writer sees. */

#include "base/error.h"
#include "base/i18n.h"
#include "formats/doubt-notes.h"
#include "formats/reader.h"
#include "formats/views.h"
#include "formats/writer.h"
#include "recording/excerpt.h"
#include "recording/filtered-series.h"

#include <math.h>
#include <string.h>

typedef struct {
    PlRecording *source;
    const PlWriteOptions *options;
    PlRecording *copy;
    double origin_s;
    double to_s;
} Copy;

static guint
count_chosen(const Copy *copy)
{
    return copy->options->channels != NULL ? copy->options->n_channels
                                           : pl_recording_n_channels(copy->source);
}

static const PlChannel *
chosen(const Copy *copy, guint index)
{
    const guint *channels = copy->options->channels;

    return pl_recording_channel(copy->source, channels != NULL ? channels[index] : index);
}

static PlSeries *
samples_of(const Copy *copy, const PlChannel *channel)
{
    g_autoptr(PlSeries) values =
        copy->options->raw ? pl_series_ref(channel->raw) : pl_channel_values(channel);
    g_autoptr(PlSeries) filtered = pl_series_new_filtered(values, &copy->options->filters);

    return pl_series_new_span(filtered, copy->options->from_s, copy->to_s);
}

static gboolean
names_the_subject(PlRecording *source, const char *text)
{
    static const char *const keys[] = {PL_DETAIL_SUBJECT, PL_DETAIL_SUBJECT_ID};

    for (gsize i = 0; i < G_N_ELEMENTS(keys); i++) {
        const char *detail = pl_recording_detail(source, keys[i]);
        g_auto(GStrv) words = g_str_tokenize_and_fold(detail != NULL ? detail : "", NULL, NULL);
        g_auto(GStrv) used = g_str_tokenize_and_fold(text, NULL, NULL);

        for (guint n = 0; words[n] != NULL; n++) {
            if (strlen(words[n]) > 2 && g_strv_contains((const char *const *)used, words[n]))
                return TRUE;
        }
    }
    return FALSE;
}

static void
warn_of_unused_filters(const Copy *copy, const char *name, double rate_hz)
{
    const PlFilterSettings *filters = &copy->options->filters;
    double highest_hz = MAX(filters->high_pass_hz, filters->low_pass_hz);

    for (gsize i = 0; i < G_N_ELEMENTS(filters->notches_hz); i++)
        highest_hz = MAX(highest_hz, filters->notches_hz[i]);
    if (highest_hz >= rate_hz / 2)
        pl_recording_warn(
            copy->copy,
            _("Channel “%s” is sampled too slowly for filters from %g Hz up, which were left out."),
            name, rate_hz / 2);
}

static void
copy_channel(const Copy *copy, const PlChannel *original, PlSeries *samples)
{
    g_autoptr(PlSeries) shifted =
        pl_series_new_shifted(samples, pl_series_start_s(samples) - copy->origin_s);

    gboolean is_scaled = !copy->options->raw && original->gain != 0;
    gboolean is_renamed =
        copy->options->anonymous && names_the_subject(copy->source, original->name);
    PlChannel channel = {
        .name = is_renamed ? NULL : original->name,
        .raw = shifted,
        .raw_unit = is_scaled ? original->unit : original->raw_unit,
        .role = original->role,
        .role_is_guessed = original->role_is_guessed,
        .percent_per_volt = is_scaled || original->gain == 0 ? original->percent_per_volt : 0,
    };

    pl_add_imported_channel(copy->copy, &channel);
    warn_of_unused_filters(copy, original->name, pl_series_rate_hz(samples));
}

/* Also finds the origin: the first sample of any channel. */
static void
copy_channels(Copy *copy)
{
    g_autoptr(GPtrArray) samples = g_ptr_array_new_with_free_func((GDestroyNotify)pl_series_unref);

    for (guint i = 0; i < count_chosen(copy); i++) {
        g_ptr_array_add(samples, samples_of(copy, chosen(copy, i)));
        if (pl_series_length(samples->pdata[i]) > 0)
            copy->origin_s = MIN(copy->origin_s, pl_series_start_s(samples->pdata[i]));
    }
    for (guint i = 0; i < samples->len; i++) {
        if (pl_series_length(samples->pdata[i]) > 0)
            copy_channel(copy, chosen(copy, i), samples->pdata[i]);
        else
            pl_recording_warn(copy->copy, _("Channel “%s” has no samples there, and was left out."),
                              chosen(copy, i)->name);
    }
}

/* Only what is known to be harmless is kept in an anonymous copy. */
static void
copy_details(const Copy *copy)
{
    g_auto(GStrv) keys = pl_recording_detail_keys(copy->source);
    g_autofree char *started = pl_excerpt_started(copy->source, copy->origin_s);

    for (guint i = 0; keys[i] != NULL; i++) {
        if (!copy->options->anonymous || g_str_equal(keys[i], PL_DETAIL_SIMULATED) ||
            g_str_equal(keys[i], PL_DETAIL_TASK))
            pl_recording_set_detail(copy->copy, keys[i],
                                    pl_recording_detail(copy->source, keys[i]));
    }
    if (!copy->options->anonymous)
        pl_recording_set_detail(copy->copy, PL_DETAIL_STARTED, started);
}

/* They come first, where a format with room for only some events keeps them. */
static void
copy_doubts(const Copy *copy)
{
    g_autoptr(GPtrArray) events = pl_recording_events(copy->source);

    for (guint i = 0; i < events->len; i++) {
        PlEvent doubt = *(const PlEvent *)events->pdata[i];

        if (doubt.kind != PL_EVENT_DOUBT)
            continue;
        /* It may quote a channel that is named after the subject. */
        if (copy->options->anonymous && names_the_subject(copy->source, doubt.text))
            doubt.text = "";

        g_autofree char *note = pl_doubt_note(&doubt);
        pl_recording_log(copy->copy, &(PlEvent){.kind = PL_EVENT_DOUBT, .text = note});
    }
}

static void
copy_events(const Copy *copy)
{
    g_autoptr(GPtrArray) events = pl_recording_events(copy->source);

    for (guint i = 0; i < events->len; i++) {
        const PlEvent *original = events->pdata[i];

        /* A slip says nothing without its data, which no export holds. */
        if (original->kind == PL_EVENT_SLIP || original->kind == PL_EVENT_DOUBT ||
            !pl_excerpt_holds(original, copy->origin_s, copy->to_s))
            continue;
        PlEvent event = pl_excerpt_event(original, copy->origin_s, copy->to_s);
        g_clear_pointer(&event.data, json_object_unref);
        event.replaces = 0;
        if (copy->options->anonymous)
            event.text = "";
        if (*event.text != '\0' ||
            (event.kind != PL_EVENT_SETTING && event.kind != PL_EVENT_RESULT))
            pl_recording_log(copy->copy, &event);
    }
}

PlRecording *
pl_export_prepare(PlRecording *source, const PlWriteOptions *options, GError **error)
{
    g_autoptr(PlRecording) recording = pl_recording_new();
    Copy copy = {source, options, recording, INFINITY,
                 options->to_s > 0 ? options->to_s : INFINITY};

    copy_channels(&copy);
    if (pl_recording_n_channels(recording) == 0) {
        g_set_error_literal(error, PL_ERROR, PL_ERROR_INVALID,
                            _("There are no samples to export."));
        return NULL;
    }
    copy_details(&copy);
    copy_doubts(&copy);
    copy_events(&copy);
    return g_steal_pointer(&recording);
}

gboolean
pl_export_shares_clock(PlRecording *recording)
{
    const PlSeries *first = pl_recording_channel(recording, 0)->raw;

    for (guint i = 1; i < pl_recording_n_channels(recording); i++) {
        const PlSeries *other = pl_recording_channel(recording, i)->raw;

        if (pl_series_rate_hz(other) != pl_series_rate_hz(first) ||
            pl_series_start_s(other) != pl_series_start_s(first))
            return FALSE;
    }
    return TRUE;
}

const char *
pl_export_event_text(const PlEvent *event)
{
    return *event->text != '\0' ? event->text : pl_event_kind_id(event->kind);
}
