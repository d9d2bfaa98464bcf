#include "tools/trace/evidence.h"

#include "common/util.h"
#include "proto/panel_limits.h"

#define INIT_MIN_REGISTERS 3
#define SUPPLY_OPCODE 0xad
#define NIBBLE 0x0fU

static void init_restart(struct evidence *evidence, size_t line)
{
    evidence->setup = 0;
    evidence->counted = false;
    evidence->first_line = line;
}

static void init_count(struct evidence *evidence)
{
    if (evidence->counted || __builtin_popcount(evidence->setup) < INIT_MIN_REGISTERS)
        return;
    if (evidence->inits < EVIDENCE_MAX_INITS)
        evidence->init_lines[evidence->inits] = evidence->first_line;
    evidence->inits++;
    evidence->counted = true;
}

/*
 * Counts inits. After the first, setup registers count only while the display is off: some
 * drivers, oledd among them, rewrite their registers now and then while it stays on.
 */
static void init_follow(struct evidence *evidence, enum known_register which, uint8_t opcode,
                        size_t line)
{
    if (evidence->first_line == 0)
        evidence->first_line = line;
    if (known_registers[which].setup) {
        evidence->setup |= 1U << which;
        if (!evidence->on || evidence->inits == 0)
            init_count(evidence);
    } else if (which == KNOWN_DISPLAY) {
        const bool on = opcode & 1;

        if (!on || evidence->counted)
            init_restart(evidence, on ? 0 : line);
        evidence->on = on;
    }
}

/* Where the writes to a page start and end tells which RAM columns the driver shows. */
static void run_end(struct evidence *evidence)
{
    if (evidence->run_length == 0)
        return;
    if (evidence->placed && evidence->run_length <= RAM_MAX_PAGE_BYTES) {
        evidence->width = MAX(evidence->width, (unsigned)evidence->run_length);
        evidence->from_edge |= evidence->column == 0;
        evidence->reach = MAX(evidence->reach, evidence->column + (unsigned)evidence->run_length);
    }
    evidence->placed = false;
    evidence->run_length = 0;
}

/* Some drivers end the window at FF, and count on the chip to ignore the top bit. */
static unsigned window_width(uint8_t first, uint8_t last)
{
    const unsigned span = (uint8_t)(last - first);

    return (span < RAM_MAX_PAGE_BYTES ? span : span & 127U) + 1;
}

static void geometry_follow(struct evidence *evidence, const struct opcode_index *index,
                            const uint8_t *bytes)
{
    switch (index->known_by_opcode[bytes[0]]) {
    case KNOWN_MUX:
        evidence->rows = MAX(evidence->rows, (bytes[1] & 127U) + 1);
        evidence->parks |= mux_parks(index, bytes[1]);
        break;
    case KNOWN_COLUMNS:
        evidence->width = MAX(evidence->width, window_width(bytes[1], bytes[2]));
        evidence->placed = false;
        break;
    case KNOWN_COLUMN_LOW:
        evidence->column = (evidence->column & ~NIBBLE) | (bytes[0] & NIBBLE);
        evidence->placed = true;
        break;
    case KNOWN_COLUMN_HIGH:
        evidence->column = (bytes[0] & NIBBLE) << 4 | (evidence->column & NIBBLE);
        evidence->placed = true;
        break;
    default:
        break;
    }
}

static void command_follow(struct evidence *evidence, const struct opcode_index *index, size_t line)
{
    const uint8_t *bytes = evidence->assembler.bytes;
    const enum known_register which = index->known_by_opcode[bytes[0]];

    evidence->commands++;
    if (!evidence->assembler.command)
        evidence->unknown[bytes[0]] = true;
    evidence->written[which] = true;
    evidence->argument[which] = bytes[1];
    if (bytes[0] == SUPPLY_OPCODE)
        evidence->supply = bytes[1];
    evidence->prepared |=
        !evidence->has_data && (known_registers[which].setup || which == KNOWN_DISPLAY);
    init_follow(evidence, which, bytes[0], line);
    geometry_follow(evidence, index, bytes);
}

static void ram_follow(struct evidence *evidence, size_t length)
{
    evidence->has_data = true;
    evidence->run_length += length;
    if (evidence->on || !evidence->prepared)
        init_restart(evidence, 0);
}

void evidence_take(struct evidence *evidence, const struct opcode_index *index,
                   const struct traffic *traffic, size_t line)
{
    struct assembler *assembler = &evidence->assembler;
    size_t i = 0;

    if (!traffic->data)
        run_end(evidence);
    for (; i < traffic->length && (!traffic->data || assembler_awaits_data(assembler, index));
         i++) {
        if (!traffic->data && assembler_awaits_data(assembler, index))
            assembler->missing = 0; /* a new opcode ends the unfinished command */
        if (assembler_take(assembler, index, traffic->bytes[i]))
            command_follow(evidence, index, line);
    }
    if (i < traffic->length && assembler_allows_ram(assembler, index))
        ram_follow(evidence, traffic->length - i);
}

void evidence_finish(struct evidence *evidence)
{
    run_end(evidence);
}

int evidence_unknown_opcodes(const struct evidence *evidence)
{
    int count = 0;

    for (size_t opcode = 0; opcode < OPCODE_COUNT; opcode++)
        count += evidence->unknown[opcode];
    return count;
}
