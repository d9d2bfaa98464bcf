/* Panel care: when to dim, sleep and shift. The settings ask for it, and so may each layer. */
#ifndef DAEMON_CANVAS_CARE_H
#define DAEMON_CANVAS_CARE_H

#include <cjson/cJSON.h>
#include <stdbool.h>

#include "common/fault.h"

#define CARE_BRIGHTNESS_UNSET (-1)

/* Times are in seconds, and 0 is never. */
struct care {
    double dim_after, sleep_after, shift_every;
    int dim_brightness; /* or CARE_BRIGHTNESS_UNSET, on a layer */
};

/* `name` is what the user calls shift_every. */
bool care_check_shift(double seconds, const char *name, struct fault *fault);
/* Takes the fields that a `layer` request gives. */
bool care_read(struct care *care, const cJSON *request, struct fault *fault);
/* Adds the fields that are set, for the reply to `layers`. */
void care_describe(const struct care *care, cJSON *item);

/*
 * Adds a layer's wishes to `care`, which starts as a copy of `settings`. The shortest time wins,
 * except that the owner's settings for dimming and shifting are never overruled.
 */
void care_merge(struct care *care, const struct care *settings, const struct care *layer);

#endif
