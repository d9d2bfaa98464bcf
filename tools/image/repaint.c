#include "tools/image/repaint.h"

#include <stdlib.h>
#include <string.h>

#include "common/srgb.h"
#include "common/util.h"

/* Dithered, two fills can be told apart if they differ by this much gray, and this much light. */
#define SEEN_GRAY 56
#define SEEN_LIGHT (LIGHT_WHITE / 8)
/*
 * A colour was meant to stand out if it is this far from the ground, or half as far as the
 * drawing's strongest. Nearer ones are shading. A drawing with none beyond NOISE_DISTANCE is blank.
 */
#define MEANT_DISTANCE 96
#define NOISE_DISTANCE 20
/* The most by which neighbours differ in a smooth gradient. */
#define GRADIENT_STEP 2
/* A shape is lost if this share of its edge is. An outline, or a plate with a word on it, is not.
 */
#define LOST_SHAPE_SHARE 0.85
/* A drawing is repainted if this share of all its edges belongs to lost shapes. */
#define LOST_DRAWING_SHARE 0.125
/* On an inner ground it takes more, since the parts of a shaded icon often look like one. */
#define LOST_INNER_SHARE 0.33
/* A second colour that covers this share is a ground too: a badge, or the inside of a frame. */
#define INNER_GROUND_SHARE 0.15
/* With this share transparent, that is the outer ground, even if the drawing reaches the border. */
#define TRANSPARENT_SHARE 0.02

enum pixel_kind {
    GROUND,
    SEEN,  /* its gray stands out from the ground's, or it belongs to the outer ground */
    FAINT, /* only its colour does; each becomes one of the next two */
    KEPT,
    LOST,
};

struct search {
    struct sheet *sheet;
    struct colour ground;
    const struct colour *outer; /* the ground that this one lies on, or NULL */
    unsigned meant;             /* the distance from which a colour was meant to stand out */
    uint8_t *kinds;             /* enum pixel_kind */
    uint8_t *distances;         /* from the ground's colour; of a LOST pixel, how much ink it has */
    uint8_t *farthest;          /* the largest distance within a cell's width */
    uint8_t *near_seen;         /* whether a SEEN pixel lies within a cell's width */
};

static bool gray_stands_out(struct colour colour, struct colour ground)
{
    return abs(colour_light(colour) - colour_light(ground)) >= SEEN_LIGHT &&
           abs(colour_gray(colour) - colour_gray(ground)) >= SEEN_GRAY;
}

static enum pixel_kind pixel_classify(const struct search *search, size_t at)
{
    const struct colour colour = search->sheet->colours[at];

    if (search->distances[at] <= search->meant / 2)
        return GROUND;
    if (search->outer && colour_distance(colour, *search->outer) <= search->meant / 2)
        return SEEN;
    return gray_stands_out(colour, search->ground) ? SEEN : FAINT;
}

/* Left, right, above and below. At the border a pixel is its own neighbour. */
static void neighbours_list(const struct sheet *sheet, size_t at, size_t neighbours[4])
{
    const size_t width = sheet->width, x = at % width;

    neighbours[0] = x > 0 ? at - 1 : at;
    neighbours[1] = x + 1 < width ? at + 1 : at;
    neighbours[2] = at >= width ? at - width : at;
    neighbours[3] = at + width < sheet->size ? at + width : at;
}

/* A ground may be a gradient, so it takes in all that it reaches without a step. */
static void ground_grow(struct search *search)
{
    const struct sheet *sheet = search->sheet;
    uint32_t *pending = sheet->indices;
    size_t count = 0;

    for (size_t i = 0; i < sheet->size; i++)
        if (search->kinds[i] == GROUND)
            pending[count++] = (uint32_t)i;
    while (count > 0) {
        const size_t at = pending[--count];
        size_t neighbours[4];
        bool smooth = true;

        neighbours_list(sheet, at, neighbours);
        for (size_t side = 0; side < ARRAY_SIZE(neighbours); side++)
            smooth = smooth && colour_distance(sheet->colours[at],
                                               sheet->colours[neighbours[side]]) <= GRADIENT_STEP;
        for (size_t side = 0; smooth && side < ARRAY_SIZE(neighbours); side++) {
            if (search->kinds[neighbours[side]] != GROUND) {
                search->kinds[neighbours[side]] = GROUND;
                pending[count++] = (uint32_t)neighbours[side];
            }
        }
    }
}

/* If an inner ground takes in the outer one, the two are the ends of one gradient. */
static bool ground_takes_in(const struct search *search, struct colour colour)
{
    for (size_t i = 0; i < search->sheet->size; i++)
        if (colour_distance(search->sheet->colours[i], colour) == 0)
            return search->kinds[i] == GROUND;
    return false;
}

/*
 * Marks the FAINT pixels that are joined to `start` as KEPT or LOST, and returns the length of the
 * lost edge. An edge is lost if it is sharp, unlike a glow's, and nothing SEEN lies beside it.
 */
static size_t shape_judge(struct search *search, size_t start)
{
    uint32_t *shape = search->sheet->indices;
    size_t count = 1, edge = 0, lost_edge = 0;
    int peak = 1;

    shape[0] = (uint32_t)start;
    search->kinds[start] = KEPT;
    for (size_t i = 0; i < count; i++) {
        const size_t at = shape[i];
        size_t neighbours[4];

        peak = MAX(peak, search->distances[at]);
        neighbours_list(search->sheet, at, neighbours);
        for (size_t side = 0; side < ARRAY_SIZE(neighbours); side++) {
            uint8_t *kind = &search->kinds[neighbours[side]];

            if (*kind == FAINT) {
                *kind = KEPT;
                shape[count++] = (uint32_t)neighbours[side];
            } else if (*kind == GROUND || *kind == SEEN) {
                edge++;
                lost_edge += search->farthest[at] >= search->meant && !search->near_seen[at];
            }
        }
    }
    if (edge == 0 || (double)lost_edge < LOST_SHAPE_SHARE * (double)edge)
        return 0;

    /* Ink rises from a quarter to three quarters of the peak, which keeps edges smooth. */
    for (size_t i = 0; i < count; i++) {
        const int ink = (4 * search->distances[shape[i]] - peak) * UINT8_MAX / (2 * peak);

        search->kinds[shape[i]] = LOST;
        search->distances[shape[i]] = (uint8_t)CLAMP(ink, 0, UINT8_MAX);
    }
    return lost_edge;
}

/* Whether enough is lost. A "ground" with more edge than area is part of a pattern or of noise. */
static bool repaint_is_due(const struct search *search, size_t lost_edge)
{
    const double share = search->outer ? LOST_INNER_SHARE : LOST_DRAWING_SHARE;
    size_t edge = 0, area = 0;

    for (size_t at = 0; at < search->sheet->size; at++) {
        size_t neighbours[4];

        if (search->kinds[at] != GROUND)
            continue;
        area++;
        neighbours_list(search->sheet, at, neighbours);
        for (size_t side = 0; side < ARRAY_SIZE(neighbours); side++)
            edge += search->kinds[neighbours[side]] != GROUND;
    }
    return edge < area && (double)lost_edge > share * (double)edge;
}

/* The ground moves away from what is SEEN on it, or else to the nearer end. */
static bool ground_becomes_white(const struct search *search)
{
    const struct sheet *sheet = search->sheet;
    const uint8_t ground = colour_gray(search->ground);
    long darker = 0;

    for (size_t i = 0; i < sheet->size; i++)
        if (search->kinds[i] == SEEN && gray_stands_out(sheet->colours[i], search->ground))
            darker += colour_gray(sheet->colours[i]) < ground ? 1 : -1;
    return darker != 0 ? darker > 0 : ground > UINT8_MAX / 2;
}

/* Lost ink keeps a cell's width from what is SEEN, so that the two don't merge. */
static void shapes_paint(const struct search *search)
{
    struct sheet *sheet = search->sheet;
    const bool light_ground = ground_becomes_white(search);

    for (size_t i = 0; i < sheet->size; i++) {
        const bool inked = search->kinds[i] == LOST && !search->near_seen[i];
        const uint8_t ink = inked ? search->distances[i] : 0;
        const uint8_t gray = light_ground ? UINT8_MAX - ink : ink;
        const uint8_t alpha = MAX(MAX(ink, gray), search->ground.alpha);

        if (search->kinds[i] == GROUND || search->kinds[i] == LOST)
            sheet->colours[i] = (struct colour){gray, gray, gray, alpha};
    }
}

static bool ground_repaint(struct sheet *sheet, struct colour ground, const struct colour *outer)
{
    struct search search = {
        .sheet = sheet,
        .ground = ground,
        .outer = outer,
        .kinds = sheet->planes[0],
        .distances = sheet->planes[1],
        .farthest = sheet->planes[2],
        .near_seen = sheet->planes[3],
    };
    unsigned strongest = 0;
    size_t lost_edge = 0;

    for (size_t i = 0; i < sheet->size; i++) {
        search.distances[i] = colour_distance(sheet->colours[i], ground);
        strongest = MAX(strongest, search.distances[i]);
    }
    if (strongest <= NOISE_DISTANCE)
        return false;
    search.meant = MIN(strongest / 2, MEANT_DISTANCE);
    for (size_t i = 0; i < sheet->size; i++)
        search.kinds[i] = (uint8_t)pixel_classify(&search, i);
    ground_grow(&search);
    if (!memchr(search.kinds, FAINT, sheet->size) || (outer && ground_takes_in(&search, *outer)))
        return false;

    for (size_t i = 0; i < sheet->size; i++) {
        search.farthest[i] = search.distances[i];
        search.near_seen[i] = search.kinds[i] == SEEN;
    }
    plane_dilate(sheet, search.farthest);
    plane_dilate(sheet, search.near_seen);
    for (size_t i = 0; i < sheet->size; i++)
        if (search.kinds[i] == FAINT)
            lost_edge += shape_judge(&search, i);
    if (!repaint_is_due(&search, lost_edge))
        return false;
    shapes_paint(&search);
    return true;
}

static struct colour outer_ground(const struct sheet *sheet)
{
    enum {
        SAMPLES = 64
    };
    const size_t width = sheet->width, height = sheet->height;
    struct colour border[4 * SAMPLES], commonest;
    size_t transparent = 0;

    for (size_t i = 0; i < sheet->size; i++)
        transparent += sheet->colours[i].alpha == 0;
    if ((double)transparent >= TRANSPARENT_SHARE * (double)sheet->size)
        return (struct colour){0};
    for (size_t i = 0; i < SAMPLES; i++) {
        const size_t x = i * width / SAMPLES, y = i * height / SAMPLES;

        border[4 * i] = sheet->colours[x];
        border[4 * i + 1] = sheet->colours[(height - 1) * width + x];
        border[4 * i + 2] = sheet->colours[y * width];
        border[4 * i + 3] = sheet->colours[y * width + width - 1];
    }
    colours_commonest(border, ARRAY_SIZE(border), NULL, &commonest);
    return commonest;
}

bool repaint_lost_shapes(struct sheet *sheet)
{
    const struct colour outer = outer_ground(sheet);
    struct colour inner;
    const size_t inner_size = colours_commonest(sheet->colours, sheet->size, &outer, &inner);

    /* The inner one goes first, or a dark badge and its dark word would pass for one lost shape. */
    const bool inner_repainted = (double)inner_size >= INNER_GROUND_SHARE * (double)sheet->size &&
                                 ground_repaint(sheet, inner, &outer);

    return ground_repaint(sheet, outer, NULL) || inner_repainted;
}
