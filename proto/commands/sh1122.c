/* SH1122, datasheet version 2.2, "Command Table". */
#include <stdio.h>

#include "common/util.h"
#include "proto/commands/shared.h"

static void explain_row(const uint8_t *bytes, char *text, size_t size)
{
    snprintf(text, size, "row %d", bytes[1] & 63);
}

static const struct command discharge_voltage = {
    .name = "discharge_voltage",
    OPCODES(0x30, 0x3f),
    .role = ROLE_ANALOG,
    .documented = true,
    .effect = "The level to which segments are discharged: 30 is 0 V (reset), 31 to 3F are 0.1 to "
              "0.45 x VREF.",
};

static const struct command row = {
    .name = "row",
    OPCODE(0xb0),
    .arguments = 1,
    .role = ROLE_ADDRESSING,
    .documented = true,
    .effect = "The row, 0 to 63. After its last column the pointer moves on to the next.",
    .explain = explain_row,
};

static const struct command precharge_voltage = {
    .name = "precharge_voltage",
    OPCODE(0xdc),
    .arguments = 1,
    .role = ROLE_ANALOG,
    .documented = true,
    .effect = "The level to which segments are precharged: 00 is 0.43, 35 is 0.77 and 40 or more "
              "is 1 x VREF.",
    .explain = explain_vref_part,
};

static const struct command *const commands[] = {
    &shared_column_low,  &sino_column_high,     &discharge_voltage,   &shared_start_line,
    &shared_contrast,    &shared_segment_remap, &shared_all_on,       &shared_invert,
    &sino_mux,           &sino_dc_dc,           &shared_display,      &row,
    &sino_com_direction, &shared_offset,        &shared_clock,        &shared_precharge,
    &sino_vcomh,         &precharge_voltage,    &shared_modify_start, &shared_nop,
    &shared_modify_end,
};

const struct command_table commands_sh1122 = {"sh1122", commands, ARRAY_SIZE(commands), .rows = 64};
