/* One row time: how long it lasts, which row of the glass it drives, and from which of RAM. */
#include <math.h>

#include "common/util.h"
#include "sim/model.h"

#define NIBBLE 0x0fU
#define COM_PINS_SWAPPED 0x20
#define ROW_PAIRS_BIT 0x02
#define PULSE_MASK 0x3f

bool sim_is_on(const struct sim *sim)
{
    return sim->reg.setting[SET_DISPLAY_ON] & 1;
}

bool sim_is_zoomed(const struct sim *sim)
{
    return (sim->reg.setting[SET_ZOOM] & 1) &&
           (sim->reg.setting[SET_COM_PINS] & SIM_COM_PINS_ALTERNATE);
}

unsigned sim_mux(const struct sim *sim)
{
    return sim->reg.setting[SET_MUX] & (sim->chip->rows - 1);
}

/* Phase 1 + phase 2 + the pulse: SSD1306 section 8.3, SSD1327 section 7.3. */
static unsigned row_clocks(const struct sim *sim)
{
    const uint8_t *setting = sim->reg.setting;
    const unsigned phases = (setting[SET_PHASES] & NIBBLE) + (setting[SET_PHASES] >> 4U);
    const unsigned fixed = sim->chip->row_clocks;

    switch (sim->chip->model) {
    case SIM_SSD1315: /* as its command table has it; section 6.3 counts the phases in ones */
        return 2 * phases + fixed;
    case SIM_SSD1305:
        return phases + (setting[SET_PULSE] & PULSE_MASK) + 1;
    case SIM_SSD1327:
        return phases + fixed + sim->reg.pulse[SIM_TOP_LEVEL];
    case SIM_SSD1322: /* its phase 1 takes 2n + 1 clocks */
        return phases + (setting[SET_PHASES] & NIBBLE) + 1 + fixed + sim->reg.pulse[SIM_TOP_LEVEL];
    default:
        return phases + fixed;
    }
}

void sim_row_retime(struct sim *sim, const struct sim_command *command)
{
    const struct sim_chip *chip = sim->chip;
    const uint8_t clock = sim->reg.setting[SET_CLOCK];
    const unsigned divider =
        chip->model == SIM_SSD1322 ? 1U << (clock & NIBBLE) : (clock & NIBBLE) + 1;
    const double hz = chip->oscillator_hz * (1 + sim->oscillator) *
                      (1 + chip->oscillator_step * ((clock >> 4) - chip->oscillator_setting));

    (void)command;
    sim->scan.row_ns = llround(divider * row_clocks(sim) * (double)SECOND / hz);
}

/* SSD1306 tables 10-1 and 10-2. */
static unsigned com_line(const struct sim *sim, unsigned count)
{
    const uint8_t *setting = sim->reg.setting;
    const bool reversed = setting[SET_COM_REMAP] & SIM_COMS_REVERSED;
    const unsigned shifted = count - setting[SET_OFFSET];

    return (reversed ? sim_mux(sim) - shifted : shifted) & (sim->chip->rows - 1);
}

/* SSD1306 table 10-3, SSD1327 figures 9-4 and 9-5. */
static unsigned com_pin(const struct sim *sim, unsigned line)
{
    const uint8_t *setting = sim->reg.setting;
    const unsigned half = sim->chip->rows / 2;
    const bool alternate = setting[SET_COM_PINS] & SIM_COM_PINS_ALTERNATE;
    const bool swapped = sim->chip->model != SIM_SH1106 && setting[SET_COM_PINS] & COM_PINS_SWAPPED;
    const unsigned pin = alternate ? line / 2 + line % 2 * half : line;

    return swapped ? pin ^ half : pin;
}

int sim_row_glass(const struct sim *sim, unsigned count)
{
    const struct sim_panel *panel = sim->panel;
    const unsigned half = sim->chip->rows / 2;
    const unsigned pin = com_pin(sim, com_line(sim, count));
    const unsigned trace = panel->alternate ? (pin & (half - 1)) * 2 + (pin >= half) : pin;
    const unsigned place = trace - panel->first_com;

    if (place >= panel->height)
        return SIM_NO_GLASS;
    return (int)(panel->com0_on_top ? place : panel->height - 1 - place);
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
