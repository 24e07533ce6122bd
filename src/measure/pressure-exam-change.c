/* Changes to an examination, each a new entry in the log. */

#include "base/i18n.h"
#include "base/json.h"
#include "base/moment.h"
#include "measure/pressure-exam-entry.h"

#include <math.h>

/* Markers closer than this are on the same spot. */
#define SAME_TIME_S 0.02
#define USUAL_BEAT_S 0.85

guint
pl_pressure_exam_add(PlRecording *recording, const PlCuffPlacement *placement, int cuff_channel,
                     const PlPressureReading *reading)
{
    PlExamReading entry = pl_exam_reading_blank(placement);

    entry.cuff_channel = cuff_channel;
    entry.automatic = *reading;
    entry.time_s = reading->time_s;
    entry.cuff_mmhg = reading->systolic_mmhg;
    pl_exam_reading_settle(&entry);
    return pl_exam_entry_write(recording, &entry);
}

static void
log_change(PlRecording *recording, PlExamReading reading, const char *who)
{
    g_autofree char *when = pl_moment_now();

    reading.changed_by = who != NULL ? who : "";
    reading.changed_at = when;
    pl_exam_reading_settle(&reading);
    pl_exam_entry_write(recording, &reading);
}

static const PlExamReading *
find_typed(const PlPressureExam *exam, PlBodySite site)
{
    for (guint i = 0; i < exam->n_readings; i++)
        if (exam->readings[i].typed &&
            pl_body_site_compare(exam->readings[i].placement.site, site) == 0)
            return &exam->readings[i];
    return NULL;
}

void
pl_pressure_exam_type(PlRecording *recording, PlBodySite site, double systolic_mmhg,
                      const char *who)
{
    g_autoptr(PlPressureExam) exam = pl_pressure_exam_read(recording);
    const PlExamReading *earlier = find_typed(exam, site);
    PlExamReading reading = pl_exam_reading_blank(&(PlCuffPlacement){site, -1, NAN, 0});

    reading.id = earlier != NULL ? earlier->id : 0;
    reading.typed = TRUE;
    reading.cuff_mmhg = systolic_mmhg;
    if (isfinite(systolic_mmhg) && (earlier == NULL || earlier->cuff_mmhg != systolic_mmhg))
        log_change(recording, reading, who);
    else if (!isfinite(systolic_mmhg) && earlier != NULL)
        pl_recording_log(recording, &(PlEvent){.kind = PL_EVENT_WITHDRAWN,
                                               .time_s = pl_recording_end_s(recording),
                                               .replaces = earlier->id});
}

void
pl_pressure_exam_set_scheme(PlRecording *recording, PlThresholdScheme scheme)
{
    const PlEvent *earlier = pl_exam_entry_find_scheme(recording);
    const char *id = pl_threshold_scheme_id(scheme);

    if (earlier != NULL && g_str_equal(pl_json_get_string(earlier->data, "scheme", ""), id))
        return;

    g_autoptr(JsonObject) data = json_object_new();
    g_autofree char *text =
        g_strdup_printf(_("Indices are judged by %s"), pl_threshold_scheme_name(scheme));
    json_object_set_string_member(data, "type", PL_PRESSURE_SCHEME_TYPE);
    json_object_set_string_member(data, "scheme", id);
    pl_recording_log(recording, &(PlEvent){.kind = PL_EVENT_SETTING,
                                           .time_s = pl_recording_end_s(recording),
                                           .text = text,
                                           .data = data,
                                           .replaces = earlier != NULL ? earlier->id : 0});
}

static double
cuff_at(PlRecording *recording, int channel, double time_s)
{
    if (channel < 0)
        return NAN;

    g_autoptr(PlSeries) cuff =
        pl_channel_values_in(pl_recording_channel(recording, (guint)channel), "mmHg", NULL);
    return cuff != NULL ? pl_pressure_cuff_at(cuff, time_s) : NAN;
}

PlExamReading
pl_exam_reading_moved(PlRecording *recording, const PlExamReading *reading, double time_s)
{
    const PlPressureReading *automatic = &reading->automatic;
    PlExamReading changed = *reading;

    changed.moved = isfinite(time_s) && !(fabs(time_s - automatic->time_s) < SAME_TIME_S);
    changed.time_s = automatic->time_s;
    changed.cuff_mmhg = automatic->systolic_mmhg;
    if (changed.moved) {
        changed.time_s = CLAMP(time_s, automatic->deflation.start_s, automatic->deflation.end_s);
        changed.cuff_mmhg = cuff_at(recording, reading->cuff_channel, changed.time_s);
    }
    pl_exam_reading_settle(&changed);
    return changed.moved && isnan(changed.cuff_mmhg) ? *reading : changed;
}

/* A marker with no value waits at the end of its deflation: a click there must not give it one. */
gboolean
pl_pressure_exam_move(PlRecording *recording, const PlExamReading *reading, double time_s,
                      const char *who)
{
    PlExamReading changed = pl_exam_reading_moved(recording, reading, time_s);
    double from_s =
        isfinite(reading->time_s) ? reading->time_s : reading->automatic.deflation.end_s;

    if (changed.moved ? fabs(changed.time_s - from_s) < SAME_TIME_S : !reading->moved)
        return FALSE;
    log_change(recording, changed, who);
    return TRUE;
}

/* Beyond the beats that were found, the rhythm is taken to go on. */
double
pl_exam_reading_next_beat_s(const PlExamReading *reading, int direction)
{
    const PlPressureReading *automatic = &reading->automatic;
    guint count = automatic->beat_count;
    double beat_s = count > 1
                        ? (automatic->beats_s[count - 1] - automatic->beats_s[0]) / (count - 1)
                        : USUAL_BEAT_S;
    double step_s = INFINITY;

    for (guint i = 0; i < count; i++) {
        double ahead_s = direction * (automatic->beats_s[i] - reading->time_s);

        if (ahead_s > SAME_TIME_S)
            step_s = fmin(step_s, ahead_s);
    }

    double next_s = reading->time_s + direction * (step_s < 2 * beat_s ? step_s : beat_s);
    return next_s >= automatic->deflation.start_s && next_s <= automatic->deflation.end_s ? next_s
                                                                                          : NAN;
}

void
pl_pressure_exam_reject(PlRecording *recording, const PlExamReading *reading, gboolean rejected,
                        const char *who)
{
    PlExamReading changed = *reading;

    changed.rejected = rejected;
    log_change(recording, changed, who);
}

void
pl_pressure_exam_place(PlRecording *recording, const PlExamReading *reading,
                       const PlCuffPlacement *placement, const char *who)
{
    PlExamReading changed = *reading;

    changed.placement = *placement;
    changed.placement.channel = reading->placement.channel;
    log_change(recording, changed, who);
}
