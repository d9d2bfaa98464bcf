/* Single fields: what they take, in words, and their values. */
#include <ctype.h>
#include <float.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "common/base64.h"
#include "proto/request.h"

bool field_bounded(const struct field *field)
{
    return field->min != 0 || field->max != 0;
}

static void describe_choices(const char *const *choices, char *text, size_t size)
{
    size_t used = 0;

    for (size_t i = 0; choices[i] && used < size; i++) {
        const char *joint = choices[i + 1] ? ", " : " or ";

        used += (size_t)snprintf(text + used, size - used, "%s\"%s\"", i ? joint : "", choices[i]);
    }
}

void field_describe(const struct field *field, char *text, size_t size)
{
    /* The words without bounds, and those before and after the bounds. */
    static const struct {
        const char *plain, *before, *after;
    } words[] = {
        [FIELD_BOOL] = {"true or false", NULL, NULL},
        [FIELD_INT] = {"a whole number", "a whole number from ", ""},
        [FIELD_NUMBER] = {"a number", "a number from ", ""},
        [FIELD_BYTE] = {"a byte, 0 to 255 or \"0x00\" to \"0xff\"", NULL, NULL},
        [FIELD_STRING] = {"a string", "a string of ", " bytes"},
        [FIELD_BASE64] = {"base64", "base64 of ", " bytes"},
        [FIELD_BYTES] = {"an array of bytes", "an array of ", " bytes"},
        [FIELD_NUMBERS] = {"an array of numbers", "an array of ", " numbers"},
        [FIELD_OBJECT] = {"an object", NULL, NULL},
        [FIELD_OBJECTS] = {"an array of objects", "an array of ", " objects"},
        [FIELD_STEPS] = {"an array of steps", "an array of ", " steps"},
        [FIELD_STRINGS] = {"an array of strings", "an array of ", " strings"},
        [FIELD_ANY] = {"any value", NULL, NULL},
    };
    const char *before = words[field->type].before, *after = words[field->type].after;

    if (field->type == FIELD_CHOICE)
        describe_choices(field->choices, text, size);
    else if (!before || !field_bounded(field) || (field->min == -DBL_MAX && field->max == DBL_MAX))
        snprintf(text, size, "%s", words[field->type].plain);
    else if (field->max == DBL_MAX)
        snprintf(text, size, "%s%.10g up", before, field->min);
    else if (field->min == field->max)
        snprintf(text, size, "%s%.10g%s", *after ? before : "", field->min, after);
    else
        snprintf(text, size, "%s%.10g to %.10g%s", before, field->min, field->max, after);
}

static int hex_byte_value(const char *text)
{
    if (text[0] != '0' || tolower((unsigned char)text[1]) != 'x')
        return -1;

    const char *digits = text + 2;
    const size_t count = strspn(digits, "0123456789abcdefABCDEF");

    return count >= 1 && count <= 2 && !digits[count] ? (int)strtol(digits, NULL, 16) : -1;
}

int field_byte_value(const cJSON *item)
{
    if (cJSON_IsString(item))
        return hex_byte_value(item->valuestring);
    if (!cJSON_IsNumber(item) || item->valuedouble < 0 || item->valuedouble > UINT8_MAX)
        return -1;
    return item->valuedouble == item->valueint ? item->valueint : -1;
}

bool field_present(const cJSON *object, const char *name)
{
    return cJSON_GetObjectItemCaseSensitive(object, name) != NULL;
}

bool field_bool(const cJSON *object, const char *name, bool fallback)
{
    const cJSON *item = cJSON_GetObjectItemCaseSensitive(object, name);

    return cJSON_IsBool(item) ? cJSON_IsTrue(item) != 0 : fallback;
}

int field_int(const cJSON *object, const char *name, int fallback)
{
    const cJSON *item = cJSON_GetObjectItemCaseSensitive(object, name);

    if (cJSON_IsNumber(item))
        return item->valueint;

    const int byte = field_byte_value(item);

    return byte < 0 ? fallback : byte;
}

double field_number(const cJSON *object, const char *name, double fallback)
{
    const cJSON *item = cJSON_GetObjectItemCaseSensitive(object, name);

    return cJSON_IsNumber(item) ? item->valuedouble : fallback;
}

const char *field_string(const cJSON *object, const char *name, const char *fallback)
{
    const cJSON *item = cJSON_GetObjectItemCaseSensitive(object, name);

    return cJSON_IsString(item) ? item->valuestring : fallback;
}

size_t field_bytes(const cJSON *object, const char *name, uint8_t *bytes, size_t size)
{
    const cJSON *item = cJSON_GetObjectItemCaseSensitive(object, name);
    size_t length = 0;
    struct fault fault;

    if (cJSON_IsString(item))
        return base64_decode(item->valuestring, bytes, size, &length, &fault) ? length : 0;
    for (const cJSON *byte = item ? item->child : NULL; byte; byte = byte->next, length++)
        if (length < size)
            bytes[length] = (uint8_t)field_byte_value(byte);
    return length;
}
