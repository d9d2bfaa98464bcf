#include <fcntl.h>
#include <stdio.h>
#include <uchar.h>
#include <unistd.h>

#include "common/textfile.h"
#include "common/util.h"
#include "tests/support/unit.h"

#define MAX_LINE 16
#define assert_reads(bytes, expected) check_reads(bytes, sizeof(bytes) - 1, expected)

/* Each line is followed by '|', or by '!' if it is bad. */
static void check_reads(const void *bytes, size_t size, const char *expected)
{
    FILE *stream = fmemopen((void *)bytes, size, "r");
    struct textfile *file = textfile_open(stream, MAX_LINE);
    enum textfile_result result;
    struct fault fault;
    char all[256] = "";
    char *end = all;
    char *line;

    for (size_t number = 1; (result = textfile_next(file, &line, &fault)) != TEXTFILE_END;) {
        assert_int_not_equal(result, TEXTFILE_ERROR);
        assert_int_equal(textfile_line_number(file), number++);
        end = stpcpy(stpcpy(end, line), result == TEXTFILE_LINE ? "|" : "!");
    }
    assert_string_equal(all, expected);
    textfile_close(file);
    fclose(stream);
}

static size_t unit_put(uint8_t *bytes, uint32_t unit, size_t size, bool big_endian)
{
    for (size_t i = 0; i < size; i++)
        bytes[big_endian ? size - 1 - i : i] = (uint8_t)(unit >> 8 * i);
    return size;
}

static void check_wide_forms(const char16_t *utf16, const char32_t *utf32, const char *expected)
{
    for (int big_endian = 0; big_endian <= 1; big_endian++) {
        uint8_t bytes[256];
        size_t size = 0;

        for (const char16_t *unit = utf16; *unit; unit++)
            size += unit_put(bytes + size, *unit, 2, big_endian);
        check_reads(bytes, size, expected);
        size = 0;
        for (const char32_t *unit = utf32; *unit; unit++)
            size += unit_put(bytes + size, *unit, 4, big_endian);
        check_reads(bytes, size, expected);
    }
}

#define assert_every_encoding_reads(text, expected)     \
    do {                                                \
        assert_reads(text, expected);                   \
        check_wide_forms(u"" text, U"" text, expected); \
    } while (0)

static void encodings_read_alike_with_or_without_a_mark(void **state)
{
    (void)state;
    assert_every_encoding_reads("ab\n°€😀\n", "ab|°€😀|");
    assert_every_encoding_reads("\ufeffab\n°€😀\n", "ab|°€😀|");
    assert_every_encoding_reads("\ufeff€\n\ufeffb\n\x1a", "€|b|");
    assert_every_encoding_reads("\ufeff", "");
}

static void line_endings_read_alike(void **state)
{
    (void)state;
    assert_every_encoding_reads("a\nb\r\nc\rd", "a|b|c|d|");
    assert_every_encoding_reads("a\r\n\r\nb\n\n", "a||b||");
    assert_every_encoding_reads("\r\nab\r\n", "|ab|");
    assert_every_encoding_reads("\n\nab", "||ab|");
    assert_reads("\n", "|");
    assert_reads("a", "a|");
}

static void stray_nuls_do_not_make_a_file_wide(void **state)
{
    (void)state;
    assert_reads("\0S,0x3C\nnext", "?S,0x3C!next|");
    assert_reads("\0\0\0S,0x3C\nnext", "???S,0x3C!next|");
}

static void a_bad_line_spoils_only_itself(void **state)
{
    (void)state;
    assert_reads("# 21\xb0z\nok", "# 21?z!ok|");
    assert_reads("cut \xe2\x82\nok", "cut ?!ok|");
    assert_reads("ab\xc0\xaf\xed\xa0\x80\xf4\x90\x80\x80\nok", "ab??\?!ok|");
    assert_reads("\xff\xfe\x3d\xd8\n\0z\0", "?!z|");
    assert_reads("\xff\xfez\0\n\0z", "z|?!");
}

static void a_long_line_is_cut_between_characters(void **state)
{
    (void)state;
    assert_every_encoding_reads("0123456789abcdef\nok", "0123456789abcdef|ok|");
    assert_every_encoding_reads("0123456789abcdefgh\r\nok", "0123456789abcdef!ok|");
    assert_every_encoding_reads("0123456789abcde€z", "0123456789abcde!");
}

static void a_fault_names_the_cause(void **state)
{
    FILE *stream = fmemopen("caf\xe9", 4, "r");
    struct textfile *file = textfile_open(stream, MAX_LINE);
    struct fault fault;
    char *line;

    (void)state;
    assert_int_equal(textfile_next(file, &line, &fault), TEXTFILE_BAD_LINE);
    assert_string_equal(fault.message, "column 4 is not valid UTF-8; save the file as UTF-8");
    textfile_close(file);
    fclose(stream);
}

/* On a pipe that can't block, reading too far shows as an error. */
static void nothing_is_read_beyond_the_line(void **state)
{
    static const char *const inputs[] = {"\n", "\r", "a\n", "ab\r", "€\n"};

    (void)state;
    for (size_t i = 0; i < ARRAY_SIZE(inputs); i++) {
        int ends[2];
        struct fault fault;
        char *line;

        assert_int_equal(pipe2(ends, O_NONBLOCK), 0);
        assert_int_equal(write(ends[1], inputs[i], strlen(inputs[i])), strlen(inputs[i]));

        FILE *stream = fdopen(ends[0], "r");
        struct textfile *file = textfile_open(stream, MAX_LINE);

        assert_int_equal(textfile_next(file, &line, &fault), TEXTFILE_LINE);
        assert_int_equal(textfile_next(file, &line, &fault), TEXTFILE_ERROR);
        textfile_close(file);
        fclose(stream);
        close(ends[1]);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(encodings_read_alike_with_or_without_a_mark),
        cmocka_unit_test(line_endings_read_alike),
        cmocka_unit_test(stray_nuls_do_not_make_a_file_wide),
        cmocka_unit_test(a_bad_line_spoils_only_itself),
        cmocka_unit_test(a_long_line_is_cut_between_characters),
        cmocka_unit_test(a_fault_names_the_cause),
        cmocka_unit_test(nothing_is_read_beyond_the_line),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
