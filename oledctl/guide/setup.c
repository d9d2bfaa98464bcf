/* oledctl setup: runs the steps, saves what they found and prints the report. */
#include "oledctl/guide/setup.h"

#include <getopt.h>
#include <stdlib.h>

#include "oledctl/option.h"
#include "proto/request.h"
#include "proto/util.h"

static cJSON *configure(struct guide *guide, const char *more)
{
    cJSON *reply = cli_requestf(guide->cli, &guide->fault, "{\"cmd\":\"configure\"%s}", more);

    if (!reply)
        guide_fail(guide);
    return reply;
}

static cJSON *settings_of(const cJSON *reply)
{
    return cJSON_GetObjectItemCaseSensitive(reply, "settings");
}

/*
 * Drops the settings that were tried. That also drops any that were unsaved before setup began, so
 * those are given again; the mode and the brightness have their own requests.
 */
static void settings_put_back(struct setup *setup)
{
    static const char *const apart[] = {"mode", "rate", "levels", "brightness"};
    struct guide spare = guide_spare(&setup->guide);
    cJSON *reply = configure(&spare, ",\"revert\":true");
    cJSON *lost = cJSON_CreateObject();
    const cJSON *item;

    cJSON_ArrayForEach(item, settings_of(setup->found))
    {
        if (!cJSON_Compare(item, cJSON_GetObjectItemCaseSensitive(settings_of(reply), item->string),
                           true))
            cJSON_AddItemToObject(lost, item->string, cJSON_Duplicate(item, true));
    }
    for (size_t i = 0; i < ARRAY_SIZE(apart); i++)
        cJSON_DeleteItemFromObjectCaseSensitive(lost, apart[i]);

    char *json = cJSON_PrintUnformatted(lost);

    guide_send(&spare, "{\"cmd\":\"configure\",\"settings\":%s}", json ? json : "{}");
    guide_spare_end(&setup->guide, &spare);
    cJSON_free(json);
    cJSON_Delete(lost);
    cJSON_Delete(reply);
}

static bool consent_ask(struct guide *guide, bool can_save)
{
    guide_say(guide, "Setup shows test cards on the panel and asks what you see. The first\nletter "
                     "of an answer will do. At any time, q leaves everything as it was.");
    if (!can_save)
        guide_say(guide, "This oledd has no --profile, so the result lasts only until it stops.");
    return guide_consent(guide);
}

static void steps_run(struct setup *setup)
{
    struct guide *guide = &setup->guide;

    setup_note_system(setup);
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
}

static void profile_save(struct guide *guide)
{
    cJSON *reply = configure(guide, ",\"save\":true");
    const cJSON *key;

    if (!reply) {
        cli_warn("the last lines of the report can go into the config file instead");
        return;
    }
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

static void dialogue_run(struct setup *setup, bool can_save)
{
    struct guide *guide = &setup->guide;
    char *findings = NULL;
    size_t size;

    setup->findings = open_memstream(&findings, &size);
    if (!setup->findings) {
        fault_set(&guide->fault, FAULT_SYSTEM, "out of memory");
        guide_fail(guide);
        return;
    }
    steps_run(setup);
    fclose(setup->findings);

    cJSON *reply = guide->stopped ? NULL : configure(guide, "");

    /* Even if the dialogue ended early: a failure is worth a report too. */
    setup_report_print(findings ? findings : "", settings_of(reply));
    cJSON_Delete(reply);
    free(findings);

    if (!guide->stopped && can_save)
        profile_save(guide);
    if (guide->stopped)
        settings_put_back(setup);
    guide_give_back(guide, guide->stopped);
}

static enum cli_exit setup_run(struct cli *cli, int argc, char **argv)
{
    static const struct option options[] = {{0}};
    const int option = getopt_long(argc, argv, ":", options, NULL);
    struct setup setup = {.middle_mode = SETUP_MODE_COUNT};
    struct guide *guide = &setup.guide;

    if (option != -1)
        return option_refuse(cli, option, argv);
    if (optind < argc)
        return cli_usage(cli, "unexpected '%s'; the answers come from standard input",
                         argv[optind]);

    /* This changes nothing, but is refused to a user who may not go on. */
    setup.found = guide_open(guide, cli) ? configure(guide, "") : NULL;

    const bool can_save = field_present(setup.found, "profile");

    if (consent_ask(guide, can_save))
        dialogue_run(&setup, can_save);
    cJSON_Delete(setup.found);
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
