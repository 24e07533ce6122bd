#pragma once

#include "recording/recording.h"

/* How a driver fills a recording: channels that are sampled together, at one rate. */
typedef struct PlStream PlStream;

/* Adds the channels, whose `raw` is ignored. Where the recording already has one of that name,
 * unit and rate, the device has come back after a loss, and the stream carries on at its end. */
PlStream *pl_stream_new(PlRecording *recording, double rate_hz, const PlChannel *channels,
                        guint n_channels);
void pl_stream_free(PlStream *stream);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(PlStream, pl_stream_free)

/* Whether an open stream fills it. */
gboolean pl_stream_feeds(const PlSeries *series);

/* Each frame is one sample of every channel. */
void pl_stream_push(PlStream *stream, const float *frames, gsize n_frames);

/* Marks frames as lost, and logs the gap. */
void pl_stream_lose(PlStream *stream, gint64 n_frames);

/* The same without an entry in the log. */
void pl_stream_skip(PlStream *stream, gint64 n_frames);

/* Frames so far, the lost ones too. */
gint64 pl_stream_length(const PlStream *stream);

/* Calls back once, just before any stream next grows in this thread, even within a driver's open().
 * That is the moment when a gap ends. NULL cancels it. */
void pl_stream_before_next_frames(void (*callback)(gpointer user_data), gpointer user_data);

/* Makes that call now, for a driver that must know where the gap ends before it places frames. */
void pl_stream_announce_frames(void);
