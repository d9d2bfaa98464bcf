#include "tools/wrap/command/process.h"

#include <dirent.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "common/util.h"

/* A process shows no environment while it is in exec(), so one search is not enough. */
#define SEARCHES 3
#define SEARCH_GAP_NS (30 * MILLISECOND)

int process_open(pid_t pid)
{
    return (int)syscall(SYS_pidfd_open, pid, 0);
}

/* kill() still finds a process that has ended, until its parent has waited for it. */
bool process_exists(pid_t pid)
{
    struct pollfd ended = {.fd = process_open(pid), .events = POLLIN};
    bool exists;

    if (ended.fd < 0)
        return kill(pid, 0) == 0 || errno != ESRCH;
    exists = poll(&ended, 1, 0) == 0;
    close(ended.fd);
    return exists;
}

/* The next entry of a folder that is a number, or -1. */
static int number_next(DIR *folder)
{
    for (const struct dirent *entry; folder && (entry = readdir(folder));)
        if (entry->d_name[0] >= '0' && entry->d_name[0] <= '9')
            return (int)strtol(entry->d_name, NULL, 10);
    return -1;
}

static bool process_has(pid_t pid, const char *variable)
{
    char path[64], *entry = NULL;
    size_t room = 0;
    bool found = false;

    snprintf(path, sizeof(path), "/proc/%d/environ", (int)pid);

    FILE *file = fopen(path, "re");

    if (!file)
        return false;
    while (!found && getdelim(&entry, &room, '\0', file) > 0)
        found = strcmp(entry, variable) == 0;
    free(entry);
    fclose(file);
    return found;
}

static pid_t search(const char *variable)
{
    DIR *processes = opendir("/proc");
    pid_t pid;

    do
        pid = number_next(processes);
    while (pid > 0 && !process_has(pid, variable));
    if (processes)
        closedir(processes);
    return MAX(pid, 0);
}

pid_t process_find(const char *variable)
{
    pid_t pid = search(variable);

    for (int i = 1; i < SEARCHES && !pid; i++) {
        monotonic_sleep_until(monotonic_ns() + SEARCH_GAP_NS);
        pid = search(variable);
    }
    return pid;
}

void process_close_files(int kept)
{
    DIR *files = opendir("/proc/self/fd");

    for (int fd; (fd = number_next(files)) >= 0;)
        if (fd > STDERR_FILENO && fd != kept && fd != dirfd(files))
            close(fd);
    if (files)
        closedir(files);
}
