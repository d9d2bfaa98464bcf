/* The controller's own features, judged by the simulated light. */
#include "tests/support/cards.h"

#define ALL ((struct display_rect){0})
#define assert_done(call) check_done(call, __LINE__)
#define assert_refused(call, code, part) check_refused(call, code, part, __LINE__)

static struct fault fault;
static double light[SIM_MAX_PIXELS];

static void check_done(bool done, int line)
{
    if (!done)
        fail_msg("line %d: %s", line, fault.message);
}

static void check_refused(bool done, enum fault_code code, const char *part, int line)
{
    assert_false(done);
    check_contains(fault.message, part, __FILE__, line);
    assert_int_equal(fault.code, code);
}

static struct rig *open_with(struct rig_setup setup, struct card *card)
{
    struct rig *rig;

    setup.mode = setup.mode ? setup.mode : "mono";
    rig = rig_open(&setup);
    card_random(card, rig, 1, 0);
    rig_show(rig, card->canvas);
    return rig;
}

/* Whatever a feature did to RAM, sending the same frame again must mend. */
static void close_with(struct rig *rig, const struct card *card)
{
    rig_show(rig, card->canvas);
    assert_shows(rig, card);
    rig_assert_unharmed(rig);
    rig_close(rig);
}

static double total_light(struct rig *rig, int64_t ns)
{
    double total = 0;

    rig_settle(rig);
    rig_expose(rig, ns, light);
    for (unsigned i = 0; i < sim_width(rig->sim) * sim_height(rig->sim); i++)
        total += light[i];
    return total;
}

/* The card with an area's pixels rotated within it. */
static struct card rolled(const struct card *card, const struct rig *rig, struct display_rect area,
                          int right, int down)
{
    const int width = display_layout(rig->display)->width;
    struct card result = *card;

    for (int y = 0; y < area.height; y++) {
        for (int x = 0; x < area.width; x++)
            result
                .canvas[(area.y + ((y + down) % area.height + area.height) % area.height) * width +
                        area.x + ((x + right) % area.width + area.width) % area.width] =
                card->canvas[(area.y + y) * width + area.x + x];
    }
    return result;
}

/* Each scan must be the card after as many steps as the last scan, or one more. */
struct parade {
    struct rig *rig;
    struct card card;
    struct display_rect area;
    int right, down; /* a step */
    int steps, scans;
};

static bool is_step(const struct parade *parade, const float *scan, int steps)
{
    const struct card card = rolled(&parade->card, parade->rig, parade->area, steps * parade->right,
                                    steps * parade->down);
    const unsigned width = sim_width(parade->rig->sim), height = sim_height(parade->rig->sim);

    card_expect(&card, parade->rig, light);
    /* A film leaves out the two rows on which a scan can park. */
    for (unsigned i = 2 * width; i < width * (height - 2); i++) {
        if ((scan[i] > 0) != (light[i] > 0))
            return false;
    }
    return true;
}

static void follow_parade(void *context, const float *scan)
{
    struct parade *parade = context;

    parade->scans++;
    if (!is_step(parade, scan, parade->steps) && !is_step(parade, scan, ++parade->steps))
        fail_msg("%s at %d degrees: scan %d is not step %d of (%d, %d)",
                 parade->rig->display->target.panel.name, parade->rig->setup.rotate, parade->scans,
                 parade->steps, parade->right, parade->down);
}

static void scroll_moves_a_window(void **state)
{
    static const struct {
        struct rig_setup setup;
        enum direction direction;
        struct display_rect area;
        int rise, right, down;
    } cases[] = {
        {{0}, DIRECTION_LEFT, {16, 8, 64, 24}, 0, -1, 0},
        {{0}, DIRECTION_RIGHT, {0, 0, 128, 64}, 0, 1, 0},
        {{0}, DIRECTION_RIGHT, {0, 0, 128, 64}, 2, 1, -2},
        {{.rotate = 180}, DIRECTION_LEFT, {10, 8, 50, 16}, 0, -1, 0},
        {{.rotate = 180}, DIRECTION_LEFT, {0, 0, 128, 64}, -1, -1, 1},
        {{.rotate = 90}, DIRECTION_UP, {8, 10, 16, 100}, 0, 0, -1},
        {{.rotate = 270}, DIRECTION_UP, {8, 10, 16, 100}, 0, 0, -1},
        {{.panel = "ssd1306-128x32"}, DIRECTION_LEFT, {0, 0, 128, 32}, -1, -1, 1},
        {{.panel = "ssd1306-72x40"}, DIRECTION_LEFT, {0, 0, 72, 40}, 0, -1, 0},
        {{.panel = "ssd1315-128x64"}, DIRECTION_LEFT, {16, 8, 64, 24}, 0, -1, 0},
        {{.panel = "ssd1315-128x64"}, DIRECTION_LEFT, {0, 0, 128, 64}, 1, -1, -1},
        {{.panel = "ssd1309-128x64"}, DIRECTION_RIGHT, {16, 8, 64, 24}, 0, 1, 0},
        {{.panel = "ssd1309-128x64"}, DIRECTION_RIGHT, {0, 0, 128, 64}, 1, 1, -1},
        {{.panel = "ssd1327-128x128"}, DIRECTION_LEFT, {16, 10, 64, 21}, 0, -1, 0},
    };

    (void)state;
    for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
        static struct parade parade;
        int frames = 4;

        parade =
            (struct parade){.area = cases[i].area, .right = cases[i].right, .down = cases[i].down};
        parade.rig = open_with(cases[i].setup, &parade.card);
        rig_film(parade.rig, follow_parade, &parade);
        assert_done(display_scroll(parade.rig->display, cases[i].direction, cases[i].area,
                                   cases[i].rise, &frames, &fault));
        rig_run(parade.rig, SECOND);
        rig_film(parade.rig, NULL, NULL);
        assert_int_equal(frames, 4);
        assert_between(parade.steps, parade.scans / 4 - 1, parade.scans / 4 + 1);

        /* Upkeep and new frames must not write into a running scroll. */
        rig_run(parade.rig, 4 * SECOND);
        card_random(&parade.card, parade.rig, 2, 0);
        rig_show(parade.rig, parade.card.canvas);
        assert_int_equal(sim_register(parade.rig->sim, OP_SCROLL_STOP), OP_SCROLL_START);
        assert_done(display_scroll_stop(parade.rig->display, &fault));
        close_with(parade.rig, &parade.card);
    }
}

static void content_scroll_rotates_or_clears(void **state)
{
    static const struct rig_setup setups[] = {
        {0},
        {.rotate = 180},
        {.mode = "vsync"},
        {.mode = "vsync", .rotate = 180},
        {.panel = "ssd1309-128x64"},
        {.panel = "ssd1315-128x64"},
    };
    const struct display_rect area = {20, 16, 80, 24};

    (void)state;
    for (size_t i = 0; i < ARRAY_SIZE(setups); i++) {
        struct card card, moved;
        struct rig *rig = open_with(setups[i], &card);

        assert_done(display_shift(rig->display, DIRECTION_LEFT, area, 5, false, &fault));
        rig_run(rig, 30 * SECOND);
        moved = rolled(&card, rig, area, -5, 0);
        assert_shows(rig, &moved);
        if (!setups[i].panel) {
            assert_done(display_shift(rig->display, DIRECTION_RIGHT, area, 7, true, &fault));
            rig_settle(rig);
            moved = rolled(&card, rig, area, 2, 0);
            card_paint(&moved, rig, (struct display_rect){20, 16, 7, 24}, 0);
            assert_shows(rig, &moved);
        }
        close_with(rig, &card);
    }
}

static void a_long_shift_gives_way(void **state)
{
    struct card card;
    struct rig *rig = open_with((struct rig_setup){0}, &card);

    (void)state;
    assert_done(display_shift(rig->display, DIRECTION_LEFT, ALL, 128, false, &fault));
    rig_run(rig, 200 * MILLISECOND);
    display_set_power(rig->display, false);
    assert_between(rig_settle(rig), 0, 10 * MILLISECOND);
    display_set_power(rig->display, true);
    assert_done(display_shift(rig->display, DIRECTION_LEFT, ALL, 128, false, &fault));
    rig_run(rig, 200 * MILLISECOND);
    display_show(rig->display, card.canvas);
    assert_between(rig_settle(rig), 0, 50 * MILLISECOND);
    close_with(rig, &card);
}

static void split_rolls_one_band(void **state)
{
    (void)state;
    for (int rotate = 0; rotate <= 180; rotate += 180) {
        struct card card, moved;
        struct rig *rig = open_with((struct rig_setup){.rotate = rotate}, &card);

        assert_done(display_split(rig->display, 10, 30, 7, &fault));
        rig_run(rig, 4 * SECOND);
        moved = rolled(&card, rig, (struct display_rect){0, 10, 128, 30}, 0, -7);
        assert_shows(rig, &moved);
        assert_done(display_split(rig->display, 0, 0, 0, &fault));
        close_with(rig, &card);
    }
}

static void fill_paints_a_rectangle(void **state)
{
    struct card card, filled;
    struct rig *rig = open_with((struct rig_setup){0}, &card);

    (void)state;
    assert_done(display_fill(rig->display, (struct display_rect){30, 8, 50, 16}, 0x0f, &fault));
    rig_settle(rig);
    filled = card;
    for (int y = 8; y < 24; y += 4)
        card_paint(&filled, rig, (struct display_rect){30, y, 50, 4}, y % 8 ? 0 : 255);
    assert_shows(rig, &filled);
    close_with(rig, &card);
}

static void fade_ends_dark_and_blink_comes_back(void **state)
{
    struct card card;
    struct rig *rig = open_with((struct rig_setup){0}, &card);
    const double full = total_light(rig, 100 * MILLISECOND);
    double darkest = full, brightest = 0;

    (void)state;
    assert_done(display_fade(rig->display, FADE_OUT, 8, &fault));
    rig_run(rig, 20 * SECOND);
    for (int i = 0; i < 40; i++)
        assert_between(total_light(rig, 100 * MILLISECOND), 0, 0);
    assert_done(display_fade(rig->display, FADE_OFF, 8, &fault));
    assert_done(display_fade(rig->display, FADE_BLINK, 8, &fault));
    for (int i = 0; i < 400; i++) {
        const double now = total_light(rig, 50 * MILLISECOND);

        darkest = MIN(darkest, now);
        brightest = darkest < full / 10 ? MAX(brightest, now) : 0;
    }
    assert_between(brightest / full, 0.9, 1.05);
    assert_done(display_fade(rig->display, FADE_OFF, 8, &fault));
    close_with(rig, &card);
}

static void zoom_doubles_the_upper_half(void **state)
{
    struct card card, zoomed;
    struct rig *rig = open_with((struct rig_setup){0}, &card);

    (void)state;
    assert_done(display_toggle(rig->display, TOGGLE_ZOOM, true, &fault));
    rig_settle(rig);
    for (int y = 0; y < 64; y++)
        memcpy(&zoomed.canvas[y * 128], &card.canvas[y / 2 * 128], 128);
    assert_shows(rig, &zoomed);
    assert_done(display_toggle(rig->display, TOGGLE_ZOOM, false, &fault));
    close_with(rig, &card);
}

static void invert_works_on_every_panel(void **state)
{
    (void)state;
    for (const struct panel *panel = panels; panel->name; panel++) {
        struct card card, negative;
        struct rig *rig = open_with((struct rig_setup){.panel = panel->name}, &card);

        assert_done(display_toggle(rig->display, TOGGLE_INVERT, true, &fault));
        rig_run(rig, 4 * SECOND);
        for (size_t i = 0; i < sizeof(card.canvas); i++)
            negative.canvas[i] = (uint8_t)~card.canvas[i];
        assert_shows(rig, &negative);
        assert_done(display_toggle(rig->display, TOGGLE_INVERT, false, &fault));
        close_with(rig, &card);
    }
}

static void panel_power_darkens_a_running_scan(void **state)
{
    struct card card;
    struct rig *rig = open_with((struct rig_setup){.mode = "overrun"}, &card);

    (void)state;
    assert_done(display_toggle(rig->display, TOGGLE_PANEL_POWER, false, &fault));
    assert_between(total_light(rig, 4 * SECOND), 0, 0);
    assert_int_equal(sim_register(rig->sim, OP_DISPLAY_OFF), OP_DISPLAY_ON);
    display_reset(rig->display);
    close_with(rig, &card);
}

static void the_lock_keeps_others_out_but_not_frames(void **state)
{
    static const char *const names[] = {"ssd1306-128x64", "ssd1309-128x64", "ssd1327-128x128"};
    static const uint8_t off[] = {OP_DISPLAY_OFF};

    (void)state;
    for (size_t i = 0; i < ARRAY_SIZE(names); i++) {
        struct card card;
        struct rig *rig = open_with((struct rig_setup){.panel = names[i]}, &card);

        assert_done(display_toggle(rig->display, TOGGLE_LOCK, true, &fault));
        for (uint32_t frame = 2; frame < 8; frame++) {
            card_random(&card, rig, frame, 0);
            rig_show(rig, card.canvas);
            rig_run(rig, 900 * MILLISECOND);
            rig_intrude(rig, false, off, 1);
            assert_shows(rig, &card);
        }
        assert_done(display_toggle(rig->display, TOGGLE_LOCK, false, &fault));
        rig_settle(rig);
        rig_intrude(rig, false, off, 1);
        assert_between(total_light(rig, 10 * MILLISECOND), 0, 0);
        rig_run(rig, 5 * SECOND);
        close_with(rig, &card);
    }
}

static double scan_rate(struct rig *rig)
{
    uint64_t scans;

    rig_settle(rig);
    rig_run(rig, 100 * MILLISECOND);
    scans = sim_report(rig->sim)->scans;
    rig_run(rig, 10 * SECOND);
    return (double)(sim_report(rig->sim)->scans - scans) / 10;
}

static void tuning_sets_the_pump_the_phases_and_the_clock(void **state)
{
    struct card card;
    struct rig *rig = open_with((struct rig_setup){0}, &card);
    const double full = total_light(rig, 200 * MILLISECOND), rate = scan_rate(rig);

    (void)state;
    assert_done(display_tune(rig->display, &(struct tuning){9, -1, -1, 0x30, -1, -1}, &fault));
    assert_between(total_light(rig, 200 * MILLISECOND) / full, 1.05, 2);
    assert_int_equal(sim_register(rig->sim, OP_VCOMH), 0x30);
    assert_done(display_tune(rig->display, &(struct tuning){-1, -1, -1, -1, -1, 2}, &fault));
    assert_between(scan_rate(rig) / rate, 0.49, 0.51);
    assert_done(display_tune(rig->display, &(struct tuning){-1, -1, 15, -1, -1, 1}, &fault));
    assert_between(scan_rate(rig) / rate, 54.0 / 67 - 0.01, 54.0 / 67 + 0.01);
    assert_done(display_tune(rig->display, &(struct tuning){-1, -1, 2, -1, 15, -1}, &fault));
    assert_between(scan_rate(rig) / rate, 1.3, 1.6);
    close_with(rig, &card);
}

static void the_ssd1327_has_16_levels_at_any_gamma(void **state)
{
    static const double gammas[] = {1, 2.2, 3};
    struct card card;
    struct rig *rig = open_with((struct rig_setup){"ssd1327-128x128", "native", .rate = 0}, &card);

    (void)state;
    for (size_t i = 0; i < ARRAY_SIZE(gammas); i++) {
        assert_done(display_set_gamma(rig->display, gammas[i], NULL, &fault));
        for (int level = 0; level < 16; level++)
            card_paint(&card, rig, (struct display_rect){8 * level, 0, 8, 128},
                       display_layout(rig->display)->level_gray[level]);
        rig_show(rig, card.canvas);
        assert_shows(rig, &card);
        total_light(rig, 200 * MILLISECOND);
        for (int level = 1; level < 16; level++)
            assert_true(light[8 * level] > light[8 * level - 1]);
    }
    close_with(rig, &card);
}

static void raw_writes_ram_and_takes_any_register(void **state)
{
    static const char *const names[] = {"ssd1306-128x64", "sh1106-128x64"};
    static const uint8_t bytes[] = {0xff, 0xff, 0x0f, 0x0f};

    (void)state;
    for (size_t i = 0; i < ARRAY_SIZE(names); i++) {
        struct card card, written;
        struct rig *rig = open_with((struct rig_setup){.panel = names[i]}, &card);
        const int first = rig->display->target.panel.first_column;

        assert_refused(display_write_ram(rig->display, NULL, bytes, 4, &fault), FAULT_CONFLICT,
                       "use raw");
        rig_set_mode(rig, "raw");
        assert_done(display_write_ram(rig->display, &(struct display_rect){10 + first, 2, 2, 0},
                                      bytes, 4, &fault));
        rig_run(rig, 30 * SECOND);
        written = card;
        card_paint(&written, rig, (struct display_rect){10, 16, 2, 12}, 255);
        card_paint(&written, rig, (struct display_rect){10, 28, 2, 4}, 0);
        assert_shows(rig, &written);
        assert_refused(
            display_write_ram(rig->display, &(struct display_rect){0, 7, 2, 0}, bytes, 4, &fault),
            FAULT_BAD_REQUEST, "don't fit");
        assert_done(display_poke(rig->display, (const uint8_t[]){OP_PAGE | 1, OP_OFFSET, 9}, 3,
                                 FORCE_NO, &fault));
        rig_settle(rig);
        assert_int_equal(sim_register(rig->sim, OP_OFFSET), 9);
        rig_set_mode(rig, "mono");
        close_with(rig, &card);
    }
}

static void what_cannot_be_done_is_refused_by_name(void **state)
{
    struct card card;
    struct rig *rig = open_with((struct rig_setup){.panel = "sh1106-128x64"}, &card);
    struct display *display = rig->display;
    int frames = 5;

    (void)state;
    assert_refused(display_scroll(display, DIRECTION_LEFT, ALL, 0, &frames, &fault),
                   FAULT_UNSUPPORTED, "the sh1106 has no scroll");
    assert_refused(display_shift(display, DIRECTION_LEFT, ALL, 1, false, &fault), FAULT_UNSUPPORTED,
                   "no content scroll");
    assert_refused(display_split(display, 0, 0, 1, &fault), FAULT_UNSUPPORTED, "no scroll area");
    assert_refused(display_fill(display, ALL, 1, &fault), FAULT_UNSUPPORTED, "no rectangle fill");
    assert_refused(display_fade(display, FADE_OUT, 8, &fault), FAULT_UNSUPPORTED, "no fade");
    assert_refused(display_toggle(display, TOGGLE_ZOOM, true, &fault), FAULT_UNSUPPORTED,
                   "no zoom");
    assert_refused(display_toggle(display, TOGGLE_LOCK, true, &fault), FAULT_UNSUPPORTED,
                   "no command lock");
    assert_refused(display_set_gamma(display, 2, NULL, &fault), FAULT_UNSUPPORTED, "no gray table");
    assert_refused(display_tune(display, &(struct tuning){7.5, -1, -1, -1, -1, -1}, &fault),
                   FAULT_UNSUPPORTED, "it has 6.4, 7.4, 8, 9");
    close_with(rig, &card);

    rig = open_with((struct rig_setup){.mode = "overrun"}, &card);
    display = rig->display;
    assert_refused(display_scroll(display, DIRECTION_LEFT, ALL, 0, &frames, &fault), FAULT_CONFLICT,
                   "overrun mode");
    assert_refused(display_toggle(display, TOGGLE_INVERT, true, &fault), FAULT_CONFLICT, "glow");
    assert_refused(display_fill(display, ALL, 1, &fault), FAULT_CONFLICT, "use mono or raw");
    rig_set_mode(rig, "mono");
    assert_refused(display_scroll(display, DIRECTION_UP, ALL, 0, &frames, &fault),
                   FAULT_UNSUPPORTED, "only move left or right");
    assert_refused(display_fill(display, (struct display_rect){0, 3, 8, 8}, 1, &fault),
                   FAULT_BAD_REQUEST, "multiples of 8");
    close_with(rig, &card);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(scroll_moves_a_window),
        cmocka_unit_test(content_scroll_rotates_or_clears),
        cmocka_unit_test(a_long_shift_gives_way),
        cmocka_unit_test(split_rolls_one_band),
        cmocka_unit_test(fill_paints_a_rectangle),
        cmocka_unit_test(fade_ends_dark_and_blink_comes_back),
        cmocka_unit_test(zoom_doubles_the_upper_half),
        cmocka_unit_test(invert_works_on_every_panel),
        cmocka_unit_test(panel_power_darkens_a_running_scan),
        cmocka_unit_test(the_lock_keeps_others_out_but_not_frames),
        cmocka_unit_test(tuning_sets_the_pump_the_phases_and_the_clock),
        cmocka_unit_test(the_ssd1327_has_16_levels_at_any_gamma),
        cmocka_unit_test(raw_writes_ram_and_takes_any_register),
        cmocka_unit_test(what_cannot_be_done_is_refused_by_name),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
