#include "daemon/refresh/report.h"

#define STEPS 16

static unsigned bucket_of(int64_t us)
{
    unsigned doublings = 0;

    for (; us >= 2 * STEPS; us /= 2)
        doublings++;
    return MIN(doublings * STEPS + (unsigned)us, LATENESS_BUCKETS - 1);
}

static double bucket_end_us(unsigned bucket)
{
    const unsigned doublings = bucket < 2 * STEPS ? 0 : bucket / STEPS - 1;

    return (double)((bucket - doublings * STEPS + 1) << doublings);
}

void lateness_add(struct lateness *lateness, int64_t late_ns)
{
    lateness->max_ns = MAX(lateness->max_ns, late_ns);
    if (++lateness->counts[bucket_of(MAX(late_ns, 0) / MICROSECOND)] < UINT32_MAX)
        return;
    /* After a year or two a count is full; halving them all keeps the quantiles. */
    for (unsigned i = 0; i < LATENESS_BUCKETS; i++)
        lateness->counts[i] /= 2;
}

double lateness_quantile_us(const struct lateness *lateness, double part)
{
    double total = 0, below = 0;

    for (unsigned i = 0; i < LATENESS_BUCKETS; i++)
        total += lateness->counts[i];
    for (unsigned i = 0; i < LATENESS_BUCKETS; i++) {
        below += lateness->counts[i];
        if (below >= total * part)
            return MIN(bucket_end_us(i), (double)lateness->max_ns / MICROSECOND);
    }
    return 0;
}

void tally_update(struct tally *tally, int64_t now_ns, struct report *report)
{
    const int64_t span_ns = now_ns - tally->start_ns;

    if (span_ns <= 0 || (span_ns < SECOND && !tally->first))
        return;
    report->cycle_rate = (double)tally->cycles * SECOND / (double)span_ns;
    report->bus_load = MIN((double)tally->busy_ns / (double)span_ns, 1);
    if (span_ns >= SECOND)
        *tally = (struct tally){.start_ns = now_ns};
}
