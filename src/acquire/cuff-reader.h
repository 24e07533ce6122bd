#pragma once

#include "acquire/cuff.h"
#include "devices/device.h"

/* The reader thread's side of a PlCuff. */

/* The recording must outlast it. */
PlCuff *pl_cuff_new(PlRecording *recording);
void pl_cuff_free(PlCuff *cuff);

/* Says which outputs there are, whenever a device opens or closes. A started cuff trips. Only
 * readings that were taken by a device's own clock can be old when they arrive. */
void pl_cuff_set_outputs(PlCuff *cuff, const gboolean has_output[PL_N_OUTPUTS],
                         gboolean has_own_clock);

/* Call after every read, with a clock's time. Gives the value of each output that moves the cuff.
 */
void pl_cuff_step(PlCuff *cuff, double clock_s, double values[PL_N_OUTPUTS]);
