/* oledctl trace summary: the summary for people. */
#include "tools/trace/summary.h"
#include "proto/request.h"
#include "tools/oledctl/trace/verbs.h"
#include "tools/trace/json.h"

#define LABEL "%-14s"
#define MAX_ADDRESSES 24

static const cJSON *member(const cJSON *object, const char *key)
{
    return cJSON_GetObjectItemCaseSensitive(object, key);
}

static size_t count(const cJSON *object, const char *key)
{
    return (size_t)field_number(object, key, 0);
}

static const char *text(const cJSON *object, const char *key)
{
    return field_string(object, key, "");
}

static bool holds(const cJSON *object, const char *key)
{
    return field_bool(object, key, false);
}

/* Prints the heading of a list that has entries, and returns the first. */
static const cJSON *list_begin(const cJSON *summary, const char *key, const char *heading)
{
    const cJSON *first = cJSON_GetArrayItem(member(summary, key), 0);

    if (first)
        printf("\n%s\n", heading);
    return first;
}

static void file_print(const cJSON *summary)
{
    const cJSON *recording = member(summary, "recording");

    printf(LABEL "%s", "Format", text(summary, "format"));
    if (recording)
        printf(" of mode %s on %s", text(recording, "mode"), text(recording, "bus"));
    if (member(summary, "seconds"))
        printf(", %.3f s%s", field_number(summary, "seconds", 0),
               holds(summary, "seconds_guess") ? " (guess: see --sample-rate)" : "");
    printf("\n" LABEL "%zu, %zu skipped", "Lines", count(summary, "lines"),
           count(summary, "skipped"));
    if (count(summary, "skipped") > 0)
        printf(" (the first is line %zu)", count(summary, "first_skipped_line"));
    printf("\n" LABEL "%zu starts with no address\n", "Empty", count(summary, "empty"));
    printf(LABEL "%zu: %zu with bytes, %zu reads, %zu cut (no stop before the next start)\n",
           "Transactions", count(summary, "transactions"), count(summary, "with_bytes"),
           count(summary, "reads"), count(summary, "cut"));
    printf(LABEL "%zu of an address, %zu of a byte\n", "NAKs", count(summary, "naks"),
           count(summary, "byte_naks"));
}

/* A scan would fill the screen with addresses that came once. */
static void addresses_print(const cJSON *summary)
{
    const cJSON *addresses = member(summary, "addresses"), *entry;
    const bool many = cJSON_GetArraySize(addresses) > MAX_ADDRESSES;
    const double rare = many ? (double)MAX(count(summary, "scans"), 1) : 0;
    const char *separator = "";
    size_t hidden = 0;

    printf(LABEL "%s", "Addresses", cJSON_GetArraySize(addresses) ? "" : "none");
    cJSON_ArrayForEach(entry, addresses)
    {
        if (entry->valuedouble <= rare) {
            hidden++;
            continue;
        }
        printf("%s%s (%.0f)", separator, entry->string, entry->valuedouble);
        separator = ", ";
    }
    if (hidden > 0)
        printf("%s%zu others with at most %.0f each", separator, hidden, rare);
    putchar('\n');
    if (count(summary, "scans") == 0)
        return;
    printf(LABEL "%zu, with %zu probes; answered by", "Address scans", count(summary, "scans"),
           count(summary, "scan_probes"));
    cJSON_ArrayForEach(entry, member(summary, "scan_answers")) printf(" %s", entry->valuestring);
    puts(cJSON_GetArraySize(member(summary, "scan_answers")) ? "" : " none");
}

static void verdict_print(const char *label, const cJSON *verdict)
{
    printf(LABEL "%s%s: %s\n", label, text(verdict, "value"),
           holds(verdict, "guess") ? " (guess)" : "", text(verdict, "evidence"));
}

static void identity_print(const cJSON *summary)
{
    const cJSON *line;

    if (holds(summary, "desynchronized"))
        printf("\n" LABEL "LOST: the sniffer is desynchronized. Of %zu starts, %zu have no address "
               "and %zu one that no\n" LABEL
               "master would send. What follows is guesswork, and no picture can be had.\n",
               "Sync", count(summary, "empty") + count(summary, "transactions"),
               count(summary, "empty"), count(summary, "strays"), "");
    else
        printf("\n" LABEL "kept\n", "Sync");
    verdict_print("Address", member(summary, "likely_address"));
    if (holds(summary, "unanswered"))
        printf(LABEL "It never sent an ACK. It is absent, or its module does not wire the ACK.\n",
               "");
    verdict_print("Chip", member(summary, "likely_chip"));
    verdict_print("Panel", member(summary, "likely_panel"));
    printf(LABEL "%zu", "Inits", count(summary, "inits"));
    cJSON_ArrayForEach(line, member(summary, "init_lines"))
        printf(", line %.0f", line->valuedouble);
    puts(holds(summary, "begins_after_init") ? "; the trace begins after the first" : "");
    printf(LABEL "%zu\n", "Resets", count(summary, "resets"));
    printf(LABEL "commands: %zu, RAM bytes: %zu%s\n", "Sent", count(summary, "commands"),
           count(summary, "data_bytes"), holds(summary, "desynchronized") ? " (guess)" : "");
    if (count(summary, "unknown_bytes") > 0)
        printf(LABEL "%zu bytes: the kernel shows only the first 64 of a message\n", "Unknown",
               count(summary, "unknown_bytes"));
}

static void blocks_print(const cJSON *summary)
{
    const cJSON *transaction;

    for (const cJSON *block = list_begin(summary, "blocks", "Repeating blocks"); block;
         block = block->next) {
        printf("  %zu times, from line %zu:\n", count(block, "count"), count(block, "line"));
        cJSON_ArrayForEach(transaction, member(block, "transactions"))
            printf("    %s\n", transaction->valuestring);
    }
}

static void register_print(const cJSON *entry)
{
    const char *name = text(entry, "name");
    const cJSON *value, *last = member(entry, "last");
    size_t others = count(entry, "count");

    cJSON_ArrayForEach(value, member(entry, "values"))
    {
        printf("  %-15s %-9s %5zux  %s%s\n", name, text(value, "bytes"), count(value, "count"),
               holds(entry, "guess") ? "guess: " : "", text(value, "meaning"));
        others -= count(value, "count");
        name = "";
    }
    if (others > 0)
        printf("  %-15s %-9s %5zux  the last write is %s\n", "", "others", others,
               text(last, "bytes"));
}

static void summary_print(const cJSON *summary)
{
    const bool unsure = holds(summary, "desynchronized") || holds(summary, "begins_after_init");
    const cJSON *entry;

    file_print(summary);
    addresses_print(summary);
    identity_print(summary);
    blocks_print(summary);
    for (entry = list_begin(summary, "guesses", "Guesses"); entry; entry = entry->next)
        printf("  guess: %s\n", entry->valuestring);
    for (entry = list_begin(summary, "registers", "Registers written"); entry; entry = entry->next)
        register_print(entry);
    entry = list_begin(summary, "missing",
                       unsure ? "Missing from a standard init, or only from this capture"
                              : "Missing from a standard init");
    if (!entry)
        puts("\nNothing of a standard init is missing.");
    for (; entry; entry = entry->next)
        printf("  %-15s %-9s without it, %s\n", text(entry, "name"), text(entry, "opcode"),
               text(entry, "consequence"));
    for (entry = list_begin(summary, "findings", "Findings"); entry; entry = entry->next)
        printf("  %s%s, %zux, first on line %zu: %s\n", holds(entry, "guess") ? "guess: " : "",
               text(entry, "kind"), count(entry, "count"), count(entry, "line"),
               text(entry, "first"));
}

bool trace_summary(struct source *source, const struct analysis *analysis,
                   const struct trace_args *options, struct fault *fault)
{
    cJSON *summary = summary_build(source, analysis, fault);

    if (!summary)
        return false;
    if (options->json)
        return json_line_print(stdout, summary, fault);
    summary_print(summary);
    cJSON_Delete(summary);
    return true;
}
