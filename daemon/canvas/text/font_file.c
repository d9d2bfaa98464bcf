#include "daemon/canvas/text/font_file.h"

#include <errno.h>
#include <hb-ft.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include FT_GZIP_H
#include FT_MODULE_H

#include "common/util.h"
#include "daemon/canvas/text/characters.h"
#include "daemon/canvas/text/font_names.h"

#define SIZES_OPEN 12
#define GLYPH_CACHE_BYTES (128 * 1024UL)
#define GZIP_LENGTH_BYTES 4 /* RFC 1952: the last ones, low byte first */
#define WARM_UP_SIZE 12
#define BEFORE_PRIVATE_USE 0xdfff

/*
 * FreeType 2.12 never sets the byte count of a new glyph cache. Unless its memory comes cleared,
 * the cache takes itself for full and keeps nothing.
 */
static void *heap_alloc(FT_Memory heap, long size)
{
    (void)heap;
    return calloc(1, (size_t)size);
}

static void *heap_resize(FT_Memory heap, long old_size, long size, void *block)
{
    (void)heap, (void)old_size;
    return realloc(block, (size_t)size);
}

static void heap_free(FT_Memory heap, void *block)
{
    (void)heap;
    free(block);
}

static struct FT_MemoryRec_ cleared_heap = {
    .alloc = heap_alloc, .free = heap_free, .realloc = heap_resize};

static bool file_inflate(struct font_file *file, const uint8_t *packed, size_t packed_size)
{
    FT_ULong size = 0;

    for (size_t i = 1; i <= MIN(packed_size, GZIP_LENGTH_BYTES); i++)
        size = size << 8 | packed[packed_size - i];
    if (size == 0 || size > FONT_FILE_MAX_UNPACKED)
        return fault_set(&file->fault, FAULT_LIMIT,
                         "%s is damaged, or unpacks to more than %lu bytes; try it unpacked",
                         file->path, FONT_FILE_MAX_UNPACKED);
    file->unpacked = malloc(size);
    if (!file->unpacked)
        return fault_set(&file->fault, FAULT_SYSTEM, "out of memory");
    file->unpacked_size = size;
    if (FT_Gzip_Uncompress(&cleared_heap, file->unpacked, &size, packed, packed_size))
        return fault_set(&file->fault, FAULT_SYSTEM, "%s is not a sound gzip file", file->path);
    return true;
}

/* FreeType can read gzip itself, but then inflates from the start for each glyph. */
static bool file_unpack(struct font_file *file, FILE *stream)
{
    uint8_t *packed = malloc(FONT_FILE_MAX_UNPACKED);

    if (!packed)
        return fault_set(&file->fault, FAULT_SYSTEM, "out of memory");

    const bool done = file_inflate(file, packed, fread(packed, 1, FONT_FILE_MAX_UNPACKED, stream));

    free(packed);
    return done;
}

static bool file_read(struct font_file *file)
{
    const char *extension = strrchr(file->path, '.');
    FILE *stream = fopen(file->path, "rbe");

    if (!stream)
        return fault_set(&file->fault, FAULT_SYSTEM, "can't read %s: %s", file->path,
                         strerror(errno));

    const bool done = !extension || strcasecmp(extension, ".gz") != 0 || file_unpack(file, stream);

    fclose(stream);
    return done;
}

static FT_Error face_requester(FTC_FaceID id, FT_Library library, FT_Pointer context, FT_Face *face)
{
    const struct font_file *file = id;
    const FT_Error error = file->unpacked
                               ? FT_New_Memory_Face(library, file->unpacked,
                                                    (FT_Long)file->unpacked_size, file->index, face)
                               : FT_New_Face(library, file->path, file->index, face);

    (void)context;
    /* A font in some other encoding than Unicode is still right for ASCII. */
    if (!error && !(*face)->charmap && (*face)->num_charmaps > 0)
        FT_Set_Charmap(*face, (*face)->charmaps[0]);
    return error;
}

/*
 * At their first use, the auto-hinter goes through all of a font's characters and HarfBuzz through
 * its tables. That is done here, and not later on the event loop.
 */
static void file_warm_up(struct font_file *file)
{
    FTC_ScalerRec scaler = {file, WARM_UP_SIZE, WARM_UP_SIZE, .pixel = 1};
    hb_font_t *font = hb_font_create(file->tables);
    hb_buffer_t *buffer = hb_buffer_create();
    FT_Glyph image;

    if (FT_IS_SCALABLE(file->face))
        FTC_ImageCache_LookupScaler(file->glyphs, &scaler, FT_LOAD_FORCE_AUTOHINT, 0, &image, NULL);
    hb_buffer_add_utf8(buffer, "a", -1, 0, -1);
    hb_buffer_guess_segment_properties(buffer);
    hb_shape(font, buffer, NULL, 0);
    hb_buffer_destroy(buffer);
    hb_font_destroy(font);
}

/*
 * A text font keeps a few ligatures and test glyphs among the private characters. In an icon font,
 * or a text font with icons patched in, those are a quarter of all glyphs or more.
 */
static bool face_has_icons(FT_Face face)
{
    FT_ULong code = BEFORE_PRIVATE_USE;
    FT_UInt index;
    long count = 0;

    while ((code = FT_Get_Next_Char(face, code, &index)) != 0)
        count += character_is_private((uint32_t)code);
    return 4 * count >= face->num_glyphs;
}

static void file_open(struct job *job)
{
    struct font_file *file = (struct font_file *)job;
    FT_Face face;

    fault_set(&file->fault, FAULT_SYSTEM, "out of memory");
    file->path =
        file->dirs ? font_names_find(file->dirs, file->name, &file->fault) : strdup(file->name);
    if (!file->path || !file_read(file) || FT_New_Library(&cleared_heap, &file->library))
        return;
    FT_Add_Default_Modules(file->library);
    if (FTC_Manager_New(file->library, 1, SIZES_OPEN, GLYPH_CACHE_BYTES, face_requester, NULL,
                        &file->manager) ||
        FTC_ImageCache_New(file->manager, &file->glyphs))
        return;
    if (FTC_Manager_LookupFace(file->manager, file, &face) ||
        !(FT_IS_SCALABLE(face) || FT_HAS_FIXED_SIZES(face))) {
        fault_set(&file->fault, FAULT_SYSTEM, "%s is not a font that FreeType can read",
                  file->path);
        return;
    }
    file->face = face;
    file->has_icons = face_has_icons(face);
    file->tables = hb_ft_face_create(face, NULL);
    file_warm_up(file);
}

static void file_destroy_job(struct job *job)
{
    font_file_destroy((struct font_file *)job);
}

struct font_file *font_file_create(const char *dirs, const char *name, int index)
{
    struct font_file *file = calloc(1, sizeof(*file));

    if (!file)
        return NULL;
    file->job.run = file_open;
    file->job.destroy = file_destroy_job;
    file->index = index;
    if ((file->name = strdup(name)) && (!dirs || (file->dirs = strdup(dirs))))
        return file;
    font_file_destroy(file);
    return NULL;
}

void font_file_destroy(struct font_file *file)
{
    if (!file)
        return;
    hb_face_destroy(file->tables);
    FTC_Manager_Done(file->manager);
    FT_Done_Library(file->library);
    free(file->unpacked);
    free(file->path);
    free(file->name);
    free(file->dirs);
    free(file);
}

bool font_file_is_colour(const struct font_file *file)
{
    return FT_HAS_COLOR(file->face) && !FT_IS_SCALABLE(file->face);
}
