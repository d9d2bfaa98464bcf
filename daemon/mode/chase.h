/*
 * Chasing the scan: RAM is rewritten for each launch, only where it differs, and only where the
 * scan can't be. Each scan therefore shows exactly one image. See timetable.h for the rules.
 */
#ifndef DAEMON_MODE_CHASE_H
#define DAEMON_MODE_CHASE_H

#include "daemon/mode/drag.h"
#include "daemon/mode/ration.h"

/* Positions count bytes from the start of page 0. */
struct chase {
    struct ration ration;
    struct drag drag;
    struct timetable table;
    bool in_head;               /* this slot is planned, and its head is going out */
    uint8_t image[PLANE_BYTES]; /* what the next scan should find */
    struct page_set sent;       /* the runs that bring RAM there */
    int next;                   /* the first position not yet written */
    int split;                  /* the first position of the tail */
};

/* A mode's `prepare` and `launch`. */
bool chase_prepare(struct planner *planner, int slot, int64_t now_ns, struct batch *batch);
void chase_launch(struct planner *planner, int slot, struct batch *batch);

#endif
