/*
 * The update planner: covers the changed bytes of RAM at the least cost on the wire.
 *
 * A plan cuts the rows into bands, and covers each band with windows of its full height. Among
 * all such plans this finds the cheapest, counting address, control and window bytes.
 */
#ifndef DAEMON_CHIP_UPDATE_H
#define DAEMON_CHIP_UPDATE_H

#include "daemon/chip/ram.h"

/* In byte times. */
struct update_costs {
    int window; /* a command message with the column, and the header of the data message */
    int row;    /* the row command, where the pointer isn't in the right row already */
    bool tall;  /* windows can span rows, and the pointer moves on to the next row */
};

struct band {
    int end;    /* the row below it */
    int bridge; /* the widest gap that is cheaper to send than to skip */
    bool lands; /* it leaves the pointer in row `end` */
    int cost;   /* of this band and all below it */
};

struct update {
    int rows;
    struct columns dirty[RAM_MAX_ROWS];
    /* The best band from each row, with the pointer elsewhere [0] or already in that row [1]. */
    struct band best[RAM_MAX_ROWS + 1][2];
};

struct update_costs update_costs(const struct chip *chip, const struct wire *wire);

/* Plans for update->rows and update->dirty. Returns the cost, less any cuts that the bus needs. */
int update_plan(struct update *update, const struct update_costs *costs);
/* The same for whatever differs between the chip and an image. */
int update_plan_image(struct update *update, const struct ram *ram, const uint8_t *image,
                      const struct wire *wire);
void update_write(const struct update *update, struct ram *ram, const uint8_t *image,
                  struct batch *batch);

#endif
