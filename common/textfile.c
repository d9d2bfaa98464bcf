#include "common/textfile.h"

#include <errno.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "common/util.h"

#define SIGNATURE_MAX 8
#define FIRST_CAPACITY 32
#define BYTE_ORDER_MARK 0xfeff
#define DOS_END_OF_FILE 0x1a
#define HIGH_SURROGATE 0xd800
#define LOW_SURROGATE 0xdc00
#define SURROGATES_END 0xe000
#define UNICODE_END 0x110000

/* What the readers below give in place of a character. */
enum {
    END = EOF,
    INVALID = -2,
};

struct encoding {
    const char *name;
    const char *signature; /* how a file starts: '0' is a NUL and 'x' is any other byte */
    unsigned unit;
    bool big_endian;
};

/* Without a byte-order mark it takes two characters: serial logs often start with a stray NUL. */
static const struct encoding encodings[] = {
    {"UTF-32", "\377\37600", 4, false},
    {"UTF-32", "00\376\377", 4, true},
    {"UTF-16", "\377\376", 2, false},
    {"UTF-16", "\376\377", 2, true},
    {"UTF-32", "x000x000", 4, false},
    {"UTF-32", "000x000x", 4, true},
    {"UTF-16", "x0x0", 2, false},
    {"UTF-16", "0x0x", 2, true},
    {"UTF-8", "", 1, false},
};

enum flaw {
    FLAW_NONE,
    FLAW_INVALID,
    FLAW_NUL,
    FLAW_LONG,
};

struct textfile {
    FILE *stream;
    const struct encoding *encoding; /* NULL until it is known */
    uint8_t ahead[SIGNATURE_MAX];    /* read from the stream but not yet decoded */
    size_t ahead_count;
    bool after_cr;
    bool cut; /* the last line was too long, and the rest of it is still to skip */
    size_t number;
    enum flaw flaw; /* the line's first, at flaw_column */
    size_t flaw_column;
    char *line;
    size_t length;
    size_t capacity; /* less the NUL; it grows up to max_line */
    size_t max_line;
};

static int byte_read(struct textfile *file)
{
    if (file->ahead_count == 0)
        return getc_unlocked(file->stream);

    const int byte = file->ahead[0];

    memmove(file->ahead, file->ahead + 1, --file->ahead_count);
    return byte;
}

static int byte_peek(struct textfile *file, size_t index)
{
    while (file->ahead_count <= index) {
        const int byte = getc_unlocked(file->stream);

        if (byte == EOF)
            return END;
        file->ahead[file->ahead_count++] = (uint8_t)byte;
    }
    return file->ahead[index];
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

static int32_t utf8_read(struct textfile *file)
{
    static const int32_t smallest[] = {0, 0x80, 0x800, 0x10000};
    const int lead = byte_read(file);

    if (lead < 0x80)
        return lead;
    if (lead < 0xc0 || lead >= 0xf8)
        return INVALID;

    const int tail = 1 + (lead >= 0xe0) + (lead >= 0xf0);
    int32_t code = lead & (0x3f >> tail);

    for (int i = 0; i < tail; i++) {
        if ((byte_peek(file, 0) & 0xc0) != 0x80)
            return INVALID;
        code = code << 6 | (byte_read(file) & 0x3f);
    }
    return code < smallest[tail] ? INVALID : code;
}

static int32_t unit_peek(struct textfile *file)
{
    const unsigned size = file->encoding->unit;
    uint32_t unit = 0;

    if (byte_peek(file, size - 1) == END)
        return file->ahead_count ? INVALID : END;
    for (unsigned i = 0; i < size; i++)
        unit = unit << 8 | file->ahead[file->encoding->big_endian ? i : size - 1 - i];
    return unit < UNICODE_END ? (int32_t)unit : INVALID;
}

static int32_t unit_read(struct textfile *file)
{
    const int32_t unit = unit_peek(file);
    const size_t size = MIN(file->encoding->unit, file->ahead_count);

    file->ahead_count -= size;
    if (file->ahead_count)
        memmove(file->ahead, file->ahead + size, file->ahead_count);
    return unit;
}

static int32_t character_read(struct textfile *file)
{
    const int32_t code = file->encoding->unit == 1 ? utf8_read(file) : unit_read(file);

    if (file->encoding->unit == 2 && code >= HIGH_SURROGATE && code < LOW_SURROGATE) {
        const int32_t low = unit_peek(file);

        if (low >= LOW_SURROGATE && low < SURROGATES_END)
            return 0x10000 + ((code - HIGH_SURROGATE) << 10) + (unit_read(file) - LOW_SURROGATE);
    }
    if ((code >= HIGH_SURROGATE && code < SURROGATES_END) || code >= UNICODE_END)
        return INVALID;
    return code;
}

static void line_flag(struct textfile *file, enum flaw flaw)
{
    if (file->flaw != FLAW_NONE)
        return;
    file->flaw = flaw;
    file->flaw_column = file->length + 1;
}

static bool line_reserve(struct textfile *file, size_t size)
{
    if (file->length + size <= file->capacity)
        return true;
    if (file->length + size > file->max_line)
        return false;

    const size_t capacity = MIN(2 * file->capacity, file->max_line);
    char *line = realloc(file->line, capacity + 1);

    if (!line)
        return false;
    file->line = line;
    file->capacity = capacity;
    return true;
}

static void line_append(struct textfile *file, int32_t code)
{
    static const int leads[] = {0, 0xc0, 0xe0, 0xf0};

    if (code <= 0) {
        line_flag(file, code ? FLAW_INVALID : FLAW_NUL);
        code = '?';
    }

    int tail = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);

    if (!line_reserve(file, (size_t)tail + 1)) {
        line_flag(file, FLAW_LONG);
        file->cut = true;
        return;
    }
    file->line[file->length++] = (char)(leads[tail] | code >> 6 * tail);
    while (tail-- > 0)
        file->line[file->length++] = (char)(0x80 | (code >> 6 * tail & 0x3f));
}

/* Nearly all input is printable ASCII in UTF-8, which needs no decoding. */
static void line_append_ascii(struct textfile *file)
{
    if (file->encoding->unit != 1 || file->ahead_count)
        return;

    FILE *const stream = file->stream;
    const char *const end = file->line + file->capacity;
    char *next = file->line + file->length;
    int byte;

    while ((byte = getc_unlocked(stream)) >= ' ' && byte < 0x80 && next < end)
        *next++ = (char)byte;
    if (byte != EOF)
        file->ahead[file->ahead_count++] = (uint8_t)byte;
    file->length = (size_t)(next - file->line);
}

static bool ends_line(int32_t code)
{
    return code == '\n' || code == '\r' || code == END;
}

static void line_skip_rest(struct textfile *file)
{
    int32_t code = character_read(file);

    while (!ends_line(code))
        code = character_read(file);
    file->after_cr = code == '\r';
    file->cut = false;
}

/* False at the end of the input. A long line is given at once, since it may never end. */
static bool line_read(struct textfile *file)
{
    int32_t code = character_read(file);

    if (code == '\n' && file->after_cr)
        code = character_read(file);
    /* Files joined with cat have these marks in the middle. */
    while (code == BYTE_ORDER_MARK || code == DOS_END_OF_FILE)
        code = character_read(file);
    if (code == END)
        return false;
    for (; !ends_line(code); code = character_read(file)) {
        line_append(file, code);
        if (file->cut)
            break;
        line_append_ascii(file);
    }
    file->after_cr = code == '\r';
    return true;
}

/* An empty first line is given at once: on a pipe, the bytes that tell more may be long coming. */
static bool encoding_detect(struct textfile *file)
{
    const int first = byte_peek(file, 0);

    if (file->number == 0 && (first == '\n' || first == '\r'))
        return false;
    file->encoding = encodings;
    while (!encoding_matches(file, file->encoding))
        file->encoding++;
    if (file->number > 0)
        file->after_cr = character_read(file) == '\r';
    return true;
}

static void flaw_explain(const struct textfile *file, struct fault *fault)
{
    if (file->flaw == FLAW_LONG)
        fault_set(fault, FAULT_LIMIT, "the line is longer than %zu bytes", file->max_line);
    else if (file->flaw == FLAW_NUL)
        fault_set(fault, FAULT_BAD_REQUEST, "a NUL at column %zu; is this a text file?",
                  file->flaw_column);
    else
        fault_set(fault, FAULT_BAD_REQUEST, "column %zu is not valid %s; save the file as UTF-8",
                  file->flaw_column, file->encoding->name);
}

enum textfile_result textfile_next(struct textfile *file, char **line, struct fault *fault)
{
    bool found = true;

    file->length = 0;
    file->flaw = FLAW_NONE;
    if (file->cut)
        line_skip_rest(file);
    if (file->encoding || encoding_detect(file))
        found = line_read(file);
    file->line[file->length] = '\0';
    *line = file->line;
    if (ferror_unlocked(file->stream)) {
        fault_set(fault, FAULT_SYSTEM, "can't read: %s", strerror(errno));
        return TEXTFILE_ERROR;
    }
    if (!found)
        return TEXTFILE_END;
    file->number++;
    if (file->flaw == FLAW_NONE)
        return TEXTFILE_LINE;
    flaw_explain(file, fault);
    return TEXTFILE_BAD_LINE;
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
    if (file)
        free(file->line);
    free(file);
}
