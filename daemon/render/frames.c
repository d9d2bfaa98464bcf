#include "daemon/render/frames.h"

#include <string.h>

/* Light is counted in 12 bits. */
#define WHITE_BITS 12
#define WHITE (1 << WHITE_BITS)
#define LIGHT_SHIFT (16 - WHITE_BITS)

/* These were tuned on the benchmark's photos and video. Parts are in 16ths. */
#define CARRIED_PART 6   /* of a moving cell's error, into the next picture */
#define DIFFUSED_PART 14 /* of a frame's lead, to the next cells */
#define SOFTENED_PART 6  /* of the light, added to the threshold, or edges would be sharpened */
/* Shadows are lifted about as the search lifts them: see wanted_light() in search.c. */
#define LIFT_DIVISOR 32
/* A frame's claim on a cell, in light: more if it had the cell, less for each that it has. */
#define CLAIM_IF_HELD 500
#define CLAIM_PER_CELL 12

static const uint8_t bits_set[1 << MAX_PLANES] = {0, 1, 1, 2, 1, 2, 2, 3};

/* A shift, since a division's rounding toward zero would cost more instructions. */
static inline int sixteenth(int value)
{
    return value >> 4;
}

/* Floyd and Steinberg's diffusion of one error along a row, in 16ths. */
struct spread {
    int *row;     /* ahead of the cell, what the row above left; behind it, what this one leaves */
    int ahead;    /* for the next cell */
    int under[2]; /* so far, for the cells below the last one and below this one */
};

static inline int spread_take(const struct spread *spread, int x)
{
    return sixteenth(spread->row[x] + spread->ahead);
}

static inline void spread_pass(struct spread *spread, int x, int step, int error)
{
    spread->row[x - step] = spread->under[0] + 3 * error;
    spread->under[0] = spread->under[1] + 5 * error;
    spread->under[1] = error;
    spread->ahead = 7 * error;
}

/* The code that lights the `level` frames which have the best claim. */
static inline unsigned share_level(const int *claims, int level, int count)
{
    const unsigned all = (1u << count) - 1;
    const int sign = level == 1 ? 1 : -1;
    int best = 0, most = sign * claims[0];

    /* Otherwise, with three frames at most, either one frame is lit or one is dark. */
    if (level == 0 || level == count)
        return level ? all : 0;
#pragma GCC unroll 2
    for (int frame = 1; frame < count; frame++) {
        best = sign * claims[frame] > most ? frame : best;
        most = MAX(most, sign * claims[frame]);
    }
    return level == 1 ? 1u << best : all & ~(1u << best);
}

/* One of the two levels around the light. `error` comes in as owed to the cell, and goes out. */
static inline int diffuse_level(int light, int *error, int16_t *carried, int count)
{
    const int step = WHITE / count, lower = light * count >> WHITE_BITS;
    const int lift = lower == 0 ? MIN(light / 4, (step - light) / LIFT_DIVISOR) : 0;
    const int wanted = light + lift + *carried, middle = lower * step + step / 2;
    const int level =
        lower + (wanted + *error >= middle + sixteenth((light - middle) * SOFTENED_PART));

    *error = CLAMP(wanted + *error - level * step, -2 * step, 2 * step);
    *carried = (int16_t)sixteenth((wanted - level * step) * CARRIED_PART);
    return level;
}

static inline __attribute__((always_inline)) void assign_row(struct frames *restrict frames,
                                                             struct cells *restrict cells,
                                                             const struct tone *restrict tone,
                                                             int y, bool diffuse,
                                                             uint8_t *restrict codes, int count)
{
    const int width = cells->width, step = y % 2 ? -1 : 1;
    struct spread spreads[MAX_PLANES] = {{.row = frames->errors[0] + 1},
                                         {.row = frames->errors[1] + 1},
                                         {.row = frames->errors[2] + 1}};
    int x = y % 2 ? width - 1 : 0, surplus[MAX_PLANES] = {0};

    for (int code = 1; code < 1 << count; code++) {
        for (int frame = 0; frame < count; frame++)
            surplus[frame] += (code >> frame & 1) * frames->cells_with[code] * CLAIM_PER_CELL;
    }
    for (int i = 0; i < width; i++, x += step) {
        const int at = y * width + x;
        const unsigned marks = cells->marks[at], before = frames->codes[at];
        const bool moving = diffuse && !(marks & (MARK_EDGE | MARK_REFINED)) &&
                            !tone_is_level(tone, cells->light[at]);
        const unsigned held = moving ? before : 0;
        int level = bits_set[codes[x]], error = 0, leads[MAX_PLANES] = {0}, claims[MAX_PLANES];
        unsigned code = before;

        if (moving) {
            error = spread_take(&spreads[0], x);
            level =
                diffuse_level(cells->light[at] >> LIGHT_SHIFT, &error, &frames->carried[at], count);
        } else {
            frames->carried[at] = 0;
        }
        spread_pass(&spreads[0], x, step, error);
#pragma GCC unroll 2
        for (int frame = 1; frame < count; frame++) {
            leads[frame] = spread_take(&spreads[frame], x);
            leads[0] -= leads[frame];
        }
#pragma GCC unroll 3
        for (int frame = 0; frame < count; frame++)
            claims[frame] =
                (int)(held >> frame & 1) * CLAIM_IF_HELD - leads[frame] - surplus[frame];
        if (moving || !(marks & MARK_FRAMED) || bits_set[before] != level)
            code = share_level(claims, level, count);
#pragma GCC unroll 2
        for (int frame = 1; frame < count; frame++) {
            const int lit = (int)(code >> frame & 1);
            const int lead = leads[frame] + lit * WHITE - level * (WHITE / count);

            spread_pass(&spreads[frame], x, step, sixteenth(lead * DIFFUSED_PART));
        }
        /* What stands still must come out even to the dot. For video, once a row is enough. */
        for (int frame = 0; frame < count && !moving; frame++)
            surplus[frame] +=
                ((int)(code >> frame & 1) - (int)(before >> frame & 1)) * CLAIM_PER_CELL;
        frames->cells_with[before]--;
        frames->cells_with[code]++;
        codes[x] = frames->codes[at] = (uint8_t)code;
        cells->marks[at] = (uint8_t)(marks | MARK_FRAMED);
    }
    for (int frame = 0; frame < count; frame++)
        spread_pass(&spreads[frame], x, step, 0);
}

void frames_assign_row(struct frames *frames, struct cells *cells, const struct tone *tone, int y,
                       bool diffuse, uint8_t *codes)
{
    if (y != frames->next_row)
        memset(frames->errors, 0, sizeof(frames->errors));
    frames->next_row = y + 1;
    /* A constant count lets the compiler unroll the loops over the frames. */
    if (tone->levels == 3)
        assign_row(frames, cells, tone, y, diffuse, codes, 2);
    else
        assign_row(frames, cells, tone, y, diffuse, codes, 3);
}
