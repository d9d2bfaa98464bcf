/*
 * A font's name is that of its file, less the extension. Names are only ever compared with what the
 * configured folders hold, so none can lead out of them. This needs no fontconfig, which would
 * first read every font that its cache lacks: plain text at boot should not wait for that.
 */
#ifndef DAEMON_CANVAS_TEXT_FONT_NAMES_H
#define DAEMON_CANVAS_TEXT_FONT_NAMES_H

#include <cjson/cJSON.h>
#include <stdbool.h>

#include "common/fault.h"

/* Case, spaces, hyphens and underscores don't count: "dejavu sans bold" is DejaVuSans-Bold. */
bool font_names_match(const char *a, const char *b);

/* The path, to be freed, or NULL with a fault. Of `dirs`, separated by colons, the first wins. */
char *font_names_find(const char *dirs, const char *name, struct fault *fault);
/* Adds an object for each font to the array, sorted by name. */
bool font_names_list(const char *dirs, cJSON *array, struct fault *fault);

#endif
