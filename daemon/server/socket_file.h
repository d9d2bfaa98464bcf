/* A listening socket's place in the file system, claimed without harm to what else is there. */
#ifndef DAEMON_SERVER_SOCKET_FILE_H
#define DAEMON_SERVER_SOCKET_FILE_H

#include <stdbool.h>
#include <sys/stat.h>
#include <sys/un.h>

#include "common/fault.h"

struct socket_file {
    int fd; /* -1 when closed */
    struct sockaddr_un address;
    bool ours; /* we made the file, and `identity` tells it from a successor */
    struct stat identity;
};

/* Listens with mode 0660. `group` may be empty. Close it after a failure too. */
bool socket_file_open(struct socket_file *file, const char *path, const char *group,
                      struct fault *fault);
void socket_file_close(struct socket_file *file);

#endif
