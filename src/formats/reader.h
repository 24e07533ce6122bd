#pragma once

#include "formats/formats.h"

/* What a reader may look at to tell whether a path is its own. */
typedef struct {
    const char *path;
    gboolean is_folder;
    const char *head; /* the first bytes, then a zero; empty for a folder */
    gsize head_length;
    const char *text; /* the first lines in UTF-8, each ended by \n; empty if it is not text */
} PlProbe;

/* The surest reader gets the file. Among equals, the first in the table does. */
typedef enum {
    PL_CONFIDENCE_NONE,
    PL_CONFIDENCE_POSSIBLE, /* nothing speaks against it */
    PL_CONFIDENCE_LIKELY,   /* it has the right shape */
    PL_CONFIDENCE_CERTAIN,  /* it has the format's signature */
} PlConfidence;

typedef struct {
    PlConfidence (*recognise)(const PlProbe *probe);

    /* The options are never NULL. The caller puts the path before an error. */
    PlRecording *(*read)(const char *path, const PlReadOptions *options, GError **error);

    /* Adds the path of each other file that read() would use, whether or not it exists, so that no
     * export replaces it. NULL if the format has only the one. */
    void (*list_files)(const char *path, GPtrArray *paths);
} PlReader;

/* The kind of an exported event when it is read back. Without its figures, a result is a marker. */
PlEventKind pl_imported_event_kind(const char *id);

/* Adds a channel. One without a name is called "Channel N". */
void pl_add_imported_channel(PlRecording *recording, const PlChannel *channel);

/* Sets an error past PL_MAX_CHANNELS. */
gboolean pl_check_channel_count(double count, GError **error);

/* 0 if there is no such file. */
gint64 pl_file_bytes(const char *path);

/* Always returns FALSE. */
gboolean pl_fail_without_samples(GError **error);

extern const PlReader pl_reader_biopac;
extern const PlReader pl_reader_delimited;
extern const PlReader pl_reader_edf;
extern const PlReader pl_reader_empatica;
extern const PlReader pl_reader_labchart;
extern const PlReader pl_reader_lvm;
extern const PlReader pl_reader_opensignals;
extern const PlReader pl_reader_sound;
extern const PlReader pl_reader_wfdb;
