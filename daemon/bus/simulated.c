#include "daemon/bus/simulated.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>

#include "daemon/bus/wire.h"

#define USUAL_I2C_HZ 400000
#define SWING_NS (250 * MILLISECOND)
#define LATE_ONE_IN 8

struct simulated {
    struct bus bus;
    struct wire wire;
    bool absent;
    struct simulated_board board;
    unsigned short seed[3];
    double speed;     /* as a part of the clock */
    int64_t swing_ns; /* when that may change next */
};

struct bus_traits simulated_traits(bool spi, uint32_t hz, const struct bus_target *target)
{
    struct bus_traits traits = bus_usual_traits(spi, target);

    if (hz == 0)
        hz = spi ? MIN(SPI_DEFAULT_HZ, target->max_spi_hz) : USUAL_I2C_HZ;
    traits.hz = traits.measured_hz = hz;
    return traits;
}

static int64_t duration_ns(struct simulated *simulated, size_t payload, size_t count,
                           int64_t now_ns)
{
    const struct simulated_board *board = &simulated->board;
    double extra_us = board->call_us;

    if (now_ns >= simulated->swing_ns) {
        simulated->swing_ns = now_ns + SWING_NS;
        simulated->speed = erand48(simulated->seed) >= board->busy ? board->idle_clock : 1;
    }
    if (erand48(simulated->seed) * LATE_ONE_IN < 1)
        extra_us += erand48(simulated->seed) * board->late_us;
    return (int64_t)((double)wire_least_ns(&simulated->wire, payload, count) / simulated->speed +
                     extra_us * MICROSECOND);
}

static int simulated_transfer(struct bus *bus, const struct bus_message *messages, size_t count)
{
    struct simulated *simulated = (struct simulated *)bus;
    const int64_t now_ns = monotonic_ns();
    size_t payload = 0;

    if (simulated->absent)
        return -EREMOTEIO;
    for (size_t i = 0; i < count; i++)
        payload += messages[i].length;
    monotonic_sleep_until(now_ns + duration_ns(simulated, payload, count, now_ns));
    return 0;
}

static void simulated_close(struct bus *bus)
{
    free(bus);
}

struct bus *simulated_open(const struct bus_config *config, const struct bus_target *target,
                           bool spi, uint8_t panel_address, const struct simulated_board *board,
                           struct bus_survey *survey, struct fault *fault)
{
    struct simulated *simulated = calloc(1, sizeof(*simulated));

    if (!simulated) {
        fault_set(fault, FAULT_SYSTEM, "out of memory");
        return NULL;
    }
    simulated->bus.ops = (struct bus_ops){.transfer = simulated_transfer, .close = simulated_close};
    simulated->bus.traits = simulated_traits(spi, config->hz, target);
    simulated->wire = wire_from_traits(&simulated->bus.traits, 0);
    simulated->board = *board;
    simulated->absent = !spi && panel_address != config->address;
    *survey = (struct bus_survey){.absent = simulated->absent};
    if (simulated->absent)
        snprintf(survey->advice, sizeof(survey->advice),
                 "nothing answers at 0x%02x, but something does at 0x%02x: try --address 0x%02x, "
                 "or 'oledctl setup'",
                 config->address, panel_address, panel_address);
    return &simulated->bus;
}
