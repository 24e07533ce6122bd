#pragma once

#include "cli/command.h"
#include "measure/flow.h"

/* The options of the commands that measure inflow, as they were typed. Any may be NULL. */
typedef struct {
    char *gauge;
    char *cuff;
    char *factor;
    char *trigger;
} PlFlowOptions;

void pl_flow_options_clear(PlFlowOptions *options);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(PlFlowOptions, pl_flow_options_clear)

/* Fills in the first PL_FLOW_N_OPTIONS entries. */
#define PL_FLOW_N_OPTIONS 4
void pl_flow_options_describe(PlFlowOptions *options, gboolean takes_two, GOptionEntry *entries);

/* With no factor, the calibration that held during the curves. */
gboolean pl_flow_options_read(const char *factor, const char *trigger, PlFlowSettings *settings,
                              GError **error);

/* The index of the gauge that is named, or with NULL of the only one; -1 with an error. */
int pl_call_gauge(PlCall *call, PlRecording *recording, const char *option, const char *name,
                  GError **error);

/* The same for --cuff. */
int pl_call_cuff(PlCall *call, PlRecording *recording, const char *name, GError **error);

PlFlow *pl_call_flow(PlCall *call, PlRecording *recording, guint gauge, const char *cuff_name,
                     PlFlowSettings settings, GError **error);
