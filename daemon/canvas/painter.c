#include "daemon/canvas/painter.h"

#include <assert.h>
#include <string.h>

#include "proto/canvas_limits.h"
#include "proto/request.h"

static const struct tool tools[] = {
    {"frame", draw_frame, false},       {"blit", draw_blit, false},
    {"clear", draw_clear, false},       {"pixel", draw_pixel, false},
    {"gradient", draw_gradient, false}, {"line", draw_line, true},
    {"rect", draw_rect, true},          {"rounded_rect", draw_rounded_rect, true},
    {"circle", draw_circle, true},      {"triangle", draw_triangle, true},
    {"progress", draw_progress, true},  {"sparkline", draw_sparkline, true},
    {"text", draw_text, true},
};

const struct tool *tool_for(const cJSON *request)
{
    const char *name = field_string(request, "cmd", "");
    size_t i = 0;

    while (i < ARRAY_SIZE(tools) && strcmp(tools[i].name, name) != 0)
        i++;
    assert(i < ARRAY_SIZE(tools));
    return &tools[i];
}

bool studio_charge(struct studio *studio, size_t work)
{
    studio->work += work;
    if (studio->work <= (size_t)CANVAS_MAX_WORK)
        return true;
    return fault_set(studio->fault, FAULT_LIMIT,
                     "the request takes more drawing work than the limit of %d pixels; "
                     "split it, or draw less",
                     CANVAS_MAX_WORK);
}

struct display_rect painter_box(const struct painter *painter, struct display_rect fallback)
{
    const cJSON *request = painter->step.request;
    const struct display_rect area = painter->surface->area;
    const int x = area.x + field_int(request, "x", fallback.x - area.x);
    const int y = area.y + field_int(request, "y", fallback.y - area.y);

    return rect_from_edges(x, y, x + field_int(request, "width", rect_right(fallback) - x),
                           y + field_int(request, "height", rect_bottom(fallback) - y));
}

struct display_rect painter_lit(const struct painter *painter)
{
    const struct display_layout *layout = painter->studio->layout;
    const struct display_rect canvas = {0, 0, layout->width, layout->height};
    const struct display_rect area = painter->surface->area;
    const struct display_rect lit = rect_clip(area, layout->lit);

    /* What is on a layer should not rearrange itself while the layer slides off the canvas. */
    return rect_contains(canvas, area) && !rect_empty(lit) ? lit : area;
}

struct cell painter_cell(const struct painter *painter, const char *x_name, const char *y_name)
{
    const struct display_layout *layout = painter->studio->layout;
    const int x = painter->surface->area.x + field_int(painter->step.request, x_name, 0);
    const int y = painter->surface->area.y + field_int(painter->step.request, y_name, 0);

    return (struct cell){divide_down(x, layout->pixel_width), divide_down(y, layout->pixel_height)};
}

bool painter_chose(const struct painter *painter, const char *name, const char *choice)
{
    return strcmp(field_string(painter->step.request, name, ""), choice) == 0;
}

uint16_t painter_opacity(const struct painter *painter)
{
    return alpha_from_opacity(field_number(painter->step.request, "opacity", 1));
}

struct ink painter_ink(const struct painter *painter, bool stroke)
{
    const cJSON *request = painter->step.request;
    const struct display_layout *layout = painter->studio->layout;
    const uint8_t gray = (uint8_t)field_int(request, "gray", GRAY_WHITE);
    const int background = field_int(request, "background", GRAY_NONE);

    return (struct ink){
        .gray = stroke ? ink_solid_gray(layout, gray, background) : gray,
        .opacity = painter_opacity(painter),
        .smooth = layout->levels > 2 && field_bool(request, "antialias", true),
        .behind = painter->behind,
    };
}

bool painter_fill(struct painter *painter, struct display_rect rect, uint8_t gray)
{
    if (!studio_charge(painter->studio, rect_size(rect_clip(rect, painter->surface->area))))
        return false;
    surface_fill(painter->surface, rect, gray, painter_opacity(painter));
    return true;
}

bool painter_stencil(struct painter *painter, struct display_rect cells, struct stencil *stencil)
{
    const struct display_layout *layout = painter->studio->layout;

    cells = rect_clip(cells, cells_touched(layout, painter->surface->area));
    stencil->mask = (struct mask){layout, cells, stencil->coverage};
    memset(stencil->coverage, 0, rect_size(cells));
    return studio_charge(painter->studio, rect_size(cells_to_pixels(layout, cells)));
}

bool painter_round_box(struct painter *painter, struct display_rect cells,
                       struct display_rect visible, int radius, int thickness, struct ink ink)
{
    struct stencil stencil;

    if (!painter_stencil(painter, visible, &stencil))
        return false;
    raster_box(&stencil.mask, cells, radius, thickness);
    mask_paint(&stencil.mask, &ink, painter->surface->area, painter->surface);
    return true;
}
