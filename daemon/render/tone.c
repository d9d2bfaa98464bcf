#include "daemon/render/tone.h"

#include <math.h>

#include "proto/srgb.h"

/* This close to an inner level, in TONE_STEPS, light counts as that level: no stray dots. */
#define SNAP 4

double tone_contrast_light(double contrast_floor, uint8_t contrast)
{
    return contrast_floor + (1 - contrast_floor) * contrast / UINT8_MAX;
}

void tone_gray_table(double gamma, uint8_t table[GRAY_TABLE_LENGTH])
{
    long width = 0;

    for (int i = 0; i < GRAY_TABLE_LENGTH; i++) {
        const long wanted = lround(GRAY_TABLE_WIDEST * pow((i + 1.0) / GRAY_TABLE_LENGTH, gamma));

        width = MAX(wanted, width + 1);
        table[i] = (uint8_t)width;
    }
}

/* Each bit should give half the light of the next; the contrast floor may not let it. */
static void weigh_binary(struct tone *tone, const struct drive *drive,
                         const struct tone_settings *settings)
{
    const double floor = settings->contrast_floor;
    const double top = tone_contrast_light(floor, settings->brightness);
    double weights[MAX_PLANES], total = 0;

    for (int bit = 0; bit < drive->bits; bit++) {
        const double share = ldexp(1, bit + 1 - drive->bits);
        const double contrast = (top * share - floor) / (1 - floor) * UINT8_MAX;

        tone->contrast[bit] = chip_safe_contrast(drive->chip, (uint8_t)lround(MAX(contrast, 0)));
        weights[bit] = top > 0 ? tone_contrast_light(floor, tone->contrast[bit]) : share;
        total += weights[bit];
    }
    /* An insertion sort: with a high floor, two dim bits outshine a bright one. */
    for (int code = 0; code < drive->levels; code++) {
        double light = 0;
        int level = code;

        for (int bit = 0; bit < drive->bits; bit++)
            light += code >> bit & 1 ? weights[bit] : 0;
        light /= total;
        for (; level > 0 && tone->light[level - 1] > light; level--) {
            tone->light[level] = tone->light[level - 1];
            tone->code[level] = tone->code[level - 1];
        }
        tone->light[level] = light;
        tone->code[level] = (uint8_t)code;
    }
}

static void weigh_equal(struct tone *tone, const struct drive *drive,
                        const struct tone_settings *settings)
{
    for (int level = 0; level < drive->levels; level++) {
        tone->light[level] = (double)level / (drive->levels - 1);
        tone->code[level] = (uint8_t)((1 << level) - 1);
    }
    /* The zoom tricks' middle level has been seen brighter than half. */
    if (drive->half_height)
        tone->light[1] = settings->mid_level;
}

static void weigh_pulses(struct tone *tone, const struct drive *drive,
                         const struct tone_settings *settings)
{
    const double widest = settings->gray_table[GRAY_TABLE_LENGTH - 1];

    for (int level = 0; level < drive->levels; level++) {
        tone->light[level] = level > 0 ? settings->gray_table[level - 1] / widest : 0;
        tone->code[level] = (uint8_t)level;
    }
}

static void build_lookup(struct tone *tone)
{
    const int last = tone->levels - 1;
    int level = 0;

    for (int i = 0; i < TONE_LOOKUP; i++) {
        const double light = (double)i / (TONE_LOOKUP - 1);
        long step;

        while (level + 1 < last && light >= tone->light[level + 1])
            level++;
        step = lround(TONE_STEPS * (light - tone->light[level]) /
                      MAX(tone->light[level + 1] - tone->light[level], 1e-9));
        if (level > 0 && step < SNAP)
            step = 0;
        if (level + 1 < last && step > TONE_STEPS - SNAP)
            step = TONE_STEPS;
        tone->position[i] = (uint16_t)(level * TONE_STEPS + step);
    }
    /* Painters use these grays to get a level undithered. Black and white have the last word. */
    for (level = 0; level <= last; level++) {
        tone->gray[level] = srgb_from_light(tone->light[level]);
        tone->position[srgb_to_light_table()[tone->gray[level]] >> TONE_SHIFT] =
            (uint16_t)(level * TONE_STEPS);
    }
    tone->position[0] = 0;
}

void tone_make(struct tone *tone, const struct drive *drive, const struct tone_settings *settings)
{
    static void (*const weigh[])(struct tone *, const struct drive *,
                                 const struct tone_settings *) = {
        [WEIGHT_EQUAL] = weigh_equal,
        [WEIGHT_BINARY] = weigh_binary,
        [WEIGHT_PULSE] = weigh_pulses,
    };
    /* Launches repeat the contrast all day, so there it must be harmless as an opcode. */
    const uint8_t contrast =
        drive->parks ? chip_safe_contrast(drive->chip, settings->brightness) : settings->brightness;

    *tone = (struct tone){.levels = drive->levels, .contrast = {contrast, contrast, contrast}};
    weigh[drive->weighting](tone, drive, settings);
    build_lookup(tone);
}

void tone_make_mono(struct tone *tone)
{
    *tone = (struct tone){.levels = 2, .light = {0, 1}, .code = {0, 1}};
    build_lookup(tone);
}
