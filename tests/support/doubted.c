#include "support/doubted.h"

#include "recording/doubt.h"
#include "support/visits.h"

Simulated *
pl_test_misrated_visit_new(void)
{
    Simulated *visit = pl_test_visit_new("flow", "Subject 12", "A-1042", "2026-03-14T09:26:00Z");
    const double true_hz = pl_series_rate_hz(simulated_series(visit, 0));

    for (guint i = 0; i < pl_recording_n_channels(visit->recording); i++) {
        PlChannel channel = *pl_recording_channel(visit->recording, i);
        g_autoptr(PlSeries) raw = pl_series_new_retimed(channel.raw, 5 * true_hz, 0);

        channel.raw = raw;
        pl_recording_replace_channel(visit->recording, i, &channel);
    }

    const guint rough = pl_recording_doubt_rate(visit->recording, 5 * true_hz, 1.1 * true_hz, 0);
    pl_recording_doubt_rate(visit->recording, 5 * true_hz, true_hz, rough);
    return visit;
}

char *
pl_test_take_warnings(JsonObject *json)
{
    JsonArray *ids = json_object_get_array_member(json, "warnings");
    GString *text = g_string_new(NULL);

    for (guint i = 0; i < json_array_get_length(ids); i++)
        g_string_append_printf(text, "%s%s", i > 0 ? " " : "",
                               json_array_get_string_element(ids, i));
    json_object_unref(json);
    return g_string_free(text, FALSE);
}
