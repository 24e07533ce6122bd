#include "base/number.h"

#include <math.h>
#include <string.h>

gboolean
pl_parse_number(const char *text, double *value)
{
    char *end = NULL;
    double parsed = g_ascii_strtod(text, &end);

    if (end == text || !isfinite(parsed) || strpbrk(text, "xX") != NULL)
        return FALSE;
    while (g_ascii_isspace(*end))
        end++;
    if (*end != '\0')
        return FALSE;
    *value = parsed;
    return TRUE;
}

gboolean
pl_parse_typed_number(const char *text, double *value)
{
    g_autoptr(GString) plain = g_string_new(text);

    g_string_replace(plain, ",", ".", 0);
    g_string_replace(plain, "\u2212", "-", 0);
    return pl_parse_number(plain->str, value);
}

GArray *
pl_parse_number_list(const char *text)
{
    g_auto(GStrv) fields = g_strsplit(text, ",", -1);
    g_autoptr(GArray) numbers = g_array_new(FALSE, FALSE, sizeof(double));

    for (guint i = 0; fields[i] != NULL; i++) {
        double value = 0;

        if (!pl_parse_number(fields[i], &value))
            return NULL;
        g_array_append_val(numbers, value);
    }
    return numbers->len > 0 ? g_steal_pointer(&numbers) : NULL;
}

char *
pl_format_hex(const void *bytes, gsize count)
{
    GString *hex = g_string_sized_new(2 * count);

    for (gsize i = 0; i < count; i++)
        g_string_append_printf(hex, "%02x", ((const guint8 *)bytes)[i]);
    return g_string_free(hex, FALSE);
}
