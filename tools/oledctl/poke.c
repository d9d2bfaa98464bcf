/* oledctl poke. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "tools/oledctl/plain.h"
#include "tools/oledctl/request_options.h"

/* "AE" and "AEh" are neither names nor bytes; option_store() tells how to write them. */
static bool is_name(const char *word)
{
    const size_t digits = strspn(word, "0123456789abcdefABCDEF");
    const char next = word[digits];
    const bool hex = digits <= 2 && (strchr(", ", next) || strcasecmp(word + digits, "h") == 0);

    return isalpha((uint8_t)word[0]) && !hex;
}

/*
 * "81 40" is how a datasheet writes a command, and in decimal it is two quite different ones. A 0x
 * or a third digit anywhere shows that the user knows which is which.
 */
static bool is_ambiguous(char *const *words)
{
    size_t longest = 0;

    for (; *words; words++) {
        for (const char *at = *words; *at; at++) {
            const size_t digits = strspn(at, "0123456789");

            if (digits > 2 || tolower((uint8_t)*at) == 'x' || *at == '[')
                return false;
            longest = digits > longest ? digits : longest;
        }
    }
    return longest == 2;
}

static enum cli_exit poke_build(const struct cli *cli, cJSON *request, char *const *words)
{
    const bool named = is_name(words[0]);
    const struct field list = {.name = named ? "args" : "bytes", .type = FIELD_BYTES};

    if (named)
        cJSON_AddStringToObject(request, "name", words[0]);
    for (size_t i = named; words[i]; i++)
        if (!option_store(cli, request, &list, words[i]))
            return CLI_USAGE;
    if (!named && is_ambiguous(words)) {
        const long first = strtol(words[0], NULL, 10);

        return cli_usage(cli,
                         "these bytes could be hex or decimal; write each with 0x: "
                         "0x%02ld if %ld is hex, 0x%02lx if it is decimal",
                         first, first, first);
    }
    return plain_check(cli, request);
}

static enum cli_exit poke_send(struct cli *cli, char *const *words, bool force, bool wait)
{
    cJSON *request = cJSON_Parse("{\"cmd\":\"poke\"}");
    const enum cli_exit status = poke_build(cli, request, words);
    struct fault fault;

    if (status != CLI_DONE) {
        cJSON_Delete(request);
        return status;
    }
    cJSON_AddBoolToObject(request, "force", force);
    cJSON_AddBoolToObject(request, "wait", wait);

    cJSON *reply = cli_request(cli, request, &fault);

    if (!reply && fault.code == FAULT_HAZARD && !force)
        return cli_fail("%s (with oledctl: --force)", fault.message);
    if (!reply)
        return cli_fail("%s", fault.message);
    cJSON_Delete(reply);
    return CLI_DONE;
}

static enum cli_exit poke_run(struct cli *cli, char **argv)
{
    bool force = false, wait = false;
    const struct cli_option options[] = {
        {"force", .flag = &force},
        {"wait", .flag = &wait},
        {0},
    };
    char **words = options_parse(cli, options, OPTIONS_USUAL, argv);

    if (!words)
        return CLI_USAGE;
    if (!words[0])
        return cli_usage(cli, "give the bytes, or a command's name and its arguments");
    return poke_send(cli, words, force, wait);
}

const struct subcommand subcommand_poke = {
    .name = "poke",
    .summary = "Send commands to the controller",
    .help = "Usage: oledctl poke [--force] [--wait] BYTE...\n"
            "       oledctl poke [--force] [--wait] NAME [BYTE...]\n"
            "\n"
            "Sends whole commands between two scans. A byte is 0x81 or 129; hex needs its 0x.\n"
            "'oledctl regs' lists the names.\n"
            "\n"
            "Options:\n"
            "  --force  send a dangerous or unknown opcode, which can ruin the panel;\n"
            "           for root and the daemon's user\n"
            "  --wait   return when the panel has been sent the commands\n"
            "\n"
            "Examples:\n"
            "  oledctl poke 0x81 0x40\n"
            "  oledctl poke contrast 64\n",
    .run = poke_run,
};
