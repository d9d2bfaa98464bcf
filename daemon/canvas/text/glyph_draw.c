#include "daemon/canvas/text/glyph_draw.h"

#include <limits.h>
#include <stdlib.h>

#include FT_GLYPH_H

#include "common/srgb.h"

#define BGRA_BYTES 4

static uint8_t bitmap_coverage(const FT_Bitmap *bitmap, int column, int row)
{
    static const int bits_of_mode[FT_PIXEL_MODE_MAX] = {
        [FT_PIXEL_MODE_MONO] = 1,
        [FT_PIXEL_MODE_GRAY2] = 2,
        [FT_PIXEL_MODE_GRAY4] = 4,
        [FT_PIXEL_MODE_GRAY] = 8,
    };
    const int bits = bits_of_mode[bitmap->pixel_mode];

    return bits ? packed_gray(&bitmap->buffer[row * bitmap->pitch], column, bits) : 0;
}

/* The row above the baseline that would be missed least: the one most like the row over it. */
static int spare_row(const FT_BitmapGlyphRec *image)
{
    const FT_Bitmap *bitmap = &image->bitmap;
    int spare = 1, least = INT_MAX;

    for (int row = 1; row < MIN(image->top - 1, (int)bitmap->rows); row++) {
        int difference = 0;

        for (int x = 0; x < (int)bitmap->width; x++)
            difference +=
                abs(bitmap_coverage(bitmap, x, row) - bitmap_coverage(bitmap, x, row - 1));
        if (difference < least) {
            least = difference;
            spare = row;
        }
    }
    return spare;
}

static void bitmap_draw(const struct font *font, const FT_BitmapGlyphRec *image, int x,
                        int baseline, struct mask *mask)
{
    const FT_Bitmap *bitmap = &image->bitmap;
    const int dropped = font_squeezes(font, image->top) ? spare_row(image) : INT_MAX;
    const struct display_rect ink =
        rect_move(font_ink(font, image->left, image->top, (int)bitmap->width, (int)bitmap->rows), x,
                  baseline);
    const struct display_rect visible = rect_clip(ink, cells_to_pixels(mask->layout, mask->cells));

    for (int py = visible.y; py < rect_bottom(visible); py++) {
        const int row = (py - ink.y) / font->dot_height;

        for (int px = visible.x; px < rect_right(visible); px++) {
            const uint8_t coverage =
                bitmap_coverage(bitmap, (px - ink.x) / font->dot_width, row + (row >= dropped));

            if (coverage)
                mask_add_pixel(mask, px, py, coverage);
        }
    }
}

/* The mean sRGB luma of the part of a colour picture that falls on one pixel of `ink`. */
static int picture_sample(const FT_Bitmap *picture, struct display_rect ink, int x, int y)
{
    const int width = (int)picture->width, rows = (int)picture->rows;
    const struct display_rect part = rect_from_edges(x * width / ink.width, y * rows / ink.height,
                                                     divide_up((x + 1) * width, ink.width),
                                                     divide_up((y + 1) * rows, ink.height));
    int64_t sum = 0;

    for (int row = part.y; row < rect_bottom(part); row++) {
        const uint8_t *bgra = &picture->buffer[row * picture->pitch + part.x * BGRA_BYTES];

        /* Rec. 709's weights, in 256ths. FreeType has multiplied the colours by their alpha. */
        for (int i = 0; i < part.width; i++, bgra += BGRA_BYTES)
            sum += 19 * bgra[0] + 183 * bgra[1] + 54 * bgra[2];
    }
    return (int)(sum / 256 / (int64_t)MAX(rect_size(part), 1));
}

/* The picture's brightest part becomes white, or a dark emoji would hardly show. */
static void picture_draw(const struct font *font, const FT_Bitmap *picture, struct display_rect ink,
                         struct mask *mask)
{
    const uint16_t *light_of = srgb_to_light_table();
    int brightest = 1;

    for (int i = 0; i < ink.width * ink.height; i++) {
        const int luma = picture_sample(picture, ink, i % ink.width, i / ink.width);

        brightest = MAX(brightest, luma);
    }
    for (int i = 0; i < ink.width * ink.height; i++) {
        const int x = i % ink.width, y = i / ink.width;
        const int gray = picture_sample(picture, ink, x, y) * GRAY_WHITE / brightest;
        const int coverage = font->gray_pictures ? light_of[gray] * COVERAGE_FULL / LIGHT_WHITE
                                                 : (gray > GRAY_WHITE / 2) * COVERAGE_FULL;

        mask_add_pixel(mask, ink.x + x, ink.y + y, (uint8_t)coverage);
    }
}

void glyph_draw(const struct font *font, unsigned index, int x, int baseline, struct mask *mask)
{
    FT_Glyph cached = font_image(font, index);
    FT_Glyph image = cached;

    if (!image || FT_Glyph_To_Bitmap(&image, FT_RENDER_MODE_NORMAL, NULL, false))
        return;

    const FT_BitmapGlyphRec *dots = (FT_BitmapGlyph)image;

    if (!font->colour)
        bitmap_draw(font, dots, x, baseline, mask);
    else if (dots->bitmap.pixel_mode == FT_PIXEL_MODE_BGRA)
        picture_draw(font, &dots->bitmap, rect_move(font_metrics(font, index).ink, x, baseline),
                     mask);
    if (image != cached)
        FT_Done_Glyph(image);
}
