/* A simulated panel with no driver: the test sends the bytes itself. */
#ifndef TESTS_SUPPORT_BARE_PANEL_H
#define TESTS_SUPPORT_BARE_PANEL_H

#include "common/util.h"
#include "sim/sim.h"

#define BARE_BYTES(...) (const uint8_t[]){__VA_ARGS__}, sizeof((const uint8_t[]){__VA_ARGS__})
#define bare_commands(panel, ...) bare_send(panel, false, BARE_BYTES(__VA_ARGS__))
#define bare_data(panel, ...) bare_send(panel, true, BARE_BYTES(__VA_ARGS__))
#define bare_ssd1322(panel, opcode, ...) \
    (bare_commands(panel, opcode), bare_data(panel, __VA_ARGS__))

/* The one pixel with any light, over the next frames. */
#define assert_only_pixel(panel, x, y) \
    assert_int_equal(bare_only_pixel(panel), (y) * (int)sim_width((panel)->sim) + (x))

struct bare_panel {
    struct sim *sim;
    int64_t now_ns;
    int64_t byte_ns; /* 0 at first: bytes take no time */
    double light[SIM_MAX_PIXELS];
    uint8_t gray[SIM_MAX_PIXELS];
};

/* As after power-on. */
struct bare_panel *bare_create(struct sim_config config);
/* Also cleared, upright, at full contrast and just turned on, with the pointer at its start. */
struct bare_panel *bare_start(struct sim_config config);
void bare_destroy(struct bare_panel *panel);

void bare_send(struct bare_panel *panel, bool data, const uint8_t *bytes, size_t length);
void bare_repeat(struct bare_panel *panel, bool data, uint8_t byte, size_t count);
/* Writes one byte of a paged chip's RAM. */
void bare_put(struct bare_panel *panel, unsigned column, unsigned page, uint8_t byte);
void bare_wait(struct bare_panel *panel, int64_t duration_ns);
/* Waits for the next row of the glass and returns its duration. */
int64_t bare_row_ns(struct bare_panel *panel);

/* Between these two the light is summed; the second waits for the end and fills light and gray. */
int64_t bare_expose(struct bare_panel *panel, int64_t duration_ns, enum sim_shutter shutter);
void bare_develop(struct bare_panel *panel, int64_t end_ns);
/* Both in one, with the hard shutter. */
void bare_look(struct bare_panel *panel, int64_t duration_ns);

double bare_light(const struct bare_panel *panel, unsigned x, unsigned y);
unsigned bare_gray(const struct bare_panel *panel, unsigned x, unsigned y);
unsigned bare_lit_count(const struct bare_panel *panel);
/* Looks for some frames, and returns the index of the only lit pixel; -1 for none, -2 for more. */
int bare_only_pixel(struct bare_panel *panel);

#endif
