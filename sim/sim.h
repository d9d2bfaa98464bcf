/*
 * A simulated panel: a controller and its glass. It sees only timed bus bytes, scans rows as the
 * chip does and sums each pixel's light. It knows nothing of the driver or its modes.
 *
 * Times are nanoseconds on any clock; one that lies in the past counts as now. Pictures are
 * row-major and upright as on the usual module.
 */
#ifndef SIM_SIM_H
#define SIM_SIM_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "common/fault.h"
#include "proto/panel_limits.h"
#include "proto/traffic.h"

#define SIM_MAX_PIXELS PANEL_MAX_PIXELS

/* How real batches differ from one another. */
enum sim_quirk {
    SIM_NO_9A = 1 << 0,           /* register 9Ah is absent */
    SIM_MUX0_FAILS = 1 << 1,      /* a mux value of 0 does not park the scan */
    SIM_MUX_RESTARTS = 1 << 2,    /* any write to A8h restarts the row counter */
    SIM_ON_RESTARTS = 1 << 3,     /* so does AFh, though the display is on already */
    SIM_CONTRAST0_BLACK = 1 << 4, /* contrast 0 gives no light, whatever the contrast floor */
    SIM_WEAK_CONTRAST = 1 << 5,   /* the contrast floor is at least 0.65 */
    SIM_ROW_DROOP = 1 << 6, /* a row dims once 60% of it is lit, to 78% of its light when full */
};

struct sim_config {
    const char *panel;     /* "ssd1306-128x64" */
    double oscillator;     /* deviation from the typical frequency: -0.1 is 10% slow */
    double contrast_floor; /* light = floor + (1 - floor) * contrast / 255 */
    unsigned quirks;
    uint32_t seed;  /* for what RAM holds at power-on */
    bool blank_ram; /* it holds zeros instead, so that a replay shows only what was written */
};

/* What would hurt on glass, counted since sim_create(). */
struct sim_report {
    uint64_t scans;            /* passes of the counter beyond row 1 and back to 0 */
    uint64_t launches;         /* the mux went from a parked value to a larger one */
    uint64_t lost_launches;    /* ... during a scan, or closed again before the counter left */
    uint64_t glowing_rows;     /* row times in which a strip parked for over 1 ms lit the glass */
    uint64_t torn_scans;       /* one run of RAM bytes reached the glass in different scans */
    uint64_t hazards;          /* dangerous opcodes */
    uint64_t unknown_commands; /* opcodes that this chip lacks */
    uint64_t scroll_conflicts; /* RAM writes and setups during a scroll; content scrolls too soon */
};

/* One row time, as it starts. */
struct sim_row {
    int64_t time_ns;
    int64_t duration_ns;
    unsigned count;        /* the row counter */
    unsigned y;            /* the row of the glass */
    double drive;          /* light of a fully lit pixel: 0 to 1, more with a raised pump */
    const uint8_t *pixels; /* left to right, in 255ths of `drive` */
};

/* Where the next RAM byte goes, in the chip's own addresses. */
struct sim_pointer {
    unsigned column, line; /* a line is a page, or a row on a chip of 16 levels */
    bool paged;            /* the pointer stays within its page, which is then the window */
    unsigned window;       /* bytes in the window; never 0 */
    unsigned room;         /* bytes from here to the window's end */
};

enum sim_shutter {
    SIM_SHUTTER_HARD, /* every instant counts alike: for measuring */
    SIM_SHUTTER_SOFT, /* a Hann window, so that a part of a cycle at either end leaves no band */
};

struct sim;

/* The index-th name of a panel, or NULL past the last. */
const char *sim_panel_name(size_t index);

/* The chip is as after power-on. Returns NULL with a fault for an unknown panel. */
struct sim *sim_create(const struct sim_config *config, struct fault *fault);
void sim_destroy(struct sim *sim);
unsigned sim_width(const struct sim *sim);
unsigned sim_height(const struct sim *sim);
/* Where pixel x of a struct sim_row lies in a picture. On some glass, rows run downwards. */
size_t sim_pixel_index(const struct sim *sim, unsigned x, unsigned y);
/* The RAM bytes that cover the glass. */
size_t sim_picture_bytes(const struct sim *sim);
bool sim_has_i2c(const struct sim *sim);

/* Takes a message, and a reset pulse too; failed and lost traffic is passed over. */
void sim_receive(struct sim *sim, const struct traffic *traffic);
void sim_advance(struct sim *sim, int64_t time_ns);
/* Resets the registers and scrambles RAM. */
void sim_power_cycle(struct sim *sim, int64_t time_ns);
uint8_t sim_status_byte(const struct sim *sim);
/* Batches differ in the reserved bits of the status byte. Bit 6 goes on saying "display off". */
void sim_set_status(struct sim *sim, uint8_t bits);

/* Forgets the light so far and sums what falls between the two times, as the clock gets there. */
void sim_expose(struct sim *sim, int64_t start_ns, int64_t end_ns, enum sim_shutter shutter);
/* Mean light of each pixel. 1 is a pixel driven without pause at full contrast. */
void sim_light(const struct sim *sim, double *light);
/* The same as sRGB, scaled so that a fully lit pixel of the brightest rows is 255. */
void sim_picture(const struct sim *sim, uint8_t *gray);

/*
 * What a scan would show if it began now: each pixel's level in 255ths, before any gray table.
 * Returns the drive, as in struct sim_row, or 0 while the display is off.
 */
double sim_levels(const struct sim *sim, uint8_t *levels);
/* Whether a scroll, a fade or a blink will change the picture with no more bytes. */
bool sim_is_moving(const struct sim *sim);

const struct sim_report *sim_report(const struct sim *sim);
/* Calls `watch` for each row time that drives a row of the glass. NULL ends it. */
void sim_watch_rows(struct sim *sim, void (*watch)(void *context, const struct sim_row *row),
                    void *context);
/*
 * The first argument last given to an opcode, or its reset value. For a register that lives in
 * its opcode (40h, A0h, A4h, A6h, AEh, C0h, 2Eh), ask with the lowest and get the one in force.
 */
uint8_t sim_register(const struct sim *sim, uint8_t opcode);
/* Whether the last command still lacks an argument. */
bool sim_awaits_argument(const struct sim *sim);
struct sim_pointer sim_pointer(const struct sim *sim);

#endif
