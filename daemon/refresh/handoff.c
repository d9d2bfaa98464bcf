#include "daemon/refresh/handoff.h"

/* Marks a spare slot that the reader has not seen. */
#define FRESH 4u

void handoff_init(struct handoff *handoff)
{
    handoff->writing = 0;
    handoff->reading = 1;
    atomic_init(&handoff->spare, 2);
}

void handoff_publish(struct handoff *handoff)
{
    handoff->writing = atomic_exchange(&handoff->spare, handoff->writing | FRESH) & ~FRESH;
}

bool handoff_take(struct handoff *handoff)
{
    if (!(atomic_load(&handoff->spare) & FRESH))
        return false;
    handoff->reading = atomic_exchange(&handoff->spare, handoff->reading) & ~FRESH;
    return true;
}
