#include "tools/image/scanner.h"

#include <ctype.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "common/textfile.h"

/* Some writers put a whole picture on one line. The usual limit on pixels makes this 16 MiB. */
#define LINE_BYTES_PER_MEGAPIXEL 65536

/* Stray bytes arrive as '?': harmless in a comment, and refused as a word anywhere else. */
static bool line_next(struct scanner *scanner)
{
    struct fault fault;
    char *line = NULL;

    if (scanner->failed)
        return false;

    const enum textfile_result result = textfile_next(scanner->text, &line, &fault);
    if (result == TEXTFILE_ERROR || (result == TEXTFILE_BAD_LINE && fault.code == FAULT_LIMIT)) {
        *scanner->decoder->fault = fault;
        scanner->failed = true;
    } else if (result != TEXTFILE_END) {
        scanner->cursor = line;
    }
    return scanner->cursor != NULL;
}

int scanner_peek(struct scanner *scanner)
{
    if (!scanner->text)
        return ungetc(getc(scanner->decoder->stream), scanner->decoder->stream);
    if (!scanner->cursor && !line_next(scanner))
        return EOF;
    return *scanner->cursor ? (unsigned char)*scanner->cursor : '\n';
}

int scanner_take(struct scanner *scanner)
{
    if (!scanner->text)
        return getc(scanner->decoder->stream);

    const int c = scanner_peek(scanner);
    if (scanner->cursor)
        scanner->cursor = *scanner->cursor ? scanner->cursor + 1 : NULL;
    return c;
}

void scanner_skip_line(struct scanner *scanner)
{
    for (int c = scanner_peek(scanner); c != EOF && c != '\n' && c != '\r';
         c = scanner_peek(scanner))
        scanner_take(scanner);
}

/* Whether a comment starts at c, and so was skipped. */
static bool comment_skip(struct scanner *scanner, int c)
{
    const bool hash = scanner->comments == COMMENTS_HASH;

    if (c != (hash ? '#' : '/'))
        return false;
    scanner_take(scanner);
    if (hash || scanner_peek(scanner) != '*') {
        scanner_skip_line(scanner);
        return true;
    }
    scanner_take(scanner);
    for (int last = 0; (c = scanner_take(scanner)) != EOF && !(last == '*' && c == '/');)
        last = c;
    return true;
}

int scanner_skip_space(struct scanner *scanner)
{
    for (;;) {
        const int c = scanner_peek(scanner);

        if (isspace(c))
            scanner_take(scanner);
        else if (!comment_skip(scanner, c))
            return c;
    }
}

/* The dot keeps "1.5" in one piece, to be refused, and GIMP leaves it in an XBM's names. */
static bool is_word_part(int c)
{
    return isalnum(c) || c == '_' || c == '.' || c == '-' || c > INT8_MAX;
}

bool scanner_word(struct scanner *scanner)
{
    const int first = scanner_skip_space(scanner);
    size_t length = 0;

    if (first == EOF)
        return scanner_cut_short(scanner);
    do {
        if (length == sizeof(scanner->word) - 1)
            return scanner_broken(scanner, "a word is over %zu bytes long", length);
        scanner->word[length++] = (char)scanner_take(scanner);
    } while (is_word_part(first) && is_word_part(scanner_peek(scanner)));
    scanner->word[length] = '\0';
    return true;
}

bool scanner_word_is(const struct scanner *scanner, const char *word)
{
    return strcmp(scanner->word, word) == 0;
}

bool scanner_number(struct scanner *scanner, const char *name, unsigned max, unsigned *value)
{
    char *end;

    if (!scanner_word(scanner))
        return false;

    const unsigned long long number =
        strtoull(scanner->word, &end, scanner->comments == COMMENTS_C ? 0 : 10);
    if (!isdigit((unsigned char)scanner->word[0]) || *end != '\0' || number > max)
        return scanner_broken(scanner, "%s is \"%.40s\", not a number from 0 to %u", name,
                              scanner->word, max);
    *value = (unsigned)number;
    return true;
}

bool scanner_cut_short(struct scanner *scanner)
{
    return !scanner->failed && decoder_cut_short(scanner->decoder);
}

bool scanner_broken(struct scanner *scanner, const char *format, ...)
{
    char cause[sizeof(scanner->decoder->fault->message)];
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(cause, sizeof(cause), format, arguments);
    va_end(arguments);
    if (!scanner->text)
        return decoder_broken(scanner->decoder, "%s", cause);
    return decoder_broken(scanner->decoder, "line %zu: %s", textfile_line_number(scanner->text),
                          cause);
}

bool scanner_parse_text(struct decoder *decoder, enum comments comments,
                        bool (*parse)(struct scanner *scanner))
{
    struct scanner scanner = {
        .decoder = decoder,
        .comments = comments,
        .text = textfile_open(decoder->stream, decoder->max_megapixels * LINE_BYTES_PER_MEGAPIXEL),
    };

    if (!scanner.text)
        return decoder_out_of_memory(decoder);

    const bool parsed = parse(&scanner);
    textfile_close(scanner.text);
    return parsed;
}
