/* SH1106, datasheet version 2.2, "Command Table". */
#include <stdio.h>

#include "common/util.h"
#include "proto/commands/shared.h"

static void explain_pump_voltage(const uint8_t *bytes, char *text, size_t size)
{
    static const char *const volts[] = {"6.4", "7.4", "8", "9"};

    snprintf(text, size, "%s V", volts[bytes[0] & 3]);
}

static const struct command pump_voltage = {
    .name = "pump_voltage",
    OPCODES(0x30, 0x33),
    .role = ROLE_ANALOG,
    .documented = true,
    .effect = "Output of the pump: 6.4, 7.4, 8 (reset) or 9 V.",
    .explain = explain_pump_voltage,
};

static const struct command charge_pump = {
    .name = "charge_pump",
    OPCODE(0xad),
    .arguments = 1,
    .role = ROLE_ANALOG,
    .documented = true,
    .effect = "The DC-DC converter: 8B on (reset), 8A off. Set it while the display is off.",
    .explain = explain_dc_dc,
};

static const struct command *const commands[] = {
    &shared_column_low,  &shared_column_high,   &pump_voltage,        &shared_start_line,
    &shared_contrast,    &shared_segment_remap, &shared_all_on,       &shared_invert,
    &sino_mux,           &charge_pump,          &shared_display,      &shared_page,
    &sino_com_direction, &shared_offset,        &shared_clock,        &shared_precharge,
    &shared_com_pins,    &sino_vcomh,           &shared_modify_start, &shared_nop,
    &shared_modify_end,
};

const struct command_table commands_sh1106 = {"sh1106", commands, ARRAY_SIZE(commands), .rows = 64};
