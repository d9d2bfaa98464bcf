#include "daemon/render/weights.h"

#include <math.h>

#include "common/srgb.h"

#define BINS 64
/* The most flicker for a new ratio, and for the one in use. A flicker of 1 can just be seen. */
#define MOST_FLICKER 0.8
#define MOST_PRESENT_FLICKER 0.95
/*
 * A change of ratio redraws every dot, so the ratio in use is favoured: its noise is multiplied by
 * PRESENT_NOISE, and then lowered by PRESENT_BONUS, which decides when there is hardly any gray.
 */
#define PRESENT_NOISE 0.85
#define PRESENT_BONUS 1
/* Of a white panel that runs free at contrast 255, in cd/m². */
#define PANEL_LUMINANCE 100

/* By sRGB value, so that the darks are told apart. */
struct histogram {
    uint32_t count[BINS], light[BINS];
};

struct verdict {
    double noise, flicker;
};

static void count_cells(const struct cells *cells, struct histogram *histogram)
{
    const uint8_t *gray_of = srgb_from_light_table();

    for (int at = 0; at < cells->width * cells->height; at++) {
        const unsigned bin = gray_of[cells->light[at]] / (256 / BINS);

        histogram->count[bin]++;
        histogram->light[bin] += cells->light[at];
    }
}

/* The light that a level has from the brighter plane, less that from the dimmer. */
static double imbalance(const struct tone *tone, const struct drive *drive, int level)
{
    const int cycles = drive->alternates ? 2 : 1;
    double sum = 0;

    for (int bit = 0; bit < cycles * CYCLE_BITS && !tone->equal_planes; bit++) {
        if (tone->code[level] >> bit & 1)
            sum += bit % 2 ? tone->weight[1] : -tone->weight[0];
    }
    return sum / cycles;
}

/*
 * The least modulation of a 0.96-inch panel that can be seen from 50 cm. This is a fit, for 50 to
 * 60 Hz and 5 to 50 cd/m², to elaTCSF (Cai and others, SIGGRAPH Asia 2024).
 */
static double visible_modulation(double luminance, int rate)
{
    return 1.29 * pow(luminance / 10, -0.81) * exp(0.14 * (rate - 51));
}

static struct verdict judge(const struct histogram *histogram, int count, const struct tone *tone,
                            const struct drive *drive)
{
    const double duty = (double)(drive->scan_ns * drive->rate) / SECOND;
    double noise = 0, light_sum = 0, imbalance_sum = 0, mean;
    int level = 0;

    for (int bin = 0; bin < BINS; bin++) {
        const double cells = histogram->count[bin];
        const double light = histogram->light[bin] / MAX(cells, 1) / LIGHT_WHITE;
        double step, part;

        while (level + 2 < tone->levels && light >= tone->light[level + 1])
            level++;
        step = MAX(tone->light[level + 1] - tone->light[level], 1e-9);
        part = (light - tone->light[level]) / step;
        /* The variance of a mix of the two levels, in lightness. */
        noise += cells * part * (1 - part) * step * step * pow(light + 0.02, -4.0 / 3);
        light_sum += cells * light;
        imbalance_sum += cells * ((1 - part) * imbalance(tone, drive, level) +
                                  part * imbalance(tone, drive, level + 1));
    }
    mean = MAX(light_sum, 1e-9) * (tone->weight[0] + tone->weight[1]);
    /* Each plane is a pulse of the scan's length, half a cycle after the other. */
    return (struct verdict){
        noise, 2 * sin(M_PI * duty) / (M_PI * duty) * fabs(imbalance_sum) / mean /
                   visible_modulation(PANEL_LUMINANCE * duty * mean / count, drive->rate)};
}

double weights_choose(const struct cells *cells, const struct drive *drive,
                      const struct tone_settings *settings, double present)
{
    /* The first of equals wins. Equal planes never flicker, so there is always a choice. */
    static const double ratios[] = {USUAL_RATIO, 3, 4, 1.5, 1};
    struct histogram histogram = {0};
    double best = 1, least_noise = INFINITY;
    struct tone tone;

    count_cells(cells, &histogram);
    for (size_t i = 0; i < ARRAY_SIZE(ratios); i++) {
        const bool is_present = ratios[i] == present;
        struct verdict verdict;

        tone_make_levels(&tone, drive, settings, ratios[i]);
        verdict = judge(&histogram, cells->width * cells->height, &tone, drive);
        if (is_present)
            verdict.noise = verdict.noise * PRESENT_NOISE - PRESENT_BONUS;
        if (verdict.flicker <= (is_present ? MOST_PRESENT_FLICKER : MOST_FLICKER) &&
            verdict.noise < least_noise) {
            best = ratios[i];
            least_noise = verdict.noise;
        }
    }
    return best;
}
