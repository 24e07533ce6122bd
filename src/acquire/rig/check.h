#pragma once

#include "acquire/rig/trial.h"

/* Checks a rig with nobody attached: first its signals, then each output in turn and its tightness,
 * each with the operator's consent. One thread uses it, and nothing in it blocks. */
typedef struct PlRigCheck PlRigCheck;

#define PL_RIG_USUAL_LISTENING_S 5.0

typedef struct {
    double listening_s;
    gboolean tries_outputs;
    double leak_test_mmhg; /* 0 for none */
} PlRigPlan;

typedef enum {
    PL_RIG_LISTENING,
    PL_RIG_ASKING, /* for consent to the present trial */
    PL_RIG_TRYING,
    PL_RIG_DONE,
} PlRigStage;

/* The acquisition must outlast it. Freeing it vents the cuff. */
PlRigCheck *pl_rig_check_new(PlAcquisition *acquisition, const PlRigPlan *plan);
void pl_rig_check_free(PlRigCheck *check);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(PlRigCheck, pl_rig_check_free)

/* Call it several times a second. */
PlRigStage pl_rig_check_poll(PlRigCheck *check);

/* While asking or trying; otherwise NULL. */
const PlRigTrialKind *pl_rig_check_trial(const PlRigCheck *check);

/* The operator's answer. Only the operator may give consent: it can inflate the cuff. */
void pl_rig_check_answer(PlRigCheck *check, gboolean consents);

/* Listening is step 1, and the end is the last. The count grows when the device connects. */
guint pl_rig_check_step(const PlRigCheck *check);
guint pl_rig_check_n_steps(const PlRigCheck *check);

/* Of PlRigFinding; it grows as the check goes on. */
const GPtrArray *pl_rig_check_findings(const PlRigCheck *check);

/* Writes what passed between the computer and the device, with the findings, and the options that
 * would repeat the check. No name, date or port is in it. */
gboolean pl_rig_check_save_traffic(const PlRigCheck *check, const char *path, GError **error);
