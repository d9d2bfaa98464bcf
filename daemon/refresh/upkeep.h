/*
 * Upkeep writes again what the chip should hold already, so that a silent reset, a flipped bit or
 * another program's commands heal. A healthy chip shows nothing of it, even in mid-scan.
 *
 * A round has every register and a slice of RAM. It comes in pieces small enough for a busy cycle.
 */
#ifndef DAEMON_REFRESH_UPKEEP_H
#define DAEMON_REFRESH_UPKEEP_H

#include "daemon/refresh/scene.h"

#define UPKEEP_ROUND_SECONDS 3
#define UPKEEP_SLICES 8

enum upkeep_stage {
    UPKEEP_DONE,
    UPKEEP_REGISTERS,
    UPKEEP_PARKED_PAGE, /* after a reset it holds garbage, and would glow once the display is on */
    UPKEEP_DISPLAY_ON,
    UPKEEP_SLICE,
};

struct upkeep {
    enum upkeep_stage stage;
    int done; /* registers or bytes, in this stage */
    int slice;
    bool switch_on;
    bool switch_on_at_launch;
};

/* `switch_on` is for a chip whose status byte can't tell that it has been reset. */
void upkeep_begin(struct upkeep *upkeep, bool switch_on);
/*
 * Adds about `size` bytes of the round to a batch; nothing if the round is over. `ram` is NULL
 * while the chip's own scrolling or filling has the RAM.
 */
void upkeep_continue(struct upkeep *upkeep, const struct scene *scene, struct ram *ram, int size,
                     struct batch *batch);
/* Adds the part that needs a parked scan to the start of a launch's batch. */
void upkeep_before_launch(struct upkeep *upkeep, const struct target *target, struct batch *batch);

#endif
