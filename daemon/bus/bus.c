#include "daemon/bus/bus.h"

#include <ctype.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "common/util.h"
#include "daemon/bus/real.h"

static const struct bus_driver *driver_find(const char *name)
{
    static const struct bus_driver *const drivers[] = {&i2c_driver, &spi_driver};

    for (size_t i = 0; i < ARRAY_SIZE(drivers); i++) {
        const char *prefix = drivers[i]->node.prefix;
        const size_t length = strlen(prefix);

        if (strncmp(name, prefix, length) == 0 && isdigit((unsigned char)name[length]))
            return drivers[i];
    }
    return NULL;
}

struct bus_traits bus_usual_traits(bool spi, const struct bus_target *target)
{
    const int longest = spi ? SPI_MAX_LENGTH : RDWR_MAX_LENGTH;
    const int length = target->max_message ? MIN(target->max_message, longest) : longest;

    return (struct bus_traits){
        .spi = spi,
        .atomic = !spi && !target->unchained,
        .max_message = (uint16_t)(spi ? length : length - 1),
    };
}

struct bus *bus_open(const struct bus_config *config, const struct bus_target *target,
                     struct bus_survey *survey, struct fault *fault)
{
    char resolved[PATH_MAX];
    const char *name = basename(config->device);

    /* USB adapters change their number, so udev rules give them links with lasting names. */
    if (!driver_find(name) && realpath(config->device, resolved))
        name = basename(resolved);

    const struct bus_driver *driver = driver_find(name);

    *survey = (struct bus_survey){0};
    if (driver)
        return driver->open(name, config, target, survey, fault);
    fault_set(fault, FAULT_BAD_REQUEST,
              "\"%s\" is not a bus: give /dev/i2c-N, /dev/spidevB.C or sim", config->device);
    return NULL;
}
