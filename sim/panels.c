#include "sim/panels.h"

#include <string.h>

#include "common/util.h"
#include "sim/sim.h"

/*
 * The SSD1306 runs at 370 kHz at setting 8 (its datasheet) and about 530 kHz at 15 (measured by
 * thumby-grayscale). The other Solomon datasheets give one point only, so they borrow this slope.
 */
#define SOLOMON_STEP ((530.0 / 370.0 - 1) / 7)

/* The datasheets reserve these bits. Drivers that tell the two makers apart look for these. */
#define SOLOMON_STATUS 0x06
#define SH1106_STATUS 0x08
#define SH1107_STATUS 0x07 /* its datasheet calls this an ID */
#define SINO_STEP 0.05

static const struct sim_chip ssd1306 = {
    .model = SIM_SSD1306,
    .rows = 64,
    .columns = 128,
    .address_pixels = 1,
    .oscillator_hz = 370e3,
    .oscillator_setting = 8,
    .oscillator_step = SOLOMON_STEP,
    .row_clocks = 50,
    .scroll_frames = {5, 64, 128, 256, 3, 4, 25, 2},
    .status = SOLOMON_STATUS,
};

static const struct sim_chip ssd1315 = {
    .model = SIM_SSD1315,
    .rows = 64,
    .columns = 128,
    .address_pixels = 1,
    .oscillator_hz = 688e3,
    .oscillator_setting = 8,
    .oscillator_step = SOLOMON_STEP,
    .row_clocks = 99,
    .scroll_frames = {6, 32, 64, 128, 3, 4, 5, 2},
    .status = SOLOMON_STATUS,
};

static const struct sim_chip ssd1309 = {
    .model = SIM_SSD1309,
    .rows = 64,
    .columns = 128,
    .address_pixels = 1,
    .oscillator_hz = 450e3,
    .oscillator_setting = 7,
    .oscillator_step = SOLOMON_STEP,
    .row_clocks = 65,
    .scroll_frames = {5, 64, 128, 256, 2, 3, 4, 1},
    .status = SOLOMON_STATUS,
};

static const struct sim_chip sh1106 = {
    .model = SIM_SH1106,
    .rows = 64,
    .columns = 132,
    .address_pixels = 1,
    .edge = SIM_EDGE_STOPS,
    .oscillator_hz = 360e3,
    .oscillator_setting = 5,
    .oscillator_step = SINO_STEP,
    .row_clocks = 50,
    .status = SH1106_STATUS,
};

static const struct sim_chip ssd1327 = {
    .model = SIM_SSD1327,
    .rows = 128,
    .columns = 128,
    .gray = true,
    .address_pixels = 2,
    .default_pulse = 2,
    .oscillator_hz = 595e3,
    .oscillator_setting = 0,
    .oscillator_step = SOLOMON_STEP,
    .row_clocks = 2,
    .scroll_frames = {6, 32, 64, 256, 3, 4, 5, 2},
    .status = SOLOMON_STATUS,
};

static const struct sim_chip ssd1305 = {
    .model = SIM_SSD1305,
    .rows = 64,
    .columns = 132,
    .address_pixels = 1,
    .oscillator_hz = 360e3,
    .oscillator_setting = 7,
    .oscillator_step = SOLOMON_STEP,
    .scroll_frames = {6, 32, 64, 128, 3, 4, 2, 0},
    .status = SOLOMON_STATUS,
};

static const struct sim_chip ssd1322 = {
    .model = SIM_SSD1322,
    .rows = 128,
    .columns = 480,
    .gray = true,
    .address_pixels = 4,
    .spi_only = true,
    .arguments_as_data = true,
    .default_pulse = 8,
    .oscillator_hz = 1.94e6,
    .oscillator_setting = 5,
    .oscillator_step = SOLOMON_STEP,
    .row_clocks = 10,
};

static const struct sim_chip sh1107 = {
    .model = SIM_SH1107,
    .rows = 128,
    .columns = 128,
    .scans_columns = true,
    .address_pixels = 1,
    .edge = SIM_EDGE_WRAPS,
    .oscillator_hz = 720e3,
    .oscillator_setting = 5,
    .oscillator_step = SINO_STEP,
    .row_clocks = 50,
    .status = SH1107_STATUS,
};

static const struct sim_chip sh1122 = {
    .model = SIM_SH1122,
    .rows = 64,
    .columns = 256,
    .gray = true,
    .address_pixels = 2,
    .oscillator_hz = 512e3,
    .oscillator_setting = 5,
    .oscillator_step = SINO_STEP,
    .row_clocks = 60,
};

static const struct sim_panel panels[] = {
    {"ssd1306-128x64", &ssd1306, 128, 64, .alternate = true},
    {"ssd1306-128x32", &ssd1306, 128, 32, .alternate = false},
    {"ssd1306-96x16", &ssd1306, 96, 16, .alternate = false},
    {"ssd1306-72x40", &ssd1306, 72, 40, .first_column = 28, .alternate = true, .needs_iref = true},
    {"ssd1306-64x48", &ssd1306, 64, 48, .first_column = 32, .alternate = true},
    {"ssd1306-64x32", &ssd1306, 64, 32, .first_column = 32, .alternate = true},
    {"ssd1315-128x64", &ssd1315, 128, 64, .alternate = true},
    {"ssd1309-128x64", &ssd1309, 128, 64, .alternate = true},
    {"sh1106-128x64", &sh1106, 128, 64, .first_column = 2, .alternate = true},
    {"ssd1305-128x64", &ssd1305, 128, 64, .alternate = true},
    {"ssd1305-128x32", &ssd1305, 128, 32, .first_column = 4, .alternate = true},
    {"ssd1327-128x128", &ssd1327, 128, 128, .alternate = true},
    {"ssd1327-128x96", &ssd1327, 128, 96, .first_com = 32, .alternate = true},
    {"ssd1327-96x96", &ssd1327, 96, 96, .first_column = 16, .first_com = 32, .alternate = true},
    {"ssd1322-256x64", &ssd1322, 256, 64, .first_column = 112, .upright_at_reset = true},
    {"sh1107-128x128", &sh1107, 128, 128, .upright_at_reset = true, .on_its_side = true},
    {"sh1107-128x64", &sh1107, 128, 64, .first_com = 32, .upright_at_reset = true},
    {"sh1122-256x64", &sh1122, 256, 64, .upright_at_reset = true, .com0_on_top = true},
};

const struct sim_panel *sim_panel_find(const char *name)
{
    for (size_t i = 0; i < ARRAY_SIZE(panels); i++)
        if (strcmp(panels[i].name, name) == 0)
            return &panels[i];
    return NULL;
}

const char *sim_panel_name(size_t index)
{
    return index < ARRAY_SIZE(panels) ? panels[index].name : NULL;
}
