/* oledctl setup: runs the steps, saves what they found and prints the report. */
#include "oledctl/guide/setup.h"

#include <getopt.h>
#include <stdarg.h>
#include <stdlib.h>
#include <sys/utsname.h>

#include "oledctl/option.h"
#include "oledctl/plain.h"
#include "proto/request.h"

#define REPORT_VERSION 1

void setup_note(struct setup *setup, const char *subject, const char *format, ...)
{
    char text[sizeof(setup->guide.fault.message) + 32];
    va_list arguments;

    if (setup->guide.stopped)
        return;
    va_start(arguments, format);
    vsnprintf(text, sizeof(text), format, arguments);
    va_end(arguments);
    fprintf(setup->findings, "%-16s", subject);
    cli_print_escaped(setup->findings, text);
    fputc('\n', setup->findings);
}

static cJSON *configure(struct guide *guide, const char *more)
{
    cJSON *reply = cli_requestf(guide->cli, &guide->fault, "{\"cmd\":\"configure\"%s}", more);

    if (!reply)
        guide_fail(guide);
    return reply;
}

static bool consent_ask(struct guide *guide, bool can_save)
{
    guide_say(guide, "Setup shows test cards on the panel and asks what you see. The first letter "
                     "of an answer will do.\nAnswer q at any time to leave everything as it was.");
    if (field_bool(guide->status, "simulated", false))
        guide_say(guide, "This panel is simulated: run 'oledctl watch' in another terminal.");
    if (!can_save)
        guide_say(guide, "This oledd has no --profile, so the result lasts only until it stops.");
    guide_say(guide, "\nWARNING: the panel will flicker and flash. If flashing light can give you "
                     "seizures or\nmigraine, let someone else look.");
    if (!guide_confirm(guide, "Go on?"))
        guide->stopped = true;
    return !guide->stopped;
}

static void note_system(struct setup *setup)
{
    const cJSON *status = setup->guide.status;
    struct utsname system = {0};

    uname(&system);
    setup_note(setup, "oledd", "%s on %s %s %s, %s real-time priority",
               field_string(status, "version", ""), system.sysname, system.release, system.machine,
               field_bool(status, "realtime", false) ? "with" : "without");
    setup_note(setup, "glass", "%s", field_bool(status, "simulated", false) ? "simulated" : "real");
}

static void steps_run(struct setup *setup)
{
    struct guide *guide = &setup->guide;

    note_system(setup);
    /* From a plain picture at full contrast, and with no earlier calibration. */
    guide_send(guide, SETUP_CONFIGURE("\"mode\":\"mono\",\"rate\":0,\"levels\":0,"
                                      "\"contrast-floor\":0,\"mid-level\":0.5,"
                                      "\"row-time-min\":0,\"row-time-max\":0"));
    guide_send(guide, "{\"cmd\":\"brightness\",\"value\":255}");
    guide_send(guide, "{\"cmd\":\"power\",\"on\":true}");
    setup_find_address(setup);
    setup_find_panel(setup);
    setup_find_rotation(setup);
    setup_measure_rows(setup);
    setup_try_modes(setup);
    setup_match_levels(setup);
    setup_choose_mode(setup);
    setup_note(setup, "chosen", "%s, %d levels", field_string(guide->status, "mode", ""),
               field_int(guide->status, "levels", 0));
}

static void settings_print(const cJSON *reply)
{
    static const char *const keys[] = {
        "address",        "panel",     "rotate",       "mode",         "levels",
        "contrast-floor", "mid-level", "row-time-min", "row-time-max", NULL,
    };
    const cJSON *settings = cJSON_GetObjectItemCaseSensitive(reply, "settings");

    putchar('\n');
    for (const char *const *key = keys; *key; key++) {
        printf("%s = ", *key);
        if (key == keys)
            printf("0x%02x", field_int(settings, *key, 0));
        else
            plain_print_value(cJSON_GetObjectItemCaseSensitive(settings, *key));
        putchar('\n');
    }
}

static void profile_save(struct guide *guide)
{
    cJSON *reply = configure(guide, ",\"save\":true");
    const cJSON *key;

    if (!reply)
        return;
    fputs("\nSaved as ", stderr);
    cli_print_escaped(stderr, field_string(reply, "profile", ""));
    fputs(". oledd uses it from now on.\n", stderr);
    cJSON_ArrayForEach(key, cJSON_GetObjectItemCaseSensitive(reply, "overridden"))
    {
        cli_warn("at the next start, the config file or a flag overrides %s; remove it there",
                 cJSON_IsString(key) ? key->valuestring : "a setting");
    }
    cJSON_Delete(reply);
}

/* What was found is printed even if the dialogue ended early: a failure is worth a report too. */
static void report_print(struct guide *guide, const char *findings)
{
    cJSON *reply = guide->stopped ? NULL : configure(guide, "");

    fputs("\nIf you report a bug, or that a mode works on your panel, paste this:\n\n", stderr);
    printf("oledctl setup report, version %d%s\n%s", REPORT_VERSION, reply ? "" : ", incomplete",
           findings);
    if (reply)
        settings_print(reply);
    fflush(stdout);
    cJSON_Delete(reply);
}

static void dialogue_run(struct setup *setup, bool can_save)
{
    struct guide *guide = &setup->guide;
    char *findings = NULL;
    size_t size;
    struct fault fault;

    setup->findings = open_memstream(&findings, &size);
    if (!setup->findings) {
        fault_set(&guide->fault, FAULT_SYSTEM, "out of memory");
        guide_fail(guide);
        return;
    }
    steps_run(setup);
    fclose(setup->findings);
    report_print(guide, findings ? findings : "");
    free(findings);

    if (!guide->stopped && can_save)
        profile_save(guide);
    if (guide->stopped)
        cJSON_Delete(cli_requestf(guide->cli, &fault, "{\"cmd\":\"configure\",\"revert\":true}"));
    guide_give_back(guide, guide->stopped);
}

static enum cli_exit setup_run(struct cli *cli, int argc, char **argv)
{
    static const struct option options[] = {{0}};
    const int option = getopt_long(argc, argv, ":", options, NULL);
    struct setup setup = {0};
    struct guide *guide = &setup.guide;

    if (option != -1)
        return option_refuse(cli, option, argv);
    if (optind < argc)
        return cli_usage(cli, "unexpected '%s'; the answers come from standard input",
                         argv[optind]);

    /* This changes nothing, but is refused to a user who may not go on. */
    cJSON *reply = guide_open(guide, cli) ? configure(guide, "") : NULL;
    const bool can_save = field_present(reply, "profile");

    cJSON_Delete(reply);
    if (consent_ask(guide, can_save))
        dialogue_run(&setup, can_save);
    guide_close(guide);
    if (guide->failed)
        return cli_fail("%s", guide->fault.message);
    return guide->stopped ? cli_fail("setup ended early; nothing was changed") : CLI_DONE;
}

const struct subcommand subcommand_setup = {
    .name = "setup",
    .summary = "Find out by eye what the panel can do, and save a profile",
    .help = "Usage: oledctl setup\n"
            "\n"
            "Shows test cards and asks what you see. It finds the address, the chip, the size and\n"
            "the rotation, measures the row time, tries each gray mode and calibrates its levels.\n"
            "oledd, which must be running, saves the result and uses it from then on.\n"
            "The panel will flicker. Run it as root or as the daemon's user.\n"
            "\n"
            "The questions go to standard error and the report to standard output. Answers are\n"
            "read from standard input, one a line.\n"
            "\n"
            "Examples:\n"
            "  sudo oledctl setup\n"
            "  sudo oledctl setup >report.txt\n",
    .run = setup_run,
};
