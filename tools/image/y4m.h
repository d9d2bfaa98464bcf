/* The header of YUV4MPEG2, as in mjpegtools' yuv4mpeg(5) with ffmpeg's additions. */
#ifndef TOOLS_IMAGE_Y4M_H
#define TOOLS_IMAGE_Y4M_H

#include "common/fault.h"
#include "tools/image/scaler.h"

#define Y4M_SIGNATURE "YUV4MPEG2 "

struct video_format {
    struct source_shape shape;
    double fps;    /* 0 if unknown */
    unsigned bits; /* above 8, a sample is two bytes, the low one first */
    bool full_range;
    unsigned extra_planes;   /* that follow the luma: chroma and alpha */
    unsigned step_x, step_y; /* luma samples to each sample of those */
};

/* Takes the line after the signature, and cuts it up. */
bool y4m_header_parse(char *line, struct video_format *format, struct fault *fault);

#endif
