/* Life under a service manager: signals, state notices and the watchdog. */
#ifndef DAEMON_SERVER_SERVICE_H
#define DAEMON_SERVER_SERVICE_H

#include "common/fault.h"

struct server;
struct service;

/* Call before any thread starts, so that all inherit the blocked signals. NULL with a fault. */
struct service *service_create(struct server *server, struct fault *fault);
/* Takes NULL too. */
void service_destroy(struct service *service);

/* Tells the log and systemd what is running. */
void service_announce(struct service *service);

#endif
