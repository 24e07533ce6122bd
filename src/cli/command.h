#pragma once

#include "formats/formats.h"

/* One run of a command: its arguments, the options that commands share, and its file. */
typedef struct PlCall PlCall;

/* The three texts are marked with N_(). */
typedef struct {
    const char *name;
    const char *arguments; /* one word for each, such as "FILE OUT"; the last may end in "…" */
    const char *summary;   /* one line */
    const char *details;   /* closes --help: what the output means, and an example */
    gboolean reads_file;   /* takes --rate, --time, --scale, --notch, --from and --to */

    /* On FALSE the error is printed, and the exit status is 2 for PL_ERROR_USAGE, otherwise 1. */
    gboolean (*run)(PlCall *call, GError **error);
} PlCommand;

/* Ends with NULL. */
extern const PlCommand *const pl_commands[];

PlCall *pl_call_new(const PlCommand *command, char **arguments);
void pl_call_free(PlCall *call);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(PlCall, pl_call_free)

/* A command's first step. Reads its own options (which may be NULL) beside the shared ones, and
 * checks the number of arguments. */
gboolean pl_call_parse(PlCall *call, const GOptionEntry *options, GError **error);

const PlCommand *pl_call_command(const PlCall *call);

/* From 0; NULL past the last. */
const char *pl_call_argument(const PlCall *call, guint index);
gboolean pl_call_wants_json(const PlCall *call);

/* Reads the file that an argument names, applies --scale and prints the file's warnings. The call
 * owns the recording, and the functions below work on the one opened last. */
PlRecording *pl_call_open(PlCall *call, guint argument_index, GError **error);

/* Frees the one opened last. Each holds files open, so a command with many must close them. */
void pl_call_close(PlCall *call);

/* The channel that an option names or, if `wanted` is NULL, the one that the role makes plain.
 * `option` is for the message, such as "--ppg". */
const PlChannel *pl_call_channel(PlCall *call, const char *option, const char *wanted, PlRole role,
                                 GError **error);

/* The same for --ppg where it means a probe on a limb: a wearable's is the last to be chosen. */
const PlChannel *pl_call_limb_pulse(PlCall *call, const char *wanted, GError **error);

/* A channel's values after --notch, --from and --to, in the given unit, or with NULL in its own. */
PlSeries *pl_call_values(PlCall *call, const PlChannel *channel, const char *unit, GError **error);

/* The two above in one. */
PlSeries *pl_call_series(PlCall *call, const char *option, const char *wanted, PlRole role,
                         const char *unit, GError **error);

/* --from and --to; infinite where absent. */
double pl_call_from_s(const PlCall *call);
double pl_call_to_s(const PlCall *call);

/* --notch. */
const PlFilterSettings *pl_call_filters(const PlCall *call);

/* Helpers for options. Take numbers as strings and read them here, so that every locale agrees.
 * A NULL text leaves the value as it is. */
gboolean pl_option_number(const char *option, const char *text, double *value, GError **error);
gboolean pl_option_positive(const char *option, const char *text, double *value, GError **error);

/* Applies each CH=GAIN,OFFSET,UNIT. The list may be NULL. */
gboolean pl_option_apply_scales(PlRecording *recording, char **scales, GError **error);

/* The same for each CH=SENSOR[,KEY=VALUE…]. A table's errors are printed. */
gboolean pl_option_apply_conversions(PlRecording *recording, char **conversions, GError **error);

/* Sets the error of a wrong call. Always returns FALSE. */
gboolean pl_refuse_call(GError **error, const char *message);

/* Has the recording's doubts listed in the `warnings` of the JSON. pl_call_open() does this. */
void pl_print_note_doubts(PlRecording *recording);

/* Closes a builder from pl_json_builder_new() and prints it, or prints an object. These and the two
 * below add `warnings` to it. */
void pl_print_builder(JsonBuilder *builder);
void pl_print_json(JsonObject *object);

/* Leaves out the last brace, so that more members can be printed. The builder has at least one. */
void pl_print_builder_unclosed(JsonBuilder *builder);

/* Closes and prints a builder, with a last member that is an object for each of the rows. They are
 * printed one at a time, since JSON in memory takes many times the room of what it describes. */
typedef void (*PlAddRow)(JsonBuilder *builder, gconstpointer row);
void pl_print_builder_and_rows(JsonBuilder *builder, const char *key, GArray *rows,
                               PlAddRow add_row);

/* One line on standard error, after the program's name. */
void pl_print_notice(const char *format, ...) G_GNUC_PRINTF(1, 2);
