/* Cuts one client's bytes into requests: a line of JSON, then the payload that it announces. */
#ifndef DAEMON_SERVER_INTAKE_H
#define DAEMON_SERVER_INTAKE_H

#include <cjson/cJSON.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "proto/fault.h"

struct intake {
    struct evbuffer *bytes;
    size_t searched;  /* so many bytes hold no newline */
    size_t needed;    /* the line and its payload, while the payload is incomplete */
    uint64_t skip;    /* bytes yet to come of a refused payload */
    bool skip_line;   /* the rest of a refused line is yet to come */
    bool crowded_out; /* the unfinished request is to be refused */
    bool ended;       /* no more bytes will come */
};

/* Its pointers hold until intake_release(). */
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
bool intake_init(struct intake *intake);
bool intake_add(struct intake *intake, const void *bytes, size_t length);
void intake_finish(struct intake *intake);

/* Returns false if more bytes are needed. After a refused request, the next one is read. */
bool intake_next(struct intake *intake, struct message *message);
void intake_release(struct intake *intake, struct message *message);

size_t intake_size(const struct intake *intake);
/* Whether the bytes so far end within a request; valid when intake_next() has returned false. */
bool intake_unfinished(const struct intake *intake);

#endif
