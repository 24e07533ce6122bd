#include "acquire/rig/signals.h"

#include "acquire/cuff-sensor.h"
#include "base/i18n.h"
#include "measure/series-spectrum.h"
#include "recording/own-names.h"
#include "recording/rate-correction.h"
#include "signal/statistics.h"

#include <math.h>

/* Beyond this, every second beat has a gap in it. */
#define MOST_LOST_SHARE 0.01

/* A pulse has nothing left above this, so what is there is noise. */
#define NOISE_FROM_HZ 30.0

/* Below this, 60 Hz folds down to another frequency. */
#define LEAST_RATE_FOR_MAINS_HZ 125.0

/* A Hann window spreads a tone over this many bins to either side. */
#define TONE_BINS 2

/* Noise alone seldom lifts a band to this many times its floor. */
#define TONE_OVER_FLOOR 4.0

/* A weak pulse fills about this share of the converter's range. */
#define MOST_NOISE_SHARE 0.01

/* A sample this near an end of the range is at it, and a few such are a knock. */
#define RAIL_SHARE 0.001
#define MOST_CLIPPED_SHARE 0.001

/* The error that a clinical manometer is allowed. */
#define MOST_ZERO_MMHG 3.0

typedef struct {
    double noise;    /* RMS, as is the hum */
    double mains_hz; /* NaN if none stands out */
    double hum;
    double clipped_share;
} Quality;

PlSeries *
pl_rig_cuff_series(PlRecording *recording)
{
    PlCuffSensor sensor = {0};

    return pl_cuff_sensor_find(&sensor, recording)
               ? pl_series_new_scaled(sensor.channel->raw, sensor.gain, sensor.offset)
               : NULL;
}

static void
judge_rate(PlRecording *recording, double speed, GPtrArray *findings)
{
    const double stated_hz = pl_series_rate_hz(pl_recording_channel(recording, 0)->raw);
    const char *title = _("Rate");
    PlRigFinding *finding;

    if (isnan(speed))
        finding = pl_rig_finding_add(findings, "rate", title, PL_RIG_NOT_CHECKED,
                                     _("This source has no clock of its own that could be timed."));
    else if (pl_rate_agrees(speed, 1))
        finding = pl_rig_finding_add(findings, "rate", title, PL_RIG_PASSED,
                                     _("%.4g Hz by the computer’s clock, for a stated %g Hz."),
                                     speed * stated_hz, stated_hz);
    else
        finding = pl_rig_finding_add(findings, "rate", title, PL_RIG_FAILED,
                                     _("%.4g Hz by the computer’s clock, not the stated %g Hz. "
                                       "Times and flows would be wrong."),
                                     speed * stated_hz, stated_hz);
    pl_rig_finding_set(finding, "stated_hz", stated_hz);
    pl_rig_finding_set(finding, "measured_hz", speed * stated_hz);
}

/* Of the channel that lost the largest share. */
static void
judge_losses(const GPtrArray *traces, GPtrArray *findings)
{
    gsize n_lost = 0, n_samples = 1;

    for (guint i = 0; i < traces->len; i++) {
        const PlTrace *trace = traces->pdata[i];
        gsize own = 0;

        for (gsize k = 0; k < trace->length; k++)
            own += isnan(trace->values[k]) != 0;
        if (i == 0 || own * n_samples > n_lost * trace->length) {
            n_lost = own;
            n_samples = MAX(trace->length, 1);
        }
    }

    const gboolean is_many = (double)n_lost > MOST_LOST_SHARE * (double)n_samples;
    PlRigFinding *finding = pl_rig_finding_add(
        findings, "lost-samples", _("Lost samples"),
        n_lost == 0 ? PL_RIG_PASSED
        : is_many   ? PL_RIG_FAILED
                    : PL_RIG_DOUBTFUL,
        n_lost == 0 ? _("%1$lu of %2$lu.")
                    : _("%1$lu of %2$lu. Check the cable, or use a lower rate or fewer channels."),
        (gulong)n_lost, (gulong)n_samples);
    json_object_set_int_member(finding->figures, "lost", (gint64)n_lost);
    json_object_set_int_member(finding->figures, "samples", (gint64)n_samples);
}

/* The power that stands above the floor there; 0 if none does, or the rate is too low to see. */
static double
tone_power(const PlSpectrum *spectrum, double floor_psd, double frequency_hz)
{
    const gsize centre = (gsize)lround(frequency_hz / spectrum->resolution_hz);
    const double floor_sum = (2 * TONE_BINS + 1) * floor_psd;
    double sum = 0;

    if (centre < TONE_BINS || centre + TONE_BINS >= spectrum->length)
        return 0;
    for (gsize bin = centre - TONE_BINS; bin <= centre + TONE_BINS; bin++)
        sum += spectrum->psd[bin];
    return sum > TONE_OVER_FLOOR * floor_sum ? (sum - floor_sum) * spectrum->resolution_hz : 0;
}

/* The noise is taken to be white, at the spectrum's median level. Lamps flicker at twice the
 * frequency of the mains. */
static void
measure_noise(const PlSeries *values, double from_s, double to_s, Quality *quality)
{
    const double rate_hz = pl_series_rate_hz(values);
    g_autoptr(PlSpectrum) spectrum =
        pl_series_spectrum(values, from_s, to_s, (gsize)fmax(rate_hz, 8), NULL);

    if (spectrum == NULL)
        return;

    const gsize first = (gsize)(fmin(NOISE_FROM_HZ, rate_hz / 4) / spectrum->resolution_hz);
    const double floor_psd = pl_median(spectrum->psd + first, spectrum->length - first);
    const double at_50 = tone_power(spectrum, floor_psd, 50) + tone_power(spectrum, floor_psd, 100);
    const double at_60 = tone_power(spectrum, floor_psd, 60) + tone_power(spectrum, floor_psd, 120);

    quality->noise = sqrt(floor_psd * rate_hz / 2);
    if (rate_hz >= LEAST_RATE_FOR_MAINS_HZ && at_50 + at_60 > 0) {
        quality->mains_hz = at_50 >= at_60 ? 50 : 60;
        quality->hum = sqrt(fmax(at_50, at_60));
    }
}

/* NaN if the range is unknown. Many pressure sensors rest at its low end. */
static double
clipped_share(const PlChannel *channel, const PlTrace *raw)
{
    const double margin = RAIL_SHARE * (channel->raw_max - channel->raw_min);
    const gboolean may_rest_low = channel->role == PL_ROLE_CUFF && channel->gain >= 0;
    double n_clipped = 0;

    for (gsize i = 0; i < raw->length; i++)
        n_clipped += raw->values[i] >= channel->raw_max - margin ||
                     (!may_rest_low && raw->values[i] <= channel->raw_min + margin);
    return margin > 0 ? n_clipped / (double)raw->length : NAN;
}

static PlRigVerdict
describe_quality(const PlChannel *channel, const PlTrace *raw, Quality quality, GString *text)
{
    const double gain = channel->gain != 0 ? fabs(channel->gain) : 1;
    const double most = MOST_NOISE_SHARE * gain * (channel->raw_max - channel->raw_min);

    if (quality.clipped_share > MOST_CLIPPED_SHARE) {
        g_string_printf(text, _("Clipped %.1f %% of the time. Balance it, or lower its gain."),
                        100 * quality.clipped_share);
        return PL_RIG_FAILED;
    }
    if (isnan(quality.noise)) {
        g_string_assign(text, _("Too few samples came to measure its noise."));
        return PL_RIG_NOT_CHECKED;
    }
    if (channel->role != PL_ROLE_CUFF && pl_standard_deviation(raw->values, raw->length) == 0) {
        g_string_assign(text, _("It does not change at all. Check that its sensor is connected."));
        return PL_RIG_DOUBTFUL;
    }
    if (raw->rate_hz < LEAST_RATE_FOR_MAINS_HZ)
        g_string_printf(text, _("Noise %.2g %s RMS. The rate is too low to show mains hum."),
                        quality.noise, channel->unit);
    else if (isnan(quality.mains_hz))
        g_string_printf(text, _("Noise %.2g %s RMS. No mains hum stands out."), quality.noise,
                        channel->unit);
    else
        g_string_printf(text, _("Noise %1$.2g %2$s RMS. Mains hum %3$.2g %2$s RMS at %4$g Hz."),
                        quality.noise, channel->unit, quality.hum, quality.mains_hz);
    if (most > 0 && fmax(quality.noise, quality.hum) > most) {
        g_string_append_printf(
            text, " %s", _("That could hide a weak pulse. Check the shielding and the earth."));
        return PL_RIG_DOUBTFUL;
    }
    return most > 0 ? PL_RIG_PASSED : PL_RIG_MEASURED;
}

static void
judge_channel(const PlChannel *channel, const PlTrace *raw, double to_s, GPtrArray *findings)
{
    g_autoptr(PlSeries) values = pl_channel_values(channel);
    g_autoptr(GString) text = g_string_new(NULL);
    Quality quality = {NAN, NAN, NAN, clipped_share(channel, raw)};

    measure_noise(values, raw->start_s, to_s, &quality);

    const PlRigVerdict verdict = describe_quality(channel, raw, quality, text);
    PlRigFinding *finding = pl_rig_finding_add(findings, "channel", pl_name_label(channel->name),
                                               verdict, "%s", text->str);
    json_object_set_string_member(finding->figures, "channel", channel->name);
    json_object_set_string_member(finding->figures, "unit", channel->unit);
    pl_rig_finding_set(finding, "noise_rms", quality.noise);
    pl_rig_finding_set(finding, "mains_hz", quality.mains_hz);
    pl_rig_finding_set(finding, "mains_rms", quality.hum);
    pl_rig_finding_set(finding, "clipped_percent", 100 * quality.clipped_share);
}

static void
judge_zero(PlRecording *recording, double from_s, double to_s, GPtrArray *findings)
{
    g_autoptr(PlSeries) cuff = pl_rig_cuff_series(recording);
    g_autoptr(PlTrace) trace = cuff != NULL ? pl_series_load(cuff, from_s, to_s, INFINITY) : NULL;
    const double mmhg = trace != NULL ? pl_median(trace->values, trace->length) : NAN;
    const char *title = _("Cuff’s zero");
    PlRigFinding *finding;

    if (isnan(mmhg))
        finding = pl_rig_finding_add(findings, "cuff-zero", title, PL_RIG_NOT_CHECKED,
                                     _("No cuff channel reads in mmHg."));
    else if (fabs(mmhg) <= MOST_ZERO_MMHG)
        finding = pl_rig_finding_add(findings, "cuff-zero", title, PL_RIG_PASSED,
                                     _("It reads %.1f mmHg."), mmhg);
    else
        finding = pl_rig_finding_add(
            findings, "cuff-zero", title, PL_RIG_FAILED,
            _("It reads %.1f mmHg. If the cuff is empty, set its zero in Calibrate."), mmhg);
    pl_rig_finding_set(finding, "zero_mmhg", mmhg);
}

void
pl_rig_judge_signals(PlRecording *recording, double from_s, double to_s, double speed,
                     GPtrArray *findings)
{
    g_autoptr(GPtrArray) traces = g_ptr_array_new_with_free_func((GDestroyNotify)pl_trace_free);

    for (guint i = 0; i < pl_recording_n_channels(recording); i++)
        g_ptr_array_add(traces, pl_series_load(pl_recording_channel(recording, i)->raw, from_s,
                                               to_s, INFINITY));
    judge_rate(recording, speed, findings);
    judge_losses(traces, findings);
    for (guint i = 0; i < traces->len; i++)
        judge_channel(pl_recording_channel(recording, i), traces->pdata[i], to_s, findings);
    if (pl_recording_find_role(recording, PL_ROLE_CUFF) >= 0)
        judge_zero(recording, from_s, to_s, findings);
}
