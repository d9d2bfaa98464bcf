/* Applies `layer`, `batch` and the drawing requests to a draft of the scene. */
#ifndef DAEMON_CANVAS_EDIT_H
#define DAEMON_CANVAS_EDIT_H

#include "daemon/canvas/scene.h"

struct edit {
    struct studio studio;
    const struct scene *before;
    struct scene *draft;
    uint64_t client;
    int64_t now_ns;
};

bool edit_apply(struct edit *edit, struct step step);

/* As the reply to `layers` has it. */
cJSON *layer_describe(const struct layer *layer, int64_t now_ns);

#endif
