#include "daemon/bus/clock.h"

#include <stdio.h>

#include "common/util.h"

#define I2C_STANDARD_HZ 100000u
#define I2C_FAST_HZ 400000u
#define I2C_FAST_PLUS_HZ 1000000u

/* What is allowed for the error of a measurement. */
#define TOLERANCE_PERCENT 8

static uint32_t percent_of(uint32_t hz, unsigned percent)
{
    return (uint32_t)MIN((uint64_t)hz * percent / 100, UINT32_MAX);
}

/* Gaps between bytes make a bus seem slower than its clock, which is likely a standard one. */
static uint32_t standard_rate_above(uint32_t timed)
{
    static const uint32_t rates[] = {I2C_STANDARD_HZ, I2C_FAST_HZ, I2C_FAST_PLUS_HZ};

    for (size_t i = 0; i < ARRAY_SIZE(rates); i++)
        if (timed <= percent_of(rates[i], 100 + TOLERANCE_PERCENT))
            return rates[i];
    return I2C_CREDIBLE_HZ;
}

bool clock_differs(uint32_t timed, uint32_t hz)
{
    return timed < percent_of(hz, 100 - TOLERANCE_PERCENT) ||
           timed > percent_of(hz, 100 + TOLERANCE_PERCENT);
}

void clock_reconcile(struct bus_traits *traits, uint32_t timed)
{
    const uint32_t declared = traits->declared_hz;

    if (traits->hz_given)
        return;
    if (timed > declared && (traits->spi || timed > I2C_CREDIBLE_HZ))
        timed = 0;
    if (!declared && !timed) {
        /* Safe both ways: holds long enough for a fast bus, plans small enough for a slow one. */
        traits->hz = I2C_FAST_PLUS_HZ;
        traits->measured_hz = I2C_STANDARD_HZ;
        traits->hz_guessed = false;
        return;
    }
    traits->hz_guessed = timed > percent_of(declared, 100 + TOLERANCE_PERCENT);
    traits->hz = traits->hz_guessed ? standard_rate_above(timed) : declared;
    traits->measured_hz =
        timed && timed < percent_of(traits->hz, 100 - TOLERANCE_PERCENT) ? timed : traits->hz;
}

bool clock_sagged_at_start(const struct bus_traits *traits)
{
    return traits->measured_hz < percent_of(traits->declared_hz, CLOCK_SLOW_PERCENT);
}

void clock_advise_sag(uint32_t hz, uint32_t slowest_hz, char *text, size_t size)
{
    snprintf(text, size,
             "the bus is set to %u kHz but runs at about %u kHz; on a Raspberry Pi 3, 4 or Zero it "
             "slows with the core, when that is idle or hot: `oledctl doctor` says how to pin it",
             hz / 1000, slowest_hz / 1000);
}

void clock_advise(const struct bus_traits *traits, char *text, size_t size)
{
    const uint32_t declared = traits->declared_hz;

    if (traits->hz_given)
        return;
    if (!declared && !traits->hz_guessed)
        snprintf(text, size,
                 "the bus clock is unknown, so oledd plans for 100 kHz to 1 MHz; "
                 "give the real one with --bus-hz");
    else if (declared && traits->hz_guessed)
        snprintf(text, size,
                 "the bus is set to %u kHz but runs at about %u kHz; "
                 "if that is wrong, give the real clock with --bus-hz",
                 declared / 1000, traits->measured_hz / 1000);
    else if (clock_sagged_at_start(traits))
        clock_advise_sag(declared, traits->measured_hz, text, size);
}
