/* How RAM reaches the glass: the scan, its timing and the wiring. */
#include <stdio.h>

#include "proto/commands/shared.h"

static void explain_start_line(const uint8_t *bytes, char *text, size_t size)
{
    snprintf(text, size, "the scan starts at RAM row %d", bytes[0] & 63);
}

static void explain_segment_remap(const uint8_t *bytes, char *text, size_t size)
{
    snprintf(text, size, "column 0 drives the %s segment", bytes[0] & 1 ? "last" : "first");
}

void explain_mux(const uint8_t *bytes, char *text, size_t size)
{
    const int rows = (bytes[1] & 63) + 1;

    snprintf(text, size, "%d row%s%s", rows, rows == 1 ? "" : "s",
             rows <= 2 ? ": the scan parks" : "");
}

void explain_com_direction(const uint8_t *bytes, char *text, size_t size)
{
    snprintf(text, size, "the scan runs %s COM0", bytes[0] & 8 ? "towards" : "from");
}

static void explain_offset(const uint8_t *bytes, char *text, size_t size)
{
    snprintf(text, size, "shifted by %d rows", bytes[1] & 63);
}

void explain_clock(const uint8_t *bytes, char *text, size_t size)
{
    snprintf(text, size, "oscillator setting %d, divided by %d", bytes[1] >> 4,
             (bytes[1] & 15) + 1);
}

static void explain_zoom(const uint8_t *bytes, char *text, size_t size)
{
    snprintf(text, size, "%s", bytes[1] & 1 ? "each RAM row lights two rows" : "off");
}

void explain_precharge(const uint8_t *bytes, char *text, size_t size)
{
    snprintf(text, size, "phase 1 takes %d clocks, phase 2 takes %d", bytes[1] & 15, bytes[1] >> 4);
}

static void explain_com_pins(const uint8_t *bytes, char *text, size_t size)
{
    snprintf(text, size, "%s COM pins%s", bytes[1] & 16 ? "alternating" : "sequential",
             bytes[1] & 32 ? ", left and right swapped" : "");
}

const struct command shared_start_line = {
    .name = "start_line",
    OPCODES(0x40, 0x7f),
    .role = ROLE_SCAN,
    .documented = true,
    .effect = "The RAM row that the scan starts with.",
    .explain = explain_start_line,
};

const struct command shared_segment_remap = {
    .name = "segment_remap",
    OPCODES(0xa0, 0xa1),
    .role = ROLE_REMAP,
    .documented = true,
    .effect = "A1 mirrors left and right.",
    .explain = explain_segment_remap,
};

const struct command shared_mux = {
    .name = "mux",
    OPCODE(0xa8),
    .arguments = 1,
    .role = ROLE_SCAN,
    .documented = true,
    .effect = "Rows in a scan, less one. Values below 15 are out of spec; on an SSD1306, 1 has "
              "been seen to park the scan.",
    .explain = explain_mux,
};

const struct command shared_com_direction = {
    .name = "com_direction",
    OPCODES(0xc0, 0xc8),
    .step = 8,
    .role = ROLE_REMAP,
    .documented = true,
    .effect = "C8 mirrors top and bottom.",
    .explain = explain_com_direction,
};

const struct command shared_offset = {
    .name = "offset",
    OPCODE(0xd3),
    .arguments = 1,
    .role = ROLE_SCAN,
    .documented = true,
    .effect = "Moves the picture by 0 to 63 COM lines.",
    .explain = explain_offset,
};

const struct command shared_clock = {
    .name = "clock",
    OPCODE(0xd5),
    .arguments = 1,
    .role = ROLE_TIMING,
    .documented = true,
    .effect = "High nibble: oscillator frequency. Low nibble: divider, less one.",
    .explain = explain_clock,
};

const struct command shared_zoom = {
    .name = "zoom",
    OPCODE(0xd6),
    .arguments = 1,
    .role = ROLE_SCAN,
    .documented = true,
    .effect = "1 shows each RAM row twice. It needs alternating COM pins.",
    .explain = explain_zoom,
};

const struct command shared_precharge = {
    .name = "precharge",
    OPCODE(0xd9),
    .arguments = 1,
    .role = ROLE_TIMING,
    .documented = true,
    .effect = "Clocks in phase 1 (low nibble) and phase 2 (high nibble) of a row; 0 is invalid.",
    .explain = explain_precharge,
};

const struct command shared_com_pins = {
    .name = "com_pins",
    OPCODE(0xda),
    .arguments = 1,
    .role = ROLE_REMAP,
    .documented = true,
    .effect = "How the glass is wired: 02 sequential, 12 alternating. Bit 5 swaps the left and "
              "right pins, except on an SH1106.",
    .explain = explain_com_pins,
};
