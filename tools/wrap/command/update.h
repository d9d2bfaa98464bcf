/*
 * Finds where one update of the picture ends, so that half of one is never shown. Nothing on the
 * bus marks that, so it is told from where the program writes and from its pauses:
 *
 *   - An update is whole once it has covered the picture.
 *   - The next one begins where the program writes a byte for the second time, or goes back to the
 *     top left corner.
 *   - Failing both, it ends when the program has paused for long enough.
 */
#ifndef TOOLS_WRAP_COMMAND_UPDATE_H
#define TOOLS_WRAP_COMMAND_UPDATE_H

#include "common/util.h"
#include "proto/panel_limits.h"
#include "sim/sim.h"

/* The pauses within an update may add up to this, or to the second if more seems to be coming. */
#define UPDATE_PAUSE_NS (40 * MILLISECOND)
#define UPDATE_UNFINISHED_PAUSE_NS (500 * MILLISECOND)

/* Start with {.picture_bytes = ...}. */
struct update {
    size_t picture_bytes;
    bool follows_part; /* the update before this one covered only a part of the picture */

    size_t count; /* RAM bytes written; the fields below mean nothing while this is 0 */
    bool written[RAM_MAX_ROWS][PANEL_MAX_WIDTH];
    unsigned first_line, left_column;
    unsigned line;                       /* of the last byte */
    unsigned line_bytes, previous_bytes; /* written to that line, and to the one before */
    int64_t paused_ns;
};

/* Whether a byte that is written at the pointer belongs to the next update. */
bool update_ends_before(const struct update *update, struct sim_pointer pointer);
/* Notes a byte that is written at the pointer. */
void update_add(struct update *update, struct sim_pointer pointer);
/* Notes a time in which the bus was idle. */
void update_pause(struct update *update, int64_t pause_ns);

/* For these two, `pointer` is where the next byte would go. */
bool update_is_whole(const struct update *update, struct sim_pointer pointer);
/* How much longer the bus must be idle for the update to end. */
int64_t update_patience_ns(const struct update *update, struct sim_pointer pointer);

void update_end(struct update *update);

#endif
