/* LabVIEW measurement files: a file header, then segments that may each have a header. A segment's
 * count of samples is that of one write, so it says nothing about the rows. Files without a header
 * are read as delimited text. */

#include "base/error.h"
#include "base/i18n.h"
#include "formats/blocks.h"
#include "formats/clock.h"
#include "formats/layout.h"
#include "formats/lines.h"
#include "formats/reader.h"
#include "recording/units.h"

#include <string.h>

typedef struct {
    PlTrack *track;
    gboolean has_own_x; /* a column of times comes before it */
    double x0_s;
    double step_s;
    gint64 count;

    double x_s; /* in the present row */
    double value;
    gboolean is_empty;
} Column;

typedef struct {
    PlLines *lines;
    PlRecording *recording;
    PlBlocks *blocks;
    char separator;

    GHashTable *header; /* the last line of each key, in cells */
    gboolean in_header;
    gboolean in_special;

    GArray *columns;
    double shift_s; /* from the file's X to the recording's time */
    double previous_x_s;
    double segment_start_s;
    gint64 rows; /* in this segment */
    gboolean has_begun;
    PlClock first_clock;
    double first_x_s;
} Lvm;

static PlConfidence
recognise(const PlProbe *probe)
{
    return g_regex_match_simple("\\A\\s*\"?LabVIEW Measurement", probe->text, 0, 0)
               ? PL_CONFIDENCE_CERTAIN
               : PL_CONFIDENCE_NONE;
}

/* The key itself is cell 0, so that a header's cells line up with the columns. */
static const char *
header_cell(const Lvm *lvm, const char *key, guint index)
{
    GStrv cells = g_hash_table_lookup(lvm->header, key);

    return cells != NULL && index < g_strv_length(cells) ? cells[index] : "";
}

static double
header_number(const Lvm *lvm, const char *key, guint index)
{
    double value = 0;

    return pl_cell_plain_number(pl_slice(header_cell(lvm, key, index)), &value) ? value : 0;
}

/* Separators within text are written as \09 or \2C. */
static char *
unescape(char *text)
{
    g_autoptr(GString) plain = g_string_new(text);

    g_string_replace(plain, "\\09", " ", 0);
    g_string_replace(plain, "\\0A", " ", 0);
    g_string_replace(plain, "\\0D", "", 0);
    g_string_replace(plain, "\\2C", ",", 0);
    g_string_replace(plain, "\\22", "\"", 0);
    g_string_replace(plain, "\\5C", "\\", 0);
    g_strlcpy(text, plain->str, strlen(text) + 1);
    return g_strstrip(text);
}

static gboolean
is_segment_key(const char *key)
{
    return g_regex_match_simple(
        "^(Channels|Samples|Notes|X_Value|(Test|UUT)_.*|LabVIEW Measurement|"
        "\\*\\*\\*.*)$",
        key, 0, 0);
}

static gboolean
read_header_line(Lvm *lvm, PlSlice line, GError **error)
{
    if (g_str_has_prefix(line.start, "Separator") && line.length > strlen("Separator"))
        lvm->separator = line.start[strlen("Separator")];
    g_auto(GStrv) cells = pl_cells_split(line, lvm->separator);

    if (cells[0] == NULL)
        return TRUE;
    if (!lvm->in_header && !is_segment_key(cells[0])) {
        g_autofree char *text = pl_cell_excerpt(pl_slice(cells[0]));

        return pl_lines_fail(lvm->lines, error, PL_ERROR_INVALID, _("“%s” is not a number."), text);
    }
    if (g_hash_table_size(lvm->header) > PL_MAX_HEADER_LINES)
        return pl_lines_fail(lvm->lines, error, PL_ERROR_TOO_LARGE,
                             _("The header is longer than the limit of %d lines."),
                             PL_MAX_HEADER_LINES);
    if (g_str_equal(cells[0], "Channels"))
        g_hash_table_remove(lvm->header, "Y_Unit_Label");
    lvm->in_header = TRUE;
    for (guint i = 1; cells[i] != NULL; i++)
        unescape(cells[i]);
    char *key = cells[0];
    g_hash_table_replace(lvm->header, key, g_steal_pointer(&cells));
    return TRUE;
}

/* An empty channel may have no interval, and a column of times needs none. */
static double
stated_step_s(const Lvm *lvm, guint place)
{
    double step_s = header_number(lvm, "Delta_X", place);

    if (step_s == 0)
        step_s = header_number(lvm, "Delta_X", 1);
    return step_s == 0 && g_str_equal(header_cell(lvm, "X_Columns", 1), "One") ? 1 : step_s;
}

static gboolean
add_column(Lvm *lvm, guint place, gboolean has_own_x, GError **error)
{
    const char *heading = header_cell(lvm, "X_Value", place);
    const char *unit = header_cell(lvm, "Y_Unit_Label", place);
    g_autofree char *name = NULL;
    g_autofree char *bracketed = NULL;
    Column column = {.has_own_x = has_own_x,
                     .x0_s = header_number(lvm, "X0", place),
                     .step_s = stated_step_s(lvm, place)};

    if (!(column.step_s > 1e-12 && column.step_s < 1e12))
        return pl_lines_fail(lvm->lines, error, PL_ERROR_INVALID,
                             _("The header above gives no usable sample interval."));
    pl_split_heading(heading, &name, &bracketed);
    gboolean heading_has_unit =
        g_str_equal(bracketed, unit) || (*unit == '\0' && pl_unit_converts(bracketed, bracketed));
    column.track = pl_blocks_track(lvm->blocks, heading_has_unit ? name : heading,
                                   heading_has_unit ? bracketed : unit, 1 / column.step_s, error);
    g_array_append_val(lvm->columns, column);
    return column.track != NULL;
}

static gboolean
open_columns(Lvm *lvm, GError **error)
{
    gboolean is_multi = g_str_equal(header_cell(lvm, "X_Value", 2), "X_Value");
    double n_channels = header_number(lvm, "Channels", 1);
    const char *dimension = header_cell(lvm, "X_Dimension", 1);

    if (!(n_channels >= 1))
        return pl_lines_fail(lvm->lines, error, PL_ERROR_INVALID,
                             _("The header above gives no number of channels."));
    if (!pl_check_channel_count(n_channels, error))
        return FALSE;
    if (!lvm->has_begun && *dimension != '\0' && !g_str_equal(dimension, "Time"))
        pl_recording_warn(lvm->recording, _("The X axis is “%s”, and is shown as seconds."),
                          dimension);
    pl_blocks_begin(lvm->blocks);
    g_array_set_size(lvm->columns, 0);
    for (guint i = 0; i < n_channels; i++) {
        if (!add_column(lvm, is_multi ? 2 * i + 1 : i + 1, is_multi || i == 0, error))
            return FALSE;
    }
    return TRUE;
}

/* A shared X column is the first channel's, and fits only the channels that keep its pace. */
static gboolean
read_values(Lvm *lvm, PlCells *cells, GError **error)
{
    const Column *owner = NULL;
    double x_s = NAN;

    for (guint i = 0; i < lvm->columns->len; i++) {
        Column *column = &g_array_index(lvm->columns, Column, i);

        if (column->has_own_x) {
            owner = column;
            if (!pl_lines_take_value(lvm->lines, cells, &x_s, NULL, error))
                return FALSE;
        }
        if (!pl_lines_take_value(lvm->lines, cells, &column->value, &column->is_empty, error))
            return FALSE;
        gboolean x_fits =
            isfinite(x_s) && owner != NULL && fabs(column->step_s / owner->step_s - 1) < 0.01;
        column->x_s = x_fits ? x_s : column->x0_s + (double)column->count * column->step_s;
    }
    return TRUE;
}

static double
earliest_x_s(const Lvm *lvm)
{
    double x_s = INFINITY;

    for (guint i = 0; i < lvm->columns->len; i++) {
        const Column *column = &g_array_index(lvm->columns, Column, i);

        x_s = column->is_empty ? x_s : MIN(x_s, column->x_s);
    }
    return x_s;
}

static gboolean
read_clock(const Lvm *lvm, PlClock *clock)
{
    g_autofree char *text =
        g_strjoin(" ", header_cell(lvm, "Date", 1), header_cell(lvm, "Time", 1), NULL);

    return pl_clock_parse(pl_slice(text), clock);
}

static void
begin_recording(Lvm *lvm, double x_s)
{
    const char *operator_name = header_cell(lvm, "Operator", 1);

    /* LabVIEW's day 0 stands for an unknown date. */
    if (read_clock(lvm, &lvm->first_clock) &&
        !g_str_has_prefix(header_cell(lvm, "Date", 1), "1904"))
        pl_clock_set_started(&lvm->first_clock, lvm->recording);
    if (*operator_name != '\0')
        pl_recording_set_detail(lvm->recording, PL_DETAIL_OPERATOR, operator_name);
    if (g_str_equal(header_cell(lvm, "Description", 1), "Simulated"))
        pl_recording_set_detail(lvm->recording, PL_DETAIL_SIMULATED, "true");
    lvm->first_x_s = x_s;
    lvm->has_begun = TRUE;
}

/* X either runs on from one segment to the next, or starts again while the clock runs on. */
static double
later_segment_start_s(Lvm *lvm, double x_s)
{
    double step_s = g_array_index(lvm->columns, Column, 0).step_s;
    double end_s = pl_blocks_end_s(lvm->blocks);
    double start_s = x_s + lvm->shift_s;
    /* Delta_X has six decimals, so its error adds up over a segment. */
    double slack_s =
        step_s / 2 + MIN(5e-7 * (double)lvm->rows, (end_s - lvm->segment_start_s) / 50);
    PlClock clock;

    if (x_s <= lvm->previous_x_s - slack_s || x_s <= lvm->first_x_s) {
        start_s = lvm->in_header && lvm->first_clock.has_time && read_clock(lvm, &clock)
                      ? pl_clock_seconds_between(&lvm->first_clock, &clock)
                      : NAN;
    }
    /* With one sample to a write, Delta_X is only a default. */
    if (lvm->rows == 1 && start_s > pl_blocks_last_s(lvm->blocks))
        return start_s;
    return fabs(start_s - end_s) <= slack_s ? end_s
                                            : pl_blocks_break(lvm->blocks, start_s, 1 / step_s);
}

static void
log_text(Lvm *lvm, double time_s, const char *text)
{
    if (*text != '\0')
        pl_recording_log(lvm->recording, &(PlEvent){.time_s = time_s, .text = text});
}

static void
begin_segment(Lvm *lvm, double x_s)
{
    const char *notes = header_cell(lvm, "Notes", 1);

    if (lvm->has_begun)
        lvm->segment_start_s = later_segment_start_s(lvm, x_s);
    else
        begin_recording(lvm, x_s);
    lvm->shift_s = lvm->segment_start_s - x_s;
    lvm->in_header = FALSE;
    lvm->rows = 0;
    /* That note is LabVIEW's own. */
    if (!g_str_has_prefix(notes, "X values guaranteed"))
        log_text(lvm, lvm->segment_start_s, notes);
    g_hash_table_remove(lvm->header, "Notes");
}

static gboolean
read_row(Lvm *lvm, PlSlice line, GError **error)
{
    PlCells cells = pl_cells(line, lvm->separator);
    PlSlice comment;

    if ((lvm->in_header && !open_columns(lvm, error)) || !read_values(lvm, &cells, error))
        return FALSE;
    double x_s = earliest_x_s(lvm);
    if (!isfinite(x_s))
        return TRUE;
    if (lvm->in_header || x_s < lvm->previous_x_s)
        begin_segment(lvm, x_s);
    lvm->previous_x_s = x_s;
    lvm->rows++;

    for (guint i = 0; i < lvm->columns->len; i++) {
        Column *column = &g_array_index(lvm->columns, Column, i);

        if (!column->is_empty) {
            pl_track_add(column->track, column->x_s + lvm->shift_s, column->value);
            column->count++;
        }
    }
    while (pl_cells_next(&cells, &comment)) {
        const Column *first = &g_array_index(lvm->columns, Column, 0);
        g_autofree char *text = pl_cell_text(comment);

        log_text(lvm, (first->is_empty ? x_s : first->x_s) + lvm->shift_s, unescape(text));
    }
    return TRUE;
}

static gboolean
read_line(Lvm *lvm, PlSlice line, GError **error)
{
    if (*line.start == '*' && g_str_has_prefix(line.start, "***Start_Special"))
        lvm->in_special = TRUE;
    if (lvm->in_special) {
        lvm->in_special = !g_str_has_prefix(line.start, "***End_Special");
        return TRUE;
    }
    if (strspn(line.start, " \t,") >= line.length)
        return TRUE;
    /* Text in a header may run on over several lines, which may start with anything. */
    if (g_ascii_isalpha(*line.start) || *line.start == '*' ||
        !g_hash_table_contains(lvm->header, "Delta_X"))
        return read_header_line(lvm, line, error);
    return pl_lines_drop_cut_row(lvm->lines, lvm->separator, lvm->recording) ||
           read_row(lvm, line, error);
}

static PlRecording *
read_lvm(const char *path, const PlReadOptions *options, GError **error)
{
    g_autoptr(PlLines) lines = pl_lines_open(path, &options->progress, error);
    g_autoptr(PlRecording) recording = pl_recording_new();
    g_autoptr(PlBlocks) blocks = pl_blocks_new(recording);
    g_autoptr(GArray) columns = g_array_new(FALSE, FALSE, sizeof(Column));
    g_autoptr(GHashTable) header =
        g_hash_table_new_full(g_str_hash, g_str_equal, NULL, (GDestroyNotify)g_strfreev);
    Lvm lvm = {lines, recording, blocks, '\t', header, .in_header = TRUE, .columns = columns};
    PlSlice line;

    if (lines == NULL)
        return NULL;
    while (pl_lines_next(lines, &line)) {
        if (!read_line(&lvm, line, error))
            return NULL;
    }
    if (!pl_lines_check(lines, error) || !pl_blocks_finish(blocks, error))
        return NULL;
    return g_steal_pointer(&recording);
}

const PlReader pl_reader_lvm = {.recognise = recognise, .read = read_lvm};
