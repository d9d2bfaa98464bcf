/*
 * If the daemon can't parse a header it never learns of the payload, and takes those bytes for more
 * requests. cJSON prints good syntax; this checks the rest of what the daemon's parser demands.
 */
#include <errno.h>
#include <string.h>

#include "libclient/handle.h"
#include "proto/limits.h"

/* Unicode's table 3-7: what may follow each first byte, up to `last`. */
static const struct {
    uint8_t last, length, second_low, second_high;
} forms[] = {
    {0x7f, 1, 0, 0},       {0xc1, 0, 0, 0},       {0xdf, 2, 0x80, 0xbf}, {0xe0, 3, 0xa0, 0xbf},
    {0xec, 3, 0x80, 0xbf}, {0xed, 3, 0x80, 0x9f}, {0xef, 3, 0x80, 0xbf}, {0xf0, 4, 0x90, 0xbf},
    {0xf3, 4, 0x80, 0xbf}, {0xf4, 4, 0x80, 0x8f}, {0xff, 0, 0, 0},
};

/* 0 if it is not valid. */
static size_t character_length(const uint8_t *text)
{
    size_t form = 0;

    while (text[0] > forms[form].last)
        form++;
    for (size_t i = 1; i < forms[form].length; i++)
        if ((text[i] & 0xc0) != 0x80 || text[1] < forms[form].second_low ||
            text[1] > forms[form].second_high)
            return 0;
    return forms[form].length;
}

int oled__check_header(struct oled *oled, const char *header)
{
    bool quoted = false;
    int depth = 0;

    /* A value takes at least a byte, so this keeps within the limit on values too. */
    if (strlen(header) > LIMIT_JSON_VALUES)
        return oled__fail(oled, EINVAL, "the request is too long to carry a payload");
    for (size_t length; *header; header += length) {
        length = *header == '\\' ? 2 : character_length((const uint8_t *)header);
        if (length == 0)
            return oled__fail(oled, EINVAL, "a string of the request is not valid UTF-8");
        quoted ^= *header == '"';
        if (!quoted)
            depth += (*header == '{' || *header == '[') - (*header == '}' || *header == ']');
        if (depth > LIMIT_JSON_DEPTH)
            return oled__fail(oled, EINVAL, "the request is nested too deeply");
    }
    return 0;
}
