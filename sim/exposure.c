/* The eye: sums each pixel's light over a stretch of time, and makes a picture of it. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "common/srgb.h"
#include "common/util.h"
#include "sim/model.h"

#define PARKED_ROWS (SIM_PARKED_MUX + 1)
#define WHITE_SPREAD 0.1

void sim_exposure_open(struct sim *sim, int64_t start_ns, int64_t end_ns, enum sim_shutter shutter)
{
    memset(&sim->exposure, 0, sizeof(sim->exposure));
    sim->exposure.start_ns = start_ns;
    sim->exposure.end_ns = end_ns;
    sim->exposure.shutter = shutter;
    if (sim_is_on(sim))
        sim_exposure_add(sim, &sim->scan.latch);
}

bool sim_exposure_sees(const struct sim *sim, int64_t start_ns, int64_t end_ns)
{
    return MAX(start_ns, sim->exposure.start_ns) < MIN(end_ns, sim->exposure.end_ns);
}

/* The part of the whole exposure's weight that lies before a time. */
static double weight_until(const struct sim_exposure *exposure, int64_t time_ns)
{
    const int64_t elapsed_ns =
        CLAMP(time_ns, exposure->start_ns, exposure->end_ns) - exposure->start_ns;
    const double part = (double)elapsed_ns / (double)(exposure->end_ns - exposure->start_ns);

    if (exposure->shutter == SIM_SHUTTER_HARD)
        return part;
    return part - sin(2 * M_PI * part) / (2 * M_PI);
}

void sim_exposure_add(struct sim *sim, const struct sim_latch *latch)
{
    struct sim_exposure *exposure = &sim->exposure;

    if (latch->y == SIM_NO_GLASS || !sim_exposure_sees(sim, latch->start_ns, latch->end_ns))
        return;

    const unsigned width = sim->panel->width;
    const double light = latch->drive * (weight_until(exposure, latch->end_ns) -
                                         weight_until(exposure, latch->start_ns));
    const double unit = light * latch->droop / latch->full;
    double *pixels = &exposure->pixel[(unsigned)latch->y * width];

    if (!latch->in_transit)
        exposure->row[latch->y] += light;
    for (unsigned x = 0; x < width; x++)
        pixels[x] += unit * latch->pulse[x];
}

void sim_light(const struct sim *sim, double *light)
{
    const double *pixel = sim->exposure.pixel;

    for (unsigned y = 0; y < sim->panel->height; y++)
        for (unsigned x = 0; x < sim->panel->width; x++)
            light[sim_pixel_index(sim, x, y)] = *pixel++;
}

static int compare_falling(const void *left, const void *right)
{
    const double a = *(const double *)left, b = *(const double *)right;

    return (a < b) - (a > b);
}

/*
 * The rows on which the scan parks are driven many times longer than the rest, so white is sought
 * from the brightest row after them: it is the median of the rows that come close to that one.
 */
static double white_light(const struct sim *sim)
{
    const unsigned height = sim->panel->height;
    double rows[RAM_MAX_ROWS];
    unsigned first = 0, end = PARKED_ROWS;

    memcpy(rows, sim->exposure.row, sizeof(rows));
    qsort(rows, height, sizeof(rows[0]), compare_falling);
    if (rows[PARKED_ROWS] <= 0)
        return rows[0];
    while (rows[first] > rows[PARKED_ROWS] * (1 + WHITE_SPREAD))
        first++;
    while (end < height && rows[end] >= rows[PARKED_ROWS] * (1 - WHITE_SPREAD))
        end++;
    return rows[(first + end) / 2];
}

void sim_picture(const struct sim *sim, uint8_t *gray)
{
    const double white = white_light(sim);
    const double *pixel = sim->exposure.pixel;

    for (unsigned y = 0; y < sim->panel->height; y++)
        for (unsigned x = 0; x < sim->panel->width; x++, pixel++)
            gray[sim_pixel_index(sim, x, y)] = white > 0 ? srgb_from_light(*pixel / white) : 0;
}
