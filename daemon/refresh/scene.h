/*
 * All that the panel should be doing, as the event loop hands it to the refresh thread. A scene is
 * complete in itself: skipping one loses nothing, and the newest is enough to restore a panel that
 * has lost power.
 */
#ifndef DAEMON_REFRESH_SCENE_H
#define DAEMON_REFRESH_SCENE_H

#include "daemon/mode/mode.h"
#include "daemon/refresh/command_queue.h"

struct scroll {
    uint32_t serial;
    bool running;
    uint64_t after;       /* it starts once the queued command of this number has been sent */
    struct setting setup; /* its command is NULL until there is one */
};

struct scene {
    uint64_t serial;
    /* Each of these counts requests; a change is what matters. */
    uint64_t frame;
    uint32_t init;      /* initialise the chip again */
    uint32_t reset;     /* ... and pulse its reset line first */
    uint32_t recording; /* restate the chip's state on the tap */

    bool on;
    bool power; /* false while `on` only in `raw`, where a client has turned the display off */
    bool locked;
    bool tapped;
    bool fast_scan; /* `registers` have the fastest clock in place of the usual one */
    struct drive drive;
    struct registers registers;
    struct registers at_rest; /* a normal scan with the pump off */
    struct scroll scroll;
    struct picture picture;
    struct command_queue queue;
};

#endif
