/* oledctl regs: the command tables, for people, for scripts and for the manual. */
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "tools/oledctl/trace/options.h"
#include "tools/trace/json.h"
#include "tools/trace/opcodes.h"

static const char *standing_text(const struct command *command)
{
    if (command->hazard)
        return "HAZARD";
    return command->documented ? "datasheet" : "undocumented";
}

static void print_text(const struct command_table *table)
{
    char opcodes[OPCODES_TEXT_SIZE];

    printf("%-6s %-18s %-4s %-12s %s\n", "OPCODE", "NAME", "ARGS", "SOURCE", "EFFECT");
    for (size_t i = 0; i < table->count; i++) {
        const struct command *command = table->commands[i];

        printf("%-6s %-18s %-4d %-12s %s\n", opcodes_text(command, opcodes), command->name,
               command->arguments, standing_text(command), command->effect);
    }
}

static void print_markdown(const struct command_table *table)
{
    char opcodes[OPCODES_TEXT_SIZE];

    puts("| Opcode | Name | Arguments | Source | Effect |\n|---|---|---|---|---|");
    for (size_t i = 0; i < table->count; i++) {
        const struct command *command = table->commands[i];

        printf("| %s | `%s` | %d | %s | %s%s |\n", opcodes_text(command, opcodes), command->name,
               command->arguments, command->documented ? "datasheet" : "glass",
               command->hazard ? "**Hazard.** " : "", command->effect);
    }
}

static cJSON *command_json(const struct command *command)
{
    cJSON *entry = cJSON_CreateObject();

    cJSON_AddStringToObject(entry, "name", command->name);
    cJSON_AddNumberToObject(entry, "first", command->first);
    cJSON_AddNumberToObject(entry, "last", command->last);
    cJSON_AddNumberToObject(entry, "step", command->step ? command->step : 1);
    cJSON_AddNumberToObject(entry, "arguments", command->arguments);
    cJSON_AddNumberToObject(entry, "padding", command->padding);
    cJSON_AddBoolToObject(entry, "documented", command->documented);
    cJSON_AddBoolToObject(entry, "hazard", command->hazard);
    cJSON_AddStringToObject(entry, "effect", command->effect);
    return entry;
}

static enum cli_exit print_json(const struct command_table *table)
{
    cJSON *root = cJSON_CreateObject();
    struct fault fault;

    cJSON_AddStringToObject(root, "chip", table->chip);

    cJSON *list = cJSON_AddArrayToObject(root, "registers");

    for (size_t i = 0; i < table->count; i++)
        cJSON_AddItemToArray(list, command_json(table->commands[i]));
    return json_line_print(stdout, root, &fault) ? CLI_DONE : cli_fail("%s", fault.message);
}

/* Takes a name, or an opcode written 81, 0x81 or 81h. */
static const struct command *command_lookup(const struct command_table *table, const char *word)
{
    char *end;
    const unsigned long opcode = strtoul(word, &end, 16);

    for (size_t i = 0; i < table->count; i++)
        if (strcasecmp(table->commands[i]->name, word) == 0)
            return table->commands[i];
    if (end == word || opcode > UINT8_MAX || (*end && strcasecmp(end, "h") != 0))
        return NULL;
    return command_by_opcode(table, (uint8_t)opcode);
}

static enum cli_exit regs_run(struct cli *cli, char **argv)
{
    const struct command_table *table = command_tables[0];
    const char *style = "text";
    const struct cli_option options[] = {
        {"chip", .take = chip_take, .context = &table},
        {"json", .text = &style, .implied = "json"},
        {"markdown", .text = &style, .implied = "markdown"},
        {0},
    };
    char **words = options_parse(cli, options, OPTIONS_USUAL, argv);

    if (!words)
        return CLI_USAGE;
    if (words[0] && words[1])
        return cli_usage(cli, "regs takes one name or opcode at most");

    struct command_table shown = *table;
    const struct command *one = NULL;

    if (words[0]) {
        one = command_lookup(table, words[0]);
        if (!one)
            return cli_fail("the %s has no register \"%s\"; `oledctl regs --chip %s` lists them",
                            table->chip, words[0], table->chip);
        shown.commands = &one;
        shown.count = 1;
    }
    if (strcmp(style, "json") == 0)
        return print_json(&shown);
    (strcmp(style, "markdown") == 0 ? print_markdown : print_text)(&shown);
    return CLI_DONE;
}

const struct subcommand subcommand_regs = {
    .name = "regs",
    .summary = "List a chip's registers",
    .help = "Usage: oledctl regs [--chip CHIP] [--json | --markdown] [NAME | OPCODE]\n"
            "\n"
            "Lists a controller's commands: opcode, name, number of arguments and effect.\n"
            "It needs no daemon.\n"
            "\n"
            "Options:\n"
            "  --chip ssd1306|ssd1315|ssd1309|sh1106|ssd1305|ssd1327|ssd1322|sh1107|sh1122\n"
            "              the default is the first\n"
            "  --json      print JSON\n"
            "  --markdown  print a table for a document\n"
            "\n"
            "Examples:\n"
            "  oledctl regs contrast\n"
            "  oledctl regs 0x9a\n"
            "  oledctl regs --chip sh1106 --json\n",
    .run = regs_run,
};
