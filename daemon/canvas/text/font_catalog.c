#include "daemon/canvas/text/font_catalog.h"

#include <malloc.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "common/util.h"

/* fontconfig reads both, and writes to the first that it can. Debian keeps the second current. */
#define CACHE_FOLDERS \
    "<cachedir prefix='xdg'>fontconfig</cachedir><cachedir>/var/cache/fontconfig</cachedir>"

/* The system's configuration would add other folders than these, and hide bitmap fonts. */
static FcConfig *config_for(const char *dirs)
{
    FcConfig *config = FcConfigCreate();
    char *xml = NULL;
    size_t size;
    FILE *stream = open_memstream(&xml, &size);

    if (!stream)
        return config;
    fputs("<fontconfig>" CACHE_FOLDERS, stream);
    for (int length; *(dirs += strspn(dirs, ":")); dirs += length) {
        length = (int)strcspn(dirs, ":");
        fprintf(stream, "<dir prefix='cwd'><![CDATA[%.*s]]></dir>", length, dirs);
    }
    fputs("</fontconfig>", stream);
    if (fclose(stream) == 0 && config &&
        FcConfigParseAndLoadFromMemory(config, (const FcChar8 *)xml, FcTrue))
        FcConfigBuildFonts(config);
    free(xml);
    return config;
}

/* The system's `rules` say which families stand for sans-serif. Fonts that add nothing are cut. */
static FcFontSet *fonts_sort(FcConfig *config, FcConfig *rules, int weight)
{
    FcPattern *pattern =
        FcPatternBuild(NULL, FC_FAMILY, FcTypeString, "sans-serif", FC_WEIGHT, FcTypeInteger,
                       weight, FC_SCALABLE, FcTypeBool, FcTrue, NULL);
    FcResult result;

    if (!pattern)
        return NULL;
    if (rules)
        FcConfigSubstitute(rules, pattern, FcMatchPattern);
    FcDefaultSubstitute(pattern);

    FcFontSet *sorted = FcFontSort(config, pattern, FcTrue, NULL, &result);

    FcPatternDestroy(pattern);
    return sorted;
}

/* Changes whenever a folder's time does, in either direction: a Pi's clock may start in the past.
 */
static uint64_t folders_stamp(FcConfig *config)
{
    FcStrList *folders = config ? FcConfigGetFontDirs(config) : NULL;
    uint64_t stamp = 0;
    struct stat info;

    if (!folders)
        return 0;
    for (const FcChar8 *folder; (folder = FcStrListNext(folders));) {
        if (stat((const char *)folder, &info) == 0)
            stamp += (uint64_t)(info.st_mtim.tv_sec * SECOND + info.st_mtim.tv_nsec);
    }
    FcStrListDone(folders);
    return stamp;
}

static void catalog_build(struct job *job)
{
    struct font_catalog *catalog = (struct font_catalog *)job;

    if (catalog->config) {
        catalog->unchanged = folders_stamp(catalog->config) == catalog->stamp;
        if (catalog->unchanged)
            return;
        FcConfigDestroy(catalog->config);
    }
    catalog->config = config_for(catalog->dirs);
    if (!catalog->config)
        return;
    catalog->stamp = folders_stamp(catalog->config);

    FcConfig *rules = FcInitLoadConfig();

    catalog->by_preference[false] = fonts_sort(catalog->config, rules, FC_WEIGHT_REGULAR);
    catalog->by_preference[true] = fonts_sort(catalog->config, rules, FC_WEIGHT_BOLD);
    if (rules)
        FcConfigDestroy(rules);
    malloc_trim(0); /* Reading the fonts takes megabytes that are not needed again. */
}

static void catalog_destroy_job(struct job *job)
{
    font_catalog_destroy((struct font_catalog *)job);
}

struct font_catalog *font_catalog_create(const char *dirs, const struct font_catalog *old)
{
    struct font_catalog *catalog = calloc(1, sizeof(*catalog));

    if (!catalog || !(catalog->dirs = strdup(dirs))) {
        free(catalog);
        return NULL;
    }
    if (old && old->config) {
        catalog->config = FcConfigReference(old->config);
        catalog->stamp = old->stamp;
    }
    catalog->job.run = catalog_build;
    catalog->job.destroy = catalog_destroy_job;
    return catalog;
}

void font_catalog_destroy(struct font_catalog *catalog)
{
    if (!catalog)
        return;
    for (size_t i = 0; i < ARRAY_SIZE(catalog->by_preference); i++) {
        if (catalog->by_preference[i])
            FcFontSetDestroy(catalog->by_preference[i]);
    }
    if (catalog->config)
        FcConfigDestroy(catalog->config);
    free(catalog->dirs);
    free(catalog);
}

bool font_catalog_get(const struct font_catalog *catalog, bool bold, int rank,
                      struct font_entry *entry)
{
    const FcFontSet *set = catalog->by_preference[bold];
    FcCharSet *characters = NULL;
    FcChar8 *path = NULL;

    if (!set || rank >= set->nfont)
        return false;
    entry->index = 0;
    FcPatternGetInteger(set->fonts[rank], FC_INDEX, 0, &entry->index);
    if (FcPatternGetString(set->fonts[rank], FC_FILE, 0, &path) == FcResultMatch)
        FcPatternGetCharSet(set->fonts[rank], FC_CHARSET, 0, &characters);
    entry->path = (const char *)path;
    entry->characters = characters; /* fontconfig takes NULL for an empty set */
    return true;
}
