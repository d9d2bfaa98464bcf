/* A page of the user's own: the lines of a file or a command, under a title. */
#include "tools/dashboard/facts/feed.h"
#include "tools/dashboard/pages/own_text.h"
#include "tools/dashboard/pages/page.h"

struct own {
    struct feed feed;
    struct own_text text; /* of the feed's last run */
};

/* What went wrong comes first, since whatever follows may be cut short. */
static void own_list(struct list *list, const struct own *own)
{
    list->count = 0;
    if (*own->feed.problem)
        list_add(list, ROW_TEXT, ICON_WARNING, own->feed.problem, "");
    for (int i = 0; i < own->text.list.count && list->count < LIST_MAX_ROWS; i++)
        list->rows[list->count++] = own->text.list.rows[i];
}

/* A command that failed gets one screen, however much it said. */
static int own_count_parts(const struct view *view)
{
    const struct own *own = view->state;

    return *own->feed.problem ? 1
                              : list_count_parts(&own->text.list, view->layout, view->layout->body);
}

static void own_draw(const struct view *view, struct draw *draw, int part)
{
    const struct own *own = view->state;
    const int parts = own_count_parts(view);
    struct box line = page_header(draw);
    struct list list;

    if (parts > 1)
        draw_text(draw, &line, SIDE_RIGHT, FONT_LABEL,
                  format_phrase("%d/%d", part + 1, parts).text);
    page_title(draw, &line, *own->text.title ? own->text.title : own->feed.page->name);
    own_list(&list, own);
    list_draw(&list, draw, view->layout->body, part);
}

static bool own_start(struct page *page, const struct view *view, struct fault *fault)
{
    struct own *own = view->state;

    (void)fault;
    feed_init(&own->feed, page->own);
    return true;
}

static int64_t own_update(struct page *page, const struct view *view)
{
    struct own *own = view->state;
    const int64_t next_ns = feed_update(&own->feed, view->now_ns);

    if (own->feed.has_news)
        own_text_parse(&own->text, own->feed.output, own->feed.length);
    own->feed.has_news = false;
    page->fd = own->feed.fd;
    page->pending = !own->feed.has_run;
    return next_ns;
}

static void own_stop(struct page *page)
{
    struct own *own = page->state;

    feed_stop(&own->feed);
}

const struct page_type page_own = {
    .count_parts = own_count_parts,
    .draw = own_draw,
    .nothing = "Nothing to show",
    .state_size = sizeof(struct own),
    .start = own_start,
    .update = own_update,
    .stop = own_stop,
};
