/* How fast a bus really is. */
#ifndef DAEMON_BUS_CLOCK_H
#define DAEMON_BUS_CLOCK_H

#include "daemon/bus/bus.h"

/* Below this part of its full speed a bus counts as sagging, and the user should hear of it. */
#define CLOCK_SLOW_PERCENT 75

/* Unless the device tree says so, faster I2C is an emulated adapter, which takes no time. */
#define I2C_CREDIBLE_HZ 1500000u

/*
 * Sets `hz`, `measured_hz` and `hz_guessed` from `declared_hz` and from the clock that timed
 * transfers suggest. Either may be 0. A clock that the user gave stays as it is.
 */
void clock_reconcile(struct bus_traits *traits, uint32_t timed);

/* By more than the error of a measurement. */
bool clock_differs(uint32_t timed, uint32_t hz);

bool clock_sagged_at_start(const struct bus_traits *traits);
void clock_advise_sag(uint32_t hz, uint32_t slowest_hz, char *text, size_t size);
/* Writes advice if an I2C bus's clock is unknown or not the declared one, else nothing. */
void clock_advise(const struct bus_traits *traits, char *text, size_t size);

#endif
