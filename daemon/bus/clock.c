#include "daemon/bus/clock.h"

#include <endian.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>

#include "proto/util.h"

#define I2C_STANDARD_HZ 100000u
#define I2C_FAST_HZ 400000u
#define I2C_FAST_PLUS_HZ 1000000u
/* Unless the device tree says so, anything faster is an emulated adapter and not a wire. */
#define I2C_CREDIBLE_HZ 1500000u

#define I2C_CLOCKS_PER_BYTE 9
#define SPI_CLOCKS_PER_BYTE 8

/* With address and control byte, the long I2C message fits the lowest cap on a transfer. */
#define SHORT_LENGTH 2
#define I2C_LONG_LENGTH 62
#define SPI_LONG_LENGTH 2048
#define ROUNDS 8

/* What is allowed for the error of a measurement. */
#define TOLERANCE_PERCENT 8
/* Below this part of the declared clock, the user should hear of it. */
#define SLOW_PERCENT 75

static uint32_t percent_of(uint32_t hz, unsigned percent)
{
    return (uint32_t)MIN((uint64_t)hz * percent / 100, UINT32_MAX);
}

uint32_t clock_read_declared(const char *adapter)
{
    char path[PATH_MAX];
    uint32_t cell;

    snprintf(path, sizeof(path), "/sys/bus/i2c/devices/%s/of_node/clock-frequency", adapter);

    FILE *file = fopen(path, "rbe");

    if (!file)
        return 0;
    if (fread(&cell, sizeof(cell), 1, file) != 1)
        cell = 0;
    fclose(file);
    return be32toh(cell);
}

/* Lowers *best to the time that this message takes, if that is less. */
static bool time_message(struct bus *bus, const struct bus_message *message, int64_t *best)
{
    const int64_t start = monotonic_ns();

    if (bus->ops.transfer(bus, message, 1) < 0)
        return false;

    const int64_t elapsed = monotonic_ns() - start;

    *best = MIN(*best, elapsed);
    return true;
}

/*
 * The system call costs the same for a short and a long message, so their difference is the wire
 * alone. The scheduler only ever adds time, so the best of several rounds is the truest.
 */
uint32_t clock_measure(struct bus *bus, uint8_t nop)
{
    const bool spi = bus->traits.spi;
    const uint16_t length = spi ? SPI_LONG_LENGTH : I2C_LONG_LENGTH;
    uint8_t bytes[1 + SPI_LONG_LENGTH] = {I2C_CONTROL_COMMANDS};
    const struct bus_message shorter = {.bytes = bytes + 1, .length = SHORT_LENGTH};
    const struct bus_message longer = {.bytes = bytes + 1,
                                       .length = MIN(length, bus->traits.max_message)};
    int64_t short_ns = INT64_MAX;
    int64_t long_ns = INT64_MAX;

    memset(bytes + 1, nop, length);
    for (int round = 0; round < ROUNDS; round++)
        if (!time_message(bus, &shorter, &short_ns) || !time_message(bus, &longer, &long_ns))
            return 0;
    if (long_ns <= short_ns)
        return 0;

    const int64_t clocks =
        (longer.length - shorter.length) * (spi ? SPI_CLOCKS_PER_BYTE : I2C_CLOCKS_PER_BYTE);

    return (uint32_t)MIN(clocks * SECOND / (long_ns - short_ns), UINT32_MAX);
}

uint32_t clock_estimate(uint32_t hz, uint32_t timed)
{
    return timed && timed < percent_of(hz, 100 - TOLERANCE_PERCENT) ? timed : hz;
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

void clock_reconcile(uint32_t declared, uint32_t timed, struct bus_traits *traits,
                     struct bus_survey *survey)
{
    if (timed > I2C_CREDIBLE_HZ && timed > declared)
        timed = 0;
    if (!declared && !timed) {
        /* Safe both ways: holds long enough for a fast bus, plans small enough for a slow one. */
        traits->hz = I2C_FAST_PLUS_HZ;
        traits->measured_hz = I2C_STANDARD_HZ;
        snprintf(survey->advice, sizeof(survey->advice),
                 "the bus clock is unknown, so oledd plans for 100 kHz to 1 MHz; "
                 "give the real one with --bus-hz");
        return;
    }

    const bool faster = timed > percent_of(declared, 100 + TOLERANCE_PERCENT);

    traits->hz = faster ? standard_rate_above(timed) : declared;
    traits->measured_hz = clock_estimate(traits->hz, timed);
    if (declared && faster)
        snprintf(survey->advice, sizeof(survey->advice),
                 "the bus is set to %u kHz but runs at about %u kHz; "
                 "if that is wrong, give the real clock with --bus-hz",
                 declared / 1000, timed / 1000);
    else if (traits->measured_hz < percent_of(declared, SLOW_PERCENT))
        snprintf(survey->advice, sizeof(survey->advice),
                 "the bus is set to %u kHz but runs at about %u kHz; on a Raspberry Pi 3 or 4 it "
                 "follows the core clock: set core_freq_min to core_freq in config.txt",
                 declared / 1000, timed / 1000);
}
