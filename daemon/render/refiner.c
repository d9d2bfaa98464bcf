#include "daemon/render/refiner.h"

#include <string.h>

#include "daemon/render/edges.h"

/* Longer than the frames of any video stand. It is also the least time between two searches. */
#define STILL_NS (200 * MILLISECOND)

static int tiles_across(const struct cells *cells)
{
    return cells->width / TILE_SIDE;
}

static int tile_count(const struct cells *cells)
{
    return tiles_across(cells) * ((cells->height + TILE_SIDE - 1) / TILE_SIDE);
}

void refiner_reset(struct refiner *refiner, struct cells *cells)
{
    memset(cells->marks, MARK_CHANGED, (size_t)cells->width * (size_t)cells->height);
    memset(refiner->states, TILE_DONE, sizeof(refiner->states));
    refiner->unfinished = refiner->searching = false;
}

void refiner_apply_row(struct refiner *refiner, struct cells *cells, const struct tone *tone, int y,
                       uint8_t *codes)
{
    const uint16_t *light = cells->light + y * cells->width;
    uint8_t *marks = cells->marks + y * cells->width;
    uint8_t *states = refiner->states + y / TILE_SIDE * tiles_across(cells);

    for (int x = 0; x < cells->width; x++) {
        const unsigned position = tone_position(tone, light[x]);

        if (position % TONE_STEPS == 0)
            continue;
        if (marks[x] & MARK_EDGE) {
            codes[x] = tone->code[edges_level(cells, tone, x, y)];
        } else if (marks[x] & MARK_REFINED) {
            codes[x] = tone->code[position / TONE_STEPS + (marks[x] & MARK_UPPER ? 1 : 0)];
        } else if (marks[x] & MARK_CHANGED) {
            marks[x] = 0;
            states[x / TILE_SIDE] = TILE_CHANGED;
            refiner->unfinished = true;
        }
    }
}

/* Starts the wait of the tiles that have changed. Returns when the first of all is due. */
static int64_t first_due_ns(struct refiner *refiner, const struct cells *cells, int64_t now_ns)
{
    int64_t first_ns = INT64_MAX;

    for (int tile = 0; tile < tile_count(cells); tile++) {
        if (refiner->states[tile] == TILE_CHANGED) {
            refiner->states[tile] = TILE_WAITING;
            refiner->due_ns[tile] = now_ns + STILL_NS;
        }
        if (refiner->states[tile] == TILE_WAITING)
            first_ns = MIN(first_ns, refiner->due_ns[tile]);
    }
    return MAX(first_ns, refiner->rested_ns);
}

static void begin(struct refiner *refiner, struct cells *cells, const struct tone *tone,
                  int64_t now_ns)
{
    int left = cells->width, top = cells->height, right = 0, bottom = 0;

    for (int tile = 0; tile < tile_count(cells); tile++) {
        if (refiner->states[tile] == TILE_WAITING && refiner->due_ns[tile] <= now_ns)
            refiner->states[tile] = TILE_SEARCHING;
    }
    for (int y = 0; y < cells->height; y++) {
        const uint8_t *states = refiner->states + y / TILE_SIDE * tiles_across(cells);

        for (int x = 0, at = y * cells->width; x < cells->width; x++, at++) {
            /* A search that was given up has left its marks. */
            cells->marks[at] &= (uint8_t)~MARK_SEARCHING;
            if (states[x / TILE_SIDE] != TILE_SEARCHING)
                continue;
            if ((cells->marks[at] & ~MARK_FRAMED) == 0 && !tone_is_level(tone, cells->light[at]))
                cells->marks[at] |= MARK_SEARCHING;
            left = MIN(left, x);
            right = MAX(right, x + 1);
            top = MIN(top, y);
            bottom = y + 1;
        }
    }
    search_begin(&refiner->search, cells, tone,
                 (struct display_rect){left, top, right - left, bottom - top});
    refiner->searching = true;
}

static void finish(struct refiner *refiner, struct cells *cells, int64_t now_ns, bool *refined)
{
    for (int y = 0; y < cells->height; y++)
        refined[y] = search_finish_row(&refiner->search, cells, y);
    for (int tile = 0; tile < tile_count(cells); tile++) {
        if (refiner->states[tile] == TILE_SEARCHING)
            refiner->states[tile] = TILE_DONE;
    }
    refiner->searching = false;
    refiner->rested_ns = now_ns + STILL_NS;
}

int64_t refiner_continue(struct refiner *refiner, struct cells *cells, const struct tone *tone,
                         int64_t now_ns, bool *refined)
{
    int64_t next_ns = first_due_ns(refiner, cells, now_ns);

    /* Once all of its tiles have changed again, a search is of no use. */
    refiner->searching &= memchr(refiner->states, TILE_SEARCHING, sizeof(refiner->states)) != NULL;
    if (!refiner->searching && next_ns <= now_ns) {
        begin(refiner, cells, tone, now_ns);
    } else if (refiner->searching && search_continue(&refiner->search, cells, tone)) {
        finish(refiner, cells, now_ns, refined);
        next_ns = first_due_ns(refiner, cells, now_ns);
    }
    if (refiner->searching)
        return now_ns;
    refiner->unfinished = next_ns != INT64_MAX;
    return next_ns;
}
