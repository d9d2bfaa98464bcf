/* SSD1305, datasheet revision 1.9, table 9-1. */
#include <stdio.h>

#include "common/util.h"
#include "proto/commands/shared.h"

static const uint16_t scroll_frames[8] = {6, 32, 64, 128, 3, 4, 2, 0};

static void explain_columns(const uint8_t *bytes, char *text, size_t size)
{
    snprintf(text, size, "columns %d to %d", bytes[1], bytes[2]);
}

static void explain_scroll(const uint8_t *bytes, char *text, size_t size)
{
    snprintf(text, size, "%s by %d, pages %d to %d, a step every %d frames",
             bytes[0] & 1 ? "left" : "right", bytes[1] & 7, bytes[2] & 7, bytes[4] & 7,
             scroll_frames[bytes[3] & 7]);
}

static void explain_diagonal_scroll(const uint8_t *bytes, char *text, size_t size)
{
    describe_diagonal_scroll(bytes, bytes[1] & 7, scroll_frames, text, size);
}

static void explain_pulse_widths(const uint8_t *bytes, char *text, size_t size)
{
    snprintf(text, size, "a pixel is driven for %d clocks", (bytes[1] & 63) + 1);
}

static void explain_area_colour(const uint8_t *bytes, char *text, size_t size)
{
    snprintf(text, size, "%s, %s power", bytes[1] & 0x30 ? "area colour" : "monochrome",
             bytes[1] & 5 ? "low" : "normal");
}

static const struct command columns = {
    .name = "columns",
    OPCODE(0x21),
    .arguments = 2,
    .role = ROLE_ADDRESSING,
    .documented = true,
    .effect = "First and last column of the window, 0 to 131.",
    .explain = explain_columns,
};

static const struct command scroll = {
    .name = "scroll",
    OPCODES(0x26, 0x27),
    .arguments = 4,
    .role = ROLE_SCROLL_SETUP,
    .documented = true,
    .effect = "Sets up a scroll to the right (26) or left (27): columns a step (0 to 4), first "
              "page, interval, last page.",
    .explain = explain_scroll,
};

static const struct command diagonal_scroll = {
    .name = "diagonal_scroll",
    OPCODES(0x29, 0x2a),
    .arguments = 5,
    .role = ROLE_SCROLL_SETUP,
    .documented = true,
    .effect = "Sets up a scroll upwards and to the right (29) or left (2A): columns a step (0 to "
              "4), first page, interval, last page, rows a step.",
    .explain = explain_diagonal_scroll,
};

static const struct command bank_brightness = {
    .name = "bank_brightness",
    OPCODE(0x82),
    .arguments = 1,
    .role = ROLE_ANALOG,
    .documented = true,
    .effect = "Segment current of the colour banks, on glass that has areas of colour.",
};

static const struct command pulse_widths = {
    .name = "pulse_widths",
    OPCODE(0x91),
    .arguments = 4,
    .role = ROLE_TIMING,
    .documented = true,
    .effect = "Clocks of drive less one, 1F to 3F: for plain pixels (31 at reset), then for "
              "colours A, B and C.",
    .explain = explain_pulse_widths,
};

static const struct command bank_colours_0 = {
    .name = "bank_colours_0",
    OPCODE(0x92),
    .arguments = 4,
    .role = ROLE_ANALOG,
    .documented = true,
    .effect = "The colours of the 16 banks of page 0, two bits each.",
};

static const struct command bank_colours_1 = {
    .name = "bank_colours_1",
    OPCODE(0x93),
    .arguments = 4,
    .role = ROLE_ANALOG,
    .documented = true,
    .effect = "The colours of the 16 banks of page 1, two bits each.",
};

static const struct command reserved = {
    .name = "reg_aa",
    OPCODE(0xaa),
    .role = ROLE_ANALOG,
    .hazard = true,
    .effect = "Reserved. It crashes an SSD1306.",
};

static const struct command dim_setting = {
    .name = "dim_setting",
    OPCODE(0xab),
    .arguments = 3,
    .role = ROLE_ANALOG,
    .documented = true,
    .effect = "For dim mode: 00, contrast, brightness of the colour banks.",
};

static const struct command display_dim = {
    .name = "display_dim",
    OPCODE(0xac),
    .role = ROLE_DISPLAY,
    .documented = true,
    .effect = "Turns the panel on in dim mode; AF ends that.",
};

static const struct command supply = {
    .name = "supply",
    OPCODE(0xad),
    .arguments = 1,
    .role = ROLE_ANALOG,
    .documented = true,
    .effect = "8E selects the module's own VCC (reset). Bit 0 is reserved.",
};

static const struct command area_colour = {
    .name = "area_colour",
    OPCODE(0xd8),
    .arguments = 1,
    .role = ROLE_ANALOG,
    .documented = true,
    .effect = "30 turns the colour banks on; 05 saves power.",
    .explain = explain_area_colour,
};

static const struct command vcomh = {
    .name = "vcomh",
    OPCODE(0xdb),
    .arguments = 1,
    .role = ROLE_ANALOG,
    .documented = true,
    .effect = "Deselect level of the COM lines: 00 is 0.43, 34 is 0.77 and 3C is 0.83 x VCC.",
};

static const struct command *const commands[] = {
    &shared_column_low,
    &shared_column_high,
    &shared_addressing,
    &columns,
    &shared_pages,
    &scroll,
    &diagonal_scroll,
    &shared_scroll_stop,
    &shared_scroll_start,
    &shared_start_line,
    &shared_contrast,
    &bank_brightness,
    &pulse_widths,
    &bank_colours_0,
    &bank_colours_1,
    &shared_segment_remap,
    &shared_scroll_area,
    &shared_all_on,
    &shared_invert,
    &shared_mux,
    &reserved,
    &dim_setting,
    &display_dim,
    &supply,
    &shared_display,
    &shared_page,
    &shared_com_direction,
    &shared_offset,
    &shared_clock,
    &area_colour,
    &shared_precharge,
    &shared_com_pins,
    &vcomh,
    &shared_modify_start,
    &shared_nop,
    &shared_modify_end,
};

const struct command_table commands_ssd1305 = {"ssd1305", commands, ARRAY_SIZE(commands),
                                               .rows = 64};
