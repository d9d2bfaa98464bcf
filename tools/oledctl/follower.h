/* Reads standard input to its end, or a file by its name for ever, as `tail -F` does. */
#ifndef TOOLS_OLEDCTL_FOLLOWER_H
#define TOOLS_OLEDCTL_FOLLOWER_H

#include "common/fault.h"
#include "tools/oledctl/scrollback.h"

struct follower {
    const char *path; /* NULL for standard input */
    int fd;
};

enum follower_result {
    FOLLOWER_TEXT,
    FOLLOWER_QUIET, /* nothing new yet. poll() can't tell when a file grows, so ask again later */
    FOLLOWER_END,
    FOLLOWER_ERROR,
};

/* "-" is standard input. A long file is read from near its end. */
bool follower_open(struct follower *follower, const char *path, struct fault *fault);
void follower_close(struct follower *follower);

/* Reads once into `scrollback`. It does not block if poll() has found `fd` ready. */
enum follower_result follower_read(struct follower *follower, struct scrollback *scrollback,
                                   struct fault *fault);

#endif
