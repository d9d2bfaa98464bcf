#include "daemon/canvas/surface.h"

#include <string.h>

#include "common/srgb.h"

#define SAMPLES_A_SIDE 8

void surface_init(struct surface *surface, struct display_rect area, bool opaque)
{
    surface->area = area;
    surface->opaque = opaque;
    surface_erase(surface, area);
}

void surface_copy(struct surface *to, const struct surface *from)
{
    to->area = from->area;
    to->opaque = from->opaque;
    memcpy(to->gray, from->gray, rect_size(from->area));
    if (!from->opaque)
        memcpy(to->alpha, from->alpha, rect_size(from->area) * sizeof(*to->alpha));
}

void surface_reshape(struct surface *surface, struct display_rect area)
{
    struct surface old;

    surface_copy(&old, surface);
    old.area.x = area.x;
    old.area.y = area.y;
    surface_init(surface, area, old.opaque);
    surface_blend(surface, &old, ALPHA_OPAQUE);
}

void surface_erase(struct surface *surface, struct display_rect rect)
{
    rect = rect_clip(rect, surface->area);
    for (int y = rect.y; y < rect_bottom(rect); y++) {
        const size_t start = rect_index(surface->area, rect.x, y);

        memset(&surface->gray[start], 0, (size_t)rect.width);
        if (!surface->opaque)
            memset(&surface->alpha[start], 0, (size_t)rect.width * sizeof(*surface->alpha));
    }
}

void surface_fill(struct surface *surface, struct display_rect rect, uint8_t gray, uint16_t alpha)
{
    uint8_t grays[PANEL_MAX_SIDE];
    uint16_t alphas[PANEL_MAX_SIDE];

    memset(grays, gray, sizeof(grays));
    for (size_t i = 0; i < ARRAY_SIZE(alphas); i++)
        alphas[i] = alpha;
    rect = rect_clip(rect, surface->area);
    for (int y = rect.y; y < rect_bottom(rect); y++)
        surface_blend_row(surface, rect.x, y, rect.width, grays, alphas);
}

void surface_put_row(struct surface *surface, int x, int y, int count, const uint8_t *grays)
{
    const size_t start = rect_index(surface->area, x, y);

    memcpy(&surface->gray[start], grays, (size_t)count);
    if (!surface->opaque)
        memset(&surface->alpha[start], UINT8_MAX, (size_t)count * sizeof(*surface->alpha));
}

/* Porter and Duff's "over". */
void surface_blend_row(struct surface *surface, int x, int y, int count, const uint8_t *grays,
                       const uint16_t *alphas)
{
    const uint16_t *light_of = srgb_to_light_table();
    const uint8_t *gray_of = srgb_from_light_table();
    size_t at = rect_index(surface->area, x, y);

    for (int i = 0; i < count; i++, at++) {
        const uint32_t over = alphas[i];

        if (over == 0)
            continue;

        const uint32_t under = alpha_multiply(surface->opaque ? ALPHA_OPAQUE : surface->alpha[at],
                                              ALPHA_OPAQUE - over);
        const uint32_t both = over + under;
        const uint32_t light = light_of[grays[i]] * over + light_of[surface->gray[at]] * under;

        surface->gray[at] = under ? gray_of[(light + both / 2) / both] : grays[i];
        if (!surface->opaque)
            surface->alpha[at] = (uint16_t)both;
    }
}

void surface_blend(struct surface *to, const struct surface *from, uint16_t opacity)
{
    const struct display_rect rect = rect_clip(to->area, from->area);
    uint16_t alphas[PANEL_MAX_SIDE];

    for (int y = rect.y; y < rect_bottom(rect); y++) {
        const size_t start = rect_index(from->area, rect.x, y);

        for (size_t i = 0; i < (size_t)rect.width; i++)
            alphas[i] = from->opaque ? opacity : alpha_multiply(from->alpha[start + i], opacity);
        surface_blend_row(to, rect.x, y, rect.width, &from->gray[start], alphas);
    }
}

uint8_t surface_sample(const struct surface *surface, struct display_rect rect, uint8_t behind)
{
    const uint16_t *light_of = srgb_to_light_table();
    unsigned sum = 0;

    rect = rect_clip(rect, surface->area);
    if (rect_empty(rect))
        return behind;
    for (int i = 0; i < SAMPLES_A_SIDE * SAMPLES_A_SIDE; i++) {
        const int x = rect.x + i % SAMPLES_A_SIDE * rect.width / SAMPLES_A_SIDE;
        const int y = rect.y + i / SAMPLES_A_SIDE * rect.height / SAMPLES_A_SIDE;
        const size_t at = rect_index(surface->area, x, y);
        const unsigned alpha = surface->opaque ? ALPHA_OPAQUE : surface->alpha[at];

        sum += alpha_multiply(light_of[surface->gray[at]], alpha);
        sum += alpha_multiply(light_of[behind], ALPHA_OPAQUE - alpha);
    }
    return srgb_from_light_table()[MIN(sum / (SAMPLES_A_SIDE * SAMPLES_A_SIDE), LIGHT_WHITE)];
}
