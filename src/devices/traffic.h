#pragma once

#include <json-glib/json-glib.h>

/* The bytes that passed between a driver and its device, with their times. It is kept in memory, so
 * that the reader never waits on the disk. Any thread may use it. */
typedef struct PlTraffic PlTraffic;

typedef enum {
    PL_TRAFFIC_TO_DEVICE,
    PL_TRAFFIC_FROM_DEVICE,
} PlTrafficDirection;

PlTraffic *pl_traffic_new(void);
PlTraffic *pl_traffic_ref(PlTraffic *traffic);
void pl_traffic_unref(PlTraffic *traffic);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(PlTraffic, pl_traffic_unref)

/* The traffic may be NULL. After some minutes' worth it keeps no more. */
void pl_traffic_add(PlTraffic *traffic, PlTrafficDirection direction, const void *bytes,
                    gsize count);

gboolean pl_traffic_is_empty(PlTraffic *traffic);

/* Adds "is_cut_short", and "traffic": a list of [milliseconds, "to" or "from", hexadecimal bytes].
 */
void pl_traffic_describe(PlTraffic *traffic, JsonBuilder *builder);
