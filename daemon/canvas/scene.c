#include "daemon/canvas/scene.h"

#include <string.h>

#include "daemon/canvas/stage.h"

struct scene scene_draft(const struct scene *scene)
{
    for (size_t i = 0; i < scene->count; i++)
        scene->layers[i]->references++;
    return *scene;
}

void scene_release(struct scene *scene)
{
    while (scene->count > 0)
        layer_release(scene->layers[--scene->count]);
}

int scene_index(const struct scene *scene, const char *name)
{
    for (size_t i = 0; i < scene->count; i++) {
        if (strcmp(scene->layers[i]->traits.name, name) == 0)
            return (int)i;
    }
    return -1;
}

int scene_require(const struct scene *scene, const char *name, struct fault *fault)
{
    const int index = scene_index(scene, name);

    if (index < 0)
        fault_set(fault, FAULT_NOT_FOUND,
                  "there is no layer \"%s\", or no longer; the layer request makes one", name);
    return index;
}

struct layer *scene_edit(struct scene *scene, int index, struct fault *fault)
{
    struct layer *shared = scene->layers[index];

    if (shared->references == 1)
        return shared;

    struct layer *copy = layer_copy(shared);

    if (!copy) {
        fault_set(fault, FAULT_SYSTEM, "out of memory");
        return NULL;
    }
    layer_release(shared);
    return scene->layers[index] = copy;
}

struct layer *scene_add(struct scene *scene, const char *name, struct display_rect area,
                        struct fault *fault)
{
    if (scene->count > CANVAS_MAX_LAYERS) {
        fault_set(fault, FAULT_LIMIT, "there are %d layers already, which is the limit",
                  CANVAS_MAX_LAYERS);
        return NULL;
    }

    struct layer *layer = layer_create(name, area);

    if (!layer) {
        fault_set(fault, FAULT_SYSTEM, "out of memory");
        return NULL;
    }
    layer->traits.serial = ++scene->last_serial;
    return scene->layers[scene->count++] = layer;
}

static bool layer_covers(const struct layer_traits *a, const struct layer_traits *b)
{
    return a->z != b->z ? a->z > b->z : a->serial > b->serial;
}

void scene_sort(struct scene *scene)
{
    for (size_t i = 2; i < scene->count; i++) {
        struct layer *layer = scene->layers[i];
        size_t at = i;

        for (; at > 1 && layer_covers(&scene->layers[at - 1]->traits, &layer->traits); at--)
            scene->layers[at] = scene->layers[at - 1];
        scene->layers[at] = layer;
    }
}

void scene_remove(struct scene *scene, int index)
{
    layer_release(scene->layers[index]);
    scene->count--;
    for (size_t i = (size_t)index; i < scene->count; i++)
        scene->layers[i] = scene->layers[i + 1];
}

bool scene_prune(struct scene *scene, int64_t now_ns, uint64_t client)
{
    const size_t count = scene->count;

    for (int i = (int)count - 1; i > 0; i--) {
        const struct layer_traits *traits = &scene->layers[i]->traits;

        if (traits->expires_ns <= now_ns || (client != 0 && traits->client == client))
            scene_remove(scene, i);
    }
    return scene->count != count;
}

int64_t scene_next_expiry_ns(const struct scene *scene)
{
    int64_t next_ns = STAGE_NEVER;

    for (size_t i = 1; i < scene->count; i++)
        next_ns = MIN(next_ns, scene->layers[i]->traits.expires_ns);
    return next_ns;
}

int64_t scene_next_move_ns(const struct scene *scene, int64_t now_ns)
{
    int64_t next_ns = STAGE_NEVER;

    for (size_t i = 0; i < scene->count; i++) {
        const struct layer *layer = scene->layers[i];

        for (size_t m = 0; layer_shows(layer) && m < layer->marquee_count; m++) {
            const int64_t move_ns = marquee_next_ns(layer->marquees[m], now_ns);

            next_ns = MIN(next_ns, move_ns);
        }
    }
    return next_ns;
}

const uint8_t *scene_compose(const struct scene *scene, int64_t now_ns, struct surface *canvas)
{
    const struct layer *base = scene->layers[0];

    if (scene->count == 1 && base->marquee_count == 0)
        return base->surface.gray;
    surface_copy(canvas, &base->surface);
    for (size_t i = 0; i < base->marquee_count; i++)
        marquee_paint(base->marquees[i], now_ns, canvas);
    for (size_t i = 1; i < scene->count; i++) {
        if (layer_shows(scene->layers[i]))
            layer_compose(scene->layers[i], now_ns, canvas);
    }
    return canvas->gray;
}
