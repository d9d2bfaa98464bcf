/*
 * Reads text as people save it: UTF-8, UTF-16 and UTF-32 with or without a byte-order mark, any
 * line ending, and a last line with none. Config files, scripts and traces all come through here.
 */
#ifndef COMMON_TEXTFILE_H
#define COMMON_TEXTFILE_H

#include <stddef.h>
#include <stdio.h>

#include "common/fault.h"

enum textfile_result {
    TEXTFILE_LINE,
    TEXTFILE_END,
    TEXTFILE_BAD_LINE, /* too long, a NUL or not valid text; reading can go on with the next */
    TEXTFILE_ERROR,
};

struct textfile;

/* The stream stays the caller's. Memory is bounded by max_line. NULL when out of memory. */
struct textfile *textfile_open(FILE *stream, size_t max_line);
void textfile_close(struct textfile *file);

/*
 * Gives the next line as UTF-8 without its ending; it is the caller's to change until the next
 * call. It never waits for input beyond that line. A bad line comes with a fault, and with its
 * text as far as it could be read and '?' for the rest, so that a caller can excuse a comment.
 */
enum textfile_result textfile_next(struct textfile *file, char **line, struct fault *fault);

/* The number of the line last read, from 1. */
size_t textfile_line_number(const struct textfile *file);

#endif
