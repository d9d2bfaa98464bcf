/* Splits the text of PNM and XBM files into words, leaving out white space and comments. */
#ifndef TOOLS_IMAGE_SCANNER_H
#define TOOLS_IMAGE_SCANNER_H

#include "tools/image/decoder.h"

enum comments {
    COMMENTS_HASH,
    COMMENTS_C,
};

struct scanner {
    struct decoder *decoder;
    enum comments comments;
    char word[256]; /* the last one read */

    /* Without these the stream is read byte by byte, as a header before binary data must be. */
    struct textfile *text;
    char *cursor;
    bool failed;
};

/* Runs `parse` on a file that is all text, in any encoding that common/textfile.h knows. */
bool scanner_parse_text(struct decoder *decoder, enum comments comments,
                        bool (*parse)(struct scanner *scanner));

/* Each gives the next character, or EOF. Only scanner_take() moves past it. */
int scanner_peek(struct scanner *scanner);
int scanner_take(struct scanner *scanner);
int scanner_skip_space(struct scanner *scanner);

/* Stops before the line's ending. */
void scanner_skip_line(struct scanner *scanner);

/* A word is a name, a number, or one other character. */
bool scanner_word(struct scanner *scanner);
bool scanner_word_is(const struct scanner *scanner, const char *word);
/* Reads a word that must be a number from 0 to max: decimal, or as in C where comments are. */
bool scanner_number(struct scanner *scanner, const char *name, unsigned max, unsigned *value);

/* Each sets the fault and returns false. */
bool scanner_cut_short(struct scanner *scanner);
__attribute__((format(printf, 2, 3))) bool scanner_broken(struct scanner *scanner,
                                                          const char *format, ...);

#endif
