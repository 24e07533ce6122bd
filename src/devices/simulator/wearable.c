#include "devices/simulator/wearable.h"

#include "base/error.h"
#include "base/i18n.h"
#include "devices/simulator/wearer.h"
#include "devices/stream.h"

#include <string.h>

#define MOST_SENSORS 9
#define LONGEST_BLOCK 1000
#define POLL_US 10000

static const struct {
    const char *name, *unit;
    PlRole role;
    double noise;
} quantities[PL_SIM_WORN_QUANTITIES] = {
    [PL_SIM_WORN_PPG_V] = {"PPG", "V", PL_ROLE_PPG, 0.002},
    [PL_SIM_WORN_RED] = {"Red", "", PL_ROLE_RED, 6},
    [PL_SIM_WORN_INFRARED] = {"Infrared", "", PL_ROLE_INFRARED, 6},
    [PL_SIM_WORN_CONDUCTANCE_US] = {"EDA", "µS", PL_ROLE_EDA, 0.001},
    [PL_SIM_WORN_IMPEDANCE_KOHM] = {"Impedance", "kΩ", PL_ROLE_OTHER, 0.04},
    [PL_SIM_WORN_PHASE_DEGREES] = {"Phase", "°", PL_ROLE_OTHER, 0.01},
    [PL_SIM_WORN_TEMPERATURE_C] = {"Temperature", "°C", PL_ROLE_TEMPERATURE, 0.005},
    [PL_SIM_WORN_X_G] = {"Acc x", "g", PL_ROLE_ACCELERATION, 0.003},
    [PL_SIM_WORN_Y_G] = {"Acc y", "g", PL_ROLE_ACCELERATION, 0.003},
    [PL_SIM_WORN_Z_G] = {"Acc z", "g", PL_ROLE_ACCELERATION, 0.003},
};

typedef struct {
    PlSimWorn quantity;
    int rate_hz;
} Sensor;

/* The sensors end with a rate of 0. */
typedef struct {
    const char *name;
    Sensor sensors[MOST_SENSORS + 1];
} Band;

/* clang-format off */
static const Band bands[] = {
    {"wristband", {{PL_SIM_WORN_PPG_V, 144}, {PL_SIM_WORN_CONDUCTANCE_US, 40},
                   {PL_SIM_WORN_TEMPERATURE_C, 32},
                   {PL_SIM_WORN_X_G, 32}, {PL_SIM_WORN_Y_G, 32}, {PL_SIM_WORN_Z_G, 32}}},
    {"headband", {{PL_SIM_WORN_RED, 100}, {PL_SIM_WORN_INFRARED, 100},
                  {PL_SIM_WORN_CONDUCTANCE_US, 4}, {PL_SIM_WORN_TEMPERATURE_C, 4},
                  {PL_SIM_WORN_X_G, 20}, {PL_SIM_WORN_Y_G, 20}, {PL_SIM_WORN_Z_G, 20},
                  {PL_SIM_WORN_IMPEDANCE_KOHM, 4}, {PL_SIM_WORN_PHASE_DEGREES, 4}}},
};
/* clang-format on */

typedef struct {
    const Sensor *sensors;
    PlSimSettings settings;
    gsl_rng *random;
    PlSimWearer wearer;
    PlRecording *recording;
    PlStream *streams[MOST_SENSORS];
    gboolean paced;
    gint64 started_us, last_step;
} Wearable;

static const Band *
find_band(const char *address)
{
    g_autofree char *name = g_strndup(address, strcspn(address, ","));

    for (gsize i = 0; i < G_N_ELEMENTS(bands); i++) {
        if (g_str_equal(bands[i].name, name))
            return &bands[i];
    }
    return NULL;
}

gboolean
pl_sim_is_wearable(const char *address)
{
    return find_band(address) != NULL;
}

/* The keys mean what they do in the other scenarios, but most of those are about cuffs. */
static gboolean
parse_keys(PlSimSettings *settings, const char *list, GError **error)
{
    static const char choices[] =
        "seed, speed, heart-rate, variability, irregularity, movement, noise";
    g_auto(GStrv) keys = g_strsplit(choices, ", ", -1);
    g_auto(GStrv) pairs = g_strsplit(list, ",", -1);
    g_autofree char *text = g_strconcat(",movement=2", list, NULL);

    for (char **pair = pairs; *pair != NULL; pair++) {
        (*pair)[strcspn(*pair, "=")] = '\0';
        if (*g_strstrip(*pair) != '\0' && !g_strv_contains((const char *const *)keys, *pair)) {
            g_set_error(error, PL_ERROR, PL_ERROR_USAGE,
                        _("A simulated band has no key “%s”. The choices are: %s."), *pair,
                        choices);
            return FALSE;
        }
    }
    return pl_sim_settings_parse(settings, text, error);
}

static void
describe(Wearable *self)
{
    char text[G_ASCII_DTOSTR_BUF_SIZE];

    for (guint i = 0; self->sensors[i].rate_hz > 0; i++) {
        const PlSimWorn quantity = self->sensors[i].quantity;
        const PlChannel channel = {.name = quantities[quantity].name,
                                   .raw_unit = quantities[quantity].unit,
                                   .role = quantities[quantity].role};

        self->streams[i] = pl_stream_new(self->recording, self->sensors[i].rate_hz, &channel, 1);
    }
    pl_recording_set_detail(self->recording, PL_DETAIL_SIMULATED, "true");
    pl_recording_set_detail(
        self->recording, "true-heart-rate-bpm",
        g_ascii_formatd(text, sizeof text, "%.6g", self->settings.heart_rate_bpm));
}

static gpointer
open_wearable(const char *address, const PlDeviceOptions *options, PlRecording *recording,
              GCancellable *cancellable, GError **error)
{
    g_autofree Wearable *self = g_new0(Wearable, 1);
    double last_step = fmin(round(options->stop_after_s * PL_SIM_RATE_HZ), 1e15);

    if (!parse_keys(&self->settings, address + strcspn(address, ","), error))
        return NULL;
    self->sensors = find_band(address)->sensors;
    self->random = gsl_rng_alloc(gsl_rng_mt19937);
    gsl_rng_set(self->random, (gulong)self->settings.seed);
    pl_sim_wearer_init(&self->wearer, &self->settings, self->random);
    self->recording = pl_recording_ref(recording);
    self->paced = !options->fast;
    self->started_us = g_get_monotonic_time();
    self->last_step = options->fast && last_step > 0 ? (gint64)last_step : G_MAXINT64;
    describe(self);
    return g_steal_pointer(&self);
}

static void
log_truth(Wearable *self, const char *text, const char *key, double value)
{
    g_autoptr(JsonObject) data = json_object_new();

    json_object_set_double_member(data, key, value);
    pl_recording_log(self->recording,
                     &(PlEvent){.kind = PL_EVENT_SETTING,
                                .time_s = (double)(self->wearer.steps - 1) * PL_SIM_STEP_S,
                                .text = text,
                                .data = data});
}

/* Each sensor takes the step in which its next sample falls. */
static void
step(Wearable *self)
{
    const PlSimWearer *wearer = &self->wearer;

    pl_sim_wearer_step(&self->wearer);
    if (wearer->response_began_us > 0)
        log_truth(self, _("Simulated response"), "true_amplitude_us", wearer->response_began_us);
    if (wearer->movement_began_s > 0)
        log_truth(self, _("Simulated movement"), "true_duration_s", wearer->movement_began_s);
    for (guint i = 0; self->sensors[i].rate_hz > 0; i++) {
        const Sensor *sensor = &self->sensors[i];

        if (pl_stream_length(self->streams[i]) * PL_SIM_RATE_HZ >= wearer->steps * sensor->rate_hz)
            continue;
        double noise = self->settings.noise * quantities[sensor->quantity].noise;
        float value =
            (float)(wearer->values[sensor->quantity] + noise * pl_sim_normal(self->random));
        pl_stream_push(self->streams[i], &value, 1);
    }
}

static gint64
steps_due(const Wearable *self)
{
    double elapsed_s = (double)(g_get_monotonic_time() - self->started_us) / G_USEC_PER_SEC;

    return (self->paced ? (gint64)(elapsed_s * self->settings.speed * PL_SIM_RATE_HZ)
                        : self->last_step) -
           self->wearer.steps;
}

static PlReadStatus
read_wearable(gpointer state, GError **error)
{
    Wearable *self = state;

    if (self->wearer.steps >= self->last_step)
        return PL_READ_ENDED;
    if (self->paced && steps_due(self) < LONGEST_BLOCK)
        g_usleep(POLL_US);
    for (gint64 due = steps_due(self), i = 0; i < MIN(due, LONGEST_BLOCK); i++)
        step(self);
    return PL_READ_OK;
}

static void
close_wearable(gpointer state)
{
    Wearable *self = state;

    for (guint i = 0; self->sensors[i].rate_hz > 0; i++)
        pl_stream_free(self->streams[i]);
    gsl_rng_free(self->random);
    pl_recording_unref(self->recording);
    g_free(self);
}

const PlDriver pl_sim_wearable_driver = {
    .id = "simulator",
    .is_timed_by_computer = TRUE,
    .open = open_wearable,
    .read = read_wearable,
    .close = close_wearable,
};
