#pragma once

#include "formats/rows.h"
#include "measure/features.h"

/* The features of each span, as a table. */
typedef struct {
    JsonObject *json; /* with the member "rows" */
    GPtrArray *columns;
    PlRows rows;
} PlFeaturesTable;

/* `spans` is of PlFeaturesSpan, and holds at least one. */
PlFeaturesTable *pl_features_table_new(const PlFeatures *features, const GArray *spans,
                                       PlRecording *recording);
void pl_features_table_free(PlFeaturesTable *table);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(PlFeaturesTable, pl_features_table_free)
