/* Watches for what would make gray unsteady: slow cycles, bus errors and a clock that swings. */
#ifndef DAEMON_REFRESH_RATE_WATCH_H
#define DAEMON_REFRESH_RATE_WATCH_H

#include "daemon/bus/wire.h"

/*
 * A mode that runs well under its rate is a strobe, and a hazard to people who are sensitive to
 * one, so it must be noticed within a few flashes; yet a single stall is none. All zero is fresh.
 */
struct rate_watch {
    int64_t last_ns;  /* when the last cycle ended */
    int64_t slow_ns;  /* time spent in slow cycles, less what cycles on time have made up for */
    int64_t cycle_ns; /* the last slow one */
};

/* Call at the end of each cycle. Returns whether cycles keep taking longer than `slowest_ns`. */
bool rate_watch_cycle(struct rate_watch *watch, int64_t now_ns, int64_t slowest_ns);

/* Each bus error blanks the panel for an init, and a launched mode keeps provoking the next. */
struct error_watch {
    int64_t first_ns;
    int errors; /* since then */
};

/* Returns whether errors come so often that the panel blinks. */
bool error_watch_add(struct error_watch *watch, int64_t now_ns);

/* A Pi's bus slows whenever its core idles or is hot, so the slowest clock is remembered. */
struct clock_watch {
    int64_t slowest_ns, fastest_ns; /* of a byte: lately, and ever */
    int64_t slow_at_ns;             /* when the bus was last about that slow */
    int64_t patience_ns;            /* after so long without that, it is forgotten */
    size_t samples;                 /* that the meter had at the last call */
};

void clock_watch_start(struct clock_watch *watch, const struct bus_traits *traits,
                       const struct wire *wire, int64_t now_ns);
/* Call after each transfer that has succeeded. */
void clock_watch_follow(struct clock_watch *watch, const struct wire_meter *meter, int64_t now_ns);
/* Whether the bus has lately been well below its full speed. */
bool clock_watch_sags(const struct clock_watch *watch);

#endif
