#include "daemon/render/content.h"

#include <stdlib.h>
#include <string.h>

#include "common/util.h"
#include "proto/panel_limits.h"

#define BYTE_ROWS 8
#define THIN_STROKE 3 /* rows */
#define THICK_STROKE 7
#define LEVEL_STEM 3 /* pixels long, at least */
#define UPRIGHT_STEM 4
#define INK_REACH 12 /* columns to each side */
#define INK_DEPTH (4 * BYTE_ROWS)
#define PHOTO_BYTES 200 /* of shading; gray text has fewer */
#define STEM_SCORE 6
#define WHITE_STROKE_SCORE 4
/* A step of this many sRGB values is the edge of a stroke, and one under SMOOTH_STEP is shading. */
#define STROKE_STEP 96
#define SMOOTH_STEP 48
/* A short word scores this much. A photo seldom does, unless it is of a wall or a page. */
#define SHARP_SCORE 28

static bool is_gray(uint8_t pixel)
{
    return pixel != 0 && pixel != UINT8_MAX;
}

/* Only in black and in white are all eight bits alike. This runs for every frame. */
bool content_has_gray(const uint8_t *canvas, size_t pixels)
{
    uint64_t unlike = 0;

#pragma GCC unroll 8
    for (size_t i = 0; i + sizeof(unlike) <= pixels; i += sizeof(unlike)) {
        uint64_t word;

        memcpy(&word, canvas + i, sizeof(word));
        unlike |= word ^ word >> 1;
    }
    return (unlike & UINT64_C(0x7f7f7f7f7f7f7f7f)) != 0;
}

static bool is_even(const uint8_t *pixel, int along, int length)
{
    for (int i = 1; i < length; i++) {
        if (pixel[i * along] != pixel[0])
            return false;
    }
    return true;
}

/*
 * Drawing leaves what a photo doesn't, even one that is sharpened until it clips: a straight stem
 * of exactly one value, with an even background on both sides. `pixel` is the stem's first, and
 * `ahead` pixels lie beyond it in the direction `across`.
 */
static bool is_stem(const uint8_t *pixel, int along, int length, int across, int ahead)
{
    if (abs(pixel[0] - pixel[-across]) < STROKE_STEP || !is_even(pixel, along, length) ||
        !is_even(pixel - across, along, length))
        return false;
    for (int i = 1; i <= MIN(ahead, THICK_STROKE); i++) {
        if (abs(pixel[0] - pixel[i * across]) >= STROKE_STEP &&
            is_even(pixel + i * across, along, length))
            return true;
    }
    return false;
}

static bool is_dark_beside_white(const uint8_t *pixel, int along)
{
    for (int i = 0; i < LEVEL_STEM; i++) {
        if (UINT8_MAX - pixel[i * along] < STROKE_STEP)
            return false;
    }
    return true;
}

/* A caption over a photo has no such background, but its strokes are thin and white. */
static bool is_white_stroke(const uint8_t *pixel, int along, int across, int ahead)
{
    if (pixel[0] != UINT8_MAX || !is_even(pixel, along, LEVEL_STEM) ||
        !is_dark_beside_white(pixel - across, along))
        return false;
    for (int row = 1; row <= MIN(ahead, THIN_STROKE); row++) {
        if (is_dark_beside_white(pixel + row * across, along))
            return true;
    }
    return false;
}

static int score_sharpness(const uint8_t *canvas, const struct walk *walk, int width, int height)
{
    const int right = walk->right, down = walk->down;
    int score = 0;

    for (int y = 1; y + UPRIGHT_STEM <= height && score < SHARP_SCORE; y++) {
        const uint8_t *pixel = canvas + walk->origin + y * down + right;

        for (int x = 1; x + LEVEL_STEM <= width; x++, pixel += right) {
            if (abs(pixel[0] - pixel[-down]) < STROKE_STEP &&
                abs(pixel[0] - pixel[-right]) < STROKE_STEP)
                continue;
            /* A photo's clipped highlights can look like white strokes, so those count less. */
            if (is_stem(pixel, right, LEVEL_STEM, down, height - 1 - y) ||
                is_stem(pixel, down, UPRIGHT_STEM, right, width - 1 - x))
                score += STEM_SCORE;
            else if (is_white_stroke(pixel, right, down, height - 1 - y))
                score += WHITE_STROKE_SCORE;
        }
    }
    return score;
}

/* Shading is gray that goes on, with little change, both along the row and down the column. */
static bool is_shading(const uint8_t *pixel, int right, int down)
{
    return is_gray(pixel[right]) && is_gray(pixel[down]) && is_gray(pixel[right + down]) &&
           abs(pixel[0] - pixel[right]) < SMOOTH_STEP && abs(pixel[0] - pixel[down]) < SMOOTH_STEP;
}

/* Gravel or fur is too rough for shading, but unlike a stem it is gray beyond two columns. */
static bool is_grain(const uint8_t *pixel, int right, int down)
{
    int gray = 0;

    for (int row = 0; row < BYTE_ROWS; row++, pixel += down)
        gray += is_gray(pixel[right]) + is_gray(pixel[2 * right]) + is_gray(pixel[3 * right]);
    return gray >= 3 * BYTE_ROWS - 2;
}

/* Returns whether the byte is shaded. */
static bool count_byte(const uint8_t *pixel, int right, int down, struct content *content)
{
    int gray = 0, shading = 0;
    bool shaded;

    /* Two rows of shading tell an area from the corner of a letter. */
    for (int row = 0; row < BYTE_ROWS && shading < 2; row++, pixel += down) {
        if (!is_gray(*pixel))
            continue;
        gray++;
        shading += is_shading(pixel, right, row + 1 < BYTE_ROWS ? down : -down);
    }
    content->gray_bytes += gray > 0;
    shaded = shading >= 2 || (gray == BYTE_ROWS && is_grain(pixel - down, right, -down));
    content->shaded_bytes += shaded;
    return shaded;
}

/* Bright beside or above black; a background that goes on into the top rows loses nothing there. */
static bool is_ink(const uint8_t *top, int right, int down, int top_rows, bool pure)
{
    bool bright = false, black = false, gray = false;

    for (int row = 0; row < BYTE_ROWS; row++, top += down) {
        bright |= row < top_rows && top[0] >= STROKE_STEP;
        black |= top[-right] == 0 || top[0] == 0 || top[right] == 0;
        gray |= is_gray(top[-right]) || is_gray(top[0]) || is_gray(top[right]);
    }
    return bright && black && !(pure && gray);
}

/* A photo's clipped detail looks like ink too, but is never pure, or has shading around it. */
static bool has_ink_on_top(const uint8_t *canvas, const struct walk *walk, int width, int top_rows,
                           const uint8_t *shaded, bool has_photo)
{
    for (int x = 1; x + 1 < width; x++) {
        const int first = MAX(x - INK_REACH, 0), end = MIN(x + INK_REACH + 1, width);
        int around = 0;

        if (!is_ink(canvas + walk->origin + x * walk->right, walk->right, walk->down, top_rows,
                    has_photo))
            continue;
        for (int column = first; column < end; column++)
            around += shaded[column];
        if (around * 3 < (end - first) * 2)
            return true;
    }
    return false;
}

struct content content_survey(const uint8_t *canvas, const struct walk *walk, int width, int height,
                              int top_rows)
{
    const int score = score_sharpness(canvas, walk, width, height);
    struct content content = {
        .blank =
            !is_gray(canvas[0]) && memcmp(canvas, canvas + 1, (size_t)(width * height - 1)) == 0,
        .sharp = score >= SHARP_SCORE,
        .nearly_sharp = score >= SHARP_SCORE / 4,
    };
    uint8_t shaded_near_top[PANEL_MAX_WIDTH] = {0}; /* bytes, in each column */

    for (int y = 0; y + BYTE_ROWS <= height; y += BYTE_ROWS) {
        for (int x = 0; x < width; x++) {
            const bool shaded =
                count_byte(canvas + walk->origin + y * walk->down + x * walk->right,
                           x + 3 < width ? walk->right : -walk->right, walk->down, &content);

            if (shaded && y < INK_DEPTH)
                shaded_near_top[x]++;
        }
    }
    content.ink_on_top = has_ink_on_top(canvas, walk, width, top_rows, shaded_near_top,
                                        content.shaded_bytes >= PHOTO_BYTES);
    return content;
}
