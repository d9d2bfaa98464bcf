/* oledctl snapshot: the glass as a PNG. */
#include <oled.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "proto/limits.h"
#include "tools/oledctl/options.h"

#define MAX_SCALE 64

static bool snapshot_save(struct cli *cli, const char *path, double exposure, unsigned scale,
                          struct fault *fault)
{
    struct oled *oled = cli_connection(cli, fault);
    unsigned width, height;
    uint8_t *gray = NULL;
    const bool saved =
        oled && cli_check(cli, oled_snapshot(oled, exposure, &gray, &width, &height), fault) &&
        cli_write_png(path, gray, width, height, scale, fault);

    free(gray);
    return saved;
}

static enum cli_exit snapshot_run(struct cli *cli, char **argv)
{
    struct fault fault;
    double exposure = 0;
    unsigned scale = 1;
    const struct cli_option options[] = {
        {"scale", .count = &scale, .min = 1, .max = MAX_SCALE},
        {"exposure", .number = &exposure, .min = 0.001, .max = LIMIT_EXPOSURE_SECONDS},
        {0},
    };
    char **words = options_parse(cli, options, OPTIONS_USUAL, argv);

    if (!words)
        return CLI_USAGE;
    if (!words[0] || words[1])
        return cli_usage(cli, "snapshot takes one file to write, or - for standard output");
    if (strcmp(words[0], "-") == 0 && isatty(STDOUT_FILENO))
        return cli_usage(cli, "a PNG would garble the terminal; redirect it, or use 'watch'");
    if (!snapshot_save(cli, words[0], exposure, scale, &fault))
        return cli_fail("%s", fault.message);
    return CLI_DONE;
}

const struct subcommand subcommand_snapshot = {
    .name = "snapshot",
    .summary = "Save the glass as a PNG",
    .help = "Usage: oledctl snapshot [OPTION...] OUT.png|-\n"
            "\n"
            "Writes an sRGB PNG at the panel's size, with white at 255: the simulator's light or,\n"
            "on a real bus, what the glass is meant to show.\n"
            "\n"
            "Options:\n"
            "  --scale N           make each pixel N by N, up to 64\n"
            "  --exposure SECONDS  how long the simulator sums the light; default 0.25\n"
            "\n"
            "Examples:\n"
            "  oledctl snapshot --scale 4 panel.png\n"
            "  ssh pi oledctl snapshot - > panel.png\n",
    .run = snapshot_run,
};
