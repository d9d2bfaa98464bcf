/* WebP through libwebp. Its animation decoder reads still pictures too, and holds each whole. */
#include <endian.h>
#include <stdlib.h>
#include <string.h>
#include <webp/demux.h>

#include "common/util.h"
#include "tools/image/decoder.h"

#define RIFF_HEADER_SIZE 8

struct webp {
    struct decoder *decoder;
    WebPData file;
    struct source_shape shape;
    unsigned frames;
};

static unsigned chunk_orientation(const WebPDemuxer *demuxer)
{
    WebPChunkIterator exif;

    if (!WebPDemuxGetChunk(demuxer, "EXIF", 1, &exif))
        return 0;

    /* Some writers keep the label that the data has in a JPEG. */
    const bool labelled = exif.chunk.size > sizeof(EXIF_LABEL) &&
                          memcmp(exif.chunk.bytes, EXIF_LABEL, sizeof(EXIF_LABEL)) == 0;
    const size_t skip = labelled ? sizeof(EXIF_LABEL) : 0;
    const unsigned orientation = exif_orientation(exif.chunk.bytes + skip, exif.chunk.size - skip);

    WebPDemuxReleaseChunkIterator(&exif);
    return orientation;
}

/* The RIFF header gives the length of the rest, low byte first. */
static bool is_truncated(const WebPData *file)
{
    uint32_t length;

    memcpy(&length, file->bytes + RIFF_HEADER_SIZE - sizeof(length), sizeof(length));
    return file->size - RIFF_HEADER_SIZE < le32toh(length);
}

static bool header_read(struct webp *webp)
{
    const struct sample_format format = {.channels = CHANNELS_RGB_ALPHA, .white = UINT8_MAX};

    if (is_truncated(&webp->file))
        return decoder_cut_short(webp->decoder);

    WebPDemuxer *demuxer = WebPDemux(&webp->file);

    if (!demuxer)
        return decoder_broken(webp->decoder, "its chunks are malformed");
    webp->shape = (struct source_shape){
        .width = WebPDemuxGetI(demuxer, WEBP_FF_CANVAS_WIDTH),
        .height = WebPDemuxGetI(demuxer, WEBP_FF_CANVAS_HEIGHT),
        .orientation = chunk_orientation(demuxer),
    };
    webp->frames = WebPDemuxGetI(demuxer, WEBP_FF_FRAME_COUNT);
    WebPDemuxDelete(demuxer);

    const uint64_t pixels = (uint64_t)webp->shape.width * webp->shape.height;

    webp->decoder->frames = webp->frames > 1 ? FRAMES_ANIMATION : FRAMES_ONE;
    return decoder_check_frames(webp->decoder, &webp->shape, webp->frames, pixels * webp->frames) &&
           decoder_begin(webp->decoder, &webp->shape, &format);
}

static bool frames_read(struct webp *webp, WebPAnimDecoder *library)
{
    struct decoder *decoder = webp->decoder;
    const size_t row_size = (size_t)decoder->width * CHANNELS_RGB_ALPHA;
    int start_ms = 0, end_ms;
    uint8_t *pixels;

    for (unsigned frame = 1; frame <= webp->frames; frame++, start_ms = end_ms) {
        if (!WebPAnimDecoderGetNext(library, &pixels, &end_ms))
            return decoder_broken(decoder, "frame %u can't be decoded", frame);
        for (unsigned y = 0; y < decoder->height; y++) {
            memcpy(decoder->samples, pixels + y * row_size, row_size);
            decoder_add_row(decoder, y);
        }
        if (!decoder_end_frame(decoder, ((int64_t)end_ms - start_ms) * MILLISECOND))
            return false;
    }
    return true;
}

static bool file_decode(struct webp *webp)
{
    if (!header_read(webp))
        return false;

    WebPAnimDecoder *library = WebPAnimDecoderNew(&webp->file, NULL);
    const bool decoded =
        library ? frames_read(webp, library)
                : decoder_broken(webp->decoder, "its first frame is malformed, or memory ran out");

    WebPAnimDecoderDelete(library);
    return decoded;
}

bool decode_webp(struct decoder *decoder)
{
    struct webp webp = {.decoder = decoder};
    uint8_t *bytes = decoder_read_all(decoder, &webp.file.size);

    webp.file.bytes = bytes;

    const bool decoded = bytes && file_decode(&webp);

    free(bytes);
    return decoded;
}
