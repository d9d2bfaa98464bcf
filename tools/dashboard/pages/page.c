#include "tools/dashboard/pages/page.h"

#include "common/util.h"

#define RULED_HEADER_HEIGHT 14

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
    draw_text(draw, line, SIDE_LEFT, draw_font_to_fit(draw, FONT_BOLD(11), line->width, title),
              title);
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
    draw_text(draw, &box, SIDE_CENTER, draw_font_to_fit(draw, FONT_BOLD(12), box.width, text),
              text);
}
