#include "tools/oledctl/trace/gif_writer.h"

#include <errno.h>
#include <gif_lib.h>
#include <stdlib.h>
#include <string.h>

#include "common/util.h"
#include "tools/oledctl/output.h"

#define GRAYS 256
#define TICK_NS (10 * MILLISECOND) /* the unit of a GIF's delays */
#define MAX_SHOWING_NS (600 * SECOND)
#define MAX_LINE (PANEL_MAX_SIDE * GIF_MAX_SCALE)

struct gif_writer {
    struct output output;
    GifFileType *gif;
    unsigned scale;
    int64_t frame_ns;
    int error;                /* the errno of the first failure */
    struct gray_picture held; /* not yet written, since its delay comes first */
    int64_t held_ns;
};

static int bytes_write(GifFileType *gif, const GifByteType *bytes, int length)
{
    const struct gif_writer *writer = gif->UserData;

    return (int)fwrite(bytes, 1, (size_t)length, writer->output.stream);
}

struct gif_writer *gif_writer_open(const char *path, unsigned scale, int64_t frame_ns,
                                   struct fault *fault)
{
    struct gif_writer *writer = calloc(1, sizeof(*writer));

    if (!writer) {
        fault_set(fault, FAULT_SYSTEM, "out of memory");
        return NULL;
    }
    if (!output_open(&writer->output, path, fault)) {
        free(writer);
        return NULL;
    }
    writer->scale = scale;
    writer->frame_ns = frame_ns;
    writer->gif = EGifOpen(writer, bytes_write, NULL);
    writer->error = writer->gif ? 0 : ENOMEM;
    return writer;
}

static bool header_write(struct gif_writer *writer, const struct gray_picture *picture)
{
    static const char application[] = "NETSCAPE2.0";
    static const uint8_t loop_forever[] = {1, 0, 0};
    GifColorType grays[GRAYS];
    const ColorMapObject palette = {.ColorCount = GRAYS, .BitsPerPixel = 8, .Colors = grays};

    for (int i = 0; i < GRAYS; i++)
        grays[i].Red = grays[i].Green = grays[i].Blue = (GifByteType)i;
    EGifSetGifVersion(writer->gif, true);
    return EGifPutScreenDesc(writer->gif, (int)(picture->width * writer->scale),
                             (int)(picture->height * writer->scale), 8, 0, &palette) &&
           EGifPutExtensionLeader(writer->gif, APPLICATION_EXT_FUNC_CODE) &&
           EGifPutExtensionBlock(writer->gif, (int)strlen(application), application) &&
           EGifPutExtensionBlock(writer->gif, sizeof(loop_forever), loop_forever) &&
           EGifPutExtensionTrailer(writer->gif);
}

static bool held_write(struct gif_writer *writer)
{
    const struct gray_picture *picture = &writer->held;
    const unsigned scale = writer->scale, width = picture->width * scale,
                   height = picture->height * scale;
    const GraphicsControlBlock control = {
        .DisposalMode = DISPOSE_DO_NOT,
        .DelayTime = (int)(writer->held_ns / TICK_NS),
        .TransparentColor = NO_TRANSPARENT_COLOR,
    };
    GifByteType extension[4], line[MAX_LINE];
    bool written = EGifPutExtension(writer->gif, GRAPHICS_EXT_FUNC_CODE,
                                    (int)EGifGCBToExtension(&control, extension), extension) &&
                   EGifPutImageDesc(writer->gif, 0, 0, (int)width, (int)height, false, NULL);

    for (unsigned y = 0; written && y < height; y++) {
        for (unsigned x = 0; x < width; x++)
            line[x] = picture->gray[y / scale * picture->width + x / scale];
        written = EGifPutLine(writer->gif, line, (int)width);
    }
    /* The rest of a tick is added to the next delay, so that rounding errors don't add up. */
    writer->held_ns %= TICK_NS;
    return written;
}

static bool gif_writer_check(struct gif_writer *writer, bool written)
{
    if (!written)
        writer->error = errno ? errno : EIO;
    return written;
}

bool gif_writer_add(struct gif_writer *writer, const struct gray_picture *picture)
{
    if (writer->error)
        return false;
    if (writer->held.width == 0)
        gif_writer_check(writer, header_write(writer, picture));
    else if (writer->held_ns >= MAX_SHOWING_NS ||
             memcmp(writer->held.gray, picture->gray, picture->width * picture->height) != 0)
        gif_writer_check(writer, held_write(writer));
    writer->held = *picture;
    writer->held_ns += writer->frame_ns;
    return !writer->error;
}

void gif_writer_discard(struct gif_writer *writer)
{
    EGifCloseFile(writer->gif, NULL);
    output_discard(&writer->output);
    free(writer);
}

bool gif_writer_commit(struct gif_writer *writer, struct fault *fault)
{
    if (writer->error || !gif_writer_check(writer, held_write(writer))) {
        output_fault(&writer->output, writer->error, fault);
        gif_writer_discard(writer);
        return false;
    }
    /* The trailer is buffered, so a failure to write it shows in the commit. */
    EGifCloseFile(writer->gif, NULL);

    const bool committed = output_commit(&writer->output, fault);

    free(writer);
    return committed;
}
