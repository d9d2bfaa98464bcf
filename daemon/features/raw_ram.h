/* RAM bytes as a client gives them, for experiments in `raw` mode. */
#ifndef DAEMON_FEATURES_RAW_RAM_H
#define DAEMON_FEATURES_RAW_RAM_H

#include "daemon/display/display.h"

/* In `raw`: bytes into rows of `width` bytes, or at the chip's pointer if `at` is NULL. */
bool display_write_ram(struct display *display, const struct display_rect *at, const uint8_t *bytes,
                       size_t length, struct fault *fault);

#endif
