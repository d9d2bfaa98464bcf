/* What the formats' line parsers share. They are given lines in lower case, trimmed. */
#ifndef TOOLS_TRACE_READ_READER_H
#define TOOLS_TRACE_READ_READER_H

#include <string.h>

#include "tools/trace/read/builder.h"
#include "tools/trace/read/ftrace.h"
#include "tools/trace/read/scan.h"

enum line_verdict {
    LINE_FOREIGN, /* not of this format; nothing was changed */
    LINE_TAKEN,
    LINE_COMMENT,    /* of this format, but without traffic */
    LINE_LONE_START, /* an empty start, if the trace turns out to be a sniffer's */
    LINE_FATAL,      /* with a fault */
};

enum saleae_column {
    SALEAE_TIME,
    SALEAE_TYPE,
    SALEAE_PACKET,
    SALEAE_ADDRESS,
    SALEAE_DATA,
    SALEAE_READ,
    SALEAE_ACK,
    SALEAE_RESULT,
    SALEAE_COLUMN_COUNT,
};

struct saleae {
    char separator;                   /* 0 until the header has been read */
    int columns[SALEAE_COLUMN_COUNT]; /* -1 for one that is absent */
    int64_t epoch;                    /* the second at which a capture with dates begins */

    /* Where the rows show no start conditions. */
    int64_t packet;
    bool packets_differ;
    unsigned target; /* address and direction */
    int64_t pace_ns; /* the least time from one byte to the next */
};

/* Where the last line of a Bus Pirate's or a Pico's trace broke off. */
struct compact {
    bool open;       /* between a start and a stop */
    unsigned digits; /* of the byte at hand */
    uint8_t value;
};

struct reader {
    const struct trace_options *options;
    struct trace_facts *facts;
    struct fault *fault;
    double sample_rate;
    struct saleae saleae;
    struct compact compact;
    struct ftrace ftrace;
    struct builder builder;

    bool searching; /* for trace_find_format(): only an unmistakable line settles the format */
    size_t taken_lines, binary_lines;
};

/* Only looks at the line. */
enum line_verdict sniffer_recognize(const char *line);

enum line_verdict sniffer_parse(struct reader *reader, const char *line);
enum line_verdict sigrok_parse(struct reader *reader, const char *line);
enum line_verdict saleae_parse(struct reader *reader, const char *line);
enum line_verdict recording_parse(struct reader *reader, const char *line);
enum line_verdict ftrace_parse(struct reader *reader, const char *line);
enum line_verdict buspirate_parse(struct reader *reader, const char *line);
enum line_verdict pico_parse(struct reader *reader, const char *line);
enum line_verdict hex_parse(struct reader *reader, const char *line);

/* Passes on the messages that still wait for their transfer's result. */
void ftrace_flush(struct reader *reader);

#endif
