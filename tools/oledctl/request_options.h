/* Command lines for requests, driven by the protocol's tables. */
#ifndef TOOLS_OLEDCTL_REQUEST_OPTIONS_H
#define TOOLS_OLEDCTL_REQUEST_OPTIONS_H

#include "proto/request.h"
#include "tools/oledctl/options.h"

#define OPTIONS_MAX 48

/* A request's fields, less those that a shell has no use for, and a subcommand's own. */
struct request_options {
    const struct request_spec *spec;
    const struct field *fields[OPTIONS_MAX];
    size_t count;
    /* Those that can be plain words, in order: the required ones, and then some others. */
    const struct field *words[OPTIONS_MAX];
    size_t word_count;
};

/* `own` may be NULL. */
void request_options_gather(struct request_options *options, const struct request_spec *spec,
                            const struct field *own);

/* Adds options that are no plain words. */
void request_options_add(struct request_options *options, const struct field *list);

/* Whether the field takes many words. */
bool option_is_list(const struct field *field);

/*
 * Builds a request from --field VALUE options, and from plain words. The subcommand's own fields
 * are in it too. NULL after cli_usage().
 */
cJSON *request_options_parse(const struct cli *cli, const struct request_options *options,
                             char **argv);

/* Sets a field from its text, or adds to it if it is a list. False after cli_usage(). */
bool option_store(const struct cli *cli, cJSON *request, const struct field *field,
                  const char *text);

/* Removes one of the subcommand's own flags from the request, and gives its value. */
bool option_take_flag(cJSON *request, const char *name);

#endif
