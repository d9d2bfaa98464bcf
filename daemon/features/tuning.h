/* The features that set how the whole panel shines. */
#ifndef DAEMON_FEATURES_TUNING_H
#define DAEMON_FEATURES_TUNING_H

#include "daemon/display/display.h"

enum fade {
    FADE_OFF,
    FADE_OUT,
    FADE_BLINK,
};

enum toggle {
    TOGGLE_ZOOM,
    TOGGLE_INVERT,
    TOGGLE_PANEL_POWER,
    TOGGLE_LOCK,
};

/* A negative value leaves a setting as it is. */
struct tuning {
    double pump_volts;
    int discharge, precharge; /* clocks */
    int vcomh;                /* the register's value */
    int oscillator, divider;
};

bool display_fade(struct display *display, enum fade fade, int frames, struct fault *fault);
bool display_toggle(struct display *display, enum toggle toggle, bool on, struct fault *fault);
bool display_tune(struct display *display, const struct tuning *tuning, struct fault *fault);
/* Takes 15 pulse widths or, if `table` is NULL, a gamma. */
bool display_set_gamma(struct display *display, double gamma, const uint8_t *table,
                       struct fault *fault);

/* Rows of the glass, which are canvas columns when it is turned sideways. */
int display_copper_rows(struct display *display);
/* A brightness for each of those rows, as a part of the overall one. NULL ends it. */
bool display_set_copper(struct display *display, const uint8_t *rows, struct fault *fault);

#endif
