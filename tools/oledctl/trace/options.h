/* The command line of `oledctl trace`. */
#ifndef TOOLS_OLEDCTL_TRACE_OPTIONS_H
#define TOOLS_OLEDCTL_TRACE_OPTIONS_H

#include "tools/oledctl/options.h"
#include "tools/trace/analysis.h"
#include "tools/trace/session.h"

struct trace_args {
    const char *input;
    struct trace_options reading;
    struct panel_hints hints;
    struct session_channels channels;

    const char *output;
    bool json, force, animate;
    int64_t at_ns; /* from the start of the trace; UNSET for its end */
    int64_t from_ns, exposure_ns, frame_ns;
    unsigned scale;
    int rotate; /* UNSET for that of a recording */
};

/* `accepted` names the options that the verb adds to the common ones, and ends with NULL. */
enum cli_exit trace_args_parse(const struct cli *cli, char **argv, const char *const *accepted,
                               struct trace_args *options);

/* The take() of --chip. Its context is the address of a pointer to a command table. */
bool chip_take(const struct cli *cli, const struct cli_option *option, const char *text);

#endif
