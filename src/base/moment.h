#pragma once

#include <glib.h>

/* The local time to the second, as a log stores it: ISO 8601, with the offset. */
char *pl_moment_now(void);

/* A stored time as people read it. NULL if it is NULL, or not ISO 8601 with an offset. */
char *pl_moment_describe(const char *iso_8601);
