/* The row counter, the gray that comes out of it, and what the report counts. */
#include "tests/support/bare_panel.h"
#include "tests/support/unit.h"

#define FAST_ROW_NS 98113 /* 52 clocks at 530 kHz */
#define CYCLE_NS (SECOND / 60)
#define SAFE_HOLD_NS (340 * MICROSECOND)
#define BYTE_NS_400K 22500

/* Under C0h the scan runs from the bottom of the upright glass, so count n is on row 63 - n. */
static struct bare_panel *start_parked(struct sim_config config)
{
    struct bare_panel *panel = bare_start(config);

    bare_commands(panel, 0xae, 0xc0, 0xd5, 0xf0, 0xd9, 0x11, 0xa8, 0x01, 0xaf);
    return panel;
}

static void launch(struct bare_panel *panel, int64_t hold_ns)
{
    bare_commands(panel, 0xa8, 0x3f);
    bare_wait(panel, hold_ns);
    bare_commands(panel, 0xa8, 0x01);
}

static void launch_at_60_hz(struct bare_panel *panel, int count, int64_t hold_ns)
{
    for (int i = 0; i < count; i++) {
        launch(panel, hold_ns);
        bare_wait(panel, CYCLE_NS - hold_ns);
    }
}

static void test_one_launch_is_one_scan(void **state)
{
    struct bare_panel *panel = start_parked((struct sim_config){0});
    const struct sim_report *report = sim_report(panel->sim);
    const int64_t end_ns = bare_expose(panel, SECOND, SIM_SHUTTER_HARD);

    (void)state;
    bare_put(panel, 0, 4, 0x01);
    launch_at_60_hz(panel, 60, SAFE_HOLD_NS);
    bare_develop(panel, end_ns);
    assert_between(bare_light(panel, 0, 31) * SECOND, 60 * FAST_ROW_NS - 1, 60 * FAST_ROW_NS + 1);
    assert_int_equal(bare_gray(panel, 0, 31), 255);
    assert_int_equal(report->launches, 60);
    assert_int_equal(report->scans, 60);
    assert_int_equal(report->lost_launches + report->glowing_rows + report->torn_scans, 0);
    bare_destroy(panel);
}

static void test_overrun_gives_three_levels(void **state)
{
    struct bare_panel *panel = start_parked((struct sim_config){0});
    const int64_t end_ns = bare_expose(panel, SECOND / 4, SIM_SHUTTER_SOFT);
    static const unsigned gray[] = {0, 188, 188, 255};

    (void)state;
    bare_commands(panel, 0xd6, 0x01);
    for (uint8_t x = 0; x < 4; x++) {
        bare_put(panel, x, 1, x & 1);
        bare_put(panel, x, 5, x >> 1);
    }
    launch_at_60_hz(panel, 15, SAFE_HOLD_NS);
    bare_develop(panel, end_ns);
    for (unsigned x = 0; x < 4; x++) {
        assert_between(bare_gray(panel, x, 63 - 16), gray[x] - 1.0, gray[x]);
        assert_between(bare_gray(panel, x, 63 - 17), gray[x] - 1.0, gray[x]);
    }
    assert_int_equal(bare_lit_count(panel), 6);
    assert_int_equal(bare_gray(panel, 3, 63 - 16), 255);
    bare_destroy(panel);
}

static void test_a_short_hold_loses_launches(void **state)
{
    struct bare_panel *panel = start_parked((struct sim_config){.oscillator = -0.1});
    const struct sim_report *report = sim_report(panel->sim);

    (void)state;
    launch_at_60_hz(panel, 600, SAFE_HOLD_NS);
    assert_int_equal(report->lost_launches, 0);

    /* The counter leaves once in two row times of 109 us, so 150 us misses it 31% of the time. */
    launch_at_60_hz(panel, 600, 150 * MICROSECOND);
    assert_between(report->lost_launches, 160, 215);
    assert_int_equal(report->scans + report->lost_launches, 1200);
    bare_destroy(panel);
}

static void test_a_launch_during_a_scan_is_lost(void **state)
{
    struct bare_panel *panel = start_parked((struct sim_config){0});

    (void)state;
    launch(panel, SAFE_HOLD_NS);
    bare_wait(panel, 3 * MILLISECOND);
    launch_at_60_hz(panel, 1, SAFE_HOLD_NS);
    assert_int_equal(sim_report(panel->sim)->launches, 2);
    assert_int_equal(sim_report(panel->sim)->lost_launches, 1);
    assert_int_equal(sim_report(panel->sim)->scans, 1);
    bare_destroy(panel);
}

static void test_a_lit_parked_row_glows(void **state)
{
    struct bare_panel *panel = start_parked((struct sim_config){0});

    (void)state;
    bare_put(panel, 0, 0, 0x02);
    bare_wait(panel, MILLISECOND);
    assert_int_equal(sim_report(panel->sim)->glowing_rows, 0);
    bare_look(panel, 2000 * (int64_t)FAST_ROW_NS);
    assert_int_equal(sim_report(panel->sim)->glowing_rows, 1000);
    assert_between(bare_light(panel, 0, 62), 0.4999, 0.5001);
    assert_int_equal(bare_gray(panel, 0, 62), 255);
    bare_destroy(panel);
}

static void test_a_moving_or_hidden_strip_does_not_glow(void **state)
{
    struct bare_panel *panel = start_parked((struct sim_config){.panel = "ssd1306-64x48"});

    (void)state;
    bare_commands(panel, 0xa5);
    for (uint8_t step = 0; step < 200; step++) {
        bare_commands(panel, 0xd3, step % 64);
        bare_wait(panel, 300 * MICROSECOND);
    }
    bare_commands(panel, 0xd3, 16);
    bare_wait(panel, SECOND);
    assert_int_equal(sim_report(panel->sim)->glowing_rows, 0);
    bare_commands(panel, 0xd3, 17);
    bare_wait(panel, SECOND);
    assert_between(sim_report(panel->sim)->glowing_rows, 5080, 5100);
    bare_destroy(panel);
}

static void test_white_is_255_under_a_strip_that_travels_dark(void **state)
{
    struct bare_panel *panel = start_parked((struct sim_config){0});

    (void)state;
    bare_put(panel, 0, 0, 0x02);
    bare_commands(panel, 0xd6, 0x01);

    const int64_t end_ns = bare_expose(panel, 32 * 6 * FAST_ROW_NS, SIM_SHUTTER_HARD);

    bare_wait(panel, FAST_ROW_NS / 2);
    for (uint8_t offset = 0; offset < 64; offset += 2) {
        bare_commands(panel, 0xd3, offset, 0x41);
        bare_wait(panel, 2 * FAST_ROW_NS);
        bare_commands(panel, 0x40);
        bare_wait(panel, 4 * FAST_ROW_NS);
    }
    bare_develop(panel, end_ns);
    for (unsigned y = 0; y < 64; y++) {
        assert_int_equal(bare_gray(panel, 0, y), 255);
        assert_between(bare_light(panel, 0, y) * 32 * 6, 0.99, 1.01);
    }
    bare_destroy(panel);
}

static void write_page(struct bare_panel *panel, uint8_t page, uint8_t byte)
{
    panel->byte_ns = BYTE_NS_400K;
    bare_commands(panel, 0xb0 | page, 0x00, 0x10);
    bare_repeat(panel, true, byte, 128);
    panel->byte_ns = 0;
}

static void test_only_a_write_under_the_scan_tears(void **state)
{
    static const struct {
        int64_t delay_ns;
        uint8_t page, byte;
        uint64_t torn;
    } cases[] = {
        {0, 7, 0xff, 0},               /* ahead of the scan */
        {2 * MILLISECOND, 1, 0xff, 0}, /* behind it */
        {0, 2, 0xff, 1},               /* under it */
        {0, 2, 0x00, 0},               /* under it, but nothing changes */
    };

    (void)state;
    for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
        struct bare_panel *panel = start_parked((struct sim_config){0});

        launch(panel, SAFE_HOLD_NS);
        bare_wait(panel, cases[i].delay_ns);
        write_page(panel, cases[i].page, cases[i].byte);
        bare_wait(panel, CYCLE_NS);
        launch_at_60_hz(panel, 3, SAFE_HOLD_NS);
        assert_int_equal(sim_report(panel->sim)->torn_scans, cases[i].torn);
        bare_destroy(panel);
    }
}

static void test_copper_bars_keep_their_ratios(void **state)
{
    struct bare_panel *panel = start_parked((struct sim_config){0});
    const int64_t end_ns = bare_expose(panel, 4 * CYCLE_NS, SIM_SHUTTER_HARD);

    (void)state;
    bare_commands(panel, 0xa5);
    for (int cycle = 0; cycle < 4; cycle++) {
        bare_commands(panel, 0x81, 100);
        launch(panel, SAFE_HOLD_NS);
        bare_wait(panel, 2 * MILLISECOND);
        bare_commands(panel, 0x81, 200);
        bare_wait(panel, MILLISECOND);
        bare_commands(panel, 0x81, 50);
        bare_wait(panel, CYCLE_NS - 3 * MILLISECOND - SAFE_HOLD_NS);
    }
    bare_develop(panel, end_ns);
    assert_between(bare_gray(panel, 0, 63 - 10), 187, 188);
    assert_int_equal(bare_gray(panel, 0, 63 - 28), 255);
    assert_int_equal(bare_gray(panel, 0, 63 - 50), 137);
    bare_destroy(panel);
}

static void test_mux_0_parks_unless_the_batch_fails(void **state)
{
    (void)state;
    for (unsigned quirks = 0; quirks <= SIM_MUX0_FAILS; quirks += SIM_MUX0_FAILS) {
        struct bare_panel *panel = start_parked((struct sim_config){.quirks = quirks});

        bare_commands(panel, 0xa5, 0xa8, 0x00);
        bare_wait(panel, MILLISECOND);
        bare_look(panel, CYCLE_NS);
        assert_int_equal(bare_lit_count(panel), quirks ? 128 * 64 : 128);
        bare_destroy(panel);
    }
}

static void test_a_restarting_counter_defeats_the_launch(void **state)
{
    struct bare_panel *panel = start_parked((struct sim_config){.quirks = SIM_MUX_RESTARTS});
    const int64_t end_ns = bare_expose(panel, 10 * CYCLE_NS, SIM_SHUTTER_HARD);

    (void)state;
    bare_commands(panel, 0xa5);
    launch_at_60_hz(panel, 10, SAFE_HOLD_NS);
    bare_develop(panel, end_ns);
    assert_between(bare_lit_count(panel), 3 * 128, 4 * 128);
    assert_int_equal(sim_report(panel->sim)->lost_launches, 10);
    bare_destroy(panel);
}

static void keep_row(void *context, const struct sim_row *row)
{
    assert_int_equal(row->pixels[0], 0);
    assert_int_equal(row->pixels[3], row->count == 9 ? 255 : 0);
    if (row->count == 9)
        *(struct sim_row *)context = *row;
}

static void test_the_watcher_gets_what_each_row_latched(void **state)
{
    struct bare_panel *panel = start_parked((struct sim_config){0});
    struct sim_row row = {0};

    (void)state;
    bare_put(panel, 3, 1, 0x02);
    bare_commands(panel, 0x81, 51);
    sim_watch_rows(panel->sim, keep_row, &row);
    launch_at_60_hz(panel, 1, SAFE_HOLD_NS);
    assert_int_equal(row.time_ns, 9 * FAST_ROW_NS);
    assert_int_equal(row.duration_ns, FAST_ROW_NS);
    assert_int_equal(row.y, 63 - 9);
    assert_between(row.drive, 0.1999, 0.2001);
    bare_destroy(panel);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_one_launch_is_one_scan),
        cmocka_unit_test(test_overrun_gives_three_levels),
        cmocka_unit_test(test_a_short_hold_loses_launches),
        cmocka_unit_test(test_a_launch_during_a_scan_is_lost),
        cmocka_unit_test(test_a_lit_parked_row_glows),
        cmocka_unit_test(test_a_moving_or_hidden_strip_does_not_glow),
        cmocka_unit_test(test_white_is_255_under_a_strip_that_travels_dark),
        cmocka_unit_test(test_only_a_write_under_the_scan_tears),
        cmocka_unit_test(test_copper_bars_keep_their_ratios),
        cmocka_unit_test(test_mux_0_parks_unless_the_batch_fails),
        cmocka_unit_test(test_a_restarting_counter_defeats_the_launch),
        cmocka_unit_test(test_the_watcher_gets_what_each_row_latched),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
