/*
 * What the controller's features have in common: poke.h, motion.h, tuning.h and raw_ram.h. A
 * feature checks its request against a scope, changes the controls or the queue, and calls
 * display_commit(). One that fails has changed nothing.
 */
#ifndef DAEMON_FEATURES_SCOPE_H
#define DAEMON_FEATURES_SCOPE_H

#include "daemon/display/parts.h"

struct scope {
    const struct target *target;
    const struct drive *drive; /* in which the feature would run; `auto` then keeps to it */
    bool takes_copper;
    const struct registers *registers; /* as that drive has them */
    int width, height;                 /* of the canvas */
    int rotate;                        /* from the canvas to the upright glass */
    int degrees;                       /* from the canvas to RAM */
    bool mirrored;                     /* after that turn, left and right are swapped */
    int first_pixel;                   /* the column of RAM at which the glass begins */
    bool online;

    struct controls *controls;
    struct queue *queue;
};

/* It holds until the next call on the display. */
struct scope scope_of(struct display *display);

/* Refuses a feature by name unless it is `present`, which is one of chip->has. */
bool scope_require(const struct scope *scope, bool present, const char *feature,
                   struct fault *fault);
/* How long a content scroll needs before the next one, or before RAM may be written. */
int64_t scope_edit_pause_ns(const struct scope *scope);

#endif
