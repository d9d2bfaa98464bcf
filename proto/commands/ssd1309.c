/* SSD1309, datasheet revision 1.1, tables 9-1 to 9-5. */
#include <stdio.h>

#include "common/util.h"
#include "proto/commands/shared.h"

static const uint16_t scroll_frames[8] = {5, 64, 128, 256, 2, 3, 4, 1};

static void explain_scroll(const uint8_t *bytes, char *text, size_t size)
{
    describe_scroll(bytes, &bytes[6], scroll_frames, text, size);
}

static void explain_diagonal_scroll(const uint8_t *bytes, char *text, size_t size)
{
    describe_diagonal_scroll(bytes, bytes[1] & 1, scroll_frames, text, size);
}

static void explain_long_content_scroll(const uint8_t *bytes, char *text, size_t size)
{
    describe_content_scroll(bytes, &bytes[6], text, size);
}

static void explain_vcomh(const uint8_t *bytes, char *text, size_t size)
{
    snprintf(text, size, "level %d of 15, between 0.64 and 0.84 x VCC", bytes[1] >> 2 & 15);
}

static const struct command scroll = {
    .name = "scroll",
    OPCODES(0x26, 0x27),
    .arguments = 7,
    .role = ROLE_SCROLL_SETUP,
    .documented = true,
    .effect = "Sets up a scroll to the right (26) or left (27): 00, first page, interval, last "
              "page, 00, first column, last column.",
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
    .arguments = 7,
    .role = ROLE_RAM_EDIT,
    .documented = true,
    .effect = "Moves RAM one column right (2C) or left (2D): 00, first page, 01, last page, 00, "
              "first column, last column. Leave two frames between steps.",
    .explain = explain_long_content_scroll,
};

static const struct command vcomh = {
    .name = "vcomh",
    OPCODE(0xdb),
    .arguments = 1,
    .role = ROLE_ANALOG,
    .documented = true,
    .effect = "Deselect level of the COM lines: 00 is 0.64, 34 is 0.78 and 3C is 0.84 x VCC.",
    .explain = explain_vcomh,
};

static const struct command gpio = {
    .name = "gpio",
    OPCODE(0xdc),
    .arguments = 1,
    .role = ROLE_ANALOG,
    .documented = true,
    .effect = "The GPIO pin: 0 floating, 1 input, 2 low, 3 high.",
    .explain = explain_gpio,
};

static const struct command *const commands[] = {
    &shared_column_low,
    &shared_column_high,
    &shared_addressing,
    &shared_columns,
    &shared_pages,
    &scroll,
    &diagonal_scroll,
    &content_scroll,
    &shared_scroll_stop,
    &shared_scroll_start,
    &shared_start_line,
    &shared_contrast,
    &shared_segment_remap,
    &shared_scroll_area,
    &shared_all_on,
    &shared_invert,
    &shared_mux,
    &shared_display,
    &shared_page,
    &shared_com_direction,
    &shared_offset,
    &shared_clock,
    &shared_precharge,
    &shared_com_pins,
    &vcomh,
    &gpio,
    &shared_nop,
    &shared_lock,
};

const struct command_table commands_ssd1309 = {"ssd1309", commands, ARRAY_SIZE(commands),
                                               .rows = 64};
