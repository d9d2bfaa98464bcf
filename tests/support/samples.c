#include "tests/support/samples.h"

#include <math.h>
#include <stdbool.h>

#include "common/util.h"
#include "tests/support/unit.h"

#define TEXT_LEFT 6

/* clang-format off */
static const char *const hello[] = {
    "#...#.......##...##........",
    "#...#........#....#........",
    "#...#..###...#....#....###.",
    "#####.#...#..#....#...#...#",
    "#...#.#####..#....#...#...#",
    "#...#.#......#....#...#...#",
    "#...#..###..###..###...###.",
};
/* clang-format on */

static void draw_text(uint8_t *canvas, bool smooth)
{
    static const int tops[] = {3, 13, 42, 52};

    for (size_t line = 0; line < ARRAY_SIZE(tops); line++) {
        for (int y = 0; y < (int)ARRAY_SIZE(hello); y++) {
            uint8_t *row = canvas + (tops[line] + y) * SAMPLE_WIDTH + TEXT_LEFT;

            for (int x = 0; hello[y][x]; x++) {
                if (hello[y][x] == '#')
                    row[x] = UINT8_MAX;
                else if (smooth && x > 0 && hello[y][x - 1] == '#')
                    row[x] = 70;
            }
        }
    }
}

static void draw_photo(uint8_t *canvas, int left)
{
    uint32_t seed = 1;

    for (int y = 0; y < SAMPLE_HEIGHT; y++) {
        for (int x = left; x < SAMPLE_WIDTH && (y < SAMPLE_BAND_TOP || y >= SAMPLE_BAND_END); x++)
            canvas[y * SAMPLE_WIDTH + x] =
                (uint8_t)(140 + 90 * sin(x / 9.0) * cos(y / 7.0) + random_below(&seed, 9));
    }
}

const uint8_t *sample(enum sample which)
{
    static const int photo_left[SAMPLE_COUNT] = {
        [SAMPLE_COVER] = 80, [SAMPLE_POSTER] = 36, [SAMPLE_COVER_BAR] = 80};
    static uint8_t canvases[SAMPLE_COUNT][SAMPLE_PIXELS];
    uint8_t *canvas = canvases[which];

    if (which != SAMPLE_BLACK && which != SAMPLE_PHOTO)
        draw_text(canvas, which == SAMPLE_SMOOTH_TEXT);
    if (which >= SAMPLE_PHOTO)
        draw_photo(canvas, photo_left[which]);
    for (int y = SAMPLE_HEIGHT - 2; y < SAMPLE_HEIGHT && which == SAMPLE_COVER_BAR; y++)
        memset(canvas + y * SAMPLE_WIDTH, UINT8_MAX, 40);
    return canvas;
}
