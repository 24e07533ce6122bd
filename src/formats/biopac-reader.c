/* Text exported from BIOPAC AcqKnowledge with its header: the interval, a name and a unit for each
 * channel, a row of channel numbers, and usually a row of sample counts. */

#include "base/error.h"
#include "base/i18n.h"
#include "formats/clock.h"
#include "formats/reader.h"
#include "formats/table.h"
#include "recording/growing-series.h"

#include <string.h>

#define INTERVAL_LINE "^\"?([\\d.,eE+-]+) *(\\w+/sample|samples?/sec)\\W*\\n\"?(\\d+) +channels?"
#define ROWS_PEEKED 200

typedef struct {
    GPtrArray *lines; /* the header and the first rows */
    guint next;
    guint n_channels;
    double rate_hz;
    GArray *counts; /* of double, as stated for each channel; may be empty */
} Header;

static PlConfidence
recognise(const PlProbe *probe)
{
    return g_regex_match_simple(INTERVAL_LINE, probe->text, G_REGEX_MULTILINE, 0)
               ? PL_CONFIDENCE_CERTAIN
               : PL_CONFIDENCE_NONE;
}

static GPtrArray *
read_first_lines(const char *path, GError **error)
{
    g_autoptr(PlLines) lines = pl_lines_open(path, NULL, error);
    g_autoptr(GPtrArray) texts = g_ptr_array_new_with_free_func(g_free);
    guint rows = 0;
    PlSlice line;

    if (lines == NULL)
        return NULL;
    while (rows < ROWS_PEEKED && texts->len < PL_MAX_HEADER_LINES && pl_lines_next(lines, &line)) {
        g_ptr_array_add(texts, pl_slice_text(line));
        rows += line.length > 0 && strspn(line.start, "0123456789+-.,eE \t") >= line.length;
    }
    return pl_lines_check(lines, error) ? g_steal_pointer(&texts) : NULL;
}

static const char *
line_at(const Header *header, guint index)
{
    return index < header->lines->len ? header->lines->pdata[index] : "";
}

static gboolean
fail(const Header *header, GError **error)
{
    g_set_error(error, PL_ERROR, PL_ERROR_INVALID,
                _("Line %u: The AcqKnowledge header is damaged or cut off."),
                MIN(header->next + 1, header->lines->len));
    return FALSE;
}

static gboolean
read_preamble(Header *header, PlRecording *recording, GError **error)
{
    for (; header->next < header->lines->len; header->next++) {
        const char *line = line_at(header, header->next);
        g_autofree char *started = pl_capture("^Recording on: *([^\\t,]*)", line);
        g_autofree char *number = pl_capture("^\"?([\\d.,e+-]+) *(\\w+/sample|samples?/sec)", line);
        g_autofree char *unit = pl_capture("([^\\d\\s]+)/sample", line);
        double value = 0;
        PlClock clock;

        if (started != NULL && pl_clock_parse(pl_slice(started), &clock))
            pl_clock_set_started(&clock, recording);
        if (number == NULL || !pl_cell_plain_number(pl_slice(number), &value))
            continue;
        header->rate_hz = unit != NULL ? 1 / pl_time_unit_s(unit) / value : value;
        if (!(header->rate_hz > 1e-9 && header->rate_hz < 1e9))
            return fail(header, error);
        double count = g_ascii_strtod(line_at(header, ++header->next), NULL);
        if (!pl_check_channel_count(count, error))
            return FALSE;
        header->n_channels = count >= 1 ? (guint)count : 0;
        header->next++;
        break;
    }
    return header->n_channels > 0 || fail(header, error);
}

/* The time column is rounded, so the interval is used instead. */
static PlLayout *
read_columns(Header *header, GError **error)
{
    guint first_name = header->next;
    const char *numbers = line_at(header, header->next += 2 * header->n_channels);
    const char *mark = strpbrk(numbers, "\t,; ");
    char separator = mark != NULL ? *mark : '\t';
    g_auto(GStrv) cells = pl_cells_split(pl_slice(numbers), separator);
    guint n_fields = g_strv_length(cells);

    if (strstr(numbers, "CH") == NULL || n_fields - header->n_channels > 1) {
        fail(header, error);
        return NULL;
    }
    PlLayout *layout = pl_layout_new(separator, n_fields);
    PlField *channels = layout->fields + (n_fields - header->n_channels);
    layout->rate_hz = header->rate_hz;
    layout->fields[0].kind = PL_FIELD_IGNORED;
    for (guint i = 0; i < header->n_channels; i++) {
        g_free(channels[i].name);
        g_free(channels[i].unit);
        channels[i] =
            (PlField){.kind = PL_FIELD_NUMBER,
                      .name = pl_cell_text(pl_slice(line_at(header, first_name + 2 * i))),
                      .unit = pl_cell_text(pl_slice(line_at(header, first_name + 2 * i + 1)))};
    }
    header->next++;
    return layout;
}

/* Counts are whole, and a slower channel's is the greatest over a power of two. */
static gboolean
looks_like_counts(const GArray *counts)
{
    for (guint i = 0; i < counts->len; i++) {
        double count = g_array_index(counts, double, i);
        double octaves = log2(count / g_array_index(counts, double, 0));

        if (count < 2 || count != round(count) || fabs(octaves - round(octaves)) > 0.1)
            return FALSE;
    }
    return TRUE;
}

static void
read_counts(Header *header, const PlLayout *layout)
{
    const char *line = line_at(header, header->next);
    g_auto(GStrv) cells = pl_cells_split(pl_slice(line), layout->separator);
    guint n_cells = g_strv_length(cells);
    gboolean has_time = layout->n_fields > header->n_channels;

    for (guint i = n_cells - MIN(n_cells, header->n_channels); i < n_cells; i++) {
        double count = g_ascii_strtod(cells[i], NULL);

        g_array_append_val(header->counts, count);
    }
    gboolean is_counts = has_time
                             ? n_cells == header->n_channels || (n_cells > 0 && *cells[0] == '\0')
                             : strpbrk(line, ".") == NULL && looks_like_counts(header->counts);
    if (strstr(line, "sample") != NULL || is_counts)
        header->next++;
    if (!(strstr(line, "sample") != NULL || is_counts) || layout->separator == ' ')
        g_array_set_size(header->counts, 0);
}

static void
find_decimal_mark(const Header *header, PlLayout *layout)
{
    char mark = '.';

    for (guint i = header->next; i < header->lines->len && layout->separator != ','; i++)
        mark = strchr(line_at(header, i), ',') != NULL ? ',' : mark;
    for (guint i = 0; i < layout->n_fields; i++) {
        layout->fields[i].decimal_mark = mark;
        layout->fields[i].mark_is_sure = mark == ',';
    }
}

/* A slower channel that is not filled out to the full rate ends early in its column. */
static void
retime_short_columns(const Header *header, const PlTable *table, PlRecording *recording)
{
    guint first = table->columns->len - header->n_channels;

    for (guint i = 0; i < MIN(header->counts->len, pl_recording_n_channels(recording)); i++) {
        PlColumn *column = table->columns->pdata[first + i];
        PlChannel channel = *pl_recording_channel(recording, i);
        double filled = (double)(table->rows - column->empty_cells);
        double divider = exp2(round(log2((double)table->rows / filled)));

        if (filled == 0 || filled != g_array_index(header->counts, double, i) || divider < 2 ||
            fabs(filled - (double)table->rows / divider) > 1 ||
            pl_series_rate_hz(channel.raw) != header->rate_hz)
            continue;
        g_autoptr(PlSeries) slow =
            pl_growing_series_retimed(column->series, header->rate_hz / divider, 0);
        g_autoptr(PlSeries) samples =
            pl_series_new_span(slow, 0, pl_series_time_s(slow, (gint64)filled));
        channel.raw = samples;
        pl_recording_replace_channel(recording, i, &channel);
    }
}

static void
check_counts(const Header *header, const PlTable *table, PlRecording *recording)
{
    double stated = 0;

    for (guint i = 0; i < header->counts->len; i++)
        stated = MAX(stated, g_array_index(header->counts, double, i));
    if (stated > 0 && stated != (double)table->rows)
        pl_recording_warn(recording, _("The header states %.0f samples, but the file has %ld."),
                          stated, (long)table->rows);
}

static PlRecording *
read_biopac(const char *path, const PlReadOptions *options, GError **error)
{
    g_autoptr(PlRecording) recording = pl_recording_new();
    g_autoptr(GPtrArray) first_lines = read_first_lines(path, error);
    g_autoptr(GArray) counts = g_array_new(FALSE, FALSE, sizeof(double));
    Header header = {.lines = first_lines, .counts = counts};

    if (first_lines == NULL || !read_preamble(&header, recording, error))
        return NULL;
    g_autoptr(PlLayout) layout = read_columns(&header, error);
    if (layout == NULL)
        return NULL;
    read_counts(&header, layout);
    find_decimal_mark(&header, layout);
    layout->first_data_line = header.next + 1;

    g_autoptr(PlLines) lines = pl_lines_open(path, &options->progress, error);
    g_autoptr(PlTable) table =
        lines != NULL ? pl_table_read(lines, layout, recording, error) : NULL;
    if (table == NULL || !pl_table_to_recording(table, layout, recording, error))
        return NULL;
    retime_short_columns(&header, table, recording);
    check_counts(&header, table, recording);
    return g_steal_pointer(&recording);
}

const PlReader pl_reader_biopac = {.recognise = recognise, .read = read_biopac};
