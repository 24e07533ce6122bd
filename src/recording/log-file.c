#include "recording/log-file.h"

#include "base/i18n.h"
#include "base/json.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <string.h>
#include <unistd.h>

/* An id further than this past the lines before it is itself damage. */
#define MAX_LOST_ENTRIES 10000

struct PlLogFile {
    const PlFolderFiles *folder;
    int fd;
};

static void
entry_free(gpointer entry)
{
    if (entry != NULL)
        json_object_unref(entry);
}

static guint
get_id(JsonObject *entry, const char *key)
{
    double id = pl_json_get_number(entry, key, 0);

    return id >= 1 && id <= G_MAXINT ? (guint)id : 0;
}

/* Release 0.1.0 could not read a line that needs repair, and gave the id of a last one again. */
#define REPAIRED "repaired"

/* Puts a line's entry at its id. FALSE if the line is damaged. */
static gboolean
place_entry(GPtrArray *entries, GPtrArray *displaced, guint line_number, const char *line,
            gsize length)
{
    gboolean was_repaired;
    g_autoptr(JsonObject) entry = pl_json_parse_and_repair(line, length, &was_repaired);
    guint id = get_id(entry, "id");

    if (id == 0 || id > line_number + MAX_LOST_ENTRIES ||
        pl_json_get_string(entry, "kind", NULL) == NULL ||
        !isfinite(pl_json_get_number(entry, "time_s", NAN)))
        return FALSE;
    if (id > entries->len)
        g_ptr_array_set_size(entries, (int)id);
    if (pl_json_get_boolean(entries->pdata[id - 1], REPAIRED, FALSE))
        g_ptr_array_add(displaced, entries->pdata[id - 1]);
    else if (entries->pdata[id - 1] != NULL)
        return FALSE;
    json_object_set_boolean_member(entry, REPAIRED, was_repaired);
    entries->pdata[id - 1] = g_steal_pointer(&entry);
    return TRUE;
}

/* At the first free id after its own, which is the same at every opening. */
static void
place_displaced(gpointer entry, gpointer data)
{
    GPtrArray *entries = data;
    guint place = get_id(entry, "id");

    while (place < entries->len && entries->pdata[place] != NULL)
        place++;
    if (place == entries->len)
        g_ptr_array_add(entries, NULL);
    entries->pdata[place] = entry;
}

/* Returns the number of the first damaged line, or 0. */
static guint
place_entries(GPtrArray *entries, const char *text, gsize length)
{
    g_autoptr(GPtrArray) displaced = g_ptr_array_new();
    guint first_damaged = 0;

    for (gsize at = 0, number = 1; at < length; number++) {
        const char *end = memchr(text + at, '\n', length - at);
        gsize line_length = end != NULL ? (gsize)(end - text) - at : length - at;

        if (line_length > 0 && !place_entry(entries, displaced, number, text + at, line_length) &&
            first_damaged == 0)
            first_damaged = number;
        at += line_length + 1;
    }
    g_ptr_array_foreach(displaced, place_displaced, entries);
    return first_damaged;
}

static void
log_entry(PlRecording *recording, JsonObject *entry)
{
    double duration_s = pl_json_get_number(entry, "duration_s", 0);
    const char *kind = pl_json_get_string(entry, "kind", pl_event_kind_id(PL_EVENT_WITHDRAWN));

    pl_recording_log(recording, &(PlEvent){.kind = pl_event_kind_from_id(kind),
                                           .time_s = pl_json_get_number(entry, "time_s", 0),
                                           .duration_s = isfinite(duration_s) ? duration_s : 0,
                                           .text = pl_json_get_string(entry, "text", ""),
                                           .data = pl_json_get_object(entry, "data"),
                                           .replaces = get_id(entry, "replaces")});
}

void
pl_log_file_read(const PlFolderFiles *folder, PlRecording *recording)
{
    g_autoptr(GBytes) file = pl_folder_files_read(folder, PL_FOLDER_LOG);
    g_autoptr(GPtrArray) entries = g_ptr_array_new_with_free_func(entry_free);

    if (file == NULL) {
        pl_recording_warn(recording, _("%s cannot be read. Markers and results are missing."),
                          PL_FOLDER_LOG);
        return;
    }

    guint damaged = place_entries(entries, g_bytes_get_data(file, NULL), g_bytes_get_size(file));
    if (damaged != 0)
        pl_recording_warn(recording,
                          _("%s is damaged at line %u. A marker, a result or a correction may be "
                            "missing."),
                          PL_FOLDER_LOG, damaged);
    for (guint i = 0; i < entries->len; i++)
        log_entry(recording, entries->pdata[i]);
}

/* Whoever changes the folder locks the log's first byte, and a recorder its second too. These
 * locks end with the process, and can be looked at without being taken. */
static struct flock
lock_on_bytes(off_t first, off_t count)
{
    return (struct flock){
        .l_type = F_WRLCK, .l_whence = SEEK_SET, .l_start = first, .l_len = count};
}

PlLogFile *
pl_log_file_lock(const PlFolderFiles *folder, PlLockPurpose purpose, GError **error)
{
    struct flock lock = lock_on_bytes(0, purpose == PL_LOCK_RECORDING ? 2 : 1);
    int fd = pl_folder_files_open(folder, PL_FOLDER_LOG, O_RDWR | O_CREAT | O_APPEND, error);

    if (fd < 0)
        return NULL;
    /* Any other failure means a disk without locks, which is no reason to refuse the work. */
    if (fcntl(fd, F_OFD_SETLK, &lock) != 0 && (errno == EAGAIN || errno == EACCES)) {
        g_set_error(error, G_IO_ERROR, G_IO_ERROR_BUSY,
                    _("%s: The recording is in use in another window. Close it there first."),
                    folder->path);
        close(fd);
        return NULL;
    }
    return g_memdup2(&(PlLogFile){.folder = folder, .fd = fd}, sizeof(PlLogFile));
}

gboolean
pl_log_file_is_being_recorded(const PlFolderFiles *folder)
{
    struct flock lock = lock_on_bytes(1, 1);
    int fd = pl_folder_files_open(folder, PL_FOLDER_LOG, O_RDONLY, NULL);

    if (fd < 0)
        return FALSE;

    gboolean locked = fcntl(fd, F_OFD_GETLK, &lock) == 0 && lock.l_type != F_UNLCK;
    close(fd);
    return locked;
}

static char *
format_entry(const PlEvent *event)
{
    g_autoptr(JsonBuilder) builder = pl_json_builder_new();

    pl_json_add_int(builder, "id", event->id);
    pl_json_add_string(builder, "kind", pl_event_kind_id(event->kind));
    pl_json_add_number(builder, "time_s", isfinite(event->time_s) ? event->time_s : 0);
    if (event->duration_s > 0)
        pl_json_add_number(builder, "duration_s", event->duration_s);
    pl_json_add_string(builder, "text", event->text);
    if (event->replaces != 0)
        pl_json_add_int(builder, "replaces", event->replaces);

    g_autoptr(JsonObject) entry = pl_json_builder_finish(builder);
    if (event->data != NULL)
        json_object_set_object_member(entry, "data", pl_json_copy_object(event->data));
    return pl_json_to_text(entry, FALSE);
}

static gboolean
ends_in_mid_line(int fd, off_t size)
{
    char last = '\n';

    return size > 0 && pread(fd, &last, 1, size - 1) == 1 && last != '\n';
}

gboolean
pl_log_file_append(PlLogFile *log, const PlEvent *event, GError **error)
{
    const off_t size = lseek(log->fd, 0, SEEK_END);
    g_autofree char *entry = format_entry(event);
    g_autofree char *line =
        g_strconcat(ends_in_mid_line(log->fd, size) ? "\n" : "", entry, "\n", NULL);

    if (pl_folder_files_write(log->folder, PL_FOLDER_LOG, log->fd, line, error))
        return TRUE;
    /* Half a line would pass for damage ever after, even once the entry has been written whole. */
    if (ftruncate(log->fd, size) != 0)
        g_debug("The log keeps half a line: %s", g_strerror(errno));
    return FALSE;
}

gboolean
pl_log_file_sync(PlLogFile *log, GError **error)
{
    return pl_folder_files_sync(log->folder, PL_FOLDER_LOG, log->fd, error);
}

void
pl_log_file_free(PlLogFile *log)
{
    close(log->fd);
    g_free(log);
}
