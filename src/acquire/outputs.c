#include "acquire/outputs.h"

#include "acquire/cuff-reader.h"
#include "base/boot-time.h"
#include "base/lock.h"

#include <math.h>

struct PlOutputs {
    PlCuff *cuff;

    /* The reader's own. */
    PlDevice *device;
    double driven[PL_N_OUTPUTS]; /* what the cuff's outputs were last set to */

    GMutex lock; /* for all below; never held across a wait on the device */
    gboolean has_output[PL_N_OUTPUTS];
    double wanted[PL_N_OUTPUTS];     /* NaN where nothing new is asked */
    double on_until_s[PL_N_OUTPUTS]; /* for a timed shunt; otherwise 0 */
};

PlOutputs *
pl_outputs_new(PlCuff *cuff)
{
    PlOutputs *outputs = g_new0(PlOutputs, 1);

    outputs->cuff = cuff;
    g_mutex_init(&outputs->lock);
    return outputs;
}

void
pl_outputs_free(PlOutputs *outputs)
{
    g_mutex_clear(&outputs->lock);
    g_free(outputs);
}

void
pl_outputs_set_device(PlOutputs *outputs, PlDevice *device)
{
    PL_LOCK(outputs);

    outputs->device = device;
    for (PlOutput output = 0; output < PL_N_OUTPUTS; output++) {
        outputs->has_output[output] = device != NULL && pl_device_has_output(device, output);
        outputs->wanted[output] = NAN;
        outputs->on_until_s[output] = 0;
    }
    pl_cuff_set_outputs(outputs->cuff, outputs->has_output,
                        device != NULL && !device->driver->is_timed_by_computer);
}

/* NaN if nothing new is asked. */
static double
take_wanted(PlOutputs *outputs, PlOutput output, double now_s)
{
    PL_LOCK(outputs);
    double value = outputs->wanted[output];

    outputs->wanted[output] = NAN;
    if (outputs->on_until_s[output] > 0 && now_s >= outputs->on_until_s[output]) {
        outputs->on_until_s[output] = 0;
        return 0;
    }
    return value;
}

void
pl_outputs_zero(PlOutputs *outputs)
{
    for (PlOutput output = 0; output < PL_N_OUTPUTS; output++) {
        take_wanted(outputs, output, INFINITY);
        outputs->driven[output] = 0;
        if (outputs->has_output[output])
            pl_device_set_output(outputs->device, output, 0, NULL);
    }
}

/* The only place where a cuff's output becomes anything but zero. */
static gboolean
drive_cuff(PlOutputs *outputs, GError **error)
{
    double values[PL_N_OUTPUTS] = {0};

    pl_cuff_step(outputs->cuff, pl_boot_time_s(), values);
    for (PlOutput output = 0; output < PL_N_OUTPUTS; output++) {
        if (!outputs->has_output[output] || values[output] == outputs->driven[output])
            continue;
        outputs->driven[output] = values[output];
        if (!pl_device_set_output(outputs->device, output, values[output], error))
            return FALSE;
    }
    return TRUE;
}

gboolean
pl_outputs_drive(PlOutputs *outputs, double end_s, gboolean silent, GError **error)
{
    if (!drive_cuff(outputs, error))
        return FALSE;
    for (PlOutput output = 0; output < PL_N_OUTPUTS; output++) {
        double value = take_wanted(outputs, output, silent ? INFINITY : end_s);

        if (!isnan(value) && !silent &&
            !pl_device_set_output(outputs->device, output, value, error))
            return FALSE;
    }
    return TRUE;
}

gboolean
pl_outputs_has(PlOutputs *outputs, PlOutput output)
{
    PL_LOCK(outputs);

    return outputs->has_output[output];
}

void
pl_outputs_request(PlOutputs *outputs, PlOutput output, double value)
{
    PL_LOCK(outputs);

    if (outputs->has_output[output] && !pl_output_moves_cuff(output)) {
        outputs->wanted[output] = isfinite(value) ? value : 0;
        outputs->on_until_s[output] = 0;
    }
}

gboolean
pl_outputs_switch_shunt(PlOutputs *outputs, PlOutput shunt, double until_s)
{
    g_return_val_if_fail(shunt == PL_OUTPUT_SHUNT_LARGE || shunt == PL_OUTPUT_SHUNT_SMALL, FALSE);

    PL_LOCK(outputs);
    if (!outputs->has_output[shunt])
        return FALSE;
    outputs->wanted[shunt] = 1;
    outputs->on_until_s[shunt] = until_s;
    return TRUE;
}

gboolean
pl_outputs_is_shunting(PlOutputs *outputs)
{
    PL_LOCK(outputs);

    return outputs->on_until_s[PL_OUTPUT_SHUNT_LARGE] > 0 ||
           outputs->on_until_s[PL_OUTPUT_SHUNT_SMALL] > 0;
}
