#pragma once

#include "recording/recording.h"
#include "recording/sample-file.h"

/* A folder's description. It stays a JSON object in memory, so that keys from a later program
 * survive an edit. */

/* Where a channel's samples are. */
typedef struct {
    guint file;
    guint column;
    gint64 n_samples; /* -1 until the recording is closed */
} PlChannelPlace;

JsonObject *pl_description_new(void);

/* Fails with PL_ERROR_NEWER_VERSION, or with PL_ERROR_INVALID if it is missing or damaged. The
 * getters below can trust one that was read. */
JsonObject *pl_description_read(const PlFolderFiles *folder, const char *name, GError **error);

/* Replaces the description and its spare copy. */
gboolean pl_description_write(JsonObject *description, const PlFolderFiles *folder, GError **error);

gboolean pl_description_is_closed(JsonObject *description);
void pl_description_set_closed(JsonObject *description);

guint pl_description_n_files(JsonObject *description);
PlSampleLayout pl_description_file(JsonObject *description, guint index);
void pl_description_add_file(JsonObject *description, const PlSampleLayout *layout);

/* Setting the place one past the last adds a channel. */
guint pl_description_n_channels(JsonObject *description);
PlChannelPlace pl_description_place(JsonObject *description, guint index);
void pl_description_set_place(JsonObject *description, guint index, PlChannelPlace place);

/* The first channel's rate. Setting it changes every file's rate and start in proportion. */
double pl_description_rate_hz(JsonObject *description);
void pl_description_set_rate(JsonObject *description, double rate_hz);

/* Copies a recording's details, and what it knows of the channels that have a place. */
void pl_description_update(JsonObject *description, PlRecording *recording);
void pl_description_set_detail(JsonObject *description, const char *key, const char *value);

/* The other way: into a recording with no channels yet, given one PlSeries for each. */
void pl_description_fill(JsonObject *description, const GPtrArray *series, PlRecording *recording);
