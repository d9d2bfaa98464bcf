/*
 * What a layer held before its first text or shape, and the requests drawn on it since. Text and
 * shapes are fitted to the cells and levels of a mode, so they are drawn again when it changes.
 */
#ifndef DAEMON_CANVAS_JOURNAL_H
#define DAEMON_CANVAS_JOURNAL_H

#include "daemon/canvas/painter.h"

#define JOURNAL_BYTES (32 * 1024)

struct journal {
    struct surface backdrop;
    size_t work, used;
    char entries[JOURNAL_BYTES]; /* each is a line of JSON, a NUL, and the payload if it has one */
};

/* Both return NULL when out of memory; free() frees the result. */
struct journal *journal_create(const struct surface *backdrop);
struct journal *journal_copy(const struct journal *journal);

/* False if the journal is full, or would take too long to replay. */
bool journal_add(struct journal *journal, const struct step *step, size_t work);
/* Paints the backdrop and all the steps on the painter's surface. */
bool journal_replay(const struct journal *journal, struct painter *painter);

#endif
