/* The slow pixel shift that spreads the wear of a still picture over its neighbours. */
#ifndef DAEMON_CANVAS_DRIFT_H
#define DAEMON_CANVAS_DRIFT_H

#include <stdint.h>

#include "daemon/canvas/rect.h"

/* In cells. A move of half a cell would blur the picture. */
struct drift_axis {
    int offset;
    bool backward;
    bool crops; /* there was no room anywhere, so this axis moves whatever it cuts off */
};

/* All zeros is the picture in its place. */
struct drift {
    struct drift_axis x, y;
};

/* Moves by one cell: to and fro along a row, then on to the next row. */
void drift_step(struct drift *drift, const struct display_layout *layout, int reach,
                const uint8_t *pixels);
/* Gives `pixels` or `shifted`. It falls back as far as a new picture needs to stay whole. */
const uint8_t *drift_apply(struct drift *drift, const struct display_layout *layout,
                           const uint8_t *pixels, uint8_t shifted[DISPLAY_MAX_PIXELS]);

#endif
