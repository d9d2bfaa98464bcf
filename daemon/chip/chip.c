#include "daemon/chip/chip.h"

#include <stdio.h>
#include <string.h>

const struct panel panels[] = {
    {"ssd1306-128x64", &chip_ssd1306, 128, 64, 0, COM_PINS_ALTERNATE, false},
    {"ssd1306-128x32", &chip_ssd1306, 128, 32, 0, COM_PINS_SEQUENTIAL, false},
    {"ssd1306-96x16", &chip_ssd1306, 96, 16, 0, COM_PINS_SEQUENTIAL, false},
    {"ssd1306-72x40", &chip_ssd1306, 72, 40, 28, COM_PINS_ALTERNATE, true},
    {"ssd1306-64x48", &chip_ssd1306, 64, 48, 32, COM_PINS_ALTERNATE, false},
    {"ssd1306-64x32", &chip_ssd1306, 64, 32, 32, COM_PINS_ALTERNATE, false},
    {"ssd1315-128x64", &chip_ssd1315, 128, 64, 0, COM_PINS_ALTERNATE, false},
    {"ssd1309-128x64", &chip_ssd1309, 128, 64, 0, COM_PINS_ALTERNATE, false},
    {"sh1106-128x64", &chip_sh1106, 128, 64, 2, COM_PINS_ALTERNATE, false},
    {"ssd1327-128x128", &chip_ssd1327, 128, 128, 0, COM_PINS_ALTERNATE, false},
    {"ssd1327-128x96", &chip_ssd1327, 128, 96, 0, COM_PINS_ALTERNATE, false},
    {"ssd1327-96x96", &chip_ssd1327, 96, 96, 16, COM_PINS_ALTERNATE, false},
    {0},
};

const struct panel *panel_find(const char *name, struct fault *fault)
{
    char known[256];
    int length = 0;

    for (const struct panel *panel = panels; panel->name; panel++) {
        if (strcmp(panel->name, name) == 0)
            return panel;
        length += snprintf(known + length, sizeof(known) - (size_t)length, "%s%s",
                           length ? ", " : "", panel->name);
    }
    fault_set(fault, FAULT_BAD_REQUEST, "unknown panel \"%s\"; the panels are %s", name, known);
    return NULL;
}

const struct command_table *chip_commands(const struct chip *chip)
{
    return command_table_find(chip->name);
}

bool chip_has(const struct chip *chip, uint8_t opcode)
{
    return command_by_opcode(chip_commands(chip), opcode) != NULL;
}

int chip_ram_width(const struct chip *chip)
{
    return chip->ram_columns * (chip->bits == 1 ? 1 : 2);
}

uint8_t chip_safe_contrast(const struct chip *chip, uint8_t contrast)
{
    const struct command_table *table = chip_commands(chip);
    const struct command *command;

    while ((command = command_by_opcode(table, contrast)) && command->hazard)
        contrast++;
    return contrast;
}

/*
 * A cut transfer or another program may have left a command short of arguments. NOPs complete the
 * longest one, and as arguments they neither lock the chip nor cut its logic supply.
 */
void chip_resynchronise(const struct chip *chip, struct batch *batch)
{
    const size_t scroll_arguments = 7;

    batch_repeat(batch, chip->nop, chip->bits == 1 ? scroll_arguments : COMMAND_MAX_LENGTH - 1);
    if (chip_has(chip, OP_LOCK))
        BATCH_COMMAND(batch, OP_LOCK, LOCK_OPEN);
}
