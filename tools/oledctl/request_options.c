/* Sorts a command line into fields. getopt would take the -5 of `pixel -5 3` for an option. */
#include "tools/oledctl/request_options.h"

#include <assert.h>
#include <ctype.h>
#include <string.h>

#include "common/names.h"
#include "common/util.h"

/* Fields that the protocol leaves optional, but that are what a command line is mostly about. */
static const struct {
    const char *request;
    const char *fields[4];
} optional_words[] = {
    {"configure", {"settings"}},
    {"copper", {"rows"}},
    {"gamma", {"value"}},
    {"ram", {"bytes"}},
    {"rect", {"x", "y", "width", "height"}},
    {"rounded_rect", {"x", "y", "width", "height"}},
    {"shift", {"steps"}},
};

struct parser {
    const struct cli *cli;
    const struct options *options;
    cJSON *request;
    char **next; /* argv ends with NULL */
};

const char *option_name(const struct field *field, char name[OPTION_NAME_MAX])
{
    snprintf(name, OPTION_NAME_MAX, "%s", field->name);
    for (char *at = name; (at = strchr(at, '_'));)
        *at = '-';
    return name;
}

bool option_is_list(const struct field *field)
{
    return field->type == FIELD_BYTES || field->type == FIELD_NUMBERS ||
           field->type == FIELD_STRINGS || field->type == FIELD_OBJECT;
}

static const struct field *option_find(const struct options *options, const char *text,
                                       size_t length)
{
    char name[OPTION_NAME_MAX];

    for (size_t i = 0; i < options->count; i++) {
        const struct field *field = options->fields[i];

        if (strlen(field->name) == length && (strncmp(field->name, text, length) == 0 ||
                                              strncmp(option_name(field, name), text, length) == 0))
            return field;
    }
    return NULL;
}

void options_add(struct options *options, const struct field *list)
{
    for (const struct field *field = list; field && field->name; field++) {
        if (strcmp(field->name, "payload") == 0 ||
            option_find(options, field->name, strlen(field->name)))
            continue;
        assert(options->count < OPTIONS_MAX);
        options->fields[options->count++] = field;
    }
}

static void words_gather(struct options *options)
{
    for (size_t i = 0; i < options->count; i++)
        if (options->fields[i]->required)
            options->words[options->word_count++] = options->fields[i];
    for (size_t i = 0; i < ARRAY_SIZE(optional_words); i++) {
        const char *const *names = optional_words[i].fields;

        if (strcmp(optional_words[i].request, options->spec->name) != 0)
            continue;
        for (size_t n = 0; n < ARRAY_SIZE(optional_words[i].fields) && names[n]; n++) {
            const struct field *field = option_find(options, names[n], strlen(names[n]));

            assert(field);
            options->words[options->word_count++] = field;
        }
    }
}

void options_gather(struct options *options, const struct request_spec *spec,
                    const struct field *own)
{
    *options = (struct options){.spec = spec};
    options_add(options, spec->fields);
    options_add(options, spec->shared);
    options_add(options, own);
    words_gather(options);
}

static bool word_refuse(const struct parser *parser, const char *word)
{
    char given[OPTION_NAME_MAX];
    struct names names = {.given = given};
    const char *name = word + strspn(word, "-");

    snprintf(given, sizeof(given), "%.*s", (int)strcspn(name, "="), name);
    for (size_t i = 0; i < parser->options->count; i++)
        names_add(&names, parser->options->fields[i]->name);
    if (names.nearest)
        cli_usage(parser->cli, "unknown option '%s'; did you mean --%s?", word,
                  option_name(&(struct field){.name = names.nearest}, given));
    else
        cli_usage(parser->cli, "unknown option '%s'", word);
    return false;
}

static bool option_parse(struct parser *parser, const char *word)
{
    static const char negation[] = "--no-";
    const size_t prefix = strlen(negation);
    const char *value = strchr(word, '=');
    const size_t length = value ? (size_t)(value++ - word) : strlen(word);
    const struct field *field =
        word[1] == '-' ? option_find(parser->options, word + 2, length - 2) : NULL;

    if (!field && !value && strncmp(word, negation, prefix) == 0) {
        field = option_find(parser->options, word + prefix, length - prefix);
        field = field && field->type == FIELD_BOOL ? field : NULL;
        value = "off";
    }
    if (!field)
        return word_refuse(parser, word);
    if (!value && field->type == FIELD_BOOL)
        value = "on";
    if (!value && !*parser->next) {
        cli_usage(parser->cli, "%s needs a value", word);
        return false;
    }
    return option_store(parser->cli, parser->request, field, value ? value : *parser->next++);
}

static bool is_option(const char *word)
{
    return word[0] == '-' && (word[1] == '-' || isalpha((uint8_t)word[1]));
}

/* Moves the plain words to the front of `words`, and ends them with NULL. */
static bool options_take(struct parser *parser, char **words)
{
    bool ended = false;

    while (*parser->next) {
        char *word = *parser->next++;

        if (!ended && strcmp(word, "--") == 0)
            ended = true;
        else if (ended || !is_option(word))
            *words++ = word;
        else if (!option_parse(parser, word))
            return false;
    }
    *words = NULL;
    return true;
}

static bool words_assign(const struct parser *parser, char **words)
{
    for (size_t i = 0; i < parser->options->word_count; i++) {
        const struct field *field = parser->options->words[i];
        char wanted[240];

        if (field_present(parser->request, field->name) || (!field->required && !*words))
            continue;
        if (!*words) {
            field_describe(field, wanted, sizeof(wanted));
            cli_usage(parser->cli, "'%s' is missing: %s", field->name,
                      field->type == FIELD_BOOL ? "on or off" : wanted);
            return false;
        }
        do {
            if (!option_store(parser->cli, parser->request, field, *words++))
                return false;
        } while (*words && option_is_list(field));
    }
    if (*words)
        cli_usage(parser->cli, "unexpected '%s'; a value with spaces needs quotes", *words);
    return !*words;
}

cJSON *options_parse(const struct cli *cli, const struct options *options, char **argv)
{
    struct parser parser = {cli, options, cJSON_CreateObject(), argv + 1};

    cJSON_AddStringToObject(parser.request, "cmd", options->spec->name);
    if (options_take(&parser, argv + 1) && words_assign(&parser, argv + 1))
        return parser.request;
    cJSON_Delete(parser.request);
    return NULL;
}

bool option_take_flag(cJSON *request, const char *name)
{
    const bool value = field_bool(request, name, false);

    cJSON_DeleteItemFromObjectCaseSensitive(request, name);
    return value;
}
