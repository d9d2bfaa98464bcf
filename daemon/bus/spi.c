/* 4-wire SPI through spidev. A GPIO line tells commands from data, and nothing can be read. */
#include <errno.h>
#include <linux/spi/spidev.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "common/util.h"
#include "daemon/bus/gpio.h"
#include "daemon/bus/probe.h"
#include "daemon/bus/real.h"

struct spi_bus {
    struct bus bus;
    int fd;
    struct gpio *dc, *reset;
    bool dc_high;
};

static struct spi_bus *spi_of(struct bus *bus)
{
    return (struct spi_bus *)bus;
}

static int spi_send(struct spi_bus *spi, const struct bus_message *message)
{
    const struct spi_ioc_transfer transfer = {
        .tx_buf = (uintptr_t)message->bytes,
        .len = message->length,
        .speed_hz = spi->bus.traits.hz,
        .bits_per_word = 8,
    };

    if (message->data != spi->dc_high) {
        const int result = gpio_set(spi->dc, message->data);

        if (result < 0)
            return result;
        spi->dc_high = message->data;
    }
    return ioctl(spi->fd, SPI_IOC_MESSAGE(1), &transfer) < 0 ? -errno : 0;
}

static int spi_transfer(struct bus *bus, const struct bus_message *messages, size_t count)
{
    int result = 0;

    for (size_t i = 0; i < count && result == 0; i++)
        result = spi_send(spi_of(bus), &messages[i]);
    return result;
}

static int spi_reset(struct bus *bus)
{
    return gpio_pulse_reset(spi_of(bus)->reset);
}

static void spi_close(struct bus *bus)
{
    struct spi_bus *spi = spi_of(bus);

    gpio_close(spi->reset);
    gpio_close(spi->dc);
    if (spi->fd >= 0)
        close(spi->fd);
    free(spi);
}

static bool spi_claim(const struct spi_bus *spi, struct fault *fault)
{
    /* The chip samples on the rising edge, high bit first. Another program may have changed that.
     */
    const uint8_t mode = SPI_MODE_0;

    if (!node_claim(spi->fd, 0, fault))
        return false;
    if (ioctl(spi->fd, SPI_IOC_WR_MODE, &mode) < 0)
        return fault_set(fault, FAULT_SYSTEM, "cannot set SPI mode 0: %s", strerror(errno));
    return true;
}

static bool spi_open_lines(struct spi_bus *spi, const struct bus_config *config,
                           struct fault *fault)
{
    if (!config->dc_gpio[0])
        return fault_set(fault, FAULT_BAD_REQUEST,
                         "an SPI panel needs its D/C line: give --dc-gpio, such as --dc-gpio 24");
    spi->dc = gpio_open(config->dc_gpio, "oledd-dc", spi->dc_high, fault);
    if (!spi->dc)
        return fault_prefix(fault, "D/C line: ");
    return gpio_open_reset(config->reset_gpio, &spi->reset, fault);
}

static void spi_survey(struct bus *bus, const struct bus_config *config,
                       const struct bus_target *target, struct bus_survey *survey)
{
    struct bus_traits *traits = &bus->traits;

    traits->hz = config->hz ? config->hz : MIN(SPI_DEFAULT_HZ, target->max_spi_hz);
    traits->measured_hz = traits->declared_hz = traits->hz;
    traits->hz_given = config->hz != 0;
    probe_adapter(bus, target->nop, traits);
    if (traits->hz > target->max_spi_hz)
        snprintf(survey->advice, sizeof(survey->advice),
                 "this chip is rated for SPI at %u kHz; if the picture is garbled, lower --bus-hz",
                 target->max_spi_hz / 1000);
}

static struct bus *spi_open(const char *name, const struct bus_config *config,
                            const struct bus_target *target, struct bus_survey *survey,
                            struct fault *fault)
{
    struct spi_bus *spi = calloc(1, sizeof(*spi));

    if (!spi) {
        fault_set(fault, FAULT_SYSTEM, "out of memory");
        return NULL;
    }
    spi->bus.ops = (struct bus_ops){.transfer = spi_transfer, .close = spi_close};
    spi->bus.traits = bus_usual_traits(true, target);
    spi->fd = node_open(config->device, &spi_driver.node, fault);
    if (spi->fd < 0)
        goto close_bus;
    if (!spi_claim(spi, fault)) {
        fault_prefix(fault, "%s: ", name);
        goto close_bus;
    }
    if (!spi_open_lines(spi, config, fault))
        goto close_bus;
    if (spi->reset)
        spi->bus.ops.reset = spi_reset;
    spi_survey(&spi->bus, config, target, survey);
    return &spi->bus;

close_bus:
    spi_close(&spi->bus);
    return NULL;
}

const struct bus_driver spi_driver = {
    .node = {.name = "SPI",
             .prefix = "spidev",
             .enable = "On a Raspberry Pi run `sudo raspi-config nonint do_spi 0`, elsewhere "
                       "enable spidev in the device tree"},
    .open = spi_open,
};
