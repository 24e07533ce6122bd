#include "devices/simulator/crowd.h"

#include "base/error.h"
#include "base/i18n.h"
#include "base/number.h"
#include "devices/bands/lines.h"

#include <math.h>
#include <string.h>

#define SCENARIO "bands"
#define STEP_S 0.05
#define LONGEST_BLOCK 200
#define POLL_US 10000

/* What one receiver can carry at 1 Hz; more bands send every five seconds. */
#define MOST_BANDS_AT_1_HZ 20
#define CROWDED_RATE_HZ 0.2

#define FIRST_STIMULUS_S 30.0
#define STIMULUS_INTERVAL_S 90.0
#define SPONTANEOUS_INTERVAL_S 40.0
#define AROUSAL_RISE_S 2.0
#define AROUSAL_RECOVERY_S 15.0

enum {
    COUNT,
    SEED,
    SPEED,
    LOSS,
    DROP_OUTS,
    N_KEYS
};

static const struct {
    const char *name;
    double usual, least, most;
} keys[N_KEYS] = {
    [COUNT] = {"count", 20, 1, 100},        [SEED] = {"seed", 1, 0, G_MAXUINT32},
    [SPEED] = {"speed", 1, 0.01, 1000},     [LOSS] = {"loss", 0.01, 0, 0.9},
    [DROP_OUTS] = {"drop-outs", 3, 0, 600},
};

typedef struct {
    double tonic_us, heart_rate_bpm, temperature_c, reactivity;
    double drive, arousal;
    double period_s, next_packet_s, back_at_s;
} Wearer;

typedef struct {
    double settings[N_KEYS];
    PlRecording *recording;
    PlBandLines *lines;
    GRand *random;
    GArray *wearers;
    gint64 steps, started_us;
    double next_stimulus_s, stop_s;
    gboolean paced;
} Crowd;

gboolean
pl_sim_is_crowd(const char *address)
{
    return g_str_equal(address, SCENARIO) || g_str_has_prefix(address, SCENARIO ",");
}

static gboolean
parse_key(const char *pair, double *settings, GError **error)
{
    for (int i = 0; i < N_KEYS; i++) {
        const gsize length = strlen(keys[i].name);

        if (strncmp(pair, keys[i].name, length) != 0 || pair[length] != '=')
            continue;
        if (pl_parse_number(pair + length + 1, &settings[i]) && settings[i] >= keys[i].least &&
            settings[i] <= keys[i].most)
            return TRUE;
        g_set_error(error, PL_ERROR, PL_ERROR_USAGE, _("%s= takes a number from %g to %g."),
                    keys[i].name, keys[i].least, keys[i].most);
        return FALSE;
    }
    g_set_error(error, PL_ERROR, PL_ERROR_USAGE,
                _("A simulated band has no key “%s”. The choices are: %s."), pair,
                "count, seed, speed, loss, drop-outs");
    return FALSE;
}

static gboolean
parse_keys(const char *address, double *settings, GError **error)
{
    g_auto(GStrv) parts = g_strsplit(address, ",", -1);

    for (int i = 0; i < N_KEYS; i++)
        settings[i] = keys[i].usual;
    for (char **pair = parts + 1; *pair != NULL; pair++) {
        if (!parse_key(g_strstrip(*pair), settings, error))
            return FALSE;
    }
    return TRUE;
}

static double
between(Crowd *self, double least, double most)
{
    return g_rand_double_range(self->random, least, most);
}

/* People's levels differ tenfold, which is why their traces are compared normalised. */
static void
add_wearer(Crowd *self, double rate_hz)
{
    Wearer wearer = {0};

    wearer.tonic_us = exp(between(self, log(1), log(12)));
    wearer.heart_rate_bpm = between(self, 58, 88);
    wearer.temperature_c = between(self, 31, 34.5);
    wearer.reactivity = between(self, 0.1, 0.5);
    wearer.period_s = between(self, 0.9999, 1.0001) / rate_hz;
    wearer.next_packet_s = between(self, 0, wearer.period_s);
    g_array_append_val(self->wearers, wearer);
}

static void
append_field(GString *text, const char *label, const char *format, double value)
{
    char number[G_ASCII_DTOSTR_BUF_SIZE];

    g_string_append_printf(text, ",%s:%s", label,
                           g_ascii_formatd(number, sizeof number, format, value));
}

static void
append_packet(Crowd *self, const Wearer *wearer, guint id, GString *text)
{
    const double response = wearer->reactivity * wearer->arousal;

    g_string_append_printf(text, "id:%u", id);
    append_field(text, "EDA (µS)", "%.3f",
                 wearer->tonic_us * (1 + response) + between(self, -0.005, 0.005));
    append_field(text, "Heart rate (bpm)", "%.1f",
                 wearer->heart_rate_bpm + 25 * response + between(self, -1, 1));
    append_field(text, "Temperature (°C)", "%.2f",
                 wearer->temperature_c - 0.3 * response + between(self, -0.01, 0.01));
    g_string_append_c(text, '\n');
}

static void
step_wearer(Crowd *self, Wearer *wearer, gboolean is_stimulated, double now_s)
{
    if (is_stimulated)
        wearer->drive += between(self, 0.6, 1.4);
    if (between(self, 0, SPONTANEOUS_INTERVAL_S) < STEP_S)
        wearer->drive += between(self, 0.1, 0.5);
    wearer->drive -= wearer->drive * STEP_S / AROUSAL_RECOVERY_S;
    wearer->arousal += (wearer->drive - wearer->arousal) * STEP_S / AROUSAL_RISE_S;
    if (between(self, 0, 3600) < self->settings[DROP_OUTS] * STEP_S && now_s > wearer->back_at_s)
        wearer->back_at_s = now_s + between(self, 60, 120);
}

static double
now_s(const Crowd *self)
{
    return (double)self->steps * STEP_S;
}

static void
step(Crowd *self)
{
    g_autoptr(GString) text = g_string_new(NULL);
    const gboolean is_stimulated = now_s(self) >= self->next_stimulus_s;

    if (is_stimulated) {
        pl_recording_log(self->recording, &(PlEvent){.kind = PL_EVENT_MARKER,
                                                     .time_s = self->next_stimulus_s,
                                                     .text = _("Simulated stimulus")});
        self->next_stimulus_s += STIMULUS_INTERVAL_S;
    }
    /* The receiver's greeting sets the recording's zero. */
    if (self->steps == 0)
        g_string_append(text, "# Simulated receiver\n");
    for (guint i = 0; i < self->wearers->len; i++) {
        Wearer *wearer = &g_array_index(self->wearers, Wearer, i);

        step_wearer(self, wearer, is_stimulated, now_s(self));
        if (now_s(self) < wearer->next_packet_s)
            continue;
        wearer->next_packet_s += wearer->period_s;
        if (now_s(self) >= wearer->back_at_s && between(self, 0, 1) >= self->settings[LOSS])
            append_packet(self, wearer, i + 1, text);
    }
    pl_band_lines_feed(self->lines, (const guint8 *)text->str, text->len, now_s(self));
    self->steps++;
}

static gpointer
open_crowd(const char *address, const PlDeviceOptions *options, PlRecording *recording,
           GCancellable *cancellable, GError **error)
{
    g_autofree Crowd *self = g_new0(Crowd, 1);

    if (!parse_keys(address, self->settings, error))
        return NULL;

    const guint count = (guint)self->settings[COUNT];
    const double rate_hz = count <= MOST_BANDS_AT_1_HZ ? 1 : CROWDED_RATE_HZ;
    pl_recording_set_detail(recording, PL_DETAIL_SIMULATED, "true");
    self->recording = pl_recording_ref(recording);
    self->lines = pl_band_lines_new(recording, rate_hz, FALSE);
    self->random = g_rand_new_with_seed((guint32)self->settings[SEED]);
    self->wearers = g_array_new(FALSE, FALSE, sizeof(Wearer));
    self->next_stimulus_s = FIRST_STIMULUS_S;
    self->paced = !options->fast;
    /* The slowest band's last packet is waited for. */
    self->stop_s =
        options->fast && options->stop_after_s > 0 ? options->stop_after_s + 1 / rate_hz : INFINITY;
    while (self->wearers->len < count)
        add_wearer(self, rate_hz);

    /* Nobody need wait for the roll call. */
    while (!pl_band_lines_have_started(self->lines) && now_s(self) < FIRST_STIMULUS_S)
        step(self);
    self->started_us =
        g_get_monotonic_time() - (gint64)(now_s(self) / self->settings[SPEED] * G_USEC_PER_SEC);
    return g_steal_pointer(&self);
}

static double
due_s(const Crowd *self)
{
    const double elapsed_s = (double)(g_get_monotonic_time() - self->started_us) / G_USEC_PER_SEC;

    return self->paced ? elapsed_s * self->settings[SPEED] : self->stop_s;
}

static PlReadStatus
read_crowd(gpointer state, GError **error)
{
    Crowd *self = state;

    if (self->paced && due_s(self) < now_s(self) + LONGEST_BLOCK * STEP_S)
        g_usleep(POLL_US);
    for (int i = 0; i < LONGEST_BLOCK && now_s(self) < due_s(self); i++)
        step(self);
    return now_s(self) >= self->stop_s ? PL_READ_ENDED : PL_READ_OK;
}

static void
close_crowd(gpointer state)
{
    Crowd *self = state;

    pl_band_lines_free(self->lines);
    g_array_unref(self->wearers);
    g_rand_free(self->random);
    pl_recording_unref(self->recording);
    g_free(self);
}

const PlDriver pl_sim_crowd_driver = {
    .id = "simulator",
    .is_timed_by_computer = TRUE,
    .open = open_crowd,
    .read = read_crowd,
    .close = close_crowd,
};
