/*
 * Uncompressed video: Y4M, or bare frames of 8-bit gray. Reading a frame is apart from scaling
 * it, so that a frame which is dropped costs little.
 */
#ifndef TOOLS_IMAGE_VIDEO_H
#define TOOLS_IMAGE_VIDEO_H

#include <stdio.h>

#include "common/fault.h"
#include "tools/image/scaler.h"

#define VIDEO_MAX_SIDE 8192
#define VIDEO_MIN_FPS 0.001
#define VIDEO_MAX_FPS 10000
#define VIDEO_DEFAULT_FPS 25

enum video_range {
    VIDEO_RANGE_AUTO,
    VIDEO_RANGE_FULL,
    VIDEO_RANGE_LIMITED,
};

struct video_options {
    unsigned width, height; /* of raw frames; 0 if not given */
    double fps;             /* 0: as the stream says */
    enum video_range range;
};

enum video_result {
    VIDEO_FRAME,
    VIDEO_END,
    VIDEO_ERROR,
};

struct video;

/* Reads the header. The stream and the target must outlive the video. NULL with a fault. */
struct video *video_open(FILE *stream, const struct video_options *options,
                         const struct target *target, struct fault *fault);
void video_close(struct video *video);

int64_t video_frame_duration(const struct video *video);
/* The bytes of one frame in the stream. */
size_t video_frame_size(const struct video *video);

/* VIDEO_END leaves the last frame in place. */
enum video_result video_next(struct video *video, struct fault *fault);
/* Gives the frame last read as sRGB gray, at the target's size. */
bool video_render(struct video *video, uint8_t *gray, struct fault *fault);

#endif
