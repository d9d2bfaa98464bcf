/* Takes a terminal's escape sequences out of text: colours, cursor moves, titles and links. */
#ifndef COMMON_ESCAPE_H
#define COMMON_ESCAPE_H

#include <stddef.h>

/* What the last piece of text ended in. Start with ESCAPE_NONE. */
enum escape_state {
    ESCAPE_NONE,
    ESCAPE_START,        /* just after ESC */
    ESCAPE_INTERMEDIATE, /* as in ESC ( B */
    ESCAPE_CONTROL,      /* as in ESC [ 1 ; 32 m */
    ESCAPE_STRING,       /* as in ESC ] 0 ; title BEL */
};

/*
 * Works in place and returns the new length; it adds no NUL. A stream may come in pieces of any
 * size. A newline ends an unfinished sequence and is kept, as are other control characters
 * outside sequences.
 */
size_t escape_strip(enum escape_state *state, char *text, size_t length);

#endif
