#include "common/base64.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "common/util.h"

enum {
    DIGIT_BITS = 6,
    DIGIT_MASK = (1 << DIGIT_BITS) - 1,
    GROUP_BYTES = 3,
    GROUP_DIGITS = 4
};

static const char alphabet[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

/* Each digit's value plus one, so that 0 marks all other characters. */
static const uint8_t ranks[UINT8_MAX + 1] = {
    ['A'] = 1,  ['B'] = 2,  ['C'] = 3,  ['D'] = 4,  ['E'] = 5,  ['F'] = 6,  ['G'] = 7,  ['H'] = 8,
    ['I'] = 9,  ['J'] = 10, ['K'] = 11, ['L'] = 12, ['M'] = 13, ['N'] = 14, ['O'] = 15, ['P'] = 16,
    ['Q'] = 17, ['R'] = 18, ['S'] = 19, ['T'] = 20, ['U'] = 21, ['V'] = 22, ['W'] = 23, ['X'] = 24,
    ['Y'] = 25, ['Z'] = 26, ['a'] = 27, ['b'] = 28, ['c'] = 29, ['d'] = 30, ['e'] = 31, ['f'] = 32,
    ['g'] = 33, ['h'] = 34, ['i'] = 35, ['j'] = 36, ['k'] = 37, ['l'] = 38, ['m'] = 39, ['n'] = 40,
    ['o'] = 41, ['p'] = 42, ['q'] = 43, ['r'] = 44, ['s'] = 45, ['t'] = 46, ['u'] = 47, ['v'] = 48,
    ['w'] = 49, ['x'] = 50, ['y'] = 51, ['z'] = 52, ['0'] = 53, ['1'] = 54, ['2'] = 55, ['3'] = 56,
    ['4'] = 57, ['5'] = 58, ['6'] = 59, ['7'] = 60, ['8'] = 61, ['9'] = 62, ['+'] = 63, ['/'] = 64,
};

char *base64_encode(const uint8_t *bytes, size_t length)
{
    char *text = malloc((length + GROUP_BYTES - 1) / GROUP_BYTES * GROUP_DIGITS + 1);
    char *out = text;

    if (!text)
        return NULL;
    for (size_t at = 0; at < length; at += GROUP_BYTES, out += GROUP_DIGITS) {
        const size_t count = MIN(length - at, GROUP_BYTES);
        uint32_t group = 0;

        for (size_t i = 0; i < GROUP_BYTES; i++)
            group = group << CHAR_BIT | (i < count ? bytes[at + i] : 0U);
        for (size_t i = GROUP_DIGITS; i-- > 0; group >>= DIGIT_BITS)
            out[i] = alphabet[group & DIGIT_MASK];
        memset(out + count + 1, '=', GROUP_BYTES - count);
    }
    *out = '\0';
    return text;
}

/* What follows the last digit: at most two padding characters, and line breaks. */
static const char *skip_padding(const char *at)
{
    for (int i = 0; i < 2 && *at == '='; i++)
        at++;
    return at + strspn(at, "\r\n");
}

bool base64_decode(const char *text, uint8_t *bytes, size_t size, size_t *length,
                   struct fault *fault)
{
    const char *at = text;
    uint32_t bits = 0;
    unsigned held = 0;
    size_t count = 0;

    for (;; at++) {
        const unsigned rank = ranks[(uint8_t)*at];

        if (rank == 0) {
            if (*at == '\n' || *at == '\r')
                continue;
            break;
        }
        bits = bits << DIGIT_BITS | (rank - 1);
        held += DIGIT_BITS;
        if (held < CHAR_BIT)
            continue;
        held -= CHAR_BIT;
        if (count < size)
            bytes[count] = (uint8_t)(bits >> held);
        count++;
    }
    *length = count;
    at = skip_padding(at);
    if (*at)
        return fault_set(fault, FAULT_BAD_REQUEST, "character %td is not base64", at - text + 1);
    if (held == DIGIT_BITS)
        return fault_set(fault, FAULT_BAD_REQUEST, "the base64 ends in the middle of a byte");
    return true;
}
