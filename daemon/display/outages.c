#include "daemon/display/outages.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "common/util.h"
#include "daemon/log.h"

#define OUTAGES_LOGGED 3
#define OUTAGE_WINDOW_NS (600 * SECOND)

const char *outages_describe(struct outages *outages, const struct bus_config *bus, int error)
{
    if (error == EREMOTEIO || error == ENXIO)
        snprintf(outages->cause, sizeof(outages->cause),
                 "nothing answers at 0x%02x on %s (%s); check wiring and power", bus->address,
                 bus->device, strerror(error));
    else
        snprintf(outages->cause, sizeof(outages->cause), "%s: %s%s", bus->device, strerror(error),
                 error == ETIMEDOUT ? "; something may be holding the bus low" : "");
    return outages->cause;
}

void outages_note(struct outages *outages, const char *cause, int64_t now_ns)
{
    if ((cause != NULL) == outages->offline)
        return;
    outages->offline = cause != NULL;
    if (!cause) {
        if (outages->recent <= OUTAGES_LOGGED)
            log_info("the panel is online");
        return;
    }
    if (now_ns >= outages->window_end_ns) {
        if (outages->recent > OUTAGES_LOGGED)
            log_warning("%u more outages went unlogged", outages->recent - OUTAGES_LOGGED);
        outages->window_end_ns = now_ns + OUTAGE_WINDOW_NS;
        outages->recent = 0;
    }
    if (++outages->recent <= OUTAGES_LOGGED)
        log_warning("the panel is offline: %s", cause);
}
