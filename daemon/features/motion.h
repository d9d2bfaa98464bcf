/*
 * The features that work on a part of RAM: scrolling, the split screen and fills. Positions are on
 * the canvas; a rectangle with no width or height reaches the canvas's edge.
 */
#ifndef DAEMON_FEATURES_MOTION_H
#define DAEMON_FEATURES_MOTION_H

#include "daemon/display/display.h"

/* In clockwise order. */
enum direction {
    DIRECTION_RIGHT,
    DIRECTION_DOWN,
    DIRECTION_LEFT,
    DIRECTION_UP,
};

/* `rise` is rows a step for a diagonal scroll. *frames becomes the nearest that the chip has. */
bool display_scroll(struct display *display, enum direction direction, struct display_rect rect,
                    int rise, int *frames, struct fault *fault);
bool display_scroll_stop(struct display *display, struct fault *fault);
bool display_shift(struct display *display, enum direction direction, struct display_rect rect,
                   int steps, bool clear, struct fault *fault);
/* Rolls `count` rows from `top` upward by `offset`. A count of 0 means all below. */
bool display_split(struct display *display, int top, int count, int offset, struct fault *fault);
bool display_fill(struct display *display, struct display_rect rect, uint8_t pattern,
                  struct fault *fault);

#endif
