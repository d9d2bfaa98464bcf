/* Replies that wait until the panel shows a change. The client's next request waits with them. */
#ifndef DAEMON_SERVER_DEFERRED_H
#define DAEMON_SERVER_DEFERRED_H

#include <cjson/cJSON.h>
#include <stdbool.h>
#include <stdint.h>

struct client;
struct server;

struct deferred {
    cJSON *reply;        /* NULL if none is held */
    int64_t exposure_ns; /* 0 if it is no snapshot */
    bool more; /* the client has more to draw, so `auto` may go on holding the picture back */
    uint64_t ticket;
    uint64_t losses;     /* the display's count of lost commands, when the request was made */
    int64_t deadline_ns; /* of the client's present state */
};

/* Takes over the reply. */
void deferred_begin(struct client *client, cJSON *reply, int64_t exposure_ns, bool more);

/* Call after rendering. Sends the replies that are due, and returns when to call again. */
int64_t deferred_advance_all(struct server *server, int64_t now_ns);
/* Call when the display has been replaced, and with it the tickets and the exposure. */
void deferred_restart_all(struct server *server);

#endif
