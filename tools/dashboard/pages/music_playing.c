#include "tools/dashboard/pages/music_playing.h"

#include <stdlib.h>
#include <string.h>

#include "common/util.h"

#define VOLUME_SHOWN_NS (2 * SECOND)
#define FIRST_LOOK_NS (5 * SECOND) /* the longest that --once waits for players and a cover */

/* moOde's, and that of our hook for librespot. */
static const char *const usual_files[] = {"/var/local/www/currentsong.txt",
                                          "/run/oled-librespot/song"};

static bool files_add(const struct config *config, struct fault *fault)
{
    const char *named = *config->music_file ? config->music_file : getenv("OLED_MUSIC_FILE");

    if (named)
        return players_add_source(file_source, named, fault);
    for (size_t i = 0; i < ARRAY_SIZE(usual_files); i++)
        if (!players_add_source(file_source, usual_files[i], fault))
            return false;
    return true;
}

bool playing_start(struct page *page, const struct view *view, struct fault *fault)
{
    struct playing *playing = page->state;

    playing->started_ns = view->now_ns;
    page->frame_fd = -1;
    page->pending = true;
    page->fd = players_open(fault);
    return page->fd >= 0 && players_add_source(mpd_source, view->config, fault) &&
           players_add_source(system_bus_source, NULL, fault) &&
           players_add_source(session_bus_source, NULL, fault) && files_add(view->config, fault) &&
           players_add_source(cover_source, view->config, fault);
}

/*
 * A new title brings the page forward, and a pause gives it its time afresh. Only the start of play
 * or a turn of the volume wakes the panel: somebody has done that, whereas a radio goes on to its
 * next song all night.
 */
static void news_take(struct page *page, const struct view *view)
{
    struct playing *playing = page->state;
    struct player shown;

    playing->heard_all = players_read(&shown);

    const bool plays = shown.song.state == SONG_PLAYING;
    const bool played = playing->song.state == SONG_PLAYING;
    const int64_t volume_ns = shown.volume_ns ? shown.volume_ns + VOLUME_SHOWN_NS : 0;
    const bool turned = volume_ns > MAX(playing->volume_ns, view->now_ns);

    page->stays = plays && view->config->music_stays;
    page->wakes_panel = turned || (plays && !played);
    page->comes_forward =
        page->wakes_panel || (plays && strcmp(shown.song.title, playing->song.title) != 0);
    page->restarts_time = played && !plays;
    playing->song = shown.song;
    playing->volume_ns = volume_ns;
}

int64_t playing_update(struct page *page, const struct view *view, int cover_side)
{
    struct playing *playing = page->state;

    if (page->readable)
        news_take(page, view);
    if (playing->song.state != SONG_NONE)
        cover_get(&playing->song, cover_side, &playing->cover);
    if (playing->song.state == SONG_PLAYING && *view->config->spectrum)
        spectrum_run(&playing->spectrum, view->config->spectrum, view->now_ns);
    else
        spectrum_stop(&playing->spectrum);
    page->frame_fd = spectrum_fd(&playing->spectrum);
    page->pending = (!playing->heard_all || playing->cover.pending) &&
                    view->now_ns < playing->started_ns + FIRST_LOOK_NS;
    return view->now_ns < playing->volume_ns ? playing->volume_ns : INT64_MAX;
}

void playing_stop(struct page *page)
{
    struct playing *playing = page->state;

    job_abandon(&playing->spectrum.cava);
}
