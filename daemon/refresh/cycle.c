#include "daemon/refresh/cycle.h"

#include "daemon/refresh/power.h"

/* Upkeep's pace beside launches, in bytes a second. A round then takes well under a second. */
#define UPKEEP_PACE 800
#define UPKEEP_LEAST_CYCLES 4
#define CATCH_UP_NS (100 * MICROSECOND)
#define ACTION_TURN_NS (100 * MILLISECOND)

static int64_t now_ns(const struct refresh *refresh)
{
    return refresh->link.host->now(refresh->link.host);
}

/* On a full bus, upkeep lets late launches catch up first, though not for long. */
static bool gives_way(const struct refresh *refresh)
{
    return refresh->chip.late_ns > CATCH_UP_NS && refresh->planner.cycle % UPKEEP_LEAST_CYCLES != 0;
}

static void keep_up(struct refresh *refresh)
{
    const struct scene *scene = refresh->scene;
    struct chip_state *chip = &refresh->chip;
    const bool owns_ram = !chip->edited && !chip->scrolling;

    if (now_ns(refresh) >= chip->tick_ns) {
        chip->tick_ns = now_ns(refresh) + SECOND;
        if (scene->drive.mode->hands_off)
            return;
        power_check(refresh);
        if (++chip->ticks % UPKEEP_ROUND_SECONDS == 0) {
            if (chip->on)
                upkeep_begin(&chip->upkeep, !chip->status_works);
            else
                power_down(refresh);
        }
    }
    if (!chip->ready || gives_way(refresh))
        return;
    upkeep_continue(&chip->upkeep, scene, owns_ram ? &refresh->planner.ram : NULL,
                    scene->drive.parks ? UPKEEP_PACE / scene->drive.rate : RAM_MAX_BYTES,
                    link_begin(&refresh->link));
    link_send(&refresh->link);
}

static void send_action(struct refresh *refresh, const struct action *action)
{
    const uint8_t *bytes = refresh->scene->action_storage + action->offset;
    struct planner *planner = &refresh->planner;
    struct link *link = &refresh->link;
    struct batch *batch = link_begin(link);

    batch->not_before_ns = planner_parked_ns(planner);
    (action->data ? batch_data : batch_command)(batch, bytes, action->length);
    link_send(link);
    if (action->pause_ns > 0)
        link->host->sleep_until(link->host, link->end_ns + action->pause_ns);
    /* Nothing else that a mode allows moves the pointer; a launch's tail relies on that. */
    planner->ram.pointer_known &= action->effect == ACTION_PLAIN;
    refresh->chip.edited |= action->effect == ACTION_EDITS_RAM;
    if (action->effect == ACTION_REMAPS_RAM) {
        ram_forget_contents(&planner->ram);
        planner->pending = true;
    }
}

/*
 * An edit of RAM waits until its frame is there, and is pointless once a newer frame has come.
 * Slow actions take several turns, so that a newer scene can end them.
 */
static void run_actions(struct refresh *refresh)
{
    const struct scene *scene = refresh->scene;
    const int64_t turn_end_ns = now_ns(refresh) + ACTION_TURN_NS;
    struct chip_state *chip = &refresh->chip;

    for (size_t i = 0; i < scene->action_count; i++) {
        const struct action *action = &scene->actions[i];
        const bool edits = action->effect == ACTION_EDITS_RAM;

        if (action->serial <= refresh->report.acted || action->number < chip->action ||
            (edits && action->frame != scene->frame))
            continue;
        if (action->number != chip->action)
            chip->action_steps = 0;
        chip->action = action->number;
        for (; chip->action_steps < action->repeat; chip->action_steps++) {
            if (now_ns(refresh) > turn_end_ns || (edits && chip->frame != action->frame)) {
                refresh->report.acted = action->serial - 1;
                return;
            }
            send_action(refresh, action);
        }
    }
    refresh->report.acted = scene->serial;
}

static void prepare(struct refresh *refresh, int slot)
{
    const struct mode *mode = refresh->scene->drive.mode;
    bool more = mode->prepare != NULL;

    while (more && !refresh->link.error) {
        more = mode->prepare(&refresh->planner, slot, now_ns(refresh), link_begin(&refresh->link));
        link_send(&refresh->link);
    }
}

static void run_launches(struct refresh *refresh)
{
    const struct drive *drive = &refresh->scene->drive;
    struct planner *planner = &refresh->planner;
    struct link *link = &refresh->link;

    for (int slot = 0; slot < drive->slots && !link->error; slot++) {
        prepare(refresh, slot);
        if (slot == 0)
            run_actions(refresh);
        drive->mode->launch(planner, slot, link_begin(link));
        link_send(link);
        if (link->error)
            return;
        planner_launched(planner, &link->batch, link->start_ns, link->end_ns);
        refresh->chip.late_ns = link->start_ns - link->batch.not_before_ns;
        lateness_add(&refresh->report.lateness, refresh->chip.late_ns);
        refresh->report.launches++;
    }
    if (!planner->pending)
        refresh->chip.frame = refresh->scene->frame;
    planner->cycle++;
    link->tally.cycles++;
}

/* RAM may not be written during a scroll, and is in disarray after one. */
static void stop_scroll(struct refresh *refresh)
{
    const struct scene *scene = refresh->scene;

    /* The registers include the stop command, and a start line to undo a diagonal scroll. */
    power_write_registers(&scene->registers, scene->drive.chip, link_begin(&refresh->link));
    link_send(&refresh->link);
    ram_forget_contents(&refresh->planner.ram);
    refresh->chip.scrolling = false;
}

static void run_free(struct refresh *refresh)
{
    const struct scene *scene = refresh->scene;
    struct chip_state *chip = &refresh->chip;
    struct link *link = &refresh->link;
    struct batch *batch;

    if (chip->scrolling && (chip->scroll != scene->scroll.serial ||
                            !ram_matches(&refresh->planner.ram, scene->picture.image)))
        stop_scroll(refresh);
    prepare(refresh, 0);
    chip->frame = scene->frame;
    run_actions(refresh);

    batch = link_begin(link);
    if (chip->contrast != scene->picture.contrast[0] && !scene->drive.mode->hands_off)
        BATCH_COMMAND(batch, OP_CONTRAST, scene->picture.contrast[0]);
    chip->contrast = scene->picture.contrast[0];
    if (scene->scroll.running && !chip->scrolling && !refresh->planner.pending) {
        setting_write(&scene->scroll.setup, scene->drive.chip->nop, batch);
        BATCH_COMMAND(batch, OP_SCROLL_START);
        chip->scrolling = true;
        chip->scroll = scene->scroll.serial;
    }
    link_send(link);
    if (scene->locked && !link->locked) {
        BATCH_COMMAND(link_begin(link), OP_LOCK, LOCK_SHUT);
        link_send(link);
        link->locked = true;
    } else if (!scene->locked && link->locked) {
        link->locked = false;
        BATCH_COMMAND(link_begin(link), OP_LOCK, LOCK_OPEN);
        link_send(link);
    }
}

void cycle_run(struct refresh *refresh)
{
    struct chip_state *chip = &refresh->chip;

    keep_up(refresh);
    if (!chip->ready)
        return;
    if (chip->edited && chip->frame != refresh->scene->frame) {
        ram_forget_contents(&refresh->planner.ram);
        chip->edited = false;
    }
    if (!chip->on) {
        /* Poked registers are in the scene, and go out when the panel comes on. */
        refresh->report.acted = refresh->scene->serial;
    } else if (refresh->scene->drive.parks) {
        run_launches(refresh);
    } else {
        run_free(refresh);
    }
}
