/* From a word of the command line to a field's JSON. Ranges are left to request_check(). */
#include <ctype.h>
#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "common/base64.h"
#include "common/util.h"
#include "proto/json.h"
#include "tools/oledctl/request_options.h"

#define SEPARATORS ", \t\r\n"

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
