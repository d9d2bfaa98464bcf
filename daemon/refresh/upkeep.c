#include "daemon/refresh/upkeep.h"

#include "daemon/mode/launch.h"

void upkeep_begin(struct upkeep *upkeep, bool switch_on)
{
    if (upkeep->stage != UPKEEP_DONE)
        return;
    upkeep->stage = UPKEEP_REGISTERS;
    upkeep->done = 0;
    upkeep->switch_on = switch_on;
}

/* Each of these returns whether its stage is complete. */

static bool write_registers(struct upkeep *upkeep, const struct scene *scene,
                            const struct chip *chip, size_t size, struct batch *batch)
{
    if (upkeep->done == 0)
        chip_resynchronise(chip, batch);
    while ((size_t)upkeep->done < scene->registers.count) {
        const struct setting *setting = &scene->registers.settings[upkeep->done++];
        const bool stops_scroll =
            setting->command->role == ROLE_SCROLL_STOP && scene->scroll.running;

        if (!setting->once && !stops_scroll)
            chip_write_setting(chip, setting, batch);
        if (batch->payload >= size)
            return false;
    }
    return true;
}

static bool write_rows(struct upkeep *upkeep, struct ram *ram, int first, int count, size_t size,
                       struct batch *batch)
{
    const int columns = ram->shape.columns;

    while (upkeep->done < count * columns) {
        const int column = upkeep->done % columns;
        const struct window rest = {column, first + upkeep->done / columns, columns - column, 1,
                                    false};
        const int width = (int)MIN((size_t)rest.width, size);

        if (batch->payload >= size)
            return false;
        ram_seek(ram, &rest, batch);
        ram_put(ram, ram->bytes, width, batch);
        if (column + width == columns)
            ram_clear_margins(ram, rest.row, batch);
        upkeep->done += width;
    }
    return true;
}

static bool write_slice(struct upkeep *upkeep, struct ram *ram, size_t size, struct batch *batch)
{
    const int first = upkeep->slice * ram->shape.rows / UPKEEP_SLICES;
    const int end = (upkeep->slice + 1) * ram->shape.rows / UPKEEP_SLICES;

    return write_rows(upkeep, ram, first, end - first, size, batch);
}

/* On some panels AFh restarts the row counter, so where the scan parks it waits for a launch. */
static void write_display_on(struct upkeep *upkeep, const struct drive *drive, struct batch *batch)
{
    if (drive->parks)
        upkeep->switch_on_at_launch = true;
    else
        BATCH_COMMAND(batch, OP_DISPLAY_ON);
}

static bool write_stage(struct upkeep *upkeep, const struct scene *scene, struct ram *ram,
                        size_t size, struct batch *batch)
{
    const struct chip *chip = scene->drive.chip;

    switch (upkeep->stage) {
    case UPKEEP_REGISTERS:
        /* A reset or another program may have moved the RAM pointer too, so set it again. */
        if (ram)
            ram->pointer_known = false;
        return write_registers(upkeep, scene, chip, size, batch);
    case UPKEEP_PARKED_PAGE:
        return !ram || !upkeep->switch_on || scene->drive.dark_rows == 0 ||
               write_rows(upkeep, ram, 0, ram_parked_rows(ram), size, batch);
    case UPKEEP_DISPLAY_ON:
        if (upkeep->switch_on && (ram || scene->drive.dark_rows == 0))
            write_display_on(upkeep, &scene->drive, batch);
        return true;
    default:
        return !ram || write_slice(upkeep, ram, size, batch);
    }
}

void upkeep_continue(struct upkeep *upkeep, const struct scene *scene, struct ram *ram, int size,
                     struct batch *batch)
{
    while (upkeep->stage != UPKEEP_DONE && write_stage(upkeep, scene, ram, (size_t)size, batch)) {
        upkeep->done = 0;
        if (upkeep->stage++ == UPKEEP_SLICE) {
            upkeep->stage = UPKEEP_DONE;
            upkeep->slice = (upkeep->slice + 1) % UPKEEP_SLICES;
        }
    }
}

/* A restart comes at the end of the row, and would use up a part of the launch's hold. */
void upkeep_before_launch(struct upkeep *upkeep, const struct target *target, struct batch *batch)
{
    if (!upkeep->switch_on_at_launch)
        return;
    BATCH_COMMAND(batch, OP_DISPLAY_ON);
    launch_pad(batch, batch_least_ns(batch) + target->row_max_ns, batch->wire->least_byte_ns);
    upkeep->switch_on_at_launch = false;
}
