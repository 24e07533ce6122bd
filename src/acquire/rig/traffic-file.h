#pragma once

#include "acquire/rig/check.h"

/* The file that an owner sends in, as docs/check.md describes it. */
gboolean pl_traffic_file_write(PlAcquisition *acquisition, const PlRigPlan *plan,
                               const GPtrArray *findings, const char *path, GError **error);
