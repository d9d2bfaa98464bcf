#include "daemon/canvas/pixel_shift.h"

#include <string.h>

#include "daemon/render/content.h"

/* The offsets that an axis may take, in cells; 0 is always among them. */
struct range {
    int low, high;
};

/* The dark margins between the picture and the edges of the lit area. */
static void margins_measure(const struct display_layout *layout, const uint8_t *pixels,
                            struct range *x_range, struct range *y_range)
{
    struct display_rect lit = cells_within(layout, layout->lit), used = {0};

    for (int y = layout->lit.y; y < rect_bottom(layout->lit); y++) {
        const uint8_t *row = &pixels[y * layout->width];
        int left = layout->lit.x, right = rect_right(layout->lit);

        while (left < right && row[left] == 0)
            left++;
        while (left < right && row[right - 1] == 0)
            right--;
        used = rect_join(used, rect_from_edges(left, y, right, y + 1));
    }
    used = cells_touched(layout, used);
    /*
     * A gray mode can't light some rows at the edge. A gray picture that keeps off them must not be
     * shifted onto them, or `auto` would have to drop those rows or show it in black and white.
     */
    if (!rect_empty(layout->lit_in_gray) && rect_contains(layout->lit_in_gray, used) &&
        content_has_gray(pixels, (size_t)layout->width * (size_t)layout->height))
        lit = layout->lit_in_gray;
    if (rect_empty(used))
        used = (struct display_rect){lit.x + lit.width / 2, lit.y + lit.height / 2, 0, 0};
    *x_range = (struct range){MIN(lit.x - used.x, 0), MAX(rect_right(lit) - rect_right(used), 0)};
    *y_range = (struct range){MIN(lit.y - used.y, 0), MAX(rect_bottom(lit) - rect_bottom(used), 0)};
}

static struct range range_limit(struct range room, const struct shift_axis *axis, int reach,
                                int cell)
{
    const int cells = MAX(reach / cell, 1);

    if (axis->crops)
        return (struct range){-cells, cells};
    return (struct range){MAX(room.low, -cells), MIN(room.high, cells)};
}

/* At the end of its range an axis turns round instead of moving. */
static bool axis_advance(struct shift_axis *axis, struct range range)
{
    const int from = CLAMP(axis->offset, range.low, range.high);
    const int to = from + (axis->backward ? -1 : 1);
    const bool moves = to >= range.low && to <= range.high;

    axis->offset = moves ? to : from;
    axis->backward ^= !moves;
    return moves;
}

void pixel_shift_step(struct pixel_shift *shift, const struct display_layout *layout, int reach,
                      const uint8_t *pixels)
{
    struct range x, y;

    margins_measure(layout, pixels, &x, &y);

    /* A picture that touches all four edges is cut at one, but never pushed onto the dark rows. */
    const bool full = x.low == x.high && y.low == y.high;
    const bool dark_columns = layout->lit.width < layout->width;

    shift->x.crops = full && !dark_columns;
    shift->y.crops = full && dark_columns;
    x = range_limit(x, &shift->x, reach, layout->pixel_width);
    y = range_limit(y, &shift->y, reach, layout->pixel_height);
    if (axis_advance(&shift->x, x) || axis_advance(&shift->y, y))
        return;
    if (!axis_advance(&shift->y, y))
        axis_advance(&shift->x, x);
}

const uint8_t *pixel_shift_apply(struct pixel_shift *shift, const struct display_layout *layout,
                                 const uint8_t *pixels, uint8_t shifted[PANEL_MAX_PIXELS])
{
    struct range x, y;

    if (shift->x.offset == 0 && shift->y.offset == 0)
        return pixels;
    margins_measure(layout, pixels, &x, &y);
    if (x.low != x.high || y.low != y.high)
        shift->x.crops = shift->y.crops = false;
    if (!shift->x.crops)
        shift->x.offset = CLAMP(shift->x.offset, x.low, x.high);
    if (!shift->y.crops)
        shift->y.offset = CLAMP(shift->y.offset, y.low, y.high);

    const int dx = shift->x.offset * layout->pixel_width;
    const int dy = shift->y.offset * layout->pixel_height;
    const struct display_rect lit = layout->lit;
    const struct display_rect to = rect_clip(lit, rect_move(lit, dx, dy));

    memset(shifted, 0, (size_t)layout->width * (size_t)layout->height);
    for (int row = to.y; row < rect_bottom(to); row++)
        memcpy(&shifted[row * layout->width + to.x],
               &pixels[(row - dy) * layout->width + to.x - dx], (size_t)to.width);
    return shifted;
}
