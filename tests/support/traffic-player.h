#pragma once

#include <json-glib/json-glib.h>

/* Plays the device's side of a file from `check --save-traffic` on a pseudo-terminal, runs the same
 * check against it, and returns that check's JSON. */
JsonObject *pl_test_replay_traffic(JsonObject *file);
