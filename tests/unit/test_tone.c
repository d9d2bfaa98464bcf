/* Tone and dither, judged by the simulated light. */
#include "common/srgb.h"
#include "tests/support/cards.h"

static const struct rig_setup setups[] = {
    {.mode = "mono"},
    {.mode = "overrun"},
    {.mode = "planes", .hz = 1000000},
    {.mode = "planes", .hz = 1000000, .contrast_floor = 0.6},
    {.mode = "planes", .hz = 400000},
    {"ssd1327-128x128", "native", .hz = 1000000},
};

static double light[SIM_MAX_PIXELS];

/* Of a 96x48 patch, as a part of the white beside it. */
static double patch_light(struct rig *rig, uint8_t gray)
{
    struct card card;
    double sum = 0;

    card_flat(&card, 255);
    card_paint(&card, rig, (struct display_rect){0, 0, 96, 48}, gray);
    rig_show(rig, card.canvas);
    rig_expose(rig, 200 * MILLISECOND, light);
    for (int i = 0; i < 96 * 48; i++)
        sum += light[i / 96 * 128 + i % 96];
    return sum / (96 * 48) / light[127];
}

static void mean_light_is_linear(void **state)
{
    (void)state;
    for (size_t i = 0; i < 2 * ARRAY_SIZE(setups); i++) {
        struct rig *rig = rig_open(&setups[i / 2]);

        display_set_dither(rig->display, i % 2 ? DITHER_DIFFUSION : DITHER_ORDERED);
        for (int gray = 0; gray <= 255; gray += 15 * MIN(test_stride(), 4)) {
            const double wanted = (double)srgb_to_light_table()[gray] / LIGHT_WHITE;

            assert_between(patch_light(rig, (uint8_t)gray) - wanted, -0.02, 0.02);
        }
        rig_close(rig);
    }
}

static void black_and_white_are_never_dithered(void **state)
{
    (void)state;
    for (size_t i = 0; i < 3 * ARRAY_SIZE(setups); i++) {
        struct rig *rig = rig_open(&setups[i / 3]);
        uint32_t seed = 1;
        struct card card;

        card_flat(&card, 255);
        for (int block = 0; block < 64 * 30; block++) {
            const uint32_t draw = random_next(&seed) >> 8;

            card_paint(&card, rig, (struct display_rect){block % 64 * 2, 2 + block / 64 * 2, 2, 2},
                       (uint8_t)(draw % 3 == 0   ? draw >> 8
                                 : draw % 3 == 1 ? 0
                                                 : 255));
        }
        display_set_dither(rig->display, (enum dither)(i % 3));
        rig_show(rig, card.canvas);
        rig_expose(rig, 200 * MILLISECOND, light);
        for (int at = 0; at < 128 * 62; at++) {
            if (card.canvas[at] == 0)
                assert_true(light[at] == 0);
            if (card.canvas[at] == 255)
                assert_between(light[at] / light[0], 0.98, 1.02);
        }
        rig_close(rig);
    }
}

static uint64_t bytes_for_a_small_change(const char *mode, enum dither dither)
{
    struct rig *rig = rig_open(&(struct rig_setup){.mode = mode});
    struct card card;
    uint64_t bytes;

    for (int at = 0; at < 128 * 64; at++)
        card.canvas[at] = (uint8_t)(60 + at % 128 + at / 128);
    display_set_dither(rig->display, dither);
    rig_show(rig, card.canvas);
    card_paint(&card, rig, (struct display_rect){60, 10, 4, 4}, 250);
    rig->wire_bytes = 0;
    rig_show(rig, card.canvas);
    bytes = rig->wire_bytes;
    rig_close(rig);
    return bytes;
}

static void the_default_dither_keeps_a_small_change_small(void **state)
{
    (void)state;
    assert_between(bytes_for_a_small_change("mono", DITHER_ORDERED), 1, 14);
    assert_between(bytes_for_a_small_change("overrun", DITHER_ORDERED), 1, 50);
    assert_between(bytes_for_a_small_change("mono", DITHER_DIFFUSION), 200, 1034);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(mean_light_is_linear),
        cmocka_unit_test(black_and_white_are_never_dithered),
        cmocka_unit_test(the_default_dither_keeps_a_small_change_small),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
