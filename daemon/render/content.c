#include "daemon/render/content.h"

#include <stdlib.h>
#include <string.h>

#include "common/util.h"
#include "proto/panel_limits.h"

#define BYTE_ROWS 8
#define DARKEST_MID 17
#define BRIGHTEST_MID 247
#define THIN_STROKE 3 /* rows */
#define THICK_STROKE 7
#define LEVEL_STEM 3 /* pixels long, at least */
#define UPRIGHT_STEM 4
#define STEM_SCORE 6
#define WHITE_STROKE_SCORE 4
/* A step of this many sRGB values is the edge of a stroke, and one under SMOOTH_STEP is shading. */
#define STROKE_STEP 96
#define SMOOTH_STEP 48
/* A short word scores this much. A photo seldom does, unless it is of a wall or a page. */
#define SHARP_SCORE 28
/* A screenshot or a chart has a ground of one value on this part of it, and thin lines on that. */
#define GROUND_PART 5
/* Where half of it is made of values that are this common, a few lines are enough. */
#define FLAT_PART 12
#define LINE_STEP 32
#define LINE_REACH 2
#define LEAST_LINE_PIXELS 48
/* Gray with no shading is drawn if there is less of it than this; more may be a field of stars. */
#define STARS_BYTES 400
/* In a photo, gray counts as ink only where it is this wide and of one value. */
#define BAR_WIDTH 8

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

/* Two rows of shading tell an area from the corner of a letter. */
static bool is_shaded(const uint8_t *pixel, int right, int down)
{
    int gray = 0, shading = 0;

    for (int row = 0; row < BYTE_ROWS && shading < 2; row++, pixel += down) {
        if (!is_gray(*pixel))
            continue;
        gray++;
        shading += is_shading(pixel, right, row + 1 < BYTE_ROWS ? down : -down);
    }
    return shading >= 2 || (gray == BYTE_ROWS && is_grain(pixel - down, right, -down));
}

/* The same canvas, seen so that each byte runs down a column. */
static struct view bytes_upright(const struct view *view)
{
    const struct walk *walk = &view->walk;

    if (!view->bytes_in_rows)
        return *view;
    return (struct view){{walk->origin, walk->down, walk->right}, view->height, view->width, false};
}

static void survey_bytes(const uint8_t *canvas, struct view view, struct content *content)
{
    const int right = view.walk.right, down = view.walk.down;

    for (int page = 0; page < view.height / BYTE_ROWS; page++) {
        const uint8_t *top = canvas + view.walk.origin + page * BYTE_ROWS * down;

        for (int x = 0; x < view.width; x++, top += right) {
            int gray = 0, mid = 0;

#pragma GCC unroll 8
            for (int row = 0; row < BYTE_ROWS; row++) {
                gray += is_gray(top[row * down]);
                mid += top[row * down] >= DARKEST_MID && top[row * down] <= BRIGHTEST_MID;
            }
            if (gray == 0)
                continue;
            content->gray_pixels += gray;
            content->mid_pixels += mid;
            columns_add(&content->gray.pages[page], x);
            content->shaded_bytes += is_shaded(top, x + 3 < view.width ? right : -right, down);
        }
    }
}

/* A thin mark that begins on the ground. On black it must go on sideways, as no star does. */
static bool is_line(const uint8_t *pixel, int right, int down, int ground)
{
    const int height = abs(pixel[0] - ground);
    bool line = height >= LINE_STEP && abs(pixel[-down] - ground) < LINE_STEP / 2 &&
                abs(pixel[2 * down] - ground) < height - LINE_STEP / 2;

    for (int x = -LINE_REACH; x <= LINE_REACH && line && ground == 0; x++)
        line = pixel[x * right] >= LINE_STEP / 2;
    return line;
}

/*
 * Shrinking blurs the stems of a screenshot or a chart, but leaves its ground of one value. Black
 * counts as that only around mere strokes, since it is also a photo's night and its margins.
 */
static bool has_lines_on_a_ground(const uint8_t *canvas, const struct view *view, bool only_edges)
{
    const struct walk *walk = &view->walk;
    const int pixels = view->width * view->height;
    int counts[UINT8_MAX + 1] = {0}, ground = only_edges ? 0 : 1, flat = 0, lines = 0;

    for (int at = 0; at < pixels; at++)
        counts[canvas[at]]++;
    for (int value = 1; value <= UINT8_MAX; value++) {
        ground = counts[value] > counts[ground] ? value : ground;
        flat += counts[value] * FLAT_PART >= pixels ? counts[value] : 0;
    }
    for (int y = 1; y + 2 < view->height && counts[ground] * GROUND_PART >= pixels; y++) {
        for (int x = LINE_REACH; x + LINE_REACH < view->width; x++)
            lines += is_line(canvas + walk->origin + y * walk->down + x * walk->right, walk->right,
                             walk->down, ground);
    }
    return lines >= (flat * 2 >= pixels ? LEAST_LINE_PIXELS / 4 : LEAST_LINE_PIXELS);
}

/*
 * Ink is pure white beside something much darker, or an even stroke of `stroke` pixels near black.
 * A background that goes on into the top rows loses nothing there.
 */
static bool is_ink(const uint8_t *top, int right, int down, int top_rows, int stroke, int ahead)
{
    bool white = false, bright = false, dark = false, black = false;

    for (int row = 0; row < BYTE_ROWS; row++, top += down) {
        const int darkest = MIN(MIN(top[-right], top[0]), top[right]);

        white |= row < top_rows && top[0] == UINT8_MAX;
        bright |= row < top_rows && top[0] >= STROKE_STEP && stroke <= ahead &&
                  is_even(top, right, stroke);
        dark |= row <= top_rows && UINT8_MAX - darkest >= STROKE_STEP;
        black |= darkest == 0;
    }
    return (white && (dark || black)) || (bright && black);
}

struct content content_survey(const uint8_t *canvas, const struct view *view, int top_rows)
{
    const struct walk *walk = &view->walk;
    const size_t pixels = (size_t)view->width * (size_t)view->height;
    struct content content = {0};

    /* Black and white is the usual case, and needs no closer look. */
    if (!content_has_gray(canvas, pixels)) {
        content.blank = memcmp(canvas, canvas + 1, pixels - 1) == 0;
        content.drawn = content.ink_on_top = !content.blank;
        return content;
    }
    survey_bytes(canvas, bytes_upright(view), &content);
    content.only_edges = content.shaded_bytes * 4 <= byte_set_count(&content.gray);
    content.drawn = (content.only_edges && byte_set_count(&content.gray) < STARS_BYTES) ||
                    score_sharpness(canvas, walk, view->width, view->height) >= SHARP_SCORE ||
                    has_lines_on_a_ground(canvas, view, content.only_edges);
    for (int x = 1; x + 1 < view->width && !content.ink_on_top; x++)
        content.ink_on_top =
            is_ink(canvas + walk->origin + x * walk->right, walk->right, walk->down, top_rows,
                   content.only_edges ? 1 : BAR_WIDTH, view->width - x);
    return content;
}

struct byte_set content_changes(const uint8_t *canvas, const uint8_t *before,
                                const struct view *view)
{
    const struct view bytes = bytes_upright(view);
    struct byte_set changed = {0};

    for (int page = 0; page < bytes.height / BYTE_ROWS; page++) {
        int at = bytes.walk.origin + page * BYTE_ROWS * bytes.walk.down;

        for (int x = 0; x < bytes.width; x++, at += bytes.walk.right) {
            for (int row = 0; row < BYTE_ROWS; row++) {
                if (canvas[at + row * bytes.walk.down] != before[at + row * bytes.walk.down]) {
                    columns_add(&changed.pages[page], x);
                    break;
                }
            }
        }
    }
    return changed;
}
