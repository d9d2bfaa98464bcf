/* Keeps a recording of the bus traffic in memory until a client fetches it. */
#ifndef DAEMON_SERVER_RECORDER_H
#define DAEMON_SERVER_RECORDER_H

#include <stdbool.h>
#include <stddef.h>

#include "common/fault.h"

struct display;
struct display_config;
struct recorder;

struct recording {
    int serial; /* counts the recordings, from 1 */
    bool running;
    bool full;
    size_t messages;
    size_t gaps;
    char *text; /* not terminated; NULL when there is no recording */
    size_t size;
};

/* Returns NULL when out of memory. */
struct recorder *recorder_create(void);
void recorder_destroy(struct recorder *recorder);

/* Replaces any earlier recording with one of at most `limit` bytes. */
bool recorder_start(struct recorder *recorder, struct display *display,
                    const struct display_config *config, size_t limit, struct fault *fault);

/* Call before the display is closed. A running recording must then be attached again, or stopped.
 */
void recorder_detach(struct recorder *recorder);
/* Lets a running recording go on with another display of the same panel. */
void recorder_attach(struct recorder *recorder, struct display *display);

/* Ends a running recording and keeps it. */
void recorder_stop(struct recorder *recorder);
void recorder_discard(struct recorder *recorder);

const struct recording *recorder_recording(const struct recorder *recorder);

#endif
