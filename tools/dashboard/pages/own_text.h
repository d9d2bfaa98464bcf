/* What the lines of a user's own page mean. docs/dashboard.md gives the forms. */
#ifndef TOOLS_DASHBOARD_PAGES_OWN_TEXT_H
#define TOOLS_DASHBOARD_PAGES_OWN_TEXT_H

#include <stddef.h>

#include "tools/dashboard/draw/list.h"

struct own_text {
    char title[ROW_TEXT_SIZE]; /* "" if none was given */
    struct list list;
};

/* Takes any bytes. A line that fits no form is text, and those past LIST_MAX_ROWS are dropped. */
void own_text_parse(struct own_text *text, char *bytes, size_t length);

#endif
