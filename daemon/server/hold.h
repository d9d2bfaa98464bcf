/* Replies that wait for the glass. Meanwhile their client's next request waits too. */
#ifndef DAEMON_SERVER_HOLD_H
#define DAEMON_SERVER_HOLD_H

#include <cjson/cJSON.h>
#include <stdint.h>

struct client;
struct server;

/* A reply passes through these in order; only a snapshot goes beyond HOLD_FOR_GLASS. */
enum hold_state {
    HOLD_NONE,
    HOLD_FOR_TICKET, /* the canvas has yet to be rendered */
    HOLD_FOR_GLASS,
    HOLD_FOR_REST,
    HOLD_FOR_CAMERA, /* the display takes one exposure at a time */
    HOLD_FOR_EXPOSURE,
};

struct hold {
    enum hold_state state;
    cJSON *reply;
    int64_t exposure_ns; /* 0 if it is no snapshot */
    uint64_t ticket;
    int64_t deadline_ns; /* of the present state */
};

/* Takes over the reply. */
void hold_begin(struct client *client, cJSON *reply, int64_t exposure_ns);

/* Call after rendering. Sends the replies that are due. */
void holds_advance(struct server *server, int64_t now_ns);
/* Call when the display has been replaced, and with it the tickets and the exposure. */
void holds_restart(struct server *server);

#endif
