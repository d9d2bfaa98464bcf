#include "tools/trace/read/saleae_cells.h"

#include <math.h>
#include <stdlib.h>
#include <time.h>

#define MAX_COLUMNS 64

static const struct heading {
    const char *text;
    enum saleae_column column;
} headings[] = {
    {"time [s]", SALEAE_TIME},
    {"start_time", SALEAE_TIME},
    {"type", SALEAE_TYPE},
    {"packet id", SALEAE_PACKET},
    {"address", SALEAE_ADDRESS},
    {"data", SALEAE_DATA},
    {"read", SALEAE_READ},
    {"read/write", SALEAE_READ},
    {"ack", SALEAE_ACK},
    {"ack/nak", SALEAE_ACK},
    {"decoded protocol result", SALEAE_RESULT},
};

/* Returns the start of the next cell, or NULL after the last. Of a long cell it keeps the end. */
static const char *cell_copy(const char *text, char separator, char *cell)
{
    const char *end = text;
    bool quoted = false;

    /* Logic writes the byte 0x22 as a lone quotation mark, which opens no quoted cell. */
    for (; *end && (quoted || *end != separator); end++)
        if (*end == '"')
            quoted = !quoted && strchr(end + 1, '"');

    const char *next = *end ? end + 1 : NULL;

    if (!cell)
        return next;
    while (text < end && (is_blank(*text) || *text == '"'))
        text++;
    while (end > text && (is_blank(end[-1]) || end[-1] == '"'))
        end--;

    const size_t length = MIN((size_t)(end - text), CELL_SIZE - 1);

    memcpy(cell, end - length, length);
    cell[length] = '\0';
    return next;
}

/* The first cell may have a log's prefix in front of it. */
static bool cell_ends_with(const char *cell, const char *word)
{
    const size_t length = strlen(cell);
    const size_t wanted = strlen(word);

    if (length < wanted || strcmp(cell + length - wanted, word) != 0)
        return false;
    return length == wanted || strchr(" \t\":]>|", cell[length - wanted - 1]);
}

static bool columns_find(int columns[SALEAE_COLUMN_COUNT], const char *text, char separator)
{
    char cell[CELL_SIZE];

    for (size_t i = 0; i < SALEAE_COLUMN_COUNT; i++)
        columns[i] = -1;
    for (int index = 0; text && index < MAX_COLUMNS; index++) {
        text = cell_copy(text, separator, cell);
        for (size_t i = 0; i < ARRAY_SIZE(headings); i++)
            if (cell_ends_with(cell, headings[i].text))
                columns[headings[i].column] = index;
    }
    if (columns[SALEAE_RESULT] >= 0)
        return true;
    /* Without times, only the types of the rows or the packet numbers show the transactions. */
    if (columns[SALEAE_TIME] < 0 &&
        (columns[SALEAE_ACK] < 0 || (columns[SALEAE_TYPE] < 0 && columns[SALEAE_PACKET] < 0)))
        return false;
    return columns[SALEAE_ADDRESS] >= 0 && (columns[SALEAE_TYPE] >= 0 || columns[SALEAE_DATA] >= 0);
}

bool cells_read_header(struct saleae *saleae, const char *line)
{
    int columns[SALEAE_COLUMN_COUNT];
    bool found = false;

    if (!strstr(line, "address") && !strstr(line, "result"))
        return false;
    /* With a wrong separator the line is one cell, which may well end with a heading. */
    for (const char *separator = ",;\t|"; *separator; separator++) {
        if (columns_find(columns, line, *separator) && (!found || columns[SALEAE_RESULT] > 0)) {
            saleae->separator = *separator;
            memcpy(saleae->columns, columns, sizeof(columns));
            found = true;
        }
    }
    return found;
}

void cells_split(const struct saleae *saleae, const char *line,
                 char cells[SALEAE_COLUMN_COUNT][CELL_SIZE])
{
    for (size_t i = 0; i < SALEAE_COLUMN_COUNT; i++)
        cells[i][0] = '\0';
    for (int index = 0; line && index < MAX_COLUMNS; index++) {
        char *cell = NULL;

        for (size_t i = 0; i < SALEAE_COLUMN_COUNT; i++)
            if (saleae->columns[i] == index)
                cell = cells[i];
        line = cell_copy(line, saleae->separator, cell);
    }
}

static bool binary_read(const char *text, uint8_t *byte)
{
    unsigned value = 0;
    unsigned bits = 0;

    for (scan_blanks(&text); *text == '0' || *text == '1'; scan_blanks(&text), bits++)
        value = value << 1 | (*text++ == '1');
    *byte = (uint8_t)value;
    return *text == '\0' && bits > 0 && bits <= 8;
}

bool cell_byte(const char *cell, uint8_t *byte)
{
    const char *hex = strstr(cell, "0x");
    int64_t value;

    if (hex) {
        hex += strlen("0x");
        return scan_hex_byte(&hex, byte) && (*hex == '\0' || *hex == ')');
    }
    if (scan_word(&cell, "0b"))
        return binary_read(cell, byte);
    if (!scan_decimal(&cell, UINT8_MAX, &value) || *cell)
        return false;
    *byte = (uint8_t)value;
    return true;
}

static bool date_read(struct saleae *saleae, const char *text, double *seconds)
{
    struct tm date = {0};
    const char *rest = strptime(text, "%Y-%m-%dt%H:%M:%S", &date);

    if (!rest)
        return false;

    const int64_t whole = timegm(&date);

    if (saleae->epoch == 0)
        saleae->epoch = whole;
    *seconds = (double)(whole - saleae->epoch) + (*rest == '.' ? strtod(rest, NULL) : 0);
    return isfinite(*seconds);
}

bool cell_seconds(struct saleae *saleae, const char *cell, double *seconds)
{
    char number[CELL_SIZE];
    const char *word = cell + strlen(cell);
    char *end;

    while (word > cell && !is_blank(word[-1]) && !strchr("\"]>", word[-1]))
        word--;
    if (strchr(word, ':'))
        return date_read(saleae, word, seconds);
    memcpy(number, word, strlen(word) + 1);
    if ((end = strchr(number, ',')))
        *end = '.';
    *seconds = strtod(number, &end);
    return end != number && *end == '\0' && isfinite(*seconds);
}
