#include "daemon/canvas/stack.h"

#include <string.h>

#include "daemon/canvas/compositor.h"

struct stack stack_draft(const struct stack *stack)
{
    for (size_t i = 0; i < stack->count; i++)
        stack->layers[i]->references++;
    return *stack;
}

void stack_release(struct stack *stack)
{
    while (stack->count > 0)
        layer_release(stack->layers[--stack->count]);
}

int stack_index(const struct stack *stack, const char *name)
{
    for (size_t i = 0; i < stack->count; i++) {
        if (strcmp(stack->layers[i]->properties.name, name) == 0)
            return (int)i;
    }
    return -1;
}

int stack_require(const struct stack *stack, const char *name, struct fault *fault)
{
    const int index = stack_index(stack, name);

    if (index < 0)
        fault_set(fault, FAULT_NOT_FOUND,
                  "there is no layer \"%s\", or no longer; the layer request makes one", name);
    return index;
}

struct layer *stack_edit(struct stack *stack, int index, struct fault *fault)
{
    struct layer *shared = stack->layers[index];

    if (shared->references == 1)
        return shared;

    struct layer *copy = layer_copy(shared);

    if (!copy) {
        fault_set(fault, FAULT_SYSTEM, "out of memory");
        return NULL;
    }
    layer_release(shared);
    return stack->layers[index] = copy;
}

struct layer *stack_add(struct stack *stack, const char *name, struct display_rect area,
                        struct fault *fault)
{
    if (stack->count > CANVAS_MAX_LAYERS) {
        fault_set(fault, FAULT_LIMIT, "there are %d layers already, which is the limit",
                  CANVAS_MAX_LAYERS);
        return NULL;
    }

    struct layer *layer = layer_create(name, area);

    if (!layer) {
        fault_set(fault, FAULT_SYSTEM, "out of memory");
        return NULL;
    }
    layer->properties.serial = ++stack->last_serial;
    return stack->layers[stack->count++] = layer;
}

static bool layer_covers(const struct layer_properties *a, const struct layer_properties *b)
{
    return a->z != b->z ? a->z > b->z : a->serial > b->serial;
}

void stack_sort(struct stack *stack)
{
    for (size_t i = 2; i < stack->count; i++) {
        struct layer *layer = stack->layers[i];
        size_t at = i;

        for (; at > 1 && layer_covers(&stack->layers[at - 1]->properties, &layer->properties); at--)
            stack->layers[at] = stack->layers[at - 1];
        stack->layers[at] = layer;
    }
}

void stack_remove(struct stack *stack, int index)
{
    layer_release(stack->layers[index]);
    stack->count--;
    for (size_t i = (size_t)index; i < stack->count; i++)
        stack->layers[i] = stack->layers[i + 1];
}

bool stack_prune(struct stack *stack, int64_t now_ns, uint64_t client)
{
    const size_t count = stack->count;

    if (stack->base_drawing.client == client)
        stack->base_drawing.client = 0;
    for (int i = (int)count - 1; i > 0; i--) {
        const struct layer_properties *properties = &stack->layers[i]->properties;

        if (properties->expires_ns <= now_ns || (client != 0 && properties->client == client))
            stack_remove(stack, i);
    }
    return stack->count != count;
}

/*
 * A layer gives way for as long as the client that drew on the base is connected, and else until
 * `give_way` seconds after that drawing. Once that client has left, a drawing doesn't count if it
 * left the base blank or is older than the layer. INT64_MIN if the layer does not give way.
 */
static int64_t give_way_end_ns(const struct base_drawing *drawing,
                               const struct layer_properties *layer)
{
    if (layer->give_way <= 0 || drawing->serial <= layer->woken_serial)
        return INT64_MIN;
    if (drawing->client != 0)
        return COMPOSITOR_NEVER;
    if (drawing->erased || drawing->serial < layer->serial)
        return INT64_MIN;
    return drawing->time_ns + llround(layer->give_way * SECOND);
}

bool stack_give_way(struct stack *stack, int64_t now_ns)
{
    bool changed = false;

    for (size_t i = 1; i < stack->count; i++) {
        struct layer_properties *layer = &stack->layers[i]->properties;
        const bool gives_way = now_ns < give_way_end_ns(&stack->base_drawing, layer);

        changed |= gives_way != layer->giving_way;
        layer->giving_way = gives_way;
    }
    return changed;
}

int64_t stack_next_change_ns(const struct stack *stack)
{
    int64_t next_ns = COMPOSITOR_NEVER;

    for (size_t i = 1; i < stack->count; i++) {
        const struct layer_properties *layer = &stack->layers[i]->properties;
        const int64_t back_ns = give_way_end_ns(&stack->base_drawing, layer);

        next_ns = MIN(next_ns, layer->expires_ns);
        if (layer->giving_way)
            next_ns = MIN(next_ns, back_ns);
    }
    return next_ns;
}

int64_t stack_next_move_ns(const struct stack *stack, int64_t now_ns)
{
    int64_t next_ns = COMPOSITOR_NEVER;

    for (size_t i = 0; i < stack->count; i++) {
        const struct layer *layer = stack->layers[i];

        for (size_t m = 0; layer_shows(layer) && m < layer->marquee_count; m++) {
            const int64_t move_ns = marquee_next_ns(layer->marquees[m], now_ns);

            next_ns = MIN(next_ns, move_ns);
        }
    }
    return next_ns;
}

bool stack_shows_text(const struct stack *stack)
{
    for (size_t i = 0; i < stack->count; i++) {
        const struct display_rect text = layer_text_area(stack->layers[i]);
        bool seen = !rect_empty(text) && layer_shows(stack->layers[i]);

        for (size_t above = i + 1; above < stack->count && seen; above++)
            seen = !layer_is_opaque_at(stack->layers[above], text.x + text.width / 2,
                                       text.y + text.height / 2);
        if (seen)
            return true;
    }
    return false;
}

const uint8_t *stack_compose(const struct stack *stack, int64_t now_ns, struct surface *canvas)
{
    const struct layer *base = stack->layers[0];

    if (stack->count == 1 && base->marquee_count == 0)
        return base->surface.gray;
    surface_copy(canvas, &base->surface);
    for (size_t i = 0; i < base->marquee_count; i++)
        marquee_paint(base->marquees[i], now_ns, canvas);
    for (size_t i = 1; i < stack->count; i++) {
        if (layer_shows(stack->layers[i]))
            layer_compose(stack->layers[i], now_ns, canvas);
    }
    return canvas->gray;
}
