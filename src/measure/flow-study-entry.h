#pragma once

#include "measure/flow-study.h"

/* A curve as a log entry holds it. Its times count from the entry's own, `origin_s`. */
JsonObject *pl_flow_entry_encode(const PlOcclusion *occlusion, double origin_s);
PlOcclusion pl_flow_entry_decode(JsonObject *object, double origin_s);

gboolean pl_flow_entry_is(const PlEvent *event, const char *type);

/* The index of the channel that an entry names, or -1 if the recording no longer has it. */
int pl_flow_entry_channel(PlRecording *recording, const PlEvent *event);

/* The same for a curve's cuff, which release 0.1.0 did not name. */
int pl_flow_entry_cuff(PlRecording *recording, const PlEvent *event);

void pl_flow_entry_withdraw_all(PlRecording *recording, const char *type);
