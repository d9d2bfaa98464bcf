/*
 * The system page. Its first part has everything at a glance, and further ones list the disks that
 * found no room there.
 *
 *     host           48°C        host                       48°C
 *     address      signal        address   signal    memory bar
 *     CPU   graph                CPU   graph         disk bar
 *     memory    disk                                 uptime
 */
#include <math.h>

#include "common/util.h"
#include "tools/dashboard/pages/page.h"

enum {
    GAUGE_BAR_LEAST = 12,
    TALL_CPU_HEIGHT = 30,
    SECTION_GAP = 6,
};

static double usage_fraction(struct usage usage)
{
    return usage.used / usage.total;
}

static void list_add_usage(struct list *list, const struct view *view, enum icon icon,
                           const char *label, struct usage usage)
{
    const struct phrase value =
        view->layout->shape == SHAPE_NARROW || view->layout->shape == SHAPE_STRIP
            ? format_percent(100 * usage_fraction(usage))
            : format_usage(usage.used, usage.total);

    list_add(list, ROW_BAR, icon, label, value.text)->fraction = usage_fraction(usage);
}

static void list_add_disks(struct list *list, const struct view *view)
{
    const struct disks *disks = &view->facts->disks;

    for (const struct disk *disk = disks->disks; disk < disks->disks + disks->count; disk++) {
        const char *name = basename(disk->folder);

        list_add_usage(list, view, ICON_DISK, *name ? name : "Disk", disk->usage);
    }
}

static void list_add_storage(struct list *list, const struct view *view)
{
    if (view->facts->system.memory.total > 0)
        list_add_usage(list, view, ICON_MEMORY, "RAM", view->facts->system.memory);
    list_add_disks(list, view);
}

/* On a narrow panel the whole page is this list. */
static void list_add_all(struct list *list, const struct view *view)
{
    const struct system *system = &view->facts->system;
    const struct network *network = &view->facts->network;

    if (view->layout->header.height == 0)
        list_add(list, ROW_TEXT, ICON_NONE, system->host, "");
    if (network->count > 0 && *interface_address(network->interfaces))
        list_add(list, ROW_TEXT, ICON_NONE, interface_address(network->interfaces), "")->scrolls =
            true;
    if (system->cpu.count > 0) {
        struct row *row =
            list_add(list, view->layout->body.height < 18 ? ROW_BAR : ROW_GRAPH, ICON_CPU, "CPU",
                     format_percent(history_newest(&system->cpu)).text);

        row->history = system->cpu;
        row->least_top = 100;
        row->fraction = history_newest(&system->cpu) / 100;
    }
    if (!isnan(system->celsius))
        list_add(list, ROW_TEXT, ICON_THERMOMETER, "",
                 format_temperature(system->celsius, view->config->fahrenheit).text);
    list_add_storage(list, view);
}

/* Where the first part lists memory and disks; 0 high if it has only a line of gauges for them. */
static struct box storage_box(const struct layout *layout)
{
    struct box body = layout->body;

    if (layout->shape == SHAPE_WIDE)
        return box_cut_right(&body, body.width / 2 - SECTION_GAP, 0);
    box_cut_top(&body, 2 + DRAW_LINE_HEIGHT + SECTION_GAP + TALL_CPU_HEIGHT, SECTION_GAP);
    return layout->shape == SHAPE_TALL && body.height >= TALL_CPU_HEIGHT ? body : (struct box){0};
}

/* The rows of the parts that are lists. Returns how many parts come before those. */
static int system_list(struct list *list, const struct view *view)
{
    const struct box storage = storage_box(view->layout);

    list->count = 0;
    if (view->layout->shape == SHAPE_NARROW) {
        list_add_all(list, view);
        return 0;
    }
    list_add_storage(list, view);

    const bool all_shown = storage.height > 0 ? list_count_parts(list, view->layout, storage) <= 1
                                              : view->facts->disks.count <= 1;

    list->count = 0;
    if (!all_shown)
        list_add_disks(list, view);
    return 1;
}

static void header_draw(const struct view *view, struct draw *draw)
{
    const struct system *system = &view->facts->system;
    struct box line = page_header(draw);

    if (!isnan(system->celsius) && view->layout->shape != SHAPE_NARROW) {
        const struct font font = view->layout->shape == SHAPE_STRIP ? FONT_SMALL : FONT_BODY;

        draw_text(draw, &line, SIDE_RIGHT, font,
                  format_temperature(system->celsius, view->config->fahrenheit).text);
        if (!system->low_voltage)
            draw_icon(draw, &line, SIDE_RIGHT, ICON_THERMOMETER);
    }
    if (system->low_voltage)
        draw_icon(draw, &line, SIDE_RIGHT, ICON_BOLT);
    page_title(draw, &line, system->host);
}

/* The number, large, and the graph beside it. Where there is room the number has a label. */
static void cpu_draw(const struct view *view, struct draw *draw, struct box box)
{
    const struct history *cpu = &view->facts->system.cpu;
    const bool labelled = box.height >= TALL_CPU_HEIGHT;
    const struct font font = FONT_BOLD(labelled ? 20 : 14);
    const struct phrase percent = format_percent(history_newest(cpu));

    if (cpu->count == 0)
        return;
    if (labelled) {
        struct box label = {box.x, box_bottom(box) - TALL_CPU_HEIGHT + 1, box.width,
                            DRAW_LINE_HEIGHT};

        draw_icon(draw, &label, SIDE_LEFT, ICON_CPU);
        label.height--;
        draw_text(draw, &label, SIDE_LEFT, FONT_LABEL, "CPU");
    } else {
        draw_icon(draw, &box, SIDE_LEFT, ICON_CPU);
    }

    const struct box figure = box_cut_left(&box, draw_text_width(draw, font, "88%") + DRAW_GAP, 1);

    draw_marquee(draw, figure, SIDE_LEFT, draw_font_to_fit(draw, font, figure.width, percent.text),
                 percent.text);
    draw_graph(draw, box, cpu, 100);
}

static void gauge_draw(struct draw *draw, struct box line, enum icon icon, double fraction)
{
    draw_icon(draw, &line, SIDE_LEFT, icon);
    line.height--;
    draw_text(draw, &line, SIDE_LEFT, FONT_SMALL, format_percent(100 * fraction).text);
    if (line.width >= GAUGE_BAR_LEAST)
        draw_bar(draw, (struct box){line.x, line.y + 2, line.width, 5}, fraction);
}

/* Memory and the first disk share a line, and on a strip the processor does too. */
static void gauges_draw(const struct view *view, struct draw *draw, struct box line)
{
    const struct system *system = &view->facts->system;
    const bool has_cpu = view->layout->shape == SHAPE_STRIP && system->cpu.count > 0;
    const bool has_memory = system->memory.total > 0, has_disk = view->facts->disks.count > 0;
    const int gap = has_cpu ? 1 : SECTION_GAP;
    const int width = (line.width + gap) / MAX(has_cpu + has_memory + has_disk, 1) - gap;

    if (has_cpu)
        gauge_draw(draw, box_cut_left(&line, width, gap), ICON_CPU,
                   history_newest(&system->cpu) / 100);
    if (has_memory)
        gauge_draw(draw, box_cut_left(&line, width, gap), ICON_MEMORY,
                   usage_fraction(system->memory));
    if (has_disk)
        gauge_draw(draw, line, ICON_DISK, usage_fraction(view->facts->disks.disks[0].usage));
}

static void strip_draw(const struct view *view, struct draw *draw)
{
    struct box body = view->layout->body;
    const struct network *network = &view->facts->network;
    const char *address = network->count > 0 ? interface_address(network->interfaces) : "";

    gauges_draw(view, draw, box_cut_bottom(&body, DRAW_LINE_HEIGHT, 2));
    if (view->facts->system.cpu.count > 0)
        draw_graph(draw, box_cut_right(&body, body.width / 3, DRAW_GAP), &view->facts->system.cpu,
                   100);
    draw_marquee(draw, body, SIDE_LEFT, FONT_SMALL, *address ? address : "No network");
}

static void overview_draw(const struct view *view, struct draw *draw)
{
    const struct system *system = &view->facts->system;
    const struct box storage = storage_box(view->layout);
    const bool tall = view->layout->shape == SHAPE_TALL;
    struct box body = view->layout->body;
    struct list list;

    list.count = 0;
    list_add_storage(&list, view);
    if (!isnan(system->uptime))
        list_add(&list, ROW_NOTE, ICON_CLOCK, "Up", format_uptime(system->uptime).text);
    /* The uptime, being last, shows only where the disks leave room. */
    if (storage.height > 0)
        list_draw(&list, draw, storage, 0);
    else
        gauges_draw(view, draw, box_cut_bottom(&body, DRAW_LINE_HEIGHT, SECTION_GAP));
    if (view->layout->shape == SHAPE_WIDE)
        box_cut_right(&body, storage.width, 2 * SECTION_GAP);
    else if (storage.height > 0)
        box_cut_bottom(&body, storage.height, SECTION_GAP);
    box_cut_top(&body, 0, tall ? 2 : 1);
    network_draw_address(view, draw, box_cut_top(&body, DRAW_LINE_HEIGHT, tall ? SECTION_GAP : 4),
                         FONT_BODY);
    cpu_draw(view, draw, body);
}

static int system_count_parts(const struct view *view)
{
    struct list list;
    const int before = system_list(&list, view);

    return before + list_count_parts(&list, view->layout, view->layout->body);
}

static void system_draw(const struct view *view, struct draw *draw, int part)
{
    struct list list;
    const int before = system_list(&list, view);

    header_draw(view, draw);
    if (part >= before)
        list_draw(&list, draw, view->layout->body, part - before);
    else if (view->layout->shape == SHAPE_STRIP)
        strip_draw(view, draw);
    else
        overview_draw(view, draw);
}

const struct page_type page_system = {
    .name = "system",
    .count_parts = system_count_parts,
    .draw = system_draw,
    .nothing = "No readings",
};
