/* The panels, and how their glass is wired to the chip. */
#include <stdio.h>
#include <string.h>

#include "daemon/chip/chip.h"

#define COM_PINS_OPTIONS 0x30

const struct panel panels[] = {
    {"ssd1306-128x64", &chip_ssd1306, 128, 64, .com_pins = COM_PINS_ALTERNATE},
    {"ssd1306-128x32", &chip_ssd1306, 128, 32, .com_pins = COM_PINS_SEQUENTIAL},
    {"ssd1306-96x16", &chip_ssd1306, 96, 16, .com_pins = COM_PINS_SEQUENTIAL},
    {"ssd1306-72x40", &chip_ssd1306, 72, 40, .first_column = 28, .com_pins = COM_PINS_ALTERNATE,
     .internal_iref = true},
    {"ssd1306-64x48", &chip_ssd1306, 64, 48, .first_column = 32, .com_pins = COM_PINS_ALTERNATE},
    {"ssd1306-64x32", &chip_ssd1306, 64, 32, .first_column = 32, .com_pins = COM_PINS_ALTERNATE},
    {"ssd1315-128x64", &chip_ssd1315, 128, 64, .com_pins = COM_PINS_ALTERNATE},
    {"ssd1309-128x64", &chip_ssd1309, 128, 64, .com_pins = COM_PINS_ALTERNATE},
    {"sh1106-128x64", &chip_sh1106, 128, 64, .first_column = 2, .com_pins = COM_PINS_ALTERNATE},
    {"ssd1305-128x64", &chip_ssd1305, 128, 64, .com_pins = COM_PINS_ALTERNATE},
    {"ssd1305-128x32", &chip_ssd1305, 128, 32, .first_column = 4, .com_pins = COM_PINS_ALTERNATE},
    {"ssd1327-128x128", &chip_ssd1327, 128, 128, .com_pins = COM_PINS_ALTERNATE},
    {"ssd1327-128x96", &chip_ssd1327, 128, 96, .com_pins = COM_PINS_ALTERNATE},
    {"ssd1327-96x96", &chip_ssd1327, 96, 96, .first_column = 16, .com_pins = COM_PINS_ALTERNATE},
    {"ssd1322-256x64", &chip_ssd1322, 256, 64, .first_column = 112,
     .com_pins = COM_PINS_SEQUENTIAL},
    {"sh1107-128x128", &chip_sh1107, 128, 128, .turn = 90},
    {"sh1107-128x64", &chip_sh1107, 128, 64, .first_com = 32, .turn = 180},
    {"sh1122-256x64", &chip_sh1122, 256, 64, .first_column = 0},
    {0},
};

const struct panel *panel_find(const char *name, struct fault *fault)
{
    for (const struct panel *panel = panels; panel->name; panel++) {
        if (strcmp(panel->name, name) == 0)
            return panel;
    }
    fault_set(fault, FAULT_BAD_REQUEST, "unknown panel \"%.32s\"; the panels are", name);
    for (const struct panel *panel = panels; panel->name; panel++) {
        const size_t used = strlen(fault->message);

        snprintf(fault->message + used, sizeof(fault->message) - used, "%s %s",
                 panel == panels ? "" : ",", panel->name);
    }
    return NULL;
}

uint8_t panel_offset(const struct panel *panel, int lead)
{
    const int rows = chip_scan_rows(panel->chip);

    return (uint8_t)((lead + rows - panel->first_com) % rows);
}

/* A chip that scans columns always runs under C0h and A0h. */
int panel_turn(const struct panel *panel, bool flipped)
{
    return panel->chip->scans_columns ? panel->turn : flipped ? 180 : 0;
}

int panel_column_offset(const struct panel *panel, int column_offset)
{
    const bool in_addresses = column_offset * panel->chip->column_pixels == panel->first_column;

    return in_addresses ? panel->first_column : column_offset;
}

bool panel_set_wiring(struct panel *panel, int column_offset, int com_pins, struct fault *fault)
{
    const struct chip *chip = panel->chip;
    const int spare =
        chip->scans_columns ? chip->ram_columns - 1 : chip_ram_width(chip) - panel->width;

    column_offset = panel_column_offset(panel, column_offset);
    if (column_offset > spare)
        return fault_set(fault, FAULT_BAD_REQUEST, "column-offset is %d; a %s allows 0 to %d",
                         column_offset, panel->name, spare);
    if (column_offset > 0 && column_offset % chip->column_pixels)
        return fault_set(fault, FAULT_BAD_REQUEST,
                         "column-offset counts pixels, and must be %s on the %s, which has %d "
                         "pixels a column address",
                         chip->column_pixels == 2 ? "even" : "a multiple of 4", chip->name,
                         chip->column_pixels);
    if (com_pins >= 0 && (com_pins & ~COM_PINS_OPTIONS) != COM_PINS_SEQUENTIAL)
        return fault_set(fault, FAULT_BAD_REQUEST,
                         "com-pins is 0x%02x; it must be 0x02, 0x12, 0x22 or 0x32",
                         (unsigned)com_pins);
    if (column_offset >= 0)
        *(chip->scans_columns ? &panel->first_com : &panel->first_column) = column_offset;
    if (com_pins >= 0)
        panel->com_pins = (uint8_t)com_pins;
    return true;
}
