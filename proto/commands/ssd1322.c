/* SSD1322, datasheet revision 1.2, table 9-1. */
#include <stdio.h>

#include "common/util.h"
#include "proto/commands/shared.h"

static void explain_columns(const uint8_t *bytes, char *text, size_t size)
{
    snprintf(text, size, "pixel columns %d to %d", 4 * (bytes[1] & 127), 4 * (bytes[2] & 127) + 3);
}

static void explain_remap(const uint8_t *bytes, char *text, size_t size)
{
    snprintf(text, size, "%s addressing%s%s%s%s%s", bytes[1] & 1 ? "vertical" : "horizontal",
             bytes[1] & 2 ? ", columns mirrored" : "", bytes[1] & 4 ? ", first nibble first" : "",
             bytes[1] & 16 ? ", rows mirrored" : "",
             bytes[1] & 32 ? ", odd and even COM split" : "", bytes[2] & 16 ? ", dual COM" : "");
}

static void explain_display_mode(const uint8_t *bytes, char *text, size_t size)
{
    static const char *const modes[] = {"every pixel is dark", "every pixel is lit", "normal",
                                        "inverted"};

    snprintf(text, size, "%s", modes[bytes[0] & 3]);
}

static void explain_phases(const uint8_t *bytes, char *text, size_t size)
{
    snprintf(text, size, "phase 1 takes %d clocks, phase 2 takes %d", 2 * (bytes[1] & 15) + 1,
             bytes[1] >> 4);
}

static void explain_front_clock(const uint8_t *bytes, char *text, size_t size)
{
    snprintf(text, size, "oscillator setting %d, divided by %d", bytes[1] >> 4,
             1 << (bytes[1] & 15));
}

static void explain_gray_table(const uint8_t *bytes, char *text, size_t size)
{
    snprintf(text, size, "pulses of %d to %d clocks", bytes[1], bytes[15]);
}

static void explain_master_current(const uint8_t *bytes, char *text, size_t size)
{
    snprintf(text, size, "%d sixteenths", (bytes[1] & 15) + 1);
}

static const struct command gray_table_enable = {
    .name = "gray_table_enable",
    OPCODE(0x00),
    .role = ROLE_NOP,
    .documented = true,
    .effect = "Puts the table of B8 into force. oledd sends it after every B8.",
};

static const struct command columns = {
    .name = "columns",
    OPCODE(0x15),
    .arguments = 2,
    .role = ROLE_ADDRESSING,
    .documented = true,
    .effect = "First and last column of the window, in groups of four pixels: 0 to 119.",
    .explain = explain_columns,
};

static const struct command write_ram = {
    .name = "write_ram",
    OPCODE(0x5c),
    .role = ROLE_ADDRESSING,
    .documented = true,
    .effect = "Data goes to RAM from here until the next command.",
};

static const struct command read_ram = {
    .name = "read_ram",
    OPCODE(0x5d),
    .role = ROLE_ADDRESSING,
    .documented = true,
    .effect = "Data is read from RAM, on a parallel bus only.",
};

static const struct command remap = {
    .name = "remap",
    OPCODE(0xa0),
    .arguments = 2,
    .role = ROLE_REMAP,
    .documented = true,
    .effect = "Bit 0 advances downwards, bit 1 mirrors the columns, bit 2 puts the first nibble "
              "first, bit 4 mirrors the rows and bit 5 splits odd and even COM lines. Then 11 for "
              "two COM lines a row, or 01.",
    .explain = explain_remap,
};

static const struct command display_mode = {
    .name = "display_mode",
    OPCODES(0xa4, 0xa7),
    .role = ROLE_OVERRIDE,
    .documented = true,
    .effect = "A4 all dark, A5 all lit, A6 normal, A7 inverted.",
    .explain = explain_display_mode,
};

static const struct command partial = {
    .name = "partial",
    OPCODE(0xa8),
    .arguments = 2,
    .role = ROLE_ADDRESSING,
    .documented = true,
    .effect = "Lights only the rows from the first argument to the second, until A9.",
};

static const struct command partial_end = {
    .name = "partial_end",
    OPCODE(0xa9),
    .role = ROLE_ADDRESSING,
    .documented = true,
    .effect = "Lights all rows again.",
};

static const struct command precharge = {
    .name = "precharge",
    OPCODE(0xb1),
    .arguments = 1,
    .role = ROLE_TIMING,
    .documented = true,
    .effect = "Low nibble n, from 2: phase 1 takes 2n + 1 clocks. High nibble, from 3: the clocks "
              "of phase 2.",
    .explain = explain_phases,
};

static const struct command front_clock = {
    .name = "clock",
    OPCODE(0xb3),
    .arguments = 1,
    .role = ROLE_TIMING,
    .documented = true,
    .effect = "High nibble: oscillator frequency. Low nibble n, up to 10: divides by 2 to the "
              "power of n.",
    .explain = explain_front_clock,
};

static const struct command enhancement_a = {
    .name = "enhancement_a",
    OPCODE(0xb4),
    .arguments = 2,
    .role = ROLE_ANALOG,
    .documented = true,
    .effect =
        "A0 for an external VSL or A2 for the internal one; then FD for better dark levels, or B5.",
};

static const struct command gpio = {
    .name = "gpio",
    OPCODE(0xb5),
    .arguments = 1,
    .role = ROLE_ANALOG,
    .documented = true,
    .effect = "Two GPIO pins, two bits each: 0 floating, 1 input, 2 low, 3 high.",
};

static const struct command second_precharge = {
    .name = "second_precharge",
    OPCODE(0xb6),
    .arguments = 1,
    .role = ROLE_ANALOG,
    .documented = true,
    .effect = "Clocks of the second precharge, 0 to 15.",
    .explain = explain_second_precharge,
};

static const struct command gray_table = {
    .name = "gray_table",
    OPCODE(0xb8),
    .arguments = 15,
    .role = ROLE_GRAY_TABLE,
    .documented = true,
    .effect = "Pulse widths of levels 1 to 15 in clocks, each above the last, up to 180.",
    .explain = explain_gray_table,
};

static const struct command precharge_voltage = {
    .name = "precharge_voltage",
    OPCODE(0xbb),
    .arguments = 1,
    .role = ROLE_ANALOG,
    .documented = true,
    .effect = "00 to 1F give 0.2 to 0.6 x VCC.",
};

static const struct command contrast = {
    .name = "contrast",
    OPCODE(0xc1),
    .arguments = 1,
    .role = ROLE_CONTRAST,
    .documented = true,
    .effect = "Segment current, 0 to 255.",
    .explain = explain_contrast,
};

static const struct command master_current = {
    .name = "master_current",
    OPCODE(0xc7),
    .arguments = 1,
    .role = ROLE_ANALOG,
    .documented = true,
    .effect = "Scales the segment current by 1 to 16 sixteenths.",
    .explain = explain_master_current,
};

static const struct command mux = {
    .name = "mux",
    OPCODE(0xca),
    .arguments = 1,
    .role = ROLE_SCAN,
    .documented = true,
    .effect = "Rows in a scan, less one: 15 to 127.",
    .explain = explain_tall_mux,
};

static const struct command enhancement_b = {
    .name = "enhancement_b",
    OPCODE(0xd1),
    .arguments = 2,
    .role = ROLE_ANALOG,
    .documented = true,
    .effect = "A2 20 (reset); the rest is reserved.",
};

static const struct command *const commands[] = {
    &gray_table_enable,
    &columns,
    &write_ram,
    &read_ram,
    &gray_rows,
    &remap,
    &gray_start_line,
    &gray_offset,
    &display_mode,
    &partial,
    &partial_end,
    &gray_regulator,
    &shared_display,
    &precharge,
    &front_clock,
    &enhancement_a,
    &gpio,
    &second_precharge,
    &gray_table,
    &gray_default_table,
    &precharge_voltage,
    &gray_vcomh,
    &contrast,
    &master_current,
    &mux,
    &enhancement_b,
    &shared_lock,
};

const struct command_table commands_ssd1322 = {"ssd1322", commands, ARRAY_SIZE(commands),
                                               .rows = 128, .arguments_as_data = true};
