/* A file that appears whole or not at all: written under another name, then renamed. */
#ifndef COMMON_DRAFT_H
#define COMMON_DRAFT_H

#include <limits.h>
#include <stdbool.h>
#include <stdio.h>
#include <sys/types.h>

/* The caller sets `target` and `durable`, and zeroes the rest. */
struct draft {
    char target[PATH_MAX];
    bool durable; /* wait for the disk, so that a power cut leaves the old file or the new one */

    FILE *stream;        /* NULL once it is closed */
    char path[PATH_MAX]; /* "" while there is no such file */
};

/* A call that fails sets errno and discards the draft. An older target is then untouched. */
bool draft_open(struct draft *draft, mode_t mode);
/* Optional: it tells that the content is written, before anything is replaced. */
bool draft_close(struct draft *draft);
bool draft_commit(struct draft *draft);

/* It may be called twice, and leaves errno alone. */
void draft_discard(struct draft *draft);

#endif
