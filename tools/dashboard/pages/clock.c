/* The clock page. Names of days and months follow the locale. */
#include <math.h>

#include "common/util.h"
#include "tools/dashboard/pages/page.h"

enum {
    MINUTE = 60,
    SECONDS_HEIGHT = 3,
    DIAL_LEAST = 56, /* pixels across */
};

static void line_draw(struct draw *draw, struct box dial, double turns, double from, double to,
                      int thickness, int gray)
{
    static const char *const names[][2] = {{"x1", "y1"}, {"x2", "y2"}};
    const int radius = (dial.width - 1) / 2;
    const double lengths[] = {from * radius, to * radius};
    cJSON *step = cJSON_CreateObject();

    cJSON_AddStringToObject(step, "cmd", "line");
    for (size_t end = 0; end < ARRAY_SIZE(names); end++) {
        cJSON_AddNumberToObject(step, names[end][0],
                                dial.x + radius + round(lengths[end] * sin(2 * M_PI * turns)));
        cJSON_AddNumberToObject(step, names[end][1],
                                dial.y + radius - round(lengths[end] * cos(2 * M_PI * turns)));
    }
    cJSON_AddNumberToObject(step, "thickness", thickness);
    cJSON_AddNumberToObject(step, "gray", gray);
    cJSON_AddBoolToObject(step, "antialias", draw->layout->gray);
    if (!cJSON_AddItemToArray(draw->steps, step))
        cJSON_Delete(step);
}

static void dial_draw(const struct tm *time, struct draw *draw, struct box dial)
{
    const double minutes = time->tm_min + time->tm_sec / (double)MINUTE;

    for (int hour = 0; hour < 12; hour++)
        line_draw(draw, dial, hour / 12.0, hour % 3 == 0 ? 0.82 : 0.9, 1, 1,
                  hour % 3 == 0 ? DRAW_WHITE : draw->layout->muted);
    line_draw(draw, dial, time->tm_sec / (double)MINUTE, -0.18, 0.8, 1, draw->layout->muted);
    line_draw(draw, dial, (time->tm_hour + minutes / MINUTE) / 12, 0, 0.48, 3, DRAW_WHITE);
    line_draw(draw, dial, minutes / MINUTE, 0, 0.76, 2, DRAW_WHITE);
}

/* As large as the box allows, and of the same size at any time of day. */
static void time_draw(const struct view *view, struct draw *draw, struct box box)
{
    const bool twelve = view->config->twelve_hours;
    const struct phrase digits = format_date(twelve ? "%-I:%M" : "%H:%M", &view->time);
    /* Many locales have no words for these. */
    const char *half = !twelve ? "" : view->time.tm_hour < 12 ? "AM" : "PM";
    const int half_width = twelve ? DRAW_GAP + draw_text_width(draw, FONT_LABEL, half) : 0;
    /* Digits are three quarters as high as their font's size. */
    const struct font font = draw_font_to_fit(draw, (struct font){.size = box.height * 4 / 3},
                                              box.width - (twelve ? 18 : 0), "88:88");
    struct box line =
        draw_place(&box, SIDE_CENTER, draw_text_width(draw, font, digits.text) + half_width);

    line.height -= (line.height - font.size * 3 / 4 / draw->layout->row_height) / 2;
    draw_text(draw, &line, SIDE_LEFT, font, digits.text);
    draw_text(draw, &line, SIDE_LEFT, FONT_LABEL, half);
}

static void header_draw(const struct tm *time, struct draw *draw)
{
    struct box line = page_header(draw);
    const struct phrase weekday = format_date("%A", time);

    draw_text(draw, &line, SIDE_RIGHT, draw->layout->shape == SHAPE_NARROW ? FONT_SMALL : FONT_BODY,
              format_date("%-d %b", time).text);
    page_title(draw, &line,
               draw_text_width(draw, FONT_BOLD(11), weekday.text) <= line.width
                   ? weekday.text
                   : format_date("%a", time).text);
}

/* The date stands beside the time, in two lines. */
static void date_draw(const struct tm *time, struct draw *draw, struct box box)
{
    const bool roomy = box.width >= 80;
    const struct phrase weekday = format_date(roomy ? "%A" : "%a", time);
    const struct phrase date = format_date(roomy ? "%-d %B" : "%-d %b", time);

    box_cut_top(&box, 0, box.height / 2 - (roomy ? 16 : 12));

    struct box line = box_cut_top(&box, roomy ? 12 : 9, roomy ? 8 : 4);

    draw_text(draw, &line, SIDE_LEFT,
              draw_font_to_fit(draw, FONT_BOLD(roomy ? 16 : 11), box.width, weekday.text),
              weekday.text);
    box.height = DRAW_LINE_HEIGHT;
    draw_text(draw, &box, SIDE_LEFT, roomy ? FONT_BODY : FONT_SMALL, date.text);
}

static void clock_draw(const struct view *view, struct draw *draw, int part)
{
    const enum shape shape = view->layout->shape;
    const bool date_beside = shape == SHAPE_STRIP || (shape == SHAPE_WIDE && !view->layout->banded);
    struct box box = date_beside ? view->layout->whole : view->layout->body;
    const int dial_side = (MIN(box.width, box.height - 30) - 1) | 1;

    (void)part;
    if (!date_beside)
        header_draw(&view->time, draw);
    if (dial_side >= DIAL_LEAST) {
        struct box row = box_cut_top(&box, dial_side, 8);

        row.y += 2;
        dial_draw(&view->time, draw, draw_place(&row, SIDE_CENTER, dial_side));
    } else if (box.height >= 40) {
        draw_bar(draw, box_cut_bottom(&box, SECONDS_HEIGHT, 4), view->time.tm_sec / (MINUTE - 1.0));
    }
    if (date_beside)
        date_draw(&view->time, draw,
                  box_cut_right(&box, box.width * (shape == SHAPE_WIDE ? 40 : 29) / 100, 5));
    time_draw(view, draw, box);
}

static int clock_count_parts(const struct view *view)
{
    (void)view;
    return 1;
}

const struct page_type page_clock = {
    .name = "clock",
    .count_parts = clock_count_parts,
    .draw = clock_draw,
};
