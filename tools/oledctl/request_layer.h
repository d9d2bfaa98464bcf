/* --layer, --lifetime and --z, with which a subcommand that draws makes its own layer. */
#ifndef TOOLS_OLEDCTL_REQUEST_LAYER_H
#define TOOLS_OLEDCTL_REQUEST_LAYER_H

#include "tools/oledctl/request_options.h"

/* Adds --lifetime and --z. The option --layer comes from the request's own table. */
void layer_options_add(struct request_options *options);

/*
 * Checks and sends a drawing request or a batch, and frees it. If it names a `layer`, that is made
 * or changed in the same batch, with the request's `lifetime` and `z`. Errors, and text that
 * could not be shown, have been reported on return. After CLI_DONE the caller frees `*reply`.
 */
enum cli_exit layer_draw_request(struct cli *cli, cJSON *request, cJSON **reply);

#endif
