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

/* A cell passes on how far each frame is ahead of the others, and last the error of its level. */
#define FRAME_ERRORS (MAX_PLANES + 1)

/* All zero suits a black picture. */
struct frames {
    uint8_t codes[PANEL_MAX_PIXELS];   /* a bit for each frame in which the cell is lit */
    int16_t carried[PANEL_MAX_PIXELS]; /* light that a moving cell owes to the next picture */
    int lit[MAX_PLANES];               /* cells, in each frame */
    int next_row;                      /* for which `errors` holds what the rows above have left */
    int errors[2][(PANEL_MAX_WIDTH + 2) * FRAME_ERRORS];
};

/*
 * Turns the codes of row y from levels into frames. With `diffuse`, the cells that have neither
 * been refined nor rounded get their level here too, which suits video better than the mask.
 */
void frames_assign_row(struct frames *frames, struct cells *cells, const struct tone *tone, int y,
                       bool diffuse, uint8_t *codes);

#endif
