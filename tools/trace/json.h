/* Shorthands for building JSON. Like cJSON's own calls, they accept a NULL from a failed one. */
#ifndef TOOLS_TRACE_JSON_H
#define TOOLS_TRACE_JSON_H

#include <cjson/cJSON.h>
#include <stdio.h>

#include "common/fault.h"

void json_add_count(cJSON *object, const char *key, size_t count);
cJSON *json_append_object(cJSON *array);

/* Prints a value as one line, and frees it. */
bool json_line_print(FILE *stream, cJSON *value, struct fault *fault);

#endif
