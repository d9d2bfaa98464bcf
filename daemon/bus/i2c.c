/* i2c-dev: I2C_RDWR where the adapter can, SMBus block writes where it can't. */
#include <assert.h>
#include <errno.h>
#include <i2c/smbus.h>
#include <linux/i2c-dev.h>
#include <linux/i2c.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "common/i2c_adapter.h"
#include "common/util.h"
#include "daemon/bus/clock.h"
#include "daemon/bus/gpio.h"
#include "daemon/bus/probe.h"
#include "daemon/bus/real.h"

static_assert(BUS_MAX_MESSAGES <= I2C_RDWR_IOCTL_MAX_MSGS, "a transfer is one ioctl");

struct i2c_bus {
    struct bus bus;
    struct bus_config config;
    int fd; /* -1 while the adapter is unplugged */
    bool smbus;
    unsigned long functions;
    struct gpio *reset;
};

static struct i2c_bus *i2c_of(struct bus *bus)
{
    return (struct i2c_bus *)bus;
}

/* I2C_RDWR never asks whether a kernel driver holds the address; I2C_SLAVE does. */
static int i2c_select(const struct i2c_bus *i2c, uint8_t address)
{
    return ioctl(i2c->fd, I2C_SLAVE, (unsigned long)address) < 0 ? -errno : 0;
}

static int i2c_write_rdwr(const struct i2c_bus *i2c, const struct bus_message *messages,
                          size_t count)
{
    struct i2c_msg segments[BUS_MAX_MESSAGES];
    struct i2c_rdwr_ioctl_data request = {.msgs = segments, .nmsgs = (uint32_t)count};

    assert(count <= BUS_MAX_MESSAGES);
    for (size_t i = 0; i < count; i++)
        segments[i] = (struct i2c_msg){.addr = i2c->config.address,
                                       .len = (uint16_t)(messages[i].length + 1),
                                       .buf = (uint8_t *)messages[i].bytes - 1};

    const int sent = ioctl(i2c->fd, I2C_RDWR, &request);

    if (sent < 0)
        return -errno;
    return (size_t)sent == count ? 0 : -EIO;
}

static int i2c_write_smbus(const struct i2c_bus *i2c, const struct bus_message *messages,
                           size_t count)
{
    for (size_t i = 0; i < count; i++) {
        const struct bus_message *message = &messages[i];

        /* libi2c would cut a longer block without a word. */
        assert(message->length <= I2C_SMBUS_BLOCK_MAX);

        const int result = i2c_smbus_write_i2c_block_data(i2c->fd, message->bytes[-1],
                                                          (uint8_t)message->length, message->bytes);

        if (result < 0)
            return result;
    }
    return 0;
}

static void i2c_detach(struct i2c_bus *i2c)
{
    if (i2c->fd >= 0)
        close(i2c->fd);
    i2c->fd = -1;
}

/* Takes the panel again on an adapter that was plugged back in. */
static int i2c_attach(struct i2c_bus *i2c)
{
    if (i2c->fd >= 0)
        return 0;
    i2c->fd = open(i2c->config.device, NODE_OPEN_FLAGS);
    if (i2c->fd < 0)
        return errno == ENOENT ? -ENODEV : -errno;
    if (i2c_select(i2c, i2c->config.address) == 0 && node_lock(i2c->fd, i2c->config.address) == 0)
        return 0;
    i2c_detach(i2c);
    return -EBUSY;
}

static int i2c_transfer(struct bus *bus, const struct bus_message *messages, size_t count)
{
    struct i2c_bus *i2c = i2c_of(bus);
    int result = i2c_attach(i2c);

    if (result < 0)
        return result;
    result = (i2c->smbus ? i2c_write_smbus : i2c_write_rdwr)(i2c, messages, count);
    /* The kernel can't finish removing an adapter, nor reuse its number, while it is open. */
    if (result < 0 && node_vanished(i2c->fd))
        i2c_detach(i2c);
    return result;
}

static int i2c_read_status(struct bus *bus)
{
    return i2c_smbus_read_byte_data(i2c_of(bus)->fd, I2C_CONTROL_COMMANDS);
}

static int i2c_reset(struct bus *bus)
{
    return gpio_pulse_reset(i2c_of(bus)->reset);
}

static void i2c_close(struct bus *bus)
{
    struct i2c_bus *i2c = i2c_of(bus);

    gpio_close(i2c->reset);
    i2c_detach(i2c);
    free(i2c);
}

static bool i2c_claim(struct i2c_bus *i2c, const char *name, struct fault *fault)
{
    if (ioctl(i2c->fd, I2C_FUNCS, &i2c->functions) < 0)
        return fault_set(fault, FAULT_SYSTEM, "not an I2C adapter: %s", strerror(errno));
    if (!(i2c->functions & (I2C_FUNC_I2C | I2C_FUNC_SMBUS_WRITE_I2C_BLOCK)))
        return fault_set(fault, FAULT_UNSUPPORTED,
                         "this adapter can write neither I2C messages nor I2C blocks; "
                         "connect the panel to another bus");

    const int result = i2c_select(i2c, i2c->config.address);

    if (result == -EBUSY)
        return fault_set(fault, FAULT_CONFLICT,
                         "a kernel driver holds this address; remove its overlay (such as "
                         "dtoverlay=ssd1306) from config.txt and reboot, or as root run "
                         "`echo %1$s-%2$04x > /sys/bus/i2c/devices/%1$s-%2$04x/driver/unbind`",
                         name + strlen(i2c_driver.node.prefix), i2c->config.address);
    if (result < 0)
        return fault_set(fault, FAULT_SYSTEM, "cannot use this address: %s", strerror(-result));
    return node_claim(i2c->fd, i2c->config.address, fault);
}

static void i2c_use_smbus(struct i2c_bus *i2c)
{
    struct bus_traits *traits = &i2c->bus.traits;

    i2c->smbus = true;
    traits->atomic = false;
    traits->max_message = MIN(traits->max_message, I2C_SMBUS_BLOCK_MAX);
}

static void i2c_advise_absent(const struct i2c_bus *i2c, struct bus_survey *survey)
{
    const uint8_t other = i2c->config.address ^ I2C_ADDRESS_SA0;
    const int result = i2c_address_answers(i2c->fd, other);
    char advice[100];

    i2c_select(i2c, i2c->config.address);
    if (result >= 0)
        snprintf(advice, sizeof(advice),
                 "but a device answers at 0x%1$02x: try --address 0x%1$02x, or 'oledctl setup'",
                 other);
    else if (result == -EBUSY)
        snprintf(advice, sizeof(advice), "and a kernel driver holds 0x%02x", other);
    else if (result == -ETIMEDOUT)
        snprintf(advice, sizeof(advice), "and the bus times out: SDA or SCL may be held low");
    else
        snprintf(advice, sizeof(advice),
                 "nor at 0x%02x: check power, SDA and SCL, and that any reset pin is high", other);
    snprintf(survey->advice, sizeof(survey->advice), "nothing answers at 0x%02x on %s, %s",
             i2c->config.address, i2c->config.device, advice);
}

static void i2c_survey(struct i2c_bus *i2c, const char *name, uint8_t nop,
                       struct bus_survey *survey)
{
    struct bus *bus = &i2c->bus;

    bus->traits.hz_given = i2c->config.hz != 0;
    bus->traits.hz = bus->traits.measured_hz = i2c->config.hz;
    bus->traits.declared_hz = i2c_sysfs_read(name).hz;
    clock_reconcile(&bus->traits, 0);
    if (!(i2c->functions & I2C_FUNC_I2C))
        i2c_use_smbus(i2c);
    survey->absent = probe_adapter(bus, nop, &bus->traits) < 0;
    if (survey->absent) {
        i2c_advise_absent(i2c, survey);
        return;
    }
    clock_advise(&bus->traits, survey->advice, sizeof(survey->advice));
    if (bus->ops.read_status) {
        const int status = i2c_read_status(bus);

        survey->has_status = status >= 0;
        survey->status = (uint8_t)status;
    }
}

static struct bus *i2c_open(const char *name, const struct bus_config *config,
                            const struct bus_target *target, struct bus_survey *survey,
                            struct fault *fault)
{
    struct i2c_bus *i2c = calloc(1, sizeof(*i2c));

    if (!i2c) {
        fault_set(fault, FAULT_SYSTEM, "out of memory");
        return NULL;
    }
    i2c->bus.ops = (struct bus_ops){.transfer = i2c_transfer, .close = i2c_close};
    i2c->bus.traits = bus_usual_traits(false, target);
    i2c->config = *config;
    i2c->fd = node_open(config->device, &i2c_driver.node, fault);
    if (i2c->fd < 0)
        goto close_bus;
    if (!i2c_claim(i2c, name, fault)) {
        fault_prefix(fault, "0x%02x on %s: ", config->address, config->device);
        goto close_bus;
    }
    /* A chip that is held in reset doesn't answer, so this comes before the survey. */
    if (!gpio_open_reset(config->reset_gpio, &i2c->reset, fault))
        goto close_bus;
    if (i2c->reset)
        i2c->bus.ops.reset = i2c_reset;
    if (i2c->functions & I2C_FUNC_SMBUS_READ_BYTE_DATA)
        i2c->bus.ops.read_status = i2c_read_status;
    i2c_survey(i2c, name, target->nop, survey);
    return &i2c->bus;

close_bus:
    i2c_close(&i2c->bus);
    return NULL;
}

const struct bus_driver i2c_driver = {
    .node = {.name = "I2C",
             .prefix = "i2c-",
             .enable = "On a Raspberry Pi run `sudo raspi-config nonint do_i2c 0`, elsewhere "
                       "`sudo modprobe i2c-dev`"},
    .open = i2c_open,
};
