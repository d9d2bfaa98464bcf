#include "daemon/mode/mode.h"

#include <string.h>

/* A launched picture is a strobe long before this, but a 100 kHz bus is tear-free only down here.
 */
#define LOWEST_RATE 5

const struct mode *const modes[] = {
    &mode_mono,   &mode_vsync,  &mode_overrun, &mode_reg9a, &mode_scanline,
    &mode_planes, &mode_native, &mode_raw,     NULL,
};

/* The best technique that someone has seen on real glass of this kind. */
static const struct mode *automatic(const struct panel *panel)
{
    if (panel->chip->bits > 1)
        return &mode_native;
    if (panel->chip == &chip_ssd1306 && panel->height == SCAN_ROWS &&
        (panel->com_pins & COM_PINS_ALTERNATE_BIT))
        return &mode_overrun;
    return &mode_mono;
}

static const struct mode *find(const struct panel *panel, const char *name)
{
    if (strcmp(name, "auto") == 0)
        return automatic(panel);
    for (const struct mode *const *mode = modes; *mode; mode++) {
        if (strcmp((*mode)->name, name) == 0)
            return *mode;
    }
    return NULL;
}

bool mode_fit(const struct target *target, const char *name, int rate, int levels,
              struct drive *drive, struct fault *fault)
{
    const struct mode *mode = find(&target->panel, name);

    if (!mode)
        return fault_set(fault, FAULT_BAD_REQUEST,
                         "unknown mode \"%s\"; the modes are auto, mono, vsync, overrun, reg9a, "
                         "scanline, planes, native and raw",
                         name);
    *drive = (struct drive){.mode = mode,
                            .chip = target->panel.chip,
                            .rate = rate,
                            .slots = 1,
                            .levels = levels,
                            .bits = 1,
                            .row_step = 1};
    if (!mode->fit(target, drive, fault))
        return false;
    if (rate != 0 && !mode->launch)
        return fault_set(fault, FAULT_CONFLICT, "%s runs free and takes no rate", mode->name);
    if (levels != 0 && levels != drive->levels)
        return fault_set(fault, FAULT_CONFLICT, "%s has %d levels, not %d", mode->name,
                         drive->levels, levels);
    return true;
}

/* The chip's column at the glass's first, which moves when the segments are not reversed. */
static int first_column(const struct target *target, const struct drive *drive)
{
    const struct panel *panel = &target->panel;

    return drive->parks ? chip_ram_width(panel->chip) - panel->width - panel->first_column
                        : panel->first_column;
}

/* An image spans all of RAM, so that no garbage can scroll in; only the SH1106's is too wide. */
struct ram_shape mode_ram_shape(const struct target *target, const struct drive *drive)
{
    const struct chip *chip = target->panel.chip;

    return (struct ram_shape){
        .chip = chip,
        .rows = chip->ram_rows,
        .columns = MIN(chip->ram_columns, PAGE_BYTES),
        .origin = chip->ram_columns > PAGE_BYTES ? first_column(target, drive) : 0,
    };
}

int mode_first_pixel(const struct target *target, const struct drive *drive)
{
    return first_column(target, drive) - mode_ram_shape(target, drive).origin;
}

bool mode_require_zoom(const struct target *target, const struct drive *drive, struct fault *fault)
{
    const struct panel *panel = &target->panel;

    if (!chip_has(panel->chip, OP_ZOOM))
        return fault_set(fault, FAULT_UNSUPPORTED, "%s needs zoom, which the %s lacks",
                         drive->mode->name, panel->chip->name);
    if (panel->height != SCAN_ROWS || !(panel->com_pins & COM_PINS_ALTERNATE_BIT))
        return fault_set(fault, FAULT_UNSUPPORTED,
                         "%s needs 64 rows on alternate COM pins; on this %s use planes",
                         drive->mode->name, panel->name);
    return true;
}

bool mode_choose_rate(struct drive *drive, int usual, int limit, struct fault *fault)
{
    if (drive->rate == 0)
        drive->rate = MIN(usual, limit);
    if (drive->rate < LOWEST_RATE || drive->rate > limit)
        return fault_set(fault, FAULT_UNSUPPORTED,
                         "%s can't run at %d Hz; this panel and bus allow %d to %d Hz",
                         drive->mode->name, drive->rate, LOWEST_RATE, limit);
    return true;
}

bool mode_refuse_bus(const struct target *target, const struct drive *drive, const char *need,
                     struct fault *fault)
{
    const uint32_t hz = wire_hz(&target->wire);
    const bool sagging = target->wire.byte_ns * 10 > target->wire.least_byte_ns * 11;
    const char *remedy = "raise bus-hz";

    if (!target->wire.spi)
        remedy = hz < 400000 && !sagging
                     ? "put dtparam=i2c_arm_baudrate=400000 in /boot/firmware/config.txt and reboot"
                     : "put dtparam=i2c_arm_baudrate=1000000 in /boot/firmware/config.txt and "
                       "reboot";
    return fault_set(fault, FAULT_UNSUPPORTED, "the bus, at %u kHz, is too slow: %s needs %s; %s",
                     hz / 1000, drive->mode->name, need, remedy);
}
