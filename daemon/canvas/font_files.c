#include "daemon/canvas/font_files.h"

#include <ctype.h>
#include <dirent.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

#include "proto/util.h"

#define MAX_DEPTH 6
#define NAME_FILLERS " -_"

static const struct {
    const char *extension;
    bool bitmap, packed;
} kinds[] = {
    {".ttf", false, false}, {".otf", false, false},  {".ttc", false, false},
    {".otb", true, false},  {".pcf", true, false},   {".pcf.gz", true, true},
    {".bdf", true, false},  {".bdf.gz", true, true},
};

/* Returns true to end the walk. */
typedef bool font_visitor(void *context, const struct font_file *file, const char *path);

struct walker {
    font_visitor *visit;
    void *context;
    int depth;
    struct stat folders[MAX_DEPTH]; /* those that it is in, which a link may lead back to */
};

struct search {
    const char *name;
    struct font_file *file;
    char *path;
};

struct listing {
    size_t count;
    struct font_file files[CANVAS_MAX_FONTS_LISTED];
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
static bool font_file_from_name(const char *file_name, struct font_file *file)
{
    const size_t length = strlen(file_name);

    for (size_t i = 0; i < ARRAY_SIZE(kinds); i++) {
        const size_t stem = length - MIN(strlen(kinds[i].extension), length);

        if (stem == 0 || stem > CANVAS_MAX_FONT_NAME ||
            strcasecmp(&file_name[stem], kinds[i].extension) != 0)
            continue;
        *file = (struct font_file){.bitmap = kinds[i].bitmap, .packed = kinds[i].packed};
        for (size_t at = 0; at < stem; at++)
            file->name[at] = isprint((unsigned char)file_name[at]) ? file_name[at] : '?';
        return true;
    }
    return false;
}

static bool walker_is_inside(const struct walker *walker, const struct stat *folder)
{
    for (int i = 0; i < walker->depth; i++) {
        if (walker->folders[i].st_dev == folder->st_dev &&
            walker->folders[i].st_ino == folder->st_ino)
            return true;
    }
    return false;
}

/* Follows links. Not fts(3): glibc's reads folders with 32-bit offsets on 32-bit systems. */
static bool walk_path(struct walker *walker, const char *path, const char *name)
{
    struct dirent **entries;
    struct font_file file;
    struct stat info;
    bool ended = false;

    if (stat(path, &info) < 0)
        return false;
    if (S_ISREG(info.st_mode))
        return font_file_from_name(name, &file) && walker->visit(walker->context, &file, path);
    if (!S_ISDIR(info.st_mode) || walker->depth == MAX_DEPTH || walker_is_inside(walker, &info))
        return false;

    const int count = scandir(path, &entries, NULL, alphasort);

    if (count < 0)
        return false;
    walker->folders[walker->depth++] = info;
    for (int i = 0; i < count; i++) {
        const char *entry = entries[i]->d_name;
        char child[PATH_MAX];

        if (!ended && entry[0] != '.' && snprintf(child, PATH_MAX, "%s/%s", path, entry) < PATH_MAX)
            ended = walk_path(walker, child, entry);
        free(entries[i]);
    }
    walker->depth--;
    free(entries);
    return ended;
}

static bool walk(const char *dirs, font_visitor *visit, void *context)
{
    struct walker walker = {.visit = visit, .context = context};
    char copy[PATH_MAX];
    char *rest = copy;

    snprintf(copy, sizeof(copy), "%s", dirs);
    while (rest) {
        char *folder = strsep(&rest, ":");

        if (walk_path(&walker, folder, ""))
            return true;
    }
    return false;
}

static bool search_visit(void *context, const struct font_file *file, const char *path)
{
    const struct search *search = context;

    if (!font_names_match(file->name, search->name))
        return false;
    *search->file = *file;
    return snprintf(search->path, PATH_MAX, "%s", path) < PATH_MAX;
}

bool font_files_find(const char *dirs, const char *name, struct font_file *file,
                     char path[PATH_MAX], struct fault *fault)
{
    struct search search = {name, file, path};
    struct font_file typed;

    path[0] = '\0';
    if (strchr(name, '/'))
        return fault_set(fault, FAULT_BAD_REQUEST,
                         "font is a name, not a path; put the file in one of %s", dirs);
    if (font_file_from_name(name, &typed))
        return fault_set(fault, FAULT_NOT_FOUND, "fonts are named without the extension: \"%s\"",
                         typed.name);
    if (walk(dirs, search_visit, &search))
        return true;
    return fault_set(fault, FAULT_NOT_FOUND, "there is no font \"%s\" in %s; %s", name, dirs,
                     strncasecmp(name, "DejaVu", strlen("DejaVu")) == 0
                         ? "the DejaVu fonts are in the package fonts-dejavu-core"
                         : "`oledctl fonts` lists them");
}

static bool listing_visit(void *context, const struct font_file *file, const char *path)
{
    struct listing *listing = context;

    (void)path;
    listing->files[listing->count++] = *file;
    return listing->count == ARRAY_SIZE(listing->files);
}

static int file_compare(const void *a, const void *b)
{
    return strcasecmp(((const struct font_file *)a)->name, ((const struct font_file *)b)->name);
}

bool font_files_list(const char *dirs, cJSON *array, struct fault *fault)
{
    struct listing *listing = calloc(1, sizeof(*listing));

    if (!listing)
        return fault_set(fault, FAULT_SYSTEM, "out of memory");
    walk(dirs, listing_visit, listing);
    qsort(listing->files, listing->count, sizeof(*listing->files), file_compare);
    for (size_t i = 0; i < listing->count; i++) {
        const struct font_file *file = &listing->files[i];

        if (i > 0 && font_names_match(file->name, file[-1].name))
            continue;

        cJSON *item = cJSON_CreateObject();

        cJSON_AddStringToObject(item, "name", file->name);
        cJSON_AddBoolToObject(item, "bitmap", file->bitmap);
        if (!cJSON_AddItemToArray(array, item))
            cJSON_Delete(item);
    }
    free(listing);
    return true;
}
