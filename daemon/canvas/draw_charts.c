/* Progress bars and sparklines. Both are laid out in whole cells. */
#include "daemon/canvas/painter.h"
#include "proto/canvas_limits.h"
#include "proto/request.h"

#define PROGRESS_DEFAULT_MAX 100
#define PROGRESS_DEFAULT_HEIGHT 12
#define PROGRESS_CELLS_FOR_GAP 6 /* between the outline and the bar */
#define PROGRESS_CELLS_FOR_OUTLINE 3
#define BAR_CELLS_FOR_GAP 3
#define AREA_OPACITY 0.25

struct chart {
    struct display_rect cells;
    int count;
    double parts[CANVAS_MAX_VALUES]; /* from 0 at the bottom to 1 at the top */
};

/* Where a value lies between two others. Halving keeps the differences finite. */
static double part_of_range(double value, double low, double high)
{
    return (CLAMP(value, low, high) / 2 - low / 2) / (high / 2 - low / 2);
}

static struct display_rect progress_done(const struct painter *painter, struct display_rect bar,
                                         bool vertical)
{
    const double max = field_number(painter->step.request, "max", PROGRESS_DEFAULT_MAX);
    const double value = field_number(painter->step.request, "value", 0);
    const double part = max > 0 ? CLAMP(value, 0, max) / max : 0;
    struct display_rect done = bar;

    if (vertical)
        done.height = (int)lround(bar.height * part);
    else
        done.width = (int)lround(bar.width * part);
    if (painter_chose(painter, "direction", "up"))
        done.y = rect_bottom(bar) - done.height;
    if (painter_chose(painter, "direction", "left"))
        done.x = rect_right(bar) - done.width;
    return done;
}

bool draw_progress(struct painter *painter)
{
    const cJSON *request = painter->step.request;
    const bool vertical =
        painter_chose(painter, "direction", "up") || painter_chose(painter, "direction", "down");
    struct display_rect box = painter_box(painter, painter_lit(painter));

    if (!vertical && !field_present(request, "height"))
        box.height = MIN(box.height, PROGRESS_DEFAULT_HEIGHT);

    const struct display_rect cells = cells_within(painter->context->layout, box);
    const int across = MIN(cells.width, cells.height);
    const int inset = (across >= PROGRESS_CELLS_FOR_OUTLINE) + (across >= PROGRESS_CELLS_FOR_GAP);
    const int radius = field_int(request, "radius", 0);
    const struct display_rect bar = rect_grow(cells, -inset, -inset);
    struct ink track = painter_ink(painter, false);

    track.gray = (uint8_t)field_int(request, "background", 0);
    return painter_round_box(painter, cells, cells, radius, RASTER_FILLED, track) &&
           painter_round_box(painter, bar, progress_done(painter, bar, vertical),
                             MAX(radius - inset, 0), RASTER_FILLED, painter_ink(painter, false)) &&
           (inset == 0 ||
            painter_round_box(painter, cells, cells, radius, 1, painter_ink(painter, true)));
}

static bool chart_read(const struct painter *painter, struct chart *chart)
{
    const cJSON *request = painter->step.request;
    double least = HUGE_VAL, greatest = -HUGE_VAL;
    const cJSON *item;

    chart->count = 0;
    cJSON_ArrayForEach(item, cJSON_GetObjectItemCaseSensitive(request, "values"))
    {
        chart->parts[chart->count++] = item->valuedouble;
        least = MIN(least, item->valuedouble);
        greatest = MAX(greatest, item->valuedouble);
    }

    const double low =
        field_number(request, "min", MIN(least, field_number(request, "max", least)));
    const double high = field_number(request, "max", MAX(greatest, low));

    if (low > high)
        return fault_set(painter->context->fault, FAULT_BAD_REQUEST, "min is %g, above max, %g",
                         low, high);

    /* If all values are equal, they are drawn at the `min` or `max` given, or else halfway up. */
    const double flat = (1 + field_present(request, "max") - field_present(request, "min")) / 2.0;

    for (int i = 0; i < chart->count; i++)
        chart->parts[i] = high / 2 > low / 2 ? part_of_range(chart->parts[i], low, high) : flat;
    /* A line needs two points, so a single value is repeated. */
    if (chart->count == 1)
        chart->parts[1] = chart->parts[0];
    return true;
}

static int chart_row(const struct chart *chart, double part)
{
    return rect_bottom(chart->cells) - 1 - (int)lround(part * (chart->cells.height - 1));
}

static void chart_column(const struct chart *chart, struct mask *mask, int left, int right,
                         double part)
{
    raster_box(mask,
               rect_from_edges(left, chart_row(chart, part), right, rect_bottom(chart->cells)), 0,
               RASTER_FILLED);
}

static void chart_bars(const struct chart *chart, struct mask *mask)
{
    const int gap = chart->cells.width >= chart->count * BAR_CELLS_FOR_GAP;
    const double pitch = (double)(chart->cells.width + gap) / chart->count;

    for (int i = 0; i < chart->count; i++) {
        const int left = chart->cells.x + (int)(i * pitch);
        const int right = chart->cells.x + (int)((i + 1) * pitch) - gap;

        chart_column(chart, mask, left, MAX(right, left + 1), chart->parts[i]);
    }
}

static void chart_area(const struct chart *chart, struct mask *mask)
{
    const int spans = MAX(chart->count - 1, 1);

    for (int x = mask->cells.x; x < rect_right(mask->cells); x++) {
        const double at = (double)(x - chart->cells.x) * spans / MAX(chart->cells.width - 1, 1);
        const int before = MIN((int)at, spans - 1);
        const double *parts = &chart->parts[before];

        chart_column(chart, mask, x, x + 1, parts[0] + (parts[1] - parts[0]) * (at - before));
    }
}

/* For black and white: one cell in four is lit, which gives the light of AREA_OPACITY. */
static void chart_dotted_area(const struct chart *chart, struct mask *mask)
{
    chart_area(chart, mask);
    for (int y = mask->cells.y; y < rect_bottom(mask->cells); y++) {
        for (int x = mask->cells.x; x < rect_right(mask->cells); x++) {
            if ((x - chart->cells.x) % 2 || (rect_bottom(chart->cells) - 1 - y) % 2)
                mask->coverage[rect_index(mask->cells, x, y)] = 0;
        }
    }
}

static bool chart_fill(struct painter *painter, const struct chart *chart,
                       void (*raster)(const struct chart *, struct mask *), double opacity)
{
    struct ink ink = painter_ink(painter, false);
    struct mask_buffer buffer;

    if (!painter_blank_mask(painter, chart->cells, &buffer))
        return false;
    raster(chart, &buffer.mask);
    ink.opacity = alpha_multiply(ink.opacity, alpha_from_opacity(opacity));
    mask_paint(&buffer.mask, &ink, painter->surface->area, painter->surface);
    return true;
}

static bool chart_line(struct painter *painter, const struct chart *chart)
{
    const int thickness = field_int(painter->step.request, "thickness", 1);
    const int spans = MAX(chart->count - 1, 1);
    const double pitch = (double)(chart->cells.width - 1) / spans;
    const struct ink ink = painter_ink(painter, true);
    struct mask_buffer buffer;

    if (!painter_blank_mask(painter, chart->cells, &buffer))
        return false;
    for (int i = 0; i < spans; i++) {
        const struct cell ends[] = {
            {chart->cells.x + (int)lround(i * pitch), chart_row(chart, chart->parts[i])},
            {chart->cells.x + (int)lround((i + 1) * pitch), chart_row(chart, chart->parts[i + 1])},
        };
        const struct display_rect bounds = raster_bounds(ends, ARRAY_SIZE(ends), thickness);

        if (!work_charge(painter->context, rect_size(rect_clip(bounds, buffer.mask.cells))))
            return false;
        raster_line(&buffer.mask, ends[0], ends[1], thickness);
    }
    mask_paint(&buffer.mask, &ink, painter->surface->area, painter->surface);
    return true;
}

bool draw_sparkline(struct painter *painter)
{
    const struct display_rect box = painter_box(painter, painter_lit(painter));
    const int background = field_int(painter->step.request, "background", GRAY_NONE);
    const bool dotted = painter->context->layout->crisp && !painter_ink(painter, false).smooth;
    struct chart chart = {.cells = cells_within(painter->context->layout, box)};

    if (!chart_read(painter, &chart))
        return false;
    if (background != GRAY_NONE && !painter_fill(painter, box, (uint8_t)background))
        return false;
    if (painter_chose(painter, "style", "bars"))
        return chart_fill(painter, &chart, chart_bars, 1);
    if (painter_chose(painter, "style", "area") &&
        !chart_fill(painter, &chart, dotted ? chart_dotted_area : chart_area,
                    dotted ? 1 : AREA_OPACITY))
        return false;
    return chart_line(painter, &chart);
}
