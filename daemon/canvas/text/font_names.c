#include "daemon/canvas/text/font_names.h"

#include <ctype.h>
#include <glob.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

#include "common/util.h"

#define NAME_FILLERS " -_"
#define SIX_LEVELS_DOWN "/{,*/,*/*/,*/*/*/,*/*/*/*/,*/*/*/*/*/}*"

static const struct {
    const char *extension;
    bool bitmap;
} kinds[] = {
    {".ttf", false}, {".otf", false},   {".ttc", false}, {".otb", true},
    {".pcf", true},  {".pcf.gz", true}, {".bdf", true},  {".bdf.gz", true},
};

bool font_names_match(const char *a, const char *b)
{
    for (;; a++, b++) {
        a += strspn(a, NAME_FILLERS);
        b += strspn(b, NAME_FILLERS);
        if (tolower((unsigned char)*a) != tolower((unsigned char)*b))
            return false;
        if (*a == '\0')
            return true;
    }
}

/* A file's name is in no known encoding, and replies are UTF-8: other bytes become '?'. */
static bool font_name_of(const char *path, struct font_name *font)
{
    const char *file = basename(path);
    const size_t length = strlen(file);

    for (size_t i = 0; i < ARRAY_SIZE(kinds); i++) {
        const size_t stem = length - MIN(strlen(kinds[i].extension), length);

        if (stem == 0 || stem > CANVAS_MAX_FONT_NAME ||
            strcasecmp(&file[stem], kinds[i].extension) != 0)
            continue;
        *font = (struct font_name){.bitmap = kinds[i].bitmap};
        for (size_t at = 0; at < stem; at++)
            font->name[at] = isprint((unsigned char)file[at]) ? file[at] : '?';
        return true;
    }
    return false;
}

static bool is_file(const char *path)
{
    struct stat info;

    return stat(path, &info) == 0 && S_ISREG(info.st_mode);
}

/* All that the folders hold. The caller calls globfree(). */
static glob_t folders_glob(const char *dirs)
{
    char pattern[PATH_MAX + sizeof(SIX_LEVELS_DOWN)];
    glob_t found = {0};

    while (*(dirs += strspn(dirs, ":"))) {
        size_t length = 0;

        for (; *dirs && *dirs != ':' && length + 2 < PATH_MAX; dirs++) {
            if (strchr("*?[{\\", *dirs))
                pattern[length++] = '\\';
            pattern[length++] = *dirs;
        }
        memcpy(&pattern[length], SIX_LEVELS_DOWN, sizeof(SIX_LEVELS_DOWN));
        glob(pattern, GLOB_BRACE | GLOB_APPEND, NULL, &found);
    }
    return found;
}

char *font_names_find(const char *dirs, const char *name, struct fault *fault)
{
    struct font_name font;
    char *path = NULL;

    if (strchr(name, '/')) {
        fault_set(fault, FAULT_BAD_REQUEST, "font is a name, not a path; put the file in one of %s",
                  dirs);
        return NULL;
    }
    if (font_name_of(name, &font)) {
        fault_set(fault, FAULT_NOT_FOUND, "fonts are named without the extension: \"%s\"",
                  font.name);
        return NULL;
    }

    glob_t found = folders_glob(dirs);

    for (size_t i = 0; !path && i < found.gl_pathc; i++) {
        const char *each = found.gl_pathv[i];

        if (font_name_of(each, &font) && font_names_match(font.name, name) && is_file(each))
            path = strdup(each);
    }
    globfree(&found);
    if (!path)
        fault_set(fault, FAULT_NOT_FOUND, "there is no font \"%s\" in %s; %s", name, dirs,
                  strncasecmp(name, "DejaVu", strlen("DejaVu")) == 0
                      ? "the DejaVu fonts are in the package fonts-dejavu-core"
                      : "`oledctl fonts` lists them");
    return path;
}

static int font_name_compare(const void *a, const void *b)
{
    return strcasecmp(((const struct font_name *)a)->name, ((const struct font_name *)b)->name);
}

static void list_collect(struct job *job)
{
    struct font_list *list = (struct font_list *)job;
    glob_t found = folders_glob(list->dirs);

    for (size_t i = 0; i < found.gl_pathc && list->count < ARRAY_SIZE(list->names); i++) {
        const char *path = found.gl_pathv[i];

        list->count += font_name_of(path, &list->names[list->count]) && is_file(path);
    }
    globfree(&found);
    qsort(list->names, list->count, sizeof(*list->names), font_name_compare);
}

static void list_destroy_job(struct job *job)
{
    font_list_destroy((struct font_list *)job);
}

struct font_list *font_list_create(const char *dirs)
{
    struct font_list *list = calloc(1, sizeof(*list));

    if (!list || !(list->dirs = strdup(dirs))) {
        free(list);
        return NULL;
    }
    list->job.run = list_collect;
    list->job.destroy = list_destroy_job;
    return list;
}

void font_list_destroy(struct font_list *list)
{
    if (list)
        free(list->dirs);
    free(list);
}

void font_list_describe(const struct font_list *list, cJSON *array)
{
    const struct font_name *fonts = list->names;

    for (size_t i = 0; i < list->count; i++) {
        if (i > 0 && font_names_match(fonts[i].name, fonts[i - 1].name))
            continue;

        cJSON *item = cJSON_CreateObject();

        cJSON_AddStringToObject(item, "name", fonts[i].name);
        cJSON_AddBoolToObject(item, "bitmap", fonts[i].bitmap);
        if (!cJSON_AddItemToArray(array, item))
            cJSON_Delete(item);
    }
}
