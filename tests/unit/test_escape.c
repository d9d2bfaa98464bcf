/* The removal of a terminal's escape sequences. */
#include <stdio.h>

#include "common/escape.h"
#include "common/util.h"
#include "tests/support/unit.h"

static const struct {
    const char *given, *left;
} cases[] = {
    {"\033[32mOK\033(B\033[m done", "OK done"}, /* tput setaf 2 and sgr0, under xterm */
    {"\033[38:2::255:0:0ma\033[?25l\033[>4;2m\033[2 qb", "ab"},
    {"\0337a\0338\033c\033=\033#8b\033%G", "ab"},
    {"\033]0;títle\aa\033]8;;file:///x\033\\link\033]8;;\033\\", "alink"},
    {"\033Pq#0;2;0\033\\a\033_Gi=1\033\\b\033ktitle\033\\", "ab"},
    {"\033]0;never closed\nnext\a", "0;never closed\nnext\a"},
    {"\033]Hello", "Hello"},
    {"a\033Pb\033Xc\033^d\033_é\033kf\033", "abcdéf"},
    {"\033]Hello\033[0m \\ \033]0;title\a", "Hello \\ "},
    {"\033[1\033[2ma\033\033[mb", "ab"},
    {"\033[°\033\ta\033[3", "°\ta"},
    {"[1m] plain\r\n", "[1m] plain\r\n"},
};

static void only_sequences_go(void **state)
{
    (void)state;
    for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
        char text[80];

        snprintf(text, sizeof(text), "%s", cases[i].given);
        text[escape_strip(text, strlen(text))] = '\0';
        assert_string_equal(text, cases[i].left);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(only_sequences_go)};

    return cmocka_run_group_tests(tests, NULL, NULL);
}
