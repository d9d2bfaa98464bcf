/* The default dither, at the renderer: what it refines and when, and what it leaves alone. */
#include <math.h>
#include <stdlib.h>

#include "common/srgb.h"
#include "daemon/bus/simulated.h"
#include "daemon/render/noise.h"
#include "daemon/render/renderer.h"
#include "tests/support/unit.h"

#define SLICE_NS (10 * MILLISECOND)

struct subject {
    struct renderer renderer;
    struct picture picture;
    uint8_t canvas[PANEL_MAX_PIXELS];
    int width, height;
    int64_t now_ns;
};

static const struct setup {
    const char *panel, *mode;
    int levels;
} setups[] = {
    {"ssd1306-128x64", "mono", 0},    {"ssd1306-128x64", "overrun", 3},
    {"ssd1306-128x64", "overrun", 5}, {"ssd1306-128x64", "planes", LEVELS_MOST},
    {"ssd1306-72x40", "planes", 5},   {"ssd1327-128x128", "native", 0},
    {"ssd1322-256x64", "native", 0},
};

static struct subject *subject_open(const struct setup *setup, int rotate, enum mirror mirror)
{
    const struct bus_traits traits = simulated_traits(false, 1000000, &(struct bus_target){0});
    const struct wire wire = wire_from_traits(&traits, 0);
    struct tone_settings settings = {.brightness = 207, .mid_level = 0.5};
    struct subject *subject = calloc(1, sizeof(*subject));
    struct display_layout layout;
    struct fault fault;
    struct drive drive;
    struct target target = target_of(panel_find(setup->panel, &fault), &wire);

    assert_non_null(subject);
    target.mirror = mirror;
    tone_pulse_widths(target.panel.chip, 2.2, settings.gray_table);
    assert_true(mode_fit(&target, setup->mode, 0, setup->levels, &drive, &fault));
    renderer_set(&subject->renderer, &target, &drive, rotate, &settings);
    renderer_describe(&subject->renderer, &layout);
    subject->width = layout.width;
    subject->height = layout.height;
    return subject;
}

static void paint(struct subject *subject, struct display_rect rect, int gray)
{
    for (int y = rect.y; y < rect.y + rect.height; y++)
        memset(subject->canvas + y * subject->width + rect.x, gray, (size_t)rect.width);
}

static void paint_waves(struct subject *subject, struct display_rect rect, int frame)
{
    for (int y = rect.y; y < rect.y + rect.height; y++) {
        for (int x = rect.x; x < rect.x + rect.width; x++)
            subject->canvas[y * subject->width + x] =
                (uint8_t)(140 + 70 * sin((x + 3 * frame) / 9.0) * cos(y / 7.0));
    }
}

static struct display_rect whole(const struct subject *subject)
{
    return (struct display_rect){0, 0, subject->width, subject->height};
}

/* Draws, and refines for a time as a Pi Zero would. Returns how often that changed the picture. */
static int show(struct subject *subject, int64_t ns)
{
    const int64_t end_ns = subject->now_ns + ns;
    int changes = 0;

    renderer_draw(&subject->renderer, subject->canvas, DITHER_AUTO, &subject->picture);
    while (renderer_unrefined(&subject->renderer) && subject->now_ns < end_ns) {
        const struct refinement result =
            renderer_refine(&subject->renderer, subject->now_ns, &subject->picture);

        changes += result.changed;
        subject->now_ns = MAX(result.next_ns, subject->now_ns + SLICE_NS);
    }
    subject->now_ns = end_ns;
    return changes;
}

/* Upright, where all bytes follow their planes. */
static void read_light(const struct subject *subject, double *light)
{
    const struct renderer *renderer = &subject->renderer;
    const struct walk *walk = &renderer->walk;
    struct page_set all;

    memset(&all, 0xff, sizeof(all));
    for (int y = 0; y < renderer->height; y++) {
        for (int x = 0; x < renderer->width; x++)
            light[walk->origin + x * walk->right + y * walk->down] =
                renderer_light(renderer, &subject->picture, &all, x, y);
    }
}

/* The squared error of the light, summed over each 4x4 window. */
static double blurred_error(const struct subject *subject)
{
    static double light[PANEL_MAX_PIXELS];
    double total = 0;

    read_light(subject, light);
    for (int at = 0; at < subject->width * (subject->height - 6); at++) {
        double sum = 0;

        for (int i = 0; i < 16 && at % subject->width + 4 <= subject->width; i++) {
            const int pixel = at + i / 4 * subject->width + i % 4;

            sum +=
                light[pixel] - (double)srgb_to_light_table()[subject->canvas[pixel]] / LIGHT_WHITE;
        }
        total += sum * sum;
    }
    return total;
}

static void a_still_is_refined_once_and_within_a_second(void **state)
{
    (void)state;
    for (size_t i = 0; i < ARRAY_SIZE(setups); i++) {
        struct subject *subject = subject_open(&setups[i], 0, MIRROR_NONE);
        double masked;

        paint_waves(subject, whole(subject), 0);
        assert_int_equal(show(subject, 150 * MILLISECOND), 0);
        masked = blurred_error(subject);
        assert_int_equal(show(subject, 850 * MILLISECOND), 1);
        assert_false(renderer_unrefined(&subject->renderer));
        assert_between(blurred_error(subject), 0, 0.9 * masked);
        free(subject);
    }
}

static void video_is_never_refined(void **state)
{
    struct subject *subject = subject_open(&setups[3], 0, MIRROR_NONE);

    (void)state;
    for (int frame = 0; frame < 20; frame++) {
        paint_waves(subject, whole(subject), frame);
        assert_int_equal(show(subject, 100 * MILLISECOND), 0);
    }
    free(subject);
}

static int count_changes_outside(const struct subject *subject, const double *before,
                                 struct display_rect rect)
{
    static double light[PANEL_MAX_PIXELS];
    int count = 0;

    read_light(subject, light);
    for (int at = 0; at < subject->width * subject->height; at++) {
        const int x = at % subject->width - rect.x, y = at / subject->width - rect.y;

        count += light[at] != before[at] && (x < 0 || x >= rect.width || y < 0 || y >= rect.height);
    }
    return count;
}

/* The clock lies over the photo and on no border of a tile. It is gray, and so gets refined too. */
static void a_clock_neither_holds_up_the_photo_nor_makes_it_crawl(void **state)
{
    static const struct display_rect clock = {37, 10, 13, 10};
    static double masked[PANEL_MAX_PIXELS], refined[PANEL_MAX_PIXELS];

    (void)state;
    for (size_t i = 0; i < ARRAY_SIZE(setups); i += 2) {
        struct subject *subject = subject_open(&setups[i], 0, MIRROR_NONE);

        paint_waves(subject, whole(subject), 0);
        for (int tick = 0; tick < 20; tick++) {
            paint(subject, clock, 120 + tick);
            show(subject, 50 * MILLISECOND);
            if (tick == 0)
                read_light(subject, masked);
        }
        assert_between(count_changes_outside(subject, masked, clock),
                       subject->width * subject->height / 20.0, PANEL_MAX_PIXELS);
        show(subject, SECOND);
        read_light(subject, refined);
        for (int tick = 0; tick < 3; tick++) {
            paint(subject, clock, 100 + 40 * tick);
            show(subject, SECOND);
            assert_int_equal(count_changes_outside(subject, refined, clock), 0);
        }
        free(subject);
    }
}

static void fills_at_a_level_stay_exact_inside_a_photo(void **state)
{
    static double light[PANEL_MAX_PIXELS];

    (void)state;
    for (size_t i = 0; i < ARRAY_SIZE(setups); i++) {
        struct subject *subject = subject_open(&setups[i], 0, MIRROR_NONE);
        const struct tone *tone = &subject->renderer.tone;

        paint_waves(subject, whole(subject), 0);
        show(subject, 0);
        for (int level = 0; level < tone->levels; level++)
            paint(subject, (struct display_rect){2 + 4 * level, 8, 4, 6}, tone->gray[level]);
        show(subject, SECOND);
        read_light(subject, light);
        for (int at = 0; at < 6 * 4 * tone->levels; at++)
            assert_true(light[(8 + at % 6) * subject->width + 2 + at / 6] ==
                        tone->light[at / 6 / 4]);
        free(subject);
    }
}

/* A stroke one pixel wide, at each of eight places between two columns, on black and on white. */
static void antialiased_strokes_stay_whole_and_unfrayed(void **state)
{
    static double light[PANEL_MAX_PIXELS];

    (void)state;
    for (int ground = 0; ground <= 255; ground += 255) {
        struct subject *subject = subject_open(&setups[0], 0, MIRROR_NONE);

        paint(subject, whole(subject), ground);
        for (int i = 0; i < 8; i++) {
            paint(subject, (struct display_rect){8 * i + 3, 8, 1, 40}, abs(ground - 30 * (8 - i)));
            paint(subject, (struct display_rect){8 * i + 4, 8, 1, 40}, abs(ground - 30 * i));
        }
        assert_int_equal(show(subject, SECOND), 0);
        read_light(subject, light);
        for (int at = 8 * subject->width; at < 48 * subject->width; at++) {
            const int x = at % subject->width, inked = x / 8 <= 4 ? 3 : 4;

            assert_true(light[at] == ((x < 64 && x % 8 == inked) != (ground == 255)));
        }
        free(subject);
    }
}

/* As red text does, or a frame that a wrapped program has dimmed. */
static void dim_strokes_stay_whole_also_on_the_border(void **state)
{
    static double light[PANEL_MAX_PIXELS];

    (void)state;
    for (int gray = 60; gray <= 160; gray += 50) {
        struct subject *subject = subject_open(&setups[0], 0, MIRROR_NONE);

        paint(subject, (struct display_rect){0, 8, 1, 40}, gray);
        paint(subject, (struct display_rect){20, 8, 1, 40}, gray);
        paint(subject, (struct display_rect){subject->width - 1, 8, 1, 40}, gray);
        show(subject, SECOND);
        read_light(subject, light);
        for (int at = 8 * subject->width; at < 48 * subject->width; at++) {
            const int x = at % subject->width;

            assert_true(light[at] == (x == 0 || x == 20 || x == subject->width - 1));
        }
        free(subject);
    }
}

static void a_gray_bar_is_dithered_and_not_outlined(void **state)
{
    static double light[PANEL_MAX_PIXELS];
    struct subject *subject = subject_open(&setups[0], 0, MIRROR_NONE);
    double sum = 0;

    (void)state;
    paint(subject, (struct display_rect){10, 10, 100, 4}, 160);
    show(subject, SECOND);
    read_light(subject, light);
    for (int at = 0; at < subject->width * subject->height; at++)
        sum += light[at];
    assert_between(sum / 400 - srgb_to_light(160), -0.04, 0.04);
    free(subject);
}

/* Below any threshold, each quarter of the mask has about its share. */
static void the_mask_is_even(void **state)
{
    (void)state;
    for (int aspect = 1; aspect <= 2; aspect++) {
        for (int threshold = 16; threshold < 256; threshold += 16) {
            int counts[4] = {0};

            for (int at = 0; at < NOISE_SIZE * NOISE_SIZE; at++) {
                const int x = at % NOISE_SIZE, y = at / NOISE_SIZE;

                counts[x / 16 + y / 16 * 2] += noise_for(aspect)->thresholds[y][x] < threshold;
            }
            assert_int_equal(counts[0] + counts[1] + counts[2] + counts[3], 4 * threshold);
            for (int quarter = 0; quarter < 4; quarter++)
                assert_between(counts[quarter] - threshold, -6, 6);
        }
    }
}

/* Mirroring the glass must put into RAM what the mirrored canvas puts there without it. */
static void a_mirror_works_in_every_mode_and_rotation(void **state)
{
    (void)state;
    for (size_t i = 0; i < 8 * ARRAY_SIZE(setups); i++) {
        const int rotate = (int)(i % 4 * 90);
        const enum mirror mirror = i / 4 % 2 ? MIRROR_VERTICAL : MIRROR_HORIZONTAL;
        const bool swaps_x = (mirror == MIRROR_HORIZONTAL) != geometry_sideways(rotate);
        struct subject *mirrored = subject_open(&setups[i / 8], rotate, mirror);
        struct subject *plain = subject_open(&setups[i / 8], rotate, MIRROR_NONE);
        const int width = plain->width, height = plain->height;
        uint32_t seed = 1;

        for (int at = 0; at < width * height; at++) {
            const int x = at % width, y = at / width;

            mirrored->canvas[at] = random_below(&seed, 2) ? 255 : 0;
            plain->canvas[swaps_x ? y * width + width - 1 - x : (height - 1 - y) * width + x] =
                mirrored->canvas[at];
        }
        show(mirrored, 0);
        show(plain, 0);
        assert_memory_equal(mirrored->picture.image, plain->picture.image, RAM_MAX_BYTES);
        assert_memory_equal(mirrored->picture.planes, plain->picture.planes,
                            sizeof(plain->picture.planes));
        free(mirrored);
        free(plain);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_still_is_refined_once_and_within_a_second),
        cmocka_unit_test(video_is_never_refined),
        cmocka_unit_test(a_clock_neither_holds_up_the_photo_nor_makes_it_crawl),
        cmocka_unit_test(fills_at_a_level_stay_exact_inside_a_photo),
        cmocka_unit_test(antialiased_strokes_stay_whole_and_unfrayed),
        cmocka_unit_test(dim_strokes_stay_whole_also_on_the_border),
        cmocka_unit_test(a_gray_bar_is_dithered_and_not_outlined),
        cmocka_unit_test(the_mask_is_even),
        cmocka_unit_test(a_mirror_works_in_every_mode_and_rotation),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
