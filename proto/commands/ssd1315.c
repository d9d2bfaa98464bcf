/* SSD1315, datasheet revision 1.0, appendix IV, table 1-1. */
#include <stdio.h>

#include "common/util.h"
#include "proto/commands/shared.h"

static const uint16_t scroll_frames[8] = {6, 32, 64, 128, 3, 4, 5, 2};

static void explain_scroll(const uint8_t *bytes, char *text, size_t size)
{
    describe_scroll(bytes, &bytes[5], scroll_frames, text, size);
}

static void explain_diagonal_scroll(const uint8_t *bytes, char *text, size_t size)
{
    describe_diagonal_scroll(bytes, bytes[1] & 1, scroll_frames, text, size);
}

static void explain_double_precharge(const uint8_t *bytes, char *text, size_t size)
{
    snprintf(text, size, "phase 1 takes %d clocks, phase 2 takes %d", 2 * (bytes[1] & 15),
             2 * (bytes[1] >> 4));
}

static void explain_vcomh(const uint8_t *bytes, char *text, size_t size)
{
    snprintf(text, size, "0.%d x VCC", 65 + 6 * (bytes[1] >> 4 & 3));
}

static const struct command column_high = {
    .name = "column_high",
    OPCODES(0x10, 0x17),
    .role = ROLE_ADDRESSING,
    .documented = true,
    .effect = "High three bits of the column, in page addressing.",
    .explain = explain_column_high,
};

static const struct command scroll = {
    .name = "scroll",
    OPCODES(0x26, 0x27),
    .arguments = 6,
    .role = ROLE_SCROLL_SETUP,
    .documented = true,
    .effect = "Sets up a scroll to the right (26) or left (27): 00, first page, interval, last "
              "page, first column, last column.",
    .explain = explain_scroll,
};

static const struct command diagonal_scroll = {
    .name = "diagonal_scroll",
    OPCODES(0x29, 0x2a),
    .arguments = 7,
    .role = ROLE_SCROLL_SETUP,
    .documented = true,
    .effect = "Sets up a scroll upwards and to the right (29) or left (2A): columns a step (0 "
              "or 1), first page, interval, last page, rows a step, first column, last column.",
    .explain = explain_diagonal_scroll,
};

static const struct command content_scroll = {
    .name = "content_scroll",
    OPCODES(0x2c, 0x2d),
    .arguments = 6,
    .role = ROLE_RAM_EDIT,
    .documented = true,
    .effect = "Moves RAM one column right (2C) or left (2D): 00, first page, 01, last page, "
              "first column, last column. Leave two frames between steps.",
    .explain = explain_content_scroll,
};

static const struct command iref = {
    .name = "iref",
    OPCODE(0xad),
    .arguments = 1,
    .role = ROLE_ANALOG,
    .documented = true,
    .effect = "Current reference: 00 external, 10 internal at 19 uA, 30 internal at 30 uA.",
    .explain = explain_iref,
};

static const struct command precharge = {
    .name = "precharge",
    OPCODE(0xd9),
    .arguments = 1,
    .role = ROLE_TIMING,
    .documented = true,
    .effect = "Pairs of clocks in phase 1 (low nibble) and phase 2 (high nibble) of a row; 0 is "
              "invalid.",
    .explain = explain_double_precharge,
};

static const struct command vcomh = {
    .name = "vcomh",
    OPCODE(0xdb),
    .arguments = 1,
    .role = ROLE_ANALOG,
    .documented = true,
    .effect = "Deselect level of the COM lines: 00, 10, 20 and 30 are 0.65, 0.71, 0.77 and 0.83 "
              "x VCC.",
    .explain = explain_vcomh,
};

static const struct command *const commands[] = {
    &shared_column_low,
    &column_high,
    &shared_addressing,
    &shared_columns,
    &shared_pages,
    &shared_fade,
    &scroll,
    &diagonal_scroll,
    &content_scroll,
    &shared_scroll_stop,
    &shared_scroll_start,
    &shared_start_line,
    &shared_contrast,
    &shared_charge_pump,
    &shared_segment_remap,
    &shared_scroll_area,
    &shared_all_on,
    &shared_invert,
    &shared_mux,
    &iref,
    &shared_display,
    &shared_page,
    &shared_com_direction,
    &shared_offset,
    &shared_clock,
    &shared_zoom,
    &precharge,
    &shared_com_pins,
    &vcomh,
    &shared_nop,
};

const struct command_table commands_ssd1315 = {"ssd1315", commands, ARRAY_SIZE(commands),
                                               .rows = 64};
