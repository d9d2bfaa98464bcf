#include "daemon/canvas/font.h"

#include FT_GLYPH_H

#define FIXED_26_6 64.0
#define FIXED_16_16 65536.0
#define WORK_TO_SCALE 4096

static void choose_outlines(struct font *font, const struct font_wish *wish,
                            const struct display_layout *layout)
{
    const FT_FaceRec *face = font->face;
    const int columns = divide_up(wish->size, layout->pixel_width);
    const int rows = divide_up(wish->size, layout->pixel_height);
    const double scale = (double)rows / face->units_per_EM;

    font->scaler.width = (FT_UInt)columns;
    font->scaler.height = (FT_UInt)rows;
    font->load_flags = FT_LOAD_RENDER | FT_LOAD_NO_BITMAP |
                       (wish->smooth ? FT_LOAD_FORCE_AUTOHINT : FT_LOAD_TARGET_MONO);
    font->dot_width = layout->pixel_width;
    font->dot_height = layout->pixel_height;
    font->size = wish->size;
    font->ascent = (int)lround(face->ascender * scale);
    font->height = font->ascent - (int)lround(face->descender * scale);
}

static int strike_size(const FT_Bitmap_Size *strike)
{
    return MAX((int)lround((double)strike->y_ppem / FIXED_26_6), 1);
}

/* The strike and whole zoom that come nearest to the size from below, or else the smallest. */
static void choose_strike(struct font *font, const struct font_wish *wish,
                          const struct display_layout *layout)
{
    const int wanted = wish->size_given ? wish->size : wish->size / layout->pixel_height;
    int best_rank = INT_MIN, best_zoom = 0;

    for (int i = 0; i < font->face->num_fixed_sizes; i++) {
        const FT_Bitmap_Size *strike = &font->face->available_sizes[i];
        const int zoom = wish->size_given ? MAX(wanted / strike_size(strike), 1) : 1;
        const int size = strike_size(strike) * zoom;
        const int rank = size <= wanted ? size : -size;

        if (rank < best_rank || (rank == best_rank && zoom >= best_zoom))
            continue;
        best_rank = rank;
        best_zoom = zoom;
        font->scaler.width = (FT_UInt)lround((double)strike->x_ppem / FIXED_26_6);
        font->scaler.height = (FT_UInt)strike_size(strike);
    }
    font->load_flags = FT_LOAD_RENDER;
    font->dot_width = wish->size_given ? best_zoom : layout->pixel_width;
    font->dot_height = wish->size_given ? best_zoom : layout->pixel_height;
    font->size = (int)font->scaler.height * font->dot_height;
}

static int dots(FT_Pos length)
{
    return (int)lround((double)length / FIXED_26_6);
}

bool font_choose(struct studio *studio, const struct font_wish *wish, struct font *font)
{
    FT_Size size;

    *font = (struct font){.fonts = studio->fonts, .scaler.pixel = 1};
    if (!fonts_open(studio, wish->name, &font->scaler.face_id, &font->face) ||
        !studio_charge(studio, WORK_TO_SCALE))
        return false;
    if (FT_IS_SCALABLE(font->face))
        choose_outlines(font, wish, studio->layout);
    else
        choose_strike(font, wish, studio->layout);
    if (FTC_Manager_LookupSize(font->fonts->manager, &font->scaler, &size))
        return fault_set(studio->fault, FAULT_SYSTEM, "FreeType can't set font \"%s\" to size %d",
                         wish->name, font->size);
    if (!FT_IS_SCALABLE(font->face)) {
        font->ascent = dots(size->metrics.ascender);
        font->height = font->ascent - dots(size->metrics.descender);
    }
    font->ascent *= font->dot_height;
    font->height = MAX(font->height, 1) * font->dot_height;
    return true;
}

/* It holds until the next look-up. A glyph that FreeType can't load is left blank. */
static const FT_BitmapGlyphRec *font_bitmap(const struct font *font, unsigned index)
{
    FTC_ScalerRec scaler = font->scaler;
    FT_Glyph glyph;

    if (FTC_ImageCache_LookupScaler(font->fonts->glyphs, &scaler, (FT_ULong)font->load_flags, index,
                                    &glyph, NULL) ||
        glyph->format != FT_GLYPH_FORMAT_BITMAP)
        return NULL;
    return (FT_BitmapGlyph)glyph;
}

struct glyph font_glyph(const struct font *font, uint32_t code)
{
    struct glyph glyph = {.code = code, .index = FT_Get_Char_Index(font->face, code)};
    const FT_BitmapGlyphRec *image = font_bitmap(font, glyph.index);

    if (!image)
        return glyph;
    glyph.advance = (int)lround((double)image->root.advance.x / FIXED_16_16) * font->dot_width;
    glyph.ink = (struct display_rect){image->left * font->dot_width, -image->top * font->dot_height,
                                      (int)image->bitmap.width * font->dot_width,
                                      (int)image->bitmap.rows * font->dot_height};
    return glyph;
}

int font_kerning(const struct font *font, const struct glyph *left, const struct glyph *right)
{
    FT_Vector kerning;

    if (!FT_HAS_KERNING(font->face) ||
        FT_Get_Kerning(font->face, left->index, right->index, FT_KERNING_DEFAULT, &kerning))
        return 0;
    return dots(kerning.x) * font->dot_width;
}

void font_draw(const struct font *font, const struct glyph *glyph, int x, int baseline,
               struct mask *mask)
{
    static const int bits_of_mode[FT_PIXEL_MODE_MAX] = {
        [FT_PIXEL_MODE_MONO] = 1,
        [FT_PIXEL_MODE_GRAY2] = 2,
        [FT_PIXEL_MODE_GRAY4] = 4,
        [FT_PIXEL_MODE_GRAY] = 8,
    };
    const struct display_rect ink = {x + glyph->ink.x, baseline + glyph->ink.y, glyph->ink.width,
                                     glyph->ink.height};
    const struct display_rect visible = rect_clip(ink, cells_to_pixels(mask->layout, mask->cells));
    const FT_BitmapGlyphRec *image = rect_empty(visible) ? NULL : font_bitmap(font, glyph->index);
    const int bits = image ? bits_of_mode[image->bitmap.pixel_mode] : 0;

    for (int py = visible.y; bits && py < rect_bottom(visible); py++) {
        const uint8_t *row =
            &image->bitmap.buffer[(py - ink.y) / font->dot_height * image->bitmap.pitch];

        for (int px = visible.x; px < rect_right(visible); px++) {
            const uint8_t coverage = packed_gray(row, (px - ink.x) / font->dot_width, bits);

            if (coverage)
                mask_add_pixel(mask, px, py, coverage);
        }
    }
}
