#pragma once

#include <json-glib/json-glib.h>

/* One thing that a check of a rig has found. */

/* The gravest is last. */
typedef enum {
    PL_RIG_MEASURED, /* there is no limit to hold it to */
    PL_RIG_PASSED,
    PL_RIG_NOT_CHECKED,
    PL_RIG_DOUBTFUL,
    PL_RIG_FAILED,
    PL_RIG_N_VERDICTS,
} PlRigVerdict;

/* Translated. */
const char *pl_rig_verdict_label(PlRigVerdict verdict);

typedef struct {
    const char *id;
    PlRigVerdict verdict;
    char *title;
    char *text;
    JsonObject *figures;
} PlRigFinding;

/* Of PlRigFinding. */
GPtrArray *pl_rig_findings_new(void);

/* The id is a literal. The title and the text are translated. */
PlRigFinding *pl_rig_finding_add(GPtrArray *findings, const char *id, const char *title,
                                 PlRigVerdict verdict, const char *format, ...) G_GNUC_PRINTF(5, 6);

/* NaN is null. */
void pl_rig_finding_set(PlRigFinding *finding, const char *key, double value);

/* The gravest, and at least "passed". */
PlRigVerdict pl_rig_findings_verdict(const GPtrArray *findings);

/* That, as a translated sentence. */
const char *pl_rig_conclusion(const GPtrArray *findings);

/* Adds "passed", "complete" and "findings". */
void pl_rig_findings_describe(const GPtrArray *findings, JsonBuilder *builder);
