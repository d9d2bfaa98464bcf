#include "daemon/refresh/rate_watch.h"

#include "common/util.h"

#define TOO_LONG_NS (300 * MILLISECOND)
/* However long a stall is, it takes this many slow cycles. */
#define LEAST_CYCLES 3

#define ERROR_WINDOW_NS (4 * SECOND)
#define TOO_MANY_ERRORS 6

bool rate_watch_cycle(struct rate_watch *watch, int64_t now_ns, int rate)
{
    const int64_t planned_ns = SECOND / rate;
    const int64_t cycle_ns = watch->last_ns ? now_ns - watch->last_ns : planned_ns;

    watch->last_ns = now_ns;
    /* A cycle is slow if it would make less than four fifths of the rate. */
    if (cycle_ns * 4 > planned_ns * 5) {
        watch->cycle_ns = cycle_ns;
        watch->slow_ns += MIN(cycle_ns, TOO_LONG_NS / LEAST_CYCLES);
    } else {
        watch->slow_ns = MAX(watch->slow_ns - 3 * planned_ns, 0);
    }
    watch->slow_ns = MIN(watch->slow_ns, TOO_LONG_NS);
    return watch->slow_ns == TOO_LONG_NS;
}

bool error_watch_add(struct error_watch *watch, int64_t now_ns)
{
    if (now_ns - watch->first_ns > ERROR_WINDOW_NS)
        *watch = (struct error_watch){.first_ns = now_ns};
    return ++watch->errors >= TOO_MANY_ERRORS;
}
