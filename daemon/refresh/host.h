/* All that the refresh loop asks of the system besides the bus. Tests put a virtual clock here. */
#ifndef DAEMON_REFRESH_HOST_H
#define DAEMON_REFRESH_HOST_H

#include <stdint.h>

struct host {
    int64_t (*now)(struct host *host);
    void (*sleep_until)(struct host *host, int64_t time_ns);
    /* Like sleep_until, but wake() ends it. */
    void (*idle_until)(struct host *host, int64_t time_ns);
    /* Called by the event loop: there is a new scene. */
    void (*wake)(struct host *host);
    /* Tells the event loop that there is a new report, or traffic on the tap. */
    void (*notify)(struct host *host);
};

#endif
