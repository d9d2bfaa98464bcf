#include "daemon/canvas/text/fonts.h"

#include <string.h>

#define MAX_UNPACKED_BYTES (2 * FONT_FILE_MAX_UNPACKED) /* of all open fonts together */
#define WORK_TO_OPEN (128 * 1024UL)                     /* on the event loop */
#define CATALOG_CHECK_NS (10 * SECOND)

void fonts_close(struct fonts *fonts)
{
    for (size_t i = 0; i < FONTS_OPEN; i++)
        font_file_destroy(fonts->files[i]);
    font_catalog_destroy(fonts->catalog);
    font_list_destroy(fonts->list);
    if (fonts->listing)
        job_abandon(&fonts->listing->job);
    if (fonts->opening)
        job_abandon(&fonts->opening->job);
    if (fonts->scanning)
        job_abandon(&fonts->scanning->job);
    *fonts = (struct fonts){.dirs = fonts->dirs,
                            .default_name = fonts->default_name,
                            .jobs_ended = fonts->jobs_ended + 1,
                            .files_opened = fonts->files_opened};
}

static void slot_close(struct font_file **slot)
{
    font_file_destroy(*slot);
    *slot = NULL;
}

/* Closes the least recently used fonts until there is room. If there is none, it destroys `file`.
 */
static bool fonts_add(struct fonts *fonts, struct font_file *file)
{
    for (;;) {
        struct font_file **empty = NULL, **oldest = NULL;
        size_t unpacked = file->unpacked_size;

        for (struct font_file **slot = fonts->files; slot < fonts->files + FONTS_OPEN; slot++) {
            unpacked += *slot ? (*slot)->unpacked_size : 0;
            if (!*slot)
                empty = slot;
            else if (!oldest || (*slot)->last_use < (*oldest)->last_use)
                oldest = slot;
        }
        if (empty && unpacked <= MAX_UNPACKED_BYTES) {
            file->last_use = ++fonts->uses;
            *empty = file;
            return true;
        }
        if (!oldest || (*oldest)->last_use > fonts->text_start) {
            font_file_destroy(file);
            return false;
        }
        slot_close(oldest);
    }
}

static void fonts_set_catalog(struct fonts *fonts, struct font_catalog *catalog)
{
    fonts->catalog_ns = monotonic_ns();
    if (catalog->unchanged) {
        font_catalog_destroy(catalog);
        return;
    }
    font_catalog_destroy(fonts->catalog);
    fonts->catalog = catalog;
    /* The folders have changed, so a file that could not be read gets another chance. */
    for (size_t i = 0; i < FONTS_OPEN; i++) {
        if (fonts->files[i] && !fonts->files[i]->face)
            slot_close(&fonts->files[i]);
    }
}

bool fonts_collect(struct fonts *fonts)
{
    if (fonts->opening && job_is_done(&fonts->opening->job)) {
        fonts->text_start = fonts->uses;
        fonts_add(fonts, fonts->opening);
        fonts->opening = NULL;
        fonts->files_opened++;
        fonts->jobs_ended++;
    }
    if (fonts->scanning && job_is_done(&fonts->scanning->job)) {
        fonts_set_catalog(fonts, fonts->scanning);
        fonts->scanning = NULL;
        fonts->catalog_job = ++fonts->jobs_ended;
    }
    if (fonts->listing && job_is_done(&fonts->listing->job)) {
        font_list_destroy(fonts->list);
        fonts->list = fonts->listing;
        fonts->listing = NULL;
        fonts->list_job = ++fonts->jobs_ended;
    }
    return fonts->opening || fonts->scanning || fonts->listing;
}

static void *request_defer(struct draw_context *context)
{
    context->deferred = true;
    fault_set(context->fault, FAULT_TIMEOUT,
              "the fonts are still being read; is one of the font folders (%s) on a disk or a "
              "server that hangs?",
              context->fonts->dirs);
    return NULL;
}

static void *out_of_memory(struct draw_context *context)
{
    fault_set(context->fault, FAULT_SYSTEM, "out of memory");
    return NULL;
}

static bool file_is(const struct font_file *file, const char *dirs, const char *name, int index)
{
    if (!file || !file->dirs != !dirs || file->index != index)
        return false;
    return dirs ? font_names_match(file->name, name) : strcmp(file->name, name) == 0;
}

/* The arguments are those of font_file_create(). */
static struct font_file *fonts_open(struct draw_context *context, const char *dirs,
                                    const char *name, int index)
{
    struct fonts *fonts = context->fonts;

    for (size_t i = 0; i < FONTS_OPEN; i++) {
        if (file_is(fonts->files[i], dirs, name, index)) {
            fonts->files[i]->last_use = ++fonts->uses;
            return fonts->files[i];
        }
    }
    if (context->may_defer && fonts->opening)
        return request_defer(context);
    if (!context->may_defer && !work_charge(context, WORK_TO_OPEN))
        return NULL;

    struct font_file *file = font_file_create(dirs, name, index);

    if (!file)
        return out_of_memory(context);
    if (context->may_defer) {
        fonts->opening = file;
        job_start(&file->job);
        return request_defer(context);
    }
    file->job.run(&file->job);
    if (fonts_add(fonts, file))
        return file;
    fault_set(context->fault, FAULT_LIMIT,
              "the text needs more fonts at once than can be open; split it");
    return NULL;
}

struct font_file *fonts_open_first(struct draw_context *context, const char *name)
{
    struct fonts *fonts = context->fonts;

    fonts->text_start = fonts->uses;

    struct font_file *file = fonts_open(context, fonts->dirs, name, 0);

    if (!file || file->face)
        return file;
    /* A failure is reported once and then forgotten, since the font may yet be installed. */
    *context->fault = file->fault;
    for (size_t i = 0; i < FONTS_OPEN; i++) {
        if (fonts->files[i] == file)
            slot_close(&fonts->files[i]);
    }
    return NULL;
}

struct font_file *fonts_open_default(struct draw_context *context)
{
    return fonts_open(context, context->fonts->dirs, context->fonts->default_name, 0);
}

struct font_file *fonts_open_entry(struct draw_context *context, const struct font_entry *entry)
{
    return fonts_open(context, NULL, entry->path, entry->index);
}

static void fonts_start_scan(struct fonts *fonts)
{
    if (!fonts->scanning && (fonts->scanning = font_catalog_create(fonts->dirs, fonts->catalog)))
        job_start(&fonts->scanning->job);
}

const struct font_catalog *fonts_catalog(struct draw_context *context, bool fresh)
{
    struct fonts *fonts = context->fonts;
    const bool too_old = fresh && context->may_defer && fonts->catalog_job <= context->first_job;

    if (fonts->catalog && !too_old) {
        /* A font may have been installed that suits later texts better. */
        if (context->may_defer && monotonic_ns() - fonts->catalog_ns > CATALOG_CHECK_NS)
            fonts_start_scan(fonts);
        return fonts->catalog;
    }
    if (context->may_defer || fonts->scanning) {
        fonts_start_scan(fonts);
        return fonts->scanning ? request_defer(context) : out_of_memory(context);
    }

    struct font_catalog *catalog = font_catalog_create(fonts->dirs, NULL);

    if (!catalog)
        return out_of_memory(context);
    catalog->job.run(&catalog->job);
    fonts_set_catalog(fonts, catalog);
    return fonts->catalog;
}

const struct font_list *fonts_list(struct draw_context *context)
{
    struct fonts *fonts = context->fonts;

    if (fonts->list_job > context->first_job)
        return fonts->list;
    if (!fonts->listing && (fonts->listing = font_list_create(fonts->dirs)))
        job_start(&fonts->listing->job);
    return fonts->listing ? request_defer(context) : out_of_memory(context);
}
