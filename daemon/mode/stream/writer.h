/*
 * Writing behind the scan: RAM is rewritten for each launch, only where it differs, and only where
 * the scan can't be. Each scan therefore shows exactly one image. See timetable.h for the rules.
 */
#ifndef DAEMON_MODE_STREAM_WRITER_H
#define DAEMON_MODE_STREAM_WRITER_H

#include "daemon/mode/stream/budget.h"

/*
 * What each slot loses beyond the wire's own time: to the kernel, to the adapter's pauses and to
 * planning on a slow processor. The gray budget gives that up, so that the rate needn't.
 */
struct overhead {
    int64_t slot_ns;
    int64_t last_ns;     /* when the last cycle began */
    int64_t quickest_ns; /* cycle of this window of cycles */
    int cycles;          /* in this window */
    int on_time_windows;
};

/* Positions count bytes from the start of page 0. */
struct writer {
    struct budget budget;
    struct overhead overhead;
    struct timetable table;
    bool in_head;               /* this slot is planned, and its head is going out */
    uint8_t image[PLANE_BYTES]; /* what the next scan should find */
    struct page_set sent;       /* the runs that bring RAM there */
    int next;                   /* the first position not yet written */
    int split;                  /* the first position of the tail */
};

/* Adds the next batch of the slot's head. Returns whether another follows. */
bool writer_prepare(struct writer *writer, const struct slot *slot, int64_t now_ns,
                    struct batch *batch);
/* That the whole slot can take, with its launch. */
int writer_most_messages(const struct writer *writer);
/* Adds the tail to the launch's own batch. */
void writer_add_tail(struct writer *writer, struct ram *ram, struct batch *batch);

#endif
