/*
 * What a program's first writes tell of the panel that it expects: the chip, the size, and whether
 * it counts on an earlier program to have set the chip up. The writes are kept, so that they can
 * be played again to another panel when a later one changes the verdict.
 */
#ifndef TOOLS_WRAP_COMMAND_OPENING_H
#define TOOLS_WRAP_COMMAND_OPENING_H

#include "sim/sim.h"

struct opening;

/* `panel` is the user's choice, or NULL to leave it to the writes. NULL if there is no memory. */
struct opening *opening_create(const char *panel);
void opening_destroy(struct opening *opening);

/* Takes a write. Returns true if the program turns out to expect another panel than so far. */
bool opening_add(struct opening *opening, const uint8_t *bytes, size_t length);

/* That panel as the program expects to find it, with blank RAM. NULL with a fault. */
struct sim *opening_create_sim(const struct opening *opening, double contrast_floor,
                               struct fault *fault);

/* Gives the writes in turn. `*at` starts as 0. NULL after the last. */
const uint8_t *opening_next(const struct opening *opening, size_t *at, size_t *length);

#endif
