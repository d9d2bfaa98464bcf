#include "daemon/log.h"

#include <stdarg.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <syslog.h>
#include <unistd.h>

#include "common/utf8.h"
#include "common/util.h"

enum {
    MESSAGE_SIZE = 1024,
    ESCAPE_LENGTH = 4,
};

/* systemd.exec(5): $JOURNAL_STREAM names the stream, which a shell may since have redirected. */
static bool stderr_is_journal(void)
{
    const char *stream = getenv("JOURNAL_STREAM");
    struct stat status;
    char own[48];

    if (!stream || fstat(STDERR_FILENO, &status) < 0)
        return false;
    snprintf(own, sizeof(own), "%ju:%ju", (uintmax_t)status.st_dev, (uintmax_t)status.st_ino);
    return strcmp(stream, own) == 0;
}

/* UTF-8 sorts as its code points do, so the bounds can be compared as bytes. */
static bool is_control(const char *character, size_t length)
{
    static const struct {
        const char *first, *last;
    } ranges[] = {
        {"\x01", "\x1f"},
        {"\x7f", "\xc2\x9f"},             /* DEL, and C1, which terminals obey as they do ESC */
        {"\xe2\x80\xa8", "\xe2\x80\xae"}, /* line breaks, and changes of the writing direction */
        {"\xe2\x81\xa6", "\xe2\x81\xa9"},
    };

    for (size_t i = 0; i < ARRAY_SIZE(ranges); i++)
        if (strncmp(character, ranges[i].first, length) >= 0 &&
            strncmp(character, ranges[i].last, length) <= 0)
            return true;
    return false;
}

/* `out` has room for ESCAPE_LENGTH bytes for each one of `text`. */
static void escape(const char *text, char *out)
{
    for (const char *end = text + strlen(text); text < end;) {
        const size_t length = utf8_sequence_length(text, (size_t)(end - text));

        if (length == 0 || is_control(text, length)) {
            out += snprintf(out, ESCAPE_LENGTH + 1, "\\x%02x", (uint8_t)*text++);
        } else {
            out = mempcpy(out, text, length);
            text += length;
        }
    }
    *out = '\0';
}

__attribute__((format(printf, 3, 0))) static void log_line(int priority, const char *label,
                                                           const char *format, va_list arguments)
{
    char message[MESSAGE_SIZE], escaped[MESSAGE_SIZE * ESCAPE_LENGTH];

    vsnprintf(message, sizeof(message), format, arguments);
    escape(message, escaped);
    if (stderr_is_journal())
        fprintf(stderr, "<%d>%s\n", priority, escaped);
    else
        fprintf(stderr, "oledd: %s%s\n", label, escaped);
}

void log_error(const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    log_line(LOG_ERR, "error: ", format, arguments);
    va_end(arguments);
}

void log_warning(const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    log_line(LOG_WARNING, "warning: ", format, arguments);
    va_end(arguments);
}

void log_info(const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    log_line(LOG_INFO, "", format, arguments);
    va_end(arguments);
}
