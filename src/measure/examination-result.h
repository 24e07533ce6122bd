#pragma once

#include "measure/examination-setup.h"

/* An examination's findings in a recording's log. They are read back, never measured again. */

#define PL_EXAMINATION_TYPE "examination"

/* The text is the recording's own. */
typedef struct {
    const PlEvent *event;
    const char *id;           /* the examination's */
    const char *title;        /* translated */
    PlExaminationSetup setup; /* with no examination, if this version does not know it */
    PlFindings *findings;
    gboolean rejected;
} PlExaminationResult;

/* Of PlExaminationResult, by time. */
GPtrArray *pl_examination_results_read(PlRecording *recording);

/* The id of the result that measuring this would make anew: of the same sensors, span and
 * parameters, and not rejected. 0 if there is none. */
guint pl_examination_result_find(PlRecording *recording, const PlExaminationSetup *setup,
                                 const PlExaminationInput *input);

/* With the span and the calibration that the input had. `replaces` may be 0. Returns the entry's
 * id, which is that of an earlier entry if one says just the same. */
guint pl_examination_result_log(PlRecording *recording, const PlExaminationSetup *setup,
                                const PlExaminationInput *input, const PlFindings *findings,
                                guint replaces);

void pl_examination_result_reject(PlRecording *recording, const PlExaminationResult *result,
                                  gboolean rejected);
