/*
 * A triple buffer's bookkeeping, between one writer and one reader. Each owns one of three slots
 * and swaps it with the spare, so neither ever waits and the reader always gets the newest.
 */
#ifndef DAEMON_REFRESH_HANDOFF_H
#define DAEMON_REFRESH_HANDOFF_H

#include <stdatomic.h>
#include <stdbool.h>

#define HANDOFF_SLOTS 3

struct handoff {
    unsigned writing; /* the writer's slot */
    unsigned reading; /* the reader's slot */
    atomic_uint spare;
};

void handoff_init(struct handoff *handoff);
/* Gives away the slot just written. */
void handoff_publish(struct handoff *handoff);
/* Moves the reader to the newest slot. Returns false if it has that already. */
bool handoff_take(struct handoff *handoff);

#endif
