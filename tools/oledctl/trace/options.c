#include "tools/oledctl/trace/options.h"

#include <limits.h>
#include <string.h>

#include "proto/limits.h"
#include "proto/panel_limits.h"
#include "sim/sim.h"
#include "tools/oledctl/trace/gif_writer.h"

#define MAX_SECONDS ((double)TRACE_MAX_TIME / SECOND)
#define DEFAULT_FPS 10

bool chip_take(const struct cli *cli, const struct cli_option *option, const char *text)
{
    const struct command_table **table = option->context;
    const char *chips[COMMAND_TABLE_COUNT + 1] = {0};
    unsigned index;

    for (size_t i = 0; i < COMMAND_TABLE_COUNT; i++)
        chips[i] = command_tables[i]->chip;
    if (!option_choice(cli, "--chip", text, chips, &index))
        return false;
    *table = command_tables[index];
    return true;
}

static bool panel_take(const struct cli *cli, const struct cli_option *option, const char *text)
{
    const struct sim_panel **panel = option->context;
    const char *names[PANEL_MAX_KINDS + 1] = {0};
    unsigned index;

    for (size_t i = 0; i < PANEL_MAX_KINDS; i++)
        names[i] = sim_panel_name(i);
    *panel = sim_panel_find(text);
    return option_choice(cli, "--panel", text, names, &index);
}

static bool channel_take(const struct cli *cli, const struct cli_option *option, const char *text)
{
    (void)cli;
    snprintf(option->context, SESSION_NAME_SIZE, "%s", text);
    return true;
}

/* Stands in for an option that only another verb has. The context is this verb's name. */
static bool foreign_take(const struct cli *cli, const struct cli_option *option, const char *text)
{
    (void)text;
    cli_usage(cli, "trace %s has no --%s", (const char *)option->context, option->name);
    return false;
}

static void foreign_mark(struct cli_option *option, const char *const *accepted, char *verb)
{
    while (*accepted && strcmp(*accepted, option->name) != 0)
        accepted++;
    if (!*accepted) {
        option->take = foreign_take;
        option->context = verb;
    }
}

/* Returns the words that are no options, or NULL after cli_usage(). */
static char **args_read(const struct cli *cli, char **argv, const char *const *accepted,
                        struct trace_args *args)
{
    static const char *const turns[] = {"0", "90", "180", "270", NULL};
    double at = UNSET, from = 0, exposure = DEFAULT_EXPOSURE_SECONDS;
    long address = UNSET, fps = DEFAULT_FPS;
    unsigned turn = UINT_MAX;
    struct cli_option of_verbs[] = {
        {"json", .flag = &args->json},
        {"force", .flag = &args->force},
        {"output", 'o', .text = &args->output},
        {"at", .number = &at, .max = MAX_SECONDS},
        {"exposure", .number = &exposure, .min = 0.001, .max = 60},
        {"scale", .count = &args->scale, .min = 1, .max = GIF_MAX_SCALE},
        {"rotate", .choice = &turn, .choices = turns},
        {"animate", .flag = &args->animate},
        {"from", .number = &from, .max = MAX_SECONDS},
        {"fps", .integer = &fps, .min = 1, .max = 50},
        {0},
    };
    const struct cli_option common[] = {
        {"address", .integer = &address, .max = I2C_ADDRESS_COUNT - 1},
        {"chip", .take = chip_take, .context = &args->hints.table},
        {"panel", .take = panel_take, .context = &args->hints.panel},
        {"bus-hz", .number = &args->reading.bus_hz, .min = 1e3, .max = 1e8},
        {"sample-rate", .number = &args->reading.sample_rate, .min = 1e3, .max = 1e11},
        {"scl", .take = channel_take, .context = args->channels.scl},
        {"sda", .take = channel_take, .context = args->channels.sda},
        {.more = of_verbs},
    };

    for (struct cli_option *option = of_verbs; option->name; option++)
        foreign_mark(option, accepted, argv[0]);

    char **words = options_parse(cli, common, OPTIONS_USUAL, argv);

    if (!words)
        return NULL;
    args->hints.address = (int)address;
    args->reading.address = address == UNSET ? 0 : (uint8_t)address;
    args->at_ns = at < 0 ? UNSET : ns_from_seconds(at);
    args->from_ns = ns_from_seconds(from);
    args->exposure_ns = ns_from_seconds(exposure);
    args->frame_ns = SECOND / fps;
    args->rotate = turn == UINT_MAX ? UNSET : 90 * (int)turn;
    return words;
}

enum cli_exit trace_args_parse(const struct cli *cli, char **argv, const char *const *accepted,
                               struct trace_args *options)
{
    *options = (struct trace_args){.reading.bus_hz = TRACE_DEFAULT_BUS_HZ, .scale = 1};

    char **words = args_read(cli, argv, accepted, options);

    if (!words)
        return CLI_USAGE;
    if (!words[0] || words[1])
        return cli_usage(cli, "trace %s takes one file, or - for standard input", argv[0]);
    options->input = words[0];
    if (!options->hints.panel)
        return CLI_DONE;
    if (options->hints.table && options->hints.table != table_of_panel(options->hints.panel))
        return cli_usage(cli, "--chip %s contradicts --panel %s", options->hints.table->chip,
                         options->hints.panel->name);
    options->hints.table = table_of_panel(options->hints.panel);
    return CLI_DONE;
}
