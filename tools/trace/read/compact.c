/*
 * Sniffers that print one character for each condition, and addresses with their read bit:
 *
 *     [0x78+0x00+0xAE+]    the Bus Pirate; pigpio's sniffer leaves out the 0x
 *     s78a00aAEap          pico_i2c_sniffer, which some versions end with o
 *
 * A terminal may have wrapped the line at any character.
 */
#include "tools/trace/read/reader.h"

/* How many start characters of a line are tried; the ones before may belong to a log's prefix. */
#define MAX_ATTEMPTS 8
/* Old versions of pico_i2c_sniffer print the microseconds before each start. */
#define STAMP_DIGITS 10

struct dialect {
    enum trace_format format;
    char start, ack, nak;
    const char *stops;
};

/* One reading of a line. Without a builder it only checks the line. */
struct pass {
    const struct dialect *dialect;
    struct builder *builder;
    struct compact state;
    size_t bytes, stops;
    bool has_decimal_digit;
    bool writes_to_panel; /* known only with a builder */
};

static void byte_end(struct pass *pass, enum trace_ack ack)
{
    struct builder *builder = pass->builder;
    const uint8_t byte = pass->state.value;

    pass->state.digits = 0;
    pass->bytes++;
    if (!builder)
        return;
    pass->writes_to_panel |=
        builder->transaction.addressed && address_is_usual(builder->transaction.address);
    if (!builder->transaction.addressed)
        builder_address(builder, byte >> 1, byte & 1, ack);
    else if (builder_byte(builder, byte))
        builder_ack(builder, ack);
}

static bool condition_take(struct pass *pass, bool starts)
{
    if (pass->state.digits > 0)
        return false;
    pass->state.open = starts;
    pass->stops += !starts;
    if (pass->builder)
        (starts ? builder_start : builder_stop)(pass->builder);
    return true;
}

/* The Pico's ACK is also a hex digit; it is an ACK only after two digits. */
static bool character_take(struct pass *pass, char c)
{
    const struct dialect *dialect = pass->dialect;
    struct compact *state = &pass->state;

    if (c == dialect->start || strchr(dialect->stops, c))
        return condition_take(pass, c == dialect->start);
    if (is_separator(c))
        return true;
    if (state->digits == 2 && (c == dialect->ack || c == dialect->nak)) {
        byte_end(pass, c == dialect->ack ? TRACE_ACK : TRACE_NAK);
        return true;
    }
    if (c == 'x' && state->digits == 1 && state->value == 0) {
        state->digits = 0;
        return true;
    }
    if (!state->open || state->digits == 2 || hex_digit(c) < 0)
        return false;
    state->value = (uint8_t)((state->digits++ > 0 ? state->value << 4 : 0) | hex_digit(c));
    pass->has_decimal_digit |= is_digit(c);
    return true;
}

static bool pass_run(struct pass *pass, const char *text)
{
    for (; *text; text++) {
        if (pass->state.digits == 0 && strspn(text, "0123456789") == STAMP_DIGITS &&
            text[STAMP_DIGITS] == ' ')
            text += STAMP_DIGITS;
        if (!character_take(pass, *text))
            return false;
    }
    return true;
}

static bool follows_word(const char *line, const char *text)
{
    while (text > line && is_blank(text[-1]))
        text--;
    return text > line && (is_letter(text[-1]) || is_digit(text[-1]));
}

/* Words such as "seen" and "so" are valid in the Pico's notation, so validity is not enough. */
static bool pass_convinces(const struct pass *pass, bool format_known, bool after_word)
{
    if (!format_known)
        return pass->has_decimal_digit && pass->bytes > 0 && pass->bytes + pass->stops > 1;
    return !after_word || (pass->has_decimal_digit && pass->bytes > 0);
}

static enum line_verdict line_apply(struct reader *reader, const struct dialect *dialect,
                                    struct compact state, const char *text, bool after_word)
{
    struct pass pass = {.dialect = dialect, .builder = &reader->builder, .state = state};

    reader->builder.narrow_addresses = true;
    pass_run(&pass, text);
    reader->compact = pass.state;
    reader->facts->certain |= pass.writes_to_panel && !after_word;
    return LINE_TAKEN;
}

static enum line_verdict compact_parse(struct reader *reader, const struct dialect *dialect,
                                       const char *line)
{
    struct pass pass = {.dialect = dialect, .state = reader->compact};
    const char *text = line;

    if (pass.state.open && pass_run(&pass, line))
        return line_apply(reader, dialect, reader->compact, line, false);
    for (int i = 0; i < MAX_ATTEMPTS && (text = strchr(text, dialect->start)); i++, text++) {
        pass = (struct pass){.dialect = dialect};
        if ((text == line || !is_letter(text[-1])) && pass_run(&pass, text) &&
            pass_convinces(&pass, reader->facts->format == dialect->format,
                           follows_word(line, text)))
            return line_apply(reader, dialect, (struct compact){0}, text, follows_word(line, text));
    }
    return LINE_FOREIGN;
}

enum line_verdict buspirate_parse(struct reader *reader, const char *line)
{
    static const struct dialect dialect = {TRACE_BUSPIRATE, '[', '+', '-', "]"};

    return compact_parse(reader, &dialect, line);
}

enum line_verdict pico_parse(struct reader *reader, const char *line)
{
    static const struct dialect dialect = {TRACE_PICO, 's', 'a', 'n', "po"};

    return compact_parse(reader, &dialect, line);
}
