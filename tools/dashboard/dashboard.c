#include "tools/dashboard/dashboard.h"

#include <math.h>

#include "common/util.h"

#define SURVEY_NS (30 * SECOND)

/* Only the pages that are listed cost anything: no other command runs, and MPD is left alone. */
bool dashboard_start(struct dashboard *dashboard, struct fault *fault)
{
    const struct config *config = &dashboard->config;
    bool has_music = false;

    dashboard->schedule.count = config->page_count;
    for (const struct config_page *page = config->pages; page < config->pages + config->page_count;
         page++) {
        has_music |= page->kind == PAGE_MUSIC;
        if (page->kind == PAGE_OWN)
            feed_init(&dashboard->feeds[page->own], &config->own_pages[page->own]);
    }

    const int side = dashboard->screen.oled ? music_cover_side(&dashboard->screen.layout) : 0;

    dashboard->music_fd = has_music ? music_start(config->mpd, config->mpd_port, side, fault) : -1;
    return !has_music || dashboard->music_fd >= 0;
}

void dashboard_stop(struct dashboard *dashboard)
{
    for (size_t i = 0; i < CONFIG_MAX_OWN_PAGES; i++)
        if (dashboard->feeds[i].page)
            feed_stop(&dashboard->feeds[i]);
    screen_disconnect(&dashboard->screen);
}

int64_t dashboard_gather(struct dashboard *dashboard, int64_t now_ns)
{
    const struct config *config = &dashboard->config;
    struct facts *facts = &dashboard->facts;

    if (now_ns >= dashboard->survey_ns) {
        dashboard->survey_ns = now_ns + SURVEY_NS;
        system_find_sensors(&facts->system, dashboard->root);
        disks_sample(&facts->disks, dashboard->root, &config->disks);
    }
    if (now_ns >= dashboard->sample_ns) {
        dashboard->sample_ns = now_ns + llround(config->update_every * (double)SECOND);
        system_sample(&facts->system, dashboard->root);
        network_sample(&facts->network, dashboard->root, &config->interfaces, now_ns);
    }

    int64_t next_ns = dashboard->sample_ns;

    for (size_t i = 0; i < CONFIG_MAX_OWN_PAGES; i++) {
        const int64_t feed_ns =
            dashboard->feeds[i].page ? feed_update(&dashboard->feeds[i], now_ns) : INT64_MAX;

        next_ns = MIN(next_ns, feed_ns);
    }
    return next_ns;
}

/*
 * A new title brings the page forward, and a pause gives it its time afresh. Only the start of play
 * wakes the panel: somebody has done that, whereas a radio goes on to its next song all night.
 */
void dashboard_hear_music(struct dashboard *dashboard, int64_t now_ns)
{
    struct song *song = &dashboard->song;
    const bool was_playing = song->state == SONG_PLAYING;
    char title[SONG_TAG_SIZE];
    size_t page = 0;

    memcpy(title, song->title, sizeof(title));
    music_read(song);
    while (dashboard->config.pages[page].kind != PAGE_MUSIC)
        page++;

    const bool playing = song->state == SONG_PLAYING;
    const bool pauses_in_view = was_playing && !playing && dashboard->schedule.page == page;

    if (pauses_in_view || (playing && (!was_playing || strcmp(title, song->title) != 0)))
        schedule_jump(&dashboard->schedule, page, now_ns);
    dashboard->wake |= playing && !was_playing;
}
