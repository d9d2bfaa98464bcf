/* The pictures that a trace puts on the glass, from the simulator's light. */
#ifndef TOOLS_TRACE_RENDER_H
#define TOOLS_TRACE_RENDER_H

#include "proto/panel_limits.h"
#include "tools/trace/analysis.h"

/* sRGB gray, row-major. */
struct gray_picture {
    unsigned width, height;
    uint8_t gray[PANEL_MAX_PIXELS];
};

/* Sets `picture` to the pixels, turned clockwise by 0, 90, 180 or 270 degrees. */
void picture_turn(struct gray_picture *picture, const uint8_t *gray, unsigned width,
                  unsigned height, int degrees);

/* Times count from the start of the trace. */
struct render_options {
    int rotate;          /* the clockwise turn to undo, in degrees */
    int64_t start_ns;    /* of an animation */
    int64_t end_ns;      /* the moment of a still, or the end of an animation */
    int64_t exposure_ns; /* how long the light of each picture is summed */
};

struct still {
    struct gray_picture picture;
    bool display_on;
    bool gray_trick; /* one was running, so this is the light that came before the moment */
};

/* Returns false to end the animation. */
typedef bool picture_take(void *context, const struct gray_picture *picture);

/* How long the trace takes. One without times is played at the bus clock to find out. */
bool render_duration(struct source *source, const struct analysis *analysis, int64_t *duration_ns,
                     struct fault *fault);
bool render_still(struct source *source, const struct analysis *analysis,
                  const struct render_options *options, struct still *still, struct fault *fault);
bool render_animation(struct source *source, const struct analysis *analysis,
                      const struct render_options *options, picture_take *take, void *context,
                      struct fault *fault);

#endif
