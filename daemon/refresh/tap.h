/*
 * A copy of the bus traffic, from the refresh thread to the event loop, for the simulated panel
 * and for recordings. The writer never waits: what doesn't fit is dropped, and the gap is marked.
 */
#ifndef DAEMON_REFRESH_TAP_H
#define DAEMON_REFRESH_TAP_H

#include <stdatomic.h>

#include "proto/traffic.h"

#define TAP_SIZE (256u * 1024) /* a power of two, so that the counters may wrap */
#define TAP_MAX_MESSAGE 8192

/* All zero is empty. */
struct tap {
    atomic_uint written, read;
    bool dropping; /* the writer's */
    uint8_t ring[TAP_SIZE];
};

void tap_write(struct tap *tap, const struct traffic *traffic);
/* Whether it is time to wake the reader. */
bool tap_filling(struct tap *tap);
/* Returns false when empty. traffic->bytes will point at `bytes`. */
bool tap_read(struct tap *tap, struct traffic *traffic, uint8_t bytes[TAP_MAX_MESSAGE]);

#endif
