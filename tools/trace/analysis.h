/* The first reading of a trace: its statistics, and which panel it was meant for. */
#ifndef TOOLS_TRACE_ANALYSIS_H
#define TOOLS_TRACE_ANALYSIS_H

#include "sim/panels.h"
#include "tools/trace/counts.h"
#include "tools/trace/evidence.h"
#include "tools/trace/phrase.h"
#include "tools/trace/source.h"
#include "tools/trace/splitter.h"

#define UNSET (-1)

/* What the user knows of the panel; UNSET or NULL leaves it to the evidence. */
struct panel_hints {
    int address;
    const struct command_table *table;
    const struct sim_panel *panel;
};

struct verdict {
    bool guess;
    struct phrase reasons;
};

/* The panel that the later readings take the trace to be for. */
struct identity {
    uint8_t address;
    const struct opcode_index *index;
    const struct sim_panel *panel;
    struct verdict on_address, on_chip, on_panel;
    const struct evidence *evidence; /* of that address and chip */
    bool lost_sync;
    bool unanswered; /* it never sent an ACK, yet the master went on sending */
    bool midstream;  /* RAM bytes come before any init */
};

struct analysis {
    struct trace_facts facts;
    struct bus_counts counts;
    struct identity identity;
    struct splitter splitter;
    struct evidence evidence[I2C_ADDRESS_COUNT][COMMAND_TABLE_COUNT];
};

/* `analysis` starts zeroed. */
bool analysis_run(struct analysis *analysis, struct source *source, const struct panel_hints *hints,
                  struct fault *fault);

/* Adds one transaction to the counts and the evidence. `context` is the analysis. */
bool analysis_take(void *context, const struct transaction *transaction);

/* Fills in analysis->identity. With nothing read, it goes by the hints alone. */
void panel_identify(struct analysis *analysis, const struct panel_hints *hints);

const struct command_table *table_of_panel(const struct sim_panel *panel);

#endif
