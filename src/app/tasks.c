#include "app/tasks.h"

#include "app/calibrate/calibrate-page.h"
#include "app/check/check-page.h"
#include "app/examination/examination-page.h"
#include "app/flow/flow-page.h"
#include "app/monitor/monitor-page.h"
#include "app/pressure/pressure-page.h"

/* clang-format off */
const PlTask *const pl_tasks[] = {
    &pl_task_pressure,
    &pl_task_flow,
    &pl_task_calibrate,
    &pl_task_monitor,
    NULL,
};
/* clang-format on */

const PlTask *
pl_task_find(const char *id)
{
    for (const PlTask *const *task = pl_tasks; *task != NULL; task++) {
        if (g_strcmp0((*task)->id, id) == 0)
            return *task;
    }
    for (const PlTask *task = pl_examination_tasks(); task->id != NULL; task++) {
        if (g_strcmp0(task->id, id) == 0)
            return task;
    }
    return g_strcmp0(id, pl_task_check.id) == 0 ? &pl_task_check : NULL;
}
