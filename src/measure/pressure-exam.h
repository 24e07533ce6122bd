#pragma once

#include "measure/indices.h"
#include "measure/pressure-site.h"
#include "measure/pressure.h"
#include "recording/recording.h"

/* A finger and toe pressure examination. It lives wholly in a recording's log: a change adds an
 * entry, and a PlPressureExam is a snapshot read from the entries that stand. Nothing is measured
 * again. What is absent is NaN. */

/* The "type" of its entries. */
#define PL_PRESSURE_READING_TYPE "pressure-reading"
#define PL_PRESSURE_SCHEME_TYPE "threshold-scheme"

/* The weight of a column of blood. */
#define PL_BLOOD_MMHG_PER_CM 0.77

/* What a cuff at that height above the heart would read level with it: whole, and not below 0. */
double pl_pressure_at_heart_mmhg(double cuff_mmhg, double height_cm);

typedef struct {
    PlBodySite site;
    int channel;          /* the probe's index in the recording; -1 for a typed pressure */
    double cuff_width_cm; /* NaN if not stated */
    double height_cm;     /* of the cuff above the heart */
} PlCuffPlacement;

typedef struct {
    guint id;     /* of the entry that stands */
    guint key;    /* of its first entry: corrections keep it */
    guint number; /* among its site's readings, from 1 */
    guint site;   /* its index in the examination's sites */
    PlCuffPlacement placement;
    int cuff_channel;
    gboolean typed;              /* then it has no marker, and `automatic` is empty */
    PlPressureReading automatic; /* as the program found it */

    double time_s;        /* of the marker */
    double cuff_mmhg;     /* at the marker */
    double systolic_mmhg; /* the number shown: at heart level, and whole */
    gboolean moved;       /* the operator placed the marker */
    gboolean uncertain;   /* the program doubts it, and the operator has not placed the marker */
    gboolean rejected;
    gboolean used; /* the site's pressure rests on it */

    const char *changed_by; /* "" if no operator was named; NULL if it was never changed */
    const char *changed_at; /* ISO 8601; likewise */
    const char *version;    /* of the program that measured it */
} PlExamReading;

/* The pressure at one site. A typed pressure stands in place of any that were measured. */
typedef struct {
    PlBodySite site;
    int channel;              /* of its first reading: it tells unknown sites apart */
    const char *label;        /* translated; the channel's name if the site is unknown */
    const char *channel_name; /* as it is stored, if the site is unknown; may be NULL */
    double systolic_mmhg;     /* at heart level, and whole */
    PlPressureAgreement agreement;
    gboolean uncertain;
    gboolean typed;
    guint n_readings;
} PlExamSite;

typedef struct {
    PlIndexKind kind;
    guint site; /* its index in the examination's sites */
    double value;
    PlIndexClass index_class;
    gboolean uncertain;
} PlExamIndex;

typedef struct {
    PlRecording *recording;
    PlThresholdScheme scheme;
    PlExamReading *readings; /* by time */
    guint n_readings;
    PlExamSite *sites; /* toes, fingers, ankles, arms; left before right */
    guint n_sites;
    PlExamIndex *indices; /* in the order of their sites; none without an arm pressure */
    guint n_indices;
    double arm_mmhg;                 /* the higher arm's */
    int wifi_grade[PL_N_BODY_SIDES]; /* or PL_WIFI_NO_GRADE */
} PlPressureExam;

/* Never NULL: a recording with no such entries gives an examination with no readings. */
PlPressureExam *pl_pressure_exam_read(PlRecording *recording);
void pl_pressure_exam_free(PlPressureExam *exam);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(PlPressureExam, pl_pressure_exam_free)

/* NULL if there is none. */
const PlExamReading *pl_pressure_exam_find_reading(const PlPressureExam *exam, guint key);
const PlExamSite *pl_pressure_exam_find_site(const PlPressureExam *exam, PlBodySite site);

/* In words, translated. */

/* "62 mmHg", "Above 180 mmHg" or "No pulse detected". */
char *pl_exam_reading_value_text(const PlExamReading *reading);

/* One line, as in the log: "Left great toe: 62 mmHg (rejected)". */
char *pl_exam_reading_summary(const PlExamReading *reading);

/* Sentences on its warnings, its height correction, and who changed it from what. */
GStrv pl_exam_reading_remarks(const PlExamReading *reading);

/* What the site's pressure rests on: "Mean of readings 1 and 3." */
char *pl_pressure_exam_site_basis(const PlPressureExam *exam, guint site);

/* Sentences on what a reader must not miss: a toe under 30 mmHg, arms that differ. */
GStrv pl_pressure_exam_findings(const PlPressureExam *exam);

/* The rules for repeats and indices, with the scheme's name. */
char *pl_pressure_exam_rules(const PlPressureExam *exam);

/* Changes. Each adds to the log, so read the examination again afterwards. `who` may be NULL. */

/* Returns the new reading's key. */
guint pl_pressure_exam_add(PlRecording *recording, const PlCuffPlacement *placement,
                           int cuff_channel, const PlPressureReading *reading);

/* Measures every deflation in a recording and logs it, except those that the log already has for
 * that probe. One that was read from another cuff, or on another scale, is replaced, and keeps its
 * site and corrections. With a NULL placement, the site is unknown. Returns the number of
 * deflations, or -1 with an error. It reads every sample, so call it off the main loop. */
int pl_pressure_exam_measure(PlRecording *recording, guint ppg_channel, guint cuff_channel,
                             const PlCuffPlacement *placement, GError **error);

/* A pressure taken with another instrument. NaN takes it back. */
void pl_pressure_exam_type(PlRecording *recording, PlBodySite site, double systolic_mmhg,
                           const char *who);

void pl_pressure_exam_set_scheme(PlRecording *recording, PlThresholdScheme scheme);

/* The marker stays within its deflation. NaN, or the automatic time, restores the automatic value.
 * FALSE, with nothing logged, if it would not move or the cuff has no samples there. */
gboolean pl_pressure_exam_move(PlRecording *recording, const PlExamReading *reading, double time_s,
                               const char *who);

/* The reading as that would leave it. Nothing is logged. */
PlExamReading pl_exam_reading_moved(PlRecording *recording, const PlExamReading *reading,
                                    double time_s);

/* The time of the beat after (direction 1) or before (-1) the marker; NaN outside the deflation. */
double pl_exam_reading_next_beat_s(const PlExamReading *reading, int direction);

void pl_pressure_exam_reject(PlRecording *recording, const PlExamReading *reading,
                             gboolean rejected, const char *who);

/* Corrects the site, the cuff's width or the height. The channel stays. */
void pl_pressure_exam_place(PlRecording *recording, const PlExamReading *reading,
                            const PlCuffPlacement *placement, const char *who);
