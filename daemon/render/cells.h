/* The picture as RAM lies, one cell for each spot of the glass that has a level of its own. */
#ifndef DAEMON_RENDER_CELLS_H
#define DAEMON_RENDER_CELLS_H

#include <stdint.h>

#include "proto/panel_limits.h"

/* Every panel's width is a multiple of this. */
#define CELL_GROUP 8

/* What DITHER_AUTO remembers of a cell. A change of its light leaves MARK_CHANGED alone. */
enum {
    MARK_CHANGED = 1 << 0,   /* since its row was last dithered */
    MARK_EDGE = 1 << 1,      /* of text or a line: see edges.h */
    MARK_SEARCHING = 1 << 2, /* the running search is choosing its level */
    MARK_REFINED = 1 << 3,   /* a search has chosen its level ... */
    MARK_UPPER = 1 << 4,     /* ... as the brighter of the two that its light lies between */
    MARK_FRAMED = 1 << 5,    /* it has been given its frames: see frames.h */
};

struct cells {
    int width, height;
    int aspect; /* a cell is this many pixels high: 1 or 2 */
    uint16_t light[PANEL_MAX_PIXELS];
    uint8_t marks[PANEL_MAX_PIXELS];
};

#endif
