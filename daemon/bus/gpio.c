#include "daemon/bus/gpio.h"

#include <errno.h>
#include <string.h>

#include "common/util.h"

/* Ten times what the slowest chip asks for, before and after (SSD1327, section 7.9). */
#define RESET_LOW_NS MILLISECOND
#define RESET_RECOVERY_NS MILLISECOND

static struct gpio *line_open(const char *path, unsigned offset, const char *consumer, bool high,
                              struct fault *fault)
{
    struct gpio *gpio = gpio_request(path, offset, consumer, high);

    if (!gpio && errno == EBUSY)
        fault_set(fault, FAULT_CONFLICT,
                  "line %u of %s is in use; `gpioinfo` shows by what. Free it or wire another",
                  offset, path);
    else if (!gpio)
        fault_set(fault, FAULT_SYSTEM, "cannot drive line %u of %s: %s", offset, path,
                  strerror(errno));
    return gpio;
}

struct gpio *gpio_open(const char *text, const char *consumer, bool high, struct fault *fault)
{
    struct gpio_line line;

    return gpio_locate(text, &line, fault)
               ? line_open(line.chip, line.offset, consumer, high, fault)
               : NULL;
}

static void pause_for(int64_t ns)
{
    struct timespec left = timespec_from_ns(ns);

    while (clock_nanosleep(CLOCK_MONOTONIC, 0, &left, &left) == EINTR)
        continue;
}

bool gpio_open_reset(const char *text, struct gpio **reset, struct fault *fault)
{
    *reset = NULL;
    if (!*text)
        return true;
    *reset = gpio_open(text, "oledd-reset", true, fault);
    if (!*reset)
        return fault_prefix(fault, "reset line: ");
    pause_for(RESET_RECOVERY_NS);
    return true;
}

int gpio_pulse_reset(struct gpio *reset)
{
    int result = gpio_set(reset, false);

    if (result < 0)
        return result;
    pause_for(RESET_LOW_NS);
    result = gpio_set(reset, true);
    pause_for(RESET_RECOVERY_NS);
    return result;
}
