/* One request on its way through a handler. It has passed request_check() by then. */
#ifndef DAEMON_SERVER_CALL_H
#define DAEMON_SERVER_CALL_H

#include <cjson/cJSON.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "common/fault.h"

struct display;
struct recorder;
struct server;
struct compositor;

struct call {
    const cJSON *request;
    const uint8_t *payload; /* the raw bytes that followed the line, or NULL */
    size_t payload_size;
    uint64_t client; /* never 0, never reused */
    bool privileged; /* the peer is root or the daemon's user */

    struct server *server;
    struct display *display;
    struct compositor *compositor;
    struct recorder *recorder;

    cJSON *reply;        /* the handler adds its fields */
    bool wait;           /* set by the handler: hold the reply until all changes are on the glass */
    int64_t exposure_ns; /* set by the handler: after that, add a snapshot to the reply */
    bool may_wait_for_font;
    bool waits_for_font; /* set by a handler that fails: try again when a font has been loaded */
    struct fault fault;
};

/* Lists of handlers end with an entry that has no name. */
struct handler {
    const char *name;
    bool (*run)(struct call *call); /* false with call->fault set, and nothing changed */
};

/* Those that live in files of their own. */
bool handle_status(struct call *call);
bool handle_configure(struct call *call);

extern const struct handler handlers_panel[];
extern const struct handler handlers_features[];
extern const struct handler handlers_canvas[];
extern const struct handler handlers_record[];

#endif
