/*
 * Shapes into a mask. Places are in cells, so that a thin line is one whole cell wide in every
 * mode; thickness and radius are in pixels. Only the mask's cells are visited, whatever the size.
 */
#ifndef DAEMON_CANVAS_RASTER_H
#define DAEMON_CANVAS_RASTER_H

#include "daemon/canvas/mask.h"

#define RASTER_FILLED 0

struct cell {
    int x, y;
};

/* The cells that lines through these points can touch. */
struct display_rect raster_bounds(const struct cell *points, size_t count, int thickness);

void raster_line(struct mask *mask, struct cell from, struct cell to, int thickness);
/* For these two, the thickness may be RASTER_FILLED. A box's outline lies within it. */
void raster_triangle(struct mask *mask, const struct cell corners[3], int thickness);
void raster_box(struct mask *mask, struct display_rect cells, int radius, int thickness);

#endif
