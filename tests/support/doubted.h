#pragma once

#include "support/simulated.h"

/* A simulated flow examination whose samples came at a fifth of the rate that it states, and that
 * holds that doubt. The limbs' true values are as simulated. */
Simulated *pl_test_misrated_visit_new(void);

/* The ids in a command's top-level `warnings`, between spaces. Fails the test if it has no such
 * list. Takes the object. */
char *pl_test_take_warnings(JsonObject *json);
