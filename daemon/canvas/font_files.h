/*
 * The fonts in the configured folders. A font's name is that of its file, less the extension.
 * Names are only ever compared with what the folders hold, so none can lead out of them.
 */
#ifndef DAEMON_CANVAS_FONT_FILES_H
#define DAEMON_CANVAS_FONT_FILES_H

#include <cjson/cJSON.h>
#include <limits.h>
#include <stdbool.h>

#include "proto/canvas_limits.h"
#include "proto/fault.h"

struct font_file {
    char name[CANVAS_MAX_FONT_NAME + 1];
    bool bitmap;
    bool packed; /* with gzip */
};

/* Case, spaces, hyphens and underscores don't count: "dejavu sans bold" is DejaVuSans-Bold. */
bool font_names_match(const char *a, const char *b);

/* `dirs` is separated by colons, and an earlier folder wins. */
bool font_files_find(const char *dirs, const char *name, struct font_file *file,
                     char path[PATH_MAX], struct fault *fault);
/* Adds an object for each font to the array, sorted by name. */
bool font_files_list(const char *dirs, cJSON *array, struct fault *fault);

#endif
