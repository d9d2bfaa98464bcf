/* Reads /proc and /sys below a root, which is "" for this machine's own. */
#ifndef TOOLS_DASHBOARD_FACTS_ROOT_H
#define TOOLS_DASHBOARD_FACTS_ROOT_H

#include <glob.h>
#include <limits.h>
#include <stdbool.h>
#include <stdio.h>

/* False if the whole is too long. */
bool root_path(const char *root, const char *path, char whole[PATH_MAX]);

FILE *root_open(const char *root, const char *path);

/* The start of a file, less a newline at its end. False, with "", if it has none. */
bool root_read(const char *root, const char *path, char *text, size_t size);

/* The number that a file starts with, or NAN. */
double root_read_number(const char *root, const char *path);

/* The files that match a pattern, which may have {a,b} in it. The caller calls globfree(). */
__attribute__((format(printf, 2, 3))) glob_t root_glob(const char *root, const char *format, ...);
/* One of them, as a path below the root. */
const char *root_match(const char *root, const glob_t *files, size_t index);

/* Whether a name matches one of the shell patterns, which end with NULL. */
bool name_is_among(const char *name, const char *const *patterns);

#endif
