/* Messages, option values and input files. */
#include "oledctl/cli.h"

#include <ctype.h>
#include <errno.h>
#include <math.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#define MESSAGE_MAX 1024

/* The length of the character at `text` if a terminal can safely be given it, else 0. */
static size_t printable_length(const uint8_t *text)
{
    /* The second byte's range rules out C1 controls, overlong forms and surrogates. */
    static const struct {
        uint8_t last_lead, length, low, high;
    } forms[] = {
        {0x1f, 0, 0, 0},       {0x7e, 1, 0, 0},       {0xc1, 0, 0, 0},       {0xc2, 2, 0xa0, 0xbf},
        {0xdf, 2, 0x80, 0xbf}, {0xe0, 3, 0xa0, 0xbf}, {0xec, 3, 0x80, 0xbf}, {0xed, 3, 0x80, 0x9f},
        {0xef, 3, 0x80, 0xbf}, {0xf0, 4, 0x90, 0xbf}, {0xf3, 4, 0x80, 0xbf}, {0xf4, 4, 0x80, 0x8f},
        {0xff, 0, 0, 0},
    };
    size_t form = 0;

    while (text[0] > forms[form].last_lead)
        form++;
    for (size_t i = 1; i < forms[form].length; i++)
        if ((text[i] & 0xc0) != 0x80 || text[1] < forms[form].low || text[1] > forms[form].high)
            return 0;
    return forms[form].length;
}

void cli_print_escaped(FILE *stream, const char *text)
{
    while (*text) {
        const size_t length = printable_length((const uint8_t *)text);

        if (length > 0)
            fwrite(text, 1, length, stream);
        else
            fprintf(stream, "\\x%02x", (uint8_t)*text);
        text += length > 0 ? length : 1;
    }
}

__attribute__((format(printf, 2, 0))) static void
message_print(const char *prefix, const char *format, va_list arguments)
{
    char message[MESSAGE_MAX];

    vsnprintf(message, sizeof(message), format, arguments);
    fflush(stdout);
    fprintf(stderr, "oledctl: %s", prefix);
    cli_print_escaped(stderr, message);
    fputc('\n', stderr);
}

enum cli_exit cli_fail(const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    message_print("", format, arguments);
    va_end(arguments);
    return CLI_FAILED;
}

void cli_warn(const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    message_print("warning: ", format, arguments);
    va_end(arguments);
}

enum cli_exit cli_usage(const struct cli *cli, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    message_print("", format, arguments);
    va_end(arguments);
    if (cli && cli->command)
        fprintf(stderr, "Try 'oledctl %s --help'.\n", cli->command);
    else
        fputs("Try 'oledctl --help'.\n", stderr);
    return CLI_USAGE;
}

bool cli_integer(const struct cli *cli, const char *option, const char *text, long min, long max,
                 long *value)
{
    /* Not base 0, which would read 010 as 8. */
    const char *digits = text + (*text == '-' || *text == '+');
    const bool hex = digits[0] == '0' && tolower((uint8_t)digits[1]) == 'x';
    char *end;

    errno = 0;
    *value = strtol(text, &end, hex ? 16 : 10);
    if (isdigit((uint8_t)*digits) && !*end && errno == 0 && *value >= min && *value <= max)
        return true;
    cli_usage(cli, "%s takes a whole number from %ld to %ld, not '%s'", option, min, max, text);
    return false;
}

bool cli_number(const struct cli *cli, const char *option, const char *text, double min, double max,
                double *value)
{
    char *end;

    *value = strtod(text, &end);
    if (end != text && !*end && isfinite(*value) && *value >= min && *value <= max)
        return true;
    cli_usage(cli, "%s takes a number from %.10g to %.10g, not '%s'", option, min, max, text);
    return false;
}

FILE *cli_open_input(const char *path, struct fault *fault)
{
    if (strcmp(path, "-") == 0)
        return stdin;

    FILE *stream = fopen(path, "rbe");
    struct stat info;

    if (!stream) {
        fault_set(fault, errno == ENOENT ? FAULT_NOT_FOUND : FAULT_SYSTEM, "can't open %s: %s",
                  path, strerror(errno));
        return NULL;
    }
    if (fstat(fileno(stream), &info) == 0 && S_ISDIR(info.st_mode)) {
        fclose(stream);
        fault_set(fault, FAULT_BAD_REQUEST, "%s is a directory", path);
        return NULL;
    }
    return stream;
}

void cli_close_input(FILE *stream)
{
    if (stream && stream != stdin)
        fclose(stream);
}
