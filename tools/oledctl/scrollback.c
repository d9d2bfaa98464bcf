#include "tools/oledctl/scrollback.h"

#include <string.h>

#include "common/utf8.h"
#include "common/util.h"

#define BYTE_ORDER_MARK "\ufeff"
#define DELETE 0x7f

static bool is_continuation(char byte)
{
    return ((unsigned char)byte & 0xc0) == 0x80;
}

/* A line begins with its first byte and not with the newline before it, so no row stays empty. */
static struct scrollback_line *scrollback_open_line(struct scrollback *scrollback)
{
    if (scrollback->ended || scrollback->count == 0) {
        scrollback->newest = (scrollback->newest + 1) % SCROLLBACK_LINES;
        scrollback->count = MIN(scrollback->count + 1, (size_t)SCROLLBACK_LINES);
        scrollback->lines[scrollback->newest].length = 0;
        scrollback->ended = false;
    }
    return &scrollback->lines[scrollback->newest];
}

static void scrollback_add_byte(void *context, char byte)
{
    struct scrollback *scrollback = context;

    if (byte == '\n') {
        scrollback_open_line(scrollback);
        scrollback->ended = true;
    } else if (byte == '\r') {
        scrollback->returned = true;
    } else if (byte == '\b') {
        struct scrollback_line *line = scrollback_open_line(scrollback);

        while (line->length > 0 && is_continuation(line->bytes[--line->length]))
            continue;
    } else if (byte == '\t' || ((unsigned char)byte >= ' ' && byte != DELETE)) {
        struct scrollback_line *line = scrollback_open_line(scrollback);

        if (scrollback->returned)
            line->length = 0;
        scrollback->returned = false;
        if (line->length < SCROLLBACK_LINE_SIZE - 1)
            line->bytes[line->length++] = (char)(byte == '\t' ? ' ' : byte);
    }
}

void scrollback_add(struct scrollback *scrollback, const char *bytes, size_t length)
{
    for (size_t i = 0; i < length; i++)
        escape_add(&scrollback->escape, bytes[i], scrollback_add_byte, scrollback);
}

void scrollback_end_line(struct scrollback *scrollback)
{
    escape_end(&scrollback->escape, scrollback_add_byte, scrollback);
    scrollback->ended = true;
}

/* The length without a last character whose other bytes have not come, or were dropped. */
static size_t length_of_whole_characters(const char *text, size_t length)
{
    size_t start = length;

    while (start > 0 && length - start < 3 && is_continuation(text[start - 1]))
        start--;
    if (start == 0 || (unsigned char)text[--start] < 0xc0)
        return length;
    return utf8_sequence_length(text + start, length - start) ? length : start;
}

void scrollback_get(const struct scrollback *scrollback, size_t age,
                    char text[SCROLLBACK_LINE_SIZE])
{
    const struct scrollback_line *line =
        &scrollback->lines[(scrollback->newest + SCROLLBACK_LINES - age) % SCROLLBACK_LINES];
    const size_t mark = strlen(BYTE_ORDER_MARK);
    const size_t skip =
        line->length >= mark && memcmp(line->bytes, BYTE_ORDER_MARK, mark) == 0 ? mark : 0;
    size_t length = line->length - skip;

    memcpy(text, line->bytes + skip, length);
    if ((age == 0 && !scrollback->ended) || line->length == SCROLLBACK_LINE_SIZE - 1)
        length = length_of_whole_characters(text, length);
    text[length] = '\0';
    utf8_scrub(text, length);
}
