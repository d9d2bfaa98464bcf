/*
 * scanline: the scan stays parked, and the driver moves its two-row strip over the glass, once for
 * each half of RAM, at two contrasts. No sleep is that precise, so the bus keeps the time:
 *
 *     D3 offset   40|row   NOP ... NOP   40|0      for each of 31 rows, twice
 *     \_ dark _________/   \_ lit __________/
 *
 * Offset and start line can't change at the same instant, so the strip travels on RAM row 0, which
 * is black; otherwise each row would smear into its neighbour. Zoom makes both of the strip's rows
 * show the same RAM row.
 */
#include "daemon/mode/launch.h"
#include "daemon/mode/planner.h"

#define PASSES 2
#define PASS_ROWS (SCAN_ROWS / PASSES)
#define STEPS (PASSES * (PASS_ROWS - 1))
#define DARK_BYTES 3
#define CONTRAST_BYTES 2
#define DARK_ROW 0

/* Lengths are in 256ths of a byte time. */
#define UNIT 256
/*
 * A step's length is rounded to whole bytes by adding an offset below UNIT. Each cycle it moves by
 * UNIT over the golden ratio, which spreads it evenly, so that every row has the same mean length.
 */
#define GOLDEN_STEP 158
/* A prime, so that the chirp has no shorter period. */
#define CHIRP_CYCLES 127

/* A step is best lit for two row times: then each of its rows is driven just once. */
static int64_t ideal_length(const struct target *target)
{
    return PARKED_ROWS * target_row_ns(target) * UNIT / target->wire.byte_ns;
}

/* How long each step could be lit in a cycle that has this much time for the sweep. */
static int64_t longest_length(const struct target *target, int64_t room_ns)
{
    const int64_t fixed_ns = wire_expected_ns(&target->wire, PASSES * 2 + STEPS * DARK_BYTES, 1) +
                             WIRE_TRANSFER_NS + PARKED_ROWS * target_row_ns(target);

    return (int64_t)wire_payload_in(&target->wire, room_ns - fixed_ns) * UNIT / STEPS;
}

static int64_t lit_length(const struct target *target, int64_t room_ns)
{
    return MIN(longest_length(target, room_ns), ideal_length(target));
}

static bool fits_at(const struct target *target, int rate)
{
    return lit_length(target, SECOND / rate) * 10 >= ideal_length(target) * 9;
}

static bool scanline_fit(const struct target *target, struct drive *drive, struct fault *fault)
{
    const struct wire *wire = &target->wire;
    const int64_t lit_ns = STEPS * (PARKED_ROWS * target_row_ns(target));
    int limit = 2 * USUAL_RATE;

    drive->levels = 4;
    drive->bits = PASSES;
    drive->weighting = WEIGHT_BINARY;
    drive->half_height = true;
    drive->bit_step = PASS_ROWS;
    if (!launch_fit(target, drive, 0, fault) || !mode_require_zoom(target, drive, fault))
        return false;
    if (lit_ns > SECOND / USUAL_RATE)
        return fault_set(fault, FAULT_UNSUPPORTED,
                         "the %s's rows are too slow for scanline at 60 Hz; use planes",
                         target->panel.chip->name);
    while (limit > 1 && !fits_at(target, limit))
        limit--;
    if (DARK_BYTES + 1 + ideal_length(target) * 5 / 4 / UNIT > (int64_t)wire->max_message ||
        (limit < USUAL_RATE && !wire->spi && wire->max_message < PLANE_BYTES / 2))
        return fault_set(fault, FAULT_UNSUPPORTED,
                         "scanline needs long transfers, and here a message takes only %zu bytes "
                         "(an SMBus-only adapter, or max-transfer)",
                         wire->max_message);
    /* The sweep has the bus for at least as long as the strip is lit. */
    if (limit < USUAL_RATE || (double)(lit_ns * USUAL_RATE) > target->bus_share * SECOND)
        return mode_refuse_bus(
            target, drive,
            wire_hz(wire) < 400000 ? "400 kHz or more" : "more with rows as slow as these", fault);
    return mode_choose_rate(drive, USUAL_RATE, limit, fault);
}

/* At 400 kHz the sweep fills the bus, so an upload may take up to a fifth of the lit time. */
static bool scanline_prepare(struct planner *planner, int slot, int64_t now_ns, struct batch *batch)
{
    const struct target *target = &planner->target;
    const int64_t period_ns = planner_period_ns(planner);
    const size_t lit_bytes = (size_t)(lit_length(target, period_ns) * STEPS / UNIT);
    const int64_t sweep_ns = wire_expected_ns(batch->wire, lit_bytes + STEPS * DARK_BYTES, 1);
    const int64_t spare_ns = period_ns - sweep_ns;

    (void)slot;
    (void)now_ns;
    planner_upload_halves(planner, MAX(spare_ns, wire_expected_ns(batch->wire, lit_bytes / 5, 0)),
                          batch);
    planner->borrowed_ns = batch->count ? batch_expected_ns(batch) + WIRE_TRANSFER_NS : 0;
    return false;
}

/* Shorter steps are made up for with contrast, as far as that goes. */
static uint8_t boosted(const struct planner *planner, int pass, int64_t usual, int64_t length)
{
    const uint8_t *contrast = planner->picture->contrast;
    const int64_t top = MAX(contrast[PASSES - 1], 1);
    const int64_t raised = MIN(top * usual / length, UINT8_MAX);

    return chip_safe_contrast(planner->target.panel.chip, (uint8_t)(contrast[pass] * raised / top));
}

/*
 * The steps beat against the chip's row clock, whose phase and exact rate are unknown. At a fixed
 * period some oscillator would favour the same rows in every cycle. A delay that grows with the
 * square of the cycle, a chirp, favours none.
 */
static int64_t phase_ns(const struct planner *planner)
{
    const int64_t turn = (int64_t)(planner->cycle % CHIRP_CYCLES);

    return turn * turn % CHIRP_CYCLES * PARKED_ROWS * target_row_ns(&planner->target) /
           CHIRP_CYCLES;
}

/*
 * A row that starts just at the edge of a step gets all of the step's light or none, by chance.
 * Where the bus has the time, the contrast climbs and falls in two stairs, which halves that noise.
 * Returns the bytes of one stair, or 0.
 */
static size_t stair_bytes(const struct target *target, int64_t room_ns)
{
    const int64_t spare = longest_length(target, room_ns) - ideal_length(target);
    const size_t bytes = (size_t)(CLAMP(spare, 0, ideal_length(target) / 4) / (2 * UNIT));

    return bytes < CONTRAST_BYTES ? 0 : bytes;
}

/* The contrasts of a pass: a quarter, three quarters and all of it. */
struct stairs {
    size_t bytes;
    uint8_t low, high, full;
};

/* Keeps the present contrast for this many bytes, of which the last two set the new one. */
static void write_stair(size_t bytes, uint8_t contrast, struct batch *batch)
{
    batch_repeat(batch, OP_NOP, bytes - CONTRAST_BYTES);
    BATCH_COMMAND(batch, OP_CONTRAST, contrast);
}

static void write_step(int row, int ram_row, size_t lit, const struct stairs *stairs,
                       struct batch *batch)
{
    /* A message may only end on the dark row: the strip stays lit between messages. */
    batch_reserve(batch, DARK_BYTES + lit + 2 * stairs->bytes);
    BATCH_COMMAND(batch, OP_OFFSET, (uint8_t)(SCAN_ROWS - PARKED_ROWS * row),
                  (uint8_t)(OP_START_LINE | ram_row));
    if (stairs->bytes > 0) {
        write_stair(stairs->bytes, stairs->high, batch);
        write_stair(stairs->bytes, stairs->full, batch);
        write_stair(lit - 2 * stairs->bytes, stairs->high, batch);
        write_stair(stairs->bytes, stairs->low, batch);
        lit = stairs->bytes;
    }
    batch_repeat(batch, OP_NOP, lit - 1);
    BATCH_COMMAND(batch, OP_START_LINE | DARK_ROW);
}

static void scanline_launch(struct planner *planner, int slot, struct batch *batch)
{
    const struct target *target = &planner->target;
    const int64_t room_ns = planner_period_ns(planner) - planner->borrowed_ns;
    const int64_t usual = MAX(lit_length(target, planner_period_ns(planner)), UNIT);
    const int64_t length = MAX(lit_length(target, room_ns), UNIT);
    /* Steps are whole bytes; the odd ones go to other rows in each cycle. */
    int64_t owed = (int64_t)(planner->cycle * GOLDEN_STEP % UNIT);

    (void)slot;
    batch->not_before_ns = planner->due_ns + phase_ns(planner);
    for (int pass = 0; pass < PASSES; pass++) {
        const uint8_t full = boosted(planner, pass, usual, length);
        const struct stairs stairs = {
            .bytes = stair_bytes(target, room_ns),
            .low = chip_safe_contrast(target->panel.chip, full / 4),
            .high = chip_safe_contrast(target->panel.chip, (uint8_t)(full - full / 4)),
            .full = full,
        };

        BATCH_COMMAND(batch, OP_CONTRAST, stairs.bytes > 0 ? stairs.low : full);
        for (int row = 1; row < PASS_ROWS; row++) {
            write_step(row, pass * PASS_ROWS + row, (size_t)((owed + length) / UNIT), &stairs,
                       batch);
            owed = (owed + length) % UNIT;
        }
    }
}

const struct mode mode_scanline = {
    .name = "scanline",
    .fit = scanline_fit,
    .init = launch_init,
    .prepare = scanline_prepare,
    .launch = scanline_launch,
};
