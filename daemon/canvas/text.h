/* A `text` or `measure` request, given its size and its place. */
#ifndef DAEMON_CANVAS_TEXT_H
#define DAEMON_CANVAS_TEXT_H

#include "daemon/canvas/paragraph.h"

struct text {
    struct display_rect box;    /* the room that it has */
    struct display_rect extent; /* what its lines take up */
    struct display_rect field;  /* what a background fills, and what it replaces */
    struct display_rect clip;
    int line_height;
    struct paragraph paragraph;
};

bool text_set(struct text *text, const struct painter *painter);
/* Adds the fields of the reply to `measure`. */
bool text_measure(const struct painter *painter, cJSON *reply);

#endif
