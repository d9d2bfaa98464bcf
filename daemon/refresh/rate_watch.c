#include "daemon/refresh/rate_watch.h"

#include "daemon/bus/clock.h"

#define TOO_LONG_NS (300 * MILLISECOND)
/* However long a stall is, it takes this many slow cycles. */
#define LEAST_CYCLES 3
/* A cycle on time makes up for this much of a slow one. */
#define MADE_UP_PERCENT 240

#define ERROR_WINDOW_NS (4 * SECOND)
#define TOO_MANY_ERRORS 6

#define AGREEING_SAMPLES 4
#define AGREEING_PERCENT 104
/* A reading within this part of another is the same clock. */
#define SAME_CLOCK_PERCENT 110
/* Each time that the clock falls again, it has to be steady for longer. */
#define FIRST_PATIENCE_NS (60 * SECOND)
#define PATIENCE_GROWTH 4
#define MOST_PATIENCE_NS (24 * 3600 * SECOND)

bool rate_watch_cycle(struct rate_watch *watch, int64_t now_ns, int64_t slowest_ns)
{
    const int64_t cycle_ns = watch->last_ns ? now_ns - watch->last_ns : 0;

    watch->last_ns = now_ns;
    if (cycle_ns > slowest_ns) {
        watch->cycle_ns = cycle_ns;
        watch->slow_ns += MIN(cycle_ns, TOO_LONG_NS / LEAST_CYCLES);
    } else {
        watch->slow_ns = MAX(watch->slow_ns - slowest_ns * MADE_UP_PERCENT / 100, 0);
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

/* Where nothing tells the clock, the wire's figures are guesses until it has been timed. */
void clock_watch_start(struct clock_watch *watch, const struct bus_traits *traits,
                       const struct wire *wire, int64_t now_ns)
{
    const bool told =
        !traits->hz_guessed && (traits->declared_hz || traits->measured_hz == traits->hz);

    *watch = (struct clock_watch){
        .slowest_ns = wire->byte_ns,
        .fastest_ns = told ? wire->least_byte_ns : wire->byte_ns,
        .slow_at_ns = now_ns,
        .patience_ns = told ? FIRST_PATIENCE_NS : 0,
    };
}

/*
 * The time of a byte in the last few timed transfers, or 0 unless they agree. They don't if a
 * wake-up was late, or if the clock changed meanwhile.
 */
static int64_t read_clock(const struct wire_meter *meter)
{
    int64_t least_ns = INT64_MAX, most_ns = 0;

    for (size_t age = 1; age <= AGREEING_SAMPLES; age++) {
        const int64_t byte_ns = meter->samples[(meter->count - age) % ARRAY_SIZE(meter->samples)];

        least_ns = MIN(least_ns, byte_ns);
        most_ns = MAX(most_ns, byte_ns);
    }
    return most_ns * 100 <= least_ns * AGREEING_PERCENT ? least_ns : 0;
}

void clock_watch_follow(struct clock_watch *watch, const struct wire_meter *meter, int64_t now_ns)
{
    const bool has_news = meter->count != watch->samples && meter->count >= AGREEING_SAMPLES;
    const int64_t byte_ns = has_news ? read_clock(meter) : 0;

    watch->samples = meter->count;
    if (byte_ns == 0)
        return;
    watch->fastest_ns = MIN(watch->fastest_ns, byte_ns);
    if (byte_ns * SAME_CLOCK_PERCENT < watch->slowest_ns * 100) {
        if (now_ns - watch->slow_at_ns < watch->patience_ns)
            return;
        watch->patience_ns = MIN(watch->patience_ns * PATIENCE_GROWTH, MOST_PATIENCE_NS);
    }
    /* The cost of a call only ever makes a reading longer, so of one clock's the least counts. */
    if (byte_ns < watch->slowest_ns || byte_ns * 100 > watch->slowest_ns * SAME_CLOCK_PERCENT)
        watch->slowest_ns = byte_ns;
    watch->slow_at_ns = now_ns;
    watch->patience_ns = MAX(watch->patience_ns, FIRST_PATIENCE_NS);
}

bool clock_watch_sags(const struct clock_watch *watch)
{
    return watch->fastest_ns * 100 < watch->slowest_ns * CLOCK_SLOW_PERCENT;
}
