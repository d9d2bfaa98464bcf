/*
 * All the players that have a song, and which of them is shown. Each source reports from a thread
 * of its own, so one that hangs holds up neither the page nor the others.
 */
#ifndef TOOLS_DASHBOARD_MUSIC_PLAYERS_H
#define TOOLS_DASHBOARD_MUSIC_PLAYERS_H

#include "common/fault.h"
#include "tools/dashboard/music/song.h"

/* Starts zeroed. Its source owns it, but changes it only through player_report(). */
struct player {
    struct player *next;
    struct song song;
    int64_t rank_ns;   /* when it last started or paused */
    int64_t volume_ns; /* when its volume last changed, or 0 */
};

/* For the page. Returns a descriptor that is readable when there is news, or -1 with a fault. */
int players_open(struct fault *fault);
/* Runs a source for as long as the process lasts. */
bool players_add_source(void *(*run)(void *argument), const void *argument, struct fault *fault);
/* Takes the news. Returns false until each source has had its first look. */
bool players_read(struct player *shown);

/* For sources. A player may be freed once it has been reported with SONG_NONE. */
void player_report(struct player *player, const struct song *song);
/* The calling source has had its first look. Further calls do nothing. */
void source_has_looked(void);
/* Logs the calling source's trouble, unless it is the same as last time. */
__attribute__((format(printf, 1, 2))) void source_complain(const char *format, ...);
void source_end_complaint(void);
/* Sleeps before another attempt, the longer the more of them have failed in a row. */
void source_back_off(unsigned failures);
/* Makes the descriptor readable. */
void source_announce(void);

/* The sources. */
void *mpd_source(void *settings);
void *file_source(void *path);
void *system_bus_source(void *unused);
void *session_bus_source(void *unused);

#endif
