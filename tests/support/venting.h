#pragma once

#include "support/stand-in.h"

/* Waits until the pump has raised the cuff, and checks that it is still running. */
void pl_test_await_pumping(StandIn *device);

/* Call just after the fault. Every output must be off within the second that is promised. */
void pl_test_assert_vents(StandIn *device);
