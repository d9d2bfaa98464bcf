#include <stdlib.h>

#include "common/base64.h"
#include "common/utf8.h"
#include "common/util.h"
#include "proto/json.h"
#include "proto/limits.h"
#include "tests/support/unit.h"

static void test_refuses_with_cause_and_place(void **state)
{
    static const struct {
        const char *text, *cause;
        size_t offset;
    } cases[] = {
        {"", "expected a value, found the end", 0},
        {"{} x", "expected nothing after the value, found 'x'", 3},
        {"{\"a\":1,}", "expected a key in double quotes, found '}'", 7},
        {"{'a':1}", "expected a key in double quotes", 1},
        {"{\"a\" 1}", "expected ':'", 5},
        {"[1 2]", "expected ',' or ']'", 3},
        {"[1,]", "expected a value", 3},
        {"1e999", "too large", 5},
        {"01", "can't start with 0", 1},
        {"0x81", "hex needs quotes", 1},
        {"1.", "expected a digit", 2},
        {"-", "expected a digit", 1},
        {"NaN", "expected a value", 0},
        {"\f1", "found byte 0x0c", 0},
        {"\"a", "closing quote", 2},
        {"\"a\tb\"", "must be escaped", 2},
        {"\"a\\u0000b\"", "can't hold \\u0000", 8},
        {"\"\\u12\"", "four hex digits", 5},
        {"\"\\q\"", "after a backslash", 2},
        {"\"\\ud83d\"", "half a surrogate pair", 7},
        {"\"\\ude00\"", "half a surrogate pair", 7},
        {"\"\xb0\"", "not valid UTF-8", 1},
        {"\"\xc0\xaf\"", "not valid UTF-8", 1},
        {"\"\xed\xa0\x80\"", "not valid UTF-8", 1},
        {"\"\xf4\x90\x80\x80\"", "not valid UTF-8", 1},
        {"\"\xe2\x82", "not valid UTF-8", 1},
    };

    (void)state;
    for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
        struct fault fault;
        size_t offset;

        assert_null(json_parse(cases[i].text, strlen(cases[i].text), &offset, &fault));
        assert_int_equal(fault.code, FAULT_BAD_REQUEST);
        assert_contains(fault.message, cases[i].cause);
        assert_int_equal(offset, cases[i].offset);
    }
}

static void test_reads_only_the_given_length(void **state)
{
    const char text[] = " [\"\\ud83d\\ude00°\\n\", -0.5e1, true, null, {}]\r\njunk";
    struct fault fault;
    cJSON *array = json_parse(text, strlen(text) - strlen("junk"), NULL, &fault);

    (void)state;
    assert_int_equal(cJSON_GetArraySize(array), 5);
    assert_string_equal(array->child->valuestring, "\U0001f600°\n");
    assert_int_equal(array->child->next->valueint, -5);
    cJSON_Delete(array);
}

static void test_limits_the_depth(void **state)
{
    char text[2 * (LIMIT_JSON_DEPTH + 1)];
    struct fault fault;

    (void)state;
    memset(text, '[', sizeof(text) / 2);
    memset(text + sizeof(text) / 2, ']', sizeof(text) / 2);
    assert_null(json_parse(text, sizeof(text), NULL, &fault));
    assert_int_equal(fault.code, FAULT_LIMIT);

    cJSON *deepest = json_parse(text + 1, sizeof(text) - 2, NULL, &fault);

    assert_non_null(deepest);
    cJSON_Delete(deepest);
}

static void test_finds_the_id_as_written_even_before_an_error(void **state)
{
    const char text[] = "{\"a\":{\"id\":1},\"id\": 18446744073709551615 ,oops";
    struct json_survey survey;
    struct fault fault;

    (void)state;
    assert_null(json_parse_request(text, strlen(text), &survey, &fault));
    assert_int_equal(survey.id_length, 20);
    assert_memory_equal(survey.id, "18446744073709551615", 20);
}

/* RFC 4648, section 10. */
static void test_base64_vectors(void **state)
{
    static const char *const encoded[] = {"",         "Zg==",     "Zm8=",    "Zm9v",
                                          "Zm9vYg==", "Zm9vYmE=", "Zm9vYmFy"};

    (void)state;
    for (size_t i = 0; i < ARRAY_SIZE(encoded); i++) {
        char *text = base64_encode((const uint8_t *)"foobar", i);
        uint8_t bytes[6];
        size_t length;
        struct fault fault;

        assert_string_equal(text, encoded[i]);
        assert_true(base64_decode(text, bytes, sizeof(bytes), &length, &fault));
        assert_int_equal(length, i);
        assert_memory_equal(bytes, "foobar", i);
        free(text);
    }
}

static void test_base64_round_trips_every_byte(void **state)
{
    uint8_t bytes[768], back[sizeof(bytes)];
    size_t length;
    struct fault fault;

    (void)state;
    for (size_t i = 0; i < sizeof(bytes); i++)
        bytes[i] = (uint8_t)i;

    char *text = base64_encode(bytes, sizeof(bytes));

    assert_true(base64_decode(text, back, sizeof(back), &length, &fault));
    assert_memory_equal(back, bytes, sizeof(bytes));
    free(text);
}

static void test_base64_edges(void **state)
{
    uint8_t bytes[3] = {0};
    size_t length;
    struct fault fault;

    (void)state;
    assert_true(base64_decode("Zm9v\r\nYg\n", bytes, 2, &length, &fault));
    assert_int_equal(length, 4);
    assert_memory_equal(bytes, "fo", 3);
    assert_false(base64_decode("Zm9v-g==", NULL, 0, &length, &fault));
    assert_string_equal(fault.message, "character 5 is not base64");
    assert_false(base64_decode("Zg==Zg==", NULL, 0, &length, &fault));
    assert_false(base64_decode("Zm9vY", NULL, 0, &length, &fault));
    assert_contains(fault.message, "middle of a byte");
}

static void test_utf8_clip_and_scrub(void **state)
{
    char text[] = "a\xff€\xe2\x82";

    (void)state;
    assert_int_equal(utf8_clip("a€b", 3), 1);
    assert_int_equal(utf8_clip("a€b", 4), 4);
    assert_int_equal(utf8_clip("a€b", 9), 5);
    utf8_scrub(text, strlen(text));
    assert_string_equal(text, "a?€??");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_refuses_with_cause_and_place),
        cmocka_unit_test(test_reads_only_the_given_length),
        cmocka_unit_test(test_limits_the_depth),
        cmocka_unit_test(test_finds_the_id_as_written_even_before_an_error),
        cmocka_unit_test(test_base64_vectors),
        cmocka_unit_test(test_base64_round_trips_every_byte),
        cmocka_unit_test(test_base64_edges),
        cmocka_unit_test(test_utf8_clip_and_scrub),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
