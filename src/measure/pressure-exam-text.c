/* An examination in words. */

#include "base/i18n.h"
#include "base/moment.h"
#include "measure/pressure-exam.h"

#include <math.h>

#define SEVERE_TOE_MMHG 30
#define ARM_DIFFERENCE_MMHG 15

static void add(GStrvBuilder *lines, const char *format, ...) G_GNUC_PRINTF(2, 3);

static void
add(GStrvBuilder *lines, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    g_autofree char *line = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    g_strv_builder_add(lines, line);
}

char *
pl_exam_reading_value_text(const PlExamReading *reading)
{
    const PlPressureReading *automatic = &reading->automatic;

    if (isfinite(reading->systolic_mmhg))
        return g_strdup_printf(_("%.0f mmHg"), reading->systolic_mmhg);
    if (automatic->status == PL_PRESSURE_NOT_OCCLUDED)
        return g_strdup_printf(_("Above %.0f mmHg"),
                               pl_pressure_at_heart_mmhg(automatic->deflation.peak_mmhg,
                                                         reading->placement.height_cm));
    if (pl_pressure_reading_warns(automatic, PL_PRESSURE_WARNING_RELEASED_EARLY))
        return g_strdup(_("Released too soon"));
    return g_strdup(pl_pressure_status_label(PL_PRESSURE_NO_PULSE));
}

char *
pl_exam_reading_summary(const PlExamReading *reading)
{
    const char *site = pl_body_site_label(reading->placement.site);
    g_autofree char *value = pl_exam_reading_value_text(reading);

    if (reading->rejected)
        return g_strdup_printf(_("%s: %s (rejected)"), site, value);
    if (reading->typed)
        return g_strdup_printf(_("%s: %s (typed)"), site, value);
    if (reading->moved)
        return g_strdup_printf(_("%s: %s (corrected)"), site, value);
    if (reading->uncertain)
        return g_strdup_printf(_("%s: %s (uncertain)"), site, value);
    return g_strdup_printf(_("%s: %s"), site, value);
}

static void
add_change(GStrvBuilder *lines, const PlExamReading *reading)
{
    g_autofree char *when = pl_moment_describe(reading->changed_at);

    if (when == NULL || reading->typed)
        return;
    if (reading->changed_by != NULL && *reading->changed_by != '\0')
        add(lines, _("Changed by %s on %s."), reading->changed_by, when);
    else
        add(lines, _("Changed on %s."), when);
}

GStrv
pl_exam_reading_remarks(const PlExamReading *reading)
{
    g_autoptr(GStrvBuilder) lines = g_strv_builder_new();
    PlExamReading automatic = *reading;
    double height_cm = reading->placement.height_cm;

    for (PlPressureWarning warning = 0; warning < PL_PRESSURE_WARNING_COUNT; warning++)
        if (pl_pressure_reading_warns(&reading->automatic, warning))
            g_strv_builder_add(lines, pl_pressure_warning_advice(warning));
    if (height_cm != 0 && isfinite(reading->cuff_mmhg))
        add(lines,
            height_cm > 0 ? _("The cuff read %.0f mmHg, %g cm above the heart.")
                          : _("The cuff read %.0f mmHg, %g cm below the heart."),
            reading->cuff_mmhg, fabs(height_cm));
    if (reading->moved) {
        automatic.systolic_mmhg =
            pl_pressure_at_heart_mmhg(reading->automatic.systolic_mmhg, height_cm);
        g_autofree char *value = pl_exam_reading_value_text(&automatic);
        add(lines, _("The marker was placed by hand. Automatic reading: %s."), value);
    }
    add_change(lines, reading);
    return g_strv_builder_end(lines);
}

char *
pl_pressure_exam_site_basis(const PlPressureExam *exam, guint site)
{
    guint used[2] = {0};

    for (guint i = 0; i < exam->n_readings; i++)
        if (exam->readings[i].site == site && exam->readings[i].used)
            used[used[0] != 0] = exam->readings[i].number;
    if (exam->sites[site].typed)
        return g_strdup(_("Typed in."));
    switch (exam->sites[site].agreement) {
    case PL_PRESSURE_REPEATS_SINGLE:
        return g_strdup_printf(_("Reading %u alone."), used[0]);
    case PL_PRESSURE_REPEATS_AGREE:
        return g_strdup_printf(_("Mean of readings %u and %u."), used[0], used[1]);
    case PL_PRESSURE_REPEATS_DISAGREE:
        return g_strdup_printf(_("Mean of readings %u and %u, which are over %.0f mmHg apart."),
                               used[0], used[1], PL_PRESSURE_AGREEMENT_MMHG);
    case PL_PRESSURE_REPEATS_NONE:
    default:
        return g_strdup(_("No reading gave a pressure."));
    }
}

static double
arm_mmhg(const PlPressureExam *exam, PlBodySide side)
{
    const PlExamSite *arm = pl_pressure_exam_find_site(exam, (PlBodySite){PL_PART_ARM, side, 0});

    return arm != NULL ? arm->systolic_mmhg : NAN;
}

GStrv
pl_pressure_exam_findings(const PlPressureExam *exam)
{
    g_autoptr(GStrvBuilder) lines = g_strv_builder_new();
    double difference_mmhg = fabs(arm_mmhg(exam, PL_BODY_LEFT) - arm_mmhg(exam, PL_BODY_RIGHT));

    for (const PlExamSite *site = exam->sites; site < exam->sites + exam->n_sites; site++)
        if (site->site.part == PL_PART_TOE && site->systolic_mmhg < SEVERE_TOE_MMHG)
            add(lines, _("%s: a pressure under %d mmHg suggests severe ischaemia."), site->label,
                SEVERE_TOE_MMHG);
    for (guint i = 0; i < exam->n_indices; i++)
        if (exam->indices[i].index_class == PL_INDEX_INCOMPRESSIBLE)
            add(lines, _("%s: the arteries may be too stiff to compress. Rely on the toe."),
                exam->sites[exam->indices[i].site].label);
    if (difference_mmhg >= ARM_DIFFERENCE_MMHG)
        add(lines, _("The arms differ by %.0f mmHg."), difference_mmhg);
    return g_strv_builder_end(lines);
}

char *
pl_pressure_exam_rules(const PlPressureExam *exam)
{
    return g_strdup_printf(
        _("Each pressure is the mean of the closest two readings, at heart level. Uncertain "
          "readings count only when there are no others. Indices use the higher arm. TBI and ABI "
          "are judged by %s, and the finger index by common practice."),
        pl_threshold_scheme_name(exam->scheme));
}
