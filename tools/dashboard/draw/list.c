#include "tools/dashboard/draw/list.h"

#include <stdio.h>

#include "common/utf8.h"
#include "common/util.h"

enum {
    BAR_HEIGHT = 3,
    INLINE_BAR_HEIGHT = 5,
    CHART_GAP = 2, /* between a row's text and its chart */
    COLUMN_GAP = 12,
    SPREAD_MOST = 4, /* of the room left over, what each gap may take */
    GRAPH_HEIGHT_MOST = 56,
    LABEL_WIDTH_LEAST = 20,
};

/* Without the gap under it. Text that is not small needs one row more. */
static const int row_heights[] = {
    [ROW_TEXT] = 8,   [ROW_NOTE] = DRAW_LINE_HEIGHT,
    [ROW_BIG] = 17,   [ROW_BAR] = DRAW_LINE_HEIGHT + CHART_GAP + BAR_HEIGHT,
    [ROW_GRAPH] = 18,
};

void row_set(char field[ROW_TEXT_SIZE], const char *text)
{
    snprintf(field, ROW_TEXT_SIZE, "%.*s", utf8_clip(text, ROW_TEXT_SIZE - 1), text);
}

struct row *list_add(struct list *list, enum row_kind kind, enum icon icon, const char *label,
                     const char *value)
{
    if (list->count == LIST_MAX_ROWS)
        return NULL;

    struct row *row = &list->rows[list->count++];

    *row = (struct row){.kind = kind, .icon = icon};
    row_set(row->label, label);
    row_set(row->value, value);
    return row;
}

static bool layout_is_cramped(const struct layout *layout)
{
    return layout->shape == SHAPE_STRIP || layout->shape == SHAPE_NARROW;
}

/* A strip has the width for label, bar and value on one line, and not the height for two. */
static bool row_is_inline_bar(const struct row *row, const struct layout *layout)
{
    return row->kind == ROW_BAR && layout->shape == SHAPE_STRIP;
}

static int row_height(const struct row *row, const struct layout *layout)
{
    if (row_is_inline_bar(row, layout))
        return row_heights[ROW_TEXT];
    return row_heights[row->kind] +
           (row->kind == ROW_TEXT && (row->icon || !layout_is_cramped(layout)));
}

/* Descenders hang into the gap. */
static int row_gap(const struct row *row, const struct layout *layout)
{
    return layout_is_cramped(layout) || row->kind == ROW_BAR ? 2 : 3;
}

static int rows_height(const struct row *rows, int count, const struct layout *layout)
{
    int height = 0;

    for (int i = 0; i < count; i++)
        height += row_height(&rows[i], layout) + (i + 1 < count ? row_gap(&rows[i], layout) : 0);
    return height;
}

int list_fit(const struct list *list, const struct layout *layout, struct box box, int first)
{
    int count = MIN(list->count - first, 1);

    while (first + count < list->count &&
           rows_height(&list->rows[first], count + 1, layout) <= box.height)
        count++;
    return count;
}

int list_count_parts(const struct list *list, const struct layout *layout, struct box box)
{
    int parts = 0;

    for (int first = 0; first < list->count; first += list_fit(list, layout, box, first))
        parts++;
    return parts;
}

static void row_draw_big(const struct row *row, struct draw *draw, struct box box)
{
    const int size = box.height * 4 / 3; /* capitals are three quarters of a font's size */
    const enum side side = *row->value ? SIDE_LEFT : SIDE_CENTER;

    draw_text(draw, &box, SIDE_RIGHT, FONT_LABEL, row->value);
    draw_text(draw, &box, side, draw_font_to_fit(draw, FONT_BOLD(size), box.width, row->label),
              row->label);
}

/* Short of room, the letters shrink. Then the label is cut, or goes if it has an icon. */
static void row_draw_line(const struct row *row, struct draw *draw, struct box line)
{
    const bool small = row->kind != ROW_TEXT || layout_is_cramped(draw->layout);

    draw_icon(draw, &line, SIDE_LEFT, row->icon);
    line.height -= small && line.height == DRAW_LINE_HEIGHT; /* to the icon's middle */

    const int needed = draw_text_width(draw, FONT_BODY, row->label) + (*row->value ? DRAW_GAP : 0) +
                       draw_text_width(draw, FONT_BODY, row->value);
    const struct font font = small || needed > line.width ? FONT_SMALL : FONT_BODY;

    draw_text(draw, &line, SIDE_RIGHT, font, row->value);
    if (row->scrolls)
        draw_marquee(draw, line, SIDE_LEFT, font, row->label);
    else if (!row->icon || !*row->value ||
             line.width >= MIN(draw_text_width(draw, font, row->label), LABEL_WIDTH_LEAST))
        draw_text(draw, &line, SIDE_LEFT, row->kind == ROW_TEXT ? font : FONT_LABEL, row->label);
}

static void row_draw(const struct row *row, struct draw *draw, struct box box)
{
    if (row->kind == ROW_BIG) {
        row_draw_big(row, draw, box);
        return;
    }
    if (row_is_inline_bar(row, draw->layout)) {
        struct box bar = box_cut_right(&box, box.width / 5, DRAW_GAP);

        row_draw_line(row, draw, box);
        box_cut_bottom(&bar, 0, 1);
        draw_bar(draw, box_cut_bottom(&bar, INLINE_BAR_HEIGHT, 0), row->fraction);
        return;
    }
    row_draw_line(row, draw, box_cut_top(&box, MIN(box.height, DRAW_LINE_HEIGHT), CHART_GAP));
    if (row->kind == ROW_BAR)
        draw_bar(draw, box, row->fraction);
    if (row->kind == ROW_GRAPH)
        draw_graph(draw, box, &row->history, row->least_top);
}

/* Room that is left over widens the gaps, and the rest goes to the graphs. */
static void rows_draw(const struct row *rows, int count, struct draw *draw, struct box box)
{
    /* On a wide panel a graph at the end does better beside the other rows than under them. */
    if (draw->layout->shape == SHAPE_WIDE && count > 1 && rows[count - 1].kind == ROW_GRAPH)
        row_draw(&rows[--count], draw,
                 box_cut_right(&box, (box.width - COLUMN_GAP) / 2, COLUMN_GAP));

    int spare = MAX(box.height - rows_height(rows, count, draw->layout), 0);
    int graphs = 0;

    for (int i = 0; i < count; i++)
        graphs += rows[i].kind == ROW_GRAPH;

    const int spread = MIN(spare / MAX(count - 1 + 4 * graphs, 1), SPREAD_MOST);

    spare -= spread * (count - 1);
    if (graphs == 0 && rows[0].kind == ROW_BIG)
        box_cut_top(&box, 0, spare / 2);
    for (const struct row *row = rows; row < rows + count; row++) {
        const int extra = row->kind == ROW_GRAPH ? spare / graphs : 0;
        const int height = MIN(row_height(row, draw->layout) + extra, GRAPH_HEIGHT_MOST);

        row_draw(row, draw,
                 box_cut_top(&box, MIN(height, box.height), row_gap(row, draw->layout) + spread));
    }
}

void list_draw(const struct list *list, struct draw *draw, struct box box, int part)
{
    int first = 0;

    for (; part > 0; part--)
        first += list_fit(list, draw->layout, box, first);
    if (first < list->count)
        rows_draw(&list->rows[first], list_fit(list, draw->layout, box, first), draw, box);
}
