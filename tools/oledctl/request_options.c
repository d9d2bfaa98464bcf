#include "tools/oledctl/request_options.h"

#include <assert.h>
#include <string.h>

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

bool option_is_list(const struct field *field)
{
    return field->type == FIELD_BYTES || field->type == FIELD_NUMBERS ||
           field->type == FIELD_STRINGS || field->type == FIELD_OBJECT;
}

static const struct field *field_named(const struct request_options *options, const char *name)
{
    for (size_t i = 0; i < options->count; i++)
        if (strcmp(options->fields[i]->name, name) == 0)
            return options->fields[i];
    return NULL;
}

void request_options_add(struct request_options *options, const struct field *list)
{
    for (const struct field *field = list; field && field->name; field++) {
        if (strcmp(field->name, "payload") == 0 || field_named(options, field->name))
            continue;
        assert(options->count < OPTIONS_MAX);
        options->fields[options->count++] = field;
    }
}

static void words_gather(struct request_options *options)
{
    for (size_t i = 0; i < options->count; i++)
        if (options->fields[i]->required)
            options->words[options->word_count++] = options->fields[i];
    for (size_t i = 0; i < ARRAY_SIZE(optional_words); i++) {
        const char *const *names = optional_words[i].fields;

        if (strcmp(optional_words[i].request, options->spec->name) != 0)
            continue;
        for (size_t n = 0; n < ARRAY_SIZE(optional_words[i].fields) && names[n]; n++) {
            const struct field *field = field_named(options, names[n]);

            assert(field);
            options->words[options->word_count++] = field;
        }
    }
}

void request_options_gather(struct request_options *options, const struct request_spec *spec,
                            const struct field *own)
{
    *options = (struct request_options){.spec = spec};
    request_options_add(options, spec->fields);
    request_options_add(options, spec->shared);
    request_options_add(options, own);
    words_gather(options);
}

/* Where an option's value goes. */
struct slot {
    cJSON *request;
    const struct field *field;
};

static bool slot_take(const struct cli *cli, const struct cli_option *option, const char *text)
{
    const struct slot *slot = option->context;

    return option_store(cli, slot->request, slot->field, text);
}

static bool words_assign(const struct cli *cli, const struct request_options *options,
                         cJSON *request, char **words)
{
    for (size_t i = 0; i < options->word_count; i++) {
        const struct field *field = options->words[i];
        char wanted[240];

        if (field_present(request, field->name) || (!field->required && !*words))
            continue;
        if (!*words) {
            field_describe(field, wanted, sizeof(wanted));
            cli_usage(cli, "'%s' is missing: %s", field->name,
                      field->type == FIELD_BOOL ? "on or off" : wanted);
            return false;
        }
        do {
            if (!option_store(cli, request, field, *words++))
                return false;
        } while (*words && option_is_list(field));
    }
    if (*words)
        cli_usage(cli, "unexpected '%s'; a value with spaces needs quotes", *words);
    return !*words;
}

cJSON *request_options_parse(const struct cli *cli, const struct request_options *options,
                             char **argv)
{
    struct cli_option table[OPTIONS_MAX + 1] = {0};
    struct slot slots[OPTIONS_MAX];
    cJSON *request = cJSON_CreateObject();

    cJSON_AddStringToObject(request, "cmd", options->spec->name);
    for (size_t i = 0; i < options->count; i++) {
        const struct field *field = options->fields[i];

        slots[i] = (struct slot){request, field};
        table[i] = (struct cli_option){field->name, .take = slot_take, .context = &slots[i],
                                       .implied = field->type == FIELD_BOOL ? "on" : NULL};
    }

    char **words = options_parse(cli, table, OPTIONS_OF_REQUEST, argv);

    if (words && words_assign(cli, options, request, words))
        return request;
    cJSON_Delete(request);
    return NULL;
}

bool option_take_flag(cJSON *request, const char *name)
{
    const bool value = field_bool(request, name, false);

    cJSON_DeleteItemFromObjectCaseSensitive(request, name);
    return value;
}
