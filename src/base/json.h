#pragma once

#include <json-glib/json-glib.h>

/* Members of a builder's open object. NaN, infinity and NULL become null. */
void pl_json_add_number(JsonBuilder *builder, const char *key, double value);
void pl_json_add_int(JsonBuilder *builder, const char *key, gint64 value);
void pl_json_add_boolean(JsonBuilder *builder, const char *key, gboolean value);
void pl_json_add_string(JsonBuilder *builder, const char *key, const char *value);
void pl_json_add_numbers(JsonBuilder *builder, const char *key, const double *values, gsize count);

/* Opens a member; close it with json_builder_end_array() or json_builder_end_object(). */
void pl_json_begin_array(JsonBuilder *builder, const char *key);
void pl_json_begin_object(JsonBuilder *builder, const char *key);

/* A builder with its outermost object open, and that object once it is complete. */
JsonBuilder *pl_json_builder_new(void);
JsonObject *pl_json_builder_finish(JsonBuilder *builder);

/* For files, which may hold anything: a member that is absent or of another type gives the
 * fallback, or NULL. The object may be NULL. */
double pl_json_get_number(JsonObject *object, const char *key, double fallback);
gboolean pl_json_get_boolean(JsonObject *object, const char *key, gboolean fallback);
const char *pl_json_get_string(JsonObject *object, const char *key, const char *fallback);
JsonObject *pl_json_get_object(JsonObject *object, const char *key);
JsonArray *pl_json_get_array(JsonObject *object, const char *key);

/* Of double, with NaN for what is not a number. Empty if there is no such array. */
GArray *pl_json_get_numbers(JsonObject *object, const char *key);

char *pl_json_to_text(JsonObject *object, gboolean pretty);

/* NULL unless the text is one JSON object, of a sane depth. Numbers that release 0.1.0 wrote as
 * "1e-08.0" are understood. */
JsonObject *pl_json_parse_object(const char *text, gsize length);

/* The same, and says whether the text had such a number. */
JsonObject *pl_json_parse_and_repair(const char *text, gsize length, gboolean *was_repaired);

/* Shares nothing with the original and only reads it: json-glib's reference counts are not safe
 * between threads. NULL gives NULL. */
JsonObject *pl_json_copy_object(JsonObject *object);
