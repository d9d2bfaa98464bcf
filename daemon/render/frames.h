/*
 * Shares each cell's light among the frames of `temporal`. Every frame should be a good dither by
 * itself, because then the light of any small patch is steady. So each frame diffuses an error of
 * its own, and a cell at level n is lit in the n frames that are owed the most light there.
 *
 * A cell keeps its frames for as long as it stays the same, because a change would show as a blink.
 */
#ifndef DAEMON_RENDER_FRAMES_H
#define DAEMON_RENDER_FRAMES_H

#include "daemon/render/cells.h"
#include "daemon/render/tone.h"

/* All zero suits a black picture. */
struct frames {
    uint8_t codes[PANEL_MAX_PIXELS];   /* a bit for each frame in which the cell is lit */
    int16_t carried[PANEL_MAX_PIXELS]; /* light that a moving cell owes to the next picture */
    int cells_with[1 << MAX_PLANES];   /* each code but 0 */
    int next_row;                      /* for which `errors` holds what the rows above have left */
    /* The level's error, and how far each frame but the first is ahead of the frames' mean. */
    int errors[MAX_PLANES][PANEL_MAX_WIDTH + 2];
};

/*
 * Turns the codes of row y from levels into frames. With `diffuse`, the cells that have neither
 * been refined nor rounded get their level here too, which suits video better than the mask.
 */
void frames_assign_row(struct frames *frames, struct cells *cells, const struct tone *tone, int y,
                       bool diffuse, uint8_t *codes);

#endif
