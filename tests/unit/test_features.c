/* The features that act on the whole panel, and all refusals, judged by the simulated light. */
#include "tests/support/feature_rig.h"

static struct fault fault;
static double light[SIM_MAX_PIXELS];

static double total_light(struct rig *rig, int64_t ns)
{
    double total = 0;

    rig_settle(rig);
    rig_expose(rig, ns, light);
    for (unsigned i = 0; i < sim_width(rig->sim) * sim_height(rig->sim); i++)
        total += light[i];
    return total;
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
    const double full = total_light(rig, 200 * MILLISECOND);
    double rate;

    (void)state;
    assert_done(display_tune(rig->display, &(struct tuning){-1, -1, -1, -1, 8, -1}, &fault));
    rate = scan_rate(rig);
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
