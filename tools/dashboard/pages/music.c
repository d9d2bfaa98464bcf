/*
 * The music page. The cover is the only gray on it, and on a 128x64 panel small enough for oledd to
 * show in gray beside exact text.
 */
#include "tools/dashboard/facts/music.h"
#include "common/util.h"
#include "tools/dashboard/pages/page.h"

enum {
    BAR_HEIGHT = 3,
    COVER_GAP = 5,
    TIMES_HEIGHT = 7,
    PROGRESS_HEIGHT = BAR_HEIGHT + DRAW_GAP + TIMES_HEIGHT,
    TALL_ARTIST_HEIGHT = DRAW_LINE_HEIGHT + COVER_GAP,
};

/* Here the cover has the panel's whole height, and the title stands beside it. */
static bool cover_is_full_height(const struct layout *layout)
{
    return layout->shape == SHAPE_STRIP || (layout->shape == SHAPE_WIDE && !layout->banded);
}

static int music_cover_side(const struct layout *layout)
{
    if (layout->shape == SHAPE_NARROW || (layout->row_height > 1 && layout->shape != SHAPE_STRIP))
        return 0;
    if (layout->shape == SHAPE_TALL)
        return layout->body.height - TALL_ARTIST_HEIGHT - COVER_GAP - PROGRESS_HEIGHT + 2;
    return cover_is_full_height(layout) ? layout->whole.height * layout->row_height
                                        : layout->body.height;
}

static double song_elapsed(const struct view *view)
{
    const struct song *song = view->state;
    const int64_t since_ns =
        song->state == SONG_PLAYING ? MAX(view->now_ns - song->elapsed_ns, 0) : 0;
    const double elapsed = song->elapsed + (double)since_ns / (double)SECOND;

    return song->duration > 0 ? MIN(elapsed, song->duration) : elapsed;
}

static enum icon song_icon(const struct song *song)
{
    return song->state == SONG_PLAYING ? ICON_PLAY : ICON_PAUSE;
}

/* The bar, and under it the times. A stream has no end, and so no bar. */
static void progress_draw(const struct view *view, struct draw *draw, struct box box)
{
    const struct song *song = view->state;
    const struct box bar = box_cut_top(&box, BAR_HEIGHT, DRAW_GAP);

    draw_icon(draw, &box, SIDE_LEFT, song_icon(song));
    draw_text(draw, &box, SIDE_LEFT, FONT_SMALL, format_minutes(song_elapsed(view)).text);
    if (song->duration <= 0)
        return;
    draw_bar(draw, bar, song_elapsed(view) / song->duration);
    if (draw_text_width(draw, FONT_LABEL, format_minutes(song->duration).text) <= box.width)
        draw_text(draw, &box, SIDE_RIGHT, FONT_LABEL, format_minutes(song->duration).text);
}

/* The same on one line. */
static void progress_draw_line(const struct view *view, struct draw *draw, struct box line)
{
    const struct song *song = view->state;

    draw_icon(draw, &line, SIDE_LEFT, song_icon(song));
    draw_text(draw, &line, SIDE_LEFT, FONT_SMALL, format_minutes(song_elapsed(view)).text);
    if (song->duration > 0)
        draw_bar(draw, (struct box){line.x, box_bottom(line) - 5, line.width, BAR_HEIGHT},
                 song_elapsed(view) / song->duration);
}

/* Three lines, or as many as there is room for. */
static void cramped_draw(const struct view *view, struct draw *draw, struct box box)
{
    const struct song *song = view->state;

    draw_marquee(draw, box_cut_top(&box, DRAW_LINE_HEIGHT + 1, DRAW_GAP), SIDE_LEFT, FONT_BOLD(11),
                 song->title);
    if (box.height < 2 * TIMES_HEIGHT)
        return;
    progress_draw_line(view, draw, box_cut_bottom(&box, TIMES_HEIGHT, 0));
    box.height = TIMES_HEIGHT;
    draw_marquee(draw, box, SIDE_LEFT, FONT_SMALL, song->artist);
}

static void details_draw(const struct view *view, struct draw *draw, struct box box, enum side side)
{
    const struct song *song = view->state;

    progress_draw(view, draw, box_cut_bottom(&box, PROGRESS_HEIGHT, 0));
    box_cut_top(&box, 0, MAX(box.height - 30, 0) / 2);
    draw_marquee(draw, box_cut_top(&box, DRAW_LINE_HEIGHT + 1, 5), side, FONT_BODY, song->artist);
    box.height = TIMES_HEIGHT;
    draw_text(draw, &box, side, FONT_LABEL, song->album);
}

static void music_draw(const struct view *view, struct draw *draw, int part)
{
    const struct song *song = view->state;
    const struct layout *layout = view->layout;
    const int side = music_cover_side(layout);
    const bool has_cover = song->cover.found && song->cover.side == side;
    const bool beside = cover_is_full_height(layout) && has_cover;
    const bool cramped = layout->whole.height < 62;
    struct box box = cramped || beside ? layout->whole : layout->body;

    (void)part;
    if (has_cover && layout->shape != SHAPE_TALL)
        draw_photo(draw, box_cut_left(&box, side, COVER_GAP), song->cover.gray);
    if (cramped) {
        cramped_draw(view, draw, box);
        return;
    }

    struct box title = beside ? box_cut_top(&box, 13, DRAW_GAP) : page_header(draw);

    if (!has_cover)
        draw_icon(draw, &title, SIDE_LEFT, ICON_NOTE);
    draw_marquee(draw, title, has_cover && layout->shape == SHAPE_TALL ? SIDE_CENTER : SIDE_LEFT,
                 FONT_BOLD(beside ? 14 : 11), song->title);
    if (!has_cover || layout->shape != SHAPE_TALL) {
        details_draw(view, draw, box, layout->shape == SHAPE_TALL ? SIDE_CENTER : SIDE_LEFT);
        return;
    }
    draw_marquee(draw, box_cut_top(&box, DRAW_LINE_HEIGHT, 4), SIDE_CENTER, FONT_BODY,
                 song->artist);
    progress_draw(view, draw, box_cut_bottom(&box, PROGRESS_HEIGHT, 0));
    box.height = side;
    draw_photo(draw, draw_place(&box, SIDE_CENTER, side), song->cover.gray);
}

static int music_count_parts(const struct view *view)
{
    const struct song *song = view->state;

    return song->state != SONG_NONE;
}

static bool music_page_start(struct page *page, const struct view *view, struct fault *fault)
{
    page->pending = true;
    page->fd = music_start(view->config->mpd, view->config->mpd_port,
                           music_cover_side(view->layout), fault);
    return page->fd >= 0;
}

/*
 * A new title brings the page forward, and a pause gives it its time afresh. Only the start of play
 * wakes the panel: somebody has done that, whereas a radio goes on to its next song all night.
 */
static int64_t music_page_update(struct page *page, const struct view *view)
{
    struct song *song = view->state;
    const bool was_playing = song->state == SONG_PLAYING;
    char title[SONG_TAG_SIZE];

    music_set_cover_side(music_cover_side(view->layout));
    if (!page->readable)
        return INT64_MAX;
    memcpy(title, song->title, sizeof(title));
    music_read(song);

    const bool playing = song->state == SONG_PLAYING;

    page->pending = false;
    page->stays = playing && view->config->music_stays;
    page->comes_forward = playing && (!was_playing || strcmp(title, song->title) != 0);
    page->restarts_time = was_playing && !playing;
    page->wakes_panel = playing && !was_playing;
    return INT64_MAX;
}

const struct page_type page_music = {
    .name = "music",
    .count_parts = music_count_parts,
    .draw = music_draw,
    .nothing = "Nothing playing",
    .nothing_icon = ICON_NOTE,
    .state_size = sizeof(struct song),
    .start = music_page_start,
    .update = music_page_update,
};
