/* Where a subcommand writes: a file, which appears whole or not at all, or else a stream. */
#ifndef TOOLS_OLEDCTL_OUTPUT_H
#define TOOLS_OLEDCTL_OUTPUT_H

#include "common/draft.h"
#include "common/fault.h"

struct output {
    FILE *stream;
    const char *name;   /* for messages */
    struct draft draft; /* unused for stdout, a pipe or a device, which are written in place */
};

/* "-" is stdout. The path must outlive the output. */
bool output_open(struct output *output, const char *path, struct fault *fault);

/* Each ends the output. Unless the commit succeeds, an older file of that name is untouched. */
bool output_commit(struct output *output, struct fault *fault);
void output_discard(struct output *output);

/* Words an errno as a failed write. Always returns false. */
bool output_fault(const struct output *output, int error, struct fault *fault);

#endif
