#include "cli/command.h"

#include "base/json.h"
#include "recording/doubt.h"

#include <stdio.h>
#include <string.h>

/* A process runs one command, which prints one object. */
static GSList *doubt_ids;

void
pl_print_note_doubts(PlRecording *recording)
{
    g_auto(GStrv) ids = pl_recording_doubt_ids(recording);

    for (GStrv id = ids; *id != NULL; id++) {
        if (g_slist_find_custom(doubt_ids, *id, (GCompareFunc)strcmp) == NULL)
            doubt_ids = g_slist_append(doubt_ids, g_strdup(*id));
    }
}

/* After any that the command has put there itself. */
static void
add_warnings(JsonObject *object)
{
    if (pl_json_get_array(object, "warnings") == NULL)
        json_object_set_array_member(object, "warnings", json_array_new());
    for (const GSList *id = doubt_ids; id != NULL; id = id->next)
        json_array_add_string_element(pl_json_get_array(object, "warnings"), id->data);
}

void
pl_print_json(JsonObject *object)
{
    add_warnings(object);

    g_autofree char *text = pl_json_to_text(object, FALSE);
    /* Not g_print(), which would convert it to the locale's encoding. */
    puts(text);
}

void
pl_print_builder(JsonBuilder *builder)
{
    g_autoptr(JsonObject) object = pl_json_builder_finish(builder);

    pl_print_json(object);
}

static char *
finished_text(JsonBuilder *builder)
{
    g_autoptr(JsonObject) object = pl_json_builder_finish(builder);

    return pl_json_to_text(object, FALSE);
}

void
pl_print_builder_unclosed(JsonBuilder *builder)
{
    g_autoptr(JsonObject) object = pl_json_builder_finish(builder);

    add_warnings(object);

    g_autofree char *text = pl_json_to_text(object, FALSE);
    fwrite(text, 1, strlen(text) - 1, stdout);
}

void
pl_print_builder_and_rows(JsonBuilder *builder, const char *key, GArray *rows, PlAddRow add_row)
{
    pl_print_builder_unclosed(builder);
    printf(",\"%s\":[", key);
    for (gsize i = 0; i < rows->len; i++) {
        g_autoptr(JsonBuilder) row = pl_json_builder_new();

        add_row(row, rows->data + i * g_array_get_element_size(rows));
        g_autofree char *text = finished_text(row);
        printf("%s%s", i > 0 ? "," : "", text);
    }
    puts("]}");
}

void
pl_print_notice(const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    g_autofree char *message = g_strdup_vprintf(format, arguments);
    va_end(arguments);

    g_autofree char *valid = g_utf8_make_valid(message, -1);
    g_printerr("%s: %s\n", g_get_prgname(), valid);
}
