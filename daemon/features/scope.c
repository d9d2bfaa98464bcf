#include "daemon/features/scope.h"

struct scope scope_of(struct display *display)
{
    const struct drive *drive = auto_feature_drive(&display->chooser, &display->controls);
    struct target usual = display->target;

    display_catch_up(display);
    /* A feature that changes half of the clock register finds the usual value in the other half. */
    usual.alternate = false;
    chip_setup_make(&display->feature_setup, &usual, drive, &display->controls,
                    display->frame.picture.contrast[0]);
    return (struct scope){
        .target = &display->target,
        .drive = drive,
        .takes_copper = auto_takes_copper(&display->chooser, &display->controls),
        .registers = &display->feature_setup.running,
        .width = display->frame.layout.width,
        .height = display->frame.layout.height,
        .rotate = display->config.rotate,
        .degrees = display->frame.renderer.degrees,
        .mirrored = display->frame.renderer.mirrored,
        .first_pixel = display->frame.renderer.first_pixel,
        .online = display_online(display),
        .controls = &display->controls,
        .queue = &display->queue,
    };
}

bool scope_require(const struct scope *scope, bool present, const char *feature,
                   struct fault *fault)
{
    return present || fault_set(fault, FAULT_UNSUPPORTED, "the %s has no %s",
                                scope->target->panel.chip->name, feature);
}

/*
 * Two frames, says the sheet. Parked, a frame is two rows long. Free-running rows are up to 1.6
 * times slower than launched ones, and poked phases or a poked oscillator make that up to 5.
 */
int64_t scope_edit_pause_ns(const struct scope *scope)
{
    const struct registers *poked = &scope->controls->poked;
    const struct setting *clock = registers_find(poked, OP_CLOCK);
    const int rows = scope->drive->parks ? 2 : scope->target->panel.height;
    const int fifths = clock || registers_find(poked, OP_PRECHARGE) ? 25 : 8;
    const int divider = clock ? (clock->bytes[1] & 0x0f) + 1 : 1;

    return 2 * rows * scope->target->row_max_ns * divider * fifths / 5;
}
