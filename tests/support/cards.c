#include "tests/support/cards.h"

#include <math.h>
#include <stdio.h>

#include "common/srgb.h"

void card_flat(struct card *card, uint8_t gray)
{
    memset(card->canvas, gray, sizeof(card->canvas));
}

void card_paint(struct card *card, const struct rig *rig, struct display_rect rect, uint8_t gray)
{
    const int width = display_layout(rig->display)->width;

    for (int y = rect.y; y < rect.y + rect.height; y++)
        memset(&card->canvas[y * width + rect.x], gray, (size_t)rect.width);
}

void card_random(struct card *card, const struct rig *rig, uint32_t seed, int gray_side)
{
    const struct display_layout *layout = display_layout(rig->display);

    seed = seed * 2654435761u | 1;
    card_flat(card, 0);
    for (int y = 0; y < layout->height; y += 2) {
        for (int x = 0; x < layout->width; x += 2) {
            const uint32_t draw = random_next(&seed) >> 8;
            const uint8_t gray = x < gray_side && y < gray_side
                                     ? layout->level_gray[draw % (uint32_t)layout->levels]
                                     : (uint8_t)(draw % 2 * UINT8_MAX);

            card_paint(card, rig, (struct display_rect){x, y, 2, 2}, gray);
        }
    }
}

void card_expect(const struct card *card, struct rig *rig, double *light)
{
    const struct display_layout *layout = display_layout(rig->display);
    const struct display_rect *lit = &layout->lit;
    const int width = (int)sim_width(rig->sim), height = (int)sim_height(rig->sim);

    for (int y = 0; y < layout->height; y++) {
        for (int x = 0; x < layout->width; x++) {
            const int turned[][2] = {
                {x, y}, {width - 1 - y, x}, {width - 1 - x, height - 1 - y}, {y, height - 1 - x}};
            const int *glass = turned[rig->setup.rotate / 90];
            const bool dark =
                x < lit->x || x >= lit->x + lit->width || y < lit->y || y >= lit->y + lit->height;
            const uint8_t gray = dark ? 0 : card->canvas[y * layout->width + x];

            light[glass[1] * width + glass[0]] = (double)srgb_to_light_table()[gray] / LIGHT_WHITE;
        }
    }
}

double card_difference(const struct rig *rig, const double *light, const double *expected)
{
    const size_t count = (size_t)sim_width(rig->sim) * sim_height(rig->sim);
    double seen = 0, wanted = 0, scale, worst = 0;

    for (size_t i = 0; i < count; i++) {
        seen += light[i];
        wanted += expected[i];
    }
    if (seen == 0 || wanted == 0)
        return seen != wanted;
    scale = wanted / seen;
    for (size_t i = 0; i < count; i++) {
        /* Black is black in every mode: any light there is a wrong pixel. */
        const double error = expected[i] == 0 ? light[i] > 0 : fabs(light[i] * scale - expected[i]);

        worst = MAX(worst, error);
    }
    return worst;
}

double card_error(const struct card *card, struct rig *rig, int64_t exposure_ns)
{
    static double light[SIM_MAX_PIXELS], expected[SIM_MAX_PIXELS];

    card_expect(card, rig, expected);
    rig_expose(rig, exposure_ns, light);
    return card_difference(rig, light, expected);
}

/*
 * `scanline` is even only on average, so it gets longer and more slack; see test_scanline.c. In
 * `temporal` a cycle has six to eight scans, and a gray pixel may be off by most of one.
 */
void card_assert_shown(const struct card *card, struct rig *rig, const char *file, int line)
{
    const struct drive *drive = &rig->display->drive;
    const bool noisy = drive->mode == &mode_scanline;
    const double error = card_error(card, rig, (noisy ? 800 : 200) * MILLISECOND);
    char name[100];

    snprintf(name, sizeof(name), "the error of %s in %s on bus %d at %d degrees",
             rig_status(rig).panel, rig_status(rig).mode, rig->setup.bus, rig->setup.rotate);
    check_between(error, 0, noisy ? 0.25 : drive->frames ? 0.125 : 0.02, name, file, line);
}
