#include "tools/trace/source.h"

#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* /tmp is often kept in memory. */
#define SCRATCH_FOLDER "/var/tmp"

void source_open(struct source *source, FILE *stream, const char *name,
                 const struct trace_options *options)
{
    *source = (struct source){
        .stream = stream,
        .name = name,
        .origin = ftello(stream),
        .options = *options,
    };
}

void source_close(struct source *source)
{
    if (source->copy)
        fclose(source->copy);
}

static FILE *scratch_open(struct fault *fault)
{
    const char *chosen = getenv("TMPDIR");
    const char *folder = chosen && *chosen ? chosen : SCRATCH_FOLDER;
    char path[PATH_MAX];

    snprintf(path, sizeof(path), "%s/oledctl-trace-XXXXXX", folder);

    const int fd = mkstemp(path);
    FILE *stream = fd < 0 ? NULL : fdopen(fd, "w+");

    if (!stream)
        fault_set(fault, FAULT_SYSTEM, "can't make a file in %s: %s; set TMPDIR to another folder",
                  folder, strerror(errno));
    if (fd >= 0)
        unlink(path);
    if (fd >= 0 && !stream)
        close(fd);
    return stream;
}

static bool stream_copy(FILE *from, FILE *to)
{
    char buffer[BUFSIZ];

    for (size_t count; (count = fread(buffer, 1, sizeof(buffer), from)) > 0;)
        if (fwrite(buffer, 1, count, to) != count)
            return false;
    return !ferror(from) && fflush(to) == 0;
}

bool source_replace(struct source *source, FILE *pipe, struct fault *fault)
{
    FILE *copy = scratch_open(fault);

    if (!copy)
        return false;

    const bool copied =
        stream_copy(pipe, copy) ||
        fault_set(fault, FAULT_SYSTEM, "can't keep a copy of %s: %s; TMPDIR sets where it goes",
                  source->name, strerror(errno));

    source_close(source);
    source->stream = source->copy = copy;
    source->origin = 0;
    return copied;
}

bool source_keep(struct source *source, struct fault *fault)
{
    return !source_is_live(source) || source_replace(source, source->stream, fault);
}

void source_find_format(struct source *source)
{
    if (fseeko(source->stream, source->origin, SEEK_SET) == 0)
        source->options.format = trace_find_format(source->stream, &source->options);
}

size_t source_peek(struct source *source, uint8_t *head, size_t size)
{
    return fseeko(source->stream, source->origin, SEEK_SET) == 0
               ? fread(head, 1, size, source->stream)
               : 0;
}

bool source_read(struct source *source, trace_take *take, void *context, struct fault *fault)
{
    if (!source_is_live(source) && fseeko(source->stream, source->origin, SEEK_SET) != 0)
        return fault_set(fault, FAULT_SYSTEM, "can't rewind %s: %s", source->name, strerror(errno));
    return trace_read(source->stream, &source->options, &source->facts, take, context, fault) ||
           fault_prefix(fault, "%s: ", source->name);
}
