#include "cli/command.h"

#include "base/error.h"
#include "base/i18n.h"
#include "base/number.h"
#include "cli/progress.h"
#include "recording/filtered-series.h"
#include "recording/worn.h"

#include <math.h>
#include <string.h>

struct PlCall {
    const PlCommand *command;
    GStrv arguments; /* the command's name, then what the options left */
    gboolean json;

    char *rate_text;
    char *time_column;
    char *decimal_text;
    GStrv scales;
    GStrv conversions;
    char *notch_text;
    char *from_text;
    char *to_text;

    double rate_hz;
    char decimal_mark;
    double from_s;
    double to_s;
    PlFilterSettings filters;

    GPtrArray *recordings;
    PlRecording *recording;
    const char *path;
};

PlCall *
pl_call_new(const PlCommand *command, char **arguments)
{
    PlCall *call = g_new0(PlCall, 1);

    call->command = command;
    call->arguments = g_strdupv(arguments);
    call->from_s = -INFINITY;
    call->to_s = INFINITY;
    call->recordings = g_ptr_array_new_with_free_func((GDestroyNotify)pl_recording_unref);
    return call;
}

void
pl_call_free(PlCall *call)
{
    g_ptr_array_unref(call->recordings);
    g_strfreev(call->arguments);
    g_strfreev(call->scales);
    g_strfreev(call->conversions);
    g_free(call->rate_text);
    g_free(call->time_column);
    g_free(call->decimal_text);
    g_free(call->notch_text);
    g_free(call->from_text);
    g_free(call->to_text);
    g_free(call);
}

static void
add_shared_options(PlCall *call, GOptionContext *context)
{
    const GOptionEntry file_options[] = {
        {"rate", 0, 0, G_OPTION_ARG_STRING, &call->rate_text,
         N_("The sample rate of a file that has no time base"), "HZ"},
        {"time", 0, 0, G_OPTION_ARG_STRING, &call->time_column,
         N_("The time column, and its unit: s, ms, us or min"), "COLUMN[:UNIT]"},
        {"decimal", 0, 0, G_OPTION_ARG_STRING, &call->decimal_text,
         N_("The decimal mark, where 1,234 could mean either"), "point|comma"},
        {"scale", 0, 0, G_OPTION_ARG_STRING_ARRAY, &call->scales,
         N_("Value × gain + offset; may be repeated"), "CH=GAIN,OFFSET,UNIT"},
        {"convert", 0, 0, G_OPTION_ARG_STRING_ARRAY, &call->conversions,
         N_("Add a channel in µS or °C: grove, lm35, icalm, bitalino, impedance or table"),
         "CH=SENSOR[,KEY=VALUE…]"},
        {"notch", 0, 0, G_OPTION_ARG_STRING, &call->notch_text, N_("Mains notches, in Hz"),
         "50,100"},
        {"from", 0, 0, G_OPTION_ARG_STRING, &call->from_text, N_("Start at this second"), "S"},
        {"to", 0, 0, G_OPTION_ARG_STRING, &call->to_text, N_("End at this second"), "S"},
        G_OPTION_ENTRY_NULL,
    };
    const GOptionEntry output_options[] = {
        {"json", 0, 0, G_OPTION_ARG_NONE, &call->json, N_("Print one JSON object"), NULL},
        G_OPTION_ENTRY_NULL,
    };

    if (call->command->reads_file)
        g_option_context_add_main_entries(context, file_options, GETTEXT_PACKAGE);
    g_option_context_add_main_entries(context, output_options, GETTEXT_PACKAGE);
}

static gboolean
check_argument_count(const PlCall *call, GError **error)
{
    const char *names = call->command->arguments != NULL ? call->command->arguments : "";
    g_auto(GStrv) words = g_strsplit(names, " ", -1);
    guint needed = g_strv_length(words);
    guint given = g_strv_length(call->arguments) - 1;

    if (given < needed)
        g_set_error(error, PL_ERROR, PL_ERROR_USAGE, _("%s is missing."), words[given]);
    else if (given > needed && !g_str_has_suffix(names, "…"))
        g_set_error(error, PL_ERROR, PL_ERROR_USAGE, _("“%s” is one argument too many."),
                    call->arguments[needed + 1]);
    else
        return TRUE;
    return FALSE;
}

static gboolean
read_notches(PlCall *call, GError **error)
{
    if (call->notch_text == NULL)
        return TRUE;

    g_autoptr(GArray) notches_hz = pl_parse_number_list(call->notch_text);
    gboolean valid =
        notches_hz != NULL && notches_hz->len <= G_N_ELEMENTS(call->filters.notches_hz);

    for (guint i = 0; valid && i < notches_hz->len; i++) {
        call->filters.notches_hz[i] = g_array_index(notches_hz, double, i);
        valid = call->filters.notches_hz[i] > 0;
    }
    if (!valid)
        g_set_error(error, PL_ERROR, PL_ERROR_USAGE,
                    _("--notch needs up to %u frequencies in Hz, as in 50,100, not “%s”."),
                    (guint)G_N_ELEMENTS(call->filters.notches_hz), call->notch_text);
    return valid;
}

static gboolean
read_span(PlCall *call, GError **error)
{
    if (!pl_option_number("--from", call->from_text, &call->from_s, error) ||
        !pl_option_number("--to", call->to_text, &call->to_s, error))
        return FALSE;
    if (call->to_s > fmax(call->from_s, 0))
        return TRUE;
    g_set_error_literal(error, PL_ERROR, PL_ERROR_USAGE, _("--to must come after --from."));
    return FALSE;
}

static gboolean
read_decimal_mark(PlCall *call, GError **error)
{
    if (g_strcmp0(call->decimal_text, "point") == 0)
        call->decimal_mark = '.';
    else if (g_strcmp0(call->decimal_text, "comma") == 0)
        call->decimal_mark = ',';
    else if (call->decimal_text != NULL)
        g_set_error(error, PL_ERROR, PL_ERROR_USAGE,
                    _("--decimal must be point or comma, not “%s”."), call->decimal_text);
    return call->decimal_text == NULL || call->decimal_mark != 0;
}

static void
drop_end_of_options(PlCall *call)
{
    char **place = call->arguments;

    while (*place != NULL && !g_str_equal(*place, "--"))
        place++;
    g_free(*place);
    for (; *place != NULL; place++)
        place[0] = place[1];
}

gboolean
pl_call_parse(PlCall *call, const GOptionEntry *options, GError **error)
{
    const PlCommand *command = call->command;
    g_autofree char *program = g_strdup(g_get_prgname());
    g_autofree char *program_and_command = g_strjoin(" ", program, command->name, NULL);
    g_autoptr(GOptionContext) context = g_option_context_new(command->arguments);
    g_autoptr(GError) parse_error = NULL;

    g_option_context_set_summary(context, _(command->summary));
    if (command->details != NULL)
        g_option_context_set_description(context, _(command->details));
    if (options != NULL)
        g_option_context_add_main_entries(context, options, GETTEXT_PACKAGE);
    add_shared_options(call, context);

    /* --help prints the program's name as the start of its usage line. */
    g_set_prgname(program_and_command);
    gboolean parsed = g_option_context_parse_strv(context, &call->arguments, &parse_error);
    g_set_prgname(program);
    if (!parsed) {
        g_set_error_literal(error, PL_ERROR, PL_ERROR_USAGE, parse_error->message);
        return FALSE;
    }
    drop_end_of_options(call);
    return check_argument_count(call, error) &&
           pl_option_positive("--rate", call->rate_text, &call->rate_hz, error) &&
           read_decimal_mark(call, error) && read_notches(call, error) && read_span(call, error);
}

const PlCommand *
pl_call_command(const PlCall *call)
{
    return call->command;
}

const char *
pl_call_argument(const PlCall *call, guint index)
{
    return index + 1 < g_strv_length(call->arguments) ? call->arguments[index + 1] : NULL;
}

gboolean
pl_call_wants_json(const PlCall *call)
{
    return call->json;
}

double
pl_call_from_s(const PlCall *call)
{
    return call->from_s;
}

double
pl_call_to_s(const PlCall *call)
{
    return call->to_s;
}

const PlFilterSettings *
pl_call_filters(const PlCall *call)
{
    return &call->filters;
}

static gboolean
prepare_recording(PlCall *call, GError **error)
{
    double end_s = pl_recording_end_s(call->recording);
    g_auto(GStrv) warnings = pl_recording_warnings(call->recording);

    for (guint i = 0; warnings[i] != NULL; i++)
        pl_print_notice("%s: %s", call->path, warnings[i]);
    pl_print_note_doubts(call->recording);
    if (call->from_s >= end_s) {
        g_set_error(error, PL_ERROR, PL_ERROR_INVALID,
                    _("--from %s is past the end of the recording, which lasts %.1f s."),
                    call->from_text, end_s);
        return FALSE;
    }
    return pl_option_apply_scales(call->recording, call->scales, error) &&
           pl_option_apply_conversions(call->recording, call->conversions, error);
}

PlRecording *
pl_call_open(PlCall *call, guint argument_index, GError **error)
{
    PlReadOptions options = {.rate_hz = call->rate_hz,
                             .time_column = call->time_column,
                             .decimal_mark = call->decimal_mark,
                             .is_brief = TRUE,
                             .progress = pl_terminal_progress()};

    call->path = pl_call_argument(call, argument_index);
    call->recording = pl_formats_read(call->path, &options, error);
    pl_terminal_progress_clear();
    if (call->recording == NULL)
        return NULL;
    g_ptr_array_add(call->recordings, call->recording);
    if (prepare_recording(call, error))
        return call->recording;
    g_prefix_error(error, "%s: ", call->path);
    return NULL;
}

void
pl_call_close(PlCall *call)
{
    g_ptr_array_remove(call->recordings, g_steal_pointer(&call->recording));
}

static guint
count_role(PlRecording *recording, PlRole role)
{
    guint count = 0;

    for (guint i = 0; i < pl_recording_n_channels(recording); i++)
        count += pl_recording_channel(recording, i)->role == role;
    return count;
}

static void
tell_choice(const PlCall *call, const PlChannel *channel, const char *option)
{
    pl_print_notice(_("%s: Using channel “%s”. Choose another with %s."), call->path, channel->name,
                    option);
}

/* With no channel of the role, the only one that has no role is the plain choice for a sensor. */
static int
find_plain_choice(const PlCall *call, const char *option, PlRole role)
{
    PlRecording *recording = call->recording;
    guint matches = count_role(recording, role);
    int first = pl_recording_find_role(recording, role);

    if (role == PL_ROLE_OTHER)
        return pl_recording_n_channels(recording) == 1 ? 0 : -1;
    if (matches == 0 && (role != PL_ROLE_CUFF || pl_recording_n_channels(recording) == 1) &&
        count_role(recording, PL_ROLE_OTHER) == 1)
        return pl_recording_find_role(recording, PL_ROLE_OTHER);
    if (matches <= 1)
        return first;

    const PlChannel *channel = pl_recording_channel(recording, (guint)first);
    if (channel->role_is_guessed)
        return -1;
    tell_choice(call, channel, option);
    return first;
}

const PlChannel *
pl_call_channel(PlCall *call, const char *option, const char *wanted, PlRole role, GError **error)
{
    int index = wanted != NULL ? pl_recording_find_channel(call->recording, wanted, error)
                               : find_plain_choice(call, option, role);

    if (index >= 0)
        return pl_recording_channel(call->recording, (guint)index);
    if (wanted == NULL) {
        g_autofree char *list = pl_recording_list_channels(call->recording);

        g_set_error(error, PL_ERROR, PL_ERROR_AMBIGUOUS,
                    _("Say which channel to use with %s. The channels are: %s."), option, list);
    }
    g_prefix_error(error, "%s: ", call->path);
    return NULL;
}

const PlChannel *
pl_call_limb_pulse(PlCall *call, const char *wanted, GError **error)
{
    const int first = pl_recording_find_role(call->recording, PL_ROLE_PPG);
    const int on_limb = pl_recording_find_unworn(call->recording, PL_ROLE_PPG);

    if (wanted != NULL || first == on_limb || on_limb < 0)
        return pl_call_channel(call, "--ppg", wanted, PL_ROLE_PPG, error);

    const PlChannel *channel = pl_recording_channel(call->recording, (guint)on_limb);
    tell_choice(call, channel, "--ppg");
    return channel;
}

PlSeries *
pl_call_values(PlCall *call, const PlChannel *channel, const char *unit, GError **error)
{
    g_autoptr(PlSeries) values =
        unit != NULL ? pl_channel_values_in(channel, unit, error) : pl_channel_values(channel);

    if (values == NULL) {
        g_prefix_error(error, "%s: ", call->path);
        return NULL;
    }
    for (gsize i = 0; i < G_N_ELEMENTS(call->filters.notches_hz); i++) {
        if (call->filters.notches_hz[i] >= pl_series_rate_hz(values) / 2)
            pl_print_notice(_("%s: Channel “%s” is sampled too slowly for a %g Hz notch, which is "
                              "left out."),
                            call->path, channel->name, call->filters.notches_hz[i]);
    }

    g_autoptr(PlSeries) filtered = call->notch_text != NULL
                                       ? pl_series_new_filtered(values, &call->filters)
                                       : pl_series_ref(values);
    return pl_series_new_span(filtered, call->from_s, call->to_s);
}

PlSeries *
pl_call_series(PlCall *call, const char *option, const char *wanted, PlRole role, const char *unit,
               GError **error)
{
    const PlChannel *channel = pl_call_channel(call, option, wanted, role, error);

    return channel != NULL ? pl_call_values(call, channel, unit, error) : NULL;
}
