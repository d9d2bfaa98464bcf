/* The ways to dither, and their names in requests, settings and flags. */
#ifndef PROTO_DITHER_H
#define PROTO_DITHER_H

/* `auto` is a blue-noise mask for what moves, and a search for what stands still. */
#define EACH_DITHER(ROW)               \
    ROW(DITHER_AUTO, "auto")           \
    ROW(DITHER_ORDERED, "ordered")     \
    ROW(DITHER_DIFFUSION, "diffusion") \
    ROW(DITHER_NONE, "none")

#define DITHER_VALUE(value, name) value,
enum dither {
    EACH_DITHER(DITHER_VALUE)
};

/* By enum dither. It ends with NULL. */
extern const char *const dither_names[];

#endif
