/* The controllers, and the glass that modules wire to them. Both are data. */
#ifndef DAEMON_CHIP_CHIP_H
#define DAEMON_CHIP_CHIP_H

#include "daemon/chip/opcodes.h"
#include "daemon/chip/registers.h"

/*
 * A RAM image is `rows` rows of `columns` bytes.
 *
 *   1 bit a pixel: a row is a page     4 bits a pixel: a row is a row
 *     byte 0   byte 1                    byte 0     byte 1
 *     bit 0    bit 0    <- y = 0         7-4  3-0   7-4  3-0
 *      ...      ...                      x=0  x=1   x=2  x=3
 *     bit 7    bit 7    <- y = 7
 */
#define RAM_MAX_BYTES 8192
#define RAM_MAX_ROWS 128
#define PAGES 8
#define PAGE_ROWS 8
#define PAGE_BYTES 128
#define PLANE_BYTES (PAGES * PAGE_BYTES)
#define SCAN_ROWS (PAGES * PAGE_ROWS)

struct panel;

/* How a chip's scroll commands are laid out. */
struct scrolling {
    uint16_t frames[8];   /* frames a step, for each interval code */
    bool gap;             /* a dummy byte comes before the column window */
    bool trailer;         /* a dummy byte comes after it */
    bool diagonal_window; /* 29h takes a column window, and can leave out the sideways step */
    bool shift_clears;    /* content scroll can clear the new column in place of rotating */
};

struct pump_voltage {
    double volts;
    uint8_t bytes[2];
};

struct chip {
    const char *name;
    uint8_t bits; /* a pixel */
    uint8_t ram_rows;
    uint8_t ram_columns; /* bytes; an image covers at most PAGE_BYTES of them */
    uint8_t nop;
    uint8_t normal;        /* the opcode that ends inverse display */
    uint8_t column_window; /* opcodes; 0 for a chip with page addressing only */
    uint8_t row_window;
    uint8_t phases, clock, vcomh; /* opcodes */
    uint32_t max_spi_hz;

    /* The shortest row that is known to work, and its bounds; 0 if the scan can't be parked. */
    uint8_t fast_clock;
    int64_t row_min_ns, row_max_ns;

    const struct scrolling *scrolling;
    const struct pump_voltage *pump_voltages; /* ends with 0 V */
    uint8_t supply_off[2];                    /* {0} if the module has a supply of its own */

    /* Sets every register for an upright, free-running picture. */
    void (*init)(const struct panel *panel, struct registers *registers);
};

struct panel {
    const char *name;
    const struct chip *chip;
    int width, height;
    int first_column; /* in pixels, for the upright picture */
    uint8_t com_pins;
    bool internal_iref;
};

extern const struct chip chip_ssd1306, chip_ssd1315, chip_ssd1309, chip_sh1106, chip_ssd1327;

/* Ends with an entry that has no name. */
extern const struct panel panels[];

/* Returns NULL with a fault that lists the known ones. */
const struct panel *panel_find(const char *name, struct fault *fault);

const struct command_table *chip_commands(const struct chip *chip);
bool chip_has(const struct chip *chip, uint8_t opcode);
int chip_ram_width(const struct chip *chip);

/* The nearest contrast that is harmless as an opcode, should its own opcode ever be swallowed. */
uint8_t chip_safe_contrast(const struct chip *chip, uint8_t contrast);

/* Gets a chip in any state to read the next byte as an opcode, and to obey it. */
void chip_resynchronise(const struct chip *chip, struct batch *batch);

#endif
