/* Weighs the evidence for the panel's address, its chip and its size. */
#include <limits.h>
#include <string.h>

#include "sim/sim.h"
#include "tools/trace/analysis.h"

#define SH1106_COLUMN_OFFSET 2
#define SSD1306_COLUMNS 128
#define WIDE_RAM_COLUMNS 132

/*
 * Points for choosing the chip. Drivers do send a chip some opcodes that it lacks (luma.oled sends
 * an SH1106 two), so a sign that only one chip gives is worth more than two unknown opcodes.
 */
#define COST_OF_UNKNOWN 2
#define COST_OF_EXCESS_ROWS 3
#define WORTH_OF_SIGNATURE 5
#define WORTH_OF_HINT 1

#define GIVEN "given on the command line"
#define RECORDED "the recording says so"

#define COM_PINS_ALTERNATE 0x10
/* Drivers fill this many columns more than the glass has, on a chip whose RAM is wider. */
#define SPARE_COLUMNS 4

const struct command_table *table_of_panel(const struct sim_panel *panel)
{
    size_t i = 0;

    while (strncmp(panel->name, command_tables[i]->chip, strcspn(panel->name, "-")) != 0)
        i++;
    return command_tables[i];
}

static bool has_init(const struct analysis *analysis, unsigned address)
{
    for (size_t chip = 0; chip < COMMAND_TABLE_COUNT; chip++)
        if (analysis->evidence[address][chip].inits > 0)
            return true;
    return false;
}

/* An EEPROM's writes begin with 00 too, so any unusual address must show an init. 0: no panel. */
static int address_rank(const struct analysis *analysis, unsigned address)
{
    const struct address_counts *seen = &analysis->counts.addresses[address];
    const bool driven = address_is_usual(address)
                            ? seen->writes > 0
                            : !analysis->identity.lost_sync && seen->controlled == seen->writes &&
                                  has_init(analysis, address);

    if (!driven && !(address_is_usual(address) && seen->transactions > 0))
        return 0;
    return 1 + 4 * driven + 2 * (seen->acks > 0) + address_is_usual(address);
}

static void address_explain(struct analysis *analysis)
{
    struct identity *identity = &analysis->identity;
    const struct address_counts *all = analysis->counts.addresses, *seen = &all[identity->address];
    struct phrase *reasons = &identity->on_address.reasons;

    identity->on_address.guess =
        identity->lost_sync || seen->controlled == 0 || !address_is_usual(identity->address);
    identity->on_address.guess |= analysis->facts.address_assumed;
    if (analysis->facts.address_assumed)
        phrase_clause(reasons, "it is the usual one; the lines have none");
    else if (seen->transactions == 0)
        phrase_clause(reasons, "it is the usual one; neither 0x3c nor 0x3d is in the trace");
    else
        phrase_clause(reasons, "%zu transaction%s, %zu with an ACK, %zu with a control byte",
                      seen->transactions, plural(seen->transactions), seen->acks, seen->controlled);
    if (seen->answered_scan)
        phrase_clause(reasons, "it answered the scan");
    for (unsigned other = 0; other < I2C_ADDRESS_COUNT; other++)
        if (other != identity->address && address_rank(analysis, other) > 0 &&
            all[other].writes > 0)
            phrase_clause(reasons, "another panel may be at 0x%02x: see --address", other);
}

static void address_identify(struct analysis *analysis, const struct panel_hints *hints)
{
    const struct address_counts *seen = analysis->counts.addresses;
    struct identity *identity = &analysis->identity;
    unsigned best = PANEL_ADDRESS_LOW;

    if (hints->address != UNSET || analysis->facts.format == TRACE_RECORDING) {
        const bool given = hints->address != UNSET;

        identity->address = given ? (uint8_t)hints->address : analysis->facts.header.address;
        phrase_clause(&identity->on_address.reasons, given ? GIVEN : RECORDED);
        return;
    }
    for (unsigned address = 0; address < I2C_ADDRESS_COUNT; address++) {
        const int rank = address_rank(analysis, address),
                  lead = rank - address_rank(analysis, best);

        if (lead > 0 || (lead == 0 && rank > 0 && seen[address].writes > seen[best].writes))
            best = address;
    }
    identity->address = (uint8_t)best;
    address_explain(analysis);
}

/* The arguments of ADh that drivers send each chip, less the bit that switches the supply on. */
static const struct supply_sign {
    const char *chip;
    uint8_t argument;
    const char *meaning;
} supply_signs[] = {
    {"sh1106", 0x8a, "switches its DC-DC converter"},
    {"sh1107", 0x8a, "switches its DC-DC converter"},
    {"sh1107", 0x80, "switches its DC-DC converter"},
    {"sh1122", 0x80, "switches its DC-DC converter"},
    {"ssd1305", 0x8e, "selects its supply"},
};

/* One chip, and what the trace would mean to it. */
struct candidate {
    const struct command_table *table;
    const struct sim_chip *chip;
    const struct evidence *evidence;
    const struct evidence *as_ssd1306;
    struct phrase reasons;
    int score;
};

static bool candidate_is(const struct candidate *candidate, const char *name)
{
    return strcmp(candidate->table->chip, name) == 0;
}

static const struct sim_chip *chip_of_table(const struct command_table *table)
{
    size_t i = 0;

    while (table_of_panel(sim_panel_find(sim_panel_name(i))) != table)
        i++;
    return sim_panel_find(sim_panel_name(i))->chip;
}

static void supply_weigh(struct candidate *candidate)
{
    const uint8_t supply = candidate->evidence->supply;

    for (size_t i = 0; i < ARRAY_SIZE(supply_signs); i++) {
        if (candidate_is(candidate, supply_signs[i].chip) &&
            (supply & ~1) == supply_signs[i].argument) {
            phrase_clause(&candidate->reasons, "AD %02X %s", supply, supply_signs[i].meaning);
            candidate->score += WORTH_OF_SIGNATURE;
        }
    }
}

/* Pages that start past column 0 and end past 127 mark an SH1106. From 0, they suit any chip. */
static void geometry_weigh(struct candidate *candidate)
{
    const struct evidence *evidence = candidate->evidence;
    const bool wide = candidate->chip->columns == WIDE_RAM_COLUMNS;

    if (MAX(evidence->rows, evidence->argument[KNOWN_OFFSET] & 127U) > candidate->chip->rows) {
        phrase_clause(&candidate->reasons, "the mux or the offset asks for more rows than it has");
        candidate->score -= COST_OF_EXCESS_ROWS;
    }
    if (evidence->reach <= SSD1306_COLUMNS || evidence->reach > WIDE_RAM_COLUMNS ||
        candidate->chip->gray || candidate->as_ssd1306->written[KNOWN_COLUMNS])
        return;
    phrase_clause(&candidate->reasons, "pages are written up to column %u, %s", evidence->reach - 1,
                  wide ? "which an ssd1306 lacks" : "so the driver may be meant for an sh1106 too");
    if (wide)
        candidate->score += candidate_is(candidate, "sh1106") && !evidence->from_edge
                                ? WORTH_OF_SIGNATURE
                                : WORTH_OF_HINT;
}

static void hints_weigh(struct candidate *candidate, const struct analysis *analysis)
{
    if (candidate_is(candidate, "ssd1309") && candidate->evidence->written[KNOWN_LOCK] &&
        candidate->evidence->inits > 0 && !candidate->as_ssd1306->written[KNOWN_CHARGE_PUMP]) {
        phrase_clause(&candidate->reasons, "the init unlocks it with FD and starts no charge pump");
        candidate->score += WORTH_OF_HINT;
    }
    if (candidate_is(candidate, "sh1106") && analysis->identity.lost_sync &&
        analysis->counts.addresses[SH1106_COLUMN_OFFSET].acks > 1) {
        phrase_clause(&candidate->reasons, "0x02 recurs, and may be its column offset");
        candidate->score += WORTH_OF_HINT;
    }
}

static void candidate_weigh(struct candidate *candidate, const struct analysis *analysis)
{
    const int unknown = evidence_unknown_opcodes(candidate->evidence);

    supply_weigh(candidate);
    geometry_weigh(candidate);
    hints_weigh(candidate, analysis);
    if (unknown > 0)
        phrase_clause(&candidate->reasons, "it lacks %d of the opcodes", unknown);
    else if (candidate->evidence->commands > 0)
        phrase_clause(&candidate->reasons, "it has every opcode");
    else if (candidate->score == 0)
        phrase_clause(&candidate->reasons,
                      "it is the commonest, and the trace has no command to tell by");
    candidate->score -= COST_OF_UNKNOWN * unknown;
    /* Only a recording can be of SPI, and it names its chip. */
    if (candidate->chip->spi_only)
        candidate->score = INT_MIN;
}

/* The chip that fits the traffic best. A tie goes to the earlier table, the commoner chip. */
static const struct command_table *chip_guess(const struct analysis *analysis,
                                              struct phrase *reasons)
{
    const struct evidence *evidence = analysis->evidence[analysis->identity.address];
    struct candidate candidates[COMMAND_TABLE_COUNT];
    const struct candidate *best = candidates;
    struct phrase rivals = {0};

    for (size_t i = 0; i < COMMAND_TABLE_COUNT; i++) {
        candidates[i] = (struct candidate){
            .table = command_tables[i],
            .chip = chip_of_table(command_tables[i]),
            .evidence = &evidence[i],
            .as_ssd1306 = &evidence[0],
        };
        candidate_weigh(&candidates[i], analysis);
        if (candidates[i].score > best->score)
            best = &candidates[i];
    }
    for (const struct candidate *other = best + 1; other < candidates + COMMAND_TABLE_COUNT;
         other++)
        if (other->score == best->score)
            phrase_add(&rivals, "%s%s", rivals.text[0] ? ", " : "", other->table->chip);
    *reasons = best->reasons;
    if (rivals.text[0])
        phrase_clause(reasons, "as good a fit: %s", rivals.text);
    return best->table;
}

/* The mux gives the height, except in a gray trick, which scans 64 rows on any panel. */
static int panel_weigh(const struct sim_panel *panel, const struct evidence *evidence)
{
    const unsigned width = evidence->width * panel->chip->address_pixels;
    const bool alternate = evidence->argument[KNOWN_COM_PINS] & COM_PINS_ALTERNATE;

    if (width > panel->width + SPARE_COLUMNS)
        return -1;
    return 4 * (!evidence->parks && evidence->rows == panel->height) +
           2 * (evidence->written[KNOWN_COM_PINS] && alternate == panel->alternate) +
           (width == panel->width);
}

static void panel_guess(struct identity *identity)
{
    const struct evidence *evidence = identity->evidence;
    struct phrase *reasons = &identity->on_panel.reasons;

    for (size_t i = 0; sim_panel_name(i); i++) {
        const struct sim_panel *panel = sim_panel_find(sim_panel_name(i));

        if (table_of_panel(panel) == identity->index->table &&
            (!identity->panel ||
             panel_weigh(panel, evidence) > panel_weigh(identity->panel, evidence)))
            identity->panel = panel;
    }
    identity->on_panel.guess = true;
    if (evidence->rows > 0)
        phrase_clause(reasons, "the scan %s %u rows",
                      evidence->parks ? "parks, and takes up to" : "takes", evidence->rows);
    if (evidence->written[KNOWN_COM_PINS])
        phrase_clause(reasons, "the COM pins are set to %02X", evidence->argument[KNOWN_COM_PINS]);
    if (evidence->width > 0)
        phrase_clause(reasons, "writes are up to %u bytes wide", evidence->width);
    if (!reasons->text[0])
        phrase_clause(reasons, "it is the commonest, and the trace does not tell");
}

void panel_identify(struct analysis *analysis, const struct panel_hints *hints)
{
    struct identity *identity = &analysis->identity;
    const struct sim_panel *named =
        hints->panel ? hints->panel : sim_panel_find(analysis->facts.header.panel);
    const struct command_table *table =
        hints->table || !named ? hints->table : table_of_panel(named);
    size_t chip = 0;

    *identity = (struct identity){.lost_sync = counts_lost_sync(&analysis->counts)};
    address_identify(analysis, hints);
    identity->on_chip.guess = !table;
    if (table)
        phrase_clause(&identity->on_chip.reasons, hints->table ? GIVEN : RECORDED);
    else
        table = chip_guess(analysis, &identity->on_chip.reasons);
    while (command_tables[chip] != table)
        chip++;
    identity->index = opcode_index_of(table);
    identity->evidence = &analysis->evidence[identity->address][chip];
    if (named && table_of_panel(named) == table) {
        identity->panel = named;
        phrase_clause(&identity->on_panel.reasons, hints->panel ? GIVEN : RECORDED);
    } else {
        panel_guess(identity);
    }

    const struct address_counts *seen = &analysis->counts.addresses[identity->address];

    identity->unanswered = seen->writes > 0 && seen->naks == seen->transactions;
    identity->midstream = identity->evidence->has_data && !identity->evidence->prepared;
}
