/* Rectangles, and the grid of cells: the groups of pixels that a mode shows as one. Coordinates may
 * be negative. */
#ifndef DAEMON_CANVAS_RECT_H
#define DAEMON_CANVAS_RECT_H

#include <stdbool.h>
#include <stddef.h>

#include "common/util.h"
#include "daemon/render/layout.h"
#include "proto/panel_limits.h"

static inline int divide_down(int value, int divisor)
{
    return value / divisor - (value % divisor < 0);
}

static inline int divide_up(int value, int divisor)
{
    return -divide_down(-value, divisor);
}

/* The right and bottom edges lie just outside. */
static inline int rect_right(struct display_rect rect)
{
    return rect.x + rect.width;
}

static inline int rect_bottom(struct display_rect rect)
{
    return rect.y + rect.height;
}

static inline struct display_rect rect_from_edges(int left, int top, int right, int bottom)
{
    return (struct display_rect){left, top, MAX(right - left, 0), MAX(bottom - top, 0)};
}

static inline bool rect_empty(struct display_rect rect)
{
    return rect.width == 0 || rect.height == 0;
}

/* Only for rectangles that have been clipped to something of a panel's size. */
static inline size_t rect_size(struct display_rect rect)
{
    return (size_t)rect.width * (size_t)rect.height;
}

/* Of a point within the rectangle, counting along the rows. */
static inline size_t rect_index(struct display_rect rect, int x, int y)
{
    return (size_t)(y - rect.y) * (size_t)rect.width + (size_t)(x - rect.x);
}

static inline struct display_rect rect_move(struct display_rect rect, int dx, int dy)
{
    return (struct display_rect){rect.x + dx, rect.y + dy, rect.width, rect.height};
}

static inline struct display_rect rect_grow(struct display_rect rect, int dx, int dy)
{
    return rect_from_edges(rect.x - dx, rect.y - dy, rect_right(rect) + dx, rect_bottom(rect) + dy);
}

/* What the two have in common; if that is nothing, it has neither rows nor columns. */
static inline struct display_rect rect_clip(struct display_rect a, struct display_rect b)
{
    const struct display_rect common =
        rect_from_edges(MAX(a.x, b.x), MAX(a.y, b.y), MIN(rect_right(a), rect_right(b)),
                        MIN(rect_bottom(a), rect_bottom(b)));

    return rect_empty(common) ? (struct display_rect){0} : common;
}

static inline struct display_rect rect_join(struct display_rect a, struct display_rect b)
{
    if (rect_empty(a) || rect_empty(b))
        return rect_empty(a) ? b : a;
    return rect_from_edges(MIN(a.x, b.x), MIN(a.y, b.y), MAX(rect_right(a), rect_right(b)),
                           MAX(rect_bottom(a), rect_bottom(b)));
}

static inline bool rect_contains(struct display_rect outer, struct display_rect inner)
{
    return inner.x >= outer.x && inner.y >= outer.y && rect_right(inner) <= rect_right(outer) &&
           rect_bottom(inner) <= rect_bottom(outer);
}

/* The cells that a rectangle of pixels touches. */
static inline struct display_rect cells_touched(const struct display_layout *layout,
                                                struct display_rect pixels)
{
    if (rect_empty(pixels))
        return (struct display_rect){0};
    return rect_from_edges(divide_down(pixels.x, layout->pixel_width),
                           divide_down(pixels.y, layout->pixel_height),
                           divide_up(rect_right(pixels), layout->pixel_width),
                           divide_up(rect_bottom(pixels), layout->pixel_height));
}

/* The cells that lie wholly within it; if it is thinner than a cell, the one where it starts. */
static inline struct display_rect cells_within(const struct display_layout *layout,
                                               struct display_rect pixels)
{
    const struct display_rect touched = cells_touched(layout, pixels);
    const struct display_rect whole = rect_from_edges(
        divide_up(pixels.x, layout->pixel_width), divide_up(pixels.y, layout->pixel_height),
        divide_down(rect_right(pixels), layout->pixel_width),
        divide_down(rect_bottom(pixels), layout->pixel_height));

    if (rect_empty(pixels))
        return touched;
    return (struct display_rect){whole.width ? whole.x : touched.x,
                                 whole.height ? whole.y : touched.y, MAX(whole.width, 1),
                                 MAX(whole.height, 1)};
}

static inline struct display_rect cells_to_pixels(const struct display_layout *layout,
                                                  struct display_rect cells)
{
    return (struct display_rect){cells.x * layout->pixel_width, cells.y * layout->pixel_height,
                                 cells.width * layout->pixel_width,
                                 cells.height * layout->pixel_height};
}

#endif
