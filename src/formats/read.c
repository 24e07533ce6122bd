#include "base/error.h"
#include "base/i18n.h"
#include "formats/doubt-notes.h"
#include "formats/lines.h"
#include "formats/reader.h"
#include "recording/folder.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>

#define HEAD_BYTES 16384

static PlConfidence
recognise_own(const PlProbe *probe)
{
    return pl_folder_is_recording(probe->path) ? PL_CONFIDENCE_CERTAIN : PL_CONFIDENCE_NONE;
}

static PlRecording *
read_own(const char *path, const PlReadOptions *options, GError **error)
{
    return pl_folder_open(path, error);
}

/* Any of them may be a link to a file elsewhere. */
static void
list_own_files(const char *path, GPtrArray *paths)
{
    g_autofree char *folder =
        g_file_test(path, G_FILE_TEST_IS_DIR) ? g_strdup(path) : g_path_get_dirname(path);
    g_autoptr(GDir) dir = g_dir_open(folder, 0, NULL);

    for (const char *name; dir != NULL && (name = g_dir_read_name(dir)) != NULL;)
        g_ptr_array_add(paths, g_build_filename(folder, name, NULL));
}

static const PlReader own_reader = {recognise_own, read_own, list_own_files};

static const PlReader *const readers[] = {
    &own_reader,          &pl_reader_edf,    &pl_reader_wfdb,
    &pl_reader_empatica,  &pl_reader_sound,  &pl_reader_lvm,
    &pl_reader_labchart,  &pl_reader_biopac, &pl_reader_opensignals,
    &pl_reader_delimited,
};

gboolean
pl_progress_step(const PlProgress *progress, double fraction, GError **error)
{
    if (progress->report != NULL)
        progress->report(CLAMP(fraction, 0, 1), progress->user_data);
    return !g_cancellable_set_error_if_cancelled(progress->cancellable, error);
}

PlEventKind
pl_imported_event_kind(const char *id)
{
    PlEventKind kind = pl_event_kind_from_id(id);

    return kind == PL_EVENT_GAP || kind == PL_EVENT_BREAK ? kind : PL_EVENT_MARKER;
}

void
pl_add_imported_channel(PlRecording *recording, const PlChannel *channel)
{
    g_autofree char *numbered =
        g_strdup_printf("Channel %u", pl_recording_n_channels(recording) + 1);
    PlChannel named = *channel;

    if (named.name == NULL || *named.name == '\0')
        named.name = numbered;
    pl_recording_add_channel(recording, &named);
}

gboolean
pl_check_channel_count(double count, GError **error)
{
    if (count <= PL_MAX_CHANNELS)
        return TRUE;
    g_set_error(error, PL_ERROR, PL_ERROR_TOO_LARGE,
                _("The file has more channels than the limit of %d."), PL_MAX_CHANNELS);
    return FALSE;
}

gint64
pl_file_bytes(const char *path)
{
    struct stat status;

    return stat(path, &status) == 0 ? status.st_size : 0;
}

gboolean
pl_fail_without_samples(GError **error)
{
    g_set_error_literal(error, PL_ERROR, PL_ERROR_INVALID, _("The file holds no samples."));
    return FALSE;
}

static gboolean
read_head(const char *path, char *head, gsize *length, GError **error)
{
    g_autoptr(GInputStream) stream = pl_open_local_file(path, error);

    if (stream == NULL || !g_input_stream_read_all(stream, head, HEAD_BYTES, length, NULL, error))
        return FALSE;
    if (*length == 0)
        g_set_error_literal(error, PL_ERROR, PL_ERROR_INVALID, _("The file is empty."));
    return *length > 0;
}

static gboolean
has_control_codes(PlSlice line)
{
    for (gsize i = 0; i < line.length; i++) {
        if ((guchar)line.start[i] < '\t')
            return TRUE;
    }
    return FALSE;
}

/* Leaves out binary lines, since a log may start with noise and a crash may leave zeros. */
static char *
head_as_text(const char *head, gsize length)
{
    g_autoptr(GInputStream) stream = g_memory_input_stream_new_from_data(head, length, NULL);
    g_autoptr(PlLines) lines = pl_lines_new(stream, 0, NULL);
    GString *text = g_string_new(NULL);
    PlSlice line;

    while (pl_lines_next(lines, &line)) {
        g_autofree char *decoded = pl_slice_text(line);

        if (!has_control_codes(line))
            g_string_append_c(g_string_append(text, decoded), '\n');
    }
    return g_string_free(text, FALSE);
}

static const PlReader *
surest_reader(const PlProbe *probe)
{
    const PlReader *surest = NULL;
    PlConfidence best = PL_CONFIDENCE_NONE;

    for (gsize i = 0; i < G_N_ELEMENTS(readers) && best < PL_CONFIDENCE_CERTAIN; i++) {
        PlConfidence confidence = readers[i]->recognise(probe);

        if (confidence > best) {
            best = confidence;
            surest = readers[i];
        }
    }
    return surest;
}

static const char *
why_unreadable(const PlProbe *probe)
{
    if (probe->is_folder)
        return _("This folder is not a recording.");
    if (g_str_has_prefix(probe->head, "PK\3\4") || g_str_has_prefix(probe->head, "\xd0\xcf\x11"))
        return _("This is an archive or a workbook. Unpack it, or save the sheet as CSV.");
    return _("Plethora cannot read this kind of file. Export it as text, EDF or WAV from the "
             "program that made it.");
}

static const PlReader *
choose_reader(const char *path, gboolean is_folder, GError **error)
{
    g_autofree char *head = g_malloc0(HEAD_BYTES + 1);
    PlProbe probe = {.path = path, .is_folder = is_folder, .head = head};

    if (!is_folder && !read_head(path, head, &probe.head_length, error))
        return NULL;
    g_autofree char *text = head_as_text(head, probe.head_length);
    probe.text = text;

    const PlReader *reader = surest_reader(&probe);
    if (reader == NULL)
        g_set_error_literal(error, PL_ERROR, PL_ERROR_INVALID, why_unreadable(&probe));
    return reader;
}

static gboolean
check_time_bases(PlRecording *recording, GError **error)
{
    for (guint i = 0; i < pl_recording_n_channels(recording); i++) {
        const PlSeries *raw = pl_recording_channel(recording, i)->raw;

        if (!pl_check_time_base(pl_series_rate_hz(raw), pl_series_start_s(raw), error))
            return FALSE;
    }
    return TRUE;
}

static PlRecording *
read_path(const char *path, const PlReadOptions *options, GError **error)
{
    struct stat status;

    if (stat(path, &status) != 0) {
        pl_set_errno_error(error, errno, path);
        return NULL;
    }
    if (!S_ISREG(status.st_mode) && !S_ISDIR(status.st_mode)) {
        g_set_error_literal(error, PL_ERROR, PL_ERROR_INVALID,
                            _("This is a pipe or a device. Save its data to a file first."));
        return NULL;
    }
    const PlReader *reader = choose_reader(path, S_ISDIR(status.st_mode), error);
    g_autoptr(PlRecording) recording = reader != NULL ? reader->read(path, options, error) : NULL;

    if (recording == NULL || !check_time_bases(recording, error))
        return NULL;
    if (reader != &own_reader)
        pl_doubt_notes_restore(recording);
    return g_steal_pointer(&recording);
}

PlRecording *
pl_formats_read(const char *path, const PlReadOptions *options, GError **error)
{
    static const PlReadOptions defaults = {0};
    PlRecording *recording = read_path(path, options != NULL ? options : &defaults, error);
    g_autofree char *name = g_filename_display_name(path);

    if (error != NULL && *error != NULL && !g_str_has_prefix((*error)->message, name))
        g_prefix_error(error, "%s: ", name);
    return recording;
}

GPtrArray *
pl_formats_source_files(const char *path)
{
    GPtrArray *paths = g_ptr_array_new_with_free_func(g_free);
    const gboolean is_folder = g_file_test(path, G_FILE_TEST_IS_DIR);
    const PlReader *reader = is_folder || g_file_test(path, G_FILE_TEST_IS_REGULAR)
                                 ? choose_reader(path, is_folder, NULL)
                                 : NULL;

    g_ptr_array_add(paths, g_strdup(path));
    if (reader != NULL && reader->list_files != NULL)
        reader->list_files(path, paths);
    return paths;
}
