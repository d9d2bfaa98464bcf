#include "daemon/bus/gpio.h"

#include <ctype.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "daemon/bus/node.h"
#include "proto/util.h"

/* Ten times what the slowest chip asks for, before and after (SSD1327, section 7.9). */
#define RESET_LOW_NS MILLISECOND
#define RESET_RECOVERY_NS MILLISECOND

#define CHIP_PATH_PREFIX "/dev/gpiochip"
#define LINE_NAME_PREFIX "GPIO"

static const struct node_kind gpio_node = {
    .name = "GPIO",
    .prefix = "gpiochip",
    .enable = "`gpiodetect` lists the chips",
};

/* Chip numbers change between kernels; these labels don't. The BCM number is the offset. */
static const char *const header_labels[] = {"pinctrl-bcm2835", "pinctrl-bcm2711", "pinctrl-rp1"};

bool gpio_parse(const char *text, struct gpio_name *name, struct fault *fault)
{
    const char *colon = strrchr(text, ':');
    const size_t chip_length = colon ? (size_t)(colon - text) : 0;
    const char *digits = colon ? colon + 1 : text;
    char *end;

    if (!colon && strncasecmp(text, LINE_NAME_PREFIX, strlen(LINE_NAME_PREFIX)) == 0)
        digits += strlen(LINE_NAME_PREFIX);

    const unsigned long offset = strtoul(digits, &end, 10);

    if (!isdigit((unsigned char)*digits) || *end || offset > UINT16_MAX || colon == text ||
        chip_length >= sizeof(name->chip))
        return fault_set(fault, FAULT_BAD_REQUEST,
                         "\"%s\" is not a GPIO line: give a Raspberry Pi's BCM number, such as 25, "
                         "or CHIP:OFFSET, such as gpiochip0:25",
                         text);
    *name = (struct gpio_name){.offset = (unsigned)offset};
    memcpy(name->chip, text, chip_length);
    return true;
}

static bool chip_has_path(const char *chip, const char *path)
{
    return strcmp(chip, path) == 0 || strcmp(chip, basename(path)) == 0 ||
           strcmp(chip, path + strlen(CHIP_PATH_PREFIX)) == 0;
}

static bool chip_has_label(const char *chip, const char *label)
{
    if (*chip)
        return strcmp(chip, label) == 0;
    for (size_t i = 0; i < ARRAY_SIZE(header_labels); i++)
        if (strcmp(header_labels[i], label) == 0)
            return true;
    return false;
}

/* Returns the one of `nodes` that is meant, and its facts. A chip that won't open may be it. */
static const char *chip_find(const struct node_list *nodes, const char *chip,
                             struct gpio_chip_facts *facts, struct fault *fault)
{
    if (*chip)
        fault_set(fault, FAULT_NOT_FOUND, "there is no GPIO chip \"%s\"; `gpiodetect` lists them",
                  chip);
    else
        fault_set(fault, FAULT_NOT_FOUND,
                  "a bare number needs a Raspberry Pi's header, and none was found; "
                  "give CHIP:OFFSET, as `gpioinfo` lists them");

    for (size_t i = 0; i < nodes->count; i++) {
        const char *path = nodes->paths[i];
        const bool named = chip_has_path(chip, path);
        const int result = gpio_describe_chip(path, facts);

        if (result == 0 && (named || chip_has_label(chip, facts->label)))
            return path;
        if (result < 0)
            node_explain(path, &gpio_node, -result, fault);
        if (named)
            break;
    }
    return NULL;
}

static struct gpio *line_open(const char *path, const struct gpio_chip_facts *facts,
                              unsigned offset, const char *consumer, bool high, struct fault *fault)
{
    if (offset >= facts->lines) {
        fault_set(fault, FAULT_NOT_FOUND, "%s has %zu lines, so there is no line %u", path,
                  facts->lines, offset);
        return NULL;
    }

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
    struct gpio_name name = {0};
    struct gpio_chip_facts facts;
    struct node_list nodes;

    if (!gpio_parse(text, &name, fault))
        return NULL;
    node_list(&gpio_node, &nodes);

    const char *path = chip_find(&nodes, name.chip, &facts, fault);

    return path ? line_open(path, &facts, name.offset, consumer, high, fault) : NULL;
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
