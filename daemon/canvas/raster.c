#include "daemon/canvas/raster.h"

#include <stdlib.h>

/* Keeps a line that passes exactly between two cells from lighting both in black and white. */
#define TIE_BREAK (1.0 / 256)

/* A rectangle with elliptical corners: a cell need not be square. */
struct round_box {
    double centre_x, centre_y, half_width, half_height, radius_x, radius_y;
};

static double unit(double value)
{
    return CLAMP(value, 0, 1);
}

/* Unlike hypot(), which is several times slower, it takes no care of overflow. */
static double length(double x, double y)
{
    return sqrt(x * x + y * y);
}

static void cover(struct mask *mask, int x, int y, double part)
{
    if (part <= 0 || !rect_contains(mask->cells, (struct display_rect){x, y, 1, 1}))
        return;

    uint8_t *coverage = &mask->coverage[rect_index(mask->cells, x, y)];
    const uint8_t value = (uint8_t)lrint(unit(part) * COVERAGE_FULL);

    *coverage = MAX(*coverage, value);
}

struct display_rect raster_bounds(const struct cell *points, size_t count, int thickness)
{
    struct display_rect bounds = {0};

    for (size_t i = 0; i < count; i++)
        bounds = rect_join(bounds, (struct display_rect){points[i].x, points[i].y, 1, 1});
    return rect_grow(bounds, thickness / 2 + 1, thickness / 2 + 1);
}

static struct cell transpose(struct cell cell, bool really)
{
    return really ? (struct cell){cell.y, cell.x} : cell;
}

/* Xiaolin Wu's line. Where half a cell's coverage decides, it is Bresenham's. */
static void raster_hairline(struct mask *mask, struct cell from, struct cell to)
{
    const bool steep = abs(to.y - from.y) > abs(to.x - from.x);
    const struct cell a = transpose(from, steep), b = transpose(to, steep);
    const int first = steep ? mask->cells.y : mask->cells.x;
    const int last = (steep ? rect_bottom(mask->cells) : rect_right(mask->cells)) - 1;
    const double slope = a.x == b.x ? 0 : (double)(b.y - a.y) / (b.x - a.x);
    /*
     * With three levels, any coverage from 25 to 75% rounds to the one gray, so half of the line
     * would be two cells wide. Coverage is pushed towards 0 and 100% to keep it thin.
     */
    const int sharpness = mask->layout->levels == 3 ? 3 : 1;

    for (int x = MAX(MIN(a.x, b.x), first); x <= MIN(MAX(a.x, b.x), last); x++) {
        const double exact = a.y + slope * (x - a.x);
        const int y = (int)floor(exact);
        const double past_half = exact - y == 0.5 ? TIE_BREAK : exact - y - 0.5;
        const double part = 0.5 + past_half * sharpness;
        const struct cell near = transpose((struct cell){x, y}, steep);
        const struct cell far = transpose((struct cell){x, y + 1}, steep);

        cover(mask, near.x, near.y, 1 - part);
        cover(mask, far.x, far.y, part);
    }
}

void raster_line(struct mask *mask, struct cell from, struct cell to, int thickness)
{
    const double dx = to.x - from.x, dy = to.y - from.y;
    const double span = length(dx, dy);
    const double across = length(dy / mask->layout->pixel_width, dx / mask->layout->pixel_height);
    const long width = span > 0 ? lround(thickness * across / span) : thickness;

    if (width <= 1) {
        raster_hairline(mask, from, to);
        return;
    }

    /* A line of even width runs between cells, or both of its edges would be blurred. */
    const double offset = width % 2 ? 0 : 0.5;
    const struct display_rect cells =
        rect_clip(raster_bounds((struct cell[]){from, to}, 2, thickness), mask->cells);

    for (int y = cells.y; y < rect_bottom(cells); y++) {
        for (int x = cells.x; x < rect_right(cells); x++) {
            const double px = x - from.x - offset, py = y - from.y - offset;
            const double along = span > 0 ? unit((px * dx + py * dy) / (span * span)) : 0;

            cover(mask, x, y, (double)(width + 1) / 2 - length(px - along * dx, py - along * dy));
        }
    }
}

static bool triangle_holds(const struct cell corners[3], int x, int y)
{
    int turns = 0;

    for (int i = 0; i < 3; i++) {
        const struct cell a = corners[i], b = corners[(i + 1) % 3];
        const int64_t side = (int64_t)(b.x - a.x) * (y - a.y) - (int64_t)(b.y - a.y) * (x - a.x);

        turns += (side > 0) - (side < 0);
    }
    return abs(turns) == 3;
}

void raster_triangle(struct mask *mask, const struct cell corners[3], int thickness)
{
    for (int i = 0; i < 3; i++)
        raster_line(mask, corners[i], corners[(i + 1) % 3], thickness);
    if (thickness != RASTER_FILLED)
        return;
    for (int y = mask->cells.y; y < rect_bottom(mask->cells); y++) {
        for (int x = mask->cells.x; x < rect_right(mask->cells); x++)
            cover(mask, x, y, triangle_holds(corners, x, y));
    }
}

static struct round_box round_box_of(struct display_rect cells, double radius_x, double radius_y)
{
    const double half_width = cells.width / 2.0, half_height = cells.height / 2.0;

    return (struct round_box){
        cells.x + half_width, cells.y + half_height,          half_width,
        half_height,          CLAMP(radius_x, 0, half_width), CLAMP(radius_y, 0, half_height)};
}

static double round_box_coverage(const struct round_box *box, int x, int y)
{
    const double out_x = fabs(x + 0.5 - box->centre_x) - box->half_width;
    const double out_y = fabs(y + 0.5 - box->centre_y) - box->half_height;

    if (out_x >= 0 || out_y >= 0)
        return 0;
    if (out_x + box->radius_x <= 0 || out_y + box->radius_y <= 0)
        return 1;

    /* The distance to an ellipse is about its equation's value divided by its slope. */
    const double u = 1 + out_x / box->radius_x, v = 1 + out_y / box->radius_y;
    const double scale = length(u, v);

    return unit(0.5 - (scale - 1) * scale / length(u / box->radius_x, v / box->radius_y));
}

void raster_box(struct mask *mask, struct display_rect cells, int radius, int thickness)
{
    const struct display_layout *layout = mask->layout;
    const struct display_rect pixels = cells_to_pixels(layout, cells);
    const struct display_rect visible = rect_clip(cells, mask->cells);
    const int shorter = MIN(pixels.width, pixels.height);
    const double corner = MIN(radius, shorter / 2.0);
    const int wall_x = divide_up(thickness, layout->pixel_width);
    const int wall_y = divide_up(thickness, layout->pixel_height);
    const struct round_box outer =
        round_box_of(cells, corner / layout->pixel_width, corner / layout->pixel_height);
    const struct round_box hole = round_box_of(
        thickness == RASTER_FILLED ? (struct display_rect){0} : rect_grow(cells, -wall_x, -wall_y),
        outer.radius_x - wall_x, outer.radius_y - wall_y);

    for (int y = visible.y; y < rect_bottom(visible); y++) {
        for (int x = visible.x; x < rect_right(visible); x++)
            cover(mask, x, y, round_box_coverage(&outer, x, y) - round_box_coverage(&hole, x, y));
    }
}
