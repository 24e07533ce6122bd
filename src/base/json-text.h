#pragma once

#include <json-glib/json-glib.h>

/* JSON as text. We write it ourselves, since json-glib's differs between its versions, and 1.6
 * writes 1e-08 as "1e-08.0", which nothing reads. */

typedef enum {
    PL_JSON_COMPACT,
    PL_JSON_PRETTY,
    /* Stored sign-offs hold digests of these two, so neither may ever change. They are compact, and
     * leave U+001F unescaped. The second has json-glib 1.6's numbers. */
    PL_JSON_FOR_DIGEST,
    PL_JSON_FOR_OLD_DIGEST,
} PlJsonStyle;

/* Every finite number reads back exactly; any other becomes null. It only reads the object. */
char *pl_json_write(JsonObject *object, PlJsonStyle style);

/* The text with json-glib 1.6's numbers put right, outside strings. NULL if it has none. */
GString *pl_json_repair(const char *text, gsize length);
