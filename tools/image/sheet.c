#include "tools/image/sheet.h"

#include <stdlib.h>
#include <string.h>

#include "common/srgb.h"
#include "common/util.h"

#define MAX_CELL_SIDE 6U
/* Colours are counted in bins, with this many bits of each channel. */
#define BIN_BITS 3
#define BIN_COUNT (1U << (4 * BIN_BITS))
/* Colours this near each other are one colour with noise. */
#define LIKE_DISTANCE 24

struct extremes {
    struct colour darkest, lightest;
    bool filled;
};

static unsigned divide_up(unsigned a, unsigned b)
{
    return (a + b - 1) / b;
}

static void sheet_measure(struct sheet *sheet)
{
    const struct picture_area part = sheet->placement.part, area = sheet->placement.area;
    const bool swap = sheet->placement.turn.swap;

    sheet->block_x = divide_up(part.width, MAX_CELL_SIDE * (swap ? area.height : area.width));
    sheet->block_y = divide_up(part.height, MAX_CELL_SIDE * (swap ? area.width : area.height));
    sheet->columns = divide_up(part.width, sheet->block_x);
    sheet->rows = divide_up(part.height, sheet->block_y);
    sheet->width = swap ? sheet->rows : sheet->columns;
    sheet->height = swap ? sheet->columns : sheet->rows;
    sheet->size = (size_t)sheet->width * sheet->height;
    sheet->cell_x = MAX((sheet->width + area.width / 2) / area.width, 1);
    sheet->cell_y = MAX((sheet->height + area.height / 2) / area.height, 1);
}

struct sheet *sheet_new(const struct placement *placement)
{
    struct sheet *sheet = calloc(1, sizeof(*sheet));

    if (!sheet)
        return NULL;
    sheet->placement = *placement;
    sheet_measure(sheet);
    sheet->colours = calloc(sheet->size, sizeof(*sheet->colours));
    sheet->planes[0] = calloc(sheet->size, SHEET_PLANES);
    sheet->indices = calloc(sheet->size, sizeof(*sheet->indices));
    sheet->blocks = calloc(sheet->size, sizeof(*sheet->blocks));
    if (!sheet->colours || !sheet->planes[0] || !sheet->indices || !sheet->blocks) {
        sheet_free(sheet);
        return NULL;
    }
    for (size_t i = 1; i < SHEET_PLANES; i++)
        sheet->planes[i] = sheet->planes[0] + i * sheet->size;
    return sheet;
}

void sheet_free(struct sheet *sheet)
{
    if (!sheet)
        return;
    free(sheet->colours);
    free(sheet->planes[0]);
    free(sheet->indices);
    free(sheet->blocks);
    free(sheet);
}

static int channel_sum(struct colour colour)
{
    return colour.red + colour.green + colour.blue + colour.alpha;
}

void sheet_add(struct sheet *sheet, const struct colour *colours, unsigned count, unsigned left,
               unsigned step, unsigned y)
{
    const struct picture_area part = sheet->placement.part;

    if (y < part.y || y >= part.y + part.height)
        return;

    struct extremes *block =
        sheet->blocks + (size_t)((y - part.y) / sheet->block_y) * sheet->columns;
    unsigned block_end = part.x + sheet->block_x;

    for (unsigned i = 0, x = left; i < count && x < part.x + part.width; i++, x += step) {
        if (x < part.x)
            continue;
        for (; x >= block_end; block_end += sheet->block_x)
            block++;
        if (!block->filled || channel_sum(colours[i]) < channel_sum(block->darkest))
            block->darkest = colours[i];
        if (!block->filled || channel_sum(colours[i]) > channel_sum(block->lightest))
            block->lightest = colours[i];
        block->filled = true;
    }
}

void sheet_finish(struct sheet *sheet)
{
    const struct turn turn = sheet->placement.turn;
    struct colour ground;

    for (size_t i = 0; i < sheet->size; i++)
        sheet->colours[i] = i % 2 ? sheet->blocks[i].darkest : sheet->blocks[i].lightest;
    colours_commonest(sheet->colours, sheet->size, NULL, &ground);

    for (unsigned y = 0; y < sheet->height; y++) {
        for (unsigned x = 0; x < sheet->width; x++) {
            const struct extremes *block =
                &sheet->blocks[turn_stored_index(turn, x, y, sheet->width, sheet->height)];
            const bool darker =
                colour_distance(block->darkest, ground) > colour_distance(block->lightest, ground);

            sheet->colours[(size_t)y * sheet->width + x] =
                darker ? block->darkest : block->lightest;
        }
    }
}

bool sheet_is_gray(const struct sheet *sheet)
{
    for (size_t i = 0; i < sheet->size; i++) {
        const uint8_t gray = sheet->colours[i].green;

        if (colour_distance(sheet->colours[i], (struct colour){gray, gray, gray, UINT8_MAX}) > 0)
            return false;
    }
    return true;
}

bool sheet_render(const struct sheet *sheet, uint8_t *gray, size_t stride)
{
    const struct picture_area area = sheet->placement.area;
    const struct source_shape shape = {.width = sheet->width, .height = sheet->height};
    const struct target target = {.width = area.width, .height = area.height, .fit = FIT_STRETCH};
    struct scaler *scaler = scaler_new(&shape, &target);
    uint16_t *light = calloc(sheet->width, sizeof(*light));
    uint8_t *cells = calloc(area.width, area.height);
    const bool allocated = scaler && light && cells;

    if (allocated) {
        for (unsigned y = 0; y < sheet->height; y++) {
            for (unsigned x = 0; x < sheet->width; x++)
                light[x] = colour_light(sheet->colours[(size_t)y * sheet->width + x]);
            scaler_add_row(scaler, y, light);
        }
        scaler_finish(scaler, cells);
        for (size_t y = 0; y < area.height; y++)
            memcpy(gray + (area.y + y) * stride + area.x, cells + y * area.width, area.width);
    }
    scaler_free(scaler);
    free(light);
    free(cells);
    return allocated;
}

static unsigned bin_of(struct colour colour)
{
    const uint8_t channels[] = {colour.red, colour.green, colour.blue, colour.alpha};
    unsigned bin = 0;

    for (size_t i = 0; i < sizeof(channels); i++)
        bin = bin << BIN_BITS | (unsigned)channels[i] >> (8 - BIN_BITS);
    return bin;
}

size_t colours_commonest(const struct colour *colours, size_t count, const struct colour *except,
                         struct colour *commonest)
{
    unsigned bins[BIN_COUNT] = {0}, fullest = 0;
    size_t lead = 0, like = 0;

    for (size_t i = 0; i < count; i++) {
        const unsigned bin = bin_of(colours[i]);

        if (except && colour_distance(colours[i], *except) <= LIKE_DISTANCE)
            continue;
        if (++bins[bin] > bins[fullest])
            fullest = bin;
    }
    /* Boyer and Moore's majority vote finds a flat ground's exact colour within its bin. */
    *commonest = (struct colour){0};
    for (size_t i = 0; i < count; i++) {
        if (bin_of(colours[i]) != fullest)
            continue;
        if (lead == 0)
            *commonest = colours[i];
        lead = colour_distance(colours[i], *commonest) == 0 ? lead + 1 : lead - 1;
    }
    for (size_t i = 0; i < count; i++)
        like += colour_distance(colours[i], *commonest) <= LIKE_DISTANCE;
    return bins[fullest] > 0 ? like : 0;
}

enum filter {
    LEAST_AHEAD, /* beyond the plane's edge lies 0 */
    MOST_AHEAD,
    MOST_BEHIND,
};

/* Gives each of `count` values the least or most of the `window` that starts or ends there. */
static void line_filter(uint8_t *line, size_t count, size_t stride, size_t window,
                        enum filter filter)
{
    /* Joining two windows that touch or overlap doubles the window with each round. */
    for (size_t done = 1; done < window; done *= 2) {
        const size_t shift = MIN(done, window - done);

        for (size_t i = 0; i < count; i++) {
            const size_t at = filter == MOST_BEHIND ? count - 1 - i : i;
            const size_t other_at = filter == MOST_BEHIND ? at - shift : at + shift;
            const uint8_t own = line[at * stride];
            const uint8_t other = i + shift < count ? line[other_at * stride] : 0;

            line[at * stride] = filter == LEAST_AHEAD ? MIN(own, other) : MAX(own, other);
        }
    }
}

static void plane_filter(const struct sheet *sheet, uint8_t *plane, unsigned width, unsigned height,
                         enum filter filter)
{
    for (size_t y = 0; y < sheet->height; y++)
        line_filter(plane + y * sheet->width, sheet->width, 1, width, filter);
    for (size_t x = 0; x < sheet->width; x++)
        line_filter(plane + x, sheet->height, sheet->width, height, filter);
}

void plane_dilate(const struct sheet *sheet, uint8_t *plane)
{
    plane_filter(sheet, plane, sheet->cell_x + 1, sheet->cell_y + 1, MOST_AHEAD);
    plane_filter(sheet, plane, sheet->cell_x + 1, sheet->cell_y + 1, MOST_BEHIND);
}

void plane_open(const struct sheet *sheet, uint8_t *plane, unsigned cells)
{
    plane_filter(sheet, plane, cells * sheet->cell_x, cells * sheet->cell_y, LEAST_AHEAD);
    plane_filter(sheet, plane, cells * sheet->cell_x, cells * sheet->cell_y, MOST_BEHIND);
}
