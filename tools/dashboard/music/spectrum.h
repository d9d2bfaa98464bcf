/* The bars of a spectrum, from a cava that runs while there is music. */
#ifndef TOOLS_DASHBOARD_MUSIC_SPECTRUM_H
#define TOOLS_DASHBOARD_MUSIC_SPECTRUM_H

#include "tools/dashboard/facts/job.h"

#define SPECTRUM_BARS 32

/* Starts zeroed. */
struct spectrum {
    struct job cava;
    int64_t start_ns;  /* the earliest for the next cava */
    unsigned failures; /* in a row */
    char output[1024]; /* the start of a line whose end is yet to come */
    size_t length;

    uint8_t bars[SPECTRUM_BARS]; /* from the bass up, 0 to 255 */
    int64_t heard_ns;            /* when one of them was last above 0 */
};

/*
 * Keeps cava running. One that ends, or has never heard a sound, is replaced at growing intervals.
 * `input` is a FIFO, "pulse" or an ALSA device.
 */
void spectrum_run(struct spectrum *spectrum, const char *input, int64_t now_ns);
void spectrum_stop(struct spectrum *spectrum);
/* Readable when there are new bars; -1 while cava doesn't run. */
int spectrum_fd(const struct spectrum *spectrum);
/* Takes the newest bars. Returns whether they differ. */
bool spectrum_read(struct spectrum *spectrum, int64_t now_ns);
/* False after some seconds of silence, as when the player's sound doesn't pass cava's input. */
bool spectrum_is_live(const struct spectrum *spectrum, int64_t now_ns);

#endif
