/* What --help prints. oledctl.bash takes its completions from this text. */
#ifndef TOOLS_OLEDCTL_HELP_H
#define TOOLS_OLEDCTL_HELP_H

#include "tools/oledctl/cli.h"
#include "tools/oledctl/request_options.h"

/* The list ends with NULL. */
void help_overview(const struct subcommand *const *subcommands);
void help_subcommand(const struct subcommand *subcommand);

/* The parts of the help for a request, from its table. */
void help_usage(const struct request_options *options);
void help_options(const struct request_options *options);
void help_example(const struct request_options *options);

#endif
