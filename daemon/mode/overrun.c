/*
 * overrun: with zoom on, a launched scan runs for 128 rows and crosses the glass twice, so RAM
 * rows r and r + 32 both light glass rows 2r and 2r + 1. A still picture needs only the launches.
 */
#include "daemon/mode/launch.h"

static bool overrun_fit(const struct target *target, struct drive *drive, struct fault *fault)
{
    drive->levels = 3;
    drive->bits = 2;
    drive->half_height = true;
    drive->bit_step = SCAN_ROWS / 2;
    return launch_fit(target, drive, 2 * SCAN_ROWS, fault) &&
           mode_require_zoom(target, drive, fault) &&
           mode_choose_rate(drive, USUAL_RATE, launch_rate_limit(target, drive), fault);
}

static void overrun_launch(struct planner *planner, int slot, struct batch *batch)
{
    launch_open(planner, planner->picture->contrast[slot], batch);
    launch_close(planner, batch);
}

const struct mode mode_overrun = {
    .name = "overrun",
    .fit = overrun_fit,
    .init = launch_init,
    .prepare = planner_upload_between,
    .launch = overrun_launch,
};
