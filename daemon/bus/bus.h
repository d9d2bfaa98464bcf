/* The bus to the panel: i2c-dev, spidev or the simulator's. */
#ifndef DAEMON_BUS_BUS_H
#define DAEMON_BUS_BUS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "common/fault.h"

/* The most messages that I2C_RDWR takes at once. */
#define BUS_MAX_MESSAGES 42
/* i2c-dev's limit on a message, which includes the control byte. */
#define RDWR_MAX_LENGTH 8192
/* spidev's default buffer. */
#define SPI_MAX_LENGTH 4096
/* The lowest limit on a message that oledd can work within, with I2C's control byte. */
#define BUS_LEAST_MESSAGE 16
/* What jumper wires are known to carry. */
#define SPI_DEFAULT_HZ 8000000u

#define I2C_BYTE_BITS 9 /* with the acknowledge */
#define SPI_BYTE_BITS 8

#define I2C_CONTROL_COMMANDS 0x00
#define I2C_CONTROL_DATA 0x40

struct bus_config {
    char device[128];    /* /dev/i2c-N, /dev/spidevB.C or "sim" */
    uint8_t address;     /* 7 bits */
    uint32_t hz;         /* 0: find out (I2C), or take the chip's limit (SPI) */
    char reset_gpio[64]; /* "25" on the Pi's header, or "CHIP:OFFSET"; empty if not wired */
    char dc_gpio[64];
};

/* What the bus needs to know of the chip, and the limits that the user has set. */
struct bus_target {
    uint8_t nop;
    uint32_t max_spi_hz;
    uint16_t max_message; /* with I2C's control byte: BUS_LEAST_MESSAGE or more, or 0 for none */
    bool unchained;       /* one message a transfer */
};

struct bus_message {
    const uint8_t *bytes; /* bytes[-1] holds the I2C control byte, so that no bus has to copy */
    uint16_t length;      /* 1 to max_message */
    bool data;            /* RAM bytes, else commands */
};

struct bus_traits {
    bool spi;
    bool atomic;          /* messages are chained: a transfer takes several, with no pause */
    uint16_t max_message; /* bytes, not counting address and control byte */

    uint32_t hz;          /* the clock, which the bus is not expected to exceed */
    uint32_t measured_hz; /* what it really seems to do; at most `hz` */
    uint32_t declared_hz; /* by the device tree or to spidev, or 0 */
    bool hz_given;        /* by the user */
    bool hz_guessed;      /* from timed transfers alone, so the bus may yet get faster */

    /* What probe.h finds. */
    bool unprobed;      /* the panel has not answered yet */
    bool limit_found;   /* max_message is the adapter's limit */
    bool chains_failed; /* and so `atomic` is off */
    bool spins;         /* a transfer keeps the processor busy, as on i2c-gpio */
    int64_t message_ns; /* what a slow adapter adds to each message, or 0 */
};

/* What bus_open() found. A panel that is absent is no error: it may yet come. */
struct bus_survey {
    bool absent;
    bool has_status;
    uint8_t status;   /* the chip's status byte, for chip_hint() */
    char advice[300]; /* for the log and `status`, or empty */
};

struct bus_time {
    int64_t wall_ns;
    int64_t cpu_ns; /* of the calling thread */
};

struct bus;

/* All but close run on the refresh thread: they never allocate, lock or log. */
struct bus_ops {
    /* Sends 1 to BUS_MAX_MESSAGES messages. Returns 0 or a negative errno. */
    int (*transfer)(struct bus *bus, const struct bus_message *messages, size_t count);
    /* Returns the status byte or a negative errno. NULL if this bus can't read. */
    int (*read_status)(struct bus *bus);
    /* Pulses the reset line and waits for the chip. Returns 0 or a negative errno. NULL if none. */
    int (*reset)(struct bus *bus);
    void (*close)(struct bus *bus);
};

struct bus {
    struct bus_ops ops;
    struct bus_traits traits;
    /* Takes the place of the system's clocks when transfers are timed. Only tests set it. */
    struct bus_time (*virtual_time)(struct bus *bus);
};

/* The traits of an adapter that has no quirks, within the user's limits. It has no clock yet. */
struct bus_traits bus_usual_traits(bool spi, const struct bus_target *target);

/* Opens a device node and claims the panel on it. NULL with a fault that says what to do. */
struct bus *bus_open(const struct bus_config *config, const struct bus_target *target,
                     struct bus_survey *survey, struct fault *fault);

#endif
