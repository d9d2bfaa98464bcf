#include "tools/oledctl/option.h"

#include <getopt.h>
#include <string.h>

#include "common/names.h"

enum cli_exit option_refuse(const struct cli *cli, int result, char **argv)
{
    if (result == ':')
        return cli_usage(cli, "%s needs a value", argv[optind - 1]);
    if (optopt && strncmp(argv[optind - 1], "--", 2) != 0)
        return cli_usage(cli, "unknown option '-%c'", optopt);
    return cli_usage(cli, "unknown option '%s'", argv[optind - 1]);
}

bool option_choice(const struct cli *cli, const char *option, const char *text,
                   const char *const *choices, int *index)
{
    struct names names = {.given = text};
    struct fault fault;

    for (*index = 0; choices[*index]; ++*index) {
        if (strcmp(choices[*index], text) == 0)
            return true;
        names_add(&names, choices[*index]);
    }
    names_refuse(&names, option, &fault);
    cli_usage(cli, "%s", fault.message);
    return false;
}
