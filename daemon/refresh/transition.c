#include "daemon/refresh/transition.h"

#include <string.h>

#include "daemon/mode/launch.h"

#define HALF_PAGES (PAGES / 2)
#define HALF_ROWS (SCAN_ROWS / 2)
/* Contrast 0 is no darker on some panels, and on others it is a special case. */
#define DIMMEST 1
/* A pause up to this long is like the one between two launched scans, and isn't seen. */
#define UNSEEN_PAUSE_NS (16 * MILLISECOND)

struct transition {
    struct link *link;
    struct planner *planner;
    const struct scene *scene;
    uint8_t contrast;
};

#define SEND(transition, ...)                                       \
    do {                                                            \
        BATCH_COMMAND(link_begin((transition)->link), __VA_ARGS__); \
        send_commands(transition);                                  \
    } while (0)

/* Registers move the RAM pointer, and so does the argument of a command that a look-alike lacks. */
static void send_commands(const struct transition *transition)
{
    link_send(transition->link);
    transition->planner->ram.pointer_known = false;
}

bool transition_needed(const struct drive *from, const struct drive *to)
{
    return from->mode != to->mode || from->levels != to->levels || from->rate != to->rate;
}

/* A register that may be written only while the panel is dark is the same in every technique. */
static bool is_wanted(const struct setting *setting, bool scan)
{
    const enum command_role role = setting->command->role;

    if (role == ROLE_CONTRAST || (role == ROLE_SCAN && setting->bytes[0] != OP_SCROLL_AREA))
        return scan;
    return !setting->once;
}

/* With `scan` false, the registers that place and light the rows are left out. */
static void write_registers(const struct transition *transition, bool scan)
{
    const struct scene *scene = transition->scene;
    const struct setting *mux = registers_find(&scene->registers, OP_MUX);
    struct batch *batch = link_begin(transition->link);

    /* A free-running mode's registers may light the parked rows, so the scan leaves those first. */
    if (scan && !scene->drive.parks)
        chip_write_setting(scene->drive.chip, mux, batch);
    for (size_t i = 0; i < scene->registers.count; i++) {
        if (is_wanted(&scene->registers.settings[i], scan))
            chip_write_setting(scene->drive.chip, &scene->registers.settings[i], batch);
    }
    send_commands(transition);
}

/* Writes what differs. The rows on which the scan can be parked are left black. */
static void write_page(const struct transition *transition, const uint8_t *image, int page)
{
    struct ram *ram = &transition->planner->ram;
    struct batch *batch = link_begin(transition->link);
    const int bridge = (int)ram_column_cost(ram->shape.chip) + 4;
    const int start = page * ram->shape.columns;
    uint8_t masked[2 * PLANE_BYTES];
    struct columns dirty;

    if (page < ram_parked_rows(ram) &&
        transition->planner->target.panel.height + PARKED_ROWS > chip_scan_rows(ram->shape.chip)) {
        memcpy(masked + start, image + start, (size_t)ram->shape.columns);
        ram_blacken_parked(ram, PARKED_ROWS, masked + start);
        image = masked;
    }
    dirty = ram_dirty(ram, image, page);
    for (struct run run = {0, 0}; columns_next_run(dirty, bridge, &run);)
        ram_write(ram, image, &(struct window){run.start, page, run.end - run.start, 1, false},
                  batch);
    link_send(transition->link);
}

static void write_pages(const struct transition *transition, int first, int count)
{
    for (int page = first; page < first + count; page++)
        write_page(transition, transition->scene->picture.image, page);
}

static void blacken_parked_rows(const struct transition *transition)
{
    const struct ram *ram = &transition->planner->ram;

    for (int page = 0; page < ram_parked_rows(ram); page++)
        write_page(transition, ram->bytes, page);
}

/* Uploads between launches, so that a picture in one bit is no brighter than it is in gray. */
static void upload_launched(const struct transition *transition, uint8_t contrast)
{
    struct planner *planner = transition->planner;
    struct link *link = transition->link;
    const int64_t page_ns = wire_expected_ns(link->wire, (size_t)planner->ram.shape.columns, 2);

    for (int page = 0; page < planner->ram.shape.rows && !link->error; page++) {
        if (link_now(transition->link) + page_ns / 2 > planner_launch_ns(planner)) {
            struct batch *batch = link_begin(link);

            if (!planner->drive->streams)
                launch_start_at(planner->drive, 0, batch);
            launch_open(planner, chip_safe_contrast(planner->drive->chip, contrast), batch);
            launch_close(planner, batch);
            link_send(link);
            planner_launched(planner, batch, link->start_ns, link->end_ns);
        }
        write_pages(transition, page, 1);
    }
}

/* The mux is opened only while the scan is parked, so that the counter is known to start at 0. */
static void await_park(const struct transition *transition, const struct drive *from)
{
    struct host *host = transition->link->host;

    if (from->parks)
        host->sleep_until(host, transition->planner->opened_ns + from->scan_ns);
}

/* A scan may be running from now on, wherever the counter is. */
static void expect_scan(const struct transition *transition)
{
    transition->planner->opened_ns = link_now(transition->link);
    transition->planner->due_ns = planner_parked_ns(transition->planner);
}

static uint8_t mean_contrast(const struct scene *scene)
{
    int sum = 0;

    for (int slot = 0; slot < scene->drive.slots; slot++)
        sum += scene->picture.contrast[slot];
    return (uint8_t)(sum / scene->drive.slots);
}

/*
 * Takes the first half of RAM off the glass, and lays it out anew. A fast bus just parks the scan.
 * A slow one would blink, so there the scan goes on over the second half alone. That doubles each
 * row's light; a fifth of the usual contrast makes up for it, even where contrast 0 gives 30%.
 * Returns whether the scan is parked.
 */
static bool rewrite_first_half(const struct transition *transition)
{
    struct link *link = transition->link;
    const int64_t rows_ns = HALF_ROWS * transition->planner->target.row_max_ns;
    const uint8_t contrast = (uint8_t)MAX(transition->contrast / 5, DIMMEST);
    const bool parks = wire_expected_ns(link->wire, PLANE_BYTES / 2, PAGES) <= UNSEEN_PAUSE_NS;
    int64_t half_ns;

    if (parks)
        SEND(transition, OP_CONTRAST, DIMMEST, OP_ZOOM, 0, OP_MUX, PARKED_ROWS - 1);
    else
        SEND(transition, OP_CONTRAST, DIMMEST, OP_ZOOM, 0, OP_OFFSET, HALF_ROWS,
             OP_START_LINE | HALF_ROWS, OP_MUX, HALF_ROWS - 1);
    /* The scan that is under way may still cross the first half, and then the second. */
    half_ns = link->end_ns + rows_ns;
    link->host->sleep_until(link->host, half_ns);
    if (!parks)
        SEND(transition, OP_CONTRAST, chip_safe_contrast(transition->scene->drive.chip, contrast));
    write_pages(transition, 0, HALF_PAGES);
    link->host->sleep_until(link->host, half_ns + rows_ns);
    return parks;
}

/* Runs free over the first half of RAM, zoomed. That is overrun's first pass. */
static void show_first_half_zoomed(const struct transition *transition)
{
    const uint8_t contrast = (uint8_t)MAX(transition->contrast / 3, DIMMEST);

    SEND(transition, OP_CONTRAST, chip_safe_contrast(transition->scene->drive.chip, contrast),
         OP_ZOOM, 1, OP_START_LINE, OP_OFFSET, 0, OP_MUX, SCAN_ROWS - 1);
}

/* Whether the two halves of RAM lie on top of each other on the glass. */
static bool is_stacked(const struct drive *drive)
{
    return drive->parks && drive->half_height;
}

/* No byte means the same in both layouts, so each half is rewritten while the other shows. */
static void change_layout(const struct transition *transition, const struct drive *from)
{
    const bool stacked = !is_stacked(from);
    bool parked;

    blacken_parked_rows(transition);
    await_park(transition, from);
    if (stacked) {
        write_registers(transition, false);
        rewrite_first_half(transition);
    }
    show_first_half_zoomed(transition);
    write_pages(transition, HALF_PAGES, HALF_PAGES);
    parked = !stacked && rewrite_first_half(transition);
    write_registers(transition, true);
    if (parked)
        transition->planner->due_ns = link_now(transition->link);
    else
        expect_scan(transition);
}

static void keep_layout(const struct transition *transition, const struct drive *from)
{
    const struct scene *scene = transition->scene;
    struct planner *planner = transition->planner;

    if (from->parks && !scene->drive.parks) {
        planner->drive = from;
        upload_launched(transition, (uint8_t)MAX(transition->contrast * 3 / 4, DIMMEST));
        planner->drive = &scene->drive;
        await_park(transition, from);
        write_registers(transition, true);
    } else if (scene->drive.parks && !from->parks) {
        blacken_parked_rows(transition);
        write_registers(transition, true);
        expect_scan(transition);
        upload_launched(transition, mean_contrast(scene));
    } else if (scene->drive.parks && !is_stacked(from)) {
        /* Planes that share RAM have left the start line on the last of them. */
        await_park(transition, from);
        write_registers(transition, true);
        upload_launched(transition, mean_contrast(scene));
    } else if (scene->drive.half_height != from->half_height) {
        /* reg9a's RAM makes a fair picture in mono, but mono's doesn't in reg9a. */
        if (scene->drive.half_height)
            write_pages(transition, 0, PAGES);
        write_registers(transition, true);
    }
}

void transition_run(struct link *link, struct planner *planner, const struct drive *from,
                    const struct scene *scene)
{
    const struct transition transition = {link, planner, scene, scene->picture.contrast[0]};

    if (is_stacked(from) != is_stacked(&scene->drive))
        change_layout(&transition, from);
    else
        keep_layout(&transition, from);
    planner_restart(planner);
}
