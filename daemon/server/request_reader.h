/* Cuts one client's bytes into requests: a line of JSON, then the payload that it announces. */
#ifndef DAEMON_SERVER_REQUEST_READER_H
#define DAEMON_SERVER_REQUEST_READER_H

#include <cjson/cJSON.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "common/fault.h"

struct request_reader {
    struct evbuffer *bytes;
    size_t searched; /* leading bytes that are known to hold no newline */
    size_t needed;   /* the line and its payload, while the payload is incomplete */
    uint64_t skip;   /* bytes yet to come of a refused payload */
    bool skip_line;  /* the rest of a refused line is yet to come */
    bool over_limit; /* the unfinished request is to be refused */
    bool ended;      /* no more bytes will come */
};

/* Its pointers hold until request_reader_release(). */
struct message {
    cJSON *request; /* NULL if it is refused, with the fault */
    struct fault fault;
    const char *id; /* JSON text, or NULL */
    size_t id_length;
    const uint8_t *payload;
    size_t payload_size;
    size_t size;
};

/* Both return false when out of memory. */
bool request_reader_init(struct request_reader *reader);
bool request_reader_add(struct request_reader *reader, const void *bytes, size_t length);
void request_reader_finish(struct request_reader *reader);

/* Returns false if more bytes are needed. After a refused request, the next one is read. */
bool request_reader_next(struct request_reader *reader, struct message *message);
void request_reader_release(struct request_reader *reader, struct message *message);
/* In place of releasing it: request_reader_next() will give the same request again. */
void request_reader_put_back(struct message *message);

size_t request_reader_size(const struct request_reader *reader);
/* Whether the bytes so far end within a request; valid when request_reader_next() has returned
 * false. */
bool request_reader_unfinished(const struct request_reader *reader);
/* Sets the fault that `over_limit` calls for. */
void request_reader_refuse_over_limit(struct fault *fault);

#endif
