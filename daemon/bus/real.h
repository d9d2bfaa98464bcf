/* The buses that bus_open() chooses between. Each gets a cleared survey. */
#ifndef DAEMON_BUS_REAL_H
#define DAEMON_BUS_REAL_H

#include "common/node.h"
#include "daemon/bus/bus.h"

struct bus_driver {
    struct node_kind node;
    /* `name` is the kernel's name for the node, such as "i2c-1", even if the path is a link. */
    struct bus *(*open)(const char *name, const struct bus_config *config,
                        const struct bus_target *target, struct bus_survey *survey,
                        struct fault *fault);
};

extern const struct bus_driver i2c_driver, spi_driver;

#endif
