/* The wire to the panel: i2c-dev, spidev or the simulator's. */
#ifndef DAEMON_BUS_BUS_H
#define DAEMON_BUS_BUS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "proto/fault.h"

/* The most messages that I2C_RDWR takes at once. */
#define BUS_MAX_MESSAGES 42
/* i2c-dev's limit on a message, which includes the control byte. */
#define RDWR_MAX_LENGTH 8192
/* spidev's default buffer. */
#define SPI_MAX_LENGTH 4096
/* What jumper wires are known to carry. */
#define SPI_DEFAULT_HZ 8000000u

#define I2C_CONTROL_COMMANDS 0x00
#define I2C_CONTROL_DATA 0x40

struct bus_config {
    char device[128];    /* /dev/i2c-N, /dev/spidevB.C or "sim" */
    uint8_t address;     /* 7 bits */
    uint32_t hz;         /* 0: find out (I2C), or take the chip's limit (SPI) */
    char reset_gpio[64]; /* "25" on the Pi's header, or "CHIP:OFFSET"; empty if not wired */
    char dc_gpio[64];
};

/* What the bus needs to know of the chip. */
struct bus_target {
    uint8_t nop;
    uint32_t max_spi_hz;
};

struct bus_message {
    const uint8_t *bytes; /* bytes[-1] holds the I2C control byte, so that no bus has to copy */
    uint16_t length;      /* 1 to max_message */
    bool data;            /* RAM bytes, else commands */
};

struct bus_traits {
    bool spi;
    bool atomic;          /* the messages of one transfer follow each other without a pause */
    uint16_t max_message; /* bytes, not counting address and control byte */
    uint32_t hz;          /* the wire is never faster than this */
    uint32_t measured_hz; /* what it really seems to do; at most `hz` */
};

/* What bus_open() found. A panel that is absent is no error: it may yet come. */
struct bus_survey {
    bool absent;
    bool like_sh1106; /* the status byte suggests an SH1106 */
    bool clearly;     /* ... and is not just zeros, which a line that nobody drives gives too */
    char advice[300]; /* for the log and `status`, or empty */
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
};

/* Opens a device node and claims the panel on it. Returns NULL with a fault that says what to do.
 */
struct bus *bus_open(const struct bus_config *config, const struct bus_target *target,
                     struct bus_survey *survey, struct fault *fault);

#endif
