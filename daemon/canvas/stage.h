/* The canvas and its layers, and what changes with time: lifetimes, marquees and panel care. */
#ifndef DAEMON_CANVAS_STAGE_H
#define DAEMON_CANVAS_STAGE_H

#include <stdbool.h>
#include <stdint.h>

#include "daemon/render/display.h"
#include "proto/fault.h"

#define STAGE_NEVER INT64_MAX

struct stage_config {
    char font_dirs[512]; /* separated by colons */
    char font[64];
    double dim_after; /* idle seconds; 0 is never, here and below */
    int dim_brightness;
    double sleep_after;
    double shift_every;
    int shift_pixels;
};

/* What the panel should do now. */
struct stage_output {
    const uint8_t *pixels; /* the composed canvas, or NULL if it need not be shown again */
    uint8_t ceiling;       /* for display_set_rest() */
    bool asleep;
    int64_t next_ns; /* when to call stage_update() again, or STAGE_NEVER */
};

struct stage;

void stage_config_defaults(struct stage_config *config);

struct stage *stage_create(const struct stage_config *config, const struct display_layout *layout,
                           int64_t now_ns, struct fault *fault);
void stage_destroy(struct stage *stage);

/* Takes new settings. On failure the old ones stay. */
bool stage_configure(struct stage *stage, const struct stage_config *config, struct fault *fault);
/* Call when the mode or the display has changed. The next update gives pixels. */
void stage_set_layout(struct stage *stage, const struct display_layout *layout);
/* Removes the layers that were tied to a connection. */
void stage_drop_client(struct stage *stage, uint64_t client);

/* Call after requests and at next_ns. It is cheap when nothing has changed. */
void stage_update(struct stage *stage, int64_t now_ns, struct stage_output *output);

#endif
