/* The socket that clients connect to: systemd's, or one of our own. */
#ifndef DAEMON_SERVER_LISTENER_H
#define DAEMON_SERVER_LISTENER_H

#include "common/fault.h"

struct listener;
struct server;

/* Returns NULL with a fault. */
struct listener *listener_create(struct server *server, struct fault *fault);
/* Takes NULL too. */
void listener_destroy(struct listener *listener);

const char *listener_path(const struct listener *listener);

#endif
