/* What a canvas holds, as far as that decides which technique shows it best. */
#ifndef DAEMON_RENDER_CONTENT_H
#define DAEMON_RENDER_CONTENT_H

#include "daemon/mode/temporal.h"
#include "daemon/render/geometry.h"

/* How a one-bit chip's rows lie over the canvas. A byte of its RAM holds eight pixels. */
struct view {
    struct walk walk;
    int width, height;
    bool bytes_in_rows; /* those lie along a row, and not down a column */
};

struct content {
    int gray_pixels;      /* neither black nor white */
    int mid_pixels;       /* those of them that are more than the ringing around a sharp edge */
    struct byte_set gray; /* the bytes that hold any of them */
    int shaded_bytes;     /* hold gray that is a part of an area, and no mere edge of a stroke */
    bool only_edges;      /* few of the gray bytes are shaded */
    bool blank;           /* all of it is black, or all white */
    bool drawn;           /* it is no bare photo: it has text or lines that need every row */
    bool ink_on_top;      /* the first rows hold something drawn */
};

bool content_has_gray(const uint8_t *canvas, size_t pixels);
/* `top_rows` are those that a technique loses. */
struct content content_survey(const uint8_t *canvas, const struct view *view, int top_rows);
/* The bytes in which two canvases differ. */
struct byte_set content_changes(const uint8_t *canvas, const uint8_t *before,
                                const struct view *view);

#endif
