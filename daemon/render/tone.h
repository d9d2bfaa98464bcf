/* The levels that the panel really has, in linear light, and the contrasts that give them. */
#ifndef DAEMON_RENDER_TONE_H
#define DAEMON_RENDER_TONE_H

#include "daemon/mode/mode.h"

#define GRAY_TABLE_LENGTH (MAX_LEVELS - 1)
#define GRAY_TABLE_WIDEST 63

/* A position is a level times TONE_STEPS, plus how far the light lies toward the next level. */
#define TONE_STEPS 256
/* Light is looked up by its top 12 bits. */
#define TONE_SHIFT 4
#define TONE_LOOKUP (65536 >> TONE_SHIFT)

/* What the levels depend on, besides the drive. */
struct tone_settings {
    uint8_t brightness;
    double contrast_floor;
    double mid_level;
    uint8_t gray_table[GRAY_TABLE_LENGTH];
};

struct tone {
    int levels;
    uint8_t contrast[MAX_PLANES];
    double light[MAX_LEVELS]; /* rising, from 0 to 1 */
    uint8_t gray[MAX_LEVELS]; /* the same as sRGB */
    uint8_t code[MAX_LEVELS]; /* the bits that RAM holds for each level */
    uint16_t position[TONE_LOOKUP];
};

void tone_make(struct tone *tone, const struct drive *drive, const struct tone_settings *settings);
void tone_make_mono(struct tone *tone);

/* The light at a contrast, as a part of that at 255. */
double tone_contrast_light(double contrast_floor, uint8_t contrast);

/* Pulse widths for B8h: strictly rising, so that all 16 levels differ. */
void tone_gray_table(double gamma, uint8_t table[GRAY_TABLE_LENGTH]);

#endif
