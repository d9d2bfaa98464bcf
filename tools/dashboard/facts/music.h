/* What MPD is playing. A thread asks, because libmpdclient blocks and covers are slow to decode. */
#ifndef TOOLS_DASHBOARD_FACTS_MUSIC_H
#define TOOLS_DASHBOARD_FACTS_MUSIC_H

#include <stdint.h>

#include "common/fault.h"
#include "tools/dashboard/facts/cover.h"

#define SONG_TAG_SIZE 256

enum song_state {
    SONG_NONE, /* also while MPD is away */
    SONG_PAUSED,
    SONG_PLAYING,
};

struct song {
    enum song_state state;
    char title[SONG_TAG_SIZE], artist[SONG_TAG_SIZE], album[SONG_TAG_SIZE];
    double duration; /* seconds; 0 for a stream */
    double elapsed;  /* at `elapsed_ns` */
    int64_t elapsed_ns;
    struct cover cover;
};

/*
 * Starts the one thread, which lasts as long as the process and keeps trying to reach MPD. An
 * empty host and a port of 0 leave the choice to libmpdclient. Returns a descriptor that is
 * readable when there is news, as there is after the first attempt; or -1 with a fault.
 */
int music_start(const char *host, int port, int cover_side, struct fault *fault);

/* Covers are scaled to this from now on; 0 asks for none. */
void music_set_cover_side(int side);

/* Takes the news. */
void music_read(struct song *song);

#endif
