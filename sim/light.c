/* The light of one row time: the supply, the contrast, and the pulse of each pixel. */
#include <string.h>

#include "common/util.h"
#include "sim/model.h"

#define IREF_INTERNAL 0x10
#define PANEL_POWER_BITS 0x0b /* the bits of A9h that both surveyed panels need */
#define PUMP_ENABLE 0x04
#define PUMP_HIGH 0x80
#define MONO_FULL 2 /* so that 9Ah can light half */
/* The Ardens emulator's figures for SIM_ROW_DROOP. */
#define DROOP_FROM 0.6
#define DROOP_WHEN_FULL 0.78

/* Light is taken to be proportional to the pump's voltage, and is 1 at the reset voltage. */
static double supply(const struct sim *sim)
{
    static const double sh1106_volts[] = {6.4, 7.4, 8.0, 9.0};
    const uint8_t pump = sim->reg.setting[SET_PUMP];

    switch (sim->chip->model) {
    case SIM_SH1106:
        return pump & 1 ? sh1106_volts[sim->reg.setting[SET_PUMP_VOLTAGE] % 4] / 8.0 : 0;
    case SIM_SSD1305: /* this reserved bit is taken to deselect the only supply */
        return pump & 1 ? 0 : 1;
    case SIM_SSD1306:
    case SIM_SSD1315:
        if (!(pump & PUMP_ENABLE))
            return 0;
        return pump & PUMP_HIGH ? (pump & 1 ? 9.0 : 8.5) / 7.5 : 1;
    default:
        return 1;
    }
}

static double steady_drive(const struct sim *sim)
{
    const uint8_t *setting = sim->reg.setting;
    const uint8_t contrast =
        setting[setting[SET_DISPLAY_ON] == SIM_ON_DIMMED ? SET_DIM_CONTRAST : SET_CONTRAST];

    if (sim->burnt_out || (setting[SET_PANEL_POWER] & PANEL_POWER_BITS) != PANEL_POWER_BITS)
        return 0;
    if (sim->panel->needs_iref && !(setting[SET_IREF] & IREF_INTERNAL))
        return 0;
    if (contrast == 0 && sim->quirks & SIM_CONTRAST0_BLACK)
        return 0;
    return supply(sim) * ((setting[SET_MASTER_CURRENT] & SIM_FULL_CURRENT) + 1) /
           (SIM_FULL_CURRENT + 1) *
           (sim->contrast_floor + (1 - sim->contrast_floor) * contrast / 255);
}

/* `widths` is the pulse of each level. */
static void latch_gray(const struct sim *sim, unsigned row, const uint8_t *widths,
                       struct sim_latch *latch)
{
    const uint8_t *setting = sim->reg.setting;
    const bool dark =
        setting[SET_ALL_OFF] || row < sim->reg.lit_rows.first || row > sim->reg.lit_rows.last;
    const uint8_t *cells = &sim->ram[row][sim->panel->first_column];
    const uint8_t longest = widths[SIM_TOP_LEVEL];
    uint8_t pulse[SIM_GRAY_LEVELS];

    for (unsigned level = 0; level < SIM_GRAY_LEVELS; level++) {
        const unsigned shown = setting[SET_ALL_ON] & 1    ? SIM_TOP_LEVEL
                               : setting[SET_INVERSE] & 1 ? SIM_TOP_LEVEL - level
                                                          : level;

        /* The row ends with the pulse of the top level, and cuts any longer one short. */
        pulse[level] = dark ? 0 : MIN(widths[shown], longest);
    }
    latch->full = MAX(longest, 1U);
    for (unsigned x = 0; x < sim->panel->width; x++)
        latch->pulse[x] = pulse[cells[x]];
}

/* Eight columns at a time: no sum leaves its byte. Every panel's width is a multiple of 8. */
static void latch_mono(const struct sim *sim, struct sim_span rows, struct sim_latch *latch)
{
    const uint64_t ones = UINT64_MAX / UINT8_MAX, full = MONO_FULL * ones;
    const uint8_t *first = &sim->ram[rows.first / SIM_PAGE_ROWS][sim->panel->first_column];
    const uint8_t *last = &sim->ram[rows.last / SIM_PAGE_ROWS][sim->panel->first_column];
    const bool all_on = sim->reg.setting[SET_ALL_ON] & 1;
    const bool inverse = sim->reg.setting[SET_INVERSE] & 1;
    const unsigned width = sim->panel->width;

    latch->full = MONO_FULL;
    for (unsigned x = 0; x < width; x += sizeof(uint64_t)) {
        uint64_t a, b, sum;

        memcpy(&a, first + x, sizeof(a));
        memcpy(&b, last + x, sizeof(b));
        sum = (a >> rows.first % SIM_PAGE_ROWS & ones) + (b >> rows.last % SIM_PAGE_ROWS & ones);
        sum = all_on ? full : inverse ? full - sum : sum;
        memcpy(latch->pulse + x, &sum, sizeof(sum));
    }
}

static void latch_column(const struct sim *sim, unsigned column, struct sim_latch *latch)
{
    const unsigned width = sim->panel->width;
    const unsigned all_on = sim->reg.setting[SET_ALL_ON] & 1,
                   inverse = sim->reg.setting[SET_INVERSE] & 1;
    const bool mirrored = sim_is_mirrored(sim);

    latch->full = 1;
    for (unsigned x = 0; x < width; x++) {
        const unsigned bit = sim->ram[x / SIM_PAGE_ROWS][column] >> x % SIM_PAGE_ROWS & 1;

        latch->pulse[mirrored ? width - 1 - x : x] = (uint8_t)(all_on | (bit ^ inverse));
    }
}

static void latch_pixels(const struct sim *sim, unsigned count, const uint8_t *widths,
                         struct sim_latch *latch)
{
    const struct sim_span rows = sim_row_source(sim, count);

    latch->y = sim_row_glass(sim, count);
    if (sim->chip->gray)
        latch_gray(sim, rows.first, widths, latch);
    else if (sim->chip->scans_columns)
        latch_column(sim, rows.first, latch);
    else
        latch_mono(sim, rows, latch);
}

static double droop(const struct sim *sim, const struct sim_latch *latch)
{
    unsigned sum = 0;

    for (unsigned x = 0; x < sim->panel->width; x++)
        sum += latch->pulse[x];

    const double lit = (double)sum / (latch->full * sim->panel->width);

    return 1 - (1 - DROOP_WHEN_FULL) * MAX(lit - DROOP_FROM, 0) / (1 - DROOP_FROM);
}

/* Fills in all but the times. */
void sim_light_latch(const struct sim *sim, unsigned count, struct sim_latch *latch)
{
    latch_pixels(sim, count, sim->reg.pulse, latch);
    latch->drive = steady_drive(sim) * sim_motion_fade(sim);
    latch->droop = sim->quirks & SIM_ROW_DROOP ? droop(sim, latch) : 1;
}

void sim_light_scale(const struct sim *sim, const struct sim_latch *latch, uint8_t *pixels)
{
    for (unsigned x = 0; x < sim->panel->width; x++)
        pixels[x] = (uint8_t)((latch->pulse[x] * 255U + latch->full / 2) / latch->full);
}

double sim_levels(const struct sim *sim, uint8_t *levels)
{
    static const uint8_t linear[SIM_GRAY_LEVELS] = {0, 1, 2,  3,  4,  5,  6,  7,
                                                    8, 9, 10, 11, 12, 13, 14, 15};
    const unsigned width = sim->panel->width;

    memset(levels, 0, (size_t)width * sim->panel->height);
    for (unsigned count = 0; count <= sim_mux(sim); count++) {
        uint8_t pixels[PANEL_MAX_WIDTH] = {0};
        struct sim_latch latch = {0};

        latch_pixels(sim, count, linear, &latch);
        if (latch.y == SIM_NO_GLASS)
            continue;
        sim_light_scale(sim, &latch, pixels);
        for (unsigned x = 0; x < width; x++)
            levels[sim_pixel_index(sim, x, (unsigned)latch.y)] = pixels[x];
    }
    return sim_is_on(sim) ? steady_drive(sim) * sim_motion_fade(sim) : 0;
}

/*
 * The answer holds until the next byte arrives. So a fade is left out of it, and a running
 * scroll, which may bring any pixel here, counts as light.
 */
bool sim_light_row_is_lit(const struct sim *sim, unsigned count)
{
    static const uint8_t dark[PANEL_MAX_WIDTH];
    struct sim_latch latch = {0};

    sim_light_latch(sim, count, &latch);
    return latch.y != SIM_NO_GLASS && steady_drive(sim) > 0 &&
           (sim->reg.scroll.active || memcmp(latch.pulse, dark, sim->panel->width) != 0);
}
