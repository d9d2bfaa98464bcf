/*
 * The commands of each chip. This table is taken from the datasheets and is deliberately not the
 * one that the driver uses: a mistake in either shows as a wrong picture.
 */
#include "common/util.h"
#include "sim/model.h"

#define SSD130X (SIM_SSD1306 | SIM_SSD1315 | SIM_SSD1309)
#define WINDOWED (SSD130X | SIM_SSD1305)
#define PAGED (WINDOWED | SIM_SH1106)
#define PUMPED (SIM_SSD1306 | SIM_SSD1315)
#define SSD132X (SIM_SSD1327 | SIM_SSD1322)
#define SINO (SIM_SH1106 | SIM_SH1107 | SIM_SH1122)
#define PLAIN (WINDOWED | SINO) /* the chips that follow the SSD1306 in most things */
#define EVERY (PLAIN | SSD132X)

static void report_hazard(struct sim *sim, const struct sim_command *command)
{
    (void)command;
    sim->report.hazards++;
}

static void burn_out(struct sim *sim, const struct sim_command *command)
{
    report_hazard(sim, command);
    sim->burnt_out = true;
}

static void set_dim_contrast(struct sim *sim, const struct sim_command *command)
{
    sim->reg.setting[SET_DIM_CONTRAST] = command->args[1];
}

static void switch_on_dimmed(struct sim *sim, const struct sim_command *command)
{
    const bool was_on = sim_is_on(sim);

    (void)command;
    sim->reg.setting[SET_DISPLAY_ON] = SIM_ON_DIMMED;
    sim_scan_on_written(sim, was_on);
}

const struct sim_opcode sim_opcodes[] = {
    /* Addressing. */
    {0x00, 0x0f, 0, PLAIN, SET_UNUSED, 0x00, sim_ram_low_column},
    {0x10, 0x0f, 0, PAGED & ~SIM_SSD1315, SET_UNUSED, 0x10, sim_ram_high_column},
    {0x10, 0x07, 0, SIM_SSD1315 | SIM_SH1107 | SIM_SH1122, SET_UNUSED, 0x10, sim_ram_high_column},
    {0xb0, 0x07, 0, PAGED, SET_UNUSED, 0xb0, sim_ram_page},
    {0x20, 0, 1, WINDOWED, SET_ADDRESSING, 0x02, NULL},
    {0x21, 0, 2, WINDOWED, SET_UNUSED, 0x00, sim_ram_columns},
    {0x22, 0, 2, WINDOWED, SET_UNUSED, 0x00, sim_ram_lines},
    {0x15, 0, 2, SSD132X, SET_UNUSED, 0x00, sim_ram_columns},
    {0x75, 0, 2, SSD132X, SET_UNUSED, 0x00, sim_ram_lines},
    {0xe0, 0, 0, SINO | SIM_SSD1305, SET_UNUSED, 0x00, sim_ram_save_column},
    {0xee, 0, 0, SINO | SIM_SSD1305, SET_UNUSED, 0x00, sim_ram_restore_column},

    /* Geometry. */
    {0x40, 0x3f, 0, PAGED | SIM_SH1122, SET_START_LINE, 0x40, NULL},
    {0xa0, 0x01, 0, PLAIN, SET_REMAP, 0xa0, NULL},
    {0xa8, 0, 1, PAGED | SIM_SH1122, SET_MUX, 0x3f, NULL},
    {0xc0, 0x08, 0, WINDOWED, SET_COM_REMAP, 0xc0, NULL},
    {0xc0, 0x0f, 0, SINO, SET_COM_REMAP, 0xc0, NULL},
    {0xd3, 0, 1, PLAIN, SET_OFFSET, 0x00, sim_scan_offset_written},
    {0xd6, 0, 1, PUMPED, SET_ZOOM, 0x00, NULL},
    {0xda, 0, 1, PAGED, SET_COM_PINS, 0x12, NULL},
    {0xa0, 0, 1, SIM_SSD1327, SET_UNUSED, 0x00, sim_gray_ssd1327_remap},
    {0xa1, 0, 1, SSD132X, SET_START_LINE, 0x00, NULL},
    {0xa2, 0, 1, SSD132X, SET_OFFSET, 0x00, NULL},
    {0xa8, 0, 1, SIM_SSD1327 | SIM_SH1107, SET_MUX, 0x7f, NULL},

    /* Light. */
    {0x23, 0, 1, PUMPED, SET_FADE, 0x00, NULL},
    {0x81, 0, 1, SSD130X | SIM_SSD1327, SET_CONTRAST, 0x7f, NULL},
    {0x81, 0, 1, SINO | SIM_SSD1305, SET_CONTRAST, 0x80, NULL},
    {0xa4, 0x01, 0, PLAIN, SET_ALL_ON, 0xa4, NULL},
    {0xa6, 0x01, 0, PLAIN, SET_INVERSE, 0xa6, NULL},
    {0xa4, 0x03, 0, SIM_SSD1327, SET_UNUSED, 0xa4, sim_gray_ssd1327_mode},
    {0xb8, 0, 15, SIM_SSD1327, SET_UNUSED, 0x00, sim_gray_ssd1327_table},
    {0xb9, 0, 0, SSD132X, SET_UNUSED, 0x00, sim_gray_default_table},

    /* Power. */
    {0xae, 0x01, 0, EVERY, SET_DISPLAY_ON, 0xae, NULL},
    {0x8d, 0, 1, PUMPED, SET_PUMP, 0x10, NULL},
    {0xad, 0, 1, PUMPED, SET_IREF, 0x00, NULL},
    {0xad, 0, 1, SIM_SH1106, SET_PUMP, 0x8b, NULL},
    {0x30, 0x03, 0, SIM_SH1106, SET_PUMP_VOLTAGE, 0x32, NULL},
    {0xdb, 0, 1, PUMPED, SET_UNUSED, 0x20, NULL}, /* VCOMH */
    {0xdb, 0, 1, SIM_SSD1309 | SIM_SSD1305, SET_UNUSED, 0x34, NULL},
    {0xdb, 0, 1, SINO, SET_UNUSED, 0x35, NULL},
    {0xbe, 0, 1, SIM_SSD1327, SET_UNUSED, 0x05, NULL},
    {0xab, 0, 1, SSD132X, SET_UNUSED, 0x01, NULL},     /* VDD regulator */
    {0xbc, 0, 1, SIM_SSD1327, SET_UNUSED, 0x05, NULL}, /* precharge voltage */
    {0xd5, 0, 1, SIM_SSD1327, SET_UNUSED, 0x60, NULL}, /* second precharge, VSL */

    /* Timing. */
    {0xd5, 0, 1, PUMPED, SET_CLOCK, 0x80, sim_row_retime},
    {0xd5, 0, 1, SIM_SSD1309 | SIM_SSD1305, SET_CLOCK, 0x70, sim_row_retime},
    {0xd5, 0, 1, SINO, SET_CLOCK, 0x50, sim_row_retime},
    {0xb3, 0, 1, SIM_SSD1327, SET_CLOCK, 0x00, sim_row_retime},
    {0xd9, 0, 1, PLAIN, SET_PHASES, 0x22, sim_row_retime},
    {0xb1, 0, 1, SSD132X, SET_PHASES, 0x74, sim_row_retime},
    {0xb6, 0, 1, SIM_SSD1327, SET_UNUSED, 0x04, NULL}, /* second precharge period */

    /* Scrolling. The SSD1306's datasheet lacks 2Ch/2Dh; the chip has them. */
    {0x26, 0x01, 6, PUMPED, SET_UNUSED, 0x00, sim_motion_horizontal},
    {0x26, 0x01, 7, SIM_SSD1309 | SIM_SSD1327, SET_UNUSED, 0x00, sim_motion_horizontal},
    {0x29, 0, 5, SIM_SSD1306, SET_UNUSED, 0x00, sim_motion_diagonal},
    {0x2a, 0, 5, SIM_SSD1306, SET_UNUSED, 0x00, sim_motion_diagonal},
    {0x29, 0, 7, SIM_SSD1315 | SIM_SSD1309, SET_UNUSED, 0x00, sim_motion_diagonal},
    {0x2a, 0, 7, SIM_SSD1315 | SIM_SSD1309, SET_UNUSED, 0x00, sim_motion_diagonal},
    {0x2c, 0x01, 6, PUMPED, SET_UNUSED, 0x00, sim_motion_content},
    {0x2c, 0x01, 7, SIM_SSD1309, SET_UNUSED, 0x00, sim_motion_content},
    {0x2e, 0x01, 0, WINDOWED | SIM_SSD1327, SET_UNUSED, 0x2e, sim_motion_switch},
    {0xa3, 0, 2, WINDOWED, SET_UNUSED, 0x00, sim_motion_area},

    /* The lock, GPIO and NOPs. */
    {0xfd, 0, 1, SIM_SSD1306 | SIM_SSD1309 | SSD132X, SET_LOCK, 0x12, NULL},
    {0xdc, 0, 1, SIM_SSD1309, SET_UNUSED, 0x02, NULL},
    {0xb5, 0, 1, SIM_SSD1327, SET_UNUSED, 0x02, NULL},
    {0xe3, 0, 0, PLAIN, SET_UNUSED, 0x00, NULL},
    {0x84, 0x01, 0, SIM_SSD1327, SET_UNUSED, 0x00, NULL},
    {0x86, 0, 0, SIM_SSD1327, SET_UNUSED, 0x00, NULL},
    {0xb2, 0, 0, SIM_SSD1327, SET_UNUSED, 0x00, NULL},
    {0xbb, 0, 0, SIM_SSD1327, SET_UNUSED, 0x00, NULL},

    /* The SSD1305's own. */
    {0x26, 0x01, 4, SIM_SSD1305, SET_UNUSED, 0x00, sim_motion_horizontal},
    {0x29, 0, 5, SIM_SSD1305, SET_UNUSED, 0x00, sim_motion_diagonal},
    {0x2a, 0, 5, SIM_SSD1305, SET_UNUSED, 0x00, sim_motion_diagonal},
    {0x82, 0, 1, SIM_SSD1305, SET_UNUSED, 0x80, NULL}, /* brightness of the colour banks */
    {0x91, 0, 4, SIM_SSD1305, SET_PULSE, 0x31, sim_row_retime},
    {0x92, 0x01, 4, SIM_SSD1305, SET_UNUSED, 0x00, NULL}, /* their colours */
    {0xaa, 0, 0, SIM_SSD1305, SET_UNUSED, 0x00, report_hazard},
    {0xab, 0, 3, SIM_SSD1305, SET_UNUSED, 0x00, set_dim_contrast},
    {0xac, 0, 0, SIM_SSD1305, SET_UNUSED, 0x00, switch_on_dimmed},
    {0xad, 0, 1, SIM_SSD1305, SET_PUMP, 0x8e, NULL},
    {0xd8, 0, 1, SIM_SSD1305, SET_UNUSED, 0x00, NULL}, /* area colour, low power */

    /* The SSD1322's own. */
    {0x00, 0, 0, SIM_SSD1322, SET_UNUSED, 0x00, sim_gray_enable_table},
    {0x5c, 0, 0, SIM_SSD1322, SET_UNUSED, 0x00, sim_gray_write_ram},
    {0x5d, 0, 0, SIM_SSD1322, SET_UNUSED, 0x00, NULL}, /* read RAM */
    {0xa0, 0, 2, SIM_SSD1322, SET_UNUSED, 0x00, sim_gray_ssd1322_remap},
    {0xa4, 0x03, 0, SIM_SSD1322, SET_UNUSED, 0xa6, sim_gray_ssd1322_mode},
    {0xa8, 0, 2, SIM_SSD1322, SET_UNUSED, 0x00, sim_gray_partial},
    {0xa9, 0, 0, SIM_SSD1322, SET_UNUSED, 0x00, sim_gray_partial},
    {0xb3, 0, 1, SIM_SSD1322, SET_CLOCK, 0x50, sim_row_retime},
    {0xb4, 0, 2, SIM_SSD1322, SET_UNUSED, 0xa2, NULL}, /* VSL, dark levels */
    {0xb5, 0, 1, SIM_SSD1322, SET_UNUSED, 0x0a, NULL}, /* GPIO */
    {0xb6, 0, 1, SIM_SSD1322, SET_UNUSED, 0x08, NULL}, /* second precharge period */
    {0xb8, 0, 15, SIM_SSD1322, SET_UNUSED, 0x00, sim_gray_ssd1322_table},
    {0xbb, 0, 1, SIM_SSD1322, SET_UNUSED, 0x17, NULL}, /* precharge voltage */
    {0xbe, 0, 1, SIM_SSD1322, SET_UNUSED, 0x04, NULL}, /* VCOMH */
    {0xc1, 0, 1, SIM_SSD1322, SET_CONTRAST, 0x7f, NULL},
    {0xc7, 0, 1, SIM_SSD1322, SET_MASTER_CURRENT, SIM_FULL_CURRENT, NULL},
    {0xca, 0, 1, SIM_SSD1322, SET_MUX, 0x7f, NULL},
    {0xd1, 0, 2, SIM_SSD1322, SET_UNUSED, 0xa2, NULL}, /* display enhancement B */

    /* The SH1107's own. Its modules have a supply, so the converter makes no difference. */
    {0x20, 0x01, 0, SIM_SH1107, SET_ADDRESSING, 0x20, NULL},
    {0xad, 0, 1, SIM_SH1107, SET_UNUSED, 0x81, NULL},
    {0xb0, 0x0f, 0, SIM_SH1107, SET_UNUSED, 0xb0, sim_ram_page},
    {0xdc, 0, 1, SIM_SH1107, SET_START_LINE, 0x00, NULL},

    /* The SH1122's own, of which the same holds. */
    {0x30, 0x0f, 0, SIM_SH1122, SET_UNUSED, 0x30, NULL}, /* discharge voltage */
    {0xad, 0, 1, SIM_SH1122, SET_UNUSED, 0x81, NULL},
    {0xb0, 0, 1, SIM_SH1122, SET_UNUSED, 0x00, sim_ram_page},
    {0xdc, 0, 1, SIM_SH1122, SET_UNUSED, 0x35, NULL}, /* precharge voltage */

    /* In no datasheet: from GoergPflug's survey of two SSD1306 panels. */
    {0x24, 0, 6, SIM_SSD1306, SET_UNUSED, 0x00, sim_ram_fill},
    {0x9a, 0, 1, SIM_SSD1306, SET_ROW_PAIRS, 0x00, NULL},
    {0xa9, 0, 1, SIM_SSD1306, SET_PANEL_POWER, SIM_PANEL_POWER_ON, NULL},
    {0xd0, 0, 1, SIM_SSD1306, SET_UNUSED, 0x00, NULL},
    {0xd1, 0, 1, SIM_SSD1306, SET_UNUSED, 0x00, NULL},
    {0xd2, 0, 1, SIM_SSD1306, SET_FILL_ENABLE, 0x00, NULL},
    {0xd4, 0, 1, SIM_SSD1306, SET_UNUSED, 0x00, NULL},
    {0xd8, 0, 1, SIM_SSD1306, SET_UNUSED, 0x00, NULL},
    {0x9f, 0, 1, SSD130X, SET_UNUSED, 0x00, burn_out},
    {0xaa, 0x01, 0, SSD130X, SET_UNUSED, 0x00, report_hazard},
    {0xdd, 0, 1, SSD130X, SET_UNUSED, 0x00, report_hazard},
    {0xf2, 0, 1, SSD130X, SET_UNUSED, 0x00, report_hazard},
};

const size_t sim_opcode_count = ARRAY_SIZE(sim_opcodes);
