/* Runs the command of a user's own page, or reads its file, again and again without blocking. */
#ifndef TOOLS_DASHBOARD_FACTS_FEED_H
#define TOOLS_DASHBOARD_FACTS_FEED_H

#include <stdint.h>
#include <sys/types.h>

#include "tools/dashboard/config/config.h"

#define FEED_MAX_BYTES 16384
#define FEED_PROBLEM_SIZE 64

struct feed {
    const struct config_own_page *page;
    bool has_run;
    bool has_news; /* a run has ended, and `output` holds its text; the caller clears this */
    char problem[FEED_PROBLEM_SIZE]; /* why that text may be incomplete, or "" */

    int fd;    /* to poll; -1 if there is nothing to read */
    pid_t pid; /* of the command, which leads a process group; 0 once it is reaped */
    bool running;
    int64_t started_ns;
    size_t length;
    char output[FEED_MAX_BYTES];
};

void feed_init(struct feed *feed, const struct config_own_page *page);

/* Call when `fd` is ready, on SIGCHLD, and at the time that it returns; more often is harmless. */
int64_t feed_update(struct feed *feed, int64_t now_ns);

/* Ends the command with all that it has started. */
void feed_stop(struct feed *feed);

#endif
