/*
 * Strict JSON (RFC 8259). cJSON alone takes invalid UTF-8, trailing junk and 1e999, cuts a string
 * at \u0000, and tells of errors through a global; so the text is checked before cJSON sees it.
 */
#ifndef PROTO_JSON_H
#define PROTO_JSON_H

#include <cjson/cJSON.h>
#include <stdbool.h>
#include <stddef.h>

#include "common/fault.h"

/*
 * Parses one value, nested at most LIMIT_JSON_DEPTH deep; the text need not end with a NUL.
 * Returns NULL with a fault, and with the offset of its cause unless `error_offset` is NULL.
 */
cJSON *json_parse(const char *text, size_t length, size_t *error_offset, struct fault *fault);

/* What checking a text found out, as far as it came. */
struct json_survey {
    size_t error_offset;
    const char *id; /* the outermost object's "id" as it was written, or NULL */
    size_t id_length;
};

/* The same for a request from a stranger, which may hold at most LIMIT_JSON_VALUES values. */
cJSON *json_parse_request(const char *text, size_t length, struct json_survey *survey,
                          struct fault *fault);

#endif
