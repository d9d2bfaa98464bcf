/* Scripts: requests, and steps of their own, as JSON Lines, pretty-printed objects or an array. */
#ifndef TOOLS_OLEDCTL_SCRIPT_H
#define TOOLS_OLEDCTL_SCRIPT_H

#include <cjson/cJSON.h>
#include <stdio.h>

#include "common/fault.h"

#define SCRIPT_VERSION 1
#define SCRIPT_MAX_VALUE_BYTES ((size_t)16 << 20) /* one step, or the array */

struct script;

/* The stream stays the caller's. NULL when out of memory. */
struct script *script_open(FILE *stream);
void script_close(struct script *script);

/*
 * Gives the next step, checked, for the caller to free; NULL at the end. It reads no further than
 * the line on which that step, or its array, ends. After a fault, ask script_fault_line().
 */
bool script_next(struct script *script, cJSON **step, struct fault *fault);
size_t script_fault_line(const struct script *script);

/* Check an object, or an array of them. On failure *culprit is the innermost one at fault. */
bool step_check(const cJSON *step, const cJSON **culprit, struct fault *fault);
bool steps_check(const cJSON *steps, const cJSON **culprit, struct fault *fault);

/* Where a step from script_next(), or an object or array within it, starts. */
size_t step_line(const cJSON *step);

/* The step of a batch that is at fault, or else the request itself. */
const cJSON *step_blamed(const cJSON *request, const struct fault *fault);

#endif
