#include <stdio.h>

#include "daemon/config/options.h"
#include "daemon/log.h"
#include "daemon/server/server.h"

enum exit_status {
    EXIT_DONE = 0,
    EXIT_FAILED = 1,
    EXIT_USAGE = 2, /* bad settings too: the service is not restarted for those */
};

static enum exit_status fail(enum exit_status status, const struct fault *fault)
{
    log_error("%s", fault->message);
    return status;
}

static enum exit_status finish_output(void)
{
    if (fflush(stdout) == 0 && !ferror(stdout))
        return EXIT_DONE;
    log_error("can't write to standard output");
    return EXIT_FAILED;
}

static enum exit_status act(enum action action, struct sources *sources)
{
    struct settings all = {.given = UINT64_MAX};
    struct fault fault;

    if (!sources_load(sources, &fault))
        return fail(fault.code == FAULT_SYSTEM ? EXIT_FAILED : EXIT_USAGE, &fault);
    /* A mode that can't run must not keep the panel lit, and mono runs everywhere. */
    if (action == ACTION_OFF)
        sources_impose_mode(sources, "mono");
    if (!sources_resolve(sources, &all.values, &fault))
        return fail(fault.code == FAULT_SYSTEM ? EXIT_FAILED : EXIT_USAGE, &fault);
    if (action == ACTION_CHECK) {
        snprintf(all.values.profile, sizeof(all.values.profile), "%s", sources->profile_path);
        settings_write(&all, stdout);
        return finish_output();
    }

    const bool done = action == ACTION_OFF ? display_turn_off(&all.values.display, &fault)
                                           : server_run(sources, &all.values, &fault);

    return done ? EXIT_DONE : fail(EXIT_FAILED, &fault);
}

int main(int argc, char **argv)
{
    struct sources sources = {0};
    enum action action;
    struct fault fault;

    if (!options_parse(argc, argv, &sources, &action, &fault)) {
        fail(EXIT_USAGE, &fault);
        log_info("see oledd --help");
        return EXIT_USAGE;
    }
    if (action == ACTION_HELP)
        options_print_help(stdout);
    else if (action == ACTION_VERSION)
        puts("oledd " OLEDD_VERSION);
    else
        return act(action, &sources);
    return finish_output();
}
