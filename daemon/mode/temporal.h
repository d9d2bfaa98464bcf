/* What the frames of `temporal` cost, for the planner and for whoever chooses the mode. */
#ifndef DAEMON_MODE_TEMPORAL_H
#define DAEMON_MODE_TEMPORAL_H

#include "daemon/mode/mode.h"

/* No pixel may cycle more slowly than this. */
#define TEMPORAL_LEAST_RATE 20

/* Bytes of a one-bit chip's RAM. */
struct byte_set {
    struct columns pages[MOST_PAGES];
};

static inline int byte_set_count(const struct byte_set *set)
{
    int count = 0;

    for (int page = 0; page < MOST_PAGES; page++)
        count += columns_count(set->pages[page]);
    return count;
}

/* Whether the bus's share can carry these bytes in every frame, at the least rate or better. */
bool temporal_carries(const struct target *target, const struct drive *drive,
                      const struct byte_set *bytes);
/* The part of the bus that they would take. */
double temporal_load(const struct target *target, const struct drive *drive,
                     const struct byte_set *bytes);

#endif
