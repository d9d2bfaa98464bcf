#include "tools/image/photo.h"

#include <math.h>
#include <stdlib.h>

#include "common/util.h"

/* The shares of the pixels that may be clipped: fewer at black, where dithering hides most. */
#define CLIPPED_WHITE 0.01
#define CLIPPED_BLACK 0.001
/*
 * The lightest gray that may become black, and the narrowest range that may become the whole.
 * Without these limits, fog, a night or a fade to black would be stretched to full contrast.
 */
#define MAX_BLACK 64.0
#define MIN_RANGE 100.0

#define USUAL_SHARPEN 1.0
#define SHARPEN_UNIT 256
#define SURROUND_WEIGHT 16 /* the sum of the 3x3 weights 1 2 1, 2 4 2, 1 2 1 */

/*
 * New settings change every pixel, so the brightness wavers and the bus fills. So a video keeps its
 * settings until they are START_GRAYS off, and then approaches the right ones slowly. At a cut,
 * where the grays move by CUT_GRAYS on average, a jump can't be seen.
 */
#define START_GRAYS 12.0
#define STOP_GRAYS 2.0
#define CUT_GRAYS 16.0
#define TIME_CONSTANT (1.5 * SECOND)

static const struct photo_settings neutral = {.white = UINT8_MAX};

static struct photo_settings settings_choose(const struct histogram *histogram,
                                             const struct photo_options *options)
{
    const double strength = options->stretch / 100.0;
    const double brightest = histogram_quantile(histogram, 1 - CLIPPED_WHITE);
    const double darkest = histogram_quantile(histogram, CLIPPED_BLACK);
    /* A narrow range is widened about its middle, so that it does not end up near black. */
    const double shortfall = fmax(MIN_RANGE - (brightest - darkest), 0);
    const double black = CLAMP(darkest - shortfall / 2, 0, MAX_BLACK);
    const double white = fmax(brightest, black + MIN_RANGE);

    return (struct photo_settings){
        .black = strength * black,
        .white = UINT8_MAX - strength * (UINT8_MAX - white),
        .sharpen = USUAL_SHARPEN * options->sharpen / 100,
    };
}

/* How far each pixel would have to move, on average, to turn one histogram into the other. */
static double histogram_distance(const struct histogram *a, const struct histogram *b)
{
    int surplus = 0, moved = 0;

    for (size_t gray = 0; gray < GRAY_COUNT; gray++) {
        surplus += (int)a->counts[gray] - (int)b->counts[gray];
        moved += abs(surplus);
    }
    return (double)moved / a->total;
}

static void settings_approach(struct photo *photo, const struct photo_settings *wanted,
                              int64_t duration)
{
    struct photo_settings *now = &photo->settings;
    const double share = 1 - exp(-(double)duration / TIME_CONSTANT);
    const double off = fmax(fabs(wanted->black - now->black), fabs(wanted->white - now->white));

    photo->adjusting = off > (photo->adjusting ? STOP_GRAYS : START_GRAYS);
    if (photo->adjusting) {
        now->black += share * (wanted->black - now->black);
        now->white += share * (wanted->white - now->white);
    }
    now->sharpen += share * (wanted->sharpen - now->sharpen);
}

static void stretch(const struct photo_settings *settings, struct picture_area area, size_t stride,
                    uint8_t *gray)
{
    const double gain = UINT8_MAX / (settings->white - settings->black);
    uint8_t stretched[GRAY_COUNT];

    for (size_t value = 0; value < GRAY_COUNT; value++)
        stretched[value] = (uint8_t)CLAMP(((double)value - settings->black) * gain + 0.5, 0, 255);
    for (size_t y = 0; y < area.height; y++)
        for (size_t x = 0; x < area.width; x++)
            gray[y * stride + x] = stretched[gray[y * stride + x]];
}

/* An unsharp mask. The edge of the picture is repeated beyond it, so that the bars add no rim. */
static bool sharpen(int amount, struct picture_area area, size_t stride, uint8_t *gray)
{
    const size_t width = area.width, height = area.height;
    uint16_t *across = calloc(width * height, sizeof(*across));

    if (!across)
        return false;
    for (size_t y = 0; y < height; y++) {
        const uint8_t *row = gray + y * stride;

        for (size_t x = 0; x < width; x++)
            across[y * width + x] =
                (uint16_t)(row[x - (x > 0)] + 2 * row[x] + row[x + (x + 1 < width)]);
    }
    for (size_t y = 0; y < height; y++) {
        const uint16_t *level = across + y * width, *above = y > 0 ? level - width : level;
        const uint16_t *below = y + 1 < height ? level + width : level;
        uint8_t *row = gray + y * stride;

        for (size_t x = 0; x < width; x++) {
            const int detail = SURROUND_WEIGHT * row[x] - (above[x] + 2 * level[x] + below[x]);
            const int value = row[x] + detail * amount / (SURROUND_WEIGHT * SHARPEN_UNIT);

            row[x] = (uint8_t)CLAMP(value, 0, UINT8_MAX);
        }
    }
    free(across);
    return true;
}

bool photo_prepare(struct photo *photo, const struct target *target, struct picture_area area,
                   bool is_photo, int64_t duration, uint8_t *gray)
{
    const size_t stride = target->width;
    struct histogram histogram = {0};

    gray += area.y * stride + area.x;
    for (size_t y = 0; y < area.height; y++)
        for (size_t x = 0; x < area.width; x++)
            histogram_add(&histogram, gray[y * stride + x]);

    const struct photo_settings wanted =
        is_photo ? settings_choose(&histogram, &target->photo) : neutral;

    if (photo->previous.total == 0 || histogram_distance(&histogram, &photo->previous) > CUT_GRAYS)
        photo->settings = wanted;
    else
        settings_approach(photo, &wanted, duration);
    photo->previous = histogram;

    const int amount = (int)(photo->settings.sharpen * SHARPEN_UNIT);

    stretch(&photo->settings, area, stride, gray);
    return amount == 0 || sharpen(amount, area, stride, gray);
}
