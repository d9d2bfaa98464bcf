#include "common/textfile.h"

#include <errno.h>
#include <iconv.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "common/utf8.h"
#include "common/util.h"

#define SIGNATURE_MAX 8
#define CHARACTER_MAX 4 /* bytes, in any of the encodings */
#define FIRST_CAPACITY 32
#define BYTE_ORDER_MARK "\ufeff"
#define DOS_END_OF_FILE "\x1a"
#define NOT_UTF8 0xff

struct encoding {
    const char *name, *iconv_name;
    const char *signature; /* how a file starts: '0' is a NUL and 'x' is any other byte */
    size_t unit;
};

/* Without a byte-order mark it takes two characters: serial logs often start with a stray NUL. */
static const struct encoding encodings[] = {
    {"UTF-32", "UTF-32LE", "\377\37600", 4},
    {"UTF-32", "UTF-32BE", "00\376\377", 4},
    {"UTF-16", "UTF-16LE", "\377\376", 2},
    {"UTF-16", "UTF-16BE", "\376\377", 2},
    {"UTF-32", "UTF-32LE", "x000x000", 4},
    {"UTF-32", "UTF-32BE", "000x000x", 4},
    {"UTF-16", "UTF-16LE", "x0x0", 2},
    {"UTF-16", "UTF-16BE", "0x0x", 2},
    {"UTF-8", NULL, "", 1},
};

struct bytes {
    char data[SIGNATURE_MAX];
    size_t count;
};

struct textfile {
    FILE *stream;
    const struct encoding *encoding; /* NULL until it is known */
    iconv_t to_utf8;                 /* if the encoding has an iconv_name */
    struct bytes ahead;              /* read from the stream, but not yet used */
    struct bytes converted;          /* the rest of the character that iconv gave last */
    bool after_cr;
    bool cut; /* the last line was too long, and the rest of it is still to skip */
    size_t number;
    char *line;
    size_t length;
    size_t capacity; /* less the NUL; it grows up to max_line */
    size_t max_line;
};

static void bytes_drop(struct bytes *bytes, size_t count)
{
    bytes->count -= count;
    memmove(bytes->data, bytes->data + count, bytes->count);
}

static int bytes_take(struct bytes *bytes)
{
    const uint8_t first = (uint8_t)bytes->data[0];

    bytes_drop(bytes, 1);
    return first;
}

static int byte_peek(struct textfile *file, size_t index)
{
    while (file->ahead.count <= index) {
        const int byte = getc_unlocked(file->stream);

        if (byte == EOF)
            return EOF;
        file->ahead.data[file->ahead.count++] = (char)byte;
    }
    return (uint8_t)file->ahead.data[index];
}

/* iconv gets one character at a time, so that nothing is read beyond the end of a line. */
static int character_convert(struct textfile *file)
{
    const size_t unit = file->encoding->unit;

    for (size_t size = unit; size <= CHARACTER_MAX && byte_peek(file, size - 1) != EOF;
         size += unit) {
        char *from = file->ahead.data, *to = file->converted.data;
        size_t left = size, room = CHARACTER_MAX;

        if (iconv(file->to_utf8, &from, &left, &to, &room) == 0) {
            bytes_drop(&file->ahead, size);
            file->converted.count = CHARACTER_MAX - room;
            return bytes_take(&file->converted);
        }
        if (errno != EINVAL)
            break;
    }
    if (file->ahead.count == 0)
        return EOF;
    bytes_drop(&file->ahead, MIN(unit, file->ahead.count));
    return NOT_UTF8;
}

/* The next byte of the text as UTF-8, which line_check() has yet to validate. */
static inline int byte_read(struct textfile *file)
{
    if (file->encoding->iconv_name)
        return file->converted.count ? bytes_take(&file->converted) : character_convert(file);
    return file->ahead.count ? bytes_take(&file->ahead) : getc_unlocked(file->stream);
}

static bool encoding_matches(struct textfile *file, const struct encoding *encoding)
{
    for (size_t i = 0; encoding->signature[i]; i++) {
        const int wanted = (uint8_t)encoding->signature[i];
        const int byte = byte_peek(file, i);

        if (wanted == 'x' ? byte <= 0 : byte != (wanted == '0' ? 0 : wanted))
            return false;
    }
    return true;
}

static bool encoding_choose(struct textfile *file, struct fault *fault)
{
    const struct encoding *encoding = encodings;

    while (!encoding_matches(file, encoding))
        encoding++;
    if (encoding->iconv_name) {
        file->to_utf8 = iconv_open("UTF-8", encoding->iconv_name);
        if ((intptr_t)file->to_utf8 == -1)
            return fault_set(fault, FAULT_SYSTEM,
                             "iconv can't read %s (%s); save the file as UTF-8", encoding->name,
                             strerror(errno));
    }
    file->encoding = encoding;
    /* An empty first line has been given already, and its ending is still to be read. */
    if (file->number > 0)
        file->after_cr = byte_read(file) == '\r';
    return true;
}

static bool line_grow(struct textfile *file)
{
    const size_t capacity = MIN(2 * file->capacity, file->max_line);
    char *line = capacity > file->capacity ? realloc(file->line, capacity + 1) : NULL;

    if (!line)
        return false;
    file->line = line;
    file->capacity = capacity;
    return true;
}

static bool line_is(const struct textfile *file, const char *text)
{
    return file->length == strlen(text) && memcmp(file->line, text, strlen(text)) == 0;
}

static bool ends_line(int byte)
{
    return byte == '\n' || byte == '\r' || byte == EOF;
}

static void line_skip_rest(struct textfile *file)
{
    int byte = byte_read(file);

    while (!ends_line(byte))
        byte = byte_read(file);
    file->after_cr = byte == '\r';
    file->cut = false;
}

/* False at the end of the input. A long line is given at once, since it may never end. */
static bool line_read(struct textfile *file)
{
    if (file->cut)
        line_skip_rest(file);

    int byte = byte_read(file);

    if (byte == '\n' && file->after_cr)
        byte = byte_read(file);
    for (; !ends_line(byte); byte = byte_read(file)) {
        if (file->length == file->capacity && !line_grow(file)) {
            file->cut = true;
            break;
        }
        file->line[file->length++] = (char)byte;
        /* Files joined with cat have these marks at the start of any line. */
        if (line_is(file, BYTE_ORDER_MARK) || line_is(file, DOS_END_OF_FILE))
            file->length = 0;
    }
    file->after_cr = byte == '\r';
    return byte != EOF || file->length > 0;
}

/* Puts a '?' for each NUL and each invalid character. The fault names the line's first flaw. */
static bool line_check(struct textfile *file, struct fault *fault)
{
    char *const line = file->line;
    const size_t length = file->length;
    size_t kept = 0;
    bool good = true;

    for (size_t at = 0; at < length;) {
        size_t size = (signed char)line[at] > 0 ? 1 : utf8_sequence_length(line + at, length - at);

        if (size > 0 && line[at] != '\0') {
            while (size-- > 0)
                line[kept++] = line[at++];
            continue;
        }
        size = utf8_flaw_length(line + at, length - at);
        if (file->cut && line[at] != '\0' && at + size == length)
            break; /* the cut went through this character */
        if (good && line[at] == '\0')
            fault_set(fault, FAULT_BAD_REQUEST, "a NUL at column %zu; is this a text file?",
                      at + 1);
        else if (good)
            fault_set(fault, FAULT_BAD_REQUEST,
                      "column %zu is not valid %s; save the file as UTF-8", at + 1,
                      file->encoding->name);
        good = false;
        line[kept++] = '?';
        at += size;
    }
    line[kept] = '\0';
    if (good && file->cut)
        return fault_set(fault, FAULT_LIMIT, "the line is longer than %zu bytes", file->max_line);
    return good;
}

/* An empty first line is given at once: on a pipe, the bytes that tell more may be long coming. */
static bool starts_with_empty_line(struct textfile *file)
{
    const int first = file->number == 0 ? byte_peek(file, 0) : EOF;

    return first == '\n' || first == '\r';
}

enum textfile_result textfile_next(struct textfile *file, char **line, struct fault *fault)
{
    file->length = 0;
    file->line[0] = '\0';
    *line = file->line;
    if (!file->encoding && !starts_with_empty_line(file) && !encoding_choose(file, fault))
        return TEXTFILE_ERROR;

    const bool found = !file->encoding || line_read(file);
    const int error = errno;
    const bool good = line_check(file, fault);

    *line = file->line;
    if (ferror_unlocked(file->stream)) {
        fault_set(fault, FAULT_SYSTEM, "can't read: %s", strerror(error));
        return TEXTFILE_ERROR;
    }
    if (!found)
        return TEXTFILE_END;
    file->number++;
    return good ? TEXTFILE_LINE : TEXTFILE_BAD_LINE;
}

size_t textfile_line_number(const struct textfile *file)
{
    return file->number;
}

struct textfile *textfile_open(FILE *stream, size_t max_line)
{
    struct textfile *file = malloc(sizeof(*file));

    if (!file)
        return NULL;
    *file = (struct textfile){
        .stream = stream,
        .line = malloc(FIRST_CAPACITY + 1),
        .capacity = MIN(FIRST_CAPACITY, max_line),
        .max_line = max_line,
    };
    if (file->line)
        return file;
    free(file);
    return NULL;
}

void textfile_close(struct textfile *file)
{
    if (!file)
        return;
    if (file->encoding && file->encoding->iconv_name)
        iconv_close(file->to_utf8);
    free(file->line);
    free(file);
}
