/* Output lines, by the names of common/gpio_name.h. */
#ifndef DAEMON_BUS_GPIO_H
#define DAEMON_BUS_GPIO_H

#include <stdbool.h>

#include "common/fault.h"
#include "common/gpio_name.h"
#include "common/gpiod_compat.h"

/* Drives the line at once. NULL with a fault that says what to do. */
struct gpio *gpio_open(const char *text, const char *consumer, bool high, struct fault *fault);

/* Lets the chip out of reset and waits for it. With an empty `text` it succeeds and gives NULL. */
bool gpio_open_reset(const char *text, struct gpio **reset, struct fault *fault);
/* Returns 0 or a negative errno. */
int gpio_pulse_reset(struct gpio *reset);

#endif
