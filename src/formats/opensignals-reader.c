/* Text from PLUX OpenSignals: a line of JSON on each device, then the devices' columns side by
 * side. Each device numbers its samples, which shows the lost ones. */

#include "base/error.h"
#include "base/i18n.h"
#include "base/json.h"
#include "formats/clock.h"
#include "formats/column.h"
#include "formats/lines.h"
#include "formats/reader.h"
#include "recording/growing-series.h"

#include <string.h>

#define MAX_GAPS_LOGGED 1000

typedef struct {
    JsonObject *description;
    double rate_hz;
    GPtrArray *columns; /* a PlColumn for each, but NULL for the counter */
    double counter_period;
    double counter; /* NaN before the first row */
    gint64 samples;
    gint64 lost;
    guint gaps;
} Device;

static PlConfidence
recognise(const PlProbe *probe)
{
    return g_regex_match_simple("\\A\\s*# *OpenSignals Text File Format", probe->text, 0, 0)
               ? PL_CONFIDENCE_CERTAIN
               : PL_CONFIDENCE_NONE;
}

static guint
list_length(const Device *device, const char *key)
{
    JsonArray *list = pl_json_get_array(device->description, key);

    return list != NULL ? json_array_get_length(list) : 0;
}

/* A list that is shorter than the columns describes the last of them, the analogue ones. */
static JsonNode *
column_entry(const Device *device, const char *key, guint column, GType type)
{
    guint from_end = list_length(device, "column") - column;
    guint length = list_length(device, key);
    JsonNode *node =
        from_end <= length
            ? json_array_get_element(pl_json_get_array(device->description, key), length - from_end)
            : NULL;

    return node != NULL && json_node_get_value_type(node) == type ? node : NULL;
}

static const char *
column_text(const Device *device, const char *key, guint column)
{
    JsonNode *node = column_entry(device, key, column, G_TYPE_STRING);

    return node != NULL ? json_node_get_string(node) : "";
}

static int
column_bits(const Device *device, guint column)
{
    JsonNode *node = column_entry(device, "resolution", column, G_TYPE_INT64);

    return node != NULL ? (int)CLAMP(json_node_get_int(node), 0, 32) : 0;
}

static void
clear_device(gpointer data)
{
    Device *device = data;

    for (guint i = 0; i < device->columns->len; i++)
        g_clear_pointer(&device->columns->pdata[i], pl_column_free);
    g_ptr_array_unref(device->columns);
    json_object_unref(device->description);
}

static void
add_device(GArray *devices, JsonObject *description)
{
    Device device = {.description = json_object_ref(description),
                     .rate_hz = pl_json_get_number(description, "sampling rate", 0),
                     .columns = g_ptr_array_new(),
                     .counter = NAN};
    gboolean is_bitalino =
        g_str_has_prefix(pl_json_get_string(description, "device", ""), "bitalino");

    for (guint i = 0; i < list_length(&device, "column"); i++) {
        gboolean is_counter = g_str_equal(column_text(&device, "column", i), "nSeq");

        if (is_counter)
            device.counter_period = is_bitalino || column_bits(&device, i) == 4 ? 16 : 65536;
        g_ptr_array_add(device.columns, is_counter ? NULL : pl_column_new());
    }
    g_array_append_val(devices, device);
}

static int
compare_positions(gconstpointer a, gconstpointer b)
{
    double first = pl_json_get_number(((const Device *)a)->description, "position", 0);
    double second = pl_json_get_number(((const Device *)b)->description, "position", 0);

    return (first > second) - (first < second);
}

static gboolean
read_devices(PlLines *lines, PlSlice line, GArray *devices, GError **error)
{
    g_autofree char *text = pl_slice_text(line);
    const char *json = text + strcspn(text, "{");
    g_autoptr(JsonObject) all = pl_json_parse_object(json, strlen(json));
    g_autoptr(GList) keys = all != NULL ? json_object_get_members(all) : NULL;
    guint n_columns = 0;

    for (GList *key = keys; key != NULL; key = key->next) {
        Device device = {.description = pl_json_get_object(all, key->data)};
        double rate_hz = pl_json_get_number(device.description, "sampling rate", 0);

        if (list_length(&device, "column") == 0 || !(rate_hz > 1e-6 && rate_hz < 1e9))
            return pl_lines_fail(lines, error, PL_ERROR_INVALID,
                                 _("A device in the header has no columns or no sample rate."));
        if (!pl_check_channel_count(n_columns += list_length(&device, "column"), error))
            return FALSE;
        add_device(devices, device.description);
    }
    g_array_sort(devices, compare_positions);
    return TRUE;
}

static gboolean
follow_counter(Device *device, double counter, PlRecording *recording)
{
    double step = counter - device->counter;

    device->counter = counter;
    if (step < 0)
        step += device->counter_period;
    if (!(step >= 2))
        return TRUE;
    if (step + (double)device->lost > PL_MAX_LOST_SAMPLES)
        return FALSE;

    gint64 lost = (gint64)step - 1;
    PlEvent gap = {.kind = PL_EVENT_GAP,
                   .time_s = (double)device->samples / device->rate_hz,
                   .duration_s = (double)lost / device->rate_hz};
    if (device->gaps++ < MAX_GAPS_LOGGED)
        pl_recording_log(recording, &gap);
    for (guint i = 0; i < device->columns->len; i++) {
        if (device->columns->pdata[i] != NULL)
            pl_column_add_lost(device->columns->pdata[i], lost);
    }
    device->samples += lost;
    device->lost += lost;
    return TRUE;
}

/* A tab, unless a spreadsheet has saved the file again. */
static char
separator_of(PlSlice line)
{
    for (const char *separator = "\t;,"; *separator != '\0'; separator++) {
        if (memchr(line.start, *separator, line.length) != NULL)
            return *separator;
    }
    return ' ';
}

static gboolean
read_row(PlLines *lines, PlSlice line, GArray *devices, PlRecording *recording, GError **error)
{
    PlCells cells = pl_cells(line, separator_of(line));

    for (guint n = 0; n < devices->len; n++) {
        Device *device = &g_array_index(devices, Device, n);

        for (guint i = 0; i < device->columns->len; i++) {
            double value = NAN;

            if (!pl_lines_take_value(lines, &cells, &value, NULL, error))
                return FALSE;
            if (device->columns->pdata[i] != NULL)
                pl_column_add(device->columns->pdata[i], value);
            else if (!follow_counter(device, value, recording))
                return pl_lines_fail(lines, error, PL_ERROR_TOO_LARGE,
                                     _("The sample counter jumps past the limit for gaps."));
        }
        device->samples++;
    }
    return TRUE;
}

static void
add_channels(const Device *device, PlRecording *recording)
{
    gboolean is_converted = pl_json_get_number(device->description, "convertedValues", 0) != 0;

    for (guint i = 0; i < device->columns->len; i++) {
        if (device->columns->pdata[i] == NULL)
            continue;
        g_autoptr(PlSeries) series = pl_growing_series_retimed(
            pl_column_flush(device->columns->pdata[i]), device->rate_hz, 0);
        int bits = is_converted ? 0 : column_bits(device, i);
        PlChannel channel = {.name = column_text(device, "column", i),
                             .raw = series,
                             .role = pl_role_guess(column_text(device, "sensor", i), ""),
                             .raw_max = bits > 1 ? exp2(bits) - 1 : 0};

        pl_add_imported_channel(recording, &channel);
    }
    if (device->lost > 0)
        pl_recording_warn(
            recording,
            ngettext("A device's counter skips %ld sample, which is marked as lost.",
                     "A device's counter skips %ld samples, which are marked as lost.",
                     device->lost),
            (long)device->lost);
}

static void
add_details(JsonObject *description, PlRecording *recording)
{
    g_autofree char *started = g_strjoin(" ", pl_json_get_string(description, "date", ""),
                                         pl_json_get_string(description, "time", ""), NULL);
    const char *comments = pl_json_get_string(description, "comments", "");
    PlClock clock;

    if (pl_clock_parse(pl_slice(started), &clock))
        pl_clock_set_started(&clock, recording);
    pl_recording_set_detail(recording, PL_DETAIL_DEVICE,
                            pl_json_get_string(description, "device", NULL));
    if (*comments != '\0')
        pl_recording_log(recording, &(PlEvent){.text = comments});
}

static gboolean
read_line(PlLines *lines, PlSlice line, GArray *devices, PlRecording *recording, GError **error)
{
    PlSlice trimmed = pl_slice_trim(line);

    if (trimmed.length == 0)
        return TRUE;
    if (*trimmed.start == '#')
        return devices->len > 0 || memchr(line.start, '{', line.length) == NULL ||
               read_devices(lines, line, devices, error);
    if (devices->len == 0)
        return pl_lines_fail(lines, error, PL_ERROR_INVALID,
                             _("The header above describes no device."));
    return pl_lines_drop_cut_row(lines, separator_of(line), recording) ||
           read_row(lines, line, devices, recording, error);
}

static PlRecording *
read_opensignals(const char *path, const PlReadOptions *options, GError **error)
{
    g_autoptr(PlLines) lines = pl_lines_open(path, &options->progress, error);
    g_autoptr(PlRecording) recording = pl_recording_new();
    g_autoptr(GArray) devices = g_array_new(FALSE, FALSE, sizeof(Device));
    PlSlice line;

    g_array_set_clear_func(devices, clear_device);
    while (lines != NULL && pl_lines_next(lines, &line)) {
        if (!read_line(lines, line, devices, recording, error))
            return NULL;
    }
    if (lines == NULL || !pl_lines_check(lines, error))
        return NULL;
    for (guint i = 0; i < devices->len && g_array_index(devices, Device, i).samples > 0; i++)
        add_channels(&g_array_index(devices, Device, i), recording);
    if (pl_recording_n_channels(recording) == 0) {
        pl_fail_without_samples(error);
        return NULL;
    }
    add_details(g_array_index(devices, Device, 0).description, recording);
    return g_steal_pointer(&recording);
}

const PlReader pl_reader_opensignals = {.recognise = recognise, .read = read_opensignals};
