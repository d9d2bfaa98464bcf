/* Decides when each frame of an animation or a video is shown, and which are dropped. */
#ifndef TOOLS_OLEDCTL_PACER_H
#define TOOLS_OLEDCTL_PACER_H

#include <stdbool.h>

#include "common/util.h"

/* However far behind it is, the picture changes this often. */
#define PACER_LONGEST_FREEZE (250 * MILLISECOND)

/* Starts zeroed. The clock starts with the first frame. */
struct pacer {
    int64_t start, next_due, last_shown;
    unsigned long shown, dropped;
};

/*
 * Takes a frame that is at hand at `now`. Returns false to drop it, or true to show it at *when.
 * A late frame is dropped only if its time is over and a newer one is waiting, so a slow source
 * loses nothing.
 */
bool pacer_admit(struct pacer *pacer, int64_t now, int64_t duration, bool newer_waiting,
                 int64_t *when);

#endif
