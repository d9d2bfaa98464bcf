/* Files that a player writes: those that tell of a song, and covers. */
#ifndef TOOLS_DASHBOARD_MUSIC_FILE_H
#define TOOLS_DASHBOARD_MUSIC_FILE_H

#include <stdbool.h>
#include <stdio.h>
#include <sys/stat.h>

#include "common/fault.h"

/* Whether the file differs from `seen`, which it brings up to date. A missing one is all 0. */
bool file_has_changed(const char *path, struct stat *seen);

/* NULL with a fault, such as FAULT_NOT_FOUND. It refuses a FIFO or a device, which may never end.
 */
FILE *file_open_plain(const char *path, struct fault *fault);

#endif
