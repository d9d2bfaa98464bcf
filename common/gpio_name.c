#include "common/gpio_name.h"

#include <ctype.h>
#include <errno.h>
#include <linux/gpio.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "common/util.h"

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

/* Returns 0 or a negative errno. One ioctl does this alike under libgpiod 1 and 2. */
static int chip_describe(const char *path, struct gpiochip_info *facts)
{
    const int fd = open(path, NODE_OPEN_FLAGS);
    const int result = fd < 0 || ioctl(fd, GPIO_GET_CHIPINFO_IOCTL, facts) < 0 ? -errno : 0;

    if (fd >= 0)
        close(fd);
    return result;
}

/*
 * Returns the node that `chip` names, and its facts. If none matches and one could not be opened,
 * the fault is about that one, since it may be the chip that was meant.
 */
static const char *chip_find(const struct node_list *nodes, const char *chip,
                             struct gpiochip_info *facts, struct fault *fault)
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
        const int result = chip_describe(path, facts);

        if (result == 0 && (named || chip_has_label(chip, facts->label)))
            return path;
        if (result < 0)
            node_explain(path, &gpio_node, -result, fault);
        if (named)
            break;
    }
    return NULL;
}

bool gpio_locate(const char *text, struct gpio_line *line, struct fault *fault)
{
    struct gpio_name name = {0};
    struct gpiochip_info facts = {0};
    struct node_list nodes;

    if (!gpio_parse(text, &name, fault))
        return false;
    node_list(&gpio_node, &nodes);

    const char *path = chip_find(&nodes, name.chip, &facts, fault);

    if (!path)
        return false;
    if (name.offset >= facts.lines)
        return fault_set(fault, FAULT_NOT_FOUND, "%s has %u lines, so there is no line %u", path,
                         facts.lines, name.offset);
    snprintf(line->chip, sizeof(line->chip), "%s", path);
    line->offset = name.offset;
    return true;
}
