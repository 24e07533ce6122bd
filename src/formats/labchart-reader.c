/* Text exported from ADInstruments LabChart: blocks of rows, each under lines of Key=. */

#include "base/error.h"
#include "base/i18n.h"
#include "formats/blocks.h"
#include "formats/clock.h"
#include "formats/layout.h"
#include "formats/lines.h"
#include "formats/reader.h"

#include <string.h>

#define DAY_S 86400
#define EXCEL_DAY_0 693594 /* 30 December 1899 as a Julian day */

typedef struct {
    PlLines *lines;
    PlRecording *recording;
    PlBlocks *blocks;

    GHashTable *header; /* the cells after each key */
    gboolean in_header;
    double origin_s; /* of second 0, counted from Excel's day 0 */

    GPtrArray *tracks;
    double interval_s;
    guint leading_cells; /* time and date, both optional */
    double start_s;
    double first_stamp_s;
    gint64 row;
} Chart;

static PlConfidence
recognise(const PlProbe *probe)
{
    gboolean has_keys =
        g_regex_match_simple("\\A(\\s*\\w+=.*\\n)*\\s*Interval=\\s*\\t", probe->text, 0, 0);

    return has_keys ? PL_CONFIDENCE_CERTAIN : PL_CONFIDENCE_NONE;
}

static const char *
header_cell(const Chart *chart, const char *key, guint index)
{
    GStrv cells = g_hash_table_lookup(chart->header, key);

    return cells != NULL && index + 1 < g_strv_length(cells) ? cells[index + 1] : "";
}

static void
read_header_line(Chart *chart, PlSlice line)
{
    GStrv cells = pl_cells_split(line, '\t');

    if (!chart->in_header)
        g_hash_table_remove_all(chart->header);
    chart->in_header = TRUE;
    g_hash_table_replace(chart->header, cells[0], cells);
}

static gboolean
read_interval(Chart *chart, GError **error)
{
    const char *text = header_cell(chart, "Interval=", 0);
    gsize length = strspn(text, "0123456789.,eE+-");
    const char *unit = text + length + strspn(text + length, " ");
    double interval = 0;

    pl_cell_plain_number((PlSlice){text, length}, &interval);
    chart->interval_s = interval * (*unit != '\0' ? pl_time_unit_s(unit) : 1);
    return (chart->interval_s > 1e-9 && chart->interval_s < 1e9) ||
           pl_lines_fail(chart->lines, error, PL_ERROR_INVALID,
                         _("The header above gives no usable sample interval."));
}

/* Without a line of units, a range such as "10.000 V" has one. */
static char *
channel_unit(const Chart *chart, guint index)
{
    const char *unit = header_cell(chart, "UnitName=", index);
    const char *space = strchr(header_cell(chart, "Range=", index), ' ');

    if (*unit == '\0' || g_str_equal(unit, "*"))
        unit = space != NULL ? space + 1 : "";
    return g_strdup(unit);
}

/* The cells before any comment. */
static guint
count_cells(PlSlice line)
{
    PlCells cells = pl_cells(line, '\t');
    PlSlice cell;
    guint count = 0;

    for (guint n = 1; pl_cells_next(&cells, &cell) && *cell.start != '#'; n++)
        count = cell.length > 0 ? n : count;
    return count;
}

static gboolean
open_tracks(Chart *chart, PlSlice first_row, GError **error)
{
    GStrv titles = g_hash_table_lookup(chart->header, "ChannelTitle=");
    guint n_cells = count_cells(first_row);
    guint n_channels = titles != NULL ? g_strv_length(titles) - 1 : 0;

    if (n_channels == 0 || n_cells > n_channels + 2)
        return pl_lines_fail(chart->lines, error, PL_ERROR_INVALID,
                             _("The row does not match the channels that the header names."));
    /* An empty last cell must not make the time pass for the first channel. */
    chart->leading_cells = MAX(n_cells, n_channels) - n_channels;
    if (g_str_has_prefix(first_row.start, "0\t") && first_row.start[first_row.length - 1] == '\t')
        chart->leading_cells = MAX(chart->leading_cells, 1);

    pl_blocks_begin(chart->blocks);
    g_ptr_array_set_size(chart->tracks, 0);
    for (guint i = 0; i < n_channels; i++) {
        g_autofree char *unit = channel_unit(chart, i);
        PlTrack *track =
            pl_blocks_track(chart->blocks, titles[i + 1], unit, 1 / chart->interval_s, error);

        if (track == NULL)
            return FALSE;
        g_ptr_array_add(chart->tracks, track);
    }
    return TRUE;
}

static void
place_block(Chart *chart)
{
    double days = NAN;

    if (!pl_cell_plain_number(pl_slice(header_cell(chart, "ExcelDateTime=", 0)), &days))
        days = NAN;
    if (pl_blocks_end_s(chart->blocks) > 0) {
        chart->start_s =
            pl_blocks_break(chart->blocks, days * DAY_S - chart->origin_s, 1 / chart->interval_s);
        return;
    }
    chart->origin_s = days * DAY_S;
    if (days > 0 && days < 1e6) {
        guint32 day = EXCEL_DAY_0 + (guint32)days;
        PlClock clock = {{day, day}, .has_time = TRUE, .time_s = fmod(days, 1) * DAY_S};

        pl_clock_set_started(&clock, chart->recording);
    }
}

static gboolean
begin_block(Chart *chart, PlSlice first_row, GError **error)
{
    if (!read_interval(chart, error) || !open_tracks(chart, first_row, error))
        return FALSE;
    place_block(chart);
    chart->in_header = FALSE;
    chart->row = 0;
    chart->first_stamp_s = NAN;
    return TRUE;
}

/* The interval is exact and the stamps are rounded, so they serve only to show missing rows. */
static void
follow_stamp(Chart *chart, PlSlice cell)
{
    double stamp_s = 0;

    if (!pl_cell_plain_number(cell, &stamp_s))
        return;
    if (chart->row == 0)
        chart->first_stamp_s = stamp_s;
    double row = (stamp_s - chart->first_stamp_s) / chart->interval_s;
    if (row - (double)chart->row > 0.75 + 1e-5 * fabs(stamp_s) / chart->interval_s && row < 1e15)
        chart->row = llround(row);
}

/* As "#* text #2 text", where * is for all channels. */
static void
log_comments(Chart *chart, PlSlice cell, double time_s)
{
    g_autofree char *text = pl_cell_text(cell);
    g_auto(GStrv) comments = g_regex_split_simple("(?:^|\\s)#(?:\\*|\\d+)(?:\\s+|$)", text, 0, 0);

    for (guint i = 0; comments[i] != NULL; i++) {
        if (*g_strstrip(comments[i]) != '\0')
            pl_recording_log(chart->recording, &(PlEvent){.time_s = time_s, .text = comments[i]});
    }
}

static gboolean
read_row(Chart *chart, PlSlice line, GError **error)
{
    PlCells cells = pl_cells(line, '\t');
    PlSlice cell;

    for (guint i = 0; i < chart->leading_cells && pl_cells_next(&cells, &cell); i++) {
        if (i == 0)
            follow_stamp(chart, cell);
    }
    double time_s = chart->start_s + (double)chart->row++ * chart->interval_s;
    for (guint i = 0; i < chart->tracks->len; i++) {
        double value = NAN;

        if (!pl_lines_take_value(chart->lines, &cells, &value, NULL, error))
            return FALSE;
        pl_track_add(chart->tracks->pdata[i], time_s, value);
    }
    while (pl_cells_next(&cells, &cell)) {
        if (cell.length > 0)
            log_comments(chart, cell, time_s);
    }
    return TRUE;
}

static gboolean
is_header_line(PlSlice line)
{
    return g_ascii_isalpha(*line.start) && line.start[strcspn(line.start, "=\t\n")] == '=';
}

static gboolean
read_lines(Chart *chart, GError **error)
{
    PlSlice line;

    while (pl_lines_next(chart->lines, &line)) {
        if (pl_slice_trim(line).length == 0)
            continue;
        if (is_header_line(line))
            read_header_line(chart, line);
        else if (pl_lines_drop_cut_row(chart->lines, '\t', chart->recording))
            break;
        else if ((chart->in_header && !begin_block(chart, line, error)) ||
                 !read_row(chart, line, error))
            return FALSE;
    }
    return pl_lines_check(chart->lines, error);
}

static PlRecording *
read_labchart(const char *path, const PlReadOptions *options, GError **error)
{
    g_autoptr(PlLines) lines = pl_lines_open(path, &options->progress, error);
    g_autoptr(PlRecording) recording = pl_recording_new();
    g_autoptr(PlBlocks) blocks = pl_blocks_new(recording);
    g_autoptr(GPtrArray) tracks = g_ptr_array_new();
    g_autoptr(GHashTable) header =
        g_hash_table_new_full(g_str_hash, g_str_equal, NULL, (GDestroyNotify)g_strfreev);
    Chart chart = {lines, recording, blocks, header, .in_header = TRUE, .tracks = tracks};

    if (lines == NULL || !read_lines(&chart, error) || !pl_blocks_finish(blocks, error))
        return NULL;
    return g_steal_pointer(&recording);
}

const PlReader pl_reader_labchart = {.recognise = recognise, .read = read_labchart};
