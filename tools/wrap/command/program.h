/* Finds the program to be wrapped, checks that it takes a preloaded library, and preloads ours. */
#ifndef TOOLS_WRAP_COMMAND_PROGRAM_H
#define TOOLS_WRAP_COMMAND_PROGRAM_H

#include <limits.h>

#include "common/fault.h"

/* Looks in $PATH as the shell does. False with a fault if it is missing or can't be wrapped. */
bool program_find(const char *name, char path[PATH_MAX], struct fault *fault);

/* Puts the library first in LD_PRELOAD. */
bool program_preload(struct fault *fault);

#endif
