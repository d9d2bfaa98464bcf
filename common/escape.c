/* The forms are those of ECMA-35 section 13 and ECMA-48 sections 5.4 and 5.6. */
#include "common/escape.h"

#include <stdbool.h>
#include <string.h>

#define ESC '\033'
#define STRING_OPENERS "]PX^_k"    /* OSC, DCS, SOS, PM, APC, and GNU screen's title */
#define STRING_ENDERS "\a\030\032" /* BEL, CAN and SUB. The usual ESC \ is a sequence itself. */

static bool is_one_of(char byte, const char *set)
{
    return byte != '\0' && strchr(set, byte);
}

/* Moves on by one byte, and tells whether that byte is text. */
static bool escape_step(enum escape_state *state, char byte)
{
    const enum escape_state before = *state;
    const bool printable = byte >= ' ' && byte <= '~';

    *state = byte == ESC ? ESCAPE_START : ESCAPE_NONE;
    if (byte == ESC || byte == '\n' || before == ESCAPE_NONE)
        return byte != ESC;
    if (before == ESCAPE_STRING)
        *state = is_one_of(byte, STRING_ENDERS) ? ESCAPE_NONE : ESCAPE_STRING;
    else if (!printable)
        return true; /* The sequence was cut short. */
    else if (before == ESCAPE_CONTROL)
        *state = byte < '@' ? ESCAPE_CONTROL : ESCAPE_NONE;
    else if (byte < '0')
        *state = ESCAPE_INTERMEDIATE;
    else if (before == ESCAPE_START && byte == '[')
        *state = ESCAPE_CONTROL;
    else if (before == ESCAPE_START && is_one_of(byte, STRING_OPENERS))
        *state = ESCAPE_STRING;
    return false;
}

size_t escape_strip(enum escape_state *state, char *text, size_t length)
{
    size_t kept = 0;

    for (size_t i = 0; i < length; i++) {
        if (escape_step(state, text[i]))
            text[kept++] = text[i];
    }
    return kept;
}
