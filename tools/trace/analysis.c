#include "tools/trace/analysis.h"

#include <string.h>

#define HEX_MAX_UNKNOWN 3     /* opcodes that the likeliest chip lacks */
#define HEX_MAX_OTHER_LINES 5 /* for each line of hex */

/* Refused bytes count too: what a driver tried to send shows which chip it was written for. */
bool analysis_take(void *context, const struct transaction *transaction)
{
    struct analysis *analysis = context;
    struct evidence *evidence = analysis->evidence[transaction->address];
    struct traffic traffic;

    counts_take(&analysis->counts, transaction);
    if (transaction->kind == TRAFFIC_FAILED)
        return true;
    splitter_load(&analysis->splitter, transaction);
    while (splitter_next(&analysis->splitter, &traffic) &&
           !splitter_lacks_commands(&analysis->splitter))
        for (size_t chip = 0; chip < COMMAND_TABLE_COUNT; chip++)
            evidence_take(&evidence[chip], opcode_index_of(command_tables[chip]), &traffic,
                          transaction->line);
    return true;
}

/* A font's table or a hex dump has the same form as hex lines, so they must hold a plausible init.
 */
static bool hex_check(const struct analysis *analysis, const struct panel_hints *hints,
                      struct fault *fault)
{
    const struct evidence *evidence = analysis->identity.evidence;
    const size_t lines = analysis->counts.transactions;

    if (analysis->facts.format != TRACE_HEX || hints->table ||
        (evidence->inits > 0 && evidence_unknown_opcodes(evidence) <= HEX_MAX_UNKNOWN &&
         evidence->written[KNOWN_DISPLAY] && analysis->facts.skipped < lines * HEX_MAX_OTHER_LINES))
        return true;
    return fault_set(fault, FAULT_BAD_REQUEST,
                     "no trace found: it has lines of hex, but no panel's init among them. If they "
                     "are writes to a panel, name its chip with --chip");
}

bool analysis_run(struct analysis *analysis, struct source *source, const struct panel_hints *hints,
                  struct fault *fault)
{
    analysis->splitter.ignores_naks = true;
    if (!source_keep(source, fault))
        return false;
    source_find_format(source);
    if (!source_read(source, analysis_take, analysis, fault))
        return false;

    /* The addresses turned out to be 8-bit ones, so the first were misread: start over. */
    if (source->facts.wide_addresses && !source->options.wide_addresses) {
        source->options.wide_addresses = true;
        memset(analysis, 0, sizeof(*analysis));
        return analysis_run(analysis, source, hints, fault);
    }
    analysis->facts = source->facts;
    if (analysis->facts.format == TRACE_RECORDING && !hints->panel &&
        !sim_panel_find(analysis->facts.header.panel))
        return fault_set(fault, FAULT_UNSUPPORTED,
                         "%s is a recording of a \"%s\", which this oledctl does not know; "
                         "name the nearest with --panel",
                         source->name, analysis->facts.header.panel);
    counts_finish(&analysis->counts);
    for (size_t address = 0; address < I2C_ADDRESS_COUNT; address++)
        for (size_t chip = 0; chip < COMMAND_TABLE_COUNT; chip++)
            evidence_finish(&analysis->evidence[address][chip]);
    panel_identify(analysis, hints);
    return hex_check(analysis, hints, fault) || fault_prefix(fault, "%s: ", source->name);
}
