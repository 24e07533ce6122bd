#include "app/session/opening.h"

#include "app/settings.h"
#include "formats/import.h"

typedef struct {
    char *path;
    char *time_column;
    PlReadOptions options;
    char *profiles;
    PlFolderEditor *editor;
    gboolean needs_preview;
} Opening;

static void
opening_free(gpointer data)
{
    Opening *opening = data;

    g_clear_pointer(&opening->editor, pl_folder_editor_free);
    g_free(opening->time_column);
    g_free(opening->profiles);
    g_free(opening->path);
    g_free(opening);
}

static void
store_progress(double fraction, gpointer permille)
{
    g_atomic_int_set((int *)permille, (int)(1000 * fraction));
}

static PlRecording *
open_folder(Opening *opening, GError **error)
{
    opening->editor = pl_folder_editor_open(opening->path, NULL);

    /* A folder that is locked or read-only can still be looked at. */
    if (opening->editor == NULL)
        return pl_folder_open(opening->path, error);
    return pl_recording_ref(pl_folder_editor_recording(opening->editor));
}

static PlRecording *
import_file(Opening *opening, GError **error)
{
    g_autoptr(PlImport) import =
        pl_import_read(opening->path, &opening->options, FALSE, opening->profiles);

    opening->needs_preview = import->needs_preview;
    if (import->error != NULL)
        g_propagate_error(error, g_steal_pointer(&import->error));
    return g_steal_pointer(&import->recording);
}

static void
open_in_thread(GTask *task, gpointer source, gpointer data, GCancellable *cancellable)
{
    Opening *opening = data;
    GError *error = NULL;
    PlRecording *recording = pl_folder_is_recording(opening->path) ? open_folder(opening, &error)
                                                                   : import_file(opening, &error);

    if (recording != NULL)
        g_task_return_pointer(task, recording, (GDestroyNotify)pl_recording_unref);
    else
        g_task_return_error(task, error);
}

static void
start_thread(gpointer data)
{
    g_autoptr(GTask) task = data;

    g_task_run_in_thread(task, open_in_thread);
}

void
pl_session_open_async(const char *path, const PlReadOptions *options, int *permille,
                      GAsyncReadyCallback callback, gpointer user_data)
{
    g_autoptr(GTask) task = g_task_new(NULL, options->progress.cancellable, callback, user_data);
    Opening *opening = g_new0(Opening, 1);

    opening->path = g_strdup(path);
    opening->time_column = g_strdup(options->time_column);
    opening->profiles = g_settings_get_string(pl_settings(), "import-profiles");
    opening->options = *options;
    opening->options.time_column = opening->time_column;
    opening->options.progress.report = store_progress;
    opening->options.progress.user_data = permille;
    g_task_set_task_data(task, opening, opening_free);
    /* The session that is just closing may have this folder locked until its tick returns. */
    g_timeout_add_once(0, start_thread, g_steal_pointer(&task));
}

PlSession *
pl_session_open_finish(GAsyncResult *result, GError **error)
{
    Opening *opening = g_task_get_task_data(G_TASK(result));
    g_autoptr(PlRecording) recording = g_task_propagate_pointer(G_TASK(result), error);

    if (recording == NULL)
        return NULL;
    return pl_session_new_for_file(opening->path, recording, g_steal_pointer(&opening->editor));
}

const char *
pl_session_open_path_to_preview(GAsyncResult *result)
{
    const Opening *opening = g_task_get_task_data(G_TASK(result));

    return opening->needs_preview ? opening->path : NULL;
}
