/* One row time: how long it lasts, which row of the glass it drives, and with what. */
#include <math.h>
#include <string.h>

#include "proto/util.h"
#include "sim/model.h"

#define NIBBLE 0x0fU
#define COM_REMAP_BIT 0x08
#define COM_PINS_ALTERNATE 0x10
#define COM_PINS_SWAPPED 0x20
#define ROW_PAIRS_BIT 0x02
#define IREF_INTERNAL 0x10
#define PANEL_POWER_BITS 0x0b /* the bits of A9h that both surveyed panels need */
#define PUMP_ENABLE 0x04
#define PUMP_HIGH 0x80
#define PULSE_MASK 0x3f
#define TOP_LEVEL (SIM_GRAY_LEVELS - 1)
#define MONO_FULL 2 /* so that 9Ah can light half */

/* The low bits of the SSD1327's A4h to A7h. */
enum display_mode {
    DISPLAY_NORMAL,
    DISPLAY_ALL_ON,
    DISPLAY_ALL_OFF,
    DISPLAY_INVERSE,
};

bool sim_is_on(const struct sim *sim)
{
    return sim->reg.setting[SET_DISPLAY_ON] & 1;
}

bool sim_is_zoomed(const struct sim *sim)
{
    return (sim->reg.setting[SET_ZOOM] & 1) &&
           (sim->reg.setting[SET_COM_PINS] & COM_PINS_ALTERNATE);
}

unsigned sim_mux(const struct sim *sim)
{
    return sim->reg.setting[SET_MUX] & (sim->chip->rows - 1);
}

/* D x (phase 1 + phase 2 + a constant) / Fosc: SSD1306 section 8.3, SSD1327 section 7.3. */
void sim_row_retime(struct sim *sim, const struct sim_command *command)
{
    const struct sim_chip *chip = sim->chip;
    const uint8_t clock = sim->reg.setting[SET_CLOCK], phases = sim->reg.setting[SET_PHASES];
    const double hz = chip->oscillator_hz * (1 + sim->oscillator) *
                      (1 + chip->oscillator_step * ((clock >> 4) - chip->oscillator_setting));
    const unsigned clocks = (phases & NIBBLE) + (phases >> 4U) + chip->row_clocks +
                            (chip->gray ? sim->reg.pulse[TOP_LEVEL] : 0U);

    (void)command;
    sim->scan.row_ns = llround(((clock & NIBBLE) + 1) * clocks * (double)SECOND / hz);
}

void sim_row_gray_table(struct sim *sim, const struct sim_command *command)
{
    for (unsigned level = 1; level < SIM_GRAY_LEVELS; level++)
        sim->reg.pulse[level] = command->args[level - 1] & PULSE_MASK;
    sim_row_retime(sim, command);
}

void sim_row_linear_table(struct sim *sim, const struct sim_command *command)
{
    for (unsigned level = 1; level < SIM_GRAY_LEVELS; level++)
        sim->reg.pulse[level] = (uint8_t)(2 * (level - 1));
    sim_row_retime(sim, command);
}

/* SSD1306 tables 10-1 and 10-2. */
static unsigned com_line(const struct sim *sim, unsigned count)
{
    const uint8_t *setting = sim->reg.setting;
    const bool reversed =
        sim->chip->gray ? setting[SET_REMAP] & REMAP_COM : setting[SET_COM_REMAP] & COM_REMAP_BIT;
    const unsigned shifted = count - setting[SET_OFFSET];

    return (reversed ? sim_mux(sim) - shifted : shifted) & (sim->chip->rows - 1);
}

/* SSD1306 table 10-3, SSD1327 figures 9-4 and 9-5. */
static unsigned com_pin(const struct sim *sim, unsigned line)
{
    const uint8_t *setting = sim->reg.setting;
    const unsigned half = sim->chip->rows / 2;
    const bool alternate = sim->chip->gray ? setting[SET_REMAP] & REMAP_SPLIT
                                           : setting[SET_COM_PINS] & COM_PINS_ALTERNATE;
    const bool swapped = sim->chip->model != SIM_SH1106 && setting[SET_COM_PINS] & COM_PINS_SWAPPED;
    const unsigned pin = alternate ? line / 2 + line % 2 * half : line;

    return swapped ? pin ^ half : pin;
}

int sim_row_glass(const struct sim *sim, unsigned count)
{
    const struct sim_panel *panel = sim->panel;
    const unsigned half = sim->chip->rows / 2;
    const unsigned pin = com_pin(sim, com_line(sim, count));
    const unsigned wire = panel->alternate ? (pin & (half - 1)) * 2 + (pin >= half) : pin;
    const unsigned from_bottom = wire - panel->first_com;

    return from_bottom < panel->height ? (int)(panel->height - 1 - from_bottom) : SIM_NO_GLASS;
}

/* The start line and the vertical scroll move only the scroll area, which at reset is all. */
static unsigned ram_row(const struct sim *sim, unsigned line)
{
    const struct sim_registers *reg = &sim->reg;
    const unsigned mask = sim->chip->rows - 1;
    const unsigned within = (line & mask) - reg->area_top;
    const unsigned start = (reg->setting[SET_START_LINE] & mask) + reg->scroll.risen;

    if (within >= reg->area_rows)
        return line & mask;
    return (reg->area_top + (within + start) % reg->area_rows) & mask;
}

/* The two RAM rows that are shown; they are the same row unless 9Ah pairs them. */
struct sim_span sim_row_source(const struct sim *sim, unsigned count)
{
    const unsigned line = sim_is_zoomed(sim) ? count / 2 : count;

    if (sim->reg.setting[SET_ROW_PAIRS] & ROW_PAIRS_BIT)
        return (struct sim_span){ram_row(sim, 2 * line), ram_row(sim, 2 * line + 1)};

    const unsigned row = ram_row(sim, line);

    return (struct sim_span){row, row};
}

/* Light is taken to be proportional to the pump's voltage, and is 1 at the reset voltage. */
static double supply(const struct sim *sim)
{
    static const double sh1106_volts[] = {6.4, 7.4, 8.0, 9.0};
    const uint8_t pump = sim->reg.setting[SET_PUMP];

    switch (sim->chip->model) {
    case SIM_SH1106:
        return pump & 1 ? sh1106_volts[sim->reg.setting[SET_PUMP_VOLTAGE] % 4] / 8.0 : 0;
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

    if (sim->burnt_out || (setting[SET_PANEL_POWER] & PANEL_POWER_BITS) != PANEL_POWER_BITS)
        return 0;
    if (sim->panel->needs_iref && !(setting[SET_IREF] & IREF_INTERNAL))
        return 0;
    return supply(sim) *
           (sim->contrast_floor + (1 - sim->contrast_floor) * setting[SET_CONTRAST] / 255);
}

static void latch_gray(const struct sim *sim, unsigned row, struct sim_latch *latch)
{
    const enum display_mode mode = sim->reg.setting[SET_DISPLAY_MODE] % 4;
    const uint8_t *cells = &sim->ram[row][sim->panel->first_column];
    const uint8_t longest = sim->reg.pulse[TOP_LEVEL];
    uint8_t pulse[SIM_GRAY_LEVELS];

    for (unsigned level = 0; level < SIM_GRAY_LEVELS; level++) {
        const unsigned shown[] = {[DISPLAY_NORMAL] = level,
                                  [DISPLAY_ALL_ON] = TOP_LEVEL,
                                  [DISPLAY_ALL_OFF] = 0,
                                  [DISPLAY_INVERSE] = TOP_LEVEL - level};

        /* The row ends with the pulse of the top level, and cuts any longer one short. */
        pulse[level] = MIN(sim->reg.pulse[shown[mode]], longest);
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

/* Fills in all but the times. */
void sim_row_latch(const struct sim *sim, unsigned count, struct sim_latch *latch)
{
    const struct sim_span rows = sim_row_source(sim, count);

    latch->y = sim_row_glass(sim, count);
    latch->drive = steady_drive(sim) * sim_motion_fade(sim);
    if (sim->chip->gray)
        latch_gray(sim, rows.first, latch);
    else
        latch_mono(sim, rows, latch);
}

/*
 * The answer holds until the next byte arrives. So a fade is left out of it, and a running
 * scroll, which may bring any pixel here, counts as light.
 */
bool sim_row_is_lit(const struct sim *sim, unsigned count)
{
    static const uint8_t dark[SIM_MAX_WIDTH];
    struct sim_latch latch;

    sim_row_latch(sim, count, &latch);
    return latch.y != SIM_NO_GLASS && steady_drive(sim) > 0 &&
           (sim->reg.scroll.active || memcmp(latch.pulse, dark, sim->panel->width) != 0);
}
