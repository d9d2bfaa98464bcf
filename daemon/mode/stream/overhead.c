#include "daemon/mode/stream/overhead.h"

#include "common/util.h"

/* Only the quickest of this many cycles counts, as a late wake-up now and then is no overhead. */
#define WINDOW_CYCLES 25
/* The estimate is lowered only after this many windows on time, as each try moves some gray. */
#define ON_TIME_WINDOWS 20
#define MARGIN_NS (20 * MICROSECOND)

void overhead_follow(struct overhead *overhead, int64_t now_ns, int64_t period_ns, int slots)
{
    const int64_t cycle_ns = now_ns - overhead->last_ns;
    int64_t excess_ns;

    overhead->last_ns = now_ns;
    overhead->quickest_ns = overhead->cycles == 0 ? cycle_ns : MIN(overhead->quickest_ns, cycle_ns);
    if (++overhead->cycles < WINDOW_CYCLES)
        return;
    overhead->cycles = 0;
    excess_ns = overhead->quickest_ns / slots - period_ns;
    if (excess_ns > 0) {
        overhead->slot_ns = MIN(overhead->slot_ns + excess_ns + MARGIN_NS, period_ns / 2);
        overhead->on_time_windows = 0;
    } else if (++overhead->on_time_windows == ON_TIME_WINDOWS) {
        overhead->slot_ns = MAX(overhead->slot_ns * 7 / 8 - MARGIN_NS, 0);
        overhead->on_time_windows = 0;
    }
}
