#include "tools/dashboard/facts/root.h"

#include <fcntl.h>
#include <fnmatch.h>
#include <math.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

bool root_path(const char *root, const char *path, char whole[PATH_MAX])
{
    return snprintf(whole, PATH_MAX, "%s%s", root, path) < PATH_MAX;
}

FILE *root_open(const char *root, const char *path)
{
    char whole[PATH_MAX];

    return root_path(root, path, whole) ? fopen(whole, "re") : NULL;
}

bool root_read(const char *root, const char *path, char *text, size_t size)
{
    char whole[PATH_MAX];
    const int fd = root_path(root, path, whole) ? open(whole, O_RDONLY | O_CLOEXEC) : -1;
    ssize_t length = fd < 0 ? 0 : read(fd, text, size - 1);

    if (fd >= 0)
        close(fd);
    if (length > 0 && text[length - 1] == '\n')
        length--;
    text[length > 0 ? length : 0] = '\0';
    return length > 0;
}

double root_read_number(const char *root, const char *path)
{
    char text[64], *end;

    root_read(root, path, text, sizeof(text));

    const double number = strtod(text, &end);

    return end == text ? NAN : number;
}

glob_t root_glob(const char *root, const char *format, ...)
{
    char pattern[PATH_MAX], whole[PATH_MAX];
    glob_t files = {0};
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(pattern, sizeof(pattern), format, arguments);
    va_end(arguments);
    if (root_path(root, pattern, whole))
        glob(whole, GLOB_BRACE, NULL, &files);
    return files;
}

const char *root_match(const char *root, const glob_t *files, size_t index)
{
    return files->gl_pathv[index] + strlen(root);
}

bool name_is_among(const char *name, const char *const *patterns)
{
    while (*patterns && fnmatch(*patterns, name, FNM_CASEFOLD) != 0)
        patterns++;
    return *patterns != NULL;
}
