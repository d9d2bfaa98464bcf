/*
 * The kernel's I2C events (include/trace/events/i2c.h), from tracefs, trace-cmd or perf script:
 *
 *     demo-100 [000] ..... 10.000000: i2c_write: i2c-1 #0 a=03c f=0000 l=2 [00-ae]
 *     demo-100 [000] ..... 10.000095: i2c_result: i2c-1 n=1 ret=1
 */
#include <math.h>
#include <stdlib.h>

#include "tools/trace/read/reader.h"

/* The errors for a NAK, as Linux numbers them on x86 and ARM: ENXIO and EREMOTEIO. */
#define ERROR_NO_DEVICE 6
#define ERROR_REMOTE 121

struct event_line {
    const char *text; /* after the adapter */
    int64_t adapter;
    bool timed;
    double seconds;
};

static void message_deliver(struct builder *builder, const struct ftrace_message *message,
                            enum traffic_kind kind, enum trace_ack ack, int64_t byte_ns)
{
    builder_start(builder);
    builder->transaction.line = message->line;
    builder->transaction.kind = kind;
    builder_advance(builder, byte_ns);
    builder_address(builder, message->address, message->read, ack);
    for (size_t i = 0; i < message->length; i++) {
        builder_advance(builder, byte_ns);
        if (i < message->shown)
            builder_byte(builder, message->bytes[i]);
        else
            builder_unknown_byte(builder);
    }
    builder_stop(builder);
}

/* The bytes are spread evenly up to the result. If there is none, they go at the bus clock. */
static void transfer_deliver(struct reader *reader, const struct event_line *result, int64_t error)
{
    struct ftrace *transfer = &reader->ftrace;
    struct builder *builder = &reader->builder;
    /* The kernel does not say which message of several failed. */
    const bool nak =
        error > 0 && transfer->count == 1 &&
        (error == ERROR_NO_DEVICE || error == ERROR_REMOTE || transfer->messages[0].length == 0);
    double byte_seconds = I2C_CLOCKS_PER_BYTE / reader->options->bus_hz;
    size_t bytes = 0;

    if (transfer->count == 0)
        return;
    for (size_t i = 0; i < transfer->count; i++)
        bytes += 1 + transfer->messages[i].length;
    if (result && result->timed)
        byte_seconds = CLAMP((result->seconds - transfer->seconds) / (double)bytes, 0, 1);
    if (transfer->timed)
        builder_follow_clock(builder, transfer->seconds);
    builder->narrow_addresses = true;
    for (size_t i = 0; i < transfer->count; i++)
        message_deliver(builder, &transfer->messages[i],
                        error > 0 && !nak ? TRAFFIC_FAILED : TRAFFIC_SENT,
                        nak ? TRACE_NAK : TRACE_ACK, ns_from_seconds(byte_seconds));
    transfer->count = 0;
}

void ftrace_flush(struct reader *reader)
{
    transfer_deliver(reader, NULL, 0);
}

/* Reads "[00-ae]". Newer versions of trace-cmd may put blanks between the bytes. */
static bool bytes_scan(const char *text, struct ftrace_message *message)
{
    if (!scan_blanks(&text) || !scan_word(&text, "["))
        return false;
    while (message->shown < MIN(message->length, FTRACE_MAX_BYTES)) {
        if (!scan_hex_byte(&text, &message->bytes[message->shown++]))
            return false;
        text += *text == '-' || *text == ' ';
    }
    return *text == ']' || message->length > FTRACE_MAX_BYTES;
}

/* Reads "#0 a=03c f=0000 l=2". An address of more than 7 bits is not ours. */
static bool message_scan(const char **text, int64_t *number, struct ftrace_message *message)
{
    int64_t length;
    uint8_t flags;

    if (!(scan_word(text, "#") && scan_decimal(text, UINT16_MAX, number) && scan_blanks(text) &&
          scan_word(text, "a=0") && scan_hex_byte(text, &message->address) && scan_blanks(text) &&
          scan_word(text, "f=") && scan_hex_byte(text, &flags) && scan_hex_byte(text, &flags) &&
          scan_blanks(text) && scan_word(text, "l=") && scan_decimal(text, UINT16_MAX, &length)))
        return false;
    message->length = (size_t)length;
    return message->address < I2C_ADDRESS_COUNT;
}

/*
 * An address belongs to the first adapter that uses it. On another, it is either a second device
 * or, behind a multiplexer, the same message again.
 */
static bool adapter_claims(struct ftrace *ftrace, int64_t adapter,
                           const struct ftrace_message *message)
{
    int64_t *owner = &ftrace->adapter_of[message->address];

    if (*owner == 0 && message->shown > 0)
        *owner = 1 + adapter;
    return *owner == 0 || *owner == 1 + adapter;
}

static enum line_verdict message_parse(struct reader *reader, struct event_line *event, bool read)
{
    struct ftrace *transfer = &reader->ftrace;
    struct ftrace_message message = {.line = reader->facts->lines, .read = read};
    int64_t number;

    if (!message_scan(&event->text, &number, &message))
        return LINE_FOREIGN;
    if (strstr(event->text, "hd]")) {
        fault_set(reader->fault, FAULT_BAD_REQUEST,
                  "this version of trace-cmd printed no bytes; save /sys/kernel/tracing/trace");
        return LINE_FATAL;
    }
    if ((!read && !bytes_scan(event->text, &message)) ||
        !adapter_claims(transfer, event->adapter, &message))
        return LINE_FOREIGN;
    if (number == 0 || event->adapter != transfer->adapter ||
        transfer->count == FTRACE_MAX_MESSAGES)
        ftrace_flush(reader);
    if (transfer->count == 0) {
        transfer->adapter = event->adapter;
        transfer->timed = event->timed;
        transfer->seconds = event->seconds;
    }
    transfer->messages[transfer->count++] = message;
    /* A document that quotes such a line tends to leave out its time. */
    reader->facts->certain |= event->timed;
    return LINE_TAKEN;
}

/* The bytes of a read come in a line of their own, after the transfer. */
static enum line_verdict reply_parse(struct ftrace *transfer, struct event_line *event)
{
    struct ftrace_message reply = {.read = true};
    int64_t number;

    if (!message_scan(&event->text, &number, &reply) || !bytes_scan(event->text, &reply))
        return LINE_FOREIGN;
    if (event->adapter == transfer->adapter && (size_t)number < transfer->count &&
        transfer->messages[number].read) {
        reply.line = transfer->messages[number].line;
        transfer->messages[number] = reply;
    }
    return LINE_TAKEN;
}

static enum line_verdict result_parse(struct reader *reader, const struct event_line *event)
{
    const char *text = strstr(event->text, "ret=");
    int64_t error = 0;

    if (!text || (scan_word(&text, "ret=-") && !scan_decimal(&text, INT32_MAX, &error)))
        return LINE_FOREIGN;
    if (event->adapter == reader->ftrace.adapter)
        transfer_deliver(reader, event, error);
    return LINE_TAKEN;
}

/* The time stands before the event's name, as "10.000000: ". perf adds "i2c:" between them. */
static bool seconds_find(const char *line, const char *name, double *seconds)
{
    const char *start = name;
    char *end;

    if (start - line >= 4 && strncmp(start - 4, "i2c:", 4) == 0)
        start -= 4;
    while (start > line && is_blank(start[-1]))
        start--;
    while (start > line && (is_digit(start[-1]) || start[-1] == '.' || start[-1] == ':'))
        start--;
    *seconds = strtod(start, &end);
    return is_digit(*start) && *end == ':' && memchr(start, '.', (size_t)(end - start)) &&
           isfinite(*seconds);
}

static bool event_find(const char *line, const char *name, struct event_line *event)
{
    const char *found = strstr(line, name);

    if (!found)
        return false;
    event->text = found + strlen(name);
    event->timed = seconds_find(line, found, &event->seconds);
    return scan_blanks(&event->text) && scan_word(&event->text, "i2c-") &&
           scan_decimal(&event->text, INT32_MAX, &event->adapter) && scan_blanks(&event->text);
}

enum line_verdict ftrace_parse(struct reader *reader, const char *line)
{
    struct event_line event;

    if (event_find(line, "i2c_write:", &event))
        return message_parse(reader, &event, false);
    if (event_find(line, "i2c_read:", &event))
        return message_parse(reader, &event, true);
    if (event_find(line, "i2c_reply:", &event))
        return reply_parse(&reader->ftrace, &event);
    if (event_find(line, "i2c_result:", &event))
        return result_parse(reader, &event);
    if (strstr(line, "# tracer:"))
        return LINE_COMMENT;
    if (reader->facts->format != TRACE_FTRACE)
        return LINE_FOREIGN;
    if (strstr(line, "[lost ") || strstr(line, "events dropped]")) {
        ftrace_flush(reader);
        builder_start(&reader->builder);
        reader->builder.transaction.kind = TRAFFIC_LOST;
        builder_stop(&reader->builder);
        return LINE_TAKEN;
    }
    /* Comments; and SMBus calls, which the kernel turns into messages with events of their own. */
    return strchr(line, '#') || strstr(line, "smbus_") ? LINE_COMMENT : LINE_FOREIGN;
}
