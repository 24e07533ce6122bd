#include "recording/folder.h"

#include "base/error.h"
#include "base/i18n.h"
#include "base/lock.h"
#include "recording/conversion.h"
#include "recording/description.h"
#include "recording/doubt.h"
#include "recording/log-file.h"
#include "recording/rate-correction.h"

#include <stdio.h>

/* Where an edit leaves a description that could not be read. */
#define DAMAGED_DESCRIPTION PL_FOLDER_DESCRIPTION ".damaged"

/* A folder as it was read. */
typedef struct {
    PlFolderFiles *folder;
    PlRecording *recording;
    JsonObject *description;
    gboolean description_is_damaged;
} Contents;

static void
contents_clear(Contents *contents)
{
    g_clear_pointer(&contents->description, json_object_unref);
    g_clear_pointer(&contents->recording, pl_recording_unref);
    g_clear_pointer(&contents->folder, pl_folder_files_free);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Contents, contents_clear)

gboolean
pl_folder_is_recording(const char *path)
{
    g_autoptr(PlFolderFiles) folder = pl_folder_files_new(path, NULL);
    g_autofree char *first_samples = pl_folder_samples_name(0);

    return folder != NULL && (pl_folder_files_has(folder, PL_FOLDER_DESCRIPTION) ||
                              pl_folder_files_has(folder, first_samples));
}

/* The last resort: what the sample files' own headers say. */
static JsonObject *
describe_from_headers(const PlFolderFiles *folder)
{
    g_autoptr(JsonObject) description = pl_description_new();
    guint n_channels = 0;

    for (guint file = 0;; file++) {
        g_autofree char *name = pl_folder_samples_name(file);
        PlSampleLayout layout;

        if (!pl_sample_file_read_layout(folder, name, &layout))
            return n_channels > 0 ? g_steal_pointer(&description) : NULL;
        pl_description_add_file(description, &layout);
        for (guint column = 0; column < layout.n_columns; column++)
            pl_description_set_place(description, n_channels++, (PlChannelPlace){file, column, -1});
    }
}

static gboolean
is_newer(const GError *error)
{
    return g_error_matches(error, PL_ERROR, PL_ERROR_NEWER_VERSION);
}

/* A spare copy from a newer version replaces the cause, since the samples may then be in a form
 * that we would misread. */
static gboolean
salvage_description(Contents *contents, GError **cause)
{
    g_autoptr(GError) spare_error = NULL;

    contents->description_is_damaged = TRUE;
    contents->description =
        pl_description_read(contents->folder, PL_FOLDER_SPARE_DESCRIPTION, &spare_error);
    if (is_newer(spare_error)) {
        g_clear_error(cause);
        g_propagate_error(cause, g_steal_pointer(&spare_error));
        return FALSE;
    }
    if (contents->description != NULL) {
        pl_recording_warn(contents->recording,
                          _("%s is missing or damaged. Its spare copy was used."),
                          PL_FOLDER_DESCRIPTION);
        return TRUE;
    }
    contents->description = describe_from_headers(contents->folder);
    pl_recording_warn(contents->recording,
                      _("%s is missing or damaged. The samples are raw, with no names, units or "
                        "calibration, and their rate is rounded to a whole number."),
                      PL_FOLDER_DESCRIPTION);
    return contents->description != NULL;
}

static gboolean
read_description(Contents *contents, GError **error)
{
    g_autoptr(GError) cause = NULL;

    contents->description = pl_description_read(contents->folder, PL_FOLDER_DESCRIPTION, &cause);
    if (cause == NULL)
        return TRUE;
    if (!is_newer(cause) && salvage_description(contents, &cause))
        return TRUE;
    g_propagate_error(error, g_steal_pointer(&cause));
    return FALSE;
}

static GPtrArray *
open_columns(const Contents *contents, guint file)
{
    g_autofree char *name = pl_folder_samples_name(file);
    g_autoptr(GError) error = NULL;
    PlSampleLayout layout = pl_description_file(contents->description, file);
    PlSampleLayout header;
    GPtrArray *columns = pl_sample_file_open_columns(contents->folder, name, &layout, &error);

    if (error != NULL)
        pl_recording_warn(contents->recording, "%s", error->message);
    else if (!pl_sample_file_read_layout(contents->folder, name, &header) ||
             header.n_columns != layout.n_columns || header.data_offset != layout.data_offset)
        pl_recording_warn(contents->recording,
                          _("The header of %s is damaged. Its samples were read without it."),
                          name);
    return columns;
}

static PlSeries *
channel_samples(const Contents *contents, const GPtrArray *files, guint index)
{
    PlChannelPlace place = pl_description_place(contents->description, index);
    const GPtrArray *columns = files->pdata[place.file];
    PlSeries *column = columns->pdata[place.column];
    gint64 length = pl_series_length(column);

    if (place.n_samples >= 0 && place.n_samples < length)
        return pl_series_new_span(column, pl_series_start_s(column),
                                  pl_series_time_s(column, place.n_samples));
    if (place.n_samples > length) {
        g_autofree char *name = pl_folder_samples_name(place.file);

        pl_recording_warn(contents->recording, _("%s is cut short: it ends at %.3f s of %.3f s."),
                          name, pl_series_end_s(column), pl_series_time_s(column, place.n_samples));
    }
    return pl_series_ref(column);
}

static void
read_channels(const Contents *contents)
{
    g_autoptr(GPtrArray) files = g_ptr_array_new_with_free_func((GDestroyNotify)g_ptr_array_unref);
    g_autoptr(GPtrArray) series = g_ptr_array_new_with_free_func((GDestroyNotify)pl_series_unref);

    for (guint i = 0; i < pl_description_n_files(contents->description); i++)
        g_ptr_array_add(files, open_columns(contents, i));
    for (guint i = 0; i < pl_description_n_channels(contents->description); i++)
        g_ptr_array_add(series, channel_samples(contents, files, i));
    pl_description_fill(contents->description, series, contents->recording);
    pl_conversions_restore(contents->recording);
}

static gboolean
read_all_but_log(Contents *contents, const char *path, GError **error)
{
    contents->recording = pl_recording_new();
    contents->folder = pl_folder_files_new(path, error);
    if (contents->folder == NULL)
        return FALSE;

    /* Asked first, since a recorder closes the description before it unlocks. */
    gboolean being_recorded = pl_log_file_is_being_recorded(contents->folder);
    if (!read_description(contents, error))
        return FALSE;
    read_channels(contents);
    if (pl_description_is_closed(contents->description))
        return TRUE;
    if (being_recorded)
        pl_recording_warn(contents->recording, "%s",
                          _("This recording is still being made. It is shown as far as it goes."));
    else
        pl_recording_mark_recovered(contents->recording);
    return TRUE;
}

/* Returns how many of the log's entries are on the disk. */
static guint
read_log(const Contents *contents)
{
    pl_log_file_read(contents->folder, contents->recording);

    const guint n_stored = pl_recording_log_length(contents->recording);
    pl_rate_correction_complete(contents->recording);
    pl_recording_warn_of_doubts(contents->recording);
    return n_stored;
}

PlRecording *
pl_folder_open_summary(const char *path, GError **error)
{
    g_auto(Contents) contents = {0};

    return read_all_but_log(&contents, path, error) ? g_steal_pointer(&contents.recording) : NULL;
}

PlRecording *
pl_folder_open(const char *path, GError **error)
{
    g_auto(Contents) contents = {0};

    if (!read_all_but_log(&contents, path, error))
        return NULL;
    read_log(&contents);
    return g_steal_pointer(&contents.recording);
}

struct PlFolderEditor {
    GMutex lock;
    PlFolderFiles *folder;
    Contents contents;
    PlLogFile *log;
    guint saved_revision;
    guint n_saved_entries;
    double logged_rate_hz; /* the description must never be ahead of the log on the disk */
};

PlFolderEditor *
pl_folder_editor_open(const char *path, GError **error)
{
    g_autoptr(PlFolderEditor) editor = g_new0(PlFolderEditor, 1);
    g_auto(Contents) first_look = {0};

    g_mutex_init(&editor->lock);
    /* Locking may create the log, which must not happen in a folder that we refuse. */
    if (!read_all_but_log(&first_look, path, error))
        return NULL;
    editor->folder = g_steal_pointer(&first_look.folder);
    editor->log = pl_log_file_lock(editor->folder, PL_LOCK_EDITING, error);
    /* Read again, since another instance could have changed it until it was locked. */
    if (editor->log == NULL || !read_all_but_log(&editor->contents, path, error))
        return NULL;
    editor->saved_revision = pl_recording_revision(editor->contents.recording);
    editor->n_saved_entries = read_log(&editor->contents);
    editor->logged_rate_hz = pl_recording_rate_hz(editor->contents.recording);
    return g_steal_pointer(&editor);
}

PlRecording *
pl_folder_editor_recording(PlFolderEditor *editor)
{
    return editor->contents.recording;
}

static gboolean
save_log(PlFolderEditor *editor, GError **error)
{
    const PlEvent *event;

    while ((event = pl_recording_event(editor->contents.recording, editor->n_saved_entries + 1))) {
        if (!pl_log_file_append(editor->log, event, error))
            return FALSE;
        editor->n_saved_entries++;
        if (pl_event_is_rate_correction(event))
            editor->logged_rate_hz = pl_rate_correction_of(event).to_hz;
    }
    return pl_log_file_sync(editor->log, error);
}

static gboolean
save_description(PlFolderEditor *editor, GError **error)
{
    Contents *contents = &editor->contents;
    guint revision = pl_recording_revision(contents->recording);
    int fd = contents->folder->fd;

    if (revision == editor->saved_revision &&
        editor->logged_rate_hz == pl_description_rate_hz(contents->description))
        return TRUE;
    if (contents->description_is_damaged)
        renameat(fd, PL_FOLDER_DESCRIPTION, fd, DAMAGED_DESCRIPTION);
    contents->description_is_damaged = FALSE;
    pl_description_update(contents->description, contents->recording);
    pl_description_set_rate(contents->description, editor->logged_rate_hz);
    editor->saved_revision = 0; /* so that a failure is tried again */
    if (!pl_description_write(contents->description, contents->folder, error))
        return FALSE;
    editor->saved_revision = revision;
    return TRUE;
}

gboolean
pl_folder_editor_save(PlFolderEditor *editor, GError **error)
{
    PL_LOCK(editor);

    return save_log(editor, error) && save_description(editor, error);
}

void
pl_folder_editor_free(PlFolderEditor *editor)
{
    g_clear_pointer(&editor->log, pl_log_file_free);
    contents_clear(&editor->contents);
    g_clear_pointer(&editor->folder, pl_folder_files_free);
    g_mutex_clear(&editor->lock);
    g_free(editor);
}
