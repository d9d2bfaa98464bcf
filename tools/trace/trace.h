/* Reads a bus trace in any known format as a stream of transactions, in constant memory. */
#ifndef TOOLS_TRACE_TRACE_H
#define TOOLS_TRACE_TRACE_H

#include <stdio.h>

#include "common/fault.h"
#include "common/i2c_control.h"
#include "common/util.h"
#include "proto/recording.h"
#include "proto/traffic.h"

#define TRACE_MAX_LINE 1048576
#define TRACE_MAX_PIECE 16384
/* Some three years either way, so that sums of times stay far from overflow. */
#define TRACE_MAX_TIME (100000000 * SECOND)
#define TRACE_DEFAULT_BUS_HZ 400000

#define I2C_ADDRESS_COUNT 128
#define I2C_CLOCKS_PER_BYTE 9

/* The two addresses that a panel's SA0 pin chooses between. */
#define PANEL_ADDRESS_LOW 0x3c
#define PANEL_ADDRESS_HIGH 0x3d

/* The chips look only at the top two bits; drivers leave the others 0. */
static inline bool control_is_proper(uint8_t byte)
{
    return (byte & ~(CONTROL_SINGLE | CONTROL_DATA)) == 0;
}

static inline bool address_is_usual(unsigned address)
{
    return address == PANEL_ADDRESS_LOW || address == PANEL_ADDRESS_HIGH;
}

enum trace_format {
    TRACE_UNKNOWN,
    TRACE_SNIFFER,
    TRACE_SIGROK,
    TRACE_SALEAE,
    TRACE_RECORDING,
    TRACE_FTRACE,
    TRACE_BUSPIRATE,
    TRACE_PICO,
    TRACE_HEX,
    TRACE_FORMAT_COUNT,
};

enum trace_ack {
    TRACE_ACK_MISSING,
    TRACE_ACK,
    TRACE_NAK,
};

/*
 * What followed one start condition. One that is very long, or that pauses, comes in pieces. A
 * message of a recording is given the control byte that it would have on I2C.
 */
struct transaction {
    enum traffic_kind kind; /* TRAFFIC_SENT, except in a recording or the kernel's trace */
    size_t line;
    bool begins, ends; /* the first piece, and the last */
    bool addressed;    /* else the start is empty */
    bool read;
    bool stopped; /* known in the last piece */
    uint8_t address;
    enum trace_ack ack; /* of the address */
    size_t naks;        /* of the bytes that were written */
    size_t accepted;    /* bytes before the first of those */
    int64_t start_ns;   /* as in struct traffic */
    int64_t byte_ns;
    size_t length;
    size_t unknown; /* this many bytes at the end are not in the trace, and are given as 0 */
    const uint8_t *bytes;
};

struct trace_options {
    double sample_rate;       /* of a sigrok capture; 0 to work it out from bus_hz */
    double bus_hz;            /* stands in where the trace does not tell the time */
    bool wide_addresses;      /* they are known to be written with the read bit: 0x78 for 0x3c */
    uint8_t address;          /* stands in where the trace has none; 0 for the usual one */
    enum trace_format format; /* TRACE_UNKNOWN for that of the first line that fits one */
};

struct trace_facts {
    enum trace_format format;
    bool certain; /* it has a line that nothing but a bus trace would have */
    size_t lines;
    size_t skipped; /* lines that are neither blank nor part of the trace */
    size_t first_skipped;
    bool binary;          /* it was refused because most of it is not text */
    size_t unknown_bytes; /* that were written, and that the trace leaves out */
    bool wide_addresses;
    bool address_assumed;
    bool timed;
    bool rate_assumed; /* the times rest on options.bus_hz */
    int64_t start_ns, end_ns;
    struct recording_header header; /* of TRACE_RECORDING */
};

/* Returns false to end the reading early. */
typedef bool trace_take(void *context, const struct transaction *transaction);

/* `facts` is kept up to date while it reads. Input that holds no trace is a fault. */
bool trace_read(FILE *stream, const struct trace_options *options, struct trace_facts *facts,
                trace_take *take, void *context, struct fault *fault);

/*
 * The format of the first line that is unmistakably of a trace, or TRACE_UNKNOWN. In a log, an
 * earlier line may fit another format by chance, as a MAC address fits that of hex.
 */
enum trace_format trace_find_format(FILE *stream, const struct trace_options *options);

const char *trace_format_name(enum trace_format format);

#endif
