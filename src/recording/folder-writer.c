#include "recording/folder-writer.h"

#include "base/error.h"
#include "base/i18n.h"
#include "recording/description.h"
#include "recording/excerpt.h"
#include "recording/log-file.h"

#include <errno.h>
#include <glib/gstdio.h>
#include <math.h>
#include <sys/statvfs.h>
#include <unistd.h>

#define BLOCK_VALUES 262144

/* Channels of one rate and start, which share a file. */
typedef struct {
    PlSampleLayout layout;
    GPtrArray *columns; /* of PlSeries, in the source's times */
    PlSampleWriter *file;
    gint64 n_frames;
} Group;

struct PlFolderWriter {
    PlRecording *recording;
    double from_s;
    double origin_s; /* the source's time of the folder's first sample */
    PlFolderFiles *folder;
    JsonObject *description;
    guint described_revision;
    GPtrArray *groups;
    PlLogFile *log;
    GArray *copied_ids; /* for each of the source's ids, the folder's, or 0 if it was left out */
    guint n_entries;
    double to_s; /* of the latest update */

    GMutex files_lock;
    GPtrArray *files; /* the groups' own, for the thread that syncs */
};

static void
group_free(gpointer data)
{
    Group *group = data;

    g_clear_pointer(&group->file, pl_sample_writer_free);
    g_ptr_array_unref(group->columns);
    g_free(group);
}

static PlSeries *
channel_span(const PlFolderWriter *writer, guint index)
{
    return pl_series_new_span(pl_recording_channel(writer->recording, index)->raw, writer->from_s,
                              INFINITY);
}

static double
find_origin_s(const PlFolderWriter *writer)
{
    double origin_s = INFINITY;

    for (guint i = 0; i < pl_recording_n_channels(writer->recording); i++) {
        g_autoptr(PlSeries) span = channel_span(writer, i);

        origin_s = fmin(origin_s, pl_series_start_s(span));
    }
    return origin_s;
}

/* A file that has been started can take no more columns. */
static guint
find_or_add_group(PlFolderWriter *writer, const PlSeries *series)
{
    PlSampleLayout layout = {.rate_hz = pl_series_rate_hz(series),
                             .start_s = pl_series_start_s(series) - writer->origin_s};

    for (guint i = 0; i < writer->groups->len; i++) {
        const Group *group = writer->groups->pdata[i];

        if (group->file == NULL && group->layout.rate_hz == layout.rate_hz &&
            group->layout.start_s == layout.start_s &&
            group->layout.n_columns < PL_SAMPLE_FILE_MAX_COLUMNS)
            return i;
    }

    Group *group = g_new0(Group, 1);
    group->layout = layout;
    group->columns = g_ptr_array_new_with_free_func((GDestroyNotify)pl_series_unref);
    g_ptr_array_add(writer->groups, group);
    return writer->groups->len - 1;
}

static gboolean
add_new_channels(PlFolderWriter *writer, GError **error)
{
    for (guint i = pl_description_n_channels(writer->description);
         i < pl_recording_n_channels(writer->recording); i++) {
        PlSeries *span = channel_span(writer, i);
        guint file = find_or_add_group(writer, span);
        Group *group = writer->groups->pdata[file];

        g_ptr_array_add(group->columns, span);
        pl_description_set_place(writer->description, i,
                                 (PlChannelPlace){file, group->layout.n_columns++, -1});
    }
    for (guint i = pl_description_n_files(writer->description); i < writer->groups->len; i++) {
        g_autofree char *name = pl_folder_samples_name(i);
        Group *group = writer->groups->pdata[i];

        group->file = pl_sample_writer_new(writer->folder, name, &group->layout, error);
        if (group->file == NULL)
            return FALSE;
        pl_description_add_file(writer->description, &group->layout);
        g_mutex_lock(&writer->files_lock);
        g_ptr_array_add(writer->files, group->file);
        g_mutex_unlock(&writer->files_lock);
    }
    return TRUE;
}

static gboolean
update_description(PlFolderWriter *writer, GError **error)
{
    guint revision = pl_recording_revision(writer->recording);

    if (revision == writer->described_revision)
        return TRUE;
    writer->described_revision = revision;
    if (!add_new_channels(writer, error))
        return FALSE;

    g_autofree char *started = pl_excerpt_started(writer->recording, writer->origin_s);
    pl_description_update(writer->description, writer->recording);
    pl_description_set_detail(writer->description, PL_DETAIL_STARTED, started);
    return pl_description_write(writer->description, writer->folder, error);
}

gboolean
pl_folder_check_new(const char *path, GError **error)
{
    g_autofree char *whole = g_canonicalize_filename(path, NULL);
    g_autofree char *parent = g_path_get_dirname(whole);
    GStatBuf status;

    if (g_lstat(whole, &status) == 0) {
        g_autofree char *shown = g_filename_display_name(path);

        g_set_error(error, G_IO_ERROR, G_IO_ERROR_EXISTS,
                    _("%s: This already exists, and is never overwritten. Choose another name."),
                    shown);
        return FALSE;
    }
    if (errno != ENOENT || g_access(parent, W_OK) != 0)
        return pl_set_errno_error(error, errno, path);
    return TRUE;
}

static gboolean
fill_draft(PlFolderWriter *writer, const char *draft, const char *path, GError **error)
{
    writer->folder = pl_folder_files_new(draft, error);
    if (writer->folder == NULL)
        return FALSE;
    g_free(writer->folder->path);
    writer->folder->path = g_filename_display_name(path);
    writer->log = pl_log_file_lock(writer->folder, PL_LOCK_RECORDING, error);
    return writer->log != NULL && update_description(writer, error);
}

static void
remove_draft(const char *draft)
{
    g_autoptr(GDir) dir = g_dir_open(draft, 0, NULL);
    const char *name;

    while (dir != NULL && (name = g_dir_read_name(dir)) != NULL) {
        g_autofree char *path = g_build_filename(draft, name, NULL);

        g_unlink(path);
    }
    g_rmdir(draft);
}

/* Makes a new name outlast a power cut. Not every kind of disk can. */
static void
sync_names(const char *folder)
{
    g_autoptr(PlFolderFiles) files = pl_folder_files_new(folder, NULL);

    if (files != NULL)
        fsync(files->fd);
}

/* A rename replaces nothing but an empty folder, so even a rival that has just taken the name is
 * safe. */
static gboolean
give_name(const char *draft, const char *whole, const char *path, GError **error)
{
    if (g_rename(draft, whole) == 0)
        return TRUE;

    const int cause = errno;
    return pl_folder_check_new(path, error) && pl_set_errno_error(error, cause, path);
}

/* The folder gets its name only once it can be opened. */
static gboolean
create_folder(PlFolderWriter *writer, const char *path, GError **error)
{
    g_autofree char *whole = g_canonicalize_filename(path, NULL);
    g_autofree char *parent = g_path_get_dirname(whole);
    g_autofree char *draft = g_build_filename(parent, ".plethora-XXXXXX", NULL);

    if (g_mkdtemp_full(draft, 0700) == NULL)
        return pl_set_errno_error(error, errno, path);
    if (fill_draft(writer, draft, path, error) && pl_folder_check_new(path, error) &&
        give_name(draft, whole, path, error)) {
        sync_names(parent);
        return TRUE;
    }
    remove_draft(draft);
    return FALSE;
}

PlFolderWriter *
pl_folder_writer_new(PlRecording *recording, const char *path, double from_s, GError **error)
{
    g_autoptr(PlFolderWriter) writer = g_new0(PlFolderWriter, 1);

    writer->recording = recording;
    writer->from_s = from_s;
    writer->origin_s = find_origin_s(writer);
    writer->description = pl_description_new();
    writer->groups = g_ptr_array_new_with_free_func(group_free);
    g_mutex_init(&writer->files_lock);
    writer->files = g_ptr_array_new();
    writer->copied_ids = g_array_new(FALSE, TRUE, sizeof(guint));
    g_array_set_size(writer->copied_ids, 1);
    return create_folder(writer, path, error) ? g_steal_pointer(&writer) : NULL;
}

static gint64
frames_ready(const Group *group, double to_s, gboolean source_is_complete)
{
    gint64 fewest = G_MAXINT64;
    gint64 most = 0;

    for (guint i = 0; i < group->columns->len; i++) {
        gint64 length = pl_series_index(group->columns->pdata[i], to_s);

        fewest = MIN(fewest, length);
        most = MAX(most, length);
    }
    return source_is_complete ? most : fewest;
}

static gboolean
write_block(Group *group, gint64 end, GError **error)
{
    gsize width = group->layout.n_columns;
    gsize count = (gsize)CLAMP(end - group->n_frames, 0, (gint64)(BLOCK_VALUES / width));

    if (count == 0)
        return TRUE;

    g_autofree float *frames = g_new(float, count *width);
    g_autofree float *column = g_new(float, count);
    for (gsize c = 0; c < width; c++) {
        pl_series_read(group->columns->pdata[c], group->n_frames, count, column);
        for (gsize i = 0; i < count; i++)
            frames[i * width + c] = column[i];
    }
    if (!pl_sample_writer_append(group->file, frames, count, error))
        return FALSE;
    group->n_frames += (gint64)count;
    return TRUE;
}

static gboolean
copy_event(PlFolderWriter *writer, const PlEvent *event, double to_s, GError **error)
{
    guint replaces = g_array_index(writer->copied_ids, guint, event->replaces);
    gboolean stands =
        event->kind != PL_EVENT_WITHDRAWN && pl_excerpt_holds(event, writer->origin_s, to_s);
    guint id = stands || replaces != 0 ? ++writer->n_entries : 0;

    g_array_append_val(writer->copied_ids, id);
    if (id == 0)
        return TRUE;

    PlEvent copy = pl_excerpt_event(event, writer->origin_s, to_s);
    g_autoptr(JsonObject) data G_GNUC_UNUSED = copy.data;
    copy.id = id;
    copy.replaces = replaces;
    /* A correction that lies outside the copy still takes back the entry inside it. */
    copy.kind = stands ? event->kind : PL_EVENT_WITHDRAWN;
    return pl_log_file_append(writer->log, &copy, error);
}

static gboolean
update_log(PlFolderWriter *writer, double to_s, GError **error)
{
    for (guint length = pl_recording_log_length(writer->recording);
         writer->copied_ids->len <= length;) {
        if (!copy_event(writer, pl_recording_event(writer->recording, writer->copied_ids->len),
                        to_s, error))
            return FALSE;
    }
    return TRUE;
}

gboolean
pl_folder_writer_update(PlFolderWriter *writer, double to_s, gboolean source_is_complete,
                        gboolean *more, GError **error)
{
    *more = FALSE;
    writer->to_s = to_s;
    if (!update_description(writer, error) || !update_log(writer, to_s, error))
        return FALSE;
    for (guint i = 0; i < writer->groups->len; i++) {
        Group *group = writer->groups->pdata[i];
        gint64 end = frames_ready(group, to_s, source_is_complete);

        if (!write_block(group, end, error))
            return FALSE;
        *more |= group->n_frames < end;
    }
    return TRUE;
}

gboolean
pl_folder_writer_sync(PlFolderWriter *writer, GError **error)
{
    g_mutex_lock(&writer->files_lock);
    g_autoptr(GPtrArray) files = g_ptr_array_copy(writer->files, NULL, NULL);
    g_mutex_unlock(&writer->files_lock);

    for (guint i = 0; i < files->len; i++) {
        if (!pl_sample_writer_sync(files->pdata[i], error))
            return FALSE;
    }
    return pl_log_file_sync(writer->log, error);
}

double
pl_folder_writer_written_s(const PlFolderWriter *writer)
{
    double written_s = 0;

    for (guint i = 0; i < writer->groups->len; i++) {
        const Group *group = writer->groups->pdata[i];

        written_s = fmax(written_s,
                         group->layout.start_s + (double)group->n_frames / group->layout.rate_hz);
    }
    return written_s;
}

double
pl_folder_writer_room_s(const PlFolderWriter *writer)
{
    struct statvfs disk;
    double bytes_per_s = 0;

    if (fstatvfs(writer->folder->fd, &disk) != 0 || disk.f_blocks == 0)
        return INFINITY;
    for (guint i = 0; i < writer->groups->len; i++) {
        const Group *group = writer->groups->pdata[i];

        bytes_per_s += group->layout.rate_hz * group->layout.n_columns * sizeof(float);
    }
    return (double)disk.f_bavail * (double)disk.f_frsize / bytes_per_s;
}

gboolean
pl_folder_writer_close(PlFolderWriter *writer, GError **error)
{
    for (guint i = 0; i < pl_description_n_channels(writer->description); i++) {
        PlChannelPlace place = pl_description_place(writer->description, i);
        const Group *group = writer->groups->pdata[place.file];

        place.n_samples =
            MIN(group->n_frames, pl_series_length(group->columns->pdata[place.column]));
        pl_description_set_place(writer->description, i, place);
    }
    pl_description_set_closed(writer->description);
    /* A doubt may have been raised while the last samples were being written. */
    return update_log(writer, writer->to_s, error) && pl_folder_writer_sync(writer, error) &&
           pl_description_write(writer->description, writer->folder, error);
}

void
pl_folder_writer_free(PlFolderWriter *writer)
{
    g_ptr_array_unref(writer->files);
    g_mutex_clear(&writer->files_lock);
    g_ptr_array_unref(writer->groups);
    g_clear_pointer(&writer->log, pl_log_file_free);
    g_clear_pointer(&writer->folder, pl_folder_files_free);
    g_array_unref(writer->copied_ids);
    json_object_unref(writer->description);
    g_free(writer);
}
