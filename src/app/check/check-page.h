#pragma once

#include "app/tasks.h"

#include <adwaita.h>

/* Tests the rig, with nobody attached. */
#define PL_TYPE_CHECK_PAGE (pl_check_page_get_type())
G_DECLARE_FINAL_TYPE(PlCheckPage, pl_check_page, PL, CHECK_PAGE, AdwBin)

extern const PlTask pl_task_check;
