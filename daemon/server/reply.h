/* The line that answers a request. */
#ifndef DAEMON_SERVER_REPLY_H
#define DAEMON_SERVER_REPLY_H

#include <cjson/cJSON.h>
#include <event2/buffer.h>
#include <stdbool.h>
#include <stddef.h>

#include "common/fault.h"

/*
 * Makes {"ok":true}, with the id, which may be NULL. The id is copied as text: as a double, a
 * 64-bit number would not survive. The functions below take the NULL of a failed allocation.
 */
cJSON *reply_create(const char *id, size_t id_length);

/* Turns it into an error, dropping what a handler had added. */
void reply_fail(cJSON *reply, const struct fault *fault);

/* Frees the reply. Returns false when out of memory. */
bool reply_write(cJSON *reply, struct evbuffer *output);

#endif
