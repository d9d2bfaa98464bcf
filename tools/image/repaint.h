/*
 * Finds the shapes of a drawing that stand out from their ground in colour but not in gray, such as
 * a black word on a transparent ground, or dark red on navy.
 */
#ifndef TOOLS_IMAGE_REPAINT_H
#define TOOLS_IMAGE_REPAINT_H

#include "tools/image/sheet.h"

/* Makes them white and their ground black, or the reverse. Returns whether there were any. */
bool repaint_lost_shapes(struct sheet *sheet);

#endif
