#include "formats/doubt-notes.h"

#include "base/i18n.h"
#include "base/json.h"
#include "base/number.h"
#include "recording/doubt.h"

#include <math.h>
#include <string.h>

#define OPENING "[doubt "

/* What writers put between the events of one row. */
#define BETWEEN_EVENTS " / "

static const char *const figure_keys[] = {"device", "stated_hz", "measured_hz"};

char *
pl_doubt_note(const PlEvent *doubt)
{
    GString *note = g_string_append(g_string_new(OPENING), pl_event_doubt_id(doubt));

    for (gsize i = 0; i < G_N_ELEMENTS(figure_keys); i++) {
        const double value = pl_json_get_number(doubt->data, figure_keys[i], NAN);
        char digits[G_ASCII_DTOSTR_BUF_SIZE];

        if (isfinite(value))
            g_string_append_printf(note, " %s=%s", figure_keys[i],
                                   g_ascii_formatd(digits, sizeof digits, "%.9g", value));
    }
    g_string_append_printf(note, "] %s", doubt->text);
    g_string_replace(note, BETWEEN_EVENTS, "/", 0);
    return g_strchomp(g_string_free(note, FALSE));
}

static void
take_figures(JsonObject *data, const char *figures)
{
    g_auto(GStrv) words = g_strsplit_set(figures, " =", -1);
    double value;

    for (GStrv word = words; *word != NULL && word[1] != NULL; word++) {
        for (gsize i = 0; i < G_N_ELEMENTS(figure_keys); i++) {
            if (g_str_equal(*word, figure_keys[i]) && pl_parse_number(word[1], &value))
                json_object_set_double_member(data, *word, value);
        }
    }
}

/* FALSE if the text is no such note. */
static gboolean
log_note(PlRecording *recording, const GRegex *form, const char *note, double time_s)
{
    g_autoptr(GMatchInfo) match = NULL;

    if (!g_regex_match(form, note, 0, &match))
        return FALSE;

    g_autofree char *id = g_match_info_fetch_named(match, "id");
    g_autofree char *figures = g_match_info_fetch_named(match, "figures");
    g_autofree char *text = g_match_info_fetch_named(match, "text");
    g_autoptr(JsonObject) data = json_object_new();
    json_object_set_string_member(data, "doubt", id);
    take_figures(data, figures);
    pl_recording_log(
        recording,
        &(PlEvent){.kind = PL_EVENT_DOUBT, .time_s = time_s, .text = text, .data = data});
    return TRUE;
}

/* The marker keeps whatever else shared its row. */
static void
restore_from(PlRecording *recording, const GRegex *form, PlEvent marker)
{
    g_auto(GStrv) parts = g_strsplit(marker.text, BETWEEN_EVENTS, -1);
    g_autoptr(GStrvBuilder) builder = g_strv_builder_new();

    for (GStrv part = parts; *part != NULL; part++) {
        if (!log_note(recording, form, *part, marker.time_s))
            g_strv_builder_add(builder, *part);
    }

    g_auto(GStrv) others = g_strv_builder_end(builder);
    g_autofree char *rest = g_strjoinv(BETWEEN_EVENTS, others);
    marker.kind = others[0] != NULL ? PL_EVENT_MARKER : PL_EVENT_WITHDRAWN;
    marker.text = rest;
    marker.replaces = marker.id;
    pl_recording_log(recording, &marker);
}

void
pl_doubt_notes_restore(PlRecording *recording)
{
    g_autoptr(GRegex) form = g_regex_new(
        "^\\" OPENING "(?<id>[a-z0-9-]+)(?<figures>[^]]*)] ?(?<text>.*)", G_REGEX_DOTALL, 0, NULL);

    for (guint id = 1, last_id = pl_recording_log_length(recording); id <= last_id; id++) {
        const PlEvent *event = pl_recording_event(recording, id);

        if (event->kind == PL_EVENT_MARKER && strstr(event->text, OPENING) != NULL)
            restore_from(recording, form, *event);
    }
    pl_recording_warn_of_doubts(recording);
}

void
pl_doubt_notes_warn_left_out(PlRecording *exported)
{
    if (pl_recording_is_in_doubt(exported))
        pl_recording_warn(exported, _("The doubts about the recording are not in this file. Tell "
                                      "whoever receives it."));
}
