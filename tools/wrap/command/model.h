/*
 * The panel that the program believes it has: I2C transfers go in, and finished pictures come out.
 * It makes no system call, so it runs on any clock.
 */
#ifndef TOOLS_WRAP_COMMAND_MODEL_H
#define TOOLS_WRAP_COMMAND_MODEL_H

#include "sim/sim.h"
#include "tools/wrap/channel.h"

#define MODEL_NEVER INT64_MAX

struct model_config {
    const char *panel; /* NULL to go by the program's writes */
    long bus_hz;
    bool dims;  /* a low contrast makes the picture gray */
    int rotate; /* a clockwise turn of the picture, in degrees */
};

struct model_picture {
    unsigned width, height; /* may change while the program starts */
    uint64_t serial; /* rises with each change; 0 until the program first turns the display on */
    bool on;
    uint8_t gray[SIM_MAX_PIXELS]; /* sRGB */
};

struct model;

/* Whether the name is that of a panel with I2C. */
bool model_check_panel(const char *panel, struct fault *fault);

/* The chip has blank RAM, and has just been powered unless the program sends no init. NULL with a
 * fault. */
struct model *model_create(const struct model_config *config, struct fault *fault);
void model_destroy(struct model *model);

/* `bytes` holds what the request's messages write. */
struct channel_reply model_transfer(struct model *model, const struct channel_request *request,
                                    const uint8_t *bytes, int64_t now_ns);

/* When the picture may next change without a transfer, or MODEL_NEVER. */
int64_t model_due_ns(const struct model *model);
/* Takes the picture as it is now, even in the middle of an update. */
void model_show(struct model *model, int64_t now_ns);

/* The last finished picture. */
const struct model_picture *model_picture(const struct model *model);

#endif
