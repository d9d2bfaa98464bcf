/* What the lines of a user's own page mean. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <math.h>
#include <stdio.h>

#include "common/util.h"
#include "tools/dashboard/pages/own_text.h"

static struct own_text text;

static const struct row *parse_more(const char *lines)
{
    char bytes[1024];

    snprintf(bytes, sizeof(bytes), "%s", lines);
    own_text_parse(&text, bytes, strlen(bytes));
    return text.list.rows;
}

static const struct row *parse(const char *lines)
{
    text = (struct own_text){.name = "test"};
    return parse_more(lines);
}

static void assert_values(const struct row *row, const char *wanted)
{
    char values[256] = "", *end = values;

    for (int i = 0; i < row->history.count; i++)
        end += sprintf(end, i > 0 ? " %g" : "%g", row->history.values[i]);
    assert_string_equal(values, wanted);
}

static void graphs_are_read_as_they_were_meant(void **state)
{
    static const struct {
        const char *line, *values, *label, *value;
    } cases[] = {
        {"graph: 3,1,4 Power", "3 1 4", "Power", "4"},
        {"graph: 3 1 4 Power", "3 1 4", "Power", "4"},
        {"graph: 3, 1 4 Power", "3 1 4", "Power", "4"},
        {"graph: 3 , 1 , 4", "3 1 4", "", "4"},
        {"graph: 3,1,4,Energy", "3 1 4", "Energy", "4"},
        {"graph: 3,1,4, Power\t4 W", "3 1 4", "Power", "4 W"},
        {"graph: 3,1,4\t4 W", "3 1 4", "", "4 W"},
        {"graph: 5,6,7,6,5 24 h", "5 6 7 6 5", "24 h", "5"},
        {"graph: 5, 6, 7 2 rooms", "5 6 7", "2 rooms", "7"},
        {"graph: 5, 6 24 h", "5 6", "24 h", "6"},
        {"graph: 5 6 7 5GHz", "5 6 7", "5GHz", "7"},
        {"graph: 5 6 7 2024-05", "5 6 7", "2024-05", "7"},
        {"graph: 0.5,0.7 Load", "0.5 0.7", "Load", "0.7"},
        {"graph: 0.5 0.7 0.6 15 min", "0.5 0.7 0.6", "15 min", "0.6"},
        {"graph: 20,5 21,5 22,7 Air", "20.5 21.5 22.7", "Air", "22.7"},
        {"graph: 20,5 21,5 Air", "20.5 21.5", "Air", "21.5"},
        {"graph: 20,5 21 -0,25 Air", "20.5 21 -0.25", "Air", "-0.25"},
        {"graph: 20 21,5 22 Air", "20 21.5 22", "Air", "22"},
        {"graph: 20,5 21,5 22,7 24 h", "20.5 21.5 22.7", "24 h", "22.7"},
        {"graph: 20,5;21;22,7 Air", "20.5 21 22.7", "Air", "22.7"},
        {"graph: 20,5, 21,5, 22,7 Air", "20.5 21.5 22.7", "Air", "22.7"},
        {"graph: 20% 35% CPU", "20 35", "CPU", "35%"},
        {"graph: 1,2,2500000 Bytes", "1 2 2.5e+06", "Bytes", "2.5M"},
        {"graph: 42 24 h", "42", "24 h", "42"},
    };

    (void)state;
    for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
        const struct row *row = parse(cases[i].line);

        assert_string_equal(row->label, cases[i].label);
        assert_string_equal(row->value, cases[i].value);
        assert_values(row, cases[i].values);
        assert_int_equal(text.complaint_count, 0);
    }
}

static void bars_are_read_as_they_were_meant(void **state)
{
    static const struct {
        const char *line, *label, *value;
        double fraction;
    } cases[] = {
        {"bar: 62 Water", "Water", "62%", 0.62},
        {"bar: 62 % Water", "Water", "62%", 0.62},
        {"bar: 62,4% Water", "Water", "62%", 0.624},
        {"bar: 0.62 Water", "Water", "0.6%", 0.0062},
        {"bar: 62 Tank 1 of 2", "Tank 1 of 2", "62%", 0.62},
        {"bar: 62% of 8 GB", "of 8 GB", "62%", 0.62},
        {"bar: 62 /home", "/home", "62%", 0.62},
        {"bar: 62 I/O", "I/O", "62%", 0.62},
        {"bar: 62 Tank\t31 l", "Tank", "31 l", 0.62},
        {"bar: 3/8 Jobs", "Jobs", "3/8", 0.375},
        {"bar: 3 / 8 Jobs", "Jobs", "3/8", 0.375},
        {"bar: 3 /8", "", "3/8", 0.375},
        {"bar: 3 of 8 Jobs", "Jobs", "3/8", 0.375},
        {"bar: 1,5/6 Litres", "Litres", "1.5/6", 0.25},
        {"bar: 3G/8G Disk", "Disk", "3/8 G", 0.375},
        {"bar: 3 GB / 8 GB Disk", "Disk", "3/8 GB", 0.375},
        {"bar: 1234567/2000000 Bytes", "Bytes", "1.23M/2M", 0.6172835},
    };

    (void)state;
    for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
        const struct row *row = parse(cases[i].line);

        assert_string_equal(row->label, cases[i].label);
        assert_string_equal(row->value, cases[i].value);
        assert_true(row->kind == ROW_BAR && fabs(row->fraction - cases[i].fraction) < 1e-9);
    }
}

static void what_is_unclear_is_text_and_is_logged_once(void **state)
{
    static const char *const lines[] = {"graph: 20,5 Air",
                                        "graph: 5 6 7 24 h",
                                        "graph: 1,234 1,456 Bytes",
                                        "graph: 1,234,567 2,345,678",
                                        "graph: 1,,3",
                                        "graph: 1,2,,4",
                                        "graph: 1,2,nan,4",
                                        "graph: 1,2,3,x,5",
                                        "graph: 1 2 unavailable 4",
                                        "graph: 1,2,3x",
                                        "graph: 1 2 3,4,5",
                                        "graph: Power 1,2,3",
                                        "graph: 9..1 5 Load",
                                        "graph: 0..9",
                                        "graph:",
                                        "bar: nan",
                                        "bar: 3/0 Jobs",
                                        "bar: 1,234/2,000",
                                        "bar: 1 234/2 000",
                                        "bar: 500/2 000",
                                        "bar: 1.234,5",
                                        "bar: 512M/8G Disk",
                                        "bar: 3/x",
                                        "bar: 0x10",
                                        "bar: 1e99",
                                        "icon: unicorn Stable"};

    (void)state;
    for (size_t i = 0; i < ARRAY_SIZE(lines); i++) {
        assert_string_equal(parse(lines[i])->label, lines[i]);
        assert_int_equal(parse_more(lines[i])->kind, ROW_TEXT);
        assert_int_equal(text.complaint_count, 1);
    }
    parse("graph: 20,5 Air");
    parse_more("graph: -7,25 Air");
    assert_int_equal(text.complaint_count, 1);
}

static void single_values_gather_by_label(void **state)
{
    const struct row *rows = parse("graph: -10..40 1 Air\ngraph: 10 Soil\ngraph: 7 Soil");

    (void)state;
    assert_true(rows[0].scale.kind == GRAPH_FIXED && rows[0].scale.low == -10 &&
                rows[0].scale.high == 40);
    parse_more("graph: 20 Soil\ngraph: 8 Soil");
    parse_more("Door open\ngraph: 30 Soil\ngraph: 9 Soil\ngraph: 3 Air\ngraph: 4,5,6 Whole");
    assert_values(&rows[1], "10 20 30");
    assert_values(&rows[2], "7 8 9");
    assert_values(&rows[3], "1 3");
    assert_values(&rows[4], "4 5 6");
}

static void any_row_takes_an_icon(void **state)
{
    const struct row *rows =
        parse("icon: Home Hall\t19 °C\nicon:drop bar: 62 Water\nicon: sun\t5 W");

    (void)state;
    assert_true(rows[0].icon == ICON_HOME && rows[1].icon == ICON_DROP && rows[1].kind == ROW_BAR);
    assert_string_equal(rows[0].label, "Hall");
    assert_string_equal(rows[2].value, "5 W");
    assert_int_equal(icon_named("battery", strlen("battery")), ICON_BATTERY);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(graphs_are_read_as_they_were_meant),
        cmocka_unit_test(bars_are_read_as_they_were_meant),
        cmocka_unit_test(what_is_unclear_is_text_and_is_logged_once),
        cmocka_unit_test(single_values_gather_by_label),
        cmocka_unit_test(any_row_takes_an_icon),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
