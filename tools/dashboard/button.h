/* A push button between a GPIO line and ground. */
#ifndef TOOLS_DASHBOARD_BUTTON_H
#define TOOLS_DASHBOARD_BUTTON_H

#include "common/fault.h"

struct button;

/* Takes the line, with its pull-up on. NULL with a fault that says what to do. */
struct button *button_open(const char *name, struct fault *fault);
void button_close(struct button *button);

int button_fd(const struct button *button);

/* Call when the descriptor is readable. 1 for a press, 0 for a release or a bounce, -1 if gone. */
int button_read(struct button *button);

#endif
