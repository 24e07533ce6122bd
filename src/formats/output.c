#include "formats/output.h"

#include "base/error.h"
#include "base/i18n.h"
#include "formats/formats.h"
#include "recording/folder.h"

#include <errno.h>
#include <fcntl.h>
#include <gio/gio.h>
#include <glib/gstdio.h>
#include <stdlib.h>
#include <unistd.h>

typedef struct {
    char *path;
    char *hidden_path; /* NULL once it is in place */
    FILE *stream;
} Draft;

struct PlOutput {
    char *source;
    GArray *drafts;
};

static void
clear_draft(gpointer data)
{
    Draft *draft = data;

    if (draft->stream != NULL)
        fclose(draft->stream);
    if (draft->hidden_path != NULL)
        g_unlink(draft->hidden_path);
    g_free(draft->hidden_path);
    g_free(draft->path);
}

PlOutput *
pl_output_new(const char *source)
{
    PlOutput *output = g_new0(PlOutput, 1);

    output->source = g_strdup(source);
    output->drafts = g_array_new(FALSE, FALSE, sizeof(Draft));
    g_array_set_clear_func(output->drafts, clear_draft);
    return output;
}

void
pl_output_free(PlOutput *output)
{
    g_array_unref(output->drafts);
    g_free(output->source);
    g_free(output);
}

static gboolean
fail_with_errno(GError **error)
{
    int code = errno;

    g_set_error_literal(error, G_IO_ERROR, g_io_error_from_errno(code), g_strerror(code));
    return FALSE;
}

static gboolean
is_same_file(gconstpointer path, gconstpointer status)
{
    const GStatBuf *other = status;
    GStatBuf own;

    return g_stat(path, &own) == 0 && own.st_dev == other->st_dev && own.st_ino == other->st_ino;
}

gboolean
pl_output_spares(const char *source, const char *path, GError **error)
{
    GStatBuf target;
    guint index = 0;

    if (source == NULL || g_stat(path, &target) != 0)
        return TRUE;

    g_autoptr(GPtrArray) files = pl_formats_source_files(source);
    if (!g_ptr_array_find_with_equal_func(files, &target, is_same_file, &index))
        return TRUE;

    g_autofree char *name = g_filename_display_basename(files->pdata[index]);
    if (index == 0)
        g_set_error_literal(error, PL_ERROR, PL_ERROR_FAILED,
                            _("This is the file being read. Choose another name."));
    else
        g_set_error(error, PL_ERROR, PL_ERROR_FAILED,
                    _("This would replace “%s”, which is part of the recording being read. Choose "
                      "another name."),
                    name);
    return FALSE;
}

static gboolean
may_replace(const PlOutput *output, const char *path, const GStatBuf *target, GError **error)
{
    g_autofree char *folder = g_path_get_dirname(path);
    const char *refusal = NULL;

    if (!S_ISREG(target->st_mode))
        refusal = _("This is a folder or a device, not a file. Choose another name.");
    else if (pl_folder_is_recording(folder))
        refusal = _("This file is inside a recording, so it is not replaced. Choose another name.");
    else
        return pl_output_spares(output->source, path, error) &&
               (g_access(path, W_OK) == 0 || fail_with_errno(error));
    g_set_error_literal(error, PL_ERROR, PL_ERROR_FAILED, refusal);
    return FALSE;
}

FILE *
pl_output_open(PlOutput *output, const char *path, GError **error)
{
    /* A link stays a link, and the file behind it is replaced. */
    g_autofree char *existing = realpath(path, NULL);
    g_autofree char *folder = g_path_get_dirname(existing != NULL ? existing : path);
    g_autofree char *hidden_path = g_build_filename(folder, ".plethora-XXXXXX", NULL);
    GStatBuf target = {.st_mode = 0600};

    if (g_stat(path, &target) == 0 &&
        !may_replace(output, existing != NULL ? existing : path, &target, error))
        return NULL;
    int fd = g_mkstemp_full(hidden_path, O_RDWR | O_CLOEXEC, (int)(target.st_mode & 0666));
    if (fd < 0) {
        fail_with_errno(error);
        return NULL;
    }
    Draft draft = {g_strdup(existing != NULL ? existing : path), g_steal_pointer(&hidden_path),
                   fdopen(fd, "w+")};
    g_array_append_val(output->drafts, draft);
    return draft.stream;
}

gboolean
pl_output_write(FILE *stream, const void *bytes, gsize count, GError **error)
{
    return fwrite(bytes, 1, count, stream) == count || fail_with_errno(error);
}

static gboolean
finish(Draft *draft, GError **error)
{
    errno = EIO; /* for an earlier failure that the stream only remembers */
    if (fflush(draft->stream) != 0 || ferror(draft->stream) ||
        (fsync(fileno(draft->stream)) != 0 && errno != EINVAL))
        return fail_with_errno(error);
    return fclose(g_steal_pointer(&draft->stream)) == 0 || fail_with_errno(error);
}

gboolean
pl_output_commit(PlOutput *output, GError **error)
{
    for (guint i = 0; i < output->drafts->len; i++) {
        if (!finish(&g_array_index(output->drafts, Draft, i), error))
            return FALSE;
    }
    for (guint i = output->drafts->len; i-- > 0;) {
        Draft *draft = &g_array_index(output->drafts, Draft, i);

        if (g_rename(draft->hidden_path, draft->path) != 0)
            return fail_with_errno(error);
        g_clear_pointer(&draft->hidden_path, g_free);
    }
    return TRUE;
}
