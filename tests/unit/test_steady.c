/* Everyday content, played in virtual time: `auto` keeps its gray, and the panel never blinks. */
#include <math.h>

#include "daemon/refresh/transition.h"
#include "tests/support/photometer.h"
#include "tests/support/samples.h"

#define WIDTH SAMPLE_WIDTH
#define HEIGHT SAMPLE_HEIGHT
#define COVER 48
#define FRAME_NS (40 * MILLISECOND)

static uint8_t canvas[SAMPLE_PIXELS];

/* What the panel has done since watch_begin(). */
static struct {
    struct rig *rig;
    struct photometer meter;
    struct drive drive;
    int switches; /* to another mode, not counting the first into gray */
    bool had_gray;
    int mono_steps; /* since then */
} watch;

static void paint(struct display_rect area, uint8_t gray)
{
    for (int y = area.y; y < area.y + area.height; y++)
        memset(canvas + y * WIDTH + area.x, gray, (size_t)area.width);
}

/* Each shift gives another photo, as in a pan. */
static void paint_photo(struct display_rect area, int shift)
{
    for (int y = area.y; y < area.y + area.height; y++) {
        for (int x = area.x; x < area.x + area.width; x++)
            canvas[y * WIDTH + x] =
                (uint8_t)(130 + 90 * sin((x + shift) / 9.0) * cos((y + shift / 2.0) / 7.0) +
                          (x + shift) * (y + 3) % 7);
    }
}

/* The samples' "Hello", white on black. */
static void paint_word(int x, int y)
{
    paint((struct display_rect){x - 1, y - 1, 30, MIN(9, HEIGHT - y + 1)}, 0);
    for (int row = 0; row < 7; row++)
        memcpy(canvas + (y + row) * WIDTH + x, sample(SAMPLE_TEXT) + (3 + row) * WIDTH + 6, 28);
}

static const struct display_rect glass = {0, 0, WIDTH, HEIGHT},
                                 cover = {WIDTH - COVER, 0, COVER, COVER};

static void watch_run(int64_t ns)
{
    const struct drive *drive = &watch.rig->display->refresh->chip.drive;

    for (watch.rig->until_ns = watch.rig->now_ns + ns; watch.rig->now_ns < watch.rig->until_ns;) {
        rig_step(watch.rig);
        watch.switches +=
            watch.had_gray && (drive->mode != watch.drive.mode ||
                               (drive->parks && transition_needed(&watch.drive, drive)));
        watch.had_gray |= drive->levels > 2;
        watch.mono_steps += watch.had_gray && drive->levels == 2;
        watch.drive = *drive;
    }
}

static void watch_show(bool has_text, int64_t ns)
{
    display_show_canvas(watch.rig->display, canvas, has_text);
    watch_run(ns + random_below(&watch.rig->seed, 4 * MILLISECOND));
}

static void watch_begin(const struct rig_setup *setup)
{
    memset(&watch, 0, sizeof(watch));
    watch.rig = rig_open(setup);
    rig_show(watch.rig, sample(SAMPLE_TEXT));
    paint(glass, 0);
    photometer_start(&watch.meter, watch.rig);
}

static void watch_end(const char *what, const char *mode, int most_switches)
{
    photometer_stop(&watch.meter);
    if (strcmp(rig_status(watch.rig).mode, mode) != 0 || watch.switches > most_switches ||
        watch.meter.blinks > 0)
        fail_msg("%s at %u Hz with seed %u: %d switches, %d dark gaps, and then %s, as %s", what,
                 watch.rig->hz, watch.rig->setup.seed, watch.switches, watch.meter.blinks,
                 rig_status(watch.rig).mode, rig_status(watch.rig).mode_reason);
    /* When the clock falls, a launch's own transfer can outlast its scan, until that is noticed. */
    if (watch.rig->setup.idle_speed > 0) {
        assert_between((double)sim_report(watch.rig->sim)->lost_launches, 0, 4);
        assert_int_equal(sim_report(watch.rig->sim)->glowing_rows, 0);
    } else {
        rig_assert_unharmed(watch.rig);
    }
    rig_close(watch.rig);
}

static void play_subtitles(void)
{
    for (int frame = 0; frame < 200; frame++) {
        paint_photo(glass, frame);
        if (frame / 35 % 2)
            paint_word(50, HEIGHT - 7);
        watch_show(false, FRAME_NS);
    }
}

static void play_songs(void)
{
    for (int song = 0; song < 4; song++) {
        paint_photo(glass, 17 * song);
        watch_show(false, (20 + random_below(&watch.rig->seed, 150)) * MILLISECOND);
        paint_word(4, HEIGHT - 7);
        watch_show(true, 2 * SECOND);
    }
}

/* Its descenders reach the last two rows now and then, and each song brings another cover. */
static void play_marquee(void)
{
    for (int frame = 0; frame < 200; frame++) {
        paint(glass, 0);
        paint_photo(cover, frame / 70 * 17);
        paint_word(2 + frame % 40, 54);
        if (frame / 15 % 2)
            paint((struct display_rect){2 + frame % 40, 61, 1, 3}, UINT8_MAX);
        watch_show(true, FRAME_NS);
    }
}

static void play_game(void)
{
    for (int frame = 0; frame < 150; frame++) {
        paint_photo(glass, 0);
        paint((struct display_rect){frame % 100, 30, 8, 8}, 230);
        if (frame >= 50 && frame / 25 % 3 != 0)
            paint_word(90, HEIGHT - 7);
        watch_show(false, FRAME_NS);
    }
}

static void play_spectrum(void)
{
    for (int frame = 0; frame < 100; frame++) {
        paint(glass, 0);
        paint_photo(cover, 0);
        paint_word(2, 2);
        for (int x = 0; x + 4 < WIDTH - COVER; x += 4) {
            const int height = 1 + (int)random_below(&watch.rig->seed, 46);

            paint((struct display_rect){x, 60 - height, 3, height}, UINT8_MAX);
        }
        watch_show(true, FRAME_NS);
    }
    assert_between(rig_status(watch.rig).gray_bytes, 0.9 * COVER * COVER / 8, SAMPLE_PIXELS / 8.0);
}

static void play_alerts(void)
{
    for (int turn = 0; turn < 6; turn++) {
        paint_photo(glass, 0);
        watch_show(false, 2 * SECOND);
        paint_word(4, HEIGHT - 7);
        watch_show(true, SECOND);
    }
}

static void content_that_comes_and_goes_keeps_its_gray(void **state)
{
    static const struct {
        const char *name;
        void (*play)(void);
        int switches[2];       /* at most, at 400 kHz and at 1 MHz */
        const char *fast_mode; /* at the end, at 1 MHz */
    } contents[] = {
        {"subtitles", play_subtitles, {0, 1}, "temporal"},
        {"songs", play_songs, {0, 0}, "temporal"},
        {"marquee", play_marquee, {1, 1}, "temporal"},
        {"game", play_game, {1, 1}, "temporal"},
        {"spectrum", play_spectrum, {0, 0}, "planes"},
        {"alerts", play_alerts, {1, 1}, "temporal"},
    };

    (void)state;
    for (uint32_t i = 0; i < 4 * ARRAY_SIZE(contents); i += (uint32_t)MIN(test_stride(), 11)) {
        const bool fast = i % 2;

        watch_begin(&(struct rig_setup){.hz = fast ? 1000000 : 400000,
                                        .oscillator = i % 4 < 2 ? -0.1 : 0.11,
                                        .late_ns = i % 4 < 2 ? 0 : MILLISECOND,
                                        .seed = i});
        contents[i / 4].play();
        assert_int_equal(watch.mono_steps, 0);
        watch_end(contents[i / 4].name, fast ? contents[i / 4].fast_mode : "temporal",
                  contents[i / 4].switches[fast]);
    }
}

/* The text is never shown at half height, and after the first turn the scan stays free. */
static void pages_that_take_turns_share_a_free_scan(void **state)
{
    static const int64_t stays_ms[] = {40, 300, 1000, 4000};

    (void)state;
    for (size_t i = 0; i < ARRAY_SIZE(stays_ms); i += (size_t)test_stride()) {
        uint64_t launches = 0;

        watch_begin(&(struct rig_setup){.seed = (uint32_t)i});
        for (int turn = 0; turn < 8; turn++) {
            memcpy(canvas, sample(turn % 2 ? SAMPLE_TEXT : SAMPLE_PHOTO), sizeof(canvas));
            watch_show(false, stays_ms[i] * MILLISECOND);
            assert_false(turn % 2 && watch.rig->display->drive.half_height);
            launches = turn == 1 ? rig_status(watch.rig).launches : launches;
        }
        assert_int_equal(rig_status(watch.rig).launches, launches);
        watch_end("pages", "temporal", 2);
    }
}

static void each_slide_gets_its_best(void **state)
{
    (void)state;
    watch_begin(&(struct rig_setup){0});
    for (int slide = 0; slide < 5; slide++) {
        paint_photo(glass, 17 * slide);
        if (slide % 2)
            paint_word(4, 4);
        watch_show(false, 2 * SECOND);
        assert_string_equal(rig_status(watch.rig).mode, slide % 2 ? "temporal" : "overrun");
    }
    watch_end("slides", "overrun", 4);
}

static void a_film_keeps_its_technique_through_black(void **state)
{
    (void)state;
    watch_begin(&(struct rig_setup){.hz = 100000});
    for (int frame = 0; frame < 40; frame++) {
        paint_photo(glass, frame);
        if (frame % 10 == 9)
            paint(glass, 0);
        watch_show(false, 2 * FRAME_NS);
    }
    assert_int_equal(watch.switches, 0);
    /* In the dark nobody sees the launches end. */
    watch_run(2 * SECOND);
    assert_string_equal(rig_status(watch.rig).mode, "mono");
    rig_close(watch.rig);
}

/* A still picture stays as it is however long the fault has been gone; a new one tries again. */
static void launches_that_fall_behind_give_way_until_a_new_picture(void **state)
{
    (void)state;
    watch_begin(&(struct rig_setup){0});
    paint_photo(glass, 0);
    watch_show(false, SECOND);
    watch.rig->oversleep_ns = 12 * MILLISECOND;
    watch_run(2 * SECOND);
    watch.rig->oversleep_ns = 0;
    watch_run(35 * SECOND);
    assert_string_equal(rig_status(watch.rig).mode, "temporal");
    assert_contains(rig_status(watch.rig).mode_reason, "would strobe");
    paint_photo(glass, 17);
    watch_show(false, SECOND);
    assert_string_equal(rig_status(watch.rig).mode, "overrun");
    assert_int_equal(watch.switches, 2);
    rig_close(watch.rig);
}

static void a_clock_that_swings_causes_one_switch_at_most(void **state)
{
    static const struct {
        uint32_t hz;
        double idle_speed;
        const char *mode;
    } boards[] = {
        {400000, 0.625, "overrun"},
        {400000, 0.4, "overrun"},
        {1000000, 0.625, "temporal"},
        {1000000, 0.4, "temporal"},
    };

    (void)state;
    for (uint32_t i = 0; i < 4 * ARRAY_SIZE(boards); i += (uint32_t)test_stride()) {
        const size_t board = i / 4;

        watch_begin(&(struct rig_setup){.hz = boards[board].hz,
                                        .idle_speed = boards[board].idle_speed,
                                        .busy_part = i % 4 * 0.25,
                                        .seed = i});
        watch.rig->overhead_ns = 100 * MICROSECOND;
        for (int slide = 0; slide < 3; slide++) {
            paint_photo(glass, 17 * slide);
            watch_show(false, 3 * SECOND);
        }
        assert_false(watch.drive.streams);
        assert_contains(rig_status(watch.rig).bus_advice, "oledctl doctor");
        assert_between(rig_status(watch.rig).bus_slowest_hz /
                           (boards[board].hz * boards[board].idle_speed),
                       0.95, 1.04);
        watch_end("a swinging clock", boards[board].mode, 1);
    }
}

static void a_clock_that_is_steady_for_long_is_trusted_with_a_new_picture(void **state)
{
    (void)state;
    watch_begin(&(struct rig_setup){.hz = 1000000});
    paint_photo(glass, 0);
    watch_show(false, SECOND);
    watch.rig->speed = 0.4;
    watch_run(SECOND);
    watch.rig->speed = 1;
    watch_run(5 * SECOND);
    paint_photo(glass, 17);
    watch_show(false, 60 * SECOND);
    assert_string_equal(rig_status(watch.rig).mode, "temporal");
    assert_null(rig_status(watch.rig).bus_advice);
    paint_photo(glass, 34);
    watch_show(false, SECOND);
    watch_end("a clock that recovers", "planes", 2);
}

/* A client that waits for its picture ends the hold, so `auto` has to learn from what follows. */
static void captions_that_come_too_late_are_soon_expected(void **state)
{
    uint64_t launches = 0;

    (void)state;
    watch_begin(&(struct rig_setup){0});
    for (int song = 0; song < 5; song++) {
        paint_photo(glass, 17 * song);
        watch_show(false, 400 * MILLISECOND);
        paint_word(4, HEIGHT - 7);
        watch_show(true, 2 * SECOND);
        launches = song == 1 ? rig_status(watch.rig).launches : launches;
    }
    assert_int_equal(rig_status(watch.rig).launches, launches);
    for (int slide = 5; slide < 7; slide++) {
        paint_photo(glass, 17 * slide);
        watch_show(false, 2 * SECOND);
    }
    watch_end("late captions", "overrun", 4);
}

static void on_a_slow_bus_a_burst_is_no_motion_and_motion_ends(void **state)
{
    (void)state;
    watch_begin(&(struct rig_setup){.hz = 160000});
    paint_photo(cover, 0);
    for (int step = 0; step < 12; step++) {
        paint((struct display_rect){0, 0, 70, HEIGHT}, step % 2 ? UINT8_MAX : 0);
        watch_show(true, 20 * MILLISECOND);
        if (step == 3)
            assert_string_equal(rig_status(watch.rig).mode, "temporal");
    }
    assert_string_equal(rig_status(watch.rig).mode, "mono");
    watch_run(2 * SECOND);
    watch_end("a burst", "temporal", 2);
}

static void where_only_mono_is_left_each_slide_gets_its_launches(void **state)
{
    (void)state;
    watch_begin(&(struct rig_setup){.hz = 100000});
    for (int slide = 0; slide < 4; slide++) {
        paint_photo(glass, 17 * slide);
        if (slide == 1)
            memcpy(canvas, sample(SAMPLE_TEXT), sizeof(canvas));
        watch_show(false, SECOND);
        assert_string_equal(rig_status(watch.rig).mode, slide == 1 ? "mono" : "overrun");
    }
    rig_close(watch.rig);
}

static void a_film_gets_its_gray_back_after_a_fault(void **state)
{
    (void)state;
    watch_begin(&(struct rig_setup){.panel = "sh1106-128x64"});
    for (int frame = 0; frame < 680; frame++) {
        watch.rig->speed = frame >= 10 && frame < 30 ? 0.85 : 1;
        paint_photo(glass, frame % 100);
        watch_show(false, 100 * MILLISECOND);
    }
    assert_true(watch.mono_steps > 0);
    watch_run(2 * SECOND);
    assert_null(strstr(rig_status(watch.rig).mode_reason, "moving"));
    watch_end("a film", "temporal", 2);
}

static int waited_frames;

/* Like a real client, it can answer only once the transfer that follows its reply has begun. */
static void send_when_answered(struct rig *rig)
{
    display_dispatch(rig->display);
    if (rig->display->report->shown == display_ticket(rig->display) ||
        !display_taken(rig->display, display_ticket(rig->display)))
        return;
    paint_photo(glass, ++waited_frames);
    display_show(rig->display, canvas);
}

static void a_client_that_waits_gets_a_frame_into_each_cycle(void **state)
{
    static const struct {
        struct rig_setup setup;
        int least_rate;
    } buses[] = {{{.hz = 400000}, 40}, {{.hz = 1000000}, 45}, {{.bus = RIG_SPI}, 58}};

    (void)state;
    for (size_t i = 0; i < ARRAY_SIZE(buses); i += (size_t)test_stride()) {
        uint64_t replaced;

        watch_begin(&buses[i].setup);
        for (waited_frames = -5; waited_frames < 0; waited_frames++) {
            paint_photo(glass, waited_frames);
            watch_show(false, FRAME_NS);
        }
        replaced = rig_status(watch.rig).frames_replaced;
        watch.rig->on_news = send_when_answered;
        paint_photo(glass, 0);
        watch_show(false, SECOND);
        assert_between(waited_frames, buses[i].least_rate, 62);
        assert_int_equal(rig_status(watch.rig).frames_replaced, replaced);
        rig_close(watch.rig);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(content_that_comes_and_goes_keeps_its_gray),
        cmocka_unit_test(pages_that_take_turns_share_a_free_scan),
        cmocka_unit_test(each_slide_gets_its_best),
        cmocka_unit_test(a_film_keeps_its_technique_through_black),
        cmocka_unit_test(launches_that_fall_behind_give_way_until_a_new_picture),
        cmocka_unit_test(a_clock_that_swings_causes_one_switch_at_most),
        cmocka_unit_test(a_clock_that_is_steady_for_long_is_trusted_with_a_new_picture),
        cmocka_unit_test(a_client_that_waits_gets_a_frame_into_each_cycle),
        cmocka_unit_test(captions_that_come_too_late_are_soon_expected),
        cmocka_unit_test(on_a_slow_bus_a_burst_is_no_motion_and_motion_ends),
        cmocka_unit_test(where_only_mono_is_left_each_slide_gets_its_launches),
        cmocka_unit_test(a_film_gets_its_gray_back_after_a_fault),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
