/*
 * The open fonts, the catalog and the list of names. Nothing is read until a request needs it. One
 * that may be deferred then starts a job and fails with context->deferred set, so that a slow or
 * hung folder holds up no other. Any other request reads it on the spot.
 */
#ifndef DAEMON_CANVAS_TEXT_FONTS_H
#define DAEMON_CANVAS_TEXT_FONTS_H

#include "daemon/canvas/painter.h"
#include "daemon/canvas/text/font_catalog.h"
#include "daemon/canvas/text/font_file.h"
#include "daemon/canvas/text/font_names.h"

#define FONTS_OPEN 24

/* All zeros, besides the two strings, is a valid start. */
struct fonts {
    const char *dirs;
    const char *default_name;

    struct font_file *files[FONTS_OPEN];
    struct font_catalog *catalog;
    struct font_list *list;

    /* The running jobs, each of them or NULL. */
    struct font_file *opening;
    struct font_catalog *scanning;
    struct font_list *listing;

    uint64_t jobs_ended, files_opened;
    uint64_t catalog_job, list_job; /* jobs_ended, when each was last made or checked */
    int64_t catalog_ns;
    uint64_t uses;
    uint64_t text_start; /* files used since then are in the present text, and stay open */
};

/* Closes everything; the next text starts afresh. */
void fonts_close(struct fonts *fonts);
/* Takes the results of the jobs that are done, between requests. True while any still runs. */
bool fonts_collect(struct fonts *fonts);

/* These return NULL with a fault. Files are valid until the next fonts_open_first(). */
struct font_file *fonts_open_first(struct draw_context *context, const char *name);
/* These two may give a file that has no face, because it can't be read. */
struct font_file *fonts_open_default(struct draw_context *context);
struct font_file *fonts_open_entry(struct draw_context *context, const struct font_entry *entry);
/*
 * These two are valid until the end of the request. The list is newer than the request, and so is
 * a catalog that is asked for as `fresh`.
 */
const struct font_catalog *fonts_catalog(struct draw_context *context, bool fresh);
const struct font_list *fonts_list(struct draw_context *context);

#endif
