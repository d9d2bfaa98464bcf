/* Words the error for a name that is not known: the nearest known one, and the whole list. */
#ifndef COMMON_NAMES_H
#define COMMON_NAMES_H

#include <stdbool.h>
#include <stddef.h>

#include "common/fault.h"

/* How much of a stranger's text an error message repeats. */
#define NAMES_MAX_QUOTED 32

/* Start with {.given = name}, and add each known name. */
struct names {
    const char *given;
    const char *nearest;
    size_t distance;
    char list[320];
};

void names_add(struct names *names, const char *known);

/* Sets `unknown KIND "given"; did you mean "x"? Known: x, y`. Always returns false. */
bool names_refuse(const struct names *names, const char *kind, struct fault *fault);

#endif
