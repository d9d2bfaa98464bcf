#include "daemon/server/listener.h"

#include <errno.h>
#include <event2/event.h>
#include <stdlib.h>
#include <string.h>
#include <systemd/sd-daemon.h>
#include <unistd.h>

#include "daemon/log.h"
#include "daemon/server/fairness.h"
#include "daemon/server/server.h"
#include "daemon/server/socket_file.h"

enum {
    ACCEPTS_PER_TURN = 8
};

struct listener {
    struct server *server;
    struct socket_file file;
    struct event *readable, *retry;
    bool warned;
};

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
