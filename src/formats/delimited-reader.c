/* CSV, TSV and other tables in text. */

#include "formats/events-file.h"
#include "formats/reader.h"
#include "formats/table.h"

#include <string.h>

static PlConfidence
recognise(const PlProbe *probe)
{
    gsize length = probe->head_length;

    while (length > 0 && probe->head[length - 1] == '\0')
        length--;
    /* UTF-32 shrinks to a quarter, and a binary file has far fewer lines that pass for text. */
    gboolean is_text = length > 0 && strlen(probe->text) > length / 5;

    return is_text ? PL_CONFIDENCE_POSSIBLE : PL_CONFIDENCE_NONE;
}

static PlRecording *
read_delimited(const char *path, const PlReadOptions *options, GError **error)
{
    g_autoptr(PlRecording) recording = pl_recording_new();
    g_autoptr(PlLayout) layout = pl_layout_detect(path, options, recording, error);
    g_autoptr(PlLines) lines =
        layout != NULL ? pl_lines_open(path, &options->progress, error) : NULL;
    g_autoptr(PlTable) table =
        lines != NULL ? pl_table_read(lines, layout, recording, error) : NULL;

    if (table == NULL || !pl_table_to_recording(table, layout, recording, error))
        return NULL;
    pl_events_file_read(path, recording);
    return g_steal_pointer(&recording);
}

static void
list_files(const char *path, GPtrArray *paths)
{
    g_ptr_array_add(paths, pl_events_file_path(path));
}

const PlReader pl_reader_delimited = {
    .recognise = recognise, .read = read_delimited, .list_files = list_files};
