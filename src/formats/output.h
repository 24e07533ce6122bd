#pragma once

#include <glib.h>
#include <stdio.h>

/* Files that appear whole or not at all. Each is written under a hidden name beside its place,
 * private to the user unless it replaces a file that was not. */
typedef struct PlOutput PlOutput;

/* The source, which may be NULL, is a file or folder. No file that it is read from is replaced,
 * under any name. */
PlOutput *pl_output_new(const char *source);

/* Removes whatever was not committed. */
void pl_output_free(PlOutput *output);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(PlOutput, pl_output_free)

/* A seekable stream, which the output owns. A library may write to its fileno() instead. */
FILE *pl_output_open(PlOutput *output, const char *path, GError **error);

/* Fails if the path leads to a file that the source is read from. Opening checks this for the
 * output's own source. */
gboolean pl_output_spares(const char *source, const char *path, GError **error);

/* fwrite() with an error. */
gboolean pl_output_write(FILE *stream, const void *bytes, gsize count, GError **error);

/* Waits until all files are on the disk, then moves them into place, the first one last. */
gboolean pl_output_commit(PlOutput *output, GError **error);
