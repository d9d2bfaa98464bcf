#include "daemon/render/dither.h"

#include <string.h>

#include "common/srgb.h"
#include "daemon/render/noise.h"

#define MATRIX_SIZE 16

/* Bayer's matrix: the bits of y and x ^ y, interleaved and reversed. */
static uint8_t bayer(unsigned x, unsigned y)
{
    /* The bits of the index in reverse, with a gap after each. */
    static const uint8_t spread[MATRIX_SIZE] = {0x00, 0x40, 0x10, 0x50, 0x04, 0x44, 0x14, 0x54,
                                                0x01, 0x41, 0x11, 0x51, 0x05, 0x45, 0x15, 0x55};

    return (uint8_t)(spread[(x ^ y) % MATRIX_SIZE] << 1 | spread[y % MATRIX_SIZE]);
}

static void fill_thresholds(const struct cells *cells, int y, enum dither method,
                            uint8_t thresholds[NOISE_SIZE])
{
    if (method == DITHER_AUTO) {
        /* A threshold is added to the light, so the highest lights up first. */
        memcpy(thresholds, noise_for(cells->aspect)->thresholds[y % NOISE_SIZE], NOISE_SIZE);
        for (unsigned x = 0; x < NOISE_SIZE; x++)
            thresholds[x] = (uint8_t)~thresholds[x];
        return;
    }
    for (unsigned x = 0; x < NOISE_SIZE; x++)
        thresholds[x] = method == DITHER_ORDERED ? bayer(x, (unsigned)y) : TONE_STEPS / 2;
}

void dither_row(const struct cells *cells, int y, const struct tone *tone, enum dither method,
                uint8_t *restrict codes)
{
    const uint16_t *light = cells->light + y * cells->width;
    const size_t width = (size_t)cells->width;
    uint8_t thresholds[NOISE_SIZE];

    fill_thresholds(cells, y, method, thresholds);
    for (size_t x = 0; x < width; x += CELL_GROUP) {
        const uint8_t *threshold = thresholds + x % NOISE_SIZE;

#pragma GCC unroll 8
        for (size_t i = 0; i < CELL_GROUP; i++)
            codes[x + i] =
                tone->code[(tone_position(tone, light[x + i]) + threshold[i]) / TONE_STEPS];
    }
}

void dither_pure_row(const struct cells *cells, int y, const struct tone *tone,
                     uint8_t *restrict codes)
{
    const uint16_t *light = cells->light + y * cells->width;
    const size_t width = (size_t)cells->width;
    const uint8_t white = tone->code[tone->levels - 1];

    for (size_t x = 0; x < width; x += CELL_GROUP) {
#pragma GCC unroll 8
        for (size_t i = 0; i < CELL_GROUP; i++)
            codes[x + i] = (uint8_t)(light[x + i] & white);
    }
}

static unsigned nearest_level(const struct tone *tone, int light)
{
    return (tone_position(tone, (uint16_t)CLAMP(light, 0, LIGHT_WHITE)) + TONE_STEPS / 2) /
           TONE_STEPS;
}

/* Floyd and Steinberg's, to and fro. A cell that is just at a level keeps it and absorbs error. */
void dither_diffuse_row(const struct cells *cells, int y, const struct tone *tone,
                        struct diffusion *diffusion, uint8_t *codes)
{
    int *here = diffusion->errors[y % 2] + 1, *below = diffusion->errors[(y + 1) % 2] + 1;
    const int step = y % 2 ? -1 : 1;

    memset(below - 1, 0, sizeof(diffusion->errors[0]));
    for (int i = 0, x = y % 2 ? cells->width - 1 : 0; i < cells->width; i++, x += step) {
        const uint16_t light = cells->light[y * cells->width + x];
        const bool exact = tone_is_level(tone, light);
        const int wanted = exact ? light : light + here[x] / 16;
        const unsigned level = nearest_level(tone, wanted);
        const int error = exact ? 0 : wanted - (int)(tone->light[level] * LIGHT_WHITE);

        codes[x] = tone->code[level];
        here[x + step] += 7 * error;
        below[x - step] += 3 * error;
        below[x] += 5 * error;
        below[x + step] += error;
    }
}
