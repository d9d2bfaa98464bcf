/*
 * overrun: with zoom on, a launched scan runs for 128 rows and crosses the glass twice, so RAM
 * rows r and r + 32 both light glass rows 2r and 2r + 1. That makes 3 levels, for which a still
 * picture needs only the launches.
 *
 * For 5 levels the first half of RAM stands still, and the second alternates between two pictures.
 * It is rewritten for each launch as planes are: see stream/writer.h.
 */
#include "daemon/mode/launch.h"
#include "daemon/mode/planner.h"

#define PLAIN_LEVELS 3
#define ALTERNATING_LEVELS 5

/* Returns false, and changes nothing, if the bus can't rewrite half of RAM in each cycle. */
static bool alternate(const struct target *target, struct drive *drive)
{
    struct drive alternating = *drive;

    alternating.levels = ALTERNATING_LEVELS;
    alternating.alternates = alternating.streams = true;
    if (!timetable_takes_all(target, &alternating, SECOND / drive->rate, false))
        return false;
    *drive = alternating;
    return true;
}

static bool overrun_fit(const struct target *target, struct drive *drive, struct fault *fault)
{
    const int wanted = drive->levels;

    if (wanted > 0 && wanted != PLAIN_LEVELS && wanted != ALTERNATING_LEVELS)
        return fault_set(fault, FAULT_CONFLICT, "overrun has 3 or 5 levels, not %d", wanted);
    if (wanted == ALTERNATING_LEVELS && !mode_require_alternation(target, drive, fault))
        return false;
    drive->levels = PLAIN_LEVELS;
    drive->bits = 2;
    drive->half_height = true;
    drive->bit_step = SCAN_ROWS / 2;
    if (!launch_fit(target, drive, 2 * SCAN_ROWS, fault) ||
        !mode_require_zoom(target, drive, fault) ||
        !mode_choose_rate(drive, USUAL_RATE, launch_rate_limit(target, drive), fault))
        return false;
    if (wanted == LEVELS_MOST && target->alternate && drive->rate >= FLICKER_FREE_RATE)
        alternate(target, drive);
    if (wanted != ALTERNATING_LEVELS || alternate(target, drive))
        return true;
    if (!target->wire.spi && (!target->wire.atomic || target->wire.max_transfer < PLANE_BYTES / 2))
        return fault_set(fault, FAULT_UNSUPPORTED,
                         "5 levels need long transfers of several messages, which this adapter, "
                         "max-transfer or chain-messages rules out");
    return mode_refuse_bus(target, drive, "512 bytes in each cycle for 5 levels", fault);
}

static void overrun_launch(struct planner *planner, int slot, struct batch *batch)
{
    (planner->drive->streams ? launch_streamed : launch_plain)(planner, slot, batch);
}

const struct mode mode_overrun = {
    .name = "overrun",
    .fit = overrun_fit,
    .init = launch_init,
    .prepare = planner_upload_between,
    .launch = overrun_launch,
};
