#include "tools/trace/summary.h"

#include <stdlib.h>

#include "tools/trace/decoder.h"
#include "tools/trace/register_log.h"
#include "tools/trace/repeats.h"

#define MAX_BLOCKS 5
#define ADDRESS_TEXT_SIZE sizeof("0x3c")

struct totals {
    struct register_log log;
    struct repeats *repeats;
};

static bool totals_event(void *context, const struct event *event)
{
    register_log_take(&((struct totals *)context)->log, event);
    return true;
}

static bool totals_transaction(void *context, const struct transaction *transaction)
{
    repeats_take(((struct totals *)context)->repeats, transaction);
    return true;
}

static const char *address_text(uint8_t address, char text[ADDRESS_TEXT_SIZE])
{
    snprintf(text, ADDRESS_TEXT_SIZE, "0x%02x", address);
    return text;
}

static void file_report(const struct analysis *analysis, cJSON *summary)
{
    const struct trace_facts *facts = &analysis->facts;

    cJSON_AddStringToObject(summary, "format", trace_format_name(facts->format));
    json_add_count(summary, "lines", facts->lines);
    json_add_count(summary, "skipped", facts->skipped);
    if (facts->skipped > 0)
        json_add_count(summary, "first_skipped_line", facts->first_skipped);
    if (facts->unknown_bytes > 0)
        json_add_count(summary, "unknown_bytes", facts->unknown_bytes);
    if (facts->timed) {
        const int64_t microseconds = (facts->end_ns - facts->start_ns) / MICROSECOND;

        cJSON_AddNumberToObject(summary, "seconds", (double)microseconds / 1e6);
        cJSON_AddBoolToObject(summary, "seconds_guess", facts->rate_assumed);
    }
    if (facts->format != TRACE_RECORDING)
        return;

    cJSON *recording = cJSON_AddObjectToObject(summary, "recording");

    cJSON_AddStringToObject(recording, "bus", facts->header.spi ? "spi" : "i2c");
    cJSON_AddStringToObject(recording, "mode", facts->header.mode);
    cJSON_AddNumberToObject(recording, "rotate", facts->header.rotate);
    json_add_count(recording, "restated", analysis->counts.restated);
}

static void counts_report(const struct bus_counts *counts, cJSON *summary)
{
    char text[ADDRESS_TEXT_SIZE];

    json_add_count(summary, "empty", counts->empty);
    json_add_count(summary, "transactions", counts->transactions);
    json_add_count(summary, "with_bytes", counts->with_bytes);
    json_add_count(summary, "reads", counts->reads);
    json_add_count(summary, "naks", counts->naks);
    json_add_count(summary, "byte_naks", counts->byte_naks);
    json_add_count(summary, "cut", counts->cut);
    json_add_count(summary, "strays", counts->strays);
    json_add_count(summary, "scans", counts->scans);
    json_add_count(summary, "scan_probes", counts->probes);

    cJSON *answers = cJSON_AddArrayToObject(summary, "scan_answers");
    cJSON *addresses = cJSON_AddObjectToObject(summary, "addresses");

    for (uint8_t address = 0; address < I2C_ADDRESS_COUNT; address++) {
        const struct address_counts *seen = &counts->addresses[address];

        if (seen->transactions > 0)
            json_add_count(addresses, address_text(address, text), seen->transactions);
        if (seen->answered_scan)
            cJSON_AddItemToArray(answers, cJSON_CreateString(address_text(address, text)));
    }
}

static void verdict_report(cJSON *summary, const char *key, const char *value,
                           const struct verdict *verdict)
{
    cJSON *object = cJSON_AddObjectToObject(summary, key);

    cJSON_AddStringToObject(object, "value", value);
    cJSON_AddBoolToObject(object, "guess", verdict->guess);
    cJSON_AddStringToObject(object, "evidence", verdict->reasons.text);
}

static void identity_report(const struct analysis *analysis, cJSON *summary)
{
    const struct identity *identity = &analysis->identity;
    const size_t inits = identity->evidence->inits;
    const size_t later_inits = inits - (inits > 0 && !identity->midstream);
    char text[ADDRESS_TEXT_SIZE];

    cJSON_AddBoolToObject(summary, "desynchronized", identity->lost_sync);
    verdict_report(summary, "likely_address", address_text(identity->address, text),
                   &identity->on_address);
    verdict_report(summary, "likely_chip", identity->index->table->chip, &identity->on_chip);
    verdict_report(summary, "likely_panel", identity->panel->name, &identity->on_panel);
    cJSON_AddBoolToObject(summary, "unanswered", identity->unanswered);
    cJSON_AddBoolToObject(summary, "begins_after_init", identity->midstream);
    /* A bus trace does not show the reset line, so each further init counts as a reset. */
    json_add_count(summary, "resets", MAX(later_inits, analysis->counts.reset_pulses));
    json_add_count(summary, "inits", inits);

    cJSON *lines = cJSON_AddArrayToObject(summary, "init_lines");

    for (size_t i = 0; i < MIN(inits, EVIDENCE_MAX_INITS); i++)
        cJSON_AddItemToArray(lines, cJSON_CreateNumber((double)identity->evidence->init_lines[i]));
}

/* Returns the count of the first block of several transactions, or 0. */
static size_t blocks_report(struct repeats *repeats, cJSON *list)
{
    const struct block *block;
    size_t cycles = 0;

    for (size_t i = 0; i < MAX_BLOCKS && (block = repeats_next(repeats)); i++) {
        cJSON *object = json_append_object(list);

        json_add_count(object, "count", block->count);
        json_add_count(object, "line", block->first_line);

        cJSON *transactions = cJSON_AddArrayToObject(object, "transactions");

        for (size_t j = 0; j < block->length; j++) {
            struct phrase phrase = {0};

            repeats_describe(repeats, block->shapes[j], &phrase);
            cJSON_AddItemToArray(transactions, cJSON_CreateString(phrase.text));
        }
        if (cycles == 0 && block->length > 1)
            cycles = block->count;
    }
    return cycles;
}

static void guesses_report(const struct register_log *log, size_t cycles, cJSON *list)
{
    const struct {
        size_t count;
        const char *what;
    } guesses[] = {
        {log->controls[0], "0x00 in place of an address may be the control byte for commands"},
        {log->controls[1], "0x40 in place of an address may be the control byte for RAM data"},
        {cycles, "the first repeating block may mark a reset, or a redraw"},
    };

    for (size_t i = 0; log->guess && i < ARRAY_SIZE(guesses); i++) {
        struct phrase phrase = {0};

        phrase_add(&phrase, "%s (%zu time%s)", guesses[i].what, guesses[i].count,
                   plural(guesses[i].count));
        if (guesses[i].count > 0)
            cJSON_AddItemToArray(list, cJSON_CreateString(phrase.text));
    }
}

static cJSON *totals_report(struct totals *totals, const struct analysis *analysis)
{
    cJSON *summary = cJSON_CreateObject();

    file_report(analysis, summary);
    counts_report(&analysis->counts, summary);
    identity_report(analysis, summary);

    const size_t cycles = blocks_report(totals->repeats, cJSON_AddArrayToObject(summary, "blocks"));

    register_log_report(&totals->log, summary);
    guesses_report(&totals->log, cycles, cJSON_AddArrayToObject(summary, "guesses"));
    return summary;
}

cJSON *summary_build(struct source *source, const struct analysis *analysis, struct fault *fault)
{
    struct totals *totals = calloc(1, sizeof(*totals));
    struct repeats *repeats = repeats_create();
    cJSON *summary = NULL;

    if (!totals || !repeats) {
        fault_set(fault, FAULT_SYSTEM, "out of memory");
        goto free_totals;
    }
    totals->repeats = repeats;
    totals->log.index = analysis->identity.index;
    totals->log.upright_at_reset = analysis->identity.panel->upright_at_reset;
    totals->log.guess = analysis->identity.lost_sync;
    if (!decoder_run(source, analysis, &(struct listener){totals_event, totals_transaction, totals},
                     fault))
        goto free_totals;
    summary = totals_report(totals, analysis);
    if (!summary)
        fault_set(fault, FAULT_SYSTEM, "out of memory");
free_totals:
    repeats_destroy(repeats);
    free(totals);
    return summary;
}
