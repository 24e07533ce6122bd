#include "app/review/features-export.h"

#include "app/job.h"
#include "base/error.h"
#include "base/i18n.h"
#include "formats/features-table.h"
#include "measure/measurement-skin.h"

#include <locale.h>

typedef struct {
    PlRecording *recording;
    char *source;
    char *path;
    gboolean marked;
    gboolean decimal_comma;
} Export;

static void
export_free(gpointer data)
{
    Export *export = data;

    pl_recording_unref(export->recording);
    g_free(export->source);
    g_free(export->path);
    g_free(export);
}

static gboolean
write_table(gpointer data, const PlProgress *progress, GError **error)
{
    const Export *export = data;
    const PlMeasurementRequest request =
        pl_measurement_suggest(&pl_measurement_features, export->recording);
    g_autoptr(PlFeatures) features =
        pl_features_new_for_channels(export->recording, request.channels, error);

    if (features == NULL || !pl_progress_step(progress, 0.5, error))
        return FALSE;

    g_autoptr(GArray) spans =
        export->marked
            ? pl_features_marked_spans(features, export->recording)
            : pl_features_windows(features, PL_FEATURES_USUAL_WINDOW_S, PL_FEATURES_USUAL_WINDOW_S);
    if (spans->len == 0) {
        g_set_error_literal(error, PL_ERROR, PL_ERROR_NOT_FOUND,
                            export->marked ? _("There are no markers.")
                                           : _("There are no samples."));
        return FALSE;
    }

    g_autoptr(PlFeaturesTable) table = pl_features_table_new(features, spans, export->recording);
    return pl_progress_step(progress, 1, error) &&
           pl_rows_write(&table->rows, export->path, export->decimal_comma, export->source, error);
}

static void
announce(gpointer widget, gpointer data)
{
    pl_announce_saved(widget, ((const Export *)data)->path, NULL);
}

gboolean
pl_export_has_features(PlRecording *recording)
{
    return pl_measurement_features.is_offered(recording);
}

void
pl_export_features(gpointer widget, PlSession *session, gboolean marked, const char *path)
{
    static const PlJob job = {N_("Exporting…"), N_("Cannot Export the Features"), write_table,
                              announce, export_free};
    /* The table is for this computer's spreadsheet. */
    const Export export = {pl_recording_ref(pl_session_get_recording(session)),
                           g_strdup(pl_session_get_path(session)), g_strdup(path), marked,
                           *localeconv()->decimal_point == ','};

    pl_job_start(widget, &job, g_memdup2(&export, sizeof export));
}
