#include "formats/events-file.h"

#include "base/i18n.h"
#include "formats/doubt-notes.h"
#include "formats/lines.h"
#include "formats/reader.h"
#include "formats/text-out.h"

#include <math.h>
#include <string.h>

#define FIRST_HEADING "event time (s)"
#define TIME_DECIMALS 6

/* A spreadsheet or its user may put a title above the header. */
#define MOST_LINES_ABOVE_HEADER 20

char *
pl_events_file_path(const char *table_path)
{
    const char *dot = strrchr(table_path, '.');

    if (dot == NULL || strchr(dot, '/') != NULL)
        return g_strconcat(table_path, ".events", NULL);
    return g_strdup_printf("%.*s.events%s", (int)(dot - table_path), table_path, dot);
}

/* The separator, if the line is the header however it was saved; otherwise 0. */
static char
header_separator(PlSlice line)
{
    for (const char *separator = ",;\t"; *separator != '\0'; separator++) {
        g_auto(GStrv) cells = pl_cells_split(line, *separator);

        if (cells[0] != NULL && g_ascii_strcasecmp(g_strstrip(cells[0]), FIRST_HEADING) == 0)
            return *separator;
    }
    return 0;
}

/* The lines after the header; NULL if the file is absent or is someone else's. */
static PlLines *
open_events(const char *path, char *separator)
{
    g_autoptr(PlLines) lines =
        g_file_test(path, G_FILE_TEST_IS_REGULAR) ? pl_lines_open(path, NULL, NULL) : NULL;
    PlSlice line;

    for (int i = 0; lines != NULL && i <= MOST_LINES_ABOVE_HEADER && pl_lines_next(lines, &line);
         i++) {
        *separator = header_separator(line);
        if (*separator != 0)
            return g_steal_pointer(&lines);
    }
    return NULL;
}

void
pl_events_file_read(const char *table_path, PlRecording *recording)
{
    g_autofree char *path = pl_events_file_path(table_path);
    char separator = 0;
    g_autoptr(PlLines) lines = open_events(path, &separator);
    gboolean is_damaged = FALSE;
    PlSlice line;

    if (lines == NULL && g_file_test(path, G_FILE_TEST_EXISTS)) {
        g_autofree char *name = g_filename_display_basename(path);

        pl_recording_warn(recording,
                          _("“%s” was not read, because it has no header that starts with “%s”. "
                            "Any markers or doubts in it are missing."),
                          name, FIRST_HEADING);
    }
    while (lines != NULL && pl_lines_next(lines, &line)) {
        g_auto(GStrv) cells = pl_cells_split(line, separator);
        PlEvent event = {0};

        if (g_strv_length(cells) < 3 || !pl_cell_plain_number(pl_slice(cells[0]), &event.time_s) ||
            !pl_cell_plain_number(pl_slice(cells[1]), &event.duration_s) ||
            isnan(event.time_s + event.duration_s)) {
            is_damaged |= line.length > 0;
            continue;
        }
        event.kind = pl_imported_event_kind(cells[2]);
        event.text = cells[3];
        pl_recording_log(recording, &event);
    }
    if (is_damaged)
        pl_recording_warn(recording,
                          _("Lines of the events file that have no time were left out."));
}

void
pl_text_append_cell(GString *text, const char *cell, char separator)
{
    g_autoptr(GString) safe = g_string_new(cell);

    g_strstrip(g_strdelimit(safe->str, "\t\r\n", ' '));
    g_string_set_size(safe, strlen(safe->str));
    if (safe->len > 0 && strchr("=+-@", *safe->str) != NULL)
        g_string_prepend_c(safe, '\'');
    /* A spreadsheet may split at either mark, whichever the file uses. */
    if (strpbrk(safe->str, separator == '\t' ? "\"" : "\",;") != NULL) {
        g_string_replace(safe, "\"", "\"\"", 0);
        g_string_append_c(g_string_prepend_c(safe, '"'), '"');
    }
    g_string_append(text, safe->str);
}

static GString *
events_as_text(GPtrArray *events, char separator, char decimal_mark)
{
    GString *text = g_string_new(NULL);

    g_string_printf(text, FIRST_HEADING "%cduration (s)%ckind%ctext\n", separator, separator,
                    separator);
    for (guint i = 0; i < events->len; i++) {
        const PlEvent *event = events->pdata[i];

        pl_text_append_fixed(text, event->time_s, TIME_DECIMALS, decimal_mark);
        g_string_append_c(text, separator);
        pl_text_append_fixed(text, event->duration_s, TIME_DECIMALS, decimal_mark);
        g_string_append_printf(text, "%c%s%c", separator, pl_event_kind_id(event->kind), separator);
        pl_text_append_cell(text, event->text, separator);
        g_string_append_c(text, '\n');
    }
    return text;
}

gboolean
pl_events_file_write(const PlExport *export, char separator, char decimal_mark, GError **error)
{
    g_autofree char *path = pl_events_file_path(export->path);
    g_autofree char *name = g_filename_display_basename(path);
    g_autoptr(GPtrArray) events = pl_recording_events(export->recording);
    g_autoptr(PlLines) earlier = open_events(path, &(char){0});

    if (export->options->event_column)
        g_ptr_array_set_size(events, 0);
    /* An earlier export's events must not be left to pass for this one's. */
    if (events->len == 0 && earlier == NULL)
        return TRUE;
    if (earlier == NULL && g_file_test(path, G_FILE_TEST_EXISTS)) {
        pl_recording_warn(export->recording,
                          _("The events were left out, because “%s” holds something else."), name);
        if (events->len > 0)
            pl_doubt_notes_warn_left_out(export->recording);
        return TRUE;
    }
    if (events->len > 0)
        pl_recording_warn(export->recording, _("The events are in “%s”."), name);

    g_autoptr(GString) text = events_as_text(events, separator, decimal_mark);
    FILE *stream = pl_output_open(export->output, path, error);
    return stream != NULL && pl_output_write(stream, text->str, text->len, error);
}
