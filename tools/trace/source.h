/*
 * A trace that can be read more than once. Only its end tells which address and chip its start
 * was meant for, and memory must not grow with it.
 */
#ifndef TOOLS_TRACE_SOURCE_H
#define TOOLS_TRACE_SOURCE_H

#include "tools/trace/trace.h"

struct source {
    FILE *stream;
    const char *name;
    off_t origin; /* negative for a pipe */
    FILE *copy;   /* the stream, if it is ours to close */
    struct trace_options options;
    struct trace_facts facts; /* of the present or the last reading */
};

/* The stream stays the caller's. */
void source_open(struct source *source, FILE *stream, const char *name,
                 const struct trace_options *options);
void source_close(struct source *source);

/* Copies a pipe to a nameless file. Without this, a pipe can be read once, as its lines come. */
bool source_keep(struct source *source, struct fault *fault);
/* Has later readings keep to what trace_find_format() gives. The source must not be live. */
void source_find_format(struct source *source);
/* Reads the first bytes of a source that is not live, and returns how many there were. */
size_t source_peek(struct source *source, uint8_t *head, size_t size);

/* Copies another pipe in the same way, and reads that from now on. */
bool source_replace(struct source *source, FILE *pipe, struct fault *fault);

bool source_read(struct source *source, trace_take *take, void *context, struct fault *fault);

static inline bool source_is_live(const struct source *source)
{
    return source->origin < 0;
}

#endif
