/* What the bytes to one address would mean to one chip: how well they fit, and what they set up. */
#ifndef TOOLS_TRACE_EVIDENCE_H
#define TOOLS_TRACE_EVIDENCE_H

#include "proto/traffic.h"
#include "tools/trace/opcodes.h"

#define EVIDENCE_MAX_INITS 8

/* Starts zeroed. */
struct evidence {
    struct assembler assembler;
    bool unknown[OPCODE_COUNT]; /* opcodes that came and that the chip lacks */
    size_t commands;
    bool written[KNOWN_NONE + 1];
    uint8_t argument[KNOWN_NONE + 1]; /* the latest first argument */
    uint8_t supply; /* that of ADh, which each family of chips uses in its own way */
    bool has_data;
    bool prepared; /* the trace shows the display being set up or switched before any RAM byte */
    bool parks;    /* the mux was set so low that the scan stands still, as in a gray trick */

    unsigned rows;  /* of the longest scan */
    unsigned width; /* in column addresses, of the widest window or write to a page; 0 if unknown */
    unsigned reach; /* the column after the furthest write to a page */
    bool from_edge; /* such a write began at column 0 */
    unsigned column;   /* as the page addressing commands give it */
    bool placed;       /* those commands have come since the last RAM byte */
    size_t run_length; /* RAM bytes since the last command */

    /* An init is several setup registers in a row. */
    size_t inits;
    size_t init_lines[EVIDENCE_MAX_INITS];
    bool on;        /* the display */
    bool counted;   /* the present init is in `inits` */
    unsigned setup; /* a bit for each known register written since first_line */
    size_t first_line;
};

void evidence_take(struct evidence *evidence, const struct opcode_index *index,
                   const struct traffic *traffic, size_t line);
void evidence_finish(struct evidence *evidence);
/* How many different opcodes came that the chip lacks. */
int evidence_unknown_opcodes(const struct evidence *evidence);

/* Whether the driver writes page by page, and sets no window. */
static inline bool evidence_is_paged(const struct evidence *evidence)
{
    return evidence->written[KNOWN_PAGE] && !evidence->written[KNOWN_COLUMNS];
}

#endif
