#include "base/json.h"

#include "base/json-text.h"

#include <math.h>
#include <string.h>

#define BYTE_ORDER_MARK "\ufeff"

static void
add_number_value(JsonBuilder *builder, double value)
{
    if (isfinite(value))
        json_builder_add_double_value(builder, value);
    else
        json_builder_add_null_value(builder);
}

void
pl_json_add_number(JsonBuilder *builder, const char *key, double value)
{
    add_number_value(json_builder_set_member_name(builder, key), value);
}

void
pl_json_add_int(JsonBuilder *builder, const char *key, gint64 value)
{
    json_builder_add_int_value(json_builder_set_member_name(builder, key), value);
}

void
pl_json_add_boolean(JsonBuilder *builder, const char *key, gboolean value)
{
    json_builder_add_boolean_value(json_builder_set_member_name(builder, key), value);
}

void
pl_json_add_string(JsonBuilder *builder, const char *key, const char *value)
{
    json_builder_set_member_name(builder, key);
    if (value != NULL)
        json_builder_add_string_value(builder, value);
    else
        json_builder_add_null_value(builder);
}

void
pl_json_add_numbers(JsonBuilder *builder, const char *key, const double *values, gsize count)
{
    pl_json_begin_array(builder, key);
    for (gsize i = 0; i < count; i++)
        add_number_value(builder, values[i]);
    json_builder_end_array(builder);
}

void
pl_json_begin_array(JsonBuilder *builder, const char *key)
{
    json_builder_begin_array(json_builder_set_member_name(builder, key));
}

void
pl_json_begin_object(JsonBuilder *builder, const char *key)
{
    json_builder_begin_object(json_builder_set_member_name(builder, key));
}

JsonBuilder *
pl_json_builder_new(void)
{
    return json_builder_begin_object(json_builder_new());
}

JsonObject *
pl_json_builder_finish(JsonBuilder *builder)
{
    g_autoptr(JsonNode) root = json_builder_get_root(json_builder_end_object(builder));

    return json_node_dup_object(root);
}

static JsonNode *
member_of_type(JsonObject *object, const char *key, GType type)
{
    JsonNode *node = object != NULL ? json_object_get_member(object, key) : NULL;

    return node != NULL && json_node_get_value_type(node) == type ? node : NULL;
}

double
pl_json_get_number(JsonObject *object, const char *key, double fallback)
{
    JsonNode *node = member_of_type(object, key, G_TYPE_DOUBLE);

    if (node == NULL)
        node = member_of_type(object, key, G_TYPE_INT64);
    return node != NULL ? json_node_get_double(node) : fallback;
}

gboolean
pl_json_get_boolean(JsonObject *object, const char *key, gboolean fallback)
{
    JsonNode *node = member_of_type(object, key, G_TYPE_BOOLEAN);

    return node != NULL ? json_node_get_boolean(node) : fallback;
}

const char *
pl_json_get_string(JsonObject *object, const char *key, const char *fallback)
{
    JsonNode *node = member_of_type(object, key, G_TYPE_STRING);

    return node != NULL ? json_node_get_string(node) : fallback;
}

JsonObject *
pl_json_get_object(JsonObject *object, const char *key)
{
    JsonNode *node = member_of_type(object, key, JSON_TYPE_OBJECT);

    return node != NULL ? json_node_get_object(node) : NULL;
}

JsonArray *
pl_json_get_array(JsonObject *object, const char *key)
{
    JsonNode *node = member_of_type(object, key, JSON_TYPE_ARRAY);

    return node != NULL ? json_node_get_array(node) : NULL;
}

char *
pl_json_to_text(JsonObject *object, gboolean pretty)
{
    return pl_json_write(object, pretty ? PL_JSON_PRETTY : PL_JSON_COMPACT);
}

/* json-glib's parser recurses without a limit. It also takes single quotes and comments, which
 * JSON does not have and which would hide brackets from this count. Of several values in a row, it
 * gives the last and leaks the rest. */
static gboolean
is_one_shallow_value(const char *text, gsize length)
{
    const int max_depth = 64;
    gboolean in_string = FALSE;
    gboolean has_begun = FALSE;
    int depth = 0;

    for (gsize i = 0; i < length && depth <= max_depth; i++) {
        if (depth == 0 && !g_ascii_isspace(text[i])) {
            if (has_begun || text[i] != '{')
                return FALSE;
            has_begun = TRUE;
        }
        if (in_string && text[i] == '\\')
            i++;
        else if (text[i] == '"')
            in_string = !in_string;
        else if (!in_string && strchr("'/#", text[i]) != NULL)
            return FALSE;
        else if (!in_string)
            depth += (text[i] == '{' || text[i] == '[') - (text[i] == '}' || text[i] == ']');
    }
    return depth == 0;
}

static gboolean holds_sound_values(JsonNode *node);

static void
check_member(JsonObject *object, const char *key, JsonNode *node, gpointer is_sound)
{
    *(gboolean *)is_sound &= g_utf8_validate(key, -1, NULL) && holds_sound_values(node);
}

/* json-glib turns half a surrogate pair into bytes that are not UTF-8, and 1e999 into infinity. */
static gboolean
holds_sound_values(JsonNode *node)
{
    const GType type = json_node_get_value_type(node);
    gboolean is_sound = TRUE;

    if (type == G_TYPE_STRING)
        return g_utf8_validate(json_node_get_string(node), -1, NULL);
    if (type == G_TYPE_DOUBLE)
        return isfinite(json_node_get_double(node));
    if (type == JSON_TYPE_OBJECT)
        json_object_foreach_member(json_node_get_object(node), check_member, &is_sound);
    for (guint i = 0;
         type == JSON_TYPE_ARRAY && i < json_array_get_length(json_node_get_array(node)); i++)
        is_sound &= holds_sound_values(json_array_get_element(json_node_get_array(node), i));
    return is_sound;
}

JsonObject *
pl_json_parse_and_repair(const char *text, gsize length, gboolean *was_repaired)
{
    g_autoptr(JsonParser) parser = json_parser_new();
    g_autoptr(GString) repaired = pl_json_repair(text, length);

    *was_repaired = repaired != NULL;
    if (repaired != NULL) {
        text = repaired->str;
        length = repaired->len;
    }
    if (length >= strlen(BYTE_ORDER_MARK) &&
        memcmp(text, BYTE_ORDER_MARK, strlen(BYTE_ORDER_MARK)) == 0) {
        text += strlen(BYTE_ORDER_MARK);
        length -= strlen(BYTE_ORDER_MARK);
    }
    if (length == 0 || !is_one_shallow_value(text, length) ||
        !json_parser_load_from_data(parser, text, (gssize)length, NULL))
        return NULL;

    JsonNode *root = json_parser_get_root(parser);
    if (root == NULL || !JSON_NODE_HOLDS_OBJECT(root) || !holds_sound_values(root))
        return NULL;
    return json_node_dup_object(root);
}

JsonObject *
pl_json_parse_object(const char *text, gsize length)
{
    gboolean was_repaired;

    return pl_json_parse_and_repair(text, length, &was_repaired);
}

static JsonNode *
copy_node(JsonNode *node)
{
    JsonNode *copy = json_node_new(json_node_get_node_type(node));

    if (JSON_NODE_HOLDS_OBJECT(node)) {
        json_node_take_object(copy, pl_json_copy_object(json_node_get_object(node)));
    } else if (JSON_NODE_HOLDS_ARRAY(node)) {
        JsonArray *elements = json_node_get_array(node);

        json_node_take_array(copy, json_array_new());
        for (guint i = 0; i < json_array_get_length(elements); i++)
            json_array_add_element(json_node_get_array(copy),
                                   copy_node(json_array_get_element(elements, i)));
    } else if (JSON_NODE_HOLDS_VALUE(node)) {
        g_auto(GValue) value = G_VALUE_INIT;

        json_node_get_value(node, &value);
        json_node_set_value(copy, &value);
    }
    return copy;
}

static void
copy_member(JsonObject *object, const char *key, JsonNode *node, gpointer copy)
{
    json_object_set_member(copy, key, copy_node(node));
}

JsonObject *
pl_json_copy_object(JsonObject *object)
{
    if (object == NULL)
        return NULL;

    JsonObject *copy = json_object_new();
    json_object_foreach_member(object, copy_member, copy);
    return copy;
}

GArray *
pl_json_get_numbers(JsonObject *object, const char *key)
{
    JsonArray *array = pl_json_get_array(object, key);
    GArray *numbers = g_array_new(FALSE, FALSE, sizeof(double));

    for (guint i = 0; array != NULL && i < json_array_get_length(array); i++) {
        JsonNode *node = json_array_get_element(array, i);
        const GType type = json_node_get_value_type(node);
        const double number =
            type == G_TYPE_DOUBLE || type == G_TYPE_INT64 ? json_node_get_double(node) : NAN;

        g_array_append_val(numbers, number);
    }
    return numbers;
}
