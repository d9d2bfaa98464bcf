#include "daemon/server/listener.h"

#include <errno.h>
#include <event2/event.h>
#include <fcntl.h>
#include <grp.h>
#include <libgen.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <systemd/sd-daemon.h>
#include <unistd.h>

#include "common/util.h"
#include "daemon/log.h"
#include "daemon/server/fairness.h"
#include "daemon/server/server.h"

#define NO_GROUP ((gid_t)-1)
#define LOCK_PAUSE (10 * MILLISECOND)

enum {
    SOCKET_MODE = 0660,
    FOLDER_MODE = 0755,
    LOCK_TRIES = 100,
    ACCEPTS_PER_TURN = 8,
};

struct socket_file {
    int fd; /* -1 when closed */
    struct sockaddr_un address;
    bool ours; /* we made the file, and `identity` tells it from a successor's */
    struct stat identity;
};

struct listener {
    struct server *server;
    struct socket_file file;
    struct event *readable, *retry;
    bool warned;
};

static int open_socket(void)
{
    return socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
}

static bool find_group(const char *name, gid_t *id, struct fault *fault)
{
    *id = NO_GROUP;
    if (!*name)
        return true;

    const struct group *group = getgrnam(name);
    char *end;
    const unsigned long long number = strtoull(name, &end, 10);

    if (!group && (*end || number >= NO_GROUP))
        return fault_set(fault, FAULT_NOT_FOUND,
                         "there is no group \"%s\"; create it or change socket-group", name);
    *id = group ? group->gr_gid : (gid_t)number;
    return true;
}

/* /run/oledd is gone after each boot. If this fails, bind() reports it. */
static void make_folder(const char *folder)
{
    const mode_t mask = umask(0); /* a strict one would shut the group out */

    mkdir(folder, FOLDER_MODE);
    umask(mask);
}

/*
 * Between bind() and listen() a socket looks stale, so daemons that start together take turns.
 * Anyone can lock a folder like /tmp, so after a second we go on without. Returns -1 then.
 */
static int lock_folder(const char *folder)
{
    const struct timespec pause = timespec_from_ns(LOCK_PAUSE);
    const int fd = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);

    if (fd < 0)
        return -1;
    for (int i = 0; i < LOCK_TRIES; i++) {
        if (flock(fd, LOCK_EX | LOCK_NB) == 0)
            return fd;
        if (errno != EWOULDBLOCK)
            break;
        nanosleep(&pause, NULL);
    }
    close(fd);
    return -1;
}

/* Returns 0 or an errno. */
static int try_connect(const struct sockaddr_un *address)
{
    const int fd = open_socket();

    if (fd < 0)
        return errno;

    const int error = connect(fd, (const struct sockaddr *)address, sizeof(*address)) ? errno : 0;

    close(fd);
    return error;
}

/* Only a refused connection proves that a socket's owner is dead. */
static bool remove_stale(const struct sockaddr_un *address, struct fault *fault)
{
    const char *path = address->sun_path;
    struct stat status;

    if (lstat(path, &status) < 0)
        return true;
    if (!S_ISSOCK(status.st_mode))
        return fault_set(fault, FAULT_SYSTEM,
                         "%s exists and is not a socket; move it or choose another --socket", path);

    const int error = try_connect(address);

    if (error == 0 || error == EAGAIN)
        return fault_set(fault, FAULT_SYSTEM,
                         "another oledd is already listening on %s; stop it (systemctl stop "
                         "oledd.socket oledd) or choose another --socket",
                         path);
    if (error != ECONNREFUSED)
        return fault_set(fault, FAULT_SYSTEM, "%s may be in use (%s); choose another --socket",
                         path, strerror(error));
    return unlink(path) == 0 ||
           fault_set(fault, FAULT_SYSTEM, "can't remove the stale socket %s: %s", path,
                     strerror(errno));
}

static bool bind_and_listen(struct socket_file *file, gid_t group, struct fault *fault)
{
    const char *path = file->address.sun_path;
    const mode_t mask = umask(ACCESSPERMS & ~SOCKET_MODE);
    const int bound =
        bind(file->fd, (const struct sockaddr *)&file->address, sizeof(file->address));

    umask(mask);
    if (bound < 0)
        return fault_set(fault, FAULT_SYSTEM,
                         "can't create the socket %s: %s; choose a place that you may write to, "
                         "as in --socket /tmp/oled.sock",
                         path, strerror(errno));
    file->ours = lstat(path, &file->identity) == 0;
    if (group != NO_GROUP && lchown(path, (uid_t)-1, group) < 0)
        return fault_set(fault, FAULT_SYSTEM,
                         "can't give %s to the socket-group: %s; oledd's user must be a member",
                         path, strerror(errno));
    return listen(file->fd, SOMAXCONN) == 0 ||
           fault_set(fault, FAULT_SYSTEM, "can't listen on %s: %s", path, strerror(errno));
}

/* Close it after a failure too. `group` may be empty. */
static bool socket_file_open(struct socket_file *file, const char *path, const char *group,
                             struct fault *fault)
{
    char copy[sizeof(file->address.sun_path)];
    gid_t group_id;

    *file = (struct socket_file){.fd = open_socket(), .address.sun_family = AF_UNIX};
    if (file->fd < 0)
        return fault_set(fault, FAULT_SYSTEM, "can't open a socket: %s", strerror(errno));
    if (!find_group(group, &group_id, fault))
        return false;
    snprintf(file->address.sun_path, sizeof(file->address.sun_path), "%s", path);
    snprintf(copy, sizeof(copy), "%s", path);

    const char *folder = dirname(copy);

    make_folder(folder);

    const int lock = lock_folder(folder);
    const bool open = remove_stale(&file->address, fault) && bind_and_listen(file, group_id, fault);

    if (lock >= 0)
        close(lock);
    return open;
}

static void socket_file_close(struct socket_file *file)
{
    struct stat status;

    if (file->ours && lstat(file->address.sun_path, &status) == 0 &&
        status.st_dev == file->identity.st_dev && status.st_ino == file->identity.st_ino)
        unlink(file->address.sun_path);
    if (file->fd >= 0)
        close(file->fd);
    *file = (struct socket_file){.fd = -1};
}

static void on_retry(evutil_socket_t fd, short what, void *context)
{
    struct listener *listener = context;

    (void)fd, (void)what;
    event_add(listener->readable, NULL);
}

/* Out of descriptors or memory the socket stays readable, and the loop would spin. */
static void pause_accepting(struct listener *listener)
{
    static const struct timeval pause = {.tv_usec = 200000};

    if (!listener->warned)
        log_warning("can't accept a client for now: %s", strerror(errno));
    listener->warned = true;
    event_del(listener->readable);
    event_add(listener->retry, &pause);
}

static void on_readable(evutil_socket_t fd, short what, void *context)
{
    struct listener *listener = context;

    (void)what;
    for (int i = 0; i < ACCEPTS_PER_TURN; i++) {
        const int connection = accept4(fd, NULL, NULL, SOCK_NONBLOCK | SOCK_CLOEXEC);

        if (connection < 0) {
            if (errno == EAGAIN)
                listener->warned = false;
            else if (errno != EINTR && errno != ECONNABORTED)
                pause_accepting(listener);
            return;
        }

        struct client *client = client_create(listener->server, connection);

        if (client)
            fairness_limit_clients(client);
    }
}

static bool adopt_socket(struct socket_file *file, int count, struct fault *fault)
{
    socklen_t size = sizeof(file->address);

    if (count != 1 || sd_is_socket_unix(SD_LISTEN_FDS_START, SOCK_STREAM, 1, NULL, 0) <= 0)
        return fault_set(fault, FAULT_SYSTEM,
                         "socket activation must pass one listening Unix stream socket");
    file->fd = SD_LISTEN_FDS_START;
    if (getsockname(file->fd, (struct sockaddr *)&file->address, &size) < 0 ||
        evutil_make_socket_nonblocking(file->fd) < 0)
        return fault_set(fault, FAULT_SYSTEM, "can't use the socket from systemd: %s",
                         strerror(errno));
    return true;
}

static bool listener_start(struct listener *listener, struct fault *fault)
{
    const struct config *config = &listener->server->running;
    struct event_base *base = listener->server->base;
    const int passed = sd_listen_fds(true);

    if (passed > 0
            ? !adopt_socket(&listener->file, passed, fault)
            : !socket_file_open(&listener->file, config->socket, config->socket_group, fault))
        return false;
    listener->readable =
        event_new(base, listener->file.fd, EV_READ | EV_PERSIST, on_readable, listener);
    listener->retry = evtimer_new(base, on_retry, listener);
    return (listener->readable && listener->retry && event_add(listener->readable, NULL) == 0) ||
           fault_set(fault, FAULT_SYSTEM, "can't watch the socket");
}

struct listener *listener_create(struct server *server, struct fault *fault)
{
    struct listener *listener = malloc(sizeof(*listener));

    if (!listener) {
        fault_set(fault, FAULT_SYSTEM, "out of memory");
        return NULL;
    }
    *listener = (struct listener){.server = server, .file.fd = -1};
    if (listener_start(listener, fault))
        return listener;
    listener_destroy(listener);
    return NULL;
}

void listener_destroy(struct listener *listener)
{
    if (!listener)
        return;
    if (listener->readable)
        event_free(listener->readable);
    if (listener->retry)
        event_free(listener->retry);
    socket_file_close(&listener->file);
    free(listener);
}

const char *listener_path(const struct listener *listener)
{
    return listener->file.address.sun_path;
}
