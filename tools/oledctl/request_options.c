#include "tools/oledctl/request_options.h"

#include <assert.h>
#include <ctype.h>
#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "common/base64.h"
#include "common/util.h"
#include "proto/json.h"

#define SEPARATORS ", \t\r\n"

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

/* Reads 129 or 0x81, and refuses what looks like hex without its 0x. */
static bool byte_parse(const struct cli *cli, const char *text, long *byte)
{
    const size_t digits = strspn(text, "0123456789abcdefABCDEF");
    const bool suffixed = strcasecmp(text + digits, "h") == 0;
    const bool decimal = strspn(text, "0123456789") == digits && !(digits == 2 && *text == '0');

    if (digits < 1 || digits > 2 || (text[digits] && !suffixed) || (decimal && !suffixed))
        return option_integer(cli, "a byte", text, 0, UINT8_MAX, byte);
    cli_usage(cli, "'%s' looks like hex; write it as 0x%.*s", text, (int)digits, text);
    return false;
}

static cJSON *bool_parse(const char *text)
{
    static const char *const words[] = {"off", "on", "false", "true", "no", "yes", "0", "1"};

    for (size_t i = 0; i < ARRAY_SIZE(words); i++)
        if (strcasecmp(text, words[i]) == 0)
            return cJSON_CreateBool(i % 2 == 1);
    return NULL;
}

static cJSON *number_parse(const char *text)
{
    char *end;
    const double number = strtod(text, &end);

    return end != text && !*end && isfinite(number) ? cJSON_CreateNumber(number) : NULL;
}

/* A word that is not of the type stays a string, for request_check() to say what was wanted. */
static cJSON *scalar_parse(enum field_type type, const char *text)
{
    cJSON *value = NULL;

    if (type == FIELD_BOOL)
        value = bool_parse(text);
    else if (type == FIELD_INT || type == FIELD_NUMBER || type == FIELD_BYTE)
        value = number_parse(text);
    return value ? value : cJSON_CreateString(text);
}

static bool list_append(const struct cli *cli, cJSON *list, enum field_type type, char *text)
{
    for (char *word; (word = strsep(&text, SEPARATORS));) {
        long byte;

        if (!*word)
            continue;
        if (type == FIELD_NUMBERS)
            cJSON_AddItemToArray(list, scalar_parse(FIELD_NUMBER, word));
        else if (byte_parse(cli, word, &byte))
            cJSON_AddItemToArray(list, cJSON_CreateNumber((double)byte));
        else
            return false;
    }
    return true;
}

static bool pair_append(const struct cli *cli, cJSON *object, char *text)
{
    const char *key = strsep(&text, "=");
    struct fault fault;

    if (!text) {
        cli_usage(cli, "'%s' is not of the form KEY=VALUE", key);
        return false;
    }

    cJSON *value = json_parse(text, strlen(text), NULL, &fault);

    cJSON_AddItemToObject(object, key, value ? value : cJSON_CreateString(text));
    return true;
}

static bool list_store(const struct cli *cli, cJSON *request, const struct field *field,
                       const char *text)
{
    cJSON *list = cJSON_GetObjectItemCaseSensitive(request, field->name);
    char *copy = strdup(text);
    bool stored = true;

    if (!list)
        list = field->type == FIELD_OBJECT ? cJSON_AddObjectToObject(request, field->name)
                                           : cJSON_AddArrayToObject(request, field->name);
    if (!list || !copy)
        stored = cli_fail("out of memory") == CLI_DONE;
    else if (field->type == FIELD_OBJECT)
        stored = pair_append(cli, list, copy);
    else if (field->type == FIELD_STRINGS)
        cJSON_AddItemToArray(list, cJSON_CreateString(text));
    else
        stored = list_append(cli, list, field->type, copy);
    free(copy);
    return stored;
}

static cJSON *file_encode(const struct field *field, const char *path, struct fault *fault)
{
    const size_t limit = (size_t)field->max;
    FILE *stream = cli_open_input(path, fault);
    uint8_t *bytes = stream ? malloc(limit + 1) : NULL;
    const size_t length = bytes ? fread(bytes, 1, limit + 1, stream) : 0;
    char *text = NULL;

    if (bytes && ferror(stream))
        fault_set(fault, FAULT_SYSTEM, "can't read %s: %s", path, strerror(errno));
    else if (length > limit)
        fault_set(fault, FAULT_LIMIT, "%s holds more than %zu bytes", path, limit);
    else if (bytes)
        text = base64_encode(bytes, length);

    cJSON *value = text ? cJSON_CreateString(text) : NULL;

    free(text);
    free(bytes);
    cli_close_input(stream);
    return value;
}

/* Whether the text is taken for JSON. In any case, ranges are left to request_check(). */
static bool is_json(const struct field *field, const char *text)
{
    if (option_is_list(field))
        return *text == (field->type == FIELD_OBJECT ? '{' : '[');
    return field->type == FIELD_OBJECTS || field->type == FIELD_STEPS || field->type == FIELD_ANY;
}

bool option_store(const struct cli *cli, cJSON *request, const struct field *field,
                  const char *text)
{
    const bool json = is_json(field, text);
    struct fault fault = {.message = "out of memory"};
    cJSON *value;

    if (option_is_list(field) && !json)
        return list_store(cli, request, field, text);
    if (json)
        value = json_parse(text, strlen(text), NULL, &fault);
    else if (field->type == FIELD_BASE64 && *text == '@')
        value = file_encode(field, text + 1, &fault);
    else
        value = scalar_parse(field->type, text);
    if (!value) {
        cli_usage(cli, "%s: %s", field->name, fault.message);
        return false;
    }
    /* A list given twice is left for request_check() to refuse; otherwise the last value wins. */
    if (!json)
        cJSON_DeleteItemFromObjectCaseSensitive(request, field->name);
    cJSON_AddItemToObject(request, field->name, value);
    return true;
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
