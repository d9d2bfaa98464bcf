/*
 * The three I2C exports of Saleae's Logic, told apart by their header:
 *
 *     name,type,start_time,duration,"ack","address","read","data"    Logic 2's data table
 *     Time [s],Packet ID,Address,Data,Read/Write,ACK/NAK             either version's analyzer
 *     Time [s], Analyzer Name, Decoded Protocol Result               Logic 1's decoded protocols
 *
 * Each may lack its column of times.
 */
#include "tools/trace/read/saleae_cells.h"

#define NO_PACKET (-1)

struct row {
    double seconds;
    char cells[SALEAE_COLUMN_COUNT][CELL_SIZE];
};

static bool cell_is(const struct row *row, enum saleae_column column, const char *text)
{
    return strcmp(row->cells[column], text) == 0;
}

static void clock_follow(struct reader *reader, const struct row *row)
{
    if (reader->saleae.columns[SALEAE_TIME] >= 0)
        builder_follow_clock(&reader->builder, row->seconds);
}

static enum trace_ack ack_read(const char *text)
{
    if (strcmp(text, "ack") == 0 || strcmp(text, "true") == 0)
        return TRACE_ACK;
    return strcmp(text, "nak") == 0 || strcmp(text, "false") == 0 ? TRACE_NAK : TRACE_ACK_MISSING;
}

/* In Logic's ASCII radix "4" is 0x34, and the case of a letter is its value. */
static enum line_verdict address_refuse(struct reader *reader, const char *cell)
{
    if (strlen(cell) != 1 && cell[0] != '\'' && cell[0] != '\\')
        return LINE_FOREIGN;
    fault_set(reader->fault, FAULT_BAD_REQUEST,
              "the address is written as the character %s; set the analyzer's radix to hexadecimal "
              "and export again",
              cell);
    return LINE_FATAL;
}

static enum line_verdict byte_apply(struct reader *reader, uint8_t byte, enum trace_ack ack)
{
    if (!builder_byte(&reader->builder, byte))
        return LINE_FOREIGN;
    builder_ack(&reader->builder, ack);
    return LINE_TAKEN;
}

static enum line_verdict table_row_apply(struct reader *reader, const struct row *row)
{
    struct builder *builder = &reader->builder;
    const enum trace_ack ack = ack_read(row->cells[SALEAE_ACK]);
    const bool data = cell_is(row, SALEAE_TYPE, "data");
    uint8_t byte;

    if (cell_is(row, SALEAE_TYPE, "start") || cell_is(row, SALEAE_TYPE, "stop")) {
        clock_follow(reader, row);
        (cell_is(row, SALEAE_TYPE, "start") ? builder_start : builder_stop)(builder);
        return LINE_TAKEN;
    }
    if (!data && !cell_is(row, SALEAE_TYPE, "address"))
        return LINE_FOREIGN;
    if (!cell_byte(row->cells[data ? SALEAE_DATA : SALEAE_ADDRESS], &byte))
        return data ? LINE_FOREIGN : address_refuse(reader, row->cells[SALEAE_ADDRESS]);
    clock_follow(reader, row);
    if (data)
        return byte_apply(reader, byte, ack);
    builder_address(builder, byte, cell_is(row, SALEAE_READ, "true"), ack);
    return LINE_TAKEN;
}

/*
 * Logic 1 numbers its packets; Logic 2 may give every row the same number. The clock then shows
 * where a transaction begins, because its address takes the time of one more byte.
 */
static bool packet_begins(struct saleae *saleae, const char *cell, int64_t gap_ns)
{
    const int64_t previous = saleae->packet;
    const char *prefix_end = strrchr(cell, ' ');

    if (prefix_end) /* a log's prefix, where this is the first column */
        cell = prefix_end + 1;
    if (!scan_decimal(&cell, INT32_MAX, &saleae->packet))
        saleae->packet = NO_PACKET;
    if (saleae->packet != previous) {
        saleae->packets_differ |= saleae->packet != NO_PACKET && previous != NO_PACKET;
        return true;
    }
    if (gap_ns > 0 && (saleae->pace_ns == 0 || gap_ns < saleae->pace_ns))
        saleae->pace_ns = gap_ns;
    if (saleae->packets_differ && saleae->packet != NO_PACKET)
        return false;
    return gap_ns > 2 * saleae->pace_ns - saleae->pace_ns / 10;
}

static enum line_verdict packet_row_apply(struct reader *reader, const struct row *row)
{
    struct saleae *saleae = &reader->saleae;
    struct builder *builder = &reader->builder;
    const enum trace_ack ack = ack_read(row->cells[SALEAE_ACK]);
    const bool read = cell_is(row, SALEAE_READ, "read");
    const bool unanswered = cell_is(row, SALEAE_DATA, "");
    const int64_t previous_ns = builder->now_ns;
    uint8_t address, byte = 0;

    if (!cell_byte(row->cells[SALEAE_ADDRESS], &address))
        return address_refuse(reader, row->cells[SALEAE_ADDRESS]);
    if (!unanswered && !cell_byte(row->cells[SALEAE_DATA], &byte))
        return LINE_FOREIGN;
    clock_follow(reader, row);

    const unsigned target = (unsigned)address << 1 | read;
    const int64_t gap_ns = builder->open ? builder->now_ns - previous_ns : 0;
    const bool begins = packet_begins(saleae, row->cells[SALEAE_PACKET], gap_ns);

    /* An address has a row of its own only when nothing answered it. */
    if (unanswered || begins || !builder->open || target != saleae->target)
        builder_address(builder, address, read, unanswered ? ack : TRACE_ACK);
    saleae->target = target;
    if (!unanswered)
        return byte_apply(reader, byte, ack);
    builder_stop(builder);
    saleae->packet = NO_PACKET;
    return LINE_TAKEN;
}

/* "Setup Write to [0x3C] + ACK", or "0xAE + ACK". */
static enum line_verdict result_row_apply(struct reader *reader, struct row *row)
{
    char *plus = strrchr(row->cells[SALEAE_RESULT], '+');
    const char *text = row->cells[SALEAE_RESULT];
    uint8_t byte;

    if (!plus || plus == text || plus[-1] != ' ' || plus[1] != ' ' ||
        (ack_read(plus + 2) == TRACE_ACK_MISSING && !strstr(plus, "missing")))
        return LINE_FOREIGN;

    const enum trace_ack ack = ack_read(plus + 2);
    const bool read = scan_word(&text, "setup read to [");
    const bool setup = read || scan_word(&text, "setup write to [");

    plus[setup ? -2 : -1] = '\0';
    if (!cell_byte(text, &byte))
        return setup ? address_refuse(reader, text) : LINE_FOREIGN;
    clock_follow(reader, row);
    if (!setup)
        return byte_apply(reader, byte, ack);
    builder_address(&reader->builder, byte, read, ack);
    return LINE_TAKEN;
}

static enum line_verdict row_apply(struct reader *reader, struct row *row)
{
    struct saleae *saleae = &reader->saleae;

    if (saleae->columns[SALEAE_TIME] >= 0 &&
        !cell_seconds(saleae, row->cells[SALEAE_TIME], &row->seconds))
        return LINE_FOREIGN;
    if (saleae->columns[SALEAE_RESULT] >= 0)
        return result_row_apply(reader, row);
    if (saleae->columns[SALEAE_TYPE] >= 0)
        return table_row_apply(reader, row);
    return packet_row_apply(reader, row);
}

enum line_verdict saleae_parse(struct reader *reader, const char *line)
{
    struct saleae *saleae = &reader->saleae;
    struct row row;

    if (saleae->separator) {
        cells_split(saleae, line, row.cells);

        const enum line_verdict verdict = row_apply(reader, &row);

        reader->facts->certain |= verdict == LINE_TAKEN;
        if (verdict != LINE_FOREIGN)
            return verdict;
    }
    if (!cells_read_header(saleae, line))
        return LINE_FOREIGN;
    saleae->packet = NO_PACKET;
    return LINE_TAKEN;
}
