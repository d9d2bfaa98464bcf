/* The SSD1306's commands, one by one, by the light that they give. */
#include "tests/support/bare_panel.h"
#include "tests/support/unit.h"

#define ROW_NS 145946 /* 54 clocks at 370 kHz */
#define FRAME_NS (64 * (int64_t)ROW_NS)

#define assert_near(value, expected) assert_between(value, (expected)-1e-6, (expected) + 1e-6)

static int start(void **state)
{
    *state = bare_start((struct sim_config){0});
    return 0;
}

static int stop(void **state)
{
    bare_destroy(*state);
    return 0;
}

/* The light of a pixel in the last row over the next frame, where 1 is an ordinary white. */
static double next_frame(struct bare_panel *panel, unsigned x)
{
    bare_look(panel, FRAME_NS);
    return 64 * bare_light(panel, x, 63);
}

static void test_contrast_and_its_floor(void **state)
{
    struct bare_panel *dim = bare_start((struct sim_config){.contrast_floor = 0.25});

    bare_commands(*state, 0xa5);
    assert_near(next_frame(*state, 0), 1);
    bare_commands(*state, 0x81, 51);
    assert_near(next_frame(*state, 0), 0.2);
    bare_commands(dim, 0xa5, 0x81, 0);
    assert_near(next_frame(dim, 0), 0.25);
    bare_commands(dim, 0x81, 51);
    assert_near(next_frame(dim, 0), 0.4);
    bare_destroy(dim);
}

static void test_power_switches(void **state)
{
    static const struct {
        uint8_t command[2];
        double light;
    } steps[] = {
        {{0x8d, 0x10}, 0}, {{0x8d, 0x94}, 8.5 / 7.5}, {{0x8d, 0x95}, 9 / 7.5}, {{0x8d, 0x14}, 1},
        {{0xa9, 0x00}, 0}, {{0xa9, 0x0f}, 1},         {{0xa9, 0xfe}, 0},       {{0xa9, 0xff}, 1},
        {{0xae, 0xe3}, 0}, {{0xaf, 0xe3}, 1},
    };

    bare_commands(*state, 0xa5);
    for (size_t i = 0; i < ARRAY_SIZE(steps); i++) {
        bare_send(*state, false, steps[i].command, 2);
        assert_near(next_frame(*state, 0), steps[i].light);
    }
}

static void test_inverse_and_all_on(void **state)
{
    struct bare_panel *panel = *state;

    bare_put(panel, 1, 7, 0x80);
    bare_commands(panel, 0xa7);
    assert_near(next_frame(panel, 0), 1);
    assert_near(next_frame(panel, 1), 0);
    bare_commands(panel, 0xa5);
    assert_near(next_frame(panel, 1), 1);
    bare_commands(panel, 0xa4, 0xa6);
    assert_only_pixel(panel, 1, 63);
}

static void test_arguments_arrive_in_later_messages(void **state)
{
    struct bare_panel *panel = *state;

    bare_commands(panel, 0x81);
    bare_data(panel, 0x01);
    bare_commands(panel, 0x9f);
    assert_int_equal(sim_register(panel->sim, 0x81), 0x9f);
    assert_int_equal(sim_report(panel->sim)->hazards, 0);
    assert_only_pixel(panel, 0, 0);
}

static void test_lock_shuts_out_commands_and_data(void **state)
{
    struct bare_panel *panel = *state;

    bare_commands(panel, 0xfd, 0x16, 0xae, 0x9f, 0x00);
    bare_data(panel, 0xff);
    bare_commands(panel, 0xfd, 0x12);
    bare_data(panel, 0x02);
    assert_only_pixel(panel, 0, 1);
}

static void test_zoom_doubles_rows_with_alternate_pins_only(void **state)
{
    struct bare_panel *panel = *state;

    bare_put(panel, 9, 3, 0x80);
    bare_put(panel, 9, 4, 0x01);
    bare_commands(panel, 0xd6, 0x01);
    bare_look(panel, FRAME_NS);
    assert_int_equal(bare_lit_count(panel), 2);
    assert_int_equal(bare_gray(panel, 9, 62), 255);
    assert_int_equal(bare_gray(panel, 9, 63), 255);
    bare_put(panel, 9, 3, 0x00);
    bare_commands(panel, 0xda, 0x02);
    assert_only_pixel(panel, 9, 1);
}

static void test_9a_averages_row_pairs(void **state)
{
    struct bare_panel *lacking = bare_start((struct sim_config){.quirks = SIM_NO_9A});
    static const double light[] = {0, 0.5, 0.5, 1};

    for (uint8_t x = 0; x < 4; x++)
        bare_put(*state, x, 7, (uint8_t)(x << 6));
    bare_commands(*state, 0x9a, 0x02, 0xd6, 0x01);
    for (unsigned x = 0; x < 4; x++) {
        assert_near(next_frame(*state, x), light[x]);
        assert_near(64 * bare_light(*state, x, 62), light[x]);
    }

    /* Where the register is absent, its argument moves the column pointer. */
    bare_commands(lacking, 0x9a, 0x02);
    bare_data(lacking, 0x01);
    assert_only_pixel(lacking, 2, 0);
    assert_int_equal(sim_report(lacking->sim)->unknown_commands, 1);
    bare_destroy(lacking);
}

static void test_fill_needs_d2(void **state)
{
    struct bare_panel *panel = *state;

    bare_commands(panel, 0x24, 0, 2, 0x81, 4, 32, 64);
    assert_int_equal(bare_only_pixel(panel), -1);
    bare_commands(panel, 0xd2, 0x04, 0x24, 0, 2, 0x81, 4, 32, 64);
    bare_look(panel, 2 * FRAME_NS);
    assert_int_equal(bare_lit_count(panel), 3 * 2 * 33);
    assert_true(bare_light(panel, 32, 16) > 0 && bare_light(panel, 64, 39) > 0);
}

static void test_fade_and_blink(void **state)
{
    bare_commands(*state, 0xa5, 0x23, 0x21);
    bare_wait(*state, 8 * 16 * FRAME_NS);
    assert_near(next_frame(*state, 0), 0.5);
    bare_wait(*state, 1000 * FRAME_NS);
    assert_near(next_frame(*state, 0), 0);

    bare_commands(*state, 0x23, 0x30);
    bare_wait(*state, 16 * 8 * FRAME_NS);
    assert_near(next_frame(*state, 0), 0);
    bare_wait(*state, 12 * 8 * FRAME_NS);
    assert_near(next_frame(*state, 0), 0.75);
    bare_commands(*state, 0x23, 0x00);
    assert_near(next_frame(*state, 0), 1);
}

static void test_undocumented_commands_take_one_argument(void **state)
{
    static const uint8_t opcodes[] = {0x9a, 0xa9, 0xad, 0xd0, 0xd1, 0xd2, 0xd4, 0xd8};
    struct bare_panel *panel = *state;

    for (size_t i = 0; i < ARRAY_SIZE(opcodes); i++) {
        bare_commands(panel, opcodes[i], 0xae, 0x81, (uint8_t)i);
        assert_int_equal(sim_register(panel->sim, opcodes[i]), 0xae);
        assert_int_equal(sim_register(panel->sim, 0xae), 0xaf);
        assert_int_equal(sim_register(panel->sim, 0x81), i);
    }
    bare_commands(panel, 0xff, 0xc1);
    assert_int_equal(sim_report(panel->sim)->unknown_commands, 2);
}

static void test_hazards_are_counted_and_9f_is_for_good(void **state)
{
    struct bare_panel *panel = *state;

    bare_commands(panel, 0xa5, 0xaa, 0xab, 0xdd, 0x00, 0xf2, 0x00);
    assert_int_equal(sim_report(panel->sim)->hazards, 4);
    assert_near(next_frame(panel, 0), 1);
    bare_commands(panel, 0x9f, 0x00);
    assert_int_equal(sim_report(panel->sim)->hazards, 5);
    sim_power_cycle(panel->sim, panel->now_ns);
    bare_commands(panel, 0x8d, 0x14, 0xa5, 0xaf);
    assert_near(next_frame(panel, 0), 0);
}

static void test_reset_keeps_ram_and_a_power_cycle_does_not(void **state)
{
    struct bare_panel *panel = *state;

    bare_put(panel, 7, 1, 0x01);
    bare_commands(panel, 0x45, 0xd3);
    assert_int_equal(sim_register(panel->sim, 0x40), 0x45);
    sim_receive(panel->sim, &(struct traffic){.kind = TRAFFIC_RESET});
    assert_int_equal(sim_register(panel->sim, 0x40), 0x40);
    assert_int_equal(sim_register(panel->sim, 0x81), 0x7f);
    assert_int_equal(bare_only_pixel(panel), -1);
    bare_commands(panel, 0xc8, 0x8d, 0x14, 0xaf);
    assert_only_pixel(panel, 7, 8);

    sim_power_cycle(panel->sim, panel->now_ns);
    bare_commands(panel, 0x8d, 0x14, 0xaf);
    bare_look(panel, FRAME_NS);
    assert_between(bare_lit_count(panel), 3800, 4400);
}

/* Stops the scroll after so many frames, so that the picture stands still. */
static void scroll_for(struct bare_panel *panel, int frames)
{
    bare_commands(panel, 0x2f);
    bare_wait(panel, frames * FRAME_NS);
    bare_commands(panel, 0x2e);
}

static void test_horizontal_scroll_rotates_its_window(void **state)
{
    struct bare_panel *panel = *state;

    bare_put(panel, 18, 1, 0x01);
    bare_commands(panel, 0x26, 0, 1, 0, 1, 0x00, 0xff);
    scroll_for(panel, 2 * 5);
    assert_only_pixel(panel, 20, 8);
    bare_commands(panel, 0x27, 0, 0, 7, 7, 19, 29);
    scroll_for(panel, 3 * 2);
    assert_only_pixel(panel, 28, 8);
    bare_commands(panel, 0x27, 0, 2, 7, 7, 0x00, 0xff);
    scroll_for(panel, 20);
    assert_only_pixel(panel, 28, 8);

    /* The direction and the window go by column address. */
    bare_commands(panel, 0xa0, 0x26, 0, 0, 7, 7, 90, 110);
    scroll_for(panel, 2 * 2);
    assert_only_pixel(panel, 26, 8);
    assert_int_equal(sim_report(panel->sim)->scroll_conflicts, 0);
}

static void test_diagonal_scroll_rises_within_the_area(void **state)
{
    struct bare_panel *panel = *state;

    bare_put(panel, 10, 2, 0x02);
    bare_commands(panel, 0xa3, 16, 32, 0x29, 0, 0, 1, 7, 3, 0x2f);
    bare_wait(panel, 64 * FRAME_NS);
    assert_only_pixel(panel, 11, 46);
    bare_commands(panel, 0x2e);
    assert_only_pixel(panel, 11, 17);
}

static void test_scroll_area_confines_the_start_line(void **state)
{
    struct bare_panel *panel = *state;

    bare_put(panel, 0, 0, 0x80);
    bare_put(panel, 1, 1, 0x01);
    bare_put(panel, 2, 3, 0x01);
    bare_commands(panel, 0xa3, 8, 16, 0x42);
    bare_look(panel, FRAME_NS);
    assert_int_equal(bare_lit_count(panel), 3);
    assert_true(bare_gray(panel, 0, 7) && bare_gray(panel, 1, 22) && bare_gray(panel, 2, 24));
}

static void test_content_scroll_rotates_or_clears(void **state)
{
    struct bare_panel *panel = *state;

    bare_put(panel, 20, 0, 0x01);
    bare_commands(panel, 0x2c, 0, 0, 1, 7, 10, 20);
    bare_wait(panel, FRAME_NS);
    assert_only_pixel(panel, 10, 0);
    bare_commands(panel, 0x2d, 0, 0, 0, 7, 10, 20);
    bare_wait(panel, FRAME_NS);
    assert_int_equal(bare_only_pixel(panel), -1);
    assert_int_equal(sim_report(panel->sim)->scroll_conflicts, 0);
}

static void test_scroll_conflicts_are_counted(void **state)
{
    struct bare_panel *panel = *state;

    bare_put(panel, 20, 0, 0x01);
    bare_commands(panel, 0x2c, 0, 0, 1, 7, 0, 127, 0x2c, 0, 0, 1, 7, 0, 127);
    bare_wait(panel, FRAME_NS);
    assert_only_pixel(panel, 21, 0);
    assert_int_equal(sim_report(panel->sim)->scroll_conflicts, 1);
    bare_commands(panel, 0x26, 0, 0, 0, 7, 0, 127, 0x2f);
    bare_data(panel, 0xff, 0xff);
    bare_commands(panel, 0x27, 0, 0, 0, 7, 0, 127);
    assert_int_equal(sim_report(panel->sim)->scroll_conflicts, 3);
}

#define panel_test(test) cmocka_unit_test_setup_teardown(test, start, stop)

int main(void)
{
    const struct CMUnitTest tests[] = {
        panel_test(test_contrast_and_its_floor),
        panel_test(test_power_switches),
        panel_test(test_inverse_and_all_on),
        panel_test(test_arguments_arrive_in_later_messages),
        panel_test(test_lock_shuts_out_commands_and_data),
        panel_test(test_zoom_doubles_rows_with_alternate_pins_only),
        panel_test(test_9a_averages_row_pairs),
        panel_test(test_fill_needs_d2),
        panel_test(test_fade_and_blink),
        panel_test(test_undocumented_commands_take_one_argument),
        panel_test(test_hazards_are_counted_and_9f_is_for_good),
        panel_test(test_reset_keeps_ram_and_a_power_cycle_does_not),
        panel_test(test_horizontal_scroll_rotates_its_window),
        panel_test(test_diagonal_scroll_rises_within_the_area),
        panel_test(test_scroll_area_confines_the_start_line),
        panel_test(test_content_scroll_rotates_or_clears),
        panel_test(test_scroll_conflicts_are_counted),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
