#pragma once

#include "devices/byte-stream.h"

/* Talking to a device that is not yet sending samples. */
typedef struct {
    PlByteStream *bytes;
    GCancellable *cancellable;
    const char *maker; /* for messages */
} PlDialogue;

/* Sends, then discards what comes until the port has been quiet for a tenth of a second. */
gboolean pl_dialogue_tell(const PlDialogue *dialogue, const void *bytes, gsize count,
                          GError **error);

/* Sends the question, and returns the first line that holds `start`, from there on. */
char *pl_dialogue_ask(const PlDialogue *dialogue, const char *question, const char *start,
                      GError **error);

/* Sends each, with a pause for the device to obey. It is for closing, so errors are ignored. */
void pl_dialogue_part(PlByteStream *bytes, const PlMessage *messages);

double pl_monotonic_s(void);
