/* One timed message to the panel, on either kind of bus. */
#ifndef PROTO_TRAFFIC_H
#define PROTO_TRAFFIC_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum traffic_kind {
    TRAFFIC_SENT,
    TRAFFIC_FAILED, /* part of a transfer that failed: any prefix of it may have arrived */
    TRAFFIC_STATE,  /* never on the wire: restates what the chip holds as a recording starts */
    TRAFFIC_RESET,  /* the reset line was pulsed; no bytes */
    TRAFFIC_LOST,   /* the reader fell behind and messages are missing here; no bytes */
};

struct traffic {
    enum traffic_kind kind;
    bool data;        /* RAM bytes, else commands */
    int64_t start_ns; /* byte i is complete at start_ns + (i + 1) * byte_ns */
    int64_t byte_ns;
    size_t length;
    const uint8_t *bytes; /* without the I2C address and control byte */
};

#endif
