#include "common/draft.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

void draft_discard(struct draft *draft)
{
    const int error = errno;

    if (draft->stream)
        fclose(draft->stream);
    if (*draft->path)
        unlink(draft->path);
    draft->stream = NULL;
    *draft->path = '\0';
    errno = error;
}

static bool draft_fail(struct draft *draft)
{
    draft_discard(draft);
    return false;
}

bool draft_open(struct draft *draft, mode_t mode)
{
    int fd = -1;

    if (snprintf(draft->path, sizeof(draft->path), "%s.XXXXXX", draft->target) < PATH_MAX)
        fd = mkostemp(draft->path, O_CLOEXEC);
    else
        errno = ENAMETOOLONG;
    if (fd < 0) {
        *draft->path = '\0';
        return false;
    }
    /* FAT, as on a Pi's boot partition, has no modes to set. */
    (void)fchmod(fd, mode);
    if ((draft->stream = fdopen(fd, "w")))
        return true;
    close(fd);
    return draft_fail(draft);
}

bool draft_close(struct draft *draft)
{
    FILE *stream = draft->stream;

    if (fflush(stream) != 0 || ferror(stream) || (draft->durable && fsync(fileno(stream)) < 0))
        return draft_fail(draft);
    draft->stream = NULL;
    return fclose(stream) == 0 || draft_fail(draft);
}

/* The rename has happened either way; this only hurries it to the disk. */
static void folder_sync(const char *folder)
{
    const int fd = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);

    if (fd < 0)
        return;
    fsync(fd);
    close(fd);
}

bool draft_commit(struct draft *draft)
{
    if ((draft->stream && !draft_close(draft)) || rename(draft->path, draft->target) < 0)
        return draft_fail(draft);
    if (draft->durable)
        folder_sync(dirname(draft->path));
    *draft->path = '\0';
    return true;
}
