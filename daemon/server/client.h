/* One connection: its buffers, its share of the event loop and its end. */
#ifndef DAEMON_SERVER_CLIENT_H
#define DAEMON_SERVER_CLIENT_H

#include <sys/queue.h>
#include <sys/socket.h>

#include "daemon/server/hold.h"
#include "daemon/server/intake.h"

struct server;

struct client {
    TAILQ_ENTRY(client) link;
    struct server *server;
    uint64_t number;
    struct ucred peer;
    bool privileged;

    int fd;
    struct event *readable, *writable;
    struct intake intake;
    struct evbuffer *output;
    struct hold hold;

    bool hungry;         /* every whole request has been served */
    bool deaf;           /* it takes no replies any more; its requests still count */
    bool broken;         /* it is to be closed at once */
    int64_t progress_ns; /* when it was last seen not to stall */
    uint64_t last_turn;  /* in which it was served */
};

/* Takes over the descriptor, and closes it on failure. */
void client_admit(struct server *server, int fd);
void client_destroy(struct client *client);

/* Whether it may have a request that can be served now. */
bool client_is_ready(const struct client *client);
/* Runs a ready client's waiting requests for one slice of time. */
void client_serve(struct client *client);
/* Queues a reply, and frees it. */
void client_reply(struct client *client, cJSON *reply);
/* Ends a turn, and perhaps the client. Returns when it needs the next turn, or SERVER_NEVER. */
int64_t client_settle(struct client *client, int64_t now_ns);

#endif
