/* The canvas and its layers, and what changes with time: lifetimes, marquees and panel care. */
#ifndef DAEMON_CANVAS_STAGE_H
#define DAEMON_CANVAS_STAGE_H

#include <cjson/cJSON.h>
#include <stdbool.h>
#include <stddef.h>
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

/* A request that has passed request_check(), and where it came from. */
struct stage_request {
    const cJSON *json;
    const uint8_t *payload;
    size_t payload_size;
    uint64_t client;
    int64_t now_ns;
};

struct stage;

void stage_config_defaults(struct stage_config *config);
/* What the ranges of single settings do not catch. It loads no font. */
bool stage_config_check(const struct stage_config *config, struct fault *fault);

struct stage *stage_create(const struct stage_config *config, const struct display_layout *layout,
                           int64_t now_ns, struct fault *fault);
void stage_destroy(struct stage *stage);

/* Takes new settings. On failure the old ones stay. */
bool stage_configure(struct stage *stage, const struct stage_config *config, struct fault *fault);
/* Call when the mode or the display has changed. The next update gives pixels. */
void stage_set_layout(struct stage *stage, const struct display_layout *layout);
/* Removes the layers that were tied to a connection. */
void stage_drop_client(struct stage *stage, uint64_t client);
/* Starts the idle time afresh, as any drawing does. */
void stage_wake(struct stage *stage, int64_t now_ns);

/* Takes `batch` or anything that a batch may hold. On failure nothing has changed. */
bool stage_draw(struct stage *stage, const struct stage_request *request, struct fault *fault);
/* Each adds its request's fields to `reply`. */
bool stage_measure(struct stage *stage, const cJSON *request, cJSON *reply, struct fault *fault);
bool stage_list_fonts(const struct stage *stage, cJSON *reply, struct fault *fault);
void stage_list_layers(const struct stage *stage, int64_t now_ns, cJSON *reply);
size_t stage_count_layers(const struct stage *stage, int64_t now_ns);

/*
 * Call after requests and at next_ns. It is cheap when nothing has changed. The pixels hold until
 * the next call on this stage.
 */
void stage_update(struct stage *stage, int64_t now_ns, struct stage_output *output);

#endif
