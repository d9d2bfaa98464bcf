/* SSD1327, datasheet revision 1.8, table 8-1. */
#include <stdio.h>

#include "common/util.h"
#include "proto/commands/shared.h"

static void explain_columns(const uint8_t *bytes, char *text, size_t size)
{
    snprintf(text, size, "byte columns %d to %d", bytes[1] & 63, bytes[2] & 63);
}

static void explain_scroll(const uint8_t *bytes, char *text, size_t size)
{
    static const int frames[8] = {6, 32, 64, 256, 3, 4, 5, 2};

    snprintf(text, size, "%s, rows %d to %d, byte columns %d to %d, a step every %d frames",
             bytes[0] & 1 ? "left" : "right", bytes[2] & 127, bytes[4] & 127, bytes[5] & 63,
             bytes[6] & 63, frames[bytes[3] & 7]);
}

static void explain_remap(const uint8_t *bytes, char *text, size_t size)
{
    snprintf(text, size, "%s addressing%s%s%s%s", bytes[1] & 4 ? "vertical" : "horizontal",
             bytes[1] & 1 ? ", columns mirrored" : "", bytes[1] & 2 ? ", nibbles swapped" : "",
             bytes[1] & 16 ? ", rows mirrored" : "",
             bytes[1] & 64 ? ", odd and even COM split" : "");
}

static void explain_display_mode(const uint8_t *bytes, char *text, size_t size)
{
    static const char *const modes[] = {"normal", "every pixel is lit", "every pixel is dark",
                                        "inverted"};

    snprintf(text, size, "%s", modes[bytes[0] & 3]);
}

static void explain_gray_table(const uint8_t *bytes, char *text, size_t size)
{
    bool rising = true;

    for (int level = 2; level <= 15; level++)
        rising = rising && (bytes[level] & 63) > (bytes[level - 1] & 63);
    snprintf(text, size, "pulses of %d to %d clocks%s", bytes[1] & 63, bytes[15] & 63,
             rising ? "" : "; not rising, as all 15 must be");
}

static void explain_precharge_voltage(const uint8_t *bytes, char *text, size_t size)
{
    if (bytes[1] & 8)
        snprintf(text, size, "VCOMH");
    else
        snprintf(text, size, "level %d of 7, between 0.2 and 0.613 x VCC", bytes[1] & 7);
}

static void explain_function_b(const uint8_t *bytes, char *text, size_t size)
{
    snprintf(text, size, "second precharge %s, %s VSL", bytes[1] & 2 ? "on" : "off",
             bytes[1] & 1 ? "external" : "internal");
}

static const struct command columns = {
    .name = "columns",
    OPCODE(0x15),
    .arguments = 2,
    .role = ROLE_ADDRESSING,
    .documented = true,
    .effect = "First and last column of the window, in bytes of two pixels: 0 to 63.",
    .explain = explain_columns,
};

static const struct command scroll = {
    .name = "scroll",
    OPCODES(0x26, 0x27),
    .arguments = 7,
    .role = ROLE_SCROLL_SETUP,
    .documented = true,
    .effect = "Sets up a scroll to the right (26) or left (27): 00, first row, interval, last "
              "row, first byte column, last byte column, 00.",
    .explain = explain_scroll,
};

static const struct command reserved = {
    .name = "reserved",
    OPCODES(0x84, 0x86),
    .role = ROLE_NOP,
    .documented = true,
    .effect = "No operation.",
};

static const struct command remap = {
    .name = "remap",
    OPCODE(0xa0),
    .arguments = 1,
    .role = ROLE_REMAP,
    .documented = true,
    .effect = "Bit 0 mirrors the columns, bit 1 swaps the nibbles, bit 2 advances downwards, "
              "bit 4 mirrors the rows and bit 6 splits odd and even COM lines.",
    .explain = explain_remap,
};

static const struct command display_mode = {
    .name = "display_mode",
    OPCODES(0xa4, 0xa7),
    .role = ROLE_OVERRIDE,
    .documented = true,
    .effect = "A4 normal, A5 all lit, A6 all dark, A7 inverted.",
    .explain = explain_display_mode,
};

static const struct command mux = {
    .name = "mux",
    OPCODE(0xa8),
    .arguments = 1,
    .role = ROLE_SCAN,
    .documented = true,
    .effect = "Rows in a scan, less one: 15 to 127.",
    .explain = explain_tall_mux,
};

static const struct command precharge = {
    .name = "precharge",
    OPCODE(0xb1),
    .arguments = 1,
    .role = ROLE_TIMING,
    .documented = true,
    .effect = "Clocks in phase 1 (low nibble) and phase 2 (high nibble) of a row; 0 is invalid.",
    .explain = explain_precharge,
};

static const struct command nop = {
    .name = "nop",
    OPCODE(0xb2),
    .role = ROLE_NOP,
    .documented = true,
    .effect = "No operation.",
};

static const struct command front_clock = {
    .name = "clock",
    OPCODE(0xb3),
    .arguments = 1,
    .role = ROLE_TIMING,
    .documented = true,
    .effect = "High nibble: oscillator frequency. Low nibble: divider, less one.",
    .explain = explain_clock,
};

static const struct command gpio = {
    .name = "gpio",
    OPCODE(0xb5),
    .arguments = 1,
    .role = ROLE_ANALOG,
    .documented = true,
    .effect = "The GPIO pin: 0 floating, 1 input, 2 low, 3 high.",
    .explain = explain_gpio,
};

static const struct command second_precharge = {
    .name = "second_precharge",
    OPCODE(0xb6),
    .arguments = 1,
    .role = ROLE_ANALOG,
    .documented = true,
    .effect = "Clocks of the second precharge, 1 to 15, once D5 has enabled it.",
    .explain = explain_second_precharge,
};

static const struct command gray_table = {
    .name = "gray_table",
    OPCODE(0xb8),
    .arguments = 15,
    .role = ROLE_GRAY_TABLE,
    .documented = true,
    .effect = "Pulse widths of levels 1 to 15 in clocks, each above the last, up to 63.",
    .explain = explain_gray_table,
};

static const struct command nop_bb = {
    .name = "nop_bb",
    OPCODE(0xbb),
    .role = ROLE_NOP,
    .documented = true,
    .effect = "No operation.",
};

static const struct command precharge_voltage = {
    .name = "precharge_voltage",
    OPCODE(0xbc),
    .arguments = 1,
    .role = ROLE_ANALOG,
    .documented = true,
    .effect = "0 to 7 give 0.2 to 0.613 x VCC; 8 gives VCOMH.",
    .explain = explain_precharge_voltage,
};

static const struct command function_b = {
    .name = "function_b",
    OPCODE(0xd5),
    .arguments = 1,
    .role = ROLE_ANALOG,
    .documented = true,
    .effect = "60, plus 2 for the second precharge, plus 1 for an external VSL.",
    .explain = explain_function_b,
};

static const struct command *const commands[] = {
    &columns,
    &scroll,
    &shared_scroll_stop,
    &shared_scroll_start,
    &gray_rows,
    &shared_contrast,
    &reserved,
    &remap,
    &gray_start_line,
    &gray_offset,
    &display_mode,
    &mux,
    &gray_regulator,
    &shared_display,
    &precharge,
    &nop,
    &front_clock,
    &gpio,
    &second_precharge,
    &gray_table,
    &gray_default_table,
    &nop_bb,
    &precharge_voltage,
    &gray_vcomh,
    &function_b,
    &shared_lock,
};

const struct command_table commands_ssd1327 = {"ssd1327", commands, ARRAY_SIZE(commands),
                                               .rows = 128};
