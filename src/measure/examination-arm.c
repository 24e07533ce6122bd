#include "measure/examination-arm.h"

#include "measure/examination-result.h"
#include "recording/doubt.h"
#include "recording/folder.h"
#include "recording/index.h"

#include <math.h>

#define EXAMINATION "oscillometry"

/* An index compares pressures of one sitting. */
#define SAME_SITTING G_TIME_SPAN_HOUR

static double
latest_mmhg(PlRecording *recording)
{
    g_autoptr(GPtrArray) results = pl_examination_results_read(recording);
    double mmhg = NAN;

    for (guint i = results->len; i-- > 0 && isnan(mmhg);) {
        const PlExaminationResult *result = results->pdata[i];

        if (g_str_equal(result->id, EXAMINATION) && !result->rejected)
            mmhg = pl_findings_value(result->findings, PL_OVERALL, PL_OVERALL, "systolic_mmhg");
    }
    return mmhg;
}

double
pl_examination_find_arm_mmhg(PlRecording *recording, const char *folder)
{
    const char *stated = pl_recording_detail(recording, PL_DETAIL_STARTED);
    g_autoptr(GDateTime) started =
        stated != NULL ? g_date_time_new_from_iso8601(stated, NULL) : NULL;
    double mmhg = latest_mmhg(recording);

    if (isfinite(mmhg) || started == NULL)
        return mmhg;

    g_autoptr(GPtrArray) entries = pl_index_earlier_visits(folder, recording);
    for (guint i = 0; i < entries->len && isnan(mmhg); i++) {
        const PlIndexEntry *entry = entries->pdata[i];

        if (g_date_time_difference(started, entry->started) > SAME_SITTING ||
            !g_str_equal(entry->task, EXAMINATION) || pl_index_names_another(entry, recording))
            continue;

        g_autoptr(PlRecording) visit = pl_folder_open(entry->path, NULL);
        /* Its doubt would not come with the number. */
        if (visit != NULL && !pl_recording_is_in_doubt(visit))
            mmhg = latest_mmhg(visit);
    }
    return mmhg;
}
