/*
 * The bus of `--bus sim`. It takes as long as a real one and keeps nothing: the simulated panel
 * gets its bytes from the refresh thread's tap, so that its work stays off that thread.
 */
#ifndef DAEMON_BUS_SIMULATED_H
#define DAEMON_BUS_SIMULATED_H

#include "daemon/bus/bus.h"

/* How a real board falls short of its clock. */
struct simulated_board {
    double idle_clock; /* the part of its clock that the bus has while the core idles */
    double busy;       /* the part of all quarter seconds in which the core is busy */
    int call_us;       /* that each transfer costs besides its bytes */
    int late_us;       /* one transfer in eight returns late, by up to this */
};

/* The traits of a real bus of this kind. A `hz` of 0 takes the usual clock. */
struct bus_traits simulated_traits(bool spi, uint32_t hz, const struct bus_target *target);

/* The panel answers at panel_address only. Returns NULL with a fault. */
struct bus *simulated_open(const struct bus_config *config, const struct bus_target *target,
                           bool spi, uint8_t panel_address, const struct simulated_board *board,
                           struct bus_survey *survey, struct fault *fault);

#endif
