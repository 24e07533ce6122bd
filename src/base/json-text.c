#include "base/json-text.h"

#include <math.h>
#include <string.h>

#define INDENT 2
#define UNIT_SEPARATOR 0x1f
#define DELETE 0x7f

typedef struct {
    GString *text;
    PlJsonStyle style;
    int depth;
    gboolean is_empty; /* the innermost object or array, so far */
} Writer;

static void
write_string(Writer *writer, const char *string)
{
    static const char plain[] = "\"\\\b\f\n\r\t", escaped[] = "\"\\bfnrt";
    const guchar first_unescaped = writer->style >= PL_JSON_FOR_DIGEST ? UNIT_SEPARATOR : ' ';

    g_string_append_c(writer->text, '"');
    for (const char *at = string; at != NULL && *at != '\0'; at++) {
        const char *special = strchr(plain, *at);

        if (special != NULL)
            g_string_append_printf(writer->text, "\\%c", escaped[special - plain]);
        else if ((guchar)*at < first_unescaped || *at == DELETE)
            g_string_append_printf(writer->text, "\\u%04x", (guint)*at);
        else
            g_string_append_c(writer->text, *at);
    }
    g_string_append_c(writer->text, '"');
}

/* A whole number gets a point, so that it does not come back as an integer. */
static void
write_double(Writer *writer, double value)
{
    char digits[G_ASCII_DTOSTR_BUF_SIZE];

    g_ascii_formatd(digits, sizeof digits, "%.17g", value);
    g_string_append(writer->text, digits);
    if (strpbrk(digits, writer->style == PL_JSON_FOR_OLD_DIGEST ? "." : ".e") == NULL)
        g_string_append(writer->text, ".0");
}

static void
break_line(Writer *writer)
{
    if (writer->style == PL_JSON_PRETTY)
        g_string_append_printf(writer->text, "\n%*s", INDENT * writer->depth, "");
}

static void
begin_list(Writer *writer, char bracket)
{
    g_string_append_c(writer->text, bracket);
    writer->depth++;
    writer->is_empty = TRUE;
}

static void
begin_item(Writer *writer)
{
    if (!writer->is_empty)
        g_string_append_c(writer->text, ',');
    writer->is_empty = FALSE;
    break_line(writer);
}

static void
end_list(Writer *writer, char bracket)
{
    writer->depth--;
    if (!writer->is_empty)
        break_line(writer);
    g_string_append_c(writer->text, bracket);
    writer->is_empty = FALSE;
}

static void write_node(Writer *writer, JsonNode *node);

static void
write_member(JsonObject *object, const char *key, JsonNode *node, gpointer data)
{
    Writer *writer = data;

    begin_item(writer);
    write_string(writer, key);
    g_string_append(writer->text, writer->style == PL_JSON_PRETTY ? " : " : ":");
    write_node(writer, node);
}

static void
write_object(Writer *writer, JsonObject *object)
{
    begin_list(writer, '{');
    json_object_foreach_member(object, write_member, writer);
    end_list(writer, '}');
}

static void
write_array(Writer *writer, JsonArray *array)
{
    begin_list(writer, '[');
    for (guint i = 0; i < json_array_get_length(array); i++) {
        begin_item(writer);
        write_node(writer, json_array_get_element(array, i));
    }
    end_list(writer, ']');
}

static void
write_node(Writer *writer, JsonNode *node)
{
    const GType type = json_node_get_value_type(node);

    if (type == JSON_TYPE_OBJECT)
        write_object(writer, json_node_get_object(node));
    else if (type == JSON_TYPE_ARRAY)
        write_array(writer, json_node_get_array(node));
    else if (type == G_TYPE_STRING)
        write_string(writer, json_node_get_string(node));
    else if (type == G_TYPE_BOOLEAN)
        g_string_append(writer->text, json_node_get_boolean(node) ? "true" : "false");
    else if (type == G_TYPE_INT64)
        g_string_append_printf(writer->text, "%" G_GINT64_FORMAT, json_node_get_int(node));
    else if (type == G_TYPE_DOUBLE && isfinite(json_node_get_double(node)))
        write_double(writer, json_node_get_double(node));
    else
        g_string_append(writer->text, "null");
}

char *
pl_json_write(JsonObject *object, PlJsonStyle style)
{
    Writer writer = {.text = g_string_new(NULL), .style = style};

    write_object(&writer, object);
    return g_string_free(writer.text, FALSE);
}

static gboolean
is_of_word(char character)
{
    return g_ascii_isalnum(character) || character == '+' || character == '-' || character == '.';
}

/* Of a string with its quotes, of a number or a word, or else 1. */
static gsize
token_length(const char *text, gsize room)
{
    gsize length = 0;

    if (*text == '"') {
        for (length = 1; length < room && text[length] != '"';)
            length += text[length] == '\\' ? 2 : 1;
        return MIN(length + 1, room);
    }
    while (length < room && is_of_word(text[length]))
        length++;
    return MAX(length, 1);
}

/* What should have been written; NULL if the token is not one of the faulty ones. */
static char *
repair_token(const char *token, gsize length)
{
    if (length < strlen("nan.0") || memcmp(token + length - 2, ".0", 2) != 0)
        return NULL;

    g_autofree char *number = g_strndup(token, length - 2);
    const char *magnitude = number + (*number == '-');
    if (g_str_equal(magnitude, "nan") || g_str_equal(magnitude, "inf"))
        return g_strdup("null");
    return g_ascii_isdigit(*magnitude) && magnitude[1] == 'e' ? g_steal_pointer(&number) : NULL;
}

GString *
pl_json_repair(const char *text, gsize length)
{
    GString *repaired = NULL;

    for (gsize at = 0, count = 0; at < length; at += count) {
        count = token_length(text + at, length - at);

        g_autofree char *number = repair_token(text + at, count);
        if (number != NULL && repaired == NULL)
            repaired = g_string_new_len(text, (gssize)at);
        if (number != NULL)
            g_string_append(repaired, number);
        else if (repaired != NULL)
            g_string_append_len(repaired, text + at, (gssize)count);
    }
    return repaired;
}
