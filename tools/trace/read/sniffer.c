/* An I2C sniffer's lines, one for each start condition: S,0x3C,W,A,0x00,0xAE,P */
#include "tools/trace/read/reader.h"

enum token {
    TOKEN_BAD,
    TOKEN_END,
    TOKEN_BYTE,
    TOKEN_START = 's',
    TOKEN_STOP = 'p',
    TOKEN_WRITE = 'w',
    TOKEN_READ = 'r',
    TOKEN_ACK = 'a',
    TOKEN_NAK = 'n',
};

static enum token token_read(const char **text, uint8_t *byte)
{
    enum token token = TOKEN_BYTE;

    scan_separators(text);
    if (**text == '\0')
        return TOKEN_END;
    if (scan_word(text, "0x")) {
        if (!scan_hex_byte(text, byte))
            return TOKEN_BAD;
    } else if (scan_word(text, "sr")) {
        token = TOKEN_START;
    } else if (strchr("spwran", **text)) {
        token = (enum token)(*text)[0];
        ++*text;
    } else {
        return TOKEN_BAD;
    }
    return **text == '\0' || is_separator(**text) ? token : TOKEN_BAD;
}

/* Checks the rest of a line from its S, and tells whether anything follows that. */
static bool tokens_check(const char *text, bool *lone)
{
    enum token previous = TOKEN_STOP;
    size_t count = 0;
    uint8_t byte;

    for (enum token token; (token = token_read(&text, &byte)) != TOKEN_END; previous = token) {
        const bool bounds = token == TOKEN_START || token == TOKEN_STOP;

        if (token == TOKEN_BAD || (previous == TOKEN_STOP && token != TOKEN_START) ||
            (previous == TOKEN_START && token != TOKEN_BYTE && !bounds))
            return false;
        count++;
    }
    *lone = count == 1;
    return true;
}

/* Tells "[12:00:01] S" and "INFO S" from "the boot took 3 s". */
static bool prefix_is_a_log(const char *line, const char *end)
{
    static const char *const levels[] = {"info", "debug", "trace", "notice", "verbose"};
    bool letters = false;

    while (end > line && (is_blank(end[-1]) || end[-1] == '"'))
        end--;

    const char *word = end;

    while (word > line && !is_blank(word[-1]))
        word--;
    for (const char *next = line; next < end; next++)
        letters = letters || is_letter(*next);
    if (!letters || strchr(":]>)|-", end[-1]) || memchr(word, ':', (size_t)(end - word)))
        return true;
    for (size_t i = 0; i < ARRAY_SIZE(levels); i++)
        if (scan_word(&word, levels[i]))
            return word == end;
    return false;
}

/* How many letters S of a line are tried as its start condition. It bounds the work per line. */
#define MAX_ATTEMPTS 8

static const char *start_find(const char *line, bool *lone)
{
    unsigned attempts = 0;

    for (const char *s = line; attempts < MAX_ATTEMPTS && (s = strchr(s, 's')); s++) {
        if (s > line && (is_letter(s[-1]) || is_digit(s[-1])))
            continue;
        if (is_letter(s[1]) && s[1] != 'r')
            continue;
        attempts++;
        if (tokens_check(s, lone))
            return !*lone || prefix_is_a_log(line, s) ? s : NULL;
    }
    return NULL;
}

enum line_verdict sniffer_recognize(const char *line)
{
    bool lone;

    if (!start_find(line, &lone))
        return LINE_FOREIGN;
    return lone ? LINE_LONE_START : LINE_TAKEN;
}

enum line_verdict sniffer_parse(struct reader *reader, const char *line)
{
    struct builder *builder = &reader->builder;
    struct transaction *transaction = &builder->transaction;
    uint8_t byte = 0;
    bool lone;
    const char *text = start_find(line, &lone);

    if (!text)
        return LINE_FOREIGN;
    for (enum token token; (token = token_read(&text, &byte)) != TOKEN_END;) {
        if (token == TOKEN_START)
            builder_start(builder);
        else if (token == TOKEN_STOP)
            builder_stop(builder);
        else if (token == TOKEN_BYTE && !transaction->addressed)
            builder_address(builder, byte, false, TRACE_ACK_MISSING);
        else if (token == TOKEN_BYTE)
            builder_byte(builder, byte);
        else if (token == TOKEN_ACK || token == TOKEN_NAK)
            builder_ack(builder, token == TOKEN_ACK ? TRACE_ACK : TRACE_NAK);
        else if (transaction->length == 0)
            transaction->read = token == TOKEN_READ;
        /* "took 3 s 0x10" has a start and an address, but no W, R, A or N and no panel's address.
         */
        reader->facts->certain |=
            transaction->addressed &&
            (address_is_usual(transaction->address) ||
             (token != TOKEN_BYTE && token != TOKEN_START && token != TOKEN_STOP));
    }
    builder_cut(builder);
    return LINE_TAKEN;
}
