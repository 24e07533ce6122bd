#pragma once

#include "measure/examination.h"
#include "recording/recording.h"

/* The measurements that can be made on a finished recording, and logged in it. */

#define PL_MEASUREMENT_MAX_INPUTS 6

typedef struct {
    const char *label; /* marked with N_(); NULL ends the list */
    PlRole role;
    gboolean optional;
    gboolean needs_calibration; /* of a gauge */
    PlRole other_role;          /* a channel of this role keeps it; PL_ROLE_OTHER for none */
    gboolean is_on_limb;        /* a wearable's channel is not suggested */
} PlMeasurementInput;

/* What to measure. Each array has one place for each input. */
typedef struct {
    int channels[PL_MEASUREMENT_MAX_INPUTS]; /* -1 for none */
    double percent_per_volt[PL_MEASUREMENT_MAX_INPUTS];
    double from_s;
    double to_s;
    PlNumbers parameters[PL_MAX_PARAMETERS]; /* an examination's, in its order */
} PlMeasurementRequest;

typedef struct {
    const char *id;
    const char *title;   /* marked with N_() */
    const char *summary; /* marked with N_() */
    PlMeasurementInput inputs[PL_MEASUREMENT_MAX_INPUTS + 1];

    /* The "type" of the results that only its own reader understands. Results of any other type are
     * plain: shown by their text, and tabulated by the numbers in their data. */
    const char *own_types[4];

    /* Logs its results in a draft that holds only the span, and in which the chosen channels alone
     * have the inputs' roles. It may calibrate them. Finding nothing to measure is an error. */
    gboolean (*run)(PlRecording *draft, const int *channels, GError **error);

    const PlExamination *examination; /* if not NULL, it stands in place of run() */

    /* Whether the window lists it for this recording. With NULL, it always does. */
    gboolean (*is_offered)(PlRecording *recording);
} PlMeasurement;

/* The examinations are among them. Ends with NULL. */
const PlMeasurement *const *pl_measurements(void);

/* NULL if there is none. */
const PlMeasurement *pl_measurement_find(const char *id);

/* All of the recording, and the channels that their roles suggest. */
PlMeasurementRequest pl_measurement_suggest(const PlMeasurement *measurement,
                                            PlRecording *recording);

/* Translated advice on what the request lacks; NULL if it can be run. */
const char *pl_measurement_check(const PlMeasurement *measurement,
                                 const PlMeasurementRequest *request);

/* Results that are not yet in the recording. */
typedef struct PlMeasured PlMeasured;

/* Reads every sample of the span, and leaves the recording as it is. */
PlMeasured *pl_measurement_run(const PlMeasurement *measurement, PlRecording *recording,
                               const PlMeasurementRequest *request, GError **error);

/* Gives the recording the results, and the roles and calibrations that they rest on. Results from
 * outside the span stay. Returns how many entries that added. */
guint pl_measured_keep(const PlMeasured *measured, PlRecording *recording);

void pl_measured_free(PlMeasured *measured);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(PlMeasured, pl_measured_free)

gboolean pl_result_is_plain(const PlEvent *event);
gboolean pl_measurement_has_own_results(const PlMeasurement *measurement, PlRecording *recording);
