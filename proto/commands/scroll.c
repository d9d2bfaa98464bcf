/* Scrolling. The chips differ in their argument counts and in the length of a step. */
#include <stdio.h>

#include "proto/commands/shared.h"

void describe_scroll(const uint8_t *bytes, const uint8_t *columns, const uint16_t frames[8],
                     char *text, size_t size)
{
    snprintf(text, size, "%s, pages %d to %d, columns %d to %d, a step every %d frames",
             bytes[0] & 1 ? "left" : "right", bytes[2] & 7, bytes[4] & 7, columns[0] & 127,
             columns[1] & 127, frames[bytes[3] & 7]);
}

void describe_diagonal_scroll(const uint8_t *bytes, bool sideways, const uint16_t frames[8],
                              char *text, size_t size)
{
    snprintf(text, size, "%s and %d rows up, pages %d to %d, a step every %d frames",
             !sideways      ? "not sideways"
             : bytes[0] & 1 ? "right"
                            : "left",
             bytes[5] & 63, bytes[2] & 7, bytes[4] & 7, frames[bytes[3] & 7]);
}

void describe_content_scroll(const uint8_t *bytes, const uint8_t *columns, char *text, size_t size)
{
    snprintf(text, size, "one column %s, pages %d to %d, columns %d to %d%s",
             bytes[0] & 1 ? "left" : "right", bytes[2] & 7, bytes[4] & 7, columns[0] & 127,
             columns[1] & 127, bytes[3] & 1 ? "" : ", not rotating");
}

void explain_content_scroll(const uint8_t *bytes, char *text, size_t size)
{
    describe_content_scroll(bytes, &bytes[5], text, size);
}

static void explain_scroll_area(const uint8_t *bytes, char *text, size_t size)
{
    snprintf(text, size, "%d fixed rows, then %d that move", bytes[1] & 63, bytes[2] & 127);
}

const struct command shared_scroll_stop = {
    .name = "scroll_stop",
    OPCODE(0x2e),
    .role = ROLE_SCROLL_STOP,
    .documented = true,
    .effect = "Stops the scroll. RAM must then be written again.",
};

const struct command shared_scroll_start = {
    .name = "scroll_start",
    OPCODE(0x2f),
    .role = ROLE_SCROLL_START,
    .documented = true,
    .effect = "Starts the scroll that was set up last.",
};

const struct command shared_scroll_area = {
    .name = "scroll_area",
    OPCODE(0xa3),
    .arguments = 2,
    .role = ROLE_SCAN,
    .documented = true,
    .effect = "Fixed rows at the top, then rows that scroll. On an SSD1306 it has been seen to "
              "work with no scroll running: the start line then moves only that band.",
    .explain = explain_scroll_area,
};
