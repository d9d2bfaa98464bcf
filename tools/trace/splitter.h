/* Gives the commands and RAM bytes that the panel took of a traced write, NAKs and gaps allowed
 * for. */
#ifndef TOOLS_TRACE_SPLITTER_H
#define TOOLS_TRACE_SPLITTER_H

#include "tools/trace/trace.h"

struct splitter {
    bool ignores_naks; /* set by the owner; the rest starts zeroed */
    bool refused;      /* a NAK has ended what the panel takes of this transaction */
    bool unknown;      /* the trace lacks the bytes of the latest run, which are given as 0 */
    struct i2c_control control;
    const struct transaction *transaction;
    size_t at, end;
};

/* Takes each piece of each transaction to the panel. */
void splitter_load(struct splitter *splitter, const struct transaction *transaction);
/* Gives the next run of one kind, which points into the transaction. False when none is left. */
bool splitter_next(struct splitter *splitter, struct traffic *traffic);

/* Whether the latest run is commands that the trace lacks. They must not be taken for 00s. */
static inline bool splitter_lacks_commands(const struct splitter *splitter)
{
    return splitter->unknown && !(splitter->control.byte & CONTROL_DATA);
}

#endif
