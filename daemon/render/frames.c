#include "daemon/render/frames.h"

#include <string.h>

/* Light is counted in these parts of white, which 2 and 3 frames both divide. */
#define WHITE 4092
#define LIGHT_SHIFT 4

/* These were tuned on the benchmark's photos and video. Parts are in 16ths. */
#define CARRIED_PART 6   /* of a moving cell's error, into the next picture */
#define DIFFUSED_PART 14 /* of a frame's lead, to the next cells */
#define SOFTENED_PART 6  /* of the light, taken off the threshold: diffusion alone sharpens edges \
                          */
/* A frame's claim on a cell, in light: more if it had the cell, less for each cell it has in all.
 */
#define CLAIM_IF_HELD 800
#define CLAIM_PER_CELL 4

static const uint8_t bits_set[1 << MAX_PLANES] = {0, 1, 1, 2, 1, 2, 2, 3};

/* The code that lights the `level` frames which have the best claim. */
static inline unsigned share_level(const struct frames *frames, const int *ahead, unsigned before,
                                   int level, int count)
{
    const unsigned all = (1u << count) - 1;
    const int sign = level == 1 ? 1 : -1;
    int best = 0, most = INT32_MIN;

    if (level == 0 || level == count)
        return level ? all : 0;
    /* With three frames at most, either one frame is lit or one is dark. */
    for (int frame = 0; frame < count; frame++) {
        const int claim = sign * ((int)(before >> frame & 1) * CLAIM_IF_HELD - ahead[frame] / 16 -
                                  frames->lit[frame] * CLAIM_PER_CELL);

        if (claim > most) {
            most = claim;
            best = frame;
        }
    }
    return level == 1 ? 1u << best : all & ~(1u << best);
}

/* One of the two levels around the light. `error` is what the cell is owed, and then what it owes.
 */
static inline int diffuse_level(int light, int *error, int16_t *carried, int count)
{
    const int step = WHITE / count, lower = MIN(light / step, count - 1);
    const int wanted = light + *carried;
    const int middle = lower * step + step / 2;
    const int level = lower + (wanted + *error >= middle + (light - middle) * SOFTENED_PART / 16);

    *error = CLAMP(wanted + *error - level * step, -2 * step, 2 * step);
    *carried = (int16_t)((wanted - level * step) * CARRIED_PART / 16);
    return level;
}

/* Floyd and Steinberg's weights, in 16ths. */
static inline void spread(int *here, int *below, int step, int error)
{
    here[step] += 7 * error;
    below[-step] += 3 * error;
    below[0] += 5 * error;
    below[step] += error;
}

static inline __attribute__((always_inline)) void
assign_row(struct frames *frames, struct cells *cells, const struct tone *tone, int y, bool diffuse,
           uint8_t *codes, int count)
{
    const int step = y % 2 ? -1 : 1;

    for (int i = 0, x = y % 2 ? cells->width - 1 : 0; i < cells->width; i++, x += step) {
        int *here = frames->errors[y % 2] + (x + 1) * FRAME_ERRORS;
        int *below = frames->errors[(y + 1) % 2] + (x + 1) * FRAME_ERRORS;
        const int at = y * cells->width + x;
        const unsigned marks = cells->marks[at], before = frames->codes[at];
        const bool moving = diffuse && !(marks & (MARK_EDGE | MARK_REFINED)) &&
                            !tone_is_level(tone, cells->light[at]);
        int level = bits_set[codes[x]];
        unsigned code = before;

        if (moving) {
            int error = here[MAX_PLANES] / 16;

            level =
                diffuse_level(cells->light[at] >> LIGHT_SHIFT, &error, &frames->carried[at], count);
            spread(here + MAX_PLANES, below + MAX_PLANES, step * FRAME_ERRORS, error);
        } else {
            frames->carried[at] = 0;
        }
        if (moving || !(marks & MARK_FRAMED) || bits_set[before] != level)
            code = share_level(frames, here, moving ? before : 0, level, count);
        for (int frame = 0; frame < count; frame++) {
            const int lit = code >> frame & 1;
            const int ahead = here[frame] / 16 + lit * WHITE - level * (WHITE / count);

            spread(here + frame, below + frame, step * FRAME_ERRORS, ahead * DIFFUSED_PART / 16);
            frames->lit[frame] += lit - (int)(before >> frame & 1);
        }
        codes[x] = frames->codes[at] = (uint8_t)code;
        cells->marks[at] = (uint8_t)(marks | MARK_FRAMED);
    }
}

void frames_assign_row(struct frames *frames, struct cells *cells, const struct tone *tone, int y,
                       bool diffuse, uint8_t *codes)
{
    if (y != frames->next_row)
        memset(frames->errors[y % 2], 0, sizeof(frames->errors[0]));
    memset(frames->errors[(y + 1) % 2], 0, sizeof(frames->errors[0]));
    frames->next_row = y + 1;
    /* A constant count lets the compiler unroll the loops over the frames. */
    if (tone->levels == 3)
        assign_row(frames, cells, tone, y, diffuse, codes, 2);
    else
        assign_row(frames, cells, tone, y, diffuse, codes, 3);
}
