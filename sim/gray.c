/* The commands of the chips that have gray levels. */
#include <string.h>

#include "common/util.h"
#include "sim/model.h"

#define SSD1327_PULSE_MASK 0x3f

/* Where a chip keeps each option in the first argument of A0h. */
struct remap_bits {
    uint8_t vertical, columns, coms, split;
};

static void remap(struct sim *sim, uint8_t value, struct remap_bits bits)
{
    uint8_t *setting = sim->reg.setting;

    setting[SET_ADDRESSING] = value & bits.vertical ? ADDRESSING_VERTICAL : ADDRESSING_HORIZONTAL;
    setting[SET_REMAP] = (value & bits.columns) != 0;
    setting[SET_COM_REMAP] = value & bits.coms ? SIM_COMS_REVERSED : 0;
    setting[SET_COM_PINS] = value & bits.split ? SIM_COM_PINS_ALTERNATE : 0;
}

/* Tables 7-6 to 7-8: with bit 1 clear the low nibble drives the even segment, remapped or not. */
void sim_gray_ssd1327_remap(struct sim *sim, const struct sim_command *command)
{
    const uint8_t value = command->args[0];

    remap(sim, value,
          (struct remap_bits){.columns = 0x01, .vertical = 0x04, .coms = 0x10, .split = 0x40});
    sim->reg.setting[SET_NIBBLES_SWAPPED] = !(value & 0x01) == !(value & 0x02);
}

/* Figure 10-5: with bit 2 clear the last of four nibbles drives the first segment. */
void sim_gray_ssd1322_remap(struct sim *sim, const struct sim_command *command)
{
    const uint8_t value = command->args[0];

    remap(sim, value,
          (struct remap_bits){.vertical = 0x01, .columns = 0x02, .coms = 0x10, .split = 0x20});
    sim->reg.setting[SET_NIBBLES_SWAPPED] = !(value & 0x04);
}

/* A5h is all on and A7h inverse on both chips. They disagree on A4h and A6h. */
static void set_mode(struct sim *sim, uint8_t opcode, uint8_t all_off)
{
    sim->reg.setting[SET_ALL_OFF] = opcode == all_off;
    sim->reg.setting[SET_ALL_ON] = opcode == 0xa5;
    sim->reg.setting[SET_INVERSE] = opcode == 0xa7;
}

void sim_gray_ssd1327_mode(struct sim *sim, const struct sim_command *command)
{
    set_mode(sim, command->opcode, 0xa6);
}

void sim_gray_ssd1322_mode(struct sim *sim, const struct sim_command *command)
{
    set_mode(sim, command->opcode, 0xa4);
}

void sim_gray_enable_table(struct sim *sim, const struct sim_command *command)
{
    memcpy(sim->reg.pulse, sim->reg.next_pulse, sizeof(sim->reg.pulse));
    sim_row_retime(sim, command);
}

void sim_gray_ssd1327_table(struct sim *sim, const struct sim_command *command)
{
    for (unsigned level = 1; level < SIM_GRAY_LEVELS; level++)
        sim->reg.next_pulse[level] = command->args[level - 1] & SSD1327_PULSE_MASK;
    sim_gray_enable_table(sim, command);
}

/* It waits for 00h. */
void sim_gray_ssd1322_table(struct sim *sim, const struct sim_command *command)
{
    memcpy(sim->reg.next_pulse + 1, command->args, SIM_TOP_LEVEL);
}

void sim_gray_default_table(struct sim *sim, const struct sim_command *command)
{
    const unsigned step = sim->chip->default_pulse;

    for (unsigned level = 1; level < SIM_GRAY_LEVELS; level++)
        sim->reg.next_pulse[level] = (uint8_t)(step ? step * (level - 1) : level);
    sim_gray_enable_table(sim, command);
}

/* A8h names the rows, and A9h has no arguments. */
void sim_gray_partial(struct sim *sim, const struct sim_command *command)
{
    const unsigned rows = sim->chip->rows;

    sim->reg.lit_rows = command->count
                            ? (struct sim_span){command->args[0] % rows, command->args[1] % rows}
                            : (struct sim_span){0, rows - 1};
}

void sim_gray_write_ram(struct sim *sim, const struct sim_command *command)
{
    (void)command;
    sim->reg.takes_data = true;
}
