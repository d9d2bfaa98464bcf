/* What oledctl's subcommands share. */
#ifndef OLEDCTL_CLI_H
#define OLEDCTL_CLI_H

#include <cjson/cJSON.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

#include "proto/fault.h"

enum cli_exit {
    CLI_DONE = 0,
    CLI_FAILED = 1,
    CLI_USAGE = 2,
};

struct cli;

struct subcommand {
    const char *name;
    const char *summary; /* one line */
    const char *help;    /* usage, options and examples; main() prints it for --help */
    /* argv[0] is the subcommand's name, and getopt_long() is ready to start. */
    enum cli_exit (*run)(struct cli *cli, int argc, char **argv);
};

extern const struct subcommand subcommand_regs, subcommand_trace, subcommand_record;
extern const struct subcommand subcommand_setup, subcommand_scan;

/* Each prints to stderr with control characters escaped, and returns its exit status. */
__attribute__((format(printf, 1, 2))) enum cli_exit cli_fail(const char *format, ...);
__attribute__((format(printf, 2, 3))) enum cli_exit cli_usage(const struct cli *cli,
                                                              const char *format, ...);

/* Parse an option's value, decimal or 0x hex; on failure they have called cli_usage(). */
bool cli_integer(const struct cli *cli, const char *option, const char *text, long min, long max,
                 long *value);
bool cli_number(const struct cli *cli, const char *option, const char *text, double min, double max,
                double *value);

/* Opens a file, or stdin for "-". NULL with a fault. */
FILE *cli_open_input(const char *path, struct fault *fault);
void cli_close_input(FILE *stream);

/*
 * Sends a request, connecting first if need be, and frees it. Returns the reply, which the caller
 * frees, or NULL with the daemon's error or with advice on reaching the daemon.
 */
cJSON *cli_request(struct cli *cli, cJSON *request, struct fault *fault);
__attribute__((format(printf, 3, 4))) cJSON *cli_requestf(struct cli *cli, struct fault *fault,
                                                          const char *format, ...);

/* Writes row-major sRGB gray as a PNG, each pixel `scale` times as wide and high. */
bool cli_write_png(const char *path, const uint8_t *gray, unsigned width, unsigned height,
                   unsigned scale, struct fault *fault);

#endif
