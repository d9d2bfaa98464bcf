#include "daemon/config/settings.h"

#include <ctype.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "proto/names.h"
#include "proto/textfile.h"
#include "proto/utf8.h"

#define NO_BREAK_SPACE "\u00a0" /* comes along with text copied from a web page */

enum {
    MAX_LINE = 4096,
    MAX_LINES = 10000
};

/* Word processors and web pages curl the quotes. The list ends with a pair that is none. */
static const struct quotes {
    const char *open, *close;
} quotes[] = {{"\"", "\""}, {"'", "'"}, {"\u201c", "\u201d"}, {"\u2018", "\u2019"}, {"", ""}};

struct reader {
    struct settings *settings;
    bool tunable_only;
    size_t line;
    bool too_new;
};

bool settings_set(struct settings *settings, const struct config_key *key, const char *text,
                  struct fault *fault)
{
    if (!config_parse(&settings->values, key, text, fault))
        return false;
    settings->given |= config_key_bit(key);
    return true;
}

void settings_merge(struct settings *to, const struct settings *from)
{
    config_copy(&to->values, &from->values, from->given);
    to->given |= from->given;
}

static void replace_no_break_spaces(char *line)
{
    const size_t length = strlen(NO_BREAK_SPACE);

    for (char *at = strstr(line, NO_BREAK_SPACE); at; at = strstr(at, NO_BREAK_SPACE)) {
        *at = ' ';
        memmove(at + 1, at + length, strlen(at + length) + 1);
    }
}

static char *skip_space(char *text)
{
    while (isspace((unsigned char)*text))
        text++;
    return text;
}

static bool is_comment_or_end(char *text)
{
    text = skip_space(text);
    return *text == '\0' || *text == '#' || *text == ';';
}

/* A comment starts only after a space, so that a path may hold '#'. */
static void cut_trailing_space_and_comment(char *text)
{
    while (*text && !(isspace((unsigned char)*text) && is_comment_or_end(text)))
        text = skip_space(text) == text ? text + 1 : skip_space(text);
    *text = '\0';
}

static const struct quotes *quotes_opening(const char *text)
{
    const struct quotes *pair = quotes;

    while (strncmp(text, pair->open, strlen(pair->open)) != 0)
        pair++;
    return pair;
}

/* Returns NULL with a fault. */
static char *unwrap_value(char *text, struct fault *fault)
{
    const struct quotes *pair = quotes_opening(skip_space(text));

    if (!*pair->open) {
        cut_trailing_space_and_comment(text);
        return skip_space(text);
    }

    char *start = skip_space(text) + strlen(pair->open);
    char *close = strstr(start, pair->close);

    if (!close || !is_comment_or_end(close + strlen(pair->close))) {
        fault_set(fault, FAULT_BAD_REQUEST, "%s",
                  close ? "text follows the closing quote" : "the closing quote is missing");
        return NULL;
    }
    *close = '\0';
    return start;
}

static bool read_version(struct reader *reader, const char *text, struct fault *fault)
{
    char *end;
    const long version = strtol(text, &end, 10);

    if (*end || version < 1)
        return fault_set(fault, FAULT_BAD_REQUEST, "version must be %d, not \"%.*s\"",
                         SETTINGS_VERSION, utf8_clip(text, NAMES_MAX_QUOTED), text);
    if (version <= SETTINGS_VERSION)
        return true;
    reader->too_new = true;
    return fault_set(fault, FAULT_UNSUPPORTED,
                     "this file has version %ld and needs a newer oledd; this one reads version %d",
                     version, SETTINGS_VERSION);
}

static bool read_pair(struct reader *reader, const char *name, const char *value,
                      struct fault *fault)
{
    const struct config_key *key = config_key_find(name, reader->tunable_only, fault);

    if (!key)
        return false;

    size_t *line = &reader->settings->lines[key - config_keys];

    if (*line)
        return fault_set(fault, FAULT_BAD_REQUEST, "%s is already set on line %zu", key->name,
                         *line);
    *line = reader->line;
    return settings_set(reader->settings, key, value, fault);
}

static bool read_line(struct reader *reader, char *line, struct fault *fault)
{
    char *name = skip_space(line);
    char *equals = strchr(name, '=');

    if (is_comment_or_end(name))
        return true;
    if (!equals)
        return fault_set(fault, FAULT_BAD_REQUEST, "expected \"key = value\", not \"%.*s\"",
                         utf8_clip(name, NAMES_MAX_QUOTED), name);
    *equals = '\0';
    cut_trailing_space_and_comment(name);

    const char *value = unwrap_value(equals + 1, fault);

    if (!value)
        return false;
    if (strcasecmp(name, "version") == 0)
        return read_version(reader, value, fault);
    return read_pair(reader, name, value, fault);
}

/* Reads on after an error: if the file turns out to be of a newer version, that is the cause. */
static bool read_lines(struct reader *reader, struct textfile *file, const char *name,
                       struct fault *fault)
{
    bool clean = true;

    while (!reader->too_new && reader->line < MAX_LINES) {
        struct fault cause;
        char *line = NULL;
        const enum textfile_result result = textfile_next(file, &line, &cause);

        if (result == TEXTFILE_END)
            return clean;
        if (result == TEXTFILE_ERROR)
            return fault_set(fault, cause.code, "%s: %s", name, cause.message);
        reader->line = textfile_line_number(file);
        replace_no_break_spaces(line);
        if (result == TEXTFILE_LINE ? read_line(reader, line, &cause)
                                    : *skip_space(line) && is_comment_or_end(line))
            continue;
        if (clean || reader->too_new)
            clean = fault_set(fault, cause.code, "%s:%zu: %s", name, reader->line, cause.message);
    }
    return clean && fault_set(fault, FAULT_LIMIT, "%s: %d lines or more", name, MAX_LINES);
}

bool settings_read(struct settings *settings, FILE *stream, const char *name, bool tunable_only,
                   struct fault *fault)
{
    struct reader reader = {.settings = settings, .tunable_only = tunable_only};
    struct textfile *file = textfile_open(stream, MAX_LINE);

    *settings = (struct settings){0};
    if (!file)
        return fault_set(fault, FAULT_SYSTEM, "out of memory");

    const bool read = read_lines(&reader, file, name, fault);

    textfile_close(file);
    return read;
}

bool settings_load(struct settings *settings, const char *path, bool tunable_only,
                   struct fault *fault)
{
    FILE *stream = fopen(path, "re");

    if (!stream) {
        *settings = (struct settings){0};
        return fault_set(fault, errno == ENOENT ? FAULT_NOT_FOUND : FAULT_SYSTEM,
                         "can't read %s: %s", path, strerror(errno));
    }

    const bool read = settings_read(settings, stream, path, tunable_only, fault);

    fclose(stream);
    return read;
}

static const struct quotes *quotes_around(const char *value)
{
    const bool needed = !*value || strpbrk(value, "#; \t") || *quotes_opening(value)->open;
    const struct quotes *pair = quotes;

    while (*pair->open && (!needed || strstr(value, pair->close)))
        pair++;
    return pair;
}

void settings_write(const struct settings *settings, FILE *stream)
{
    fprintf(stream, "version = %d\n", SETTINGS_VERSION);
    for (const struct config_key *key = config_keys; key->name; key++) {
        char value[CONFIG_VALUE_SIZE];

        if (!(settings->given & config_key_bit(key)))
            continue;
        config_format(&settings->values, key, value);

        const struct quotes *pair = quotes_around(value);

        fprintf(stream, "%s = %s%s%s\n", key->name, pair->open, value, pair->close);
    }
}
