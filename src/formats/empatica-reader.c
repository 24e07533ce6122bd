/* An Empatica E4 session: a zip or a folder with one file for each sensor, or one of those files.
 * Each has a row of start times and a row of rates before its samples. */

#include "base/error.h"
#include "base/i18n.h"
#include "formats/lines.h"
#include "formats/reader.h"
#include "formats/zip.h"
#include "recording/growing-series.h"

#include <math.h>

#define TAGS_FILE "tags.csv"
#define MAX_AXES 3

/* Unix times: 2001 to 2096. */
#define EARLIEST_S 1e9
#define LATEST_S 4e9

typedef struct {
    const char *file;
    const char *names[MAX_AXES];
    const char *unit;
    double gain;
} Sensor;

static const Sensor sensors[] = {
    {"BVP.csv", {"BVP"}, "", 0},     {"EDA.csv", {"EDA"}, "µS", 0},
    {"TEMP.csv", {"TEMP"}, "°C", 0}, {"ACC.csv", {"ACC x", "ACC y", "ACC z"}, "g", 1.0 / 64},
    {"HR.csv", {"HR"}, "bpm", 0},
};

typedef struct {
    const char *path;
    const PlProgress *progress;
    PlRecording *recording; /* its channels start at Unix times until all are read */
    gboolean is_folder;
    const Sensor *lone_sensor;
} Session;

static const Sensor *
sensor_of_file(const char *path)
{
    g_autofree char *name = g_path_get_basename(path);

    for (gsize i = 0; i < G_N_ELEMENTS(sensors); i++) {
        if (g_str_has_suffix(name, sensors[i].file))
            return &sensors[i];
    }
    return NULL;
}

/* NULL with no error if the session has no such file. */
static PlLines *
open_member(const Session *session, const char *name, GError **error)
{
    g_autofree char *path = g_build_filename(session->path, name, NULL);
    g_autoptr(GError) failure = NULL;

    if (session->lone_sensor != NULL)
        return g_str_equal(name, session->lone_sensor->file)
                   ? pl_lines_open(session->path, session->progress, error)
                   : NULL;
    if (session->is_folder)
        return g_file_test(path, G_FILE_TEST_IS_REGULAR)
                   ? pl_lines_open(path, session->progress, error)
                   : NULL;

    g_autoptr(GInputStream) stream = pl_zip_open_member(session->path, name, &failure);
    if (stream != NULL)
        return pl_lines_new(stream, 0, session->progress);
    if (!g_error_matches(failure, G_IO_ERROR, G_IO_ERROR_NOT_FOUND))
        g_propagate_error(error, g_steal_pointer(&failure));
    return NULL;
}

/* The first cell of a row: a Unix time or, in later exports, a date and time in UTC. */
static double
read_moment(PlSlice row)
{
    PlCells cells = pl_cells(row, ',');
    PlSlice cell;
    double unix_s = NAN;

    pl_cells_next(&cells, &cell);
    if (!pl_cell_plain_number(cell, &unix_s)) {
        g_autofree char *text = pl_cell_text(cell);
        g_autoptr(GTimeZone) utc = g_time_zone_new_utc();
        g_autoptr(GDateTime) moment = g_date_time_new_from_iso8601(text, utc);

        unix_s = moment != NULL ? (double)g_date_time_to_unix(moment) +
                                      g_date_time_get_microsecond(moment) / 1e6
                                : NAN;
    }
    return unix_s >= EARLIEST_S && unix_s <= LATEST_S ? unix_s : NAN;
}

static gboolean
read_time_base(PlLines *lines, double *start_s, double *rate_hz)
{
    PlSlice row;
    PlSlice cell;

    if (!pl_lines_next(lines, &row))
        return FALSE;
    *start_s = read_moment(row);
    if (!pl_lines_next(lines, &row))
        return FALSE;

    PlCells cells = pl_cells(row, ',');
    return !isnan(*start_s) && pl_cells_next(&cells, &cell) &&
           pl_cell_plain_number(cell, rate_hz) && *rate_hz >= 0.1 && *rate_hz <= 1000;
}

static PlConfidence
recognise(const PlProbe *probe)
{
    Session session = {.path = probe->path, .is_folder = probe->is_folder};
    double start_s = 0;
    double rate_hz = 0;

    if (!probe->is_folder && !g_str_has_prefix(probe->head, "PK\3\4")) {
        session.lone_sensor = sensor_of_file(probe->path);
        if (session.lone_sensor == NULL)
            return PL_CONFIDENCE_NONE;
    }
    for (gsize i = 0; i < G_N_ELEMENTS(sensors); i++) {
        g_autoptr(PlLines) lines = open_member(&session, sensors[i].file, NULL);

        if (lines != NULL && read_time_base(lines, &start_s, &rate_hz))
            return PL_CONFIDENCE_CERTAIN;
    }
    return PL_CONFIDENCE_NONE;
}

static gboolean
read_rows(PlLines *lines, GPtrArray *axes, PlRecording *recording, GError **error)
{
    PlSlice row;

    while (pl_lines_next(lines, &row)) {
        PlCells cells = pl_cells(row, ',');

        if (pl_slice_trim(row).length == 0 || pl_lines_drop_cut_row(lines, ',', recording))
            continue;
        for (guint i = 0; i < axes->len; i++) {
            double value = NAN;

            if (!pl_lines_take_value(lines, &cells, &value, NULL, error))
                return FALSE;
            pl_growing_series_append(axes->pdata[i], &(float){(float)value}, 1, 1);
            pl_growing_series_spill(axes->pdata[i]);
        }
    }
    return pl_lines_check(lines, error);
}

static gboolean
read_sensor(const Session *session, const Sensor *sensor, PlLines *lines, GError **error)
{
    g_autoptr(GPtrArray) axes = g_ptr_array_new_with_free_func((GDestroyNotify)pl_series_unref);
    double start_s = 0;
    double rate_hz = 0;

    if (!read_time_base(lines, &start_s, &rate_hz)) {
        pl_recording_warn(session->recording, _("%s has no start time and rate, and was left out."),
                          sensor->file);
        return pl_lines_check(lines, error);
    }
    while (axes->len < MAX_AXES && sensor->names[axes->len] != NULL)
        g_ptr_array_add(axes, pl_growing_series_new(rate_hz, start_s));
    if (!read_rows(lines, axes, session->recording, error))
        return FALSE;
    for (guint i = 0; i < axes->len && pl_series_length(axes->pdata[i]) > 0; i++)
        pl_recording_add_channel(
            session->recording,
            &(PlChannel){.name = sensor->names[i],
                         .raw = axes->pdata[i],
                         .raw_unit = sensor->gain != 0 ? "counts" : sensor->unit,
                         .gain = sensor->gain,
                         .unit = sensor->unit});
    return TRUE;
}

static void
start_at_zero(PlRecording *recording, double origin_s)
{
    g_autoptr(GDateTime) second = g_date_time_new_from_unix_local((gint64)origin_s);
    g_autoptr(GDateTime) start = g_date_time_add_seconds(second, origin_s - floor(origin_s));
    g_autofree char *started = g_date_time_format_iso8601(start);

    pl_recording_set_detail(recording, PL_DETAIL_STARTED, started);
    for (guint i = 0; i < pl_recording_n_channels(recording); i++) {
        PlChannel channel = *pl_recording_channel(recording, i);
        g_autoptr(PlSeries) retimed = pl_growing_series_retimed(
            channel.raw, pl_series_rate_hz(channel.raw), pl_series_start_s(channel.raw) - origin_s);

        channel.raw = retimed;
        pl_recording_replace_channel(recording, i, &channel);
    }
}

static void
read_tags(const Session *session, double origin_s)
{
    g_autoptr(PlLines) lines = open_member(session, TAGS_FILE, NULL);
    PlSlice row;

    while (lines != NULL && pl_lines_next(lines, &row) &&
           pl_lines_number(lines) <= PL_MAX_HEADER_LINES) {
        g_autofree char *text =
            g_strdup_printf("Tag %u", pl_recording_log_length(session->recording) + 1);
        double time_s = read_moment(row) - origin_s;

        if (!isnan(time_s))
            pl_recording_log(session->recording,
                             &(PlEvent){.kind = PL_EVENT_MARKER, .time_s = time_s, .text = text});
    }
}

static PlRecording *
read_empatica(const char *path, const PlReadOptions *options, GError **error)
{
    g_autoptr(PlRecording) recording = pl_recording_new();
    gboolean is_folder = g_file_test(path, G_FILE_TEST_IS_DIR);
    Session session = {path, &options->progress, recording, is_folder,
                       is_folder ? NULL : sensor_of_file(path)};

    for (gsize i = 0; i < G_N_ELEMENTS(sensors); i++) {
        GError *failure = NULL;
        g_autoptr(PlLines) lines = open_member(&session, sensors[i].file, &failure);

        if (failure != NULL ||
            (lines != NULL && !read_sensor(&session, &sensors[i], lines, &failure))) {
            g_propagate_prefixed_error(error, failure, "%s: ", sensors[i].file);
            return NULL;
        }
    }
    if (pl_recording_n_channels(recording) == 0) {
        pl_fail_without_samples(error);
        return NULL;
    }

    double origin_s = pl_recording_start_s(recording);
    start_at_zero(recording, origin_s);
    read_tags(&session, origin_s);
    return g_steal_pointer(&recording);
}

static void
list_files(const char *path, GPtrArray *paths)
{
    for (gsize i = 0; i < G_N_ELEMENTS(sensors); i++)
        g_ptr_array_add(paths, g_build_filename(path, sensors[i].file, NULL));
    g_ptr_array_add(paths, g_build_filename(path, TAGS_FILE, NULL));
}

const PlReader pl_reader_empatica = {
    .recognise = recognise, .read = read_empatica, .list_files = list_files};
