#include "tools/dashboard/pages/page.h"

#include "common/util.h"

#define RULED_HEADER_HEIGHT 14
#define SCROLLED_TITLE_WIDTH 64

extern const struct page_type page_system, page_network, page_clock, page_music, page_own;

/* In the order in which they show by default. */
static const struct page_type *const built_in[] = {&page_system, &page_network, &page_clock,
                                                   &page_music};

struct config_built_in page_names(void)
{
    struct config_built_in names = {.count = ARRAY_SIZE(built_in)};

    _Static_assert(ARRAY_SIZE(built_in) <= ARRAY_SIZE(names.names), "raise CONFIG_MAX_PAGES");
    for (size_t i = 0; i < ARRAY_SIZE(built_in); i++)
        names.names[i] = built_in[i]->name;
    return names;
}

struct page page_numbered(const struct config *config, size_t number)
{
    if (number < ARRAY_SIZE(built_in))
        return (struct page){.type = built_in[number], .fd = -1};
    return (struct page){
        .type = &page_own, .own = &config->own_pages[number - ARRAY_SIZE(built_in)], .fd = -1};
}

/* On a two-colour panel the change of colour is the rule. */
struct box page_header(struct draw *draw)
{
    struct box header = draw->layout->header;

    if (header.height < RULED_HEADER_HEIGHT)
        return box_cut_top(&header, MIN(header.height, DRAW_LINE_HEIGHT), 0);
    if (draw->layout->banded)
        return box_cut_top(&header, DRAW_LINE_HEIGHT + 2, 0);
    draw_rule(draw, box_cut_bottom(&header, 1, 0));
    return box_cut_top(&header, DRAW_LINE_HEIGHT + 1, 0);
}

void page_title(struct draw *draw, struct box *line, const char *title)
{
    const struct font font = draw_font_to_fit(draw, FONT_BOLD(11), line->width, title);

    /* An ellipsis would leave only a letter or two. */
    if (draw->layout->width < SCROLLED_TITLE_WIDTH && line->width >= draw->layout->width / 3)
        draw_marquee(draw, *line, SIDE_LEFT, font, title);
    else
        draw_text(draw, line, SIDE_LEFT, font, title);
}

void page_notice(struct draw *draw, enum icon icon, const char *text)
{
    const int height = 2 * DRAW_LINE_HEIGHT + 2 * DRAW_GAP;
    struct box box = draw->layout->banded ? draw->layout->body : draw->layout->whole;

    if (box.height >= height) {
        box_cut_top(&box, 0, (box.height - height) / 2);

        struct box line = box_cut_top(&box, DRAW_LINE_HEIGHT, 2 * DRAW_GAP);

        draw_icon(draw, &line, SIDE_CENTER, icon);
    }
    box.height = DRAW_LINE_HEIGHT;
    draw_marquee(draw, box, SIDE_CENTER, draw_font_to_fit(draw, FONT_BOLD(12), box.width, text),
                 text);
}
