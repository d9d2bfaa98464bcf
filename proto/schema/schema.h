/* The request tables in other forms. Only `make schema` uses these. */
#ifndef PROTO_SCHEMA_SCHEMA_H
#define PROTO_SCHEMA_SCHEMA_H

#include <stdbool.h>
#include <stdio.h>

/* JSON Schema, draft 2020-12. Returns false when out of memory. */
bool schema_write(FILE *stream);

/* The manual's page of requests, in Markdown. */
void reference_write(FILE *stream);

#endif
