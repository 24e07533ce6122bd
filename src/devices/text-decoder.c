#include "devices/text-decoder.h"

#include "base/error.h"
#include "base/i18n.h"
#include "devices/stream.h"
#include "devices/text-columns.h"
#include "devices/text-rows.h"
#include "formats/layout.h"
#include "recording/doubt.h"
#include "recording/growing-series.h"

#include <float.h>
#include <math.h>

/* An ESP32's boot messages repeat one shape up to five times. */
#define AGREEING_ROWS 8
#define MAX_WAITING_ROWS 600
#define MAX_WAITING_NOISE 64

typedef struct {
    double values[PL_TEXT_MAX_FIELDS];
} Sample;

struct PlTextDecoder {
    PlDeviceOptions options;
    char *counter_column, *time_column;
    PlRecording *recording;
    PlTextRows *rows;
    GPtrArray *waiting;
    PlTextLayout *layout;
    PlTextColumns columns;
    PlStream *stream;
    PlTextProgress progress;
    gint64 sample_limit;
    gint64 damaged_run;
    Sample doubted; /* its stamp jumped; the next one shows whether that was real */
    gboolean has_doubted, has_warned_of_label;
};

PlTextDecoder *
pl_text_decoder_new(const PlDeviceOptions *options, gboolean mid_line, PlRecording *recording)
{
    PlTextDecoder *self = g_new0(PlTextDecoder, 1);
    self->options = *options;
    self->options.counter_column = self->counter_column = g_strdup(options->counter_column);
    self->options.time_column = self->time_column = g_strdup(options->time_column);
    self->recording = pl_recording_ref(recording);
    self->rows = pl_text_rows_new();
    self->waiting = g_ptr_array_new_with_free_func((GDestroyNotify)pl_text_line_free);
    if (mid_line)
        pl_text_rows_skip_line(self->rows);
    return self;
}

void
pl_text_decoder_free(PlTextDecoder *decoder)
{
    g_free(decoder->counter_column);
    g_free(decoder->time_column);
    pl_recording_unref(decoder->recording);
    pl_text_rows_free(decoder->rows);
    g_ptr_array_unref(decoder->waiting);
    g_clear_pointer(&decoder->layout, pl_text_layout_free);
    g_clear_pointer(&decoder->stream, pl_stream_free);
    g_free(decoder);
}

PlTextProgress
pl_text_decoder_progress(const PlTextDecoder *decoder)
{
    return decoder->progress;
}

static gboolean
is_channel(const PlTextDecoder *self, guint column)
{
    return (int)column != self->columns.counter && (int)column != self->columns.time;
}

static int
stamp_column(const PlTextDecoder *self)
{
    return self->columns.counter >= 0 ? self->columns.counter : self->columns.time;
}

/* How many of these samples there is room for. */
static gint64
admit(PlTextDecoder *self, gint64 count)
{
    count = MIN(count, self->sample_limit - self->progress.samples);
    self->progress.samples += count;
    self->progress.full = self->progress.samples == self->sample_limit;
    return count;
}

static void
push(PlTextDecoder *self, gint64 lost_before, const Sample *sample)
{
    float frame[PL_TEXT_MAX_FIELDS];
    for (guint i = 0, width = 0; i < self->layout->labels->len; i++)
        if (is_channel(self, i))
            frame[width++] = fabs(sample->values[i]) <= FLT_MAX ? (float)sample->values[i] : NAN;
    pl_stream_lose(self->stream, admit(self, lost_before));
    pl_stream_push(self->stream, frame, (gsize)admit(self, 1));
}

static void
push_stamped(PlTextDecoder *self, const Sample *sample)
{
    const double stamp = sample->values[stamp_column(self)];
    const gint64 missing = pl_text_clock_missing(&self->columns.clock, stamp);
    if (missing == PL_TEXT_CLOCK_REPEATED)
        return;
    if (missing == PL_TEXT_CLOCK_RESTARTED)
        pl_recording_log(
            self->recording,
            &(PlEvent){.kind = PL_EVENT_BREAK,
                       .time_s = (double)pl_stream_length(self->stream) / self->columns.rate_hz,
                       .text = _("The device restarted. The time lost is unknown.")});
    pl_text_clock_advance(&self->columns.clock, stamp);
    push(self, missing == PL_TEXT_CLOCK_RESTARTED ? 1 : missing, sample);
}

/* A jump was a garbled stamp if the next stamp carries on from before it. */
static gboolean
is_jump_real(const PlTextClock *clock, double jumped_to, double next)
{
    PlTextClock after = *clock;
    pl_text_clock_advance(&after, jumped_to);
    const gint64 jump = pl_text_clock_missing(clock, jumped_to);
    const gint64 with = pl_text_clock_missing(&after, next);
    const gint64 without = pl_text_clock_missing(clock, next);
    return without < 0 || (jump >= 0 && with >= 0 && jump <= without);
}

static void
take_stamped(PlTextDecoder *self, const Sample *sample)
{
    const int column = stamp_column(self);
    const double stamp = sample->values[column];
    if (isnan(stamp))
        return;
    if (self->has_doubted &&
        is_jump_real(&self->columns.clock, self->doubted.values[column], stamp))
        push_stamped(self, &self->doubted);
    self->has_doubted = pl_text_clock_missing(&self->columns.clock, stamp) != 0;
    if (self->has_doubted)
        self->doubted = *sample;
    else
        push_stamped(self, sample);
}

static void
warn_of_extra_label(PlTextDecoder *self, const PlTextLine *row)
{
    if (self->has_warned_of_label || row->fields->len <= self->layout->labels->len)
        return;
    self->has_warned_of_label = TRUE;
    pl_recording_doubt(self->recording, PL_DOUBT_NOT_RECORDED,
                       _("A value that was not in the stream’s first lines is not recorded."));
}

static void
take_row(PlTextDecoder *self, const PlTextLine *row)
{
    Sample sample;
    const PlRowFit fit = pl_text_layout_read(self->layout, row, sample.values);
    if (fit == PL_ROW_DAMAGED && self->progress.samples > 0 && stamp_column(self) < 0)
        self->damaged_run++;
    if (fit != PL_ROW_SAMPLE)
        return;
    warn_of_extra_label(self, row);
    if (stamp_column(self) >= 0)
        take_stamped(self, &sample);
    else
        push(self, self->damaged_run, &sample);
    self->damaged_run = 0;
}

static guint
describe_channels(const PlTextDecoder *self, PlChannel *channels, GPtrArray *strings)
{
    guint width = 0;
    for (guint i = 0; i < self->layout->labels->len; i++) {
        if (!is_channel(self, i))
            continue;
        char *name = NULL, *unit = NULL;
        pl_split_heading(self->layout->labels->pdata[i], &name, &unit);
        g_ptr_array_add(strings, unit);
        g_ptr_array_add(strings, name);
        gboolean repeated = FALSE;
        for (guint earlier = 0; earlier < width; earlier++)
            repeated |= g_str_equal(channels[earlier].name, name);
        if (repeated || !self->layout->named || *name == '\0') {
            name = g_strdup_printf("%s %u", repeated ? name : "Channel", width + 1);
            g_ptr_array_add(strings, name);
        }
        channels[width++] = (PlChannel){.name = name, .raw_unit = unit};
    }
    return width;
}

static gboolean
is_unnamed(const PlChannel *channel, guint index)
{
    g_autofree char *placeholder = g_strdup_printf("Channel %u", index + 1);

    return g_str_equal(pl_channel_source_name(channel), placeholder);
}

/* A device that is plugged in again carries on in the same channels, though its header may have
 * been missed, this time or the last, and its time column may show a slightly different rate. */
static void
adopt_earlier_channels(PlTextDecoder *self, PlChannel *channels, guint width)
{
    guint n_own = 0; /* converted channels, and other devices', are views */
    for (guint i = 0; i < pl_recording_n_channels(self->recording); i++)
        n_own += pl_series_is_growing(pl_recording_channel(self->recording, i)->raw);
    if (n_own != width)
        return;
    const double rate_hz = pl_series_rate_hz(pl_recording_channel(self->recording, 0)->raw);
    if (fabs(rate_hz / self->columns.rate_hz - 1) < 0.01)
        self->columns.rate_hz = rate_hz;
    for (guint i = 0; i < width; i++) {
        const PlChannel *earlier = pl_recording_channel(self->recording, i);

        if (!self->layout->named || is_unnamed(earlier, i)) {
            channels[i].name = pl_channel_source_name(earlier);
            channels[i].raw_unit = earlier->raw_unit;
        }
    }
}

static gboolean
start(PlTextDecoder *self, GError **error)
{
    PlChannel channels[PL_TEXT_MAX_FIELDS];
    g_autoptr(GPtrArray) strings = g_ptr_array_new_with_free_func(g_free);
    const guint width = describe_channels(self, channels, strings);
    if (width == 0) {
        g_set_error_literal(error, PL_ERROR, PL_ERROR_INVALID,
                            _("The lines hold a counter or a time, but no signal."));
        return FALSE;
    }
    adopt_earlier_channels(self, channels, width);
    const double rate_hz = self->columns.rate_hz, limit = self->options.stop_after_s * rate_hz;
    self->stream = pl_stream_new(self->recording, rate_hz, channels, width);
    self->sample_limit = limit > 0 && limit < 1e18 ? llround(limit) : G_MAXINT64;
    self->progress = (PlTextProgress){.started = TRUE, .rate_hz = rate_hz};

    double bytes = 0, rows = 0;
    for (guint i = 0; i < self->waiting->len; i++) {
        const PlTextLine *row = self->waiting->pdata[i];
        take_row(self, row);
        rows += row->kind != PL_TEXT_WORDS;
        bytes += row->kind != PL_TEXT_WORDS ? (double)row->bytes : 0;
    }
    self->progress.bytes_per_sample = bytes / rows;
    g_ptr_array_set_size(self->waiting, 0);
    return TRUE;
}

static gboolean
try_to_start(PlTextDecoder *self, gboolean ended, GError **error)
{
    if (!self->layout)
        self->layout = pl_text_layout_find(self->waiting, ended ? 1 : AGREEING_ROWS);
    if (!self->layout) {
        if (self->waiting->len > MAX_WAITING_NOISE)
            g_ptr_array_remove_index(self->waiting, 0);
        return TRUE;
    }
    const PlColumnsStatus status = pl_text_columns_settle(
        &self->columns, self->layout, self->waiting, &self->options,
        ended || self->waiting->len >= MAX_WAITING_ROWS, self->recording, error);
    return status == PL_COLUMNS_SETTLED ? start(self, error) : status == PL_COLUMNS_NEED_MORE;
}

static gboolean
take_rows(PlTextDecoder *self, GError **error)
{
    for (PlTextLine *row; (row = pl_text_rows_next(self->rows));) {
        if (self->stream) {
            take_row(self, row);
            pl_text_line_free(row);
            continue;
        }
        g_ptr_array_add(self->waiting, row);
        if (!try_to_start(self, FALSE, error))
            return FALSE;
    }
    return TRUE;
}

gboolean
pl_text_decoder_feed(PlTextDecoder *decoder, const guint8 *bytes, gsize count, GError **error)
{
    pl_text_rows_feed(decoder->rows, bytes, count);
    return take_rows(decoder, error);
}

gboolean
pl_text_decoder_finish(PlTextDecoder *decoder, GError **error)
{
    pl_text_rows_finish(decoder->rows);
    if (!take_rows(decoder, error) || (!decoder->stream && !try_to_start(decoder, TRUE, error)))
        return FALSE;
    if (!decoder->stream) {
        g_set_error_literal(error, PL_ERROR, PL_ERROR_INVALID,
                            _("The stream ended without a line of numbers."));
        return FALSE;
    }

    /* No later line can confirm a last jump, so only a short one is believed. */
    if (decoder->has_doubted) {
        const gint64 missing = pl_text_clock_missing(
            &decoder->columns.clock, decoder->doubted.values[stamp_column(decoder)]);
        if (missing >= 0 && missing <= AGREEING_ROWS)
            push_stamped(decoder, &decoder->doubted);
    }
    pl_stream_lose(decoder->stream, admit(decoder, decoder->damaged_run));
    decoder->has_doubted = FALSE;
    decoder->damaged_run = 0;
    return TRUE;
}
