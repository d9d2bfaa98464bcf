#include "tools/image/formats.h"

#include <ctype.h>
#include <string.h>

#include "common/util.h"

#define MAGIC(bytes) bytes, sizeof(bytes) - 1

/* The first match counts. In a signature, '.' stands for any byte. */
static const struct signature {
    const char *bytes;
    size_t size;
    struct format format;
} signatures[] = {
    {MAGIC("\x89PNG"), {"PNG", FORMAT_PICTURE, decode_png}},
    {MAGIC("\xff\xd8\xff"), {"JPEG", FORMAT_PICTURE, decode_jpeg}},
    {MAGIC("GIF8.a"), {"GIF", FORMAT_PICTURE, decode_gif}},
    {MAGIC("BM.............\0\0\0"), {"BMP", FORMAT_PICTURE, decode_bmp}},
    {MAGIC("P4"), {"PBM", FORMAT_PICTURE, decode_pnm_binary}},
    {MAGIC("P5"), {"PGM", FORMAT_PICTURE, decode_pnm_binary}},
    {MAGIC("P6"), {"PPM", FORMAT_PICTURE, decode_pnm_binary}},
    {MAGIC("P7"), {"PAM", FORMAT_PICTURE, decode_pnm_binary}},
    {MAGIC("RIFF....WEBP"), {"WebP", FORMAT_PICTURE, decode_webp}},
    {MAGIC("....ftypavi"), {"AVIF", FORMAT_PICTURE, NULL}},
    {MAGIC("....ftyphe"), {"HEIC", FORMAT_PICTURE, NULL}},
    {MAGIC("....ftypm.f1"), {"HEIC", FORMAT_PICTURE, NULL}},
    {MAGIC("II*\0"), {"TIFF", FORMAT_PICTURE, NULL}},
    {MAGIC("MM\0*"), {"TIFF", FORMAT_PICTURE, NULL}},
    {MAGIC("\xff\x0a"), {"JPEG XL", FORMAT_PICTURE, NULL}},
    {MAGIC("\0\0\0\x0cJXL "), {"JPEG XL", FORMAT_PICTURE, NULL}},
    {MAGIC("\0\0\0\x0cjP  "), {"JPEG 2000", FORMAT_PICTURE, NULL}},
    {MAGIC("\0\0\1\0.\0"), {"ICO", FORMAT_PICTURE, NULL}},
    {MAGIC("8BPS"), {"Photoshop", FORMAT_PICTURE, NULL}},
    {MAGIC("gimp xcf"), {"GIMP XCF", FORMAT_PICTURE, NULL}},
    {MAGIC("qoif"), {"QOI", FORMAT_PICTURE, NULL}},
    {MAGIC("YUV4MPEG2"), {"Y4M", FORMAT_VIDEO, NULL}},
    {MAGIC("....ftyp"), {"MP4 or QuickTime", FORMAT_VIDEO, NULL}},
    {MAGIC("\x1a\x45\xdf\xa3"), {"Matroska or WebM", FORMAT_VIDEO, NULL}},
    {MAGIC("RIFF....AVI "), {"AVI", FORMAT_VIDEO, NULL}},
    {MAGIC("%PDF"), {"PDF", FORMAT_DOCUMENT, NULL}},
    {MAGIC("\x1f\x8b\x08"), {"gzip", FORMAT_OTHER, NULL}},
    {MAGIC("PK\3\4"), {"ZIP", FORMAT_OTHER, NULL}},
};

/* Text formats, by how the text starts and by what it holds. */
static const struct wording {
    const char *start, *part;
    struct format format;
} wordings[] = {
    {"P1", "", {"PBM", FORMAT_PICTURE, decode_pnm_plain}},
    {"P2", "", {"PGM", FORMAT_PICTURE, decode_pnm_plain}},
    {"P3", "", {"PPM", FORMAT_PICTURE, decode_pnm_plain}},
    {"<svg", "", {"SVG", FORMAT_VECTOR, NULL}},
    {"<", "<html", {"HTML", FORMAT_OTHER, NULL}},
    {"<", "<svg", {"SVG", FORMAT_VECTOR, NULL}},
    {"/* XPM", "", {"XPM", FORMAT_PICTURE, NULL}},
    {"#", "width", {"XBM", FORMAT_PICTURE, decode_xbm}},
    {"/", "width", {"XBM", FORMAT_PICTURE, decode_xbm}},
};

static bool signature_matches(const struct signature *signature, const uint8_t *head, size_t size)
{
    if (size < signature->size)
        return false;
    for (size_t i = 0; i < signature->size; i++)
        if (signature->bytes[i] != '.' && (uint8_t)signature->bytes[i] != head[i])
            return false;
    return true;
}

/* Keeping only the ASCII makes every encoding of a text look alike, byte-order mark or not. */
static void ascii_extract(const uint8_t *head, size_t size, char *text)
{
    size_t length = 0;

    for (size_t i = 0; i < size; i++)
        if (head[i] != '\0' && isascii(head[i]) && (length > 0 || !isspace(head[i])))
            text[length++] = (char)head[i];
    text[length] = '\0';
}

const struct format *format_recognise(const uint8_t *head, size_t size)
{
    char text[FORMAT_HEAD_SIZE + 1];

    for (size_t i = 0; i < ARRAY_SIZE(signatures); i++)
        if (signature_matches(&signatures[i], head, size))
            return &signatures[i].format;

    ascii_extract(head, MIN(size, FORMAT_HEAD_SIZE), text);
    for (size_t i = 0; i < ARRAY_SIZE(wordings); i++)
        if (strncmp(text, wordings[i].start, strlen(wordings[i].start)) == 0 &&
            strcasestr(text, wordings[i].part))
            return &wordings[i].format;
    return NULL;
}
