/* A WFDB record, opened by its header or by the signal file beside it. */

#include "base/error.h"
#include "base/i18n.h"
#include "formats/framed.h"
#include "formats/lines.h"
#include "formats/wfdb-annotations.h"
#include "formats/wfdb-header.h"
#include "recording/growing-series.h"

#include <math.h>

#define BLOCK_SAMPLES 65536

typedef struct {
    guint id;
    guint bits;
    gboolean is_big_endian;
    gboolean is_offset_binary;
} Format;

static const Format formats[] = {
    {16, 16, FALSE, FALSE}, {24, 24, FALSE, FALSE}, {32, 32, FALSE, FALSE},  {61, 16, TRUE, FALSE},
    {80, 8, FALSE, TRUE},   {160, 16, FALSE, TRUE}, {212, 12, FALSE, FALSE},
};

static const char *const annotators[] = {".atr", PL_WFDB_EVENTS_EXTENSION};

/* The signals that share one file, interleaved frame by frame. */
typedef struct {
    const PlWfdbHeader *header;
    const PlWfdbSignal *signals;
    guint n_signals;
    const Format *format;
    gsize frame_samples;
    GPtrArray *series;
    guint32 *sums;
} Group;

static gboolean
is_signal_file(const char *path)
{
    return g_str_has_suffix(path, ".dat") || g_str_has_suffix(path, ".mat");
}

static char *
header_of(const char *path)
{
    return is_signal_file(path) ? pl_wfdb_sibling(path, ".hea") : g_strdup(path);
}

static PlConfidence
recognise(const PlProbe *probe)
{
    g_autofree char *header_path = pl_wfdb_sibling(probe->path, ".hea");

    if (pl_wfdb_is_header(probe->text))
        return PL_CONFIDENCE_CERTAIN;
    return is_signal_file(probe->path) && g_file_test(header_path, G_FILE_TEST_IS_REGULAR)
               ? PL_CONFIDENCE_CERTAIN
               : PL_CONFIDENCE_NONE;
}

static gint64
code_at(const Format *format, const guchar *bytes, gsize index)
{
    const gint64 sign_bit = (gint64)1 << (format->bits - 1);
    gsize width = format->bits / 8;
    gint64 bits = 0;

    if (format->bits == 12) {
        const guchar *pair = bytes + index / 2 * 3;

        bits = index % 2 == 0 ? pair[0] | (pair[1] & 0x0f) << 8 : pair[2] | (pair[1] & 0xf0) << 4;
    } else {
        for (gsize i = 0; i < width; i++)
            bits = bits << 8 | bytes[index * width + (format->is_big_endian ? i : width - 1 - i)];
    }
    return (format->is_offset_binary ? bits : bits ^ sign_bit) - sign_bit;
}

static void
take_frames(const Group *group, const guchar *bytes, gsize n_frames, float *values)
{
    const gint64 lost_code = -((gint64)1 << (group->format->bits - 1));
    gsize column = 0;

    for (guint n = 0; n < group->n_signals; n++) {
        const PlWfdbSignal *signal = &group->signals[n];
        double gain = signal->gain != 0 ? signal->gain : 1;
        gsize count = 0;

        for (gsize frame = 0; frame < n_frames; frame++) {
            for (gsize i = 0; i < signal->per_frame; i++) {
                gint64 code =
                    code_at(group->format, bytes, frame * group->frame_samples + column + i);

                group->sums[n] += (guint32)code;
                values[count++] =
                    code == lost_code ? NAN : (float)(((double)code - signal->baseline) / gain);
            }
        }
        pl_growing_series_append(group->series->pdata[n], values, count, 1);
        pl_growing_series_spill(group->series->pdata[n]);
        column += signal->per_frame;
    }
}

static gboolean
read_frames(const Group *group, const char *path, gint64 n_frames, const PlProgress *progress,
            GError **error)
{
    /* Even, so that a block of 12-bit samples ends with a byte. */
    gsize block_frames = 2 * (BLOCK_SAMPLES / 2 / group->frame_samples + 1);
    g_autofree guchar *bytes =
        g_malloc0(block_frames * group->frame_samples * group->format->bits / 8);
    g_autofree float *values = g_new(float, block_frames * group->frame_samples);
    g_autoptr(GInputStream) stream = pl_open_local_file(path, error);

    if (stream == NULL ||
        g_input_stream_skip(stream, (gsize)group->signals[0].byte_offset, NULL, error) < 0)
        return FALSE;
    for (gint64 done = 0; done < n_frames; done += (gint64)block_frames) {
        gsize count = MIN(block_frames, (gsize)(n_frames - done));

        if (!g_input_stream_read_all(stream, bytes,
                                     (count * group->frame_samples * group->format->bits + 7) / 8,
                                     NULL, NULL, error) ||
            !pl_progress_step(progress, (double)done / (double)n_frames, error))
            return FALSE;
        take_frames(group, bytes, count, values);
    }
    return TRUE;
}

/* A skewed signal is stored late by some frames, so it also ends early. */
static void
add_channel(const Group *group, guint index, gint64 n_frames, PlRecording *recording)
{
    const PlWfdbSignal *signal = &group->signals[index];
    PlSeries *stored = group->series->pdata[index];
    gint64 skew = MIN(signal->skew_frames, n_frames) * signal->per_frame;

    pl_growing_series_append_lost(stored, skew);

    g_autoptr(PlSeries) early = pl_growing_series_retimed(stored, pl_series_rate_hz(stored),
                                                          -pl_series_time_s(stored, skew));
    g_autoptr(PlSeries) aligned = pl_series_new_span(early, 0, INFINITY);
    if (n_frames == group->header->n_frames && skew == 0 && !isnan(signal->checksum) &&
        fmod(signal->checksum - group->sums[index], 65536) != 0)
        pl_recording_warn(recording,
                          _("Signal “%s” does not match its checksum, and may be damaged."),
                          signal->name);
    if (signal->gain == 0)
        pl_recording_warn(recording, _("The header gives no scale for “%s”, so it is in counts."),
                          signal->name);
    pl_add_framed_channel(recording,
                          (PlChannel){.name = signal->name,
                                      .raw = aligned,
                                      .raw_unit = signal->gain != 0 ? signal->unit : "counts"},
                          signal->note);
}

static const Format *
find_format(const Group *group, GError **error)
{
    for (gsize i = 0; i < G_N_ELEMENTS(formats); i++) {
        if (formats[i].id == group->signals[0].format)
            return &formats[i];
    }
    g_set_error(error, PL_ERROR, PL_ERROR_INVALID,
                _("Plethora reads WFDB formats 16, 24, 32, 61, 80, 160 and 212, but this is %u."),
                group->signals[0].format);
    return NULL;
}

/* 0, with an error, if there are none. */
static gint64
count_frames(const Group *group, const char *path, PlRecording *recording, GError **error)
{
    gint64 stated = group->header->n_frames;
    gint64 data_bits = 8 * (pl_file_bytes(path) - group->signals[0].byte_offset);
    gint64 held = MAX(data_bits / (gint64)(group->frame_samples * group->format->bits), 0);

    if (!g_file_test(path, G_FILE_TEST_IS_REGULAR)) {
        g_set_error(error, PL_ERROR, PL_ERROR_NOT_FOUND,
                    _("The signal file “%s” is not beside the header."),
                    group->signals[0].file_name);
        return 0;
    }
    if (held == 0)
        pl_fail_without_samples(error);
    else if (held < stated)
        pl_recording_warn(
            recording, _("The file is cut off: it holds %g s of the %g s that its header states."),
            (double)held / group->header->frame_rate_hz,
            (double)stated / group->header->frame_rate_hz);
    return stated > 0 ? MIN(stated, held) : held;
}

static gboolean
read_group(Group *group, const char *folder, const PlProgress *progress, PlRecording *recording,
           GError **error)
{
    g_autofree char *path = g_build_filename(folder, group->signals[0].file_name, NULL);
    g_autoptr(GPtrArray) series = g_ptr_array_new_with_free_func((GDestroyNotify)pl_series_unref);
    g_autofree guint32 *sums = g_new0(guint32, group->n_signals);

    group->format = find_format(group, error);
    group->series = series;
    group->sums = sums;

    gint64 n_frames = group->format != NULL ? count_frames(group, path, recording, error) : 0;
    for (guint i = 0; i < group->n_signals; i++)
        g_ptr_array_add(series, pl_growing_series_new(
                                    group->header->frame_rate_hz * group->signals[i].per_frame, 0));
    if (n_frames == 0 || !read_frames(group, path, n_frames, progress, error))
        return FALSE;
    for (guint i = 0; i < group->n_signals; i++)
        add_channel(group, i, n_frames, recording);
    return TRUE;
}

static Group
group_from(const PlWfdbHeader *header, guint first)
{
    const PlWfdbSignal *signals = &g_array_index(header->signals, PlWfdbSignal, first);
    Group group = {.header = header,
                   .signals = signals,
                   .n_signals = 1,
                   .frame_samples = signals[0].per_frame};

    while (first + group.n_signals < header->signals->len &&
           g_str_equal(signals[group.n_signals].file_name, signals[0].file_name))
        group.frame_samples += signals[group.n_signals++].per_frame;
    return group;
}

static PlRecording *
read_wfdb(const char *path, const PlReadOptions *options, GError **error)
{
    g_autofree char *header_path = header_of(path);
    g_autofree char *folder = g_path_get_dirname(path);
    g_autoptr(PlRecording) recording = pl_recording_new();
    g_autoptr(PlWfdbHeader) header = pl_wfdb_header_read(header_path, recording, error);

    if (header == NULL)
        return NULL;
    for (guint first = 0; first < header->signals->len;) {
        Group group = group_from(header, first);

        if (!read_group(&group, folder, &options->progress, recording, error))
            return NULL;
        first += group.n_signals;
    }
    for (gsize i = 0; i < G_N_ELEMENTS(annotators); i++) {
        g_autofree char *annotations = pl_wfdb_sibling(path, annotators[i]);

        pl_wfdb_annotations_read(annotations, header->frame_rate_hz, recording);
    }
    return g_steal_pointer(&recording);
}

static void
list_files(const char *path, GPtrArray *paths)
{
    char *header_path = header_of(path);
    g_autofree char *folder = g_path_get_dirname(path);
    g_autoptr(PlRecording) unused = pl_recording_new();
    g_autoptr(PlWfdbHeader) header = pl_wfdb_header_read(header_path, unused, NULL);

    g_ptr_array_add(paths, header_path);
    for (gsize i = 0; i < G_N_ELEMENTS(annotators); i++)
        g_ptr_array_add(paths, pl_wfdb_sibling(path, annotators[i]));
    for (guint i = 0; header != NULL && i < header->signals->len; i++) {
        const char *name = g_array_index(header->signals, PlWfdbSignal, i).file_name;

        g_ptr_array_add(paths, g_build_filename(folder, name, NULL));
    }
}

const PlReader pl_reader_wfdb = {
    .recognise = recognise, .read = read_wfdb, .list_files = list_files};
