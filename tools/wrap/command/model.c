#include "tools/wrap/command/model.h"

#include <stdlib.h>
#include <string.h>

#include "common/i2c_control.h"
#include "common/names.h"
#include "common/srgb.h"
#include "tools/wrap/command/update.h"

#define CLOCKS_PER_BYTE 9
#define STATUS_OFF 0x40

#define MOTION_STEP_NS (20 * MILLISECOND)

/* A real panel can still be read at contrast 0. */
#define CONTRAST_FLOOR 0.2
/* The drive at contrast 7Fh, the reset value. Programs take anything from there up for white. */
#define WHITE_DRIVE (CONTRAST_FLOOR + (1 - CONTRAST_FLOOR) * 0x7f / 255)

struct model {
    struct sim *sim;
    int64_t byte_ns;
    bool dims;
    int64_t idle_since_ns; /* the end of the last transfer on the wire, which may lie ahead */
    int64_t shown_ns;
    double highest_drive;
    struct update update;
    struct model_picture picture;
};

static bool panel_check(const char *panel, struct fault *fault)
{
    struct names names = {.given = panel};

    for (size_t i = 0; sim_panel_name(i); i++) {
        if (strcmp(sim_panel_name(i), panel) == 0)
            return true;
        names_add(&names, sim_panel_name(i));
    }
    return names_refuse(&names, "panel", fault);
}

struct model *model_create(const struct model_config *config, struct fault *fault)
{
    const struct sim_config sim_config = {
        .panel = config->panel, .contrast_floor = CONTRAST_FLOOR, .blank_ram = true};
    struct sim *sim = panel_check(config->panel, fault) ? sim_create(&sim_config, fault) : NULL;

    if (!sim)
        return NULL;

    struct model *model = sim_has_i2c(sim) ? calloc(1, sizeof(*model)) : NULL;

    if (!model) {
        if (sim_has_i2c(sim))
            fault_set(fault, FAULT_SYSTEM, "out of memory");
        else
            fault_set(fault, FAULT_UNSUPPORTED,
                      "the %s has no I2C, and a program that uses SPI can't be wrapped",
                      config->panel);
        sim_destroy(sim);
        return NULL;
    }
    model->sim = sim;
    model->byte_ns = CLOCKS_PER_BYTE * SECOND / config->bus_hz;
    model->dims = config->dims;
    model->update.picture_bytes = sim_picture_bytes(sim);
    model->picture.width = sim_width(sim);
    model->picture.height = sim_height(sim);
    return model;
}

void model_destroy(struct model *model)
{
    if (model)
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

static void picture_take(struct model *model)
{
    struct model_picture *picture = &model->picture;
    const size_t size = (size_t)picture->width * picture->height;
    uint8_t gray[SIM_MAX_PIXELS];
    const double light = brightness(model, sim_levels(model->sim, gray));
    const unsigned white = srgb_from_light(light);
    const bool on = !(sim_status_byte(model->sim) & STATUS_OFF);

    for (size_t i = 0; i < size && white < UINT8_MAX; i++)
        gray[i] = (uint8_t)(gray[i] * white / UINT8_MAX);
    if (on != picture->on || memcmp(gray, picture->gray, size) != 0) {
        memcpy(picture->gray, gray, size);
        picture->on = on;
        picture->serial++;
    }
    update_end(&model->update);
}

void model_show(struct model *model, int64_t now_ns)
{
    sim_advance(model->sim, now_ns);
    picture_take(model);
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

struct channel_reply model_transfer(struct model *model, const struct channel_request *request,
                                    const uint8_t *bytes, int64_t now_ns)
{
    struct update *update = &model->update;

    update_pause(update, now_ns - model->idle_since_ns);
    model->idle_since_ns = MAX(model->idle_since_ns, now_ns);
    for (size_t i = 0; i < request->count; i++) {
        const struct channel_message *message = &request->messages[i];

        model->idle_since_ns += (1 + message->length) * model->byte_ns;
        if (!message->reads) {
            message_take(model, bytes, message->length, now_ns);
            bytes += message->length;
        }
    }
    /* Between updates, a command such as inversion shows at once. */
    if (!update->count || update_is_whole(update, sim_pointer(model->sim)))
        model_show(model, now_ns);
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
