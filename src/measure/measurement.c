#include "measure/measurement.h"

#include "base/error.h"
#include "base/i18n.h"
#include "base/json.h"
#include "measure/measurement-examination.h"
#include "measure/sign-off.h"
#include "recording/fork.h"
#include "recording/worn.h"

#include <math.h>

struct PlMeasured {
    const PlMeasurement *measurement;
    PlMeasurementRequest request;
    PlRecording *draft;
    guint shared_length; /* of the log, before the measurement */
};

const PlMeasurement *
pl_measurement_find(const char *id)
{
    for (const PlMeasurement *const *each = pl_measurements(); *each != NULL; each++) {
        if (g_strcmp0((*each)->id, id) == 0)
            return *each;
    }
    return NULL;
}

static gboolean
is_chosen_before(const PlMeasurementRequest *request, guint input, int channel)
{
    for (guint i = 0; i < input; i++) {
        if (request->channels[i] == channel)
            return TRUE;
    }
    return FALSE;
}

/* An optional second of the main input, which takes only a channel that is surely meant for it. */
static gboolean
is_extra(const PlMeasurement *measurement, const PlMeasurementInput *input)
{
    return input->optional && input != measurement->inputs &&
           input->role == measurement->inputs[0].role;
}

static gboolean
is_surely_meant(const PlChannel *channel, const PlMeasurementInput *input)
{
    return !channel->role_is_guessed &&
           (!input->needs_calibration || channel->percent_per_volt != 0);
}

PlMeasurementRequest
pl_measurement_suggest(const PlMeasurement *measurement, PlRecording *recording)
{
    PlMeasurementRequest request = {.from_s = -INFINITY, .to_s = INFINITY};

    if (measurement->examination != NULL) {
        pl_measurement_suggest_examination(measurement->examination, recording, &request);
        return request;
    }
    for (guint i = 0; measurement->inputs[i].label != NULL; i++) {
        const PlMeasurementInput *input = &measurement->inputs[i];
        const gboolean falls_back = !is_extra(measurement, input) &&
                                    input->other_role != PL_ROLE_OTHER &&
                                    pl_recording_find_role(recording, input->role) < 0;
        const PlRole role = falls_back ? input->other_role : input->role;

        request.channels[i] = -1;
        for (guint n = 0; n < pl_recording_n_channels(recording) && request.channels[i] < 0; n++) {
            const PlChannel *channel = pl_recording_channel(recording, n);

            if (channel->role == role && !is_chosen_before(&request, i, (int)n) &&
                !(input->is_on_limb && pl_recording_channel_is_worn(recording, n)) &&
                (!is_extra(measurement, input) || is_surely_meant(channel, input))) {
                request.channels[i] = (int)n;
                request.percent_per_volt[i] = channel->percent_per_volt;
            }
        }
    }
    return request;
}

const char *
pl_measurement_check(const PlMeasurement *measurement, const PlMeasurementRequest *request)
{
    for (guint i = 0; measurement->inputs[i].label != NULL; i++) {
        const PlMeasurementInput *input = &measurement->inputs[i];

        if (request->channels[i] < 0 && input->optional)
            continue;
        if (request->channels[i] < 0)
            return _("Choose a channel for each signal.");
        if (is_chosen_before(request, i, request->channels[i]))
            return _("Each signal needs a channel of its own.");
        if (input->needs_calibration && !(fabs(request->percent_per_volt[i]) > 0))
            return _("Give the gauge’s calibration.");
    }
    return NULL;
}

static void
assign_channels(const PlMeasured *measured, PlRecording *recording)
{
    const PlMeasurementRequest *request = &measured->request;

    for (guint i = 0; measured->measurement->inputs[i].label != NULL; i++) {
        const PlMeasurementInput *input = &measured->measurement->inputs[i];

        if (request->channels[i] < 0)
            continue;

        PlChannel channel = *pl_recording_channel(measured->draft, request->channels[i]);
        const PlRole role = pl_recording_channel(recording, request->channels[i])->role;
        channel.role = role != PL_ROLE_OTHER && role == input->other_role ? role : input->role;
        if (input->needs_calibration && request->percent_per_volt[i] != channel.percent_per_volt) {
            channel.percent_per_volt = request->percent_per_volt[i];
            channel.calibration = NULL;
        }
        pl_recording_replace_channel(measured->draft, request->channels[i], &channel);
    }
}

static void
keep_channel(const PlMeasured *measured, PlRecording *recording, guint index)
{
    const PlChannel *used = pl_recording_channel(measured->draft, index);
    g_autoptr(JsonObject) calibration = pl_json_copy_object(used->calibration);
    PlChannel channel = *pl_recording_channel(recording, index);

    if (channel.role == used->role && channel.percent_per_volt == used->percent_per_volt)
        return;
    channel.role = used->role;
    channel.percent_per_volt = used->percent_per_volt;
    channel.calibration = calibration;
    pl_recording_replace_channel(recording, index, &channel);
}

static void
cut_channels(PlRecording *draft, double from_s, double to_s)
{
    for (guint i = 0; i < pl_recording_n_channels(draft); i++) {
        PlChannel channel = *pl_recording_channel(draft, i);
        g_autoptr(PlSeries) span = pl_series_new_span(channel.raw, from_s, to_s);

        channel.raw = span;
        channel.role = PL_ROLE_OTHER;
        pl_recording_replace_channel(draft, i, &channel);
    }
}

PlMeasured *
pl_measurement_run(const PlMeasurement *measurement, PlRecording *recording,
                   const PlMeasurementRequest *request, GError **error)
{
    const char *lack = pl_measurement_check(measurement, request);

    if (lack != NULL) {
        g_set_error_literal(error, PL_ERROR, PL_ERROR_NOT_FOUND, lack);
        return NULL;
    }

    g_autoptr(PlMeasured) measured = g_new0(PlMeasured, 1);
    *measured = (PlMeasured){measurement, *request, pl_recording_fork(recording), 0};
    measured->shared_length = pl_recording_log_length(measured->draft);
    cut_channels(measured->draft, request->from_s, request->to_s);
    assign_channels(measured, recording);
    if (measurement->examination != NULL
            ? !pl_measurement_run_examination(measurement->examination, measured->draft, request,
                                              error)
            : !measurement->run(measured->draft, request->channels, error))
        return NULL;
    return g_steal_pointer(&measured);
}

static gboolean
is_outside_span(const PlMeasured *measured, guint id)
{
    const PlEvent *event = pl_recording_event(measured->draft, id);

    return event != NULL &&
           (event->time_s < measured->request.from_s || event->time_s > measured->request.to_s);
}

guint
pl_measured_keep(const PlMeasured *measured, PlRecording *recording)
{
    guint length = pl_recording_log_length(measured->draft);
    g_autofree guint *kept_ids = g_new0(guint, length + 1);
    guint added = 0;

    for (guint i = 0; measured->measurement->inputs[i].label != NULL; i++) {
        if (measured->request.channels[i] >= 0)
            keep_channel(measured, recording, measured->request.channels[i]);
    }
    for (guint id = 1; id <= length; id++) {
        const PlEvent *event = pl_recording_event(measured->draft, id);
        guint replaces = is_outside_span(measured, event->replaces) ? 0 : kept_ids[event->replaces];

        if (id <= measured->shared_length) {
            kept_ids[id] = id;
        } else if (event->kind != PL_EVENT_WITHDRAWN || replaces != 0) {
            kept_ids[id] = pl_recording_log_copy(recording, event, replaces);
            added++;
        }
    }
    return added;
}

void
pl_measured_free(PlMeasured *measured)
{
    pl_recording_unref(measured->draft);
    g_free(measured);
}

static gboolean
owns(const PlMeasurement *measurement, const PlEvent *event)
{
    return event->kind == PL_EVENT_RESULT &&
           g_strv_contains(measurement->own_types, pl_json_get_string(event->data, "type", ""));
}

gboolean
pl_result_is_plain(const PlEvent *event)
{
    for (const PlMeasurement *const *each = pl_measurements(); *each != NULL; each++) {
        if (owns(*each, event))
            return FALSE;
    }
    return event->kind == PL_EVENT_RESULT && !pl_event_is_sign_off(event);
}

gboolean
pl_measurement_has_own_results(const PlMeasurement *measurement, PlRecording *recording)
{
    g_autoptr(GPtrArray) events = pl_recording_events(recording);

    for (guint i = 0; i < events->len; i++) {
        const PlEvent *event = events->pdata[i];

        if (owns(measurement, event) &&
            g_str_equal(pl_json_get_string(event->data, "examination", measurement->id),
                        measurement->id))
            return TRUE;
    }
    return FALSE;
}
