/*
 * Splits an I2C write to a panel into runs of commands and runs of RAM bytes. The write starts
 * with a control byte, which governs the next byte or all the rest (SSD1306 datasheet, 8.1.5).
 */
#ifndef COMMON_I2C_CONTROL_H
#define COMMON_I2C_CONTROL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define CONTROL_SINGLE 0x80 /* Co: one byte follows, then another control byte */
#define CONTROL_DATA 0x40   /* D/C#: RAM bytes, else commands */

/* Zeroed at the start of a write. It carries over between the pieces of one write. */
struct i2c_control {
    uint8_t byte; /* the latest control byte */
    bool governs; /* the next byte; otherwise that is a control byte itself */
};

/*
 * Moves *at past a control byte if one is due, and returns the length of the run that starts
 * there, or 0 at `end`. control->byte tells its kind. The caller moves *at past the run.
 */
size_t i2c_control_split(struct i2c_control *control, const uint8_t *bytes, size_t *at, size_t end);

#endif
