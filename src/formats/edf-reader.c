/* EDF, EDF+C, EDF+D and their BDF counterparts. The file's size outranks its header. */

#include "base/error.h"
#include "base/i18n.h"
#include "base/number.h"
#include "formats/edf-header.h"
#include "formats/framed.h"
#include "formats/lines.h"
#include "recording/growing-series.h"

#include <math.h>
#include <string.h>

#define MAX_RECORD_BYTES (256 << 20)
#define MAX_ANNOTATIONS 1000000

typedef struct {
    PlSeries *series; /* NULL for annotations */
    gsize per_record;
    double gain;
    double offset;
    gboolean is_unscaled;
    gint32 lost_code; /* only our own files have one */
} Signal;

typedef struct {
    PlRecording *recording;
    PlEdfHeader *header;
    Signal *signals;
    guint sample_bytes;
    gsize record_bytes;
    double record_s;
    gboolean is_discontinuous;
    double origin_s; /* the first record's onset */
    double next_s;   /* where the next record falls if nothing is missing */
} Reading;

static void
reading_clear(Reading *reading)
{
    for (guint i = 0; reading->signals != NULL && i < reading->header->n_signals; i++)
        g_clear_pointer(&reading->signals[i].series, pl_series_unref);
    g_free(reading->signals);
    g_clear_pointer(&reading->header, pl_edf_header_free);
    g_clear_pointer(&reading->recording, pl_recording_unref);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Reading, reading_clear)

static PlConfidence
recognise(const PlProbe *probe)
{
    if (probe->head_length < PL_EDF_BLOCK_BYTES)
        return PL_CONFIDENCE_NONE;
    if (g_str_has_prefix(probe->head, "\377BIOSEMI"))
        return PL_CONFIDENCE_CERTAIN;

    gboolean has_version = probe->head[0] == '0';
    for (gsize i = 1; i < 8; i++)
        has_version = has_version && (probe->head[i] == ' ' || probe->head[i] == '\0');
    /* A table that is set out with spaces can start in the same way. */
    return has_version && memchr(probe->head, '\n', PL_EDF_BLOCK_BYTES) == NULL
               ? PL_CONFIDENCE_CERTAIN
               : PL_CONFIDENCE_NONE;
}

static void
find_scale(Reading *reading, guint index, const char *label)
{
    const PlEdfHeader *header = reading->header;
    Signal *signal = &reading->signals[index];
    g_autofree char *note = pl_edf_signal_text(header, index, PL_EDF_TRANSDUCER);
    double physical_min = pl_edf_signal_number(header, index, PL_EDF_PHYSICAL_MIN);
    double digital_min = pl_edf_signal_number(header, index, PL_EDF_DIGITAL_MIN);

    signal->gain = (pl_edf_signal_number(header, index, PL_EDF_PHYSICAL_MAX) - physical_min) /
                   (pl_edf_signal_number(header, index, PL_EDF_DIGITAL_MAX) - digital_min);
    signal->offset = physical_min - signal->gain * digital_min;
    signal->lost_code =
        pl_is_framed_note(note) ? -(1 << (8 * reading->sample_bytes - 1)) : G_MININT32;
    signal->is_unscaled = !isfinite(signal->gain) || !isfinite(signal->offset) || signal->gain == 0;
    if (!signal->is_unscaled)
        return;
    signal->gain = 1;
    signal->offset = 0;
    pl_recording_warn(reading->recording,
                      _("The header gives no scale for “%s”, so it is in counts."), label);
}

static gboolean
describe_signal(Reading *reading, guint index, GError **error)
{
    g_autofree char *label = pl_edf_signal_text(reading->header, index, PL_EDF_LABEL);
    double per_record = pl_edf_signal_number(reading->header, index, PL_EDF_PER_RECORD);
    Signal *signal = &reading->signals[index];

    if (!(per_record >= 1 && per_record <= MAX_RECORD_BYTES) || per_record != floor(per_record)) {
        g_set_error(error, PL_ERROR, PL_ERROR_INVALID,
                    _("The header does not say how many samples signal %u has."), index + 1);
        return FALSE;
    }
    signal->per_record = (gsize)per_record;
    reading->record_bytes += signal->per_record * reading->sample_bytes;
    if (g_str_equal(label, "EDF Annotations") || g_str_equal(label, "BDF Annotations"))
        return TRUE;
    if (!(reading->record_s >= 1e-7 && reading->record_s <= 1e8)) {
        g_set_error_literal(error, PL_ERROR, PL_ERROR_INVALID,
                            _("The header does not say how long a data record lasts."));
        return FALSE;
    }
    signal->series = pl_growing_series_new(per_record / reading->record_s, 0);
    find_scale(reading, index, label);
    return TRUE;
}

static gboolean
read_header(Reading *reading, GInputStream *stream, GError **error)
{
    reading->header = pl_edf_header_read(stream, error);
    if (reading->header == NULL)
        return FALSE;

    g_autofree char *variant = pl_edf_text(reading->header, PL_EDF_VARIANT);
    reading->is_discontinuous = strstr(variant, "DF+D") != NULL;
    reading->sample_bytes = reading->header->bytes[0] == '0' ? 2 : 3;
    reading->record_s = pl_edf_number(reading->header, PL_EDF_RECORD_SECONDS);
    reading->signals = g_new0(Signal, reading->header->n_signals);
    for (guint i = 0; i < reading->header->n_signals; i++) {
        if (!describe_signal(reading, i, error))
            return FALSE;
    }
    if (reading->record_bytes > MAX_RECORD_BYTES)
        g_set_error(error, PL_ERROR, PL_ERROR_TOO_LARGE,
                    _("A data record is larger than the limit of %d MB."), MAX_RECORD_BYTES >> 20);
    return reading->record_bytes <= MAX_RECORD_BYTES;
}

static gint64
count_records(const Reading *reading, gint64 file_bytes)
{
    gint64 data_bytes = file_bytes - (gint64)reading->header->length;
    gint64 held = data_bytes / (gint64)MAX(reading->record_bytes, 1);
    double stated = pl_edf_number(reading->header, PL_EDF_N_RECORDS);

    /* A writer that did not finish leaves −1 or 0. */
    if (!(stated >= 1))
        return held;
    if (stated > (double)held) {
        pl_recording_warn(
            reading->recording,
            _("The file is cut off: it holds %g s of the %g s that its header states."),
            (double)held * reading->record_s, stated * reading->record_s);
        return held;
    }
    if (stated < (double)held)
        pl_recording_warn(reading->recording,
                          _("Data after the %g s that the header states was left out."),
                          stated * reading->record_s);
    return (gint64)stated;
}

static void
log_annotation(Reading *reading, double onset_s, double duration_s, const char *bytes)
{
    g_autofree char *text = pl_slice_text(pl_slice(bytes));

    if (pl_recording_log_length(reading->recording) >= MAX_ANNOTATIONS)
        pl_recording_warn(reading->recording, _("Only the first %d annotations were read."),
                          MAX_ANNOTATIONS);
    else if (text[0] != '\0' && !g_str_equal(text, PL_EDF_END_ANNOTATION))
        pl_recording_log(reading->recording,
                         &(PlEvent){.kind = g_str_has_prefix(text, PL_EDF_LOST_ANNOTATION)
                                                ? PL_EVENT_GAP
                                                : PL_EVENT_MARKER,
                                    .time_s = onset_s - reading->origin_s,
                                    .duration_s = fmax(duration_s, 0),
                                    .text = text});
}

/* One list: an onset, perhaps a duration, and texts. Returns the onset, or NaN. */
static double
read_annotation_list(Reading *reading, const char *list)
{
    g_auto(GStrv) parts = g_strsplit(list, (const char[]){PL_EDF_TEXT_MARK, '\0'}, -1);
    char *duration = strchr(parts[0], PL_EDF_DURATION_MARK);
    double onset_s = NAN;
    double duration_s = 0;

    if (duration != NULL) {
        *duration = '\0';
        pl_parse_typed_number(duration + 1, &duration_s);
    }
    if (!pl_parse_typed_number(parts[0], &onset_s) || fabs(onset_s) > 1e10)
        return NAN;
    if (isnan(reading->origin_s))
        reading->origin_s = onset_s;
    for (guint i = 1; parts[i] != NULL; i++)
        log_annotation(reading, onset_s, duration_s, parts[i]);
    return onset_s;
}

/* Returns the record's onset, which is that of its first list, or NaN. */
static double
read_annotations(Reading *reading, const char *record)
{
    double record_onset_s = NAN;

    for (guint i = 0; i < reading->header->n_signals; i++) {
        gsize bytes = reading->signals[i].per_record * reading->sample_bytes;

        for (gsize at = 0; reading->signals[i].series == NULL && at < bytes; at++) {
            if (record[at] == '\0')
                continue;

            g_autofree char *list = g_strndup(record + at, strnlen(record + at, bytes - at));
            double onset_s = read_annotation_list(reading, list);
            record_onset_s = isnan(record_onset_s) ? onset_s : record_onset_s;
            at += strlen(list);
        }
        record += bytes;
    }
    return record_onset_s;
}

static gboolean
skip_to(Reading *reading, double time_s, GError **error)
{
    gboolean skipped = FALSE;

    for (guint i = 0; i < reading->header->n_signals; i++) {
        PlSeries *series = reading->signals[i].series;
        double lost = series != NULL
                          ? round((time_s - pl_series_end_s(series)) * pl_series_rate_hz(series))
                          : 0;

        if (lost < -1 ||
            (lost > 0 && lost + (double)pl_series_length(series) > PL_MAX_LOST_SAMPLES)) {
            g_set_error(error, PL_ERROR, PL_ERROR_INVALID,
                        _("The data record after %g s cannot start at %g s."), reading->next_s,
                        time_s);
            return FALSE;
        }
        if (lost > 0)
            pl_growing_series_append_lost(series, (gint64)lost);
        skipped = skipped || lost > 0;
    }
    if (skipped)
        pl_recording_log(reading->recording, &(PlEvent){.kind = PL_EVENT_BREAK,
                                                        .time_s = reading->next_s,
                                                        .duration_s = time_s - reading->next_s});
    reading->next_s = time_s;
    return TRUE;
}

static void
append_samples(const Reading *reading, const Signal *signal, const guchar *bytes, float *values)
{
    const gint32 sign_bit = 1 << (8 * reading->sample_bytes - 1);

    for (gsize i = 0; i < signal->per_record; i++, bytes += reading->sample_bytes) {
        gint32 code = bytes[0] | bytes[1] << 8 | (reading->sample_bytes == 3 ? bytes[2] << 16 : 0);

        code = (code ^ sign_bit) - sign_bit;
        values[i] = code == signal->lost_code ? NAN : (float)(code * signal->gain + signal->offset);
    }
    pl_growing_series_append(signal->series, values, signal->per_record, 1);
    pl_growing_series_spill(signal->series);
}

static gboolean
take_record(Reading *reading, const char *record, float *values, GError **error)
{
    double onset_s = read_annotations(reading, record);

    if (isnan(reading->origin_s))
        reading->origin_s = 0;
    if (reading->is_discontinuous && !isnan(onset_s) &&
        !skip_to(reading, onset_s - reading->origin_s, error))
        return FALSE;
    for (guint i = 0; i < reading->header->n_signals; i++) {
        if (reading->signals[i].series != NULL)
            append_samples(reading, &reading->signals[i], (const guchar *)record, values);
        record += reading->signals[i].per_record * reading->sample_bytes;
    }
    reading->next_s += reading->record_s;
    return TRUE;
}

static gboolean
read_records(Reading *reading, GInputStream *stream, gint64 count, const PlProgress *progress,
             GError **error)
{
    if (count <= 0)
        return pl_fail_without_samples(error);

    g_autofree char *record = g_malloc0(reading->record_bytes);
    g_autofree float *values = g_new(float, reading->record_bytes / 2);
    for (gint64 i = 0; i < count; i++) {
        if (!g_input_stream_read_all(stream, record, reading->record_bytes, NULL, NULL, error) ||
            !take_record(reading, record, values, error) ||
            !pl_progress_step(progress, (double)i / (double)count, error))
            return FALSE;
    }
    return TRUE;
}

static void
add_channel(const Reading *reading, guint index)
{
    const Signal *signal = &reading->signals[index];
    g_autofree char *label = pl_edf_signal_text(reading->header, index, PL_EDF_LABEL);
    g_autofree char *unit = pl_edf_signal_text(reading->header, index, PL_EDF_UNIT);
    g_autofree char *note = pl_edf_signal_text(reading->header, index, PL_EDF_TRANSDUCER);

    pl_add_framed_channel(reading->recording,
                          (PlChannel){.name = label,
                                      .raw = signal->series,
                                      .raw_unit = signal->is_unscaled ? "counts" : unit},
                          note);
}

static PlRecording *
read_edf(const char *path, const PlReadOptions *options, GError **error)
{
    g_auto(Reading) reading = {.recording = pl_recording_new(), .origin_s = NAN};
    g_autoptr(GInputStream) stream = pl_open_local_file(path, error);

    if (stream == NULL || !read_header(&reading, stream, error) ||
        !read_records(&reading, stream, count_records(&reading, pl_file_bytes(path)),
                      &options->progress, error))
        return NULL;
    for (guint i = 0; i < reading.header->n_signals; i++) {
        if (reading.signals[i].series != NULL)
            add_channel(&reading, i);
    }
    if (pl_recording_n_channels(reading.recording) == 0) {
        pl_fail_without_samples(error);
        return NULL;
    }
    pl_edf_get_details(reading.header, reading.origin_s, reading.recording);
    return pl_recording_ref(reading.recording);
}

const PlReader pl_reader_edf = {.recognise = recognise, .read = read_edf};
