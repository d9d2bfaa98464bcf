#include "tools/dashboard/button.h"

#include <errno.h>
#include <gpiod.h>
#include <stdlib.h>
#include <string.h>

#include "common/gpio_name.h"
#include "common/util.h"

#define CONSUMER "oled-dashboard"
/* Contacts bounce on closing and on opening, so a press counts only after this much quiet. */
#define QUIET_NS (30 * MILLISECOND)

struct edge {
    int64_t time_ns;
    bool falling;
};

struct button {
    struct gpiod_chip *chip;
#if GPIOD_MAJOR >= 2
    struct gpiod_line_request *request;
    struct gpiod_edge_event_buffer *events;
#else
    struct gpiod_line *line;
#endif
    int64_t edge_ns; /* of the last edge */
};

#if GPIOD_MAJOR >= 2

static bool line_request(struct button *button, unsigned offset)
{
    struct gpiod_line_settings *settings = gpiod_line_settings_new();
    struct gpiod_line_config *lines = gpiod_line_config_new();
    struct gpiod_request_config *request = gpiod_request_config_new();

    button->events = gpiod_edge_event_buffer_new(1);
    if (settings && lines && request && button->events &&
        gpiod_line_settings_set_direction(settings, GPIOD_LINE_DIRECTION_INPUT) == 0 &&
        gpiod_line_settings_set_bias(settings, GPIOD_LINE_BIAS_PULL_UP) == 0 &&
        gpiod_line_settings_set_edge_detection(settings, GPIOD_LINE_EDGE_BOTH) == 0 &&
        gpiod_line_config_add_line_settings(lines, &offset, 1, settings) == 0) {
        gpiod_request_config_set_consumer(request, CONSUMER);
        button->request = gpiod_chip_request_lines(button->chip, request, lines);
    }
    gpiod_request_config_free(request);
    gpiod_line_config_free(lines);
    gpiod_line_settings_free(settings);
    return button->request != NULL;
}

static void line_release(struct button *button)
{
    gpiod_line_request_release(button->request);
    gpiod_edge_event_buffer_free(button->events);
}

static bool line_read(struct button *button, struct edge *edge)
{
    if (gpiod_line_request_read_edge_events(button->request, button->events, 1) != 1)
        return false;

    struct gpiod_edge_event *event = gpiod_edge_event_buffer_get_event(button->events, 0);

    edge->time_ns = (int64_t)gpiod_edge_event_get_timestamp_ns(event);
    edge->falling = gpiod_edge_event_get_event_type(event) == GPIOD_EDGE_EVENT_FALLING_EDGE;
    return true;
}

int button_fd(const struct button *button)
{
    return gpiod_line_request_get_fd(button->request);
}

#else

static bool line_request(struct button *button, unsigned offset)
{
    button->line = gpiod_chip_get_line(button->chip, offset);
    return button->line && gpiod_line_request_both_edges_events_flags(
                               button->line, CONSUMER, GPIOD_LINE_REQUEST_FLAG_BIAS_PULL_UP) == 0;
}

static void line_release(struct button *button)
{
    if (button->line)
        gpiod_line_release(button->line);
}

static bool line_read(struct button *button, struct edge *edge)
{
    struct gpiod_line_event event;

    if (gpiod_line_event_read(button->line, &event) < 0)
        return false;
    edge->time_ns = event.ts.tv_sec * SECOND + event.ts.tv_nsec;
    edge->falling = event.event_type == GPIOD_LINE_EVENT_FALLING_EDGE;
    return true;
}

int button_fd(const struct button *button)
{
    return gpiod_line_event_get_fd(button->line);
}

#endif

struct button *button_open(const char *name, struct fault *fault)
{
    struct gpio_line line;

    if (!gpio_locate(name, &line, fault))
        return NULL;

    struct button *button = calloc(1, sizeof(*button));

    if (button && (button->chip = gpiod_chip_open(line.chip)) && line_request(button, line.offset))
        return button;
    fault_set(fault, FAULT_SYSTEM, "can't watch line %u of %s: %s", line.offset, line.chip,
              errno == EBUSY ? "it is in use; `gpioinfo` shows by what" : strerror(errno));
    button_close(button);
    return NULL;
}

void button_close(struct button *button)
{
    if (button && button->chip) {
        line_release(button);
        gpiod_chip_close(button->chip);
    }
    free(button);
}

int button_read(struct button *button)
{
    struct edge edge;

    if (!line_read(button, &edge))
        return -1;

    const bool pressed = edge.falling && llabs(edge.time_ns - button->edge_ns) >= QUIET_NS;

    button->edge_ns = edge.time_ns;
    return pressed;
}
