/* The value of every register, from the chip's table, the mode and the clients' pokes. */
#ifndef DAEMON_DISPLAY_CHIP_SETUP_H
#define DAEMON_DISPLAY_CHIP_SETUP_H

#include "daemon/display/controls.h"

struct chip_setup {
    struct registers running;
    struct registers at_rest; /* a normal scan with the pump off */
    bool fast_scan;           /* `running` has the fastest clock in place of the usual one */
};

/* Adds what the chip's init, the mode and the settings give, with no poke and no contrast. */
void chip_setup_plain(struct registers *registers, const struct target *target,
                      const struct drive *drive);
void chip_setup_make(struct chip_setup *setup, const struct target *target,
                     const struct drive *drive, const struct controls *controls, uint8_t contrast);

#endif
