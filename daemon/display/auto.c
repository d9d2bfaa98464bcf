#include "daemon/display/auto.h"

#include <stdio.h>

#include "daemon/display/chip_setup.h"
#include "daemon/log.h"
#include "daemon/mode/launch.h"

#define LARGE_PICTURE_BYTES 400

/*
 * Drawn things have gray only along their edges, and every row of them counts. A field of stars has
 * no shading either, but neither has it strokes.
 */
static bool is_drawn(const struct content *content)
{
    const bool only_edges = content->shaded_bytes * 4 <= content->gray_bytes;

    return content->sharp ||
           (only_edges && (content->nearly_sharp || content->gray_bytes < LARGE_PICTURE_BYTES));
}

static bool cuts_ink(const struct drive *drive, const struct content *content)
{
    return drive->dark_rows > 0 && is_drawn(content) && content->ink_on_top;
}

/*
 * Gray that the bus can't carry is dithered. In a photo that makes a patchwork, so nearly all must
 * fit. On the edges of text it doesn't show, but most of them must fit to be worth the dimming.
 */
static bool carries(const struct drive *drive, const struct content *content)
{
    if (!is_drawn(content))
        return content->gray_bytes <= drive->gray_capacity * 9 / 8;
    return content->shaded_bytes <= drive->gray_capacity &&
           content->gray_bytes <= drive->gray_capacity * 3 / 2;
}

static struct choice choice_make(const struct offer *offer, const struct content *content)
{
    const struct drive *full = &offer->drives[TECHNIQUE_FULL_HEIGHT];
    const struct drive *half = &offer->drives[TECHNIQUE_HALF_HEIGHT];
    const bool drawn = is_drawn(content);
    const bool full_suits = full->mode && !cuts_ink(full, content) && carries(full, content);
    const bool half_suits = half->mode && (!drawn || content->blank);
    struct choice choice = {
        .best = TECHNIQUE_PLAIN,
        .harmless = TECHNIQUE_BIT(TECHNIQUE_PLAIN) |
                    (full_suits ? TECHNIQUE_BIT(TECHNIQUE_FULL_HEIGHT) : 0) |
                    (half_suits ? TECHNIQUE_BIT(TECHNIQUE_HALF_HEIGHT) : 0),
    };

    if (offer->drives[TECHNIQUE_PLAIN].mode == &mode_native) {
        choice.reason = "the chip has gray levels of its own";
    } else if (content->gray_bytes == 0) {
        choice.reason = "the picture is black and white";
    } else if (full_suits) {
        choice.best = TECHNIQUE_FULL_HEIGHT;
        choice.reason = "the bus carries this picture's gray at full resolution";
    } else if (half_suits) {
        choice.best = TECHNIQUE_HALF_HEIGHT;
        choice.reason = "this much gray fits the bus only at half height";
    } else if (offer->why_no_gray) {
        choice.reason = offer->why_no_gray;
    } else if (cuts_ink(full, content)) {
        choice.reason = "gray would cut off what is drawn in the two rows that it leaves dark";
    } else {
        choice.reason = drawn ? "text needs every row, and the bus can't carry this much gray too"
                              : "the bus can't carry this much gray";
    }
    return choice;
}

/* Pictures that stay longer than this are a slide show, and each gets its best. */
#define QUICK_CHANGE_NS (1200 * MILLISECOND)
/* There and back is one alert over a photo. A third change is a pattern. */
#define FREE_CHANGES 2
#define LEAST_CALM_NS (500 * MILLISECOND)

#define FILM_FRAME_NS (150 * MILLISECOND)
#define FILM_FRAMES 4

static void hysteresis_init(struct hysteresis *hysteresis)
{
    *hysteresis = (struct hysteresis){.best = TECHNIQUE_PLAIN, .chosen = TECHNIQUE_PLAIN};
}

static void note_change(struct hysteresis *hysteresis, enum technique best, int64_t now_ns)
{
    const int64_t stay_ns = now_ns - hysteresis->changed_ns;

    if (hysteresis->changes == 0 || stay_ns > QUICK_CHANGE_NS) {
        hysteresis->changes = 0;
        hysteresis->longest_ns = 0;
        hysteresis->wanted = 0;
        hysteresis->harmless = ~0u;
    } else {
        hysteresis->longest_ns = MAX(hysteresis->longest_ns, stay_ns);
    }
    hysteresis->changes = MIN(hysteresis->changes + 1, FREE_CHANGES + 1);
    hysteresis->changed_ns = now_ns;
    hysteresis->wanted |= TECHNIQUE_BIT(best);
    hysteresis->best = best;
    hysteresis->calm_ns = now_ns + MAX(hysteresis->longest_ns * 5 / 4, LEAST_CALM_NS);
}

/* The technique with the most gray that one of the pictures wants, and that harms none. */
static enum technique find_common(const struct hysteresis *hysteresis)
{
    enum technique technique = 0;

    while (technique < TECHNIQUE_PLAIN &&
           !(hysteresis->wanted & hysteresis->harmless & TECHNIQUE_BIT(technique)))
        technique++;
    return technique;
}

static void hysteresis_take(struct hysteresis *hysteresis, const struct choice *choice, bool shaded,
                            int64_t now_ns)
{
    const bool quick = now_ns - hysteresis->frame_ns <= FILM_FRAME_NS;
    const bool in_gray = hysteresis->chosen != TECHNIQUE_PLAIN;
    const bool bearable = shaded || (choice->harmless & TECHNIQUE_BIT(hysteresis->chosen));

    hysteresis->frames = quick ? MIN(hysteresis->frames + 1, FILM_FRAMES) : 1;
    hysteresis->frame_ns = now_ns;
    if (choice->best != hysteresis->best)
        note_change(hysteresis, choice->best, now_ns);
    hysteresis->harmless &= choice->harmless;

    if (now_ns >= hysteresis->calm_ns)
        hysteresis->chosen = choice->best;
    else if (hysteresis->frames == FILM_FRAMES && in_gray && bearable)
        return;
    else
        hysteresis->chosen =
            hysteresis->changes > FREE_CHANGES ? find_common(hysteresis) : choice->best;
}

static int64_t hysteresis_advance(struct hysteresis *hysteresis, int64_t now_ns)
{
    if (now_ns >= hysteresis->calm_ns)
        hysteresis->chosen = hysteresis->best;
    return hysteresis->chosen == hysteresis->best ? INT64_MAX : hysteresis->calm_ns;
}

/* Each try may flash a few times, so tries soon become rare. */
#define FIRST_PAUSE_NS (30 * SECOND)
#define LONGEST_PAUSE_NS (24 * 3600 * SECOND)
#define PAUSE_GROWTH 4
/* A mode that has run well for this long starts with a clean record. */
#define FORGIVEN_NS (3600 * SECOND)

void auto_note_strobe(struct chooser *chooser, const struct drive *drive, int reached_rate,
                      int64_t now_ns)
{
    struct fallback *fallback = &chooser->fallback;
    const bool first = fallback->pause_ns == 0 || now_ns - fallback->until_ns > FORGIVEN_NS;

    fallback->pause_ns =
        first ? FIRST_PAUSE_NS : MIN(fallback->pause_ns * PAUSE_GROWTH, LONGEST_PAUSE_NS);
    fallback->until_ns = now_ns + fallback->pause_ns;
    fallback->active = true;
    if (reached_rate == 0)
        snprintf(
            fallback->reason, sizeof(fallback->reason),
            "bus errors kept blanking %s, which would strobe; check the wiring, or lower the clock",
            drive->mode->name);
    else
        snprintf(
            fallback->reason, sizeof(fallback->reason),
            "%s reached only %d of %d Hz, which would strobe; the bus or the processor is too slow",
            drive->mode->name, reached_rate, drive->rate);
    log_warning("falling back to mono for %d s: %s", (int)(fallback->pause_ns / SECOND),
                fallback->reason);
}

static int64_t fallback_advance(struct fallback *fallback, int64_t now_ns)
{
    fallback->active &= now_ns < fallback->until_ns;
    return fallback->active ? fallback->until_ns : INT64_MAX;
}

static const char *fallback_foresee(const struct target *target, const struct drive *drive)
{
    const bool fills_bus = drive->streams || drive->mode == &mode_scanline;
    struct drive again;
    struct fault fault;

    if (!drive->parks)
        return NULL;
    if (target->wire.spins && fills_bus)
        return "transfers on this bus keep the processor busy, and this mode never stops them";
    if (target->wire.message_ns > 0 &&
        !mode_fit(target, drive->mode->name, drive->rate, drive->levels, &again, &fault))
        return "the adapter's messages are too slow for this mode, which would strobe";
    return NULL;
}

/*
 * A Pi's bus speeds up and slows down with its core, so a gain is taken only after a wait. Each
 * loss doubles the wait, as a technique may stutter before the loss is seen.
 */
#define FIRST_PATIENCE_NS (15 * SECOND)
#define MOST_PATIENCE_NS (3600 * SECOND)

static void find_offer(struct chooser *chooser, const struct hardware *hardware, int64_t now_ns)
{
    const struct target *target = &hardware->target;

    chooser->wire = target->wire;
    chooser->found_ns = now_ns;
    if (chooser->automatic) {
        offer_find(&chooser->offer, hardware, chooser->rate, chooser->levels);
        chooser->choice = choice_make(&chooser->offer, &chooser->content);
    } else {
        chooser->foreseen = fallback_foresee(target, &chooser->named);
    }
}

void auto_start_auto(struct chooser *chooser, const struct hardware *hardware, int rate, int levels,
                     int64_t now_ns)
{
    const struct panel *panel = &hardware->target.panel;
    const int degrees =
        hardware->config->rotate + (hardware->config->mirror == MIRROR_VERTICAL ? 0 : 180);
    struct fault fault;

    *chooser = (struct chooser){
        .automatic = true,
        .rate = rate,
        .levels = levels,
        .width = panel->width,
        .height = panel->height,
        .degrees = degrees % 360,
        .walk = geometry_walk(degrees % 360, panel->width, panel->height),
    };
    hysteresis_init(&chooser->hysteresis);
    mode_fit(&hardware->target, mode_mono.name, 0, 0, &chooser->upright, &fault);
    find_offer(chooser, hardware, now_ns);
}

void auto_start_named(struct chooser *chooser, const struct hardware *hardware,
                      const struct drive *named, int64_t now_ns)
{
    *chooser = (struct chooser){.named = *named};
    hysteresis_init(&chooser->hysteresis);
    /* Features are aimed at RAM as the named mode has it, so its fallback lies the same way. */
    mode_fit_flipped_mono(&hardware->target, &chooser->offer.drives[TECHNIQUE_PLAIN]);
    find_offer(chooser, hardware, now_ns);
}

static bool is_stale(const struct chooser *chooser, const struct wire *wire, int64_t now_ns)
{
    const struct wire *old = &chooser->wire;
    const bool slower = wire->byte_ns * 10 > old->byte_ns * 11;
    const bool faster = wire->byte_ns * 11 < old->byte_ns * 10;

    return slower || (faster && now_ns - chooser->found_ns >= chooser->patience_ns) ||
           wire->max_message != old->max_message || wire->atomic != old->atomic ||
           wire->message_ns != old->message_ns || wire->spins != old->spins;
}

void auto_follow_bus(struct chooser *chooser, const struct hardware *hardware, int64_t now_ns)
{
    if (!is_stale(chooser, &hardware->target.wire, now_ns))
        return;
    if (hardware->target.wire.byte_ns > chooser->wire.byte_ns)
        chooser->patience_ns = CLAMP(2 * chooser->patience_ns, FIRST_PATIENCE_NS, MOST_PATIENCE_NS);
    find_offer(chooser, hardware, now_ns);
    hysteresis_init(&chooser->hysteresis);
    if (chooser->automatic)
        hysteresis_take(&chooser->hysteresis, &chooser->choice, false, now_ns);
}

static bool is_native(const struct chooser *chooser)
{
    return chooser->offer.drives[TECHNIQUE_PLAIN].mode == &mode_native;
}

void auto_take_frame(struct chooser *chooser, const uint8_t *canvas, struct frame_hints hints,
                     int64_t now_ns)
{
    const int pixels = chooser->width * chooser->height;
    const enum technique chosen = chooser->hysteresis.chosen;
    const bool was_sharp = chooser->looks_sharp;
    struct content *content = &chooser->content;

    chooser->constraint.by_edit = false;
    if (!chooser->automatic || is_native(chooser))
        return;
    /* Black and white that follows black and white is the usual case, and needs no closer look. */
    if (chosen == TECHNIQUE_PLAIN && now_ns >= chooser->hysteresis.calm_ns &&
        !content_has_gray(canvas, (size_t)pixels))
        *content = (struct content){.sharp = true, .ink_on_top = true};
    else
        *content =
            content_survey(canvas, &chooser->walk, chooser->width, chooser->height, PARKED_ROWS);
    /* A clock over a photo looks more like text at some times of day than at others. */
    content->sharp |= was_sharp && hints.small_change && content->nearly_sharp;
    chooser->looks_sharp = content->sharp && content->gray_bytes > 0;
    content->sharp |= hints.has_text;
    chooser->choice = choice_make(&chooser->offer, content);
    hysteresis_take(&chooser->hysteresis, &chooser->choice,
                    content->shaded_bytes * PAGE_ROWS * 2 >= pixels, now_ns);
}

void auto_follow_controls(struct chooser *chooser, const struct target *target,
                          const struct controls *controls, const struct queue *queue,
                          uint64_t serial, int64_t now_ns)
{
    struct registers plain = {.table = controls->poked.table};

    chip_setup_plain(&plain, target,
                     chooser->automatic ? &chooser->offer.drives[TECHNIQUE_PLAIN]
                                        : &chooser->named);
    constraint_follow(&chooser->constraint, controls, queue, &plain, serial, now_ns);
    /* A panel that has been dark gets its whole picture again. */
    chooser->constraint.by_edit &= controls->power && !controls->asleep;
}

int64_t auto_advance(struct chooser *chooser, int64_t now_ns)
{
    const int64_t retry_ns = fallback_advance(&chooser->fallback, now_ns);
    const int64_t calm_ns = hysteresis_advance(&chooser->hysteresis, now_ns);
    const int64_t free_ns = constraint_advance(&chooser->constraint, now_ns);

    return MIN(MIN(retry_ns, calm_ns), free_ns);
}

bool auto_is_held(const struct chooser *chooser, const struct controls *controls, uint64_t shown)
{
    return !is_native(chooser) && (controls->has_copper || controls->scan_poked ||
                                   constraint_holds(&chooser->constraint, shown));
}

bool auto_is_waiting(const struct chooser *chooser)
{
    const struct constraint *constraint = &chooser->constraint;
    const enum technique best = chooser->hysteresis.best;

    if (constraint->by_state || constraint->by_edit)
        return false;
    return chooser->hysteresis.chosen != best || (constraint->lingering && best != TECHNIQUE_PLAIN);
}

/* While the bus was too slow for copper, another feature may have begun, and that one stays. */
static bool runs_copper(const struct chooser *chooser, const struct controls *controls)
{
    return controls->has_copper && chooser->offer.drives[TECHNIQUE_COPPER].mode &&
           !chooser->constraint.by_state;
}

static struct selection select_held(const struct chooser *chooser, const struct controls *controls,
                                    uint64_t shown)
{
    const struct drive *drives = chooser->offer.drives;

    /* A client's own bytes were written for the chip as mono sets it up, which is upright. */
    if (controls->scan_poked)
        return (struct selection){&chooser->upright, "a poke has changed the scan"};
    if (runs_copper(chooser, controls) && shown >= chooser->constraint.last_serial)
        return (struct selection){&drives[TECHNIQUE_COPPER], "copper needs a launched scan"};
    return (struct selection){&drives[TECHNIQUE_PLAIN], "a controller feature needs a free scan"};
}

struct selection auto_select(const struct chooser *chooser, const struct controls *controls,
                             uint64_t shown)
{
    const struct drive *drives = chooser->offer.drives;
    struct selection selection = {&drives[chooser->hysteresis.chosen], chooser->choice.reason};

    if (!chooser->automatic)
        selection = (struct selection){&chooser->named, NULL};
    else if (auto_is_held(chooser, controls, shown))
        selection = select_held(chooser, controls, shown);
    else if (chooser->hysteresis.chosen != chooser->hysteresis.best)
        selection.reason = "the pictures change too quickly to switch for each";

    if (selection.drive->parks && chooser->foreseen)
        return (struct selection){&drives[TECHNIQUE_PLAIN], chooser->foreseen};
    if (selection.drive->parks && chooser->fallback.active)
        return (struct selection){&drives[TECHNIQUE_PLAIN], chooser->fallback.reason};
    return selection;
}

const struct drive *auto_feature_drive(const struct chooser *chooser,
                                       const struct controls *controls)
{
    const struct drive *drives = chooser->offer.drives;

    if (!chooser->automatic)
        return &chooser->named;
    if (controls->scan_poked && !is_native(chooser))
        return &chooser->upright;
    return &drives[runs_copper(chooser, controls) ? TECHNIQUE_COPPER : TECHNIQUE_PLAIN];
}

bool auto_takes_copper(const struct chooser *chooser, const struct controls *controls)
{
    if (chooser->fallback.active || chooser->foreseen)
        return false;
    if (!chooser->automatic)
        return chooser->named.mode->takes_copper;
    return chooser->offer.drives[TECHNIQUE_COPPER].mode &&
           chooser->offer.drives[TECHNIQUE_COPPER].mode->takes_copper && !controls->scan_poked &&
           !chooser->constraint.by_state;
}
