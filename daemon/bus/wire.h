/*
 * How long bytes take on the bus. There are two answers, because a Pi's I2C clock sags with its
 * core clock: the least time, for whatever must not happen too early, and the expected time, for
 * whatever must be over by a deadline.
 */
#ifndef DAEMON_BUS_WIRE_H
#define DAEMON_BUS_WIRE_H

#include "common/util.h"
#include "daemon/bus/bus.h"

/* What entering and leaving the kernel adds to a transfer. */
#define WIRE_TRANSFER_NS (40 * MICROSECOND)
/*
 * A message that costs less has only the kernel's usual share, which the modes allow for as they
 * run. More is an adapter that waits for USB frames, or sleeps.
 */
#define WIRE_SLOW_MESSAGE_NS (500 * MICROSECOND)

struct wire {
    bool spi;
    bool atomic;         /* several messages can share a transfer */
    size_t max_message;  /* payload bytes */
    size_t max_transfer; /* wire bytes */
    int64_t least_byte_ns;
    int64_t byte_ns;
    int64_t message_ns; /* what a slow adapter adds to each message, or 0 */
    bool spins;         /* a transfer keeps the processor busy for as long as it lasts */

    /* Why the figures above are not the usual ones, for adapter_advise(). */
    bool limit_found, chains_failed, sped_up;
};

/* Follows the real speed of the bus from the transfers that it is shown. */
struct wire_meter {
    int64_t samples[6];
    size_t count;
};

/* max_transfer is the user's cap, or 0. */
struct wire wire_from_traits(const struct bus_traits *traits, size_t max_transfer);
uint32_t wire_hz(const struct wire *wire);

/* Payload plus the address and control byte of each I2C message. */
size_t wire_bytes(const struct wire *wire, size_t payload, size_t messages);
/* The time on the wire alone, if a byte takes byte_ns. */
int64_t wire_span_ns(const struct wire *wire, size_t payload, size_t messages, int64_t byte_ns);
int64_t wire_least_ns(const struct wire *wire, size_t payload, size_t messages);
/* Includes what messages cost, also those that the bus's limits cut a long payload into. */
int64_t wire_expected_ns(const struct wire *wire, size_t payload, size_t messages);
/* The payload bytes that fit into a time. */
size_t wire_payload_in(const struct wire *wire, int64_t ns);

/* The time that a byte took in a transfer, not below the least possible. */
int64_t wire_observed_byte_ns(const struct wire *wire, size_t payload, size_t messages,
                              int64_t elapsed_ns);
/* Corrects the times of bytes and messages from a transfer that has succeeded. */
void wire_measure(struct wire *wire, struct wire_meter *meter, size_t payload, size_t messages,
                  int64_t elapsed_ns);

#endif
