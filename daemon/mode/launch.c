#include "daemon/mode/launch.h"

#include "daemon/mode/planner.h"

/* A mux of 0 would park on one row, but fails on some panels. */
#define MUX_PARKED (PARKED_ROWS - 1)

#define COMMAND_BYTES 2 /* of the contrast and the mux alike */
/* Time between scans, to write the last page on a bus that can't do so during the next. */
#define TURNAROUND_NS (250 * MICROSECOND)
/* A launch, upkeep and the smallest change of two pages. They may cost half a cycle. */
#define LEAST_CYCLE_MESSAGES 6

/* The counter needs up to two of the slowest row times to leave the park. A fifth is margin. */
static int64_t hold_ns(const struct target *target)
{
    return PARKED_ROWS * target->row_max_ns * 6 / 5;
}

/* From the opening to the close. */
static size_t launch_bytes(const struct target *target)
{
    const int64_t byte_ns = target->wire.least_byte_ns;

    return COMMAND_BYTES + (size_t)((hold_ns(target) + byte_ns - 1) / byte_ns);
}

int64_t launch_padded_ns(const struct target *target)
{
    return wire_expected_ns(&target->wire, launch_bytes(target), 0);
}

bool launch_fit(const struct target *target, struct drive *drive, int scan_rows,
                struct fault *fault)
{
    /* A short panel parks on COM lines that have no glass, and loses no rows. */
    const bool off_glass = target->panel.height + PARKED_ROWS <= chip_scan_rows(target->panel.chip);

    if (target->row_max_ns == 0)
        return fault_set(fault, FAULT_UNSUPPORTED, "%s is not for the %s; use native",
                         drive->mode->name, target->panel.chip->name);
    if (target->wire.spi && launch_bytes(target) > target->wire.max_message)
        return fault_set(fault, FAULT_UNSUPPORTED,
                         "%s needs transfers of %zu bytes at this clock; raise max-transfer",
                         drive->mode->name, launch_bytes(target));
    if (LEAST_CYCLE_MESSAGES * target->wire.message_ns >
        SECOND / (drive->rate ? drive->rate : USUAL_RATE) / 2)
        return fault_set(fault, FAULT_UNSUPPORTED,
                         "%s would flicker, because this adapter takes %.1f ms for each message; "
                         "use mono, or another adapter",
                         drive->mode->name, (double)target->wire.message_ns / MILLISECOND);
    drive->parks = drive->flipped = true;
    drive->dark_rows = off_glass ? 0 : PARKED_ROWS;
    /* Zoom parks on RAM row 0 alone. A look-alike without it also parks on row 1, two rows more. */
    if (drive->half_height && target->unconfirmed)
        drive->dark_rows *= 2;
    drive->lead = off_glass ? PARKED_ROWS : 0;
    drive->scan_ns = scan_rows * target->row_max_ns;
    return true;
}

int launch_rate_limit(const struct target *target, const struct drive *drive)
{
    const int64_t opening_ns = wire_expected_ns(&target->wire, 2 * COMMAND_BYTES + 1, 1);

    return (int)(SECOND / (drive->slots * (opening_ns + drive->scan_ns + TURNAROUND_NS)));
}

void launch_init(const struct target *target, const struct drive *drive,
                 struct registers *registers)
{
    uint8_t start_line[2];

    REGISTERS_SET(registers, OP_CLOCK, target->panel.chip->fast_clock);
    REGISTERS_SET(registers, OP_PRECHARGE, PRECHARGE_SHORTEST);
    if (target->panel.chip->shorten_rows)
        target->panel.chip->shorten_rows(registers);
    REGISTERS_SET(registers, OP_MUX, MUX_PARKED);
    REGISTERS_SET(registers, OP_OFFSET, panel_offset(&target->panel, drive->lead));
    /* With a slot for each half of RAM, every launch sets the start line. */
    registers_set(registers, start_line, chip_start_line(drive->chip, -drive->lead, start_line))
        ->once = drive->slots > 1 && !drive->streams;
    if (drive->half_height)
        REGISTERS_SET(registers, OP_ZOOM, 1);
}

void launch_start_at(const struct drive *drive, int row, struct batch *batch)
{
    uint8_t bytes[2];

    batch_command(batch, bytes, chip_start_line(drive->chip, row - drive->lead, bytes));
}

void launch_open(const struct planner *planner, uint8_t contrast, struct batch *batch)
{
    batch->not_before_ns = planner_launch_ns(planner);
    BATCH_COMMAND(batch, OP_CONTRAST, contrast);
    /* Open, hold and close share a message, so that the scheduler can't come between them. */
    batch_reserve(batch, launch_bytes(&planner->target));
    BATCH_COMMAND(batch, OP_MUX, (uint8_t)(chip_scan_rows(planner->drive->chip) - 1));
    batch->open_ns = batch_least_ns(batch);
}

void launch_close(const struct planner *planner, struct batch *batch)
{
    const int64_t byte_ns = batch->wire->least_byte_ns;

    launch_pad(batch, batch->open_ns + hold_ns(&planner->target) - COMMAND_BYTES * byte_ns,
               byte_ns);
    BATCH_COMMAND(batch, OP_MUX, MUX_PARKED);
}

void launch_plain(struct planner *planner, int slot, struct batch *batch)
{
    launch_open(planner, planner->picture->contrast[slot], batch);
    launch_close(planner, batch);
}

/*
 * The tail fills the hold, except with zoom. There it may last beyond count 63, at which a mux that
 * is still open would send the scan back to row 0.
 */
void launch_streamed(struct planner *planner, int slot, struct batch *batch)
{
    const bool closes_first = planner->drive->half_height;

    launch_open(planner, planner->picture->contrast[slot], batch);
    if (closes_first)
        launch_close(planner, batch);
    writer_add_tail(&planner->writer, &planner->ram, batch);
    if (!closes_first)
        launch_close(planner, batch);
}

/* A message at a time, because each one that the NOPs spill into adds its own header. */
void launch_pad(struct batch *batch, int64_t until_ns, int64_t byte_ns)
{
    const struct wire *wire = batch->wire;
    int64_t short_ns;

    while ((short_ns = until_ns - wire_span_ns(wire, batch->payload, batch->count, byte_ns)) > 0)
        batch_repeat(batch, OP_NOP,
                     MIN((size_t)((short_ns + byte_ns - 1) / byte_ns), wire->max_message));
}
