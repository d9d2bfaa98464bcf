#include "daemon/refresh/tap.h"

#include <assert.h>
#include <string.h>

#include "common/util.h"

static unsigned copy_in(struct tap *tap, unsigned position, const void *from, size_t size)
{
    const size_t at = position % TAP_SIZE, first = MIN(size, TAP_SIZE - at);

    memcpy(tap->ring + at, from, first);
    memcpy(tap->ring, (const uint8_t *)from + first, size - first);
    return position + (unsigned)size;
}

static unsigned copy_out(const struct tap *tap, unsigned position, void *to, size_t size)
{
    const size_t at = position % TAP_SIZE, first = MIN(size, TAP_SIZE - at);

    memcpy(to, tap->ring + at, first);
    memcpy((uint8_t *)to + first, tap->ring, size - first);
    return position + (unsigned)size;
}

static unsigned used(struct tap *tap)
{
    return atomic_load(&tap->written) - atomic_load(&tap->read);
}

void tap_write(struct tap *tap, const struct traffic *traffic)
{
    const struct traffic gap = {.kind = TRAFFIC_LOST, .start_ns = traffic->start_ns};
    unsigned position = atomic_load(&tap->written);

    assert(traffic->length <= TAP_MAX_MESSAGE);
    if (used(tap) + sizeof(gap) + sizeof(*traffic) + traffic->length > TAP_SIZE) {
        tap->dropping = true;
        return;
    }
    if (tap->dropping)
        position = copy_in(tap, position, &gap, sizeof(gap));
    tap->dropping = false;
    position = copy_in(tap, position, traffic, sizeof(*traffic));
    if (traffic->length > 0)
        position = copy_in(tap, position, traffic->bytes, traffic->length);
    atomic_store(&tap->written, position);
}

bool tap_filling(struct tap *tap)
{
    return used(tap) > TAP_SIZE / 16;
}

bool tap_read(struct tap *tap, struct traffic *traffic, uint8_t bytes[TAP_MAX_MESSAGE])
{
    unsigned position = atomic_load(&tap->read);

    if (position == atomic_load(&tap->written))
        return false;
    position = copy_out(tap, position, traffic, sizeof(*traffic));
    position = copy_out(tap, position, bytes, traffic->length);
    traffic->bytes = bytes;
    atomic_store(&tap->read, position);
    return true;
}
