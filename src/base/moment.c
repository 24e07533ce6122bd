#include "base/moment.h"

#include "base/i18n.h"

char *
pl_moment_now(void)
{
    g_autoptr(GDateTime) now = g_date_time_new_now_local();

    return g_date_time_format(now, "%Y-%m-%dT%H:%M:%S%:z");
}

char *
pl_moment_describe(const char *iso_8601)
{
    g_autoptr(GDateTime) moment =
        iso_8601 != NULL ? g_date_time_new_from_iso8601(iso_8601, NULL) : NULL;

    /* Translators: a format for g_date_time_format(), such as "14 Mar 2026, 09:26". */
    return moment != NULL ? g_date_time_format(moment, _("%-d %b %Y, %H:%M")) : NULL;
}
