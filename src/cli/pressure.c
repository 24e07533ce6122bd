#include "measure/pressure.h"
#include "base/i18n.h"
#include "cli/command.h"

#include <math.h>

static void
print_reading(const PlPressureReading *reading, guint number)
{
    const char *status = pl_pressure_status_label(reading->status);

    if (isfinite(reading->systolic_mmhg))
        g_print(_("%u. %s: %.0f mmHg at %.1f s, deflating from %.0f mmHg at %.1f mmHg/s\n"), number,
                status, reading->systolic_mmhg, reading->time_s, reading->deflation.peak_mmhg,
                reading->rate_mmhg_per_s);
    else
        g_print(_("%u. %s: the cuff reached %.0f mmHg at %.1f s\n"), number, status,
                reading->deflation.peak_mmhg, reading->deflation.start_s);
    for (PlPressureWarning warning = 0; warning < PL_PRESSURE_WARNING_COUNT; warning++)
        if (pl_pressure_reading_warns(reading, warning))
            g_print("   %s\n", pl_pressure_warning_advice(warning));
}

static void
print_summary(const GArray *readings)
{
    PlPressureSummary summary = pl_pressure_combine_readings(readings);

    if (readings->len == 0)
        g_print(_("No systolic pressure: the cuff was never inflated and slowly let down.\n"));
    else if (summary.agreement == PL_PRESSURE_REPEATS_NONE)
        g_print(_("No systolic pressure: no deflation showed the pulse’s return.\n"));
    else if (summary.uncertain)
        g_print(_("Systolic pressure: %.0f mmHg (uncertain)\n"), summary.systolic_mmhg);
    else
        g_print(_("Systolic pressure: %.0f mmHg\n"), summary.systolic_mmhg);

    if (summary.used[1] >= 0)
        g_print(_("This is the mean of readings %d and %d.\n"), summary.used[0] + 1,
                summary.used[1] + 1);
    if (summary.agreement == PL_PRESSURE_REPEATS_DISAGREE)
        g_print(_("They are more than %.0f mmHg apart. Take another.\n"),
                PL_PRESSURE_AGREEMENT_MMHG);
}

static gboolean
run(PlCall *call, GError **error)
{
    g_autofree char *ppg_name = NULL;
    g_autofree char *cuff_name = NULL;
    const GOptionEntry options[] = {
        {"ppg", 0, 0, G_OPTION_ARG_STRING, &ppg_name, N_("The pulse probe beyond the cuff"), "CH"},
        {"cuff", 0, 0, G_OPTION_ARG_STRING, &cuff_name, N_("The cuff’s pressure"), "CH"},
        G_OPTION_ENTRY_NULL,
    };

    if (!pl_call_parse(call, options, error) || pl_call_open(call, 0, error) == NULL)
        return FALSE;
    const PlChannel *probe = pl_call_limb_pulse(call, ppg_name, error);
    g_autoptr(PlSeries) ppg = probe != NULL ? pl_call_values(call, probe, NULL, error) : NULL;
    if (ppg == NULL)
        return FALSE;
    g_autoptr(PlSeries) cuff =
        pl_call_series(call, "--cuff", cuff_name, PL_ROLE_CUFF, "mmHg", error);
    if (cuff == NULL)
        return FALSE;

    g_autoptr(GArray) readings = pl_pressure_measure(ppg, cuff);
    if (pl_call_wants_json(call)) {
        g_autoptr(JsonObject) json = pl_pressure_to_json(readings);
        pl_print_json(json);
        return TRUE;
    }
    print_summary(readings);
    for (guint i = 0; i < readings->len; i++)
        print_reading(&g_array_index(readings, PlPressureReading, i), i + 1);
    return TRUE;
}

const PlCommand pl_command_pressure = {
    .name = "pressure",
    .arguments = "FILE",
    .summary = N_("Measure systolic pressure at the pulse’s return"),
    .details =
        N_("Each deflation gives the cuff’s pressure at the first beat that passes it, or says\n"
           "why there is none. The result is the mean of the closest two readings; uncertain\n"
           "ones count only when there are no others.\n"
           "\n"
           "Example:\n"
           "  plethora-cli pressure toe.csv --ppg left --cuff cuff"),
    .reads_file = TRUE,
    .run = run,
};
