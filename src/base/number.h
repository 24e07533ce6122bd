#pragma once

#include <glib.h>

/* A finite number with a decimal point, in any locale. Spaces around it are allowed. */
gboolean pl_parse_number(const char *text, double *value);

/* The same as a person types it: a decimal comma or a point. */
gboolean pl_parse_typed_number(const char *text, double *value);

/* Numbers separated by commas, such as "50,100", as an array of double; NULL if one is bad. */
GArray *pl_parse_number_list(const char *text);

/* Two lower-case digits for each byte. */
char *pl_format_hex(const void *bytes, gsize count);
