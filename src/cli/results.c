#include "base/error.h"
#include "base/i18n.h"
#include "cli/command.h"
#include "formats/results-table.h"
#include "measure/measurement.h"
#include "measure/retiming.h"

#include <stdio.h>

static gboolean
measure(PlCall *call, const PlMeasurement *measurement, PlRecording *recording, GError **error)
{
    PlMeasurementRequest request = pl_measurement_suggest(measurement, recording);

    request.from_s = pl_call_from_s(call);
    request.to_s = pl_call_to_s(call);

    g_autoptr(PlMeasured) measured = pl_measurement_run(measurement, recording, &request, error);
    if (measured != NULL)
        pl_measured_keep(measured, recording);
    return measured != NULL;
}

/* A correction of the rate leaves the stages and the typed pressures, but nothing measured. */
static gboolean
is_lacking(const PlMeasurement *measurement, PlRecording *recording)
{
    return !pl_measurement_has_own_results(measurement, recording) ||
           !pl_has_results_resting_on_rate(recording);
}

static gboolean
add_files(PlCall *call, const PlMeasurement *measurement, PlResultsTable *table, GError **error)
{
    const char *path = NULL;

    for (guint i = 0; (path = pl_call_argument(call, i)) != NULL; i++) {
        PlRecording *recording = pl_call_open(call, i, error);
        g_autofree char *name = g_filename_display_name(path);
        g_autoptr(GError) refusal = NULL;

        if (recording == NULL)
            return FALSE;
        if (measurement != NULL && is_lacking(measurement, recording) &&
            !measure(call, measurement, recording, &refusal))
            pl_print_notice("%s: %s", name, refusal->message);
        if (pl_results_table_add(table, recording, path) == 0)
            pl_print_notice(_("%s: It holds no results."), name);
        pl_call_close(call);
    }
    return TRUE;
}

static gboolean
refuse_measurement(const char *id, GError **error)
{
    g_autoptr(GString) known = g_string_new(NULL);

    for (guint i = 0; pl_measurements()[i] != NULL; i++)
        g_string_append_printf(known, "%s%s", i > 0 ? ", " : "", pl_measurements()[i]->id);
    g_set_error(error, PL_ERROR, PL_ERROR_USAGE,
                _("There is no measurement “%s”. The measurements are: %s."), id, known->str);
    return FALSE;
}

static gboolean
run(PlCall *call, GError **error)
{
    g_autofree char *output = NULL;
    g_autofree char *id = NULL;
    gboolean anonymous = FALSE;
    gboolean decimal_comma = FALSE;
    const GOptionEntry entries[] = {
        {"output", 'o', 0, G_OPTION_ARG_FILENAME, &output, N_("Write the table to this file"),
         "OUT.csv"},
        {"measure", 0, 0, G_OPTION_ARG_STRING, &id,
         N_("First make this measurement on each file that lacks it"), "NAME"},
        {"anonymous", 0, 0, G_OPTION_ARG_NONE, &anonymous, N_("Leave out names and dates"), NULL},
        {"decimal-comma", 0, 0, G_OPTION_ARG_NONE, &decimal_comma,
         N_("Write decimal commas, and in CSV semicolons"), NULL},
        G_OPTION_ENTRY_NULL,
    };

    if (!pl_call_parse(call, entries, error))
        return FALSE;
    if (id != NULL && pl_measurement_find(id) == NULL)
        return refuse_measurement(id, error);

    g_autoptr(PlResultsTable) table = pl_results_table_new(anonymous);
    if (!add_files(call, pl_measurement_find(id), table, error) ||
        (output != NULL && !pl_results_table_write(table, output, decimal_comma, error)))
        return FALSE;

    g_autofree char *text = pl_results_table_text(table, decimal_comma ? ';' : ',');
    if (pl_call_wants_json(call))
        pl_print_json(pl_results_table_json(table));
    else if (output == NULL)
        fputs(text, stdout);
    return TRUE;
}

const PlCommand pl_command_results = {
    .name = "results",
    .arguments = "FILE…",
    .summary = N_("Put the results of recordings in one table"),
    .details = N_("The table has one row for each value, with the operator’s corrections. The\n"
                  "files are not changed. --measure takes channels by their roles.\n\n"
                  "Example: plethora-cli results *.plethora --anonymous -o study.csv"),
    .reads_file = TRUE,
    .run = run,
};
