/* WAV and whatever else libsndfile reads. */

#include "base/error.h"
#include "base/i18n.h"
#include "formats/reader.h"
#include "formats/wav-notes.h"
#include "recording/growing-series.h"
#include "recording/sample-file.h"

#include <fcntl.h>
#include <math.h>
#include <string.h>
#include <unistd.h>

#define BLOCK_SAMPLES 65536

static PlConfidence
recognise(const PlProbe *probe)
{
    static const char *const signatures[] = {"RIFF", "RIFX", "RF64", "riff", "FORM",
                                             "fLaC", "OggS", "caff", ".snd"};
    SF_INFO info = {0};

    if (memchr(probe->head, '\0', MIN(probe->head_length, 128)) == NULL)
        return PL_CONFIDENCE_NONE;
    for (gsize i = 0; i < G_N_ELEMENTS(signatures); i++) {
        if (g_str_has_prefix(probe->head, signatures[i]))
            return PL_CONFIDENCE_CERTAIN;
    }
    /* A MAT file opens as sound at a made-up rate, and UTF-16 looks like MPEG. */
    if (g_str_has_prefix(probe->head, "MATLAB") || g_str_has_prefix(probe->head, "\xff\xfe"))
        return PL_CONFIDENCE_NONE;
    g_autoptr(SNDFILE) file = sf_open(probe->path, SFM_READ, &info);
    gboolean is_sound = file != NULL && (info.format & SF_FORMAT_TYPEMASK) != SF_FORMAT_MAT4 &&
                        (info.format & SF_FORMAT_TYPEMASK) != SF_FORMAT_RAW;
    return is_sound ? PL_CONFIDENCE_POSSIBLE : PL_CONFIDENCE_NONE;
}

static GPtrArray *
copy_columns(SNDFILE *file, const SF_INFO *info, double rate_hz, const PlProgress *progress,
             GError **error)
{
    g_autoptr(GPtrArray) series = g_ptr_array_new_with_free_func((GDestroyNotify)pl_series_unref);
    g_autofree float *block = g_new0(float, BLOCK_SAMPLES);
    sf_count_t done = 0;
    sf_count_t count = 0;

    for (int i = 0; i < info->channels; i++)
        g_ptr_array_add(series, pl_growing_series_new(rate_hz, 0));
    while ((count = sf_readf_float(file, block, BLOCK_SAMPLES / info->channels)) > 0) {
        /* Over the whole block, since a fixed length lets the compiler use vectors. */
        for (int i = 0; i < BLOCK_SAMPLES; i++)
            block[i] = fabsf(block[i]) == INFINITY ? NAN : block[i];
        for (guint i = 0; i < series->len; i++) {
            pl_growing_series_append(series->pdata[i], block + i, count, series->len);
            pl_growing_series_spill(series->pdata[i]);
        }
        done += count;
        if (!pl_progress_step(progress, (double)done / (double)info->frames, error))
            return NULL;
    }
    return g_steal_pointer(&series);
}

/* NULL unless the file holds its samples as a recording does. */
static GPtrArray *
columns_in_place(const char *path, const SF_INFO *info, double rate_hz)
{
    const int type = info->format & ~SF_FORMAT_SUBMASK; /* with the byte order, if it is unusual */

    if ((info->format & SF_FORMAT_SUBMASK) != SF_FORMAT_FLOAT ||
        (type != SF_FORMAT_WAV && type != SF_FORMAT_WAVEX && type != SF_FORMAT_RF64))
        return NULL;

    const int fd = open(path, O_RDONLY | O_CLOEXEC);
    if (fd < 0)
        return NULL;

    g_autoptr(SNDFILE) file = sf_open_fd(fd, SFM_READ, &(SF_INFO){0}, SF_FALSE);
    if (file == NULL || sf_seek(file, 0, SF_SEEK_SET) != 0) {
        close(fd);
        return NULL;
    }
    const PlSampleLayout layout = {(guint)info->channels, lseek(fd, 0, SEEK_CUR), rate_hz, 0};
    return pl_sample_file_take_columns(fd, &layout, info->frames);
}

/* libsndfile shortens such a file quietly, and says so only in its log. */
static gboolean
is_cut_off(SNDFILE *file)
{
    char log[4096] = "";

    sf_command(file, SFC_GET_LOG_INFO, log, sizeof log);
    return g_regex_match_simple("^\\s*(data|SSND) : \\d+ \\(should be", log,
                                G_REGEX_MULTILINE | G_REGEX_RAW, 0);
}

static void
add_channels(PlRecording *recording, const SF_INFO *info, GPtrArray *series, JsonObject *notes)
{
    int encoding = info->format & SF_FORMAT_SUBMASK;
    double full_scale = encoding == SF_FORMAT_FLOAT || encoding == SF_FORMAT_DOUBLE ? 0 : 1;

    for (guint i = 0; i < series->len; i++) {
        PlChannel channel = {
            .raw = series->pdata[i], .raw_min = -full_scale, .raw_max = full_scale};

        pl_wav_notes_describe(notes, i, &channel);
        pl_add_imported_channel(recording, &channel);
    }
}

static PlRecording *
read_sound(const char *path, const PlReadOptions *options, GError **error)
{
    SF_INFO info = {0};
    g_autoptr(SNDFILE) file = sf_open(path, SFM_READ, &info);

    if (file == NULL) {
        g_set_error(error, PL_ERROR, PL_ERROR_INVALID, _("The sound file is damaged: %s"),
                    sf_strerror(NULL));
        return NULL;
    }
    g_autoptr(JsonObject) notes = pl_wav_notes_read(file);
    double rate_hz = pl_wav_notes_rate_hz(notes, info.samplerate);
    g_autoptr(GPtrArray) series = options->is_brief ? columns_in_place(path, &info, rate_hz) : NULL;
    if (series == NULL)
        series = copy_columns(file, &info, rate_hz, &options->progress, error);
    if (series == NULL ||
        (pl_series_length(series->pdata[0]) == 0 && !pl_fail_without_samples(error)))
        return NULL;

    PlRecording *recording = pl_recording_new();
    add_channels(recording, &info, series, notes);
    pl_wav_notes_restore(notes, recording);
    if (is_cut_off(file) || pl_series_length(series->pdata[0]) < info.frames)
        pl_recording_warn(recording, _("The file is cut off. What is whole was read."));
    return recording;
}

const PlReader pl_reader_sound = {.recognise = recognise, .read = read_sound};
