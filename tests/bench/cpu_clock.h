#ifndef TESTS_BENCH_CPU_CLOCK_H
#define TESTS_BENCH_CPU_CLOCK_H

#include "common/util.h"

/* User and system time, of a thread or a process. */
static inline int64_t cpu_clock_ns(clockid_t clock)
{
    struct timespec used;

    clock_gettime(clock, &used);
    return used.tv_sec * SECOND + used.tv_nsec;
}

#endif
