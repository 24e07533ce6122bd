#pragma once

#include "acquire/gauge-run.h"
#include "acquire/protocol-job.h"
#include "acquire/protocol-step.h"

/* Runs any protocol. The steps as they were done, and the findings, go into the recording's log.
 * Use it from one thread; it measures in another. */

typedef enum {
    PL_PROTOCOL_SUBJECT,
    PL_PROTOCOL_SETTING_UP, /* the channels and the parameters */
    PL_PROTOCOL_GAUGES,     /* see `gauges` */
    PL_PROTOCOL_STEPS,      /* see `run` */
    PL_PROTOCOL_STOPPED,    /* the cuff was vented, and only the operator can go on */
    PL_PROTOCOL_DONE,
} PlProtocolStage;

/* Read the members freely. Set the channels and parameters of `setup` directly, while setting up.
 */
typedef struct {
    PlAcquisition *acquisition;
    const PlProtocol *protocol;
    PlExaminationSetup setup;

    PlProtocolStage stage;
    PlGaugeRun *gauges; /* it outlives its stage until the next update */
    PlStepRun run;
    const PlStep *list; /* the protocol's before, round or after */
    guint list_entries; /* how many steps had been logged when it began */
    guint rounds_wanted;
    const char *stopped_because; /* may be NULL */

    double measure_at_s; /* infinite unless the findings are out of date */
    PlProtocolJob *job;
    guint result_id;
    GError *failure; /* why there are no findings */
} PlProtocolTask;

/* Free it before the acquisition; that vents the cuff. */
PlProtocolTask *pl_protocol_task_new(PlAcquisition *acquisition, const PlProtocol *protocol);
/* By the channels that there are now. A wearable's are left for the operator to choose. */
void pl_protocol_task_suggest_setup(PlProtocolTask *task);

void pl_protocol_task_free(PlProtocolTask *task);

/* As often as the steps are to be timed. */
void pl_protocol_task_update(PlProtocolTask *task);

typedef enum {
    PL_PROTOCOL_DO_NEXT, /* in a step that runs by itself, it stops */
    PL_PROTOCOL_DO_BACK,
    PL_PROTOCOL_DO_KEEP_CALIBRATION,
    PL_PROTOCOL_DO_SKIP,
    PL_PROTOCOL_DO_ADD_ROUND,
    PL_PROTOCOL_DO_FINISH,
    PL_PROTOCOL_N_DEEDS,
} PlProtocolDeed;

/* Doing what cannot be done now has no effect. */
gboolean pl_protocol_task_can(PlProtocolTask *task, PlProtocolDeed deed);
void pl_protocol_task_do(PlProtocolTask *task, PlProtocolDeed deed);

/* In a PL_STEP_ASK: the value to offer, and the operator's. NaN is none. */
double pl_protocol_task_answer(const PlProtocolTask *task);
void pl_protocol_task_set_answer(PlProtocolTask *task, double value);

/* Why it cannot go on, translated; otherwise NULL. */
const char *pl_protocol_task_obstacle(const PlProtocolTask *task);

/* Whether the device can do all that the protocol asks of the cuff, and that is something. */
gboolean pl_protocol_task_is_automatic(const PlProtocolTask *task);

gboolean pl_protocol_task_is_measuring(const PlProtocolTask *task);
