/*
 * The stack of layers. A request works on a draft of the scene, which shares the layers until it
 * changes one; so a request that fails half way only has to drop its draft.
 */
#ifndef DAEMON_CANVAS_SCENE_H
#define DAEMON_CANVAS_SCENE_H

#include "daemon/canvas/layer.h"

#define SCENE_BASE ""

struct scene {
    size_t count;
    struct layer *layers[1 + CANVAS_MAX_LAYERS]; /* from the base up */
    uint64_t last_serial;
};

struct scene scene_draft(const struct scene *scene);
void scene_release(struct scene *scene);

/* The layer's place in the stack, or -1. */
int scene_index(const struct scene *scene, const char *name);
/* The same, with a fault for -1. */
int scene_require(const struct scene *scene, const char *name, struct fault *fault);
/* The layer at that place, made the scene's own so that it may be changed. NULL with a fault. */
struct layer *scene_edit(struct scene *scene, int index, struct fault *fault);
/* Adds a blank layer on top. NULL with a fault. */
struct layer *scene_add(struct scene *scene, const char *name, struct display_rect area,
                        struct fault *fault);
/* Puts the layers in order after one has been added or its z has changed. */
void scene_sort(struct scene *scene);
void scene_remove(struct scene *scene, int index);

/* Removes the layers whose time is up, or that are tied to `client`; tells whether there were any.
 */
bool scene_prune(struct scene *scene, int64_t now_ns, uint64_t client);
int64_t scene_next_expiry_ns(const struct scene *scene);
int64_t scene_next_move_ns(const struct scene *scene, int64_t now_ns);

/* Gives the base's own pixels if nothing lies over them, and else those of `canvas`. */
const uint8_t *scene_compose(const struct scene *scene, int64_t now_ns, struct surface *canvas);

#endif
