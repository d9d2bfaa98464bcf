/* The music page's state: the song that is shown, with its cover and spectrum. */
#ifndef TOOLS_DASHBOARD_PAGES_MUSIC_PLAYING_H
#define TOOLS_DASHBOARD_PAGES_MUSIC_PLAYING_H

#include "tools/dashboard/music/cover.h"
#include "tools/dashboard/music/players.h"
#include "tools/dashboard/music/spectrum.h"
#include "tools/dashboard/pages/page.h"

struct playing {
    struct song song;
    int64_t volume_ns; /* until then the volume is shown */
    struct cover cover;
    struct spectrum spectrum;
    struct box spectrum_box; /* in the last drawing; 0 wide if it had none */
    int64_t started_ns;
    bool heard_all; /* of the sources */
};

/* As in `struct page_type`. */
bool playing_start(struct page *page, const struct view *view, struct fault *fault);
int64_t playing_update(struct page *page, const struct view *view, int cover_side);
void playing_stop(struct page *page);

#endif
