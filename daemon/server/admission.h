/*
 * When a request may use the display's command queue. The queue is kept short, and a request that
 * finds it full waits unread in its connection, with all that follows it there. So an "ok" is never
 * taken back, and a client that floods the bus can't get ahead of the others.
 */
#ifndef DAEMON_SERVER_ADMISSION_H
#define DAEMON_SERVER_ADMISSION_H

#include <stdbool.h>
#include <stdint.h>

#include "common/fault.h"

struct client;
struct server;

enum queue_need {
    NEEDS_NOTHING,
    NEEDS_ROOM, /* it may queue commands */
    NEEDS_SENT, /* it must not overtake the commands that are queued */
};

enum admission_verdict {
    ADMISSION_RUN,
    ADMISSION_WAIT,
    ADMISSION_REFUSE, /* it has waited too long, or is too large to be kept */
};

/* A client's part. All zero for a new one. */
struct admission {
    enum queue_need waits_for; /* until its request runs, so also once it has been resumed */
    int64_t since_ns;
    int64_t used_ns; /* its bus time, on a scale that all clients share; the least goes first */
};

/* After ADMISSION_WAIT the client awaits the queue. Ask again when it has been resumed. */
enum admission_verdict admission_ask(struct client *client, enum queue_need need,
                                     struct fault *fault);
/* Counts the bus time that an admitted request has queued against its client. */
void admission_charge(struct client *client, int64_t bus_ns);

/* Call once a turn. Resumes whoever is next, and returns when a wait times out. */
int64_t admission_advance(struct server *server, int64_t now_ns);

#endif
