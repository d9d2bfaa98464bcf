#include "tools/wrap/command/model.h"

#include <stdlib.h>
#include <string.h>

#include "common/i2c_control.h"
#include "common/names.h"
#include "common/srgb.h"
#include "sim/panels.h"
#include "tools/trace/render.h"
#include "tools/wrap/command/opening.h"
#include "tools/wrap/command/update.h"

#define STATUS_OFF 0x40

#define MOTION_STEP_NS (20 * MILLISECOND)

/* A real panel can still be read at contrast 0. */
#define CONTRAST_FLOOR 0.2
/* The drive at contrast 7Fh, the reset value. Programs take anything from there up for white. */
#define WHITE_DRIVE (CONTRAST_FLOOR + (1 - CONTRAST_FLOOR) * 0x7f / 255)

struct model {
    struct opening *opening;
    struct sim *sim;
    int64_t byte_ns;
    bool dims;
    int rotate;
    int64_t idle_since_ns; /* the end of the last transfer on the wire, which may lie ahead */
    int64_t shown_ns;
    double highest_drive;
    struct update update;
    struct model_picture picture;
};

bool model_check_panel(const char *panel, struct fault *fault)
{
    const struct sim_panel *known = sim_panel_find(panel);
    struct names names = {.given = panel};

    if (known)
        return !known->chip->spi_only ||
               fault_set(fault, FAULT_UNSUPPORTED,
                         "the %s has no I2C, and a program that uses SPI can't be wrapped", panel);
    for (size_t i = 0; sim_panel_name(i); i++)
        names_add(&names, sim_panel_name(i));
    return names_refuse(&names, "panel", fault);
}

/* Starts over with the panel that the program seems to expect. On failure the old one stays. */
static bool sim_renew(struct model *model, struct fault *fault)
{
    struct sim *sim = opening_create_sim(model->opening, CONTRAST_FLOOR, fault);

    if (!sim)
        return false;
    sim_destroy(model->sim);
    model->sim = sim;
    model->highest_drive = 0;
    model->update = (struct update){.picture_bytes = sim_picture_bytes(sim)};
    return true;
}

struct model *model_create(const struct model_config *config, struct fault *fault)
{
    if (config->panel && !model_check_panel(config->panel, fault))
        return NULL;

    struct model *model = calloc(1, sizeof(*model));

    fault_set(fault, FAULT_SYSTEM, "out of memory");
    if (!model || !(model->opening = opening_create(config->panel)) || !sim_renew(model, fault)) {
        model_destroy(model);
        return NULL;
    }
    model->byte_ns = I2C_CLOCKS_PER_BYTE * SECOND / config->bus_hz;
    model->dims = config->dims;
    model->rotate = config->rotate;
    return model;
}

void model_destroy(struct model *model)
{
    if (!model)
        return;
    opening_destroy(model->opening);
    sim_destroy(model->sim);
    free(model);
}

/*
 * The part of the full light that the picture gets. Gray costs sharpness on a black and white
 * panel, so a program that never raises its contrast to WHITE_DRIVE gets white at its own highest.
 */
static double brightness(struct model *model, double drive)
{
    model->highest_drive = MAX(model->highest_drive, drive);
    if (drive <= 0)
        return 0;
    return model->dims ? drive / MIN(model->highest_drive, WHITE_DRIVE) : 1;
}

static void picture_update(struct model *model)
{
    struct model_picture *picture = &model->picture;
    const unsigned width = sim_width(model->sim), height = sim_height(model->sim);
    const size_t size = (size_t)width * height;
    uint8_t gray[SIM_MAX_PIXELS];
    const double light = brightness(model, sim_levels(model->sim, gray));
    const unsigned white = srgb_from_light(light);
    const bool on = !(sim_status_byte(model->sim) & STATUS_OFF);
    struct gray_picture turned;

    for (size_t i = 0; i < size && white < UINT8_MAX; i++)
        gray[i] = (uint8_t)(gray[i] * white / UINT8_MAX);
    picture_turn(&turned, gray, width, height, model->rotate);

    const bool resized = turned.width != picture->width || turned.height != picture->height;

    if (on != picture->on || (on && (resized || memcmp(turned.gray, picture->gray, size) != 0))) {
        memcpy(picture->gray, turned.gray, size);
        picture->width = turned.width;
        picture->height = turned.height;
        picture->on = on;
        picture->serial++;
    }
    update_end(&model->update);
}

void model_show(struct model *model, int64_t now_ns)
{
    sim_advance(model->sim, now_ns);
    picture_update(model);
    model->shown_ns = now_ns;
}

static void byte_take(struct model *model, uint8_t byte, bool data, int64_t now_ns)
{
    const struct traffic traffic = {.data = data, .start_ns = now_ns, .length = 1, .bytes = &byte};

    if (data) {
        const struct sim_pointer pointer = sim_pointer(model->sim);

        if (update_ends_before(&model->update, pointer))
            model_show(model, now_ns);
        update_add(&model->update, pointer);
    }
    sim_receive(model->sim, &traffic);
}

static void message_take(struct model *model, const uint8_t *bytes, size_t length, int64_t now_ns)
{
    struct i2c_control control = {0};

    for (size_t at = 0, run; (run = i2c_control_split(&control, bytes, &at, length)) > 0;)
        while (run-- > 0)
            byte_take(model, bytes[at++], control.byte & CONTROL_DATA, now_ns);
}

/* Between updates, a command such as inversion shows at once. */
static void transfer_end(struct model *model, int64_t now_ns)
{
    if (!model->update.count || update_is_whole(&model->update, sim_pointer(model->sim)))
        model_show(model, now_ns);
}

/* If the write shows that the program expects another panel, that one gets all writes so far. */
static void write_take(struct model *model, const uint8_t *bytes, size_t length, int64_t now_ns)
{
    struct fault fault;

    if (!opening_add(model->opening, bytes, length) || !sim_renew(model, &fault)) {
        message_take(model, bytes, length, now_ns);
        return;
    }
    for (size_t at = 0; (bytes = opening_next(model->opening, &at, &length));) {
        message_take(model, bytes, length, now_ns);
        transfer_end(model, now_ns);
    }
}

struct channel_reply model_transfer(struct model *model, const struct channel_request *request,
                                    const uint8_t *bytes, int64_t now_ns)
{
    update_pause(&model->update, now_ns - model->idle_since_ns);
    model->idle_since_ns = MAX(model->idle_since_ns, now_ns);
    for (size_t i = 0; i < request->count; i++) {
        const struct channel_message *message = &request->messages[i];

        model->idle_since_ns += (1 + message->length) * model->byte_ns;
        if (!message->reads) {
            write_take(model, bytes, message->length, now_ns);
            bytes += message->length;
        }
    }
    transfer_end(model, now_ns);
    return (struct channel_reply){model->idle_since_ns - now_ns, sim_status_byte(model->sim)};
}

int64_t model_due_ns(const struct model *model)
{
    if (model->update.count)
        return model->idle_since_ns + update_patience_ns(&model->update, sim_pointer(model->sim));
    return model->picture.on && sim_is_moving(model->sim) ? model->shown_ns + MOTION_STEP_NS
                                                          : MODEL_NEVER;
}

const struct model_picture *model_picture(const struct model *model)
{
    return &model->picture;
}
