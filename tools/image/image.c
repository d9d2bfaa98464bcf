#include "tools/image/image.h"

#include <stdlib.h>
#include <string.h>

#include "common/srgb.h"
#include "common/util.h"
#include "tools/image/formats.h"

#define FORMATS_READ "oledctl shows PNG, JPEG, WebP, GIF, BMP, PNM and XBM"

/* A file up to this size can be decoded a second time. Icons are far smaller. */
#define REPLAY_SIZE (2 * (size_t)MEGA)
/* Ink that is nowhere brighter than this gray was meant for light paper. */
#define DARK_INK 100

/* A pipe can't be rewound, so the start of the file is kept here and served again. */
struct replay {
    FILE *rest;
    size_t size;     /* of what has been read from `rest` */
    size_t position; /* of the next byte to serve */
    uint8_t bytes[REPLAY_SIZE];
};

static ssize_t replay_read(void *cookie, char *bytes, size_t count)
{
    struct replay *replay = cookie;

    if (replay->position < replay->size) {
        count = MIN(count, replay->size - replay->position);
        memcpy(bytes, replay->bytes + replay->position, count);
    } else {
        count = fread(bytes, 1, count, replay->rest);
        if (replay->size + count <= REPLAY_SIZE)
            memcpy(replay->bytes + replay->size, bytes, count);
        replay->size = MIN(replay->size + count, REPLAY_SIZE + 1);
    }
    replay->position = MIN(replay->position + count, replay->size);
    return ferror(replay->rest) ? -1 : (ssize_t)count;
}

static void format_refuse(const struct format *format, const struct decoder *decoder)
{
    const unsigned height = decoder->target->height;
    struct fault *fault = decoder->fault;

    switch (format ? format->kind : FORMAT_OTHER) {
    case FORMAT_PICTURE:
        fault_set(fault, FAULT_UNSUPPORTED,
                  FORMATS_READ
                  ". Try: convert FILE png:- | oledctl show - (apt install imagemagick)");
        break;
    case FORMAT_VECTOR:
        fault_set(fault, FAULT_UNSUPPORTED,
                  "try: rsvg-convert -h %u FILE | oledctl show - (apt install librsvg2-bin)",
                  height);
        break;
    case FORMAT_DOCUMENT:
        fault_set(fault, FAULT_UNSUPPORTED,
                  "try: pdftoppm -singlefile FILE | oledctl show - (apt install poppler-utils)");
        break;
    case FORMAT_VIDEO:
        fault_set(fault, FAULT_UNSUPPORTED, "for video, see oledctl play --help");
        break;
    case FORMAT_OTHER:
        fault_set(fault, FAULT_UNSUPPORTED, FORMATS_READ);
        break;
    }
    if (format)
        fault_prefix(fault, "%s is not supported; ", format->name);
    else
        fault_prefix(fault, "not a picture in a known format; ");
}

/* NULL with a fault, unless it is a format that we read. */
static const struct format *format_find(struct decoder *decoder, struct replay *replay)
{
    replay->size = fread(replay->bytes, 1, FORMAT_HEAD_SIZE, replay->rest);

    const struct format *format = format_recognise(replay->bytes, replay->size);

    if (ferror(replay->rest))
        decoder_cut_short(decoder);
    else if (replay->size == 0)
        fault_set(decoder->fault, FAULT_BAD_REQUEST, "it is empty");
    else if (!format || !format->decode)
        format_refuse(format, decoder);
    else
        return format;
    return NULL;
}

/* Leaves the frames in decoder->first; none after a fault. */
static void file_decode(struct decoder *decoder, const struct format *format, struct replay *replay)
{
    replay->position = 0;
    decoder->format = format->name;
    decoder->stream = fopencookie(replay, "rb", (cookie_io_functions_t){.read = replay_read});
    if (!decoder->stream) {
        decoder_out_of_memory(decoder);
        return;
    }
    if (!format->decode(decoder)) {
        image_free(decoder->first);
        decoder->first = NULL;
    }
    fclose(decoder->stream);
    decoder_release(decoder);
}

/* What is transparent shows as black, so dark ink on it could not be seen. */
static bool is_dark_on_transparent(const struct decoder *decoder)
{
    return decoder->first && decoder->transparent && !decoder->target->invert &&
           decoder->brightest <= srgb_to_light_table()[DARK_INK];
}

static struct image_frame *replay_decode(struct replay *replay, const struct decoder *fresh)
{
    struct decoder plain = *fresh, negative = *fresh;
    const struct format *format = format_find(&plain, replay);

    if (format)
        file_decode(&plain, format, replay);
    if (!format || !is_dark_on_transparent(&plain) || replay->size > REPLAY_SIZE)
        return plain.first;
    negative.negated = true;
    file_decode(&negative, format, replay);

    /* Light ink that is nearly transparent is dark too, and its negative is darker still. */
    const bool brighter = negative.first && negative.brightest > plain.brightest;

    image_free(brighter ? plain.first : negative.first);
    return brighter ? negative.first : plain.first;
}

static struct image_frame *stream_decode(const struct decoder *fresh)
{
    struct replay *replay = malloc(sizeof(*replay));

    if (!replay) {
        fault_set(fresh->fault, FAULT_SYSTEM, "out of memory");
        return NULL;
    }
    replay->rest = fresh->stream;

    struct image_frame *frames = replay_decode(replay, fresh);

    free(replay);
    return frames;
}

struct image_frame *image_load(FILE *stream, const struct target *target, unsigned max_megapixels,
                               struct fault *fault)
{
    return stream_decode(&(struct decoder){
        .stream = stream, .target = target, .max_megapixels = max_megapixels, .fault = fault});
}

struct image_frame *image_load_thumbnail(FILE *stream, const struct target *target,
                                         struct fault *fault)
{
    return stream_decode(&(struct decoder){.stream = stream,
                                           .target = target,
                                           .max_megapixels = THUMBNAIL_MAX_MEGAPIXELS,
                                           .thumbnail = true,
                                           .fault = fault});
}

void image_free(struct image_frame *frames)
{
    while (frames) {
        struct image_frame *next = frames->next;

        free(frames);
        frames = next;
    }
}
