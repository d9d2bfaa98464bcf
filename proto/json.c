#include "proto/json.h"

#include <ctype.h>
#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "common/utf8.h"
#include "proto/limits.h"

enum {
    END = -1,
    NUMBER_MAX_LENGTH = 63, /* cJSON reads no further */
    ESCAPE_DIGITS = 4,
    HIGH_SURROGATE = 0xd800,
    LOW_SURROGATE = 0xdc00,
    SURROGATE_MASK = 0xfc00,
};

struct scan {
    const char *at, *end;
    unsigned depth;
    size_t values, max_values;
    struct json_survey *survey;
    struct fault *fault;
};

static bool scan_value(struct scan *scan);

static int peek(const struct scan *scan)
{
    return scan->at < scan->end ? (unsigned char)*scan->at : END;
}

static bool take(struct scan *scan, const char *word)
{
    const size_t length = strlen(word);

    if ((size_t)(scan->end - scan->at) < length || memcmp(scan->at, word, length) != 0)
        return false;
    scan->at += length;
    return true;
}

static void skip_space(struct scan *scan)
{
    for (int c = peek(scan); c == ' ' || c == '\t' || c == '\r' || c == '\n'; c = peek(scan))
        scan->at++;
}

static bool refuse(const struct scan *scan, const char *cause)
{
    return fault_set(scan->fault, FAULT_BAD_REQUEST, "invalid JSON: %s", cause);
}

static bool expected(const struct scan *scan, const char *what)
{
    const int c = peek(scan);

    if (c == END)
        fault_set(scan->fault, FAULT_BAD_REQUEST, "the end");
    else if (c >= ' ' && c <= '~')
        fault_set(scan->fault, FAULT_BAD_REQUEST, "'%c'", c);
    else
        fault_set(scan->fault, FAULT_BAD_REQUEST, "byte 0x%02x", (unsigned)c);
    return fault_prefix(scan->fault, "invalid JSON: expected %s, found ", what);
}

static bool scan_digits(struct scan *scan)
{
    if (!isdigit(peek(scan)))
        return expected(scan, "a digit");
    while (isdigit(peek(scan)))
        scan->at++;
    return true;
}

static bool scan_exponent(struct scan *scan)
{
    if (!take(scan, "+"))
        take(scan, "-");
    return scan_digits(scan);
}

static bool scan_number(struct scan *scan)
{
    const char *start = scan->at;
    char copy[NUMBER_MAX_LENGTH + 1] = "";

    take(scan, "-");
    if (!take(scan, "0") && !scan_digits(scan))
        return false;
    if (isdigit(peek(scan)))
        return refuse(scan, "a number can't start with 0");
    if (peek(scan) == 'x' || peek(scan) == 'X')
        return refuse(scan, "hex needs quotes, as in \"0x81\"");
    if (take(scan, ".") && !scan_digits(scan))
        return false;

    const bool scaled = take(scan, "e") || take(scan, "E");

    if (scaled && !scan_exponent(scan))
        return false;
    if (scan->at - start > NUMBER_MAX_LENGTH)
        return refuse(scan, "a number has too many digits");
    memcpy(copy, start, (size_t)(scan->at - start));
    return !scaled || isfinite(strtod(copy, NULL)) || refuse(scan, "a number is too large");
}

static bool scan_code_unit(struct scan *scan, unsigned long *unit)
{
    char digits[ESCAPE_DIGITS + 1] = "";

    for (size_t i = 0; i < ESCAPE_DIGITS; i++) {
        if (!isxdigit(peek(scan)))
            return expected(scan, "four hex digits after \\u");
        digits[i] = *scan->at++;
    }
    *unit = strtoul(digits, NULL, 16);
    return true;
}

static bool scan_escape(struct scan *scan)
{
    unsigned long unit = 0, low = 0;

    if (peek(scan) > 0 && strchr("\"\\/bfnrt", peek(scan))) {
        scan->at++;
        return true;
    }
    if (!take(scan, "u"))
        return expected(scan, "one of \" \\ / b f n r t u after a backslash");
    if (!scan_code_unit(scan, &unit))
        return false;
    if (unit == 0)
        return refuse(scan, "a string can't hold \\u0000");
    if ((unit & SURROGATE_MASK) == HIGH_SURROGATE && take(scan, "\\u") &&
        !scan_code_unit(scan, &low))
        return false;
    if ((unit & SURROGATE_MASK) == LOW_SURROGATE ||
        ((unit & SURROGATE_MASK) == HIGH_SURROGATE && (low & SURROGATE_MASK) != LOW_SURROGATE))
        return refuse(scan, "a string holds half a surrogate pair");
    return true;
}

/* Nearly all of a base64 frame passes through this loop. */
static void skip_plain_text(struct scan *scan)
{
    const char *at = scan->at;

    while (at < scan->end && *at >= ' ' && *at <= '~' && *at != '"' && *at != '\\')
        at++;
    scan->at = at;
}

/* After the opening quote. */
static bool scan_string(struct scan *scan)
{
    for (skip_plain_text(scan); !take(scan, "\""); skip_plain_text(scan)) {
        const size_t length = utf8_sequence_length(scan->at, (size_t)(scan->end - scan->at));

        if (peek(scan) == END || peek(scan) == '\n' || peek(scan) == '\r')
            return refuse(scan, "a string lacks its closing quote");
        if (peek(scan) < ' ')
            return refuse(scan, "a control character in a string must be escaped");
        if (length == 0)
            return refuse(scan, "a string is not valid UTF-8");
        if (!take(scan, "\\"))
            scan->at += length;
        else if (!scan_escape(scan))
            return false;
    }
    return true;
}

static bool scan_member(struct scan *scan)
{
    skip_space(scan);

    const bool is_id = scan->depth == 1 && take(scan, "\"id\"");

    if (!is_id && !take(scan, "\""))
        return expected(scan, "a key in double quotes");
    if (!is_id && !scan_string(scan))
        return false;
    skip_space(scan);
    if (!take(scan, ":"))
        return expected(scan, "':'");
    skip_space(scan);

    const char *value = scan->at;

    if (!scan_value(scan))
        return false;
    if (is_id) {
        scan->survey->id = value;
        scan->survey->id_length = (size_t)(scan->at - value);
    }
    return true;
}

/* After the opening bracket or brace. */
static bool scan_list(struct scan *scan, bool (*scan_item)(struct scan *), const char *closer)
{
    if (++scan->depth > LIMIT_JSON_DEPTH)
        return fault_set(scan->fault, FAULT_LIMIT, "JSON is nested deeper than the limit of %d",
                         LIMIT_JSON_DEPTH);
    skip_space(scan);
    for (bool first = true; !take(scan, closer); first = false) {
        if (!first && !take(scan, ","))
            return expected(scan, *closer == '}' ? "',' or '}'" : "',' or ']'");
        if (!scan_item(scan))
            return false;
        skip_space(scan);
    }
    scan->depth--;
    return true;
}

static bool scan_value(struct scan *scan)
{
    if (++scan->values > scan->max_values)
        return fault_set(scan->fault, FAULT_LIMIT, "JSON holds more than the limit of %zu values",
                         scan->max_values);
    skip_space(scan);
    if (peek(scan) == '-' || isdigit(peek(scan)))
        return scan_number(scan);
    if (take(scan, "\""))
        return scan_string(scan);
    if (take(scan, "{"))
        return scan_list(scan, scan_member, "}");
    if (take(scan, "["))
        return scan_list(scan, scan_value, "]");
    return take(scan, "true") || take(scan, "false") || take(scan, "null") ||
           expected(scan, "a value");
}

static bool scan_text(struct scan *scan)
{
    if (!scan_value(scan))
        return false;
    skip_space(scan);
    return peek(scan) == END || expected(scan, "nothing after the value");
}

static cJSON *parse(const char *text, size_t length, size_t max_values, struct json_survey *survey,
                    struct fault *fault)
{
    struct scan scan = {
        .at = text,
        .end = text + length,
        .max_values = max_values,
        .survey = survey,
        .fault = fault,
    };

    *survey = (struct json_survey){0};
    if (!scan_text(&scan)) {
        survey->error_offset = (size_t)(scan.at - text);
        return NULL;
    }

    cJSON *value = cJSON_ParseWithLength(text, length);

    if (!value)
        fault_set(fault, FAULT_SYSTEM, "out of memory");
    return value;
}

cJSON *json_parse(const char *text, size_t length, size_t *error_offset, struct fault *fault)
{
    struct json_survey survey;
    cJSON *value = parse(text, length, SIZE_MAX, &survey, fault);

    if (error_offset)
        *error_offset = survey.error_offset;
    return value;
}

cJSON *json_parse_request(const char *text, size_t length, struct json_survey *survey,
                          struct fault *fault)
{
    return parse(text, length, LIMIT_JSON_VALUES, survey, fault);
}
