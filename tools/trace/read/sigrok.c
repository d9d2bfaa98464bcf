/*
 * Annotations of sigrok's I2C decoder, as sigrok-cli prints them and PulseView exports them:
 *
 *     920813-920850 i2c-1: Address write: 3C
 *     i2c-1: Data write: AE
 *     920855-920861 I²C: Address/Data: ACK
 */
#include "tools/trace/read/reader.h"

#define MAX_SAMPLE INT64_C(100000000000000000)

enum event {
    EVENT_NONE, /* repeats what another annotation says */
    EVENT_START,
    EVENT_STOP,
    EVENT_ACK,
    EVENT_NAK,
    EVENT_ADDRESS,
    EVENT_DATA,
};

/* The commonest first; and of two that begin alike, the longer. */
static const struct annotation {
    const char *text;
    enum event event;
    bool read;
    unsigned bits; /* that it spans, if a value follows */
} annotations[] = {
    {"ack", EVENT_ACK, false, 0},
    {"data write:", EVENT_DATA, false, 8},
    {"0", EVENT_NONE, false, 0},
    {"1", EVENT_NONE, false, 0},
    {"address write:", EVENT_ADDRESS, false, 7},
    {"start repeat", EVENT_START, false, 0},
    {"start", EVENT_START, false, 0},
    {"stop", EVENT_STOP, false, 0},
    {"write", EVENT_NONE, false, 0},
    {"nack", EVENT_NAK, false, 0},
    {"read", EVENT_NONE, true, 0},
    {"address read:", EVENT_ADDRESS, true, 7},
    {"data read:", EVENT_DATA, true, 8},
};

/* Old versions quote the text and add its short forms; a spreadsheet adds separators. */
static bool text_ends(const char *text)
{
    return *text == '\0' || *text == '"' || text[strspn(text, ",; \t")] == '\0';
}

static const struct annotation *annotation_read(const char *text, uint8_t *value)
{
    scan_blanks(&text);
    if (scan_word(&text, "address/data:") || scan_word(&text, "bits:"))
        scan_blanks(&text);
    scan_word(&text, "\"");
    for (size_t i = 0; i < ARRAY_SIZE(annotations); i++) {
        if (!scan_word(&text, annotations[i].text))
            continue;
        if (annotations[i].bits > 0) {
            scan_blanks(&text);
            scan_word(&text, "0x");
            if (!scan_hex_byte(&text, value))
                return NULL;
        }
        return text_ends(text) ? &annotations[i] : NULL;
    }
    return NULL;
}

/* Reads "i2c-1:" or "I²C:". */
static bool decoder_read(const char **text)
{
    int64_t instance;

    if (!scan_word(text, "i2c") && !scan_word(text, "i²c") && !scan_word(text, "i?c"))
        return false;
    if (scan_word(text, "-") && !scan_decimal(text, INT32_MAX, &instance))
        return false;
    return scan_word(text, ":");
}

/* Reads the "first-last" that stands just before the decoder's name. */
static bool samples_read(const char *line, const char *decoder, int64_t *first, int64_t *last)
{
    const char *text = decoder;

    while (text > line && is_blank(text[-1]))
        text--;
    while (text > line && (is_digit(text[-1]) || text[-1] == '-'))
        text--;
    /* Not the end of a log's timestamp, such as 12:00:01-0500. */
    if (text > line && text[-1] == '.')
        return false;
    if (text - line > 1 && text[-1] == ':' && is_digit(text[-2]))
        return false;
    return scan_decimal(&text, MAX_SAMPLE, first) && scan_word(&text, "-") &&
           scan_decimal(&text, MAX_SAMPLE, last) && scan_blanks(&text) && *last >= *first;
}

/* The text does not give the sample rate; the length of a byte and the bus clock do. */
static void clock_follow(struct reader *reader, const struct annotation *annotation, int64_t first,
                         int64_t last)
{
    if (reader->sample_rate == 0 && annotation->bits > 0 && last > first) {
        reader->sample_rate = (double)(last - first) / annotation->bits * reader->options->bus_hz;
        reader->facts->rate_assumed = true;
    }
    if (reader->sample_rate > 0 && annotation->event != EVENT_NONE)
        builder_follow_clock(&reader->builder, (double)last / reader->sample_rate);
}

static bool event_apply(struct builder *builder, const struct annotation *annotation, uint8_t value)
{
    switch (annotation->event) {
    case EVENT_NONE:
        break;
    case EVENT_START:
        builder_start(builder);
        break;
    case EVENT_STOP:
        builder_stop(builder);
        break;
    case EVENT_ACK:
    case EVENT_NAK:
        builder_ack(builder, annotation->event == EVENT_ACK ? TRACE_ACK : TRACE_NAK);
        break;
    case EVENT_ADDRESS:
        /* The ACKs may have been left out with sigrok-cli's -A; a NACK will say otherwise. */
        builder_address(builder, value, annotation->read, TRACE_ACK);
        break;
    case EVENT_DATA:
        return builder_byte(builder, value);
    }
    return true;
}

enum line_verdict sigrok_parse(struct reader *reader, const char *line)
{
    for (const char *decoder = line; (decoder = strchr(decoder, 'i')); decoder++) {
        const char *text = decoder;
        uint8_t value = 0;
        int64_t first, last;
        const struct annotation *annotation =
            decoder_read(&text) ? annotation_read(text, &value) : NULL;

        if (!annotation)
            continue;
        /* Any program's log may say "i2c: start"; that alone makes it no sigrok capture. */
        if (reader->facts->format == TRACE_UNKNOWN && annotation->bits == 0 &&
            text == decoder + strlen("i2c:") && decoder[1] == '2')
            return LINE_FOREIGN;
        if (samples_read(line, decoder, &first, &last))
            clock_follow(reader, annotation, first, last);
        reader->facts->certain |= annotation->event == EVENT_ADDRESS;
        return event_apply(&reader->builder, annotation, value) ? LINE_TAKEN : LINE_FOREIGN;
    }
    return LINE_FOREIGN;
}
