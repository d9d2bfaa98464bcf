/* Prints JSON for scripts. */
#ifndef TOOLS_OLEDCTL_TRACE_JSON_H
#define TOOLS_OLEDCTL_TRACE_JSON_H

#include <cjson/cJSON.h>
#include <stdio.h>

#include "common/fault.h"

/* Prints a value as one line, and frees it. */
bool json_line_print(FILE *stream, cJSON *value, struct fault *fault);

#endif
