/* Base64 with the standard alphabet (RFC 4648, section 4). */
#ifndef COMMON_BASE64_H
#define COMMON_BASE64_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "common/fault.h"

/* Returns a padded string that the caller frees, or NULL when out of memory. */
char *base64_encode(const uint8_t *bytes, size_t length);

/*
 * Stores at most `size` bytes and gives the whole decoded length, so a size of 0 only measures.
 * Padding is optional, and line breaks, which base64(1) inserts, are passed over.
 */
bool base64_decode(const char *text, uint8_t *bytes, size_t size, size_t *length,
                   struct fault *fault);

#endif
