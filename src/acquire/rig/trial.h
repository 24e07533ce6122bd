#pragma once

#include "acquire/acquisition.h"
#include "acquire/rig/finding.h"

/* Switching one of a rig's outputs on, under the guard, and judging it by what the sensors show. */

#define PL_RIG_LEAST_LEAK_TEST_MMHG 30.0
#define PL_RIG_USUAL_LEAK_TEST_MMHG 200.0 /* as high as a digit's cuff usually goes */
#define PL_RIG_MOST_LEAK_TEST_MMHG 280.0

typedef struct PlRigTrialKind PlRigTrialKind;

/* Set the first four, and zero the rest. */
typedef struct {
    const PlRigTrialKind *kind;
    PlAcquisition *acquisition;
    double leak_test_mmhg;
    GPtrArray *findings;

    double start_s;
} PlRigTrial;

struct PlRigTrialKind {
    const char *id;
    PlOutput output;
    const char *title;  /* marked with N_(), as are the next two */
    const char *notice; /* what the operator consents to */
    const char *button;

    /* Translated; NULL if it can be tried. */
    const char *(*find_hindrance)(PlAcquisition *acquisition);
    void (*start)(PlRigTrial *trial);

    /* Returns TRUE once it is over, and its findings have been added. */
    gboolean (*poll)(PlRigTrial *trial);
};

extern const PlRigTrialKind pl_rig_large_shunt_trial, pl_rig_small_shunt_trial;
extern const PlRigTrialKind pl_rig_pump_trial, pl_rig_bleed_trial, pl_rig_inflator_trial;
extern const PlRigTrialKind pl_rig_leak_trial;

/* Adds a finding under the trial's own id and title. */
#define pl_rig_trial_report(trial, ...)                                                            \
    pl_rig_finding_add((trial)->findings, (trial)->kind->id, _((trial)->kind->title), __VA_ARGS__)
