/* Where a RAM byte lands on the glass: the SSD1306 datasheet's tables and figures. */
#include "tests/support/bare_panel.h"
#include "tests/support/unit.h"

#define UNDRIVEN (-1)

/* A stretch of one column of table 10-1 or 10-2, by the RAM rows printed at its two ends. */
struct stretch {
    int first_com, first_ram, last_com, last_ram;
};

static const struct {
    uint8_t ratio, direction, offset, start_line;
    size_t count;
    struct stretch stretches[2];
} examples[] = {
    /* Table 10-1, (a) to (f). */
    {64, 0xc0, 0, 0, 1, {{0, 0, 63, 63}}},
    {64, 0xc0, 8, 0, 2, {{0, 8, 55, 63}, {56, 0, 63, 7}}},
    {64, 0xc0, 0, 8, 2, {{0, 8, 55, 63}, {56, 0, 63, 7}}},
    {56, 0xc0, 0, 0, 1, {{0, 0, 55, 55}}},
    {56, 0xc0, 8, 0, 2, {{0, 8, 47, 55}, {56, 0, 63, 7}}},
    {56, 0xc0, 0, 8, 1, {{0, 8, 55, 63}}},
    /* Table 10-2, (a) to (g). */
    {64, 0xc8, 0, 0, 1, {{0, 63, 63, 0}}},
    {64, 0xc8, 8, 0, 2, {{0, 7, 7, 0}, {8, 63, 63, 8}}},
    {64, 0xc8, 0, 8, 2, {{0, 7, 7, 0}, {8, 63, 63, 8}}},
    {48, 0xc8, 0, 0, 1, {{0, 47, 47, 0}}},
    {48, 0xc8, 8, 0, 1, {{8, 47, 55, 0}}},
    {48, 0xc8, 0, 8, 1, {{0, 55, 47, 8}}},
    {48, 0xc8, 8, 16, 1, {{8, 63, 55, 16}}},
};

/* RAM row r has its one lit pixel in column r. */
static struct bare_panel *start_with_diagonal(const char *name)
{
    struct bare_panel *panel = bare_start((struct sim_config){.panel = name});

    for (unsigned row = 0; row < 64; row++)
        bare_put(panel, row, row / 8, (uint8_t)(1 << row % 8));
    return panel;
}

static void settle_and_look(struct bare_panel *panel)
{
    bare_wait(panel, 20 * MILLISECOND);
    bare_look(panel, 20 * MILLISECOND);
}

static int ram_row_at(const struct bare_panel *panel, int y)
{
    int row = UNDRIVEN;

    for (unsigned x = 0; x < 64; x++) {
        if (bare_light(panel, x, (unsigned)y) > 0) {
            assert_int_equal(row, UNDRIVEN);
            row = (int)x;
        }
    }
    return row;
}

static void test_tables_10_1_and_10_2(void **state)
{
    struct bare_panel *panel = start_with_diagonal("ssd1306-128x64");

    (void)state;
    for (size_t i = 0; i < ARRAY_SIZE(examples); i++) {
        int expected[64];

        bare_commands(panel, 0xa8, (uint8_t)(examples[i].ratio - 1), examples[i].direction, 0xd3,
                      examples[i].offset, 0x40 | examples[i].start_line);
        settle_and_look(panel);
        for (int com = 0; com < 64; com++)
            expected[com] = UNDRIVEN;
        for (size_t n = 0; n < examples[i].count; n++) {
            const struct stretch *s = &examples[i].stretches[n];
            const int step = (s->last_ram - s->first_ram) / (s->last_com - s->first_com);

            for (int com = s->first_com; com <= s->last_com; com++)
                expected[com] = s->first_ram + step * (com - s->first_com);
        }
        for (int com = 0; com < 64; com++)
            assert_int_equal(ram_row_at(panel, 63 - com), expected[com]);
    }
    bare_destroy(panel);
}

static void test_table_10_3(void **state)
{
    /* The row that each of the eight drawings connects to COM0, COM31, COM32 and COM63. */
    static const struct {
        uint8_t pins, direction;
        int rows[4];
    } conditions[] = {
        {0x02, 0xc0, {0, 31, 32, 63}}, {0x22, 0xc0, {32, 63, 0, 31}}, {0x02, 0xc8, {63, 32, 31, 0}},
        {0x22, 0xc8, {31, 0, 63, 32}}, {0x12, 0xc0, {0, 62, 1, 63}},  {0x32, 0xc0, {1, 63, 0, 62}},
        {0x12, 0xc8, {63, 1, 62, 0}},  {0x32, 0xc8, {62, 0, 63, 1}},
    };
    /* The 128x64 glass is wired as in drawing 7. */
    static const int y_of_pin[] = {63, 1, 62, 0};
    struct bare_panel *panel = start_with_diagonal("ssd1306-128x64");

    (void)state;
    for (size_t i = 0; i < ARRAY_SIZE(conditions); i++) {
        bare_commands(panel, 0xda, conditions[i].pins, conditions[i].direction);
        settle_and_look(panel);
        for (size_t pin = 0; pin < ARRAY_SIZE(y_of_pin); pin++)
            assert_int_equal(ram_row_at(panel, y_of_pin[pin]), conditions[i].rows[pin]);
    }
    bare_destroy(panel);
}

static void test_wrong_com_pins_lose_every_other_row(void **state)
{
    struct bare_panel *panel = start_with_diagonal("ssd1306-128x32");

    (void)state;
    bare_commands(panel, 0xda, 0x12, 0xa8, 0x3f);
    settle_and_look(panel);
    for (int y = 0; y < 32; y++)
        assert_int_equal(ram_row_at(panel, y), 2 * y + 1);
    bare_destroy(panel);
}

static void test_address_pointer_figures(void **state)
{
    /* After the setup and so many dark bytes, the next one lands here. */
    static const struct {
        uint8_t setup[8];
        size_t skipped;
        int column, page;
    } cases[] = {
        /* Figures 10-1 and 10-2: page mode stays in its page. */
        {{0x20, 0x02, 0xb2, 0x03, 0x10, 0xe3, 0xe3, 0xe3}, 0, 3, 2},
        {{0x20, 0x02, 0xb2, 0x0f, 0x17, 0xe3, 0xe3, 0xe3}, 1, 0, 2},
        /* Figure 10-3: horizontal. */
        {{0x20, 0x00, 0x21, 0, 127, 0x22, 0, 7}, 128, 0, 1},
        {{0x20, 0x00, 0x21, 0, 127, 0x22, 0, 7}, 1024 + 5, 5, 0},
        /* Figure 10-4: vertical. */
        {{0x20, 0x01, 0x21, 0, 127, 0x22, 0, 7}, 7, 0, 7},
        {{0x20, 0x01, 0x21, 0, 127, 0x22, 0, 7}, 8, 1, 0},
        {{0x20, 0x01, 0x21, 0, 127, 0x22, 0, 7}, 1024 + 1, 0, 1},
        /* Figure 10-5: a window. */
        {{0x20, 0x00, 0x21, 2, 125, 0x22, 1, 6}, 123, 125, 1},
        {{0x20, 0x00, 0x21, 2, 125, 0x22, 1, 6}, 124, 2, 2},
        {{0x20, 0x00, 0x21, 2, 125, 0x22, 1, 6}, 124 * 6, 2, 1},
    };

    (void)state;
    for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
        struct bare_panel *panel = bare_start((struct sim_config){0});

        bare_send(panel, false, cases[i].setup, sizeof(cases[i].setup));
        bare_repeat(panel, true, 0, cases[i].skipped);
        bare_data(panel, 0x04);
        assert_only_pixel(panel, cases[i].column, 8 * cases[i].page + 2);
        bare_destroy(panel);
    }
}

static void test_the_pointer_wraps_when_its_room_is_used(void **state)
{
    static const unsigned windows[] = {10 * 3, 10 * 3, 10}, rooms[] = {26, 26, 6};

    (void)state;
    for (size_t addressing = 0; addressing < ARRAY_SIZE(windows); addressing++) {
        struct bare_panel *panel = bare_start((struct sim_config){0});

        bare_commands(panel, 0x20, (uint8_t)addressing, 0x21, 20, 29, 0x22, 2, 4);
        bare_repeat(panel, true, 0, 4);
        assert_int_equal(sim_pointer(panel->sim).paged, addressing == 2);
        assert_int_equal(sim_pointer(panel->sim).window, windows[addressing]);
        assert_int_equal(sim_pointer(panel->sim).room, rooms[addressing]);
        bare_repeat(panel, true, 0, rooms[addressing]);
        assert_int_equal(sim_pointer(panel->sim).column, 20);
        assert_int_equal(sim_pointer(panel->sim).line, 2);
        bare_destroy(panel);
    }
}

static void test_blank_ram_shows_only_what_was_written(void **state)
{
    struct bare_panel *panel = bare_create((struct sim_config){.blank_ram = true});

    (void)state;
    bare_commands(panel, 0x8d, 0x14, 0xa1, 0xc8, 0xaf);
    bare_put(panel, 5, 1, 0x01);
    assert_only_pixel(panel, 5, 8);
    bare_destroy(panel);
}

static void test_segment_remap_affects_later_data_only(void **state)
{
    struct bare_panel *panel = bare_start((struct sim_config){0});

    (void)state;
    bare_put(panel, 5, 0, 0x01);
    bare_commands(panel, 0xa0);
    assert_only_pixel(panel, 5, 0);
    bare_put(panel, 122, 0, 0x02);
    assert_only_pixel(panel, 5, 1);
    bare_destroy(panel);
}

static void test_corners_of_each_paged_glass(void **state)
{
    static const struct {
        const char *name;
        unsigned width, height, upright_column, mirrored_column;
    } glasses[] = {
        {"ssd1306-128x64", 128, 64, 0, 0}, {"ssd1306-128x32", 128, 32, 0, 0},
        {"ssd1306-96x16", 96, 16, 0, 32},  {"ssd1306-72x40", 72, 40, 28, 28},
        {"ssd1306-64x48", 64, 48, 32, 32}, {"ssd1306-64x32", 64, 32, 32, 32},
        {"ssd1315-128x64", 128, 64, 0, 0}, {"ssd1309-128x64", 128, 64, 0, 0},
        {"sh1106-128x64", 128, 64, 2, 2},
    };

    (void)state;
    for (size_t i = 0; i < ARRAY_SIZE(glasses); i++) {
        struct bare_panel *panel = bare_start((struct sim_config){.panel = glasses[i].name});

        assert_int_equal(sim_width(panel->sim), glasses[i].width);
        assert_int_equal(sim_height(panel->sim), glasses[i].height);
        bare_put(panel, glasses[i].upright_column, 0, 0x01);
        assert_only_pixel(panel, 0, 0);
        bare_put(panel, glasses[i].upright_column, 0, 0x00);
        bare_commands(panel, 0xa0, 0xc0);
        bare_put(panel, glasses[i].mirrored_column, 0, 0x01);
        assert_only_pixel(panel, (int)glasses[i].width - 1, (int)glasses[i].height - 1);
        assert_int_equal(sim_report(panel->sim)->unknown_commands, 0);
        bare_destroy(panel);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_tables_10_1_and_10_2),
        cmocka_unit_test(test_table_10_3),
        cmocka_unit_test(test_wrong_com_pins_lose_every_other_row),
        cmocka_unit_test(test_address_pointer_figures),
        cmocka_unit_test(test_the_pointer_wraps_when_its_room_is_used),
        cmocka_unit_test(test_blank_ram_shows_only_what_was_written),
        cmocka_unit_test(test_segment_remap_affects_later_data_only),
        cmocka_unit_test(test_corners_of_each_paged_glass),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
