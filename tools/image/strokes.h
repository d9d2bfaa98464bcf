/*
 * Shrinking makes the thin lines of a plot or a diagram pale, and dithering then breaks them up.
 * This draws them as font rasterisers draw thin stems (TrueType's "dropout control"): where a line
 * passes between the middles of two cells, the nearer cell is inked, so no line has a gap.
 */
#ifndef TOOLS_IMAGE_STROKES_H
#define TOOLS_IMAGE_STROKES_H

#include "tools/image/sheet.h"

/*
 * `gray` is a frame, `stride` wide, that shows the sheet. If pale lines are a good part of it, it
 * is drawn anew with hard edges: the ground black or white, and the lines the opposite.
 */
void strokes_restore(struct sheet *sheet, uint8_t *gray, size_t stride);

#endif
