/* How fast a bus really is. */
#ifndef DAEMON_BUS_CLOCK_H
#define DAEMON_BUS_CLOCK_H

#include <stdint.h>

#include "daemon/bus/bus.h"

/* The clock that the device tree asks of an adapter such as "i2c-1", or 0 if it doesn't say. */
uint32_t clock_read_declared(const char *adapter);

/* The clock that timed transfers of NOPs suggest, or 0 if they fail or take no time. */
uint32_t clock_measure(struct bus *bus, uint8_t nop);

/*
 * Sets an I2C bus's `hz` and `measured_hz` from those two, either of which may be 0. Writes
 * advice if they disagree or nothing is known.
 */
void clock_reconcile(uint32_t declared, uint32_t timed, struct bus_traits *traits,
                     struct bus_survey *survey);

/* The better estimate of a clock that is at most `hz`: `timed`, unless that is only noise. */
uint32_t clock_estimate(uint32_t hz, uint32_t timed);

#endif
