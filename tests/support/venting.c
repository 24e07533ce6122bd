#include "support/venting.h"

#include "support/stored.h"

void
pl_test_await_pumping(StandIn *device)
{
    PL_TEST_AWAIT(stand_in_mmhg(&device->cuff_pa) > 20);
    g_assert_cmpint(g_atomic_int_get(&device->pins), ==, 3);
}

void
pl_test_assert_vents(StandIn *device)
{
    const gint64 fault_us = g_get_monotonic_time();

    PL_TEST_AWAIT(g_atomic_int_get(&device->pins) == 0);

    const double waited_s = (double)(g_get_monotonic_time() - fault_us) / G_USEC_PER_SEC;
    g_test_message("vented after %.2f s, from %.0f mmHg", waited_s,
                   stand_in_mmhg(&device->peak_pa));
    g_assert_cmpfloat(waited_s, <, 1);
    PL_TEST_AWAIT(stand_in_mmhg(&device->cuff_pa) < 1);
}
