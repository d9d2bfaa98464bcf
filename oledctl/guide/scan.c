/* oledctl scan: steps registers through values over a test card, and writes down what is seen. */
#include "oledctl/guide/scan.h"

#include <getopt.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "oledctl/guide/card.h"
#include "oledctl/option.h"
#include "oledctl/output.h"
#include "proto/request.h"

#define REPORT_VERSION 1
#define BYTES_TEXT_SIZE (4 * COMMAND_MAX_LENGTH + 1)

struct scan {
    struct guide guide;
    struct scan_plan plan;
    struct scan_list opcodes;
    const struct command_table *table;
    const char *path;
    FILE *report;
};

static void bytes_format(const uint8_t *bytes, size_t length, bool json, char text[BYTES_TEXT_SIZE])
{
    for (size_t i = 0, used = 0; i < length; i++)
        used += (size_t)snprintf(text + used, BYTES_TEXT_SIZE - used, json ? "%s%d" : "%s%02X",
                                 i == 0 ? ""
                                 : json ? ","
                                        : " ",
                                 bytes[i]);
}

/* A bar would end the table's cell. */
static void row_write(FILE *report, const char *bytes, const char *note)
{
    char cell[GUIDE_MAX_LINE + 1];

    fprintf(report, "| %s | ", bytes);
    for (const char *at = note; *at;) {
        const size_t length = strcspn(at, "|");

        snprintf(cell, sizeof(cell), "%.*s", (int)length, at);
        cli_print_escaped(report, cell);
        at += length;
        if (*at) {
            fputs("\\|", report);
            at++;
        }
    }
    fputs(" |\n", report);
}

/* If the chip lacks an unknown opcode, it reads the arguments as commands. */
static bool hides_hazard(const struct scan *scan, const uint8_t *bytes, size_t length)
{
    for (size_t i = 1; i < length && !command_by_opcode(scan->table, bytes[0]); i++) {
        const struct command *command = command_by_opcode(scan->table, bytes[i]);

        if (command && command->hazard)
            return true;
    }
    return false;
}

/* Returns whether to go on with this register. */
static bool step_run(struct scan *scan, const uint8_t *bytes, size_t length)
{
    struct guide *guide = &scan->guide;
    char hex[BYTES_TEXT_SIZE], list[BYTES_TEXT_SIZE], prompt[BYTES_TEXT_SIZE + 2];

    bytes_format(bytes, length, false, hex);
    bytes_format(bytes, length, true, list);
    if (hides_hazard(scan, bytes, length)) {
        row_write(scan->report, hex, "not sent: the argument is a dangerous opcode");
        return true;
    }
    guide_send(guide, "{\"cmd\":\"poke\",\"bytes\":[%s],\"force\":%s,\"wait\":true}", list,
               scan->plan.force ? "true" : "false");
    snprintf(prompt, sizeof(prompt), "%s >", hex);

    const char *note = guide_read(guide, prompt);
    const bool next = note && (strcasecmp(note, "n") == 0 || strcasecmp(note, "next") == 0);

    if (note && !next)
        row_write(scan->report, hex, *note ? note : "no change");
    return guide_send(guide, "{\"cmd\":\"reset\",\"wait\":true}") && !next;
}

static void register_run(struct scan *scan, uint8_t opcode)
{
    const struct command *command = command_by_opcode(scan->table, opcode);
    const char *objection = scan_objection(&scan->plan, scan->table, opcode);
    const char *name = command ? command->name : "unknown";
    const char *effect = command ? command->effect : "Nothing.";
    uint8_t bytes[COMMAND_MAX_LENGTH];
    size_t length;

    guide_say(&scan->guide, "\n%02X %s: %s%s", opcode, name, objection ? "skipped: " : "",
              objection ? objection : effect);
    fprintf(scan->report, "\n## %02X %s\n\nKnown so far: %s\n\n", opcode, name, effect);
    if (objection) {
        fprintf(scan->report, "Skipped: %s.\n", objection);
        return;
    }
    fputs("| Bytes | Seen |\n|---|---|\n", scan->report);
    for (size_t i = 0; (length = scan_step(&scan->plan, scan->table, opcode, i, bytes)); i++)
        if (!step_run(scan, bytes, length))
            break;
}

static void survey_run(struct scan *scan)
{
    struct guide *guide = &scan->guide;
    const cJSON *status = guide->before;

    fprintf(scan->report, "# oledctl scan report, version %d\n\n%s (%s) on %s, oledd %s\n",
            REPORT_VERSION, field_string(status, "panel", ""),
            field_bool(status, "simulated", false) ? "simulated" : "real",
            field_string(status, "bus", ""), field_string(status, "version", ""));
    guide_say(guide,
              "WARNING: the panel may flicker and flash%s.\n"
              "After each command, type what you see. Enter alone means no change, n goes "
              "to the next\nregister, and q ends the scan.",
              scan->plan.force ? ", and --force can ruin it for good" : "");

    /* `raw` takes no frames, but keeps the picture that it finds. */
    guide_send(guide, "{\"cmd\":\"power\",\"on\":true}");
    guide_send(guide, "{\"cmd\":\"mode\",\"mode\":\"mono\"}");
    card_survey(guide);
    guide_send(guide, "{\"cmd\":\"mode\",\"mode\":\"raw\",\"wait\":true}");
    for (size_t i = 0; i < scan->opcodes.count && !guide->stopped; i++)
        register_run(scan, scan->opcodes.items[i]);
    if (guide->stopped) {
        struct fault fault;

        fputs("\nThe scan ended early.\n", scan->report);
        cJSON_Delete(cli_requestf(guide->cli, &fault, "{\"cmd\":\"reset\"}"));
    }
    guide_give_back(guide, true);
}

/* The notes are kept however the scan ends. On stdout they are held back until the end. */
static enum cli_exit survey_report(struct scan *scan)
{
    struct output output;
    struct fault fault;
    char *text = NULL;
    size_t size = 0;

    if (!output_open(&output, scan->path, &fault))
        return cli_fail("%s", fault.message);
    scan->report = open_memstream(&text, &size);
    if (!scan->report) {
        output_discard(&output);
        return cli_fail("out of memory");
    }
    survey_run(scan);
    fclose(scan->report);
    fwrite(text, 1, size, output.stream);

    const bool written = output_commit(&output, &fault);

    if (!written)
        fwrite(text, 1, size, stderr);
    free(text);
    if (scan->guide.failed)
        cli_fail("%s", scan->guide.fault.message);
    return !written ? cli_fail("%s", fault.message) : scan->guide.failed ? CLI_FAILED : CLI_DONE;
}

static enum cli_exit registers_choose(const struct cli *cli, struct scan *scan, char *const *words)
{
    const char *chip = field_string(scan->guide.status, "chip", "");
    struct fault fault;

    scan->table = command_table_find(chip);
    if (!scan->table)
        return cli_fail("this oledctl has no command table for the %s", chip);
    if (!*words)
        scan_registers_undocumented(&scan->opcodes, scan->table);
    for (; *words; words++)
        if (!scan_registers_parse(&scan->opcodes, scan->table, *words, &fault))
            return cli_usage(cli, "%s", fault.message);
    if (!scan->opcodes.count)
        return cli_usage(cli, "no undocumented register of the %s is known; name one", chip);
    return CLI_DONE;
}

static enum cli_exit options_read(const struct cli *cli, struct scan *scan, int argc, char **argv)
{
    static const struct option options[] = {
        {"values", required_argument, NULL, 'v'},   {"base", required_argument, NULL, 'b'},
        {"argument", required_argument, NULL, 'a'}, {"force", no_argument, NULL, 'f'},
        {"output", required_argument, NULL, 'o'},   {0},
    };
    struct fault fault;
    long argument = 1;

    for (int option; (option = getopt_long(argc, argv, ":o:", options, NULL)) != -1;) {
        if (option == ':' || option == '?')
            return option_refuse(cli, option, argv);
        if (option == 'v' && !scan_list_parse(&scan->plan.values, optarg, &fault))
            return cli_usage(cli, "--values: %s", fault.message);
        if (option == 'b' && !scan_base_parse(&scan->plan, optarg, &fault))
            return cli_usage(cli, "--base: %s", fault.message);
        if (option == 'a' &&
            !cli_integer(cli, "--argument", optarg, 1, sizeof(scan->plan.base), &argument))
            return CLI_USAGE;
        if (option == 'o')
            scan->path = optarg;
        scan->plan.force |= option == 'f';
    }
    scan->plan.argument = (size_t)argument - 1;
    return CLI_DONE;
}

static enum cli_exit scan_run(struct cli *cli, int argc, char **argv)
{
    struct scan scan = {.path = "-"};
    enum cli_exit status = options_read(cli, &scan, argc, argv);

    if (status != CLI_DONE)
        return status;
    if (!guide_open(&scan.guide, cli))
        status = cli_fail("%s", scan.guide.fault.message);
    else if ((status = registers_choose(cli, &scan, argv + optind)) == CLI_DONE)
        status = survey_report(&scan);
    guide_close(&scan.guide);
    return status;
}

const struct subcommand subcommand_scan = {
    .name = "scan",
    .summary = "Step registers through values, and note what the panel does",
    .help = "Usage: oledctl scan [OPTION...] [REGISTER...]\n"
            "\n"
            "Shows a test card, sends one command at a time and asks what you see. The panel is\n"
            "reset between steps. A register is a name from 'oledctl regs', an opcode or a range\n"
            "of opcodes; with none, it goes through the chip's undocumented registers.\n"
            "\n"
            "Options:\n"
            "  --values LIST      values to try; by default the base, then each bit flipped\n"
            "  --base LIST        the arguments to start from, one by one; by default zeros\n"
            "  --argument N       which argument varies; by default the first\n"
            "  --force            also send dangerous and unknown opcodes, which can ruin the\n"
            "                     panel; for root and the daemon's user\n"
            "  -o, --output FILE  write the report there, and not to standard output\n"
            "\n"
            "Examples:\n"
            "  oledctl scan -o survey.md\n"
            "  oledctl scan --values 0-15,0xff 0xa9\n"
            "  oledctl scan --base 0x20 vcomh\n",
    .run = scan_run,
};
