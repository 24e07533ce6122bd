#pragma once

#include "recording/recording.h"
#include "signal/filter-chain.h"

#include <gio/gio.h>

/* What a file may hold. Readers refuse more before they allocate for it. */
#define PL_MAX_CHANNELS 1024
#define PL_MAX_LINE_BYTES (1 << 20)
#define PL_MAX_HEADER_LINES 5000
#define PL_MAX_LOST_SAMPLES 500000000 /* in the gaps of one channel: over five days at 1 kHz */

/* Lets another thread follow long work and cancel it. report() may be NULL. */
typedef struct {
    GCancellable *cancellable;
    void (*report)(double fraction, gpointer user_data);
    gpointer user_data;
} PlProgress;

/* Reports how far the work is. FALSE, with an error, once it is cancelled. */
gboolean pl_progress_step(const PlProgress *progress, double fraction, GError **error);

/* What settles an ambiguous file. Zero is the default for each. */
typedef struct {
    double rate_hz;          /* of a file that has no time base */
    const char *time_column; /* COLUMN[:UNIT] */
    char decimal_mark;       /* '.' or ',', where 1,234 could mean either */
    gboolean is_brief;       /* done with before the file could change, so it need not be copied */
    PlProgress progress;
} PlReadOptions;

/* Opens a recording folder or any file that we can read, chosen by its content. The source is never
 * changed. Errors start with the path. The options may be NULL. */
PlRecording *pl_formats_read(const char *path, const PlReadOptions *options, GError **error);

/* The path itself and those of the other files that reading it uses, some of which may not exist.
 */
GPtrArray *pl_formats_source_files(const char *path);

/* Zero is the default for each: everything, unfiltered, in the channels' own units. */
typedef struct {
    const char *format;    /* an extension such as "csv"; NULL for the path's own */
    const char *source;    /* where the recording came from: none of its files is written */
    const guint *channels; /* indices, in the order wanted; NULL for all */
    guint n_channels;
    double from_s; /* becomes second 0 */
    double to_s;   /* 0 for the end */
    gboolean raw;  /* as acquired, without scale or calibration */
    PlFilterSettings filters;
    gboolean anonymous;     /* without names, dates, the device or the text of notes */
    gboolean decimal_comma; /* for text; a CSV file then has semicolons */
    gboolean event_column;  /* for CSV and TSV: events in a column, not in a file of their own */
    PlProgress progress;
} PlWriteOptions;

/* Replaces the file only once the new one is whole. Notices, if not NULL, is set on success to
 * sentences on what the format could not carry. Errors start with the path. */
gboolean pl_formats_write(PlRecording *recording, const char *path, const PlWriteOptions *options,
                          GStrv *notices, GError **error);

/* The formats that can be written, from 0, with a translated label; NULL past the last. */
const char *pl_formats_writable(guint index, const char **label);
