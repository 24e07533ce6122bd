/* Measures a recording's deflations, and squares them with the readings that its log holds. */

#include "measure/pressure-deflation.h"
#include "measure/pressure-exam-entry.h"

#include <math.h>

/* How far the same samples on the same scale may read apart. A peak depends on where the scan
 * began. */
#define SAME_READING_MMHG 0.1
#define SAME_PEAK_MMHG 2.0

/* A cuff's pressure is a mean over this much to either side. */
#define REACH_S 0.1

typedef struct {
    const PlPressureExam *exam; /* as it was before */
    PlCuffPlacement placement;
    int cuff_channel;
    const PlSeries *cuff;
    gboolean *is_replaced; /* for each of the examination's readings */
} Pass;

static gboolean
covers(const Pass *pass, double from_s, double to_s)
{
    return from_s >= pl_series_start_s(pass->cuff) && to_s <= pl_series_end_s(pass->cuff);
}

/* A reading from outside the span that is being measured stays as it is. */
static gboolean
is_in_span(const Pass *pass, const PlExamReading *logged)
{
    const double time_s = pl_recording_event(pass->exam->recording, logged->id)->time_s;

    return covers(pass, time_s, time_s);
}

/* The samples never change, so a cuff that now reads otherwise has been given another scale. This
 * needs nothing that earlier releases did not store, and a better method alone does not trip it. */
static gboolean
has_other_scale(const Pass *pass, const PlPressureReading *logged)
{
    const PlDeflation *deflation = &logged->deflation;
    const double now_mmhg = covers(pass, logged->time_s - REACH_S, logged->time_s + REACH_S)
                                ? pl_pressure_cuff_at(pass->cuff, logged->time_s)
                                : NAN;

    if (isfinite(now_mmhg) && isfinite(logged->systolic_mmhg))
        return fabs(now_mmhg - logged->systolic_mmhg) > SAME_READING_MMHG;
    return covers(pass, deflation->inflation_s, deflation->end_s) &&
           fabs(pl_deflation_peak_mmhg(deflation, pass->cuff) - deflation->peak_mmhg) >
               SAME_PEAK_MMHG;
}

static gboolean
is_outdated(const Pass *pass, const PlExamReading *logged)
{
    return is_in_span(pass, logged) && (logged->cuff_channel != pass->cuff_channel ||
                                        has_other_scale(pass, &logged->automatic));
}

/* The probe's reading at that time, against whichever cuff. NULL if there is none. */
static const PlExamReading *
find_logged(const Pass *pass, const PlDeflation *deflation)
{
    for (guint i = 0; i < pass->exam->n_readings; i++) {
        const PlExamReading *logged = &pass->exam->readings[i];

        if (logged->placement.channel == pass->placement.channel &&
            logged->automatic.deflation.start_s < deflation->end_s &&
            deflation->start_s < logged->automatic.deflation.end_s)
            return logged;
    }
    return NULL;
}

/* The site, a rejection and a marker's place are the operator's, and hold on any scale. */
static void
replace(const Pass *pass, const PlExamReading *logged, const PlPressureReading *found)
{
    PlRecording *recording = pass->exam->recording;
    gboolean *is_replaced = &pass->is_replaced[logged - pass->exam->readings];
    PlExamReading entry = pl_exam_reading_blank(&logged->placement);

    entry.cuff_channel = pass->cuff_channel;
    entry.automatic = *found;
    entry = pl_exam_reading_moved(recording, &entry, NAN);
    if (!*is_replaced) {
        entry.id = logged->id;
        entry.rejected = logged->rejected;
        entry.changed_by = logged->changed_by;
        entry.changed_at = logged->changed_at;
        if (logged->moved)
            entry = pl_exam_reading_moved(recording, &entry, logged->time_s);
    }
    pl_exam_entry_write(recording, &entry);
    *is_replaced = TRUE;
}

/* What only a wrong scale made into a deflation. Those of another cuff may be sound. */
static void
withdraw_leftovers(const Pass *pass)
{
    for (guint i = 0; i < pass->exam->n_readings; i++) {
        const PlExamReading *logged = &pass->exam->readings[i];

        if (!pass->is_replaced[i] && logged->placement.channel == pass->placement.channel &&
            logged->cuff_channel == pass->cuff_channel && is_outdated(pass, logged))
            pl_recording_log(pass->exam->recording,
                             &(PlEvent){.kind = PL_EVENT_WITHDRAWN,
                                        .time_s = pl_recording_end_s(pass->exam->recording),
                                        .replaces = logged->id});
    }
}

int
pl_pressure_exam_measure(PlRecording *recording, guint ppg_channel, guint cuff_channel,
                         const PlCuffPlacement *placement, GError **error)
{
    g_autoptr(PlSeries) cuff =
        pl_channel_values_in(pl_recording_channel(recording, cuff_channel), "mmHg", error);
    if (cuff == NULL)
        return -1;

    g_autoptr(PlSeries) ppg = pl_channel_values(pl_recording_channel(recording, ppg_channel));
    g_autoptr(GArray) readings = pl_pressure_measure(ppg, cuff);
    g_autoptr(PlPressureExam) exam = pl_pressure_exam_read(recording);
    g_autofree gboolean *is_replaced = g_new0(gboolean, exam->n_readings);
    Pass pass = {exam, placement != NULL ? *placement : (PlCuffPlacement){.cuff_width_cm = NAN},
                 (int)cuff_channel, cuff, is_replaced};

    pass.placement.channel = (int)ppg_channel;
    for (guint i = 0; i < readings->len; i++) {
        const PlPressureReading *found = &g_array_index(readings, PlPressureReading, i);
        const PlExamReading *logged = find_logged(&pass, &found->deflation);

        if (logged == NULL)
            pl_pressure_exam_add(recording, &pass.placement, pass.cuff_channel, found);
        else if (is_outdated(&pass, logged))
            replace(&pass, logged, found);
    }
    if (readings->len > 0)
        withdraw_leftovers(&pass);
    return (int)readings->len;
}
