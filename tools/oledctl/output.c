#include "tools/oledctl/output.h"

#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

bool output_fault(const struct output *output, int error, struct fault *fault)
{
    return fault_set(fault, FAULT_SYSTEM, "can't write %s: %s", output->name, strerror(error));
}

static mode_t mode_for_new_file(void)
{
    const mode_t mask = umask(0);

    umask(mask);
    return DEFFILEMODE & ~mask;
}

static FILE *file_open(struct output *output, mode_t mode)
{
    return draft_open(&output->draft, mode) ? output->draft.stream : NULL;
}

bool output_open(struct output *output, const char *path, struct fault *fault)
{
    struct stat old;

    *output = (struct output){.name = path};
    /* At a file size limit, fail like a full disk instead of dying beside the draft. */
    signal(SIGXFSZ, SIG_IGN);
    if (strcmp(path, "-") == 0) {
        output->name = "standard output";
        output->stream = stdout;
    } else if (lstat(path, &old) != 0) {
        snprintf(output->draft.target, sizeof(output->draft.target), "%s", path);
        output->stream = file_open(output, mode_for_new_file());
    } else if (!realpath(path, output->draft.target) || stat(path, &old) != 0 ||
               !S_ISREG(old.st_mode)) {
        /* A rename must never replace a device, a pipe or a symbolic link. */
        output->stream = fopen(path, "wb");
    } else if (access(path, W_OK) == 0) {
        output->stream = file_open(output, old.st_mode & ACCESSPERMS);
    }
    return output->stream || output_fault(output, errno, fault);
}

void output_discard(struct output *output)
{
    if (output->draft.stream)
        draft_discard(&output->draft);
    else if (output->stream && output->stream != stdout)
        fclose(output->stream);
    output->stream = NULL;
}

static bool stream_finish(FILE *stream)
{
    const bool written = fflush(stream) == 0 && !ferror(stream);

    return (stream == stdout || fclose(stream) == 0) && written;
}

bool output_commit(struct output *output, struct fault *fault)
{
    const bool done =
        output->draft.stream ? draft_commit(&output->draft) : stream_finish(output->stream);

    output->stream = NULL;
    return done || output_fault(output, errno, fault);
}
