/* What the real buses decide without a device: the clock, and the names of lines and nodes. */
#include "tests/support/unit.h"

#include "common/util.h"
#include "daemon/bus/clock.h"
#include "daemon/bus/gpio.h"

static void clock_is_the_declared_one_unless_timing_contradicts_it(void **state)
{
    static const struct {
        uint32_t declared, timed, hz, measured_hz;
        const char *advice;
    } cases[] = {
        {400000, 390000, 400000, 400000, NULL},
        {400000, 420000, 400000, 400000, NULL},
        {400000, 0, 400000, 400000, NULL},
        {400000, 340000, 400000, 340000, NULL},
        {400000, 160000, 400000, 160000, "oledctl doctor"},
        {100000, 160000, 400000, 160000, "set to 100 kHz but runs at about 160 kHz"},
        {1000000, 1250000, 1500000, 1250000, "--bus-hz"},
        {2000000, 1700000, 2000000, 1700000, NULL},
        {400000, 30000000, 400000, 400000, NULL},
        {0, 101000, 100000, 100000, NULL},
        {0, 300000, 400000, 300000, NULL},
        {0, 30000000, 1000000, 100000, "unknown"},
        {0, 0, 1000000, 100000, "unknown"},
    };

    (void)state;
    for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
        struct bus_traits traits = {.declared_hz = cases[i].declared};
        struct bus_survey survey = {0};

        clock_reconcile(&traits, cases[i].timed);
        clock_advise(&traits, survey.advice, sizeof(survey.advice));
        assert_int_equal(traits.hz, cases[i].hz);
        assert_int_equal(traits.measured_hz, cases[i].measured_hz);
        if (cases[i].advice)
            assert_contains(survey.advice, cases[i].advice);
        else
            assert_string_equal(survey.advice, "");
    }
}

static void lines_are_named_as_users_name_them(void **state)
{
    static const struct {
        const char *text, *chip;
        unsigned offset;
    } cases[] = {
        {"25", "", 25},
        {"08", "", 8},
        {"GPIO25", "", 25},
        {"gpio4", "", 4},
        {"gpiochip1:0", "gpiochip1", 0},
        {"/dev/gpiochip4:17", "/dev/gpiochip4", 17},
        {"INT34BB:00:3", "INT34BB:00", 3},
    };

    (void)state;
    for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
        struct gpio_name name;
        struct fault fault;

        assert_true(gpio_parse(cases[i].text, &name, &fault));
        assert_string_equal(name.chip, cases[i].chip);
        assert_int_equal(name.offset, cases[i].offset);
    }
}

static void other_line_names_are_refused(void **state)
{
    static const char *const texts[] = {"",     "-1",  "+1",        " 1",    "25x",       "0x19",
                                        "GPIO", ":25", "gpiochip0", "chip:", "4294967321"};

    (void)state;
    for (size_t i = 0; i < ARRAY_SIZE(texts); i++) {
        struct gpio_name name;
        struct fault fault;

        assert_false(gpio_parse(texts[i], &name, &fault));
        assert_int_equal(fault.code, FAULT_BAD_REQUEST);
        assert_contains(fault.message, "CHIP:OFFSET");
    }
}

static void a_node_that_is_no_bus_is_never_opened(void **state)
{
    const struct bus_config config = {.device = "/dev/null"};
    const struct bus_target target = {0};
    struct bus_survey survey;
    struct fault fault;

    (void)state;
    assert_null(bus_open(&config, &target, &survey, &fault));
    assert_int_equal(fault.code, FAULT_BAD_REQUEST);
    assert_contains(fault.message, "\"/dev/null\" is not a bus");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(clock_is_the_declared_one_unless_timing_contradicts_it),
        cmocka_unit_test(lines_are_named_as_users_name_them),
        cmocka_unit_test(other_line_names_are_refused),
        cmocka_unit_test(a_node_that_is_no_bus_is_never_opened),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
