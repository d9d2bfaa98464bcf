/* GPIO lines as users name them: "25" or "GPIO25" on a Pi's header, or "CHIP:OFFSET". */
#ifndef COMMON_GPIO_NAME_H
#define COMMON_GPIO_NAME_H

#include "common/fault.h"
#include "common/node.h"

struct gpio_name {
    char chip[64]; /* a node, its name, its number or its label; empty for the Pi's header */
    unsigned offset;
};

bool gpio_parse(const char *text, struct gpio_name *name, struct fault *fault);

struct gpio_line {
    char chip[NODE_PATH_MAX]; /* its node */
    unsigned offset;
};

/* Finds the line on this machine, without taking it. The fault says what to do. */
bool gpio_locate(const char *text, struct gpio_line *line, struct fault *fault);

#endif
