/* SH1107, datasheet version 2.1, "Command Table". A row of its scan is a column of its RAM. */
#include <stdio.h>

#include "common/util.h"
#include "proto/commands/shared.h"

static void explain_addressing(const uint8_t *bytes, char *text, size_t size)
{
    snprintf(text, size, "%s addressing", bytes[0] & 1 ? "vertical" : "page");
}

static void explain_page(const uint8_t *bytes, char *text, size_t size)
{
    snprintf(text, size, "page %d", bytes[0] & 15);
}

static void explain_start_column(const uint8_t *bytes, char *text, size_t size)
{
    snprintf(text, size, "the scan starts at RAM column %d", bytes[1] & 127);
}

static const struct command addressing = {
    .name = "addressing",
    OPCODES(0x20, 0x21),
    .role = ROLE_ADDRESSING,
    .documented = true,
    .effect = "How the RAM pointer advances: 20 along its page (reset), 21 through the pages of "
              "its column.",
    .explain = explain_addressing,
};

static const struct command segment_remap = {
    .name = "segment_remap",
    OPCODES(0xa0, 0xa1),
    .role = ROLE_REMAP,
    .documented = true,
    .effect = "A1 reverses the order of the pages and of their bits.",
};

static const struct command mux = {
    .name = "mux",
    OPCODE(0xa8),
    .arguments = 1,
    .role = ROLE_SCAN,
    .documented = true,
    .effect = "RAM columns in a scan, less one: 0 to 127.",
    .explain = explain_tall_mux,
};

static const struct command page = {
    .name = "page",
    OPCODES(0xb0, 0xbf),
    .role = ROLE_ADDRESSING,
    .documented = true,
    .effect = "The page.",
    .explain = explain_page,
};

static const struct command offset = {
    .name = "offset",
    OPCODE(0xd3),
    .arguments = 1,
    .role = ROLE_SCAN,
    .documented = true,
    .effect = "Moves the picture by 0 to 127 COM lines.",
    .explain = explain_tall_offset,
};

static const struct command start_line = {
    .name = "start_line",
    OPCODE(0xdc),
    .arguments = 1,
    .role = ROLE_SCAN,
    .documented = true,
    .effect = "The RAM column that the scan starts with.",
    .explain = explain_start_column,
};

static const struct command *const commands[] = {
    &shared_column_low,
    &sino_column_high,
    &addressing,
    &shared_contrast,
    &segment_remap,
    &shared_all_on,
    &shared_invert,
    &mux,
    &sino_dc_dc,
    &shared_display,
    &page,
    &sino_com_direction,
    &offset,
    &shared_clock,
    &shared_precharge,
    &sino_vcomh,
    &start_line,
    &shared_modify_start,
    &shared_nop,
    &shared_modify_end,
};

const struct command_table commands_sh1107 = {"sh1107", commands, ARRAY_SIZE(commands),
                                              .rows = 128};
