#include "tools/oledctl/options.h"

#include <ctype.h>
#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "common/names.h"

struct parser {
    const struct cli *cli;
    const struct cli_option *table;
    enum option_style style;
    char **next; /* argv ends with NULL */
};

bool option_integer(const struct cli *cli, const char *label, const char *text, long min, long max,
                    long *value)
{
    /* Not base 0, which would read 010 as 8. */
    const char *digits = text + (*text == '-' || *text == '+');
    const bool hex = digits[0] == '0' && tolower((uint8_t)digits[1]) == 'x';
    char *end;

    errno = 0;
    *value = strtol(text, &end, hex ? 16 : 10);
    if (isdigit((uint8_t)*digits) && !*end && errno == 0 && *value >= min && *value <= max)
        return true;
    cli_usage(cli, "%s takes a whole number from %ld to %ld, not '%s'", label, min, max, text);
    return false;
}

static bool option_number(const struct cli *cli, const char *label, const char *text, double min,
                          double max, double *value)
{
    char *end;

    *value = strtod(text, &end);
    if (end != text && !*end && isfinite(*value) && *value >= min && *value <= max)
        return true;
    cli_usage(cli, "%s takes a number from %.10g to %.10g, not '%s'", label, min, max, text);
    return false;
}

bool option_choice(const struct cli *cli, const char *label, const char *text,
                   const char *const *choices, unsigned *index)
{
    struct names names = {.given = text};
    struct fault fault;

    for (*index = 0; choices[*index]; ++*index) {
        if (strcmp(choices[*index], text) == 0)
            return true;
        names_add(&names, choices[*index]);
    }
    names_refuse(&names, label, &fault);
    cli_usage(cli, "%s", fault.message);
    return false;
}

const char *option_name(const char *field, char name[OPTION_NAME_MAX])
{
    snprintf(name, OPTION_NAME_MAX, "%s", field);
    for (char *at = name; (at = strchr(at, '_'));)
        *at = '-';
    return name;
}

static bool value_store(const struct cli *cli, const struct cli_option *option, const char *text)
{
    char label[sizeof("--") + OPTION_NAME_MAX];
    long integer;

    snprintf(label, sizeof(label), "--%s", option->name ? option->name : "");
    if (option->take)
        return option->take(cli, option, text);
    if (option->number)
        return option_number(cli, label, text, option->min, option->max, option->number);
    if (option->choice)
        return option_choice(cli, label, text, option->choices, option->choice);
    if (option->flag)
        *option->flag = true;
    else if (option->text)
        *option->text = text;
    else if (!option_integer(cli, label, text, (long)option->min, (long)option->max, &integer))
        return false;
    else if (option->count)
        *option->count = (unsigned)integer;
    else
        *option->integer = integer;
    return true;
}

static bool takes_value(const struct cli_option *option)
{
    return !option->flag && !option->implied;
}

/* Stores the value that was joined to the option, or else the implied one, or the next word. */
static bool value_take(struct parser *parser, const struct cli_option *option, const char *word,
                       const char *joined)
{
    if (joined || !takes_value(option))
        return value_store(parser->cli, option, joined ? joined : option->implied);
    if (*parser->next)
        return value_store(parser->cli, option, *parser->next++);
    cli_usage(parser->cli, "%s needs a value", word);
    return false;
}

/* This row, or the first of the table that continues from it. NULL after the last. */
static const struct cli_option *row_at(const struct cli_option *row)
{
    while (row && !row->name && !row->letter)
        row = row->more;
    return row;
}

static const struct cli_option *name_find(const struct parser *parser, const char *text,
                                          size_t length)
{
    const struct cli_option *begun = NULL;
    size_t begun_count = 0;
    char name[OPTION_NAME_MAX];

    for (const struct cli_option *row = row_at(parser->table); row; row = row_at(row + 1)) {
        if (!row->name || (strncmp(row->name, text, length) != 0 &&
                           strncmp(option_name(row->name, name), text, length) != 0))
            continue;
        if (strlen(row->name) == length)
            return row;
        begun = row;
        begun_count++;
    }
    return begun_count == 1 && parser->style != OPTIONS_OF_REQUEST ? begun : NULL;
}

static bool word_refuse(const struct parser *parser, const char *word)
{
    char given[OPTION_NAME_MAX];
    struct names names = {.given = given};
    const char *name = word + strspn(word, "-");

    snprintf(given, sizeof(given), "%.*s", (int)strcspn(name, "="), name);
    if (parser->style == OPTIONS_OF_REQUEST)
        for (const struct cli_option *row = row_at(parser->table); row; row = row_at(row + 1))
            names_add(&names, row->name);
    if (names.nearest)
        cli_usage(parser->cli, "unknown option '%s'; did you mean --%s?", word,
                  option_name(names.nearest, given));
    else
        cli_usage(parser->cli, "unknown option '%s'", word);
    return false;
}

/* --NAME, --NAME=VALUE or --no-NAME. */
static bool long_parse(struct parser *parser, const char *word)
{
    static const char negation[] = "no-";
    const size_t prefix = strlen(negation);
    const char *name = word + strlen("--");
    const size_t length = strcspn(name, "=");
    const char *joined = name[length] ? name + length + 1 : NULL;
    const bool of_request = parser->style == OPTIONS_OF_REQUEST;
    const struct cli_option *option = name_find(parser, name, length);

    if (option && (!joined || takes_value(option) || of_request))
        return value_take(parser, option, word, joined);
    if (of_request && !joined && strncmp(name, negation, prefix) == 0) {
        option = name_find(parser, name + prefix, length - prefix);
        if (option && !takes_value(option))
            return value_take(parser, option, word, "off");
    }
    return word_refuse(parser, word);
}

/* -q, -qo FILE or -qoFILE. */
static bool letters_parse(struct parser *parser, const char *word)
{
    if (parser->style == OPTIONS_OF_REQUEST)
        return word_refuse(parser, word);
    for (const char *letter = word + 1; *letter; letter++) {
        const struct cli_option *option = row_at(parser->table);

        while (option && option->letter != *letter)
            option = row_at(option + 1);
        if (!option)
            return word_refuse(parser, (const char[]){'-', *letter, '\0'});
        if (takes_value(option))
            return value_take(parser, option, word, letter[1] ? letter + 1 : NULL);
        if (!value_take(parser, option, word, NULL))
            return false;
    }
    return true;
}

static bool is_option(const char *word, enum option_style style)
{
    if (word[0] != '-' || !word[1])
        return false;
    return style != OPTIONS_OF_REQUEST || word[1] == '-' || isalpha((uint8_t)word[1]);
}

char **options_parse(const struct cli *cli, const struct cli_option *table, enum option_style style,
                     char **argv)
{
    struct parser parser = {cli, table, style, argv + 1};
    char **words = argv + 1;
    bool ended = false;

    while (*parser.next) {
        char *word = *parser.next++;

        if (ended || !is_option(word, style)) {
            *words++ = word;
            ended |= style == OPTIONS_BEFORE_PROGRAM;
        } else if (strcmp(word, "--") == 0) {
            ended = true;
        } else if (!(word[1] == '-' ? long_parse : letters_parse)(&parser, word)) {
            return NULL;
        }
    }
    *words = NULL;
    return argv + 1;
}
