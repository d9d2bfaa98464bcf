/*
 * The launched techniques are dimmer than a free scan, so a switch to or from one is seen, while
 * mono and temporal look alike. Hence the policy:
 *
 *   - A new picture gets the best technique that suits it. A picture is new if most of its gray is.
 *   - Any other change keeps the technique, or goes to a free scan if it no longer suits.
 *   - Where pictures come and go that no launched technique suits, the scan stays free.
 *
 * The file goes from what suits a picture, through the choice, to what features and faults allow.
 */
#include "daemon/display/auto.h"

#include <stdio.h>
#include <string.h>

#include "daemon/display/chip_setup.h"
#include "daemon/log.h"
#include "daemon/mode/launch.h"

#define BIT(technique) (1u << (technique))
#define LAUNCHED (BIT(TECHNIQUE_FULL_HEIGHT) | BIT(TECHNIQUE_HALF_HEIGHT))
#define TEMPORAL (BIT(TECHNIQUE_THREE_FRAMES) | BIT(TECHNIQUE_TWO_FRAMES))

/* Gray on less than this part of the glass isn't worth a dimmer panel, nor a busy bus. */
#define FEW_PART 16
#define FEW_EDGES_PART 10
#define IDLE_BUS_LOAD 0.1

/* Pictures this close together are moving, and so many new ones in a row are a film. */
#define MOVING_NS (150 * MILLISECOND)
#define FILM_FRAMES 3
/* It takes this many to tell motion from a burst of requests. */
#define MOVING_FRAMES 6
/* Where the only other choice is mono, a picture that stays this long is worth a switch. */
#define GLIMPSE_NS (500 * MILLISECOND)
/* After so many pictures in a row got a caption too late for the hold, one is expected. */
#define SPOILED_HABIT 2
/* Pictures that stay longer than this are a slide show, and each gets its best. */
#define SLIDE_NS (1500 * MILLISECOND)
/* For this long a picture may come back, and what has come and gone may do so again. */
#define MEMORY_NS (30 * SECOND)

/* Each try of a technique that has strobed may flash a few times, so tries soon become rare. */
#define FIRST_PAUSE_NS (30 * SECOND)
#define LONGEST_PAUSE_NS (24 * 3600 * SECOND)
#define PAUSE_GROWTH 4
/* A technique that has run well for this long starts with a clean record. */
#define FORGIVEN_NS (3600 * SECOND)

static bool is_native(const struct chooser *chooser)
{
    return chooser->offer.drives[TECHNIQUE_PLAIN].mode == &mode_native;
}

/* A named `temporal` also has a choice: of its frames, or of mono in its place. */
static bool follows_pictures(const struct chooser *chooser)
{
    return chooser->automatic ? !is_native(chooser) : chooser->named.frames > 0;
}

bool auto_is_film(const struct chooser *chooser)
{
    return chooser->history.film_frames >= FILM_FRAMES;
}

static bool has_little_gray(const struct chooser *chooser)
{
    const struct panel *panel = &chooser->hardware.target.panel;

    return chooser->automatic && chooser->content.gray_pixels > 0 &&
           chooser->content.mid_pixels <
               panel->width * panel->height /
                   (chooser->content.only_edges ? FEW_EDGES_PART : FEW_PART);
}

static bool needs_every_row(const struct chooser *chooser)
{
    return !chooser->content.blank && (chooser->has_text || chooser->content.drawn);
}

static bool cuts_ink(const struct chooser *chooser, const struct drive *drive)
{
    return drive->dark_rows > 0 && needs_every_row(chooser) && chooser->content.ink_on_top;
}

/*
 * Gray that `planes` can't carry is dithered. In a photo that makes a patchwork, so nearly all must
 * fit. On the edges of text it doesn't show, but most of them must fit to be worth the dimming. A
 * byte that keeps changing has to fit beside the gray, and being scattered takes twice the time.
 */
static bool planes_carry(const struct chooser *chooser, const struct drive *drive)
{
    const struct content *content = &chooser->content;
    const int gray = byte_set_count(&content->gray);
    const struct panel *panel = &chooser->hardware.target.panel;
    const int moving = MIN((byte_set_count(&chooser->busy) - gray) * 2,
                           panel->width * panel->height / PAGE_ROWS - gray);

    if (!needs_every_row(chooser))
        return gray + moving <= drive->gray_capacity * 9 / 8;
    return content->shaded_bytes + moving <= drive->gray_capacity &&
           gray <= drive->gray_capacity * 3 / 2;
}

static bool frames_suit(const struct chooser *chooser, const struct drive *drive)
{
    const struct target *target = &chooser->hardware.target;

    if (!drive->mode || chooser->frames_paused.active)
        return false;
    if (chooser->content.gray_pixels == 0)
        return true;
    return temporal_carries(target, drive, &chooser->busy) &&
           (!has_little_gray(chooser) ||
            temporal_load(target, drive, &chooser->content.gray) <= IDLE_BUS_LOAD);
}

static unsigned find_suited(const struct chooser *chooser)
{
    const struct drive *drives = chooser->offer.drives;
    const struct drive *full = &drives[TECHNIQUE_FULL_HEIGHT];
    const struct drive *half = &drives[TECHNIQUE_HALF_HEIGHT];
    unsigned suited = BIT(TECHNIQUE_PLAIN);

    for (enum technique each = TECHNIQUE_THREE_FRAMES; each <= TECHNIQUE_TWO_FRAMES; each++)
        suited |= frames_suit(chooser, &drives[each]) ? BIT(each) : 0;
    if (chooser->launches_paused.active || has_little_gray(chooser))
        return suited;
    if (full->mode && !cuts_ink(chooser, full) && planes_carry(chooser, full))
        suited |= BIT(TECHNIQUE_FULL_HEIGHT);
    /* A film leaves the bus no time for the fifth level at half height, so `temporal` is better. */
    if (half->mode && !needs_every_row(chooser) &&
        (chooser->content.blank || !auto_is_film(chooser) || !(suited & TEMPORAL)))
        suited |= BIT(TECHNIQUE_HALF_HEIGHT);
    return suited;
}

/* Half height beats `temporal` only with more levels than that can have, or if they were asked. */
static enum technique best_of(const struct chooser *chooser, unsigned techniques)
{
    const int half_levels = chooser->offer.drives[TECHNIQUE_HALF_HEIGHT].levels;

    if (chooser->content.gray_pixels == 0 && chooser->automatic)
        return TECHNIQUE_PLAIN;
    if (techniques & TEMPORAL && half_levels <= 3 && half_levels != chooser->levels)
        techniques &= ~BIT(TECHNIQUE_HALF_HEIGHT);
    return (enum technique)__builtin_ctz(techniques);
}

static const char *why_not_planes(const struct chooser *chooser)
{
    if (!chooser->offer.drives[TECHNIQUE_FULL_HEIGHT].mode)
        return chooser->hardware.sagging ? "the bus clock is too unsteady for planes"
                                         : "gray-modes, the panel or the bus rules out planes";
    return chooser->hardware.target.bus_share < 1
               ? "gray-bus-share is too small for this much gray in planes"
               : "the bus is too slow for this much gray in planes";
}

static const char *why_not_launched(const struct chooser *chooser)
{
    const struct drive *half = &chooser->offer.drives[TECHNIQUE_HALF_HEIGHT];
    const struct drive *full = &chooser->offer.drives[TECHNIQUE_FULL_HEIGHT];

    if (chooser->offer.why_no_launch)
        return chooser->offer.why_no_launch;
    if (chooser->launches_paused.active)
        return chooser->launches_paused.reason;
    if (BIT(best_of(chooser, chooser->suited)) & LAUNCHED)
        return "a switch of technique would change the brightness";
    if (full->mode && planes_carry(chooser, full))
        return "something is drawn in the two rows that planes leaves dark";
    if (half->mode && needs_every_row(chooser))
        return chooser->has_text ? "text needs every row" : "sharp detail needs every row";
    return half->mode && auto_is_film(chooser) ? "the picture is moving" : why_not_planes(chooser);
}

static const char *why_not_temporal(const struct chooser *chooser)
{
    if (chooser->offer.why_no_frames)
        return chooser->offer.why_no_frames;
    if (chooser->frames_paused.active)
        return chooser->frames_paused.reason;
    if (chooser->suited & TEMPORAL)
        return "the bus was too slow for the pictures just before";
    return chooser->hardware.target.bus_share < 1
               ? "gray-bus-share is too small to cycle this much gray 20 times a second"
               : "the bus can't cycle this much gray 20 times a second";
}

static void explain(struct chooser *chooser)
{
    const enum technique chosen = chooser->chosen;
    const char *first, *second = NULL;

    if (!chooser->automatic)
        first = why_not_temporal(chooser);
    else if (is_native(chooser))
        first = "the chip has gray levels of its own";
    else if (chooser->content.gray_pixels == 0)
        first = chosen == TECHNIQUE_PLAIN ? "the picture is black and white"
                                          : "the pictures before this one had gray";
    else if (chosen == TECHNIQUE_FULL_HEIGHT)
        first = "the bus carries this picture's gray at full resolution";
    else if (chosen == TECHNIQUE_HALF_HEIGHT)
        first = why_not_planes(chooser);
    else if (has_little_gray(chooser))
        first = chosen == TECHNIQUE_PLAIN ? "so little gray isn't worth a busy bus"
                                          : "so little gray isn't worth a dimmer panel";
    else {
        first = why_not_launched(chooser);
        second = chosen == TECHNIQUE_PLAIN ? why_not_temporal(chooser) : NULL;
    }
    if (second && strcmp(first, second) != 0)
        snprintf(chooser->reason, sizeof(chooser->reason), "%s, and %s", first, second);
    else
        snprintf(chooser->reason, sizeof(chooser->reason), "%s", first);
}

static void choose(struct chooser *chooser, enum technique technique, int64_t now_ns)
{
    const unsigned before = BIT(chooser->chosen);
    struct history *history = &chooser->history;

    if (before & LAUNCHED && !(BIT(technique) & LAUNCHED) && !chooser->content.blank)
        history->wary_until_ns = MAX(history->wary_until_ns, now_ns + SLIDE_NS);
    if (chooser->content.gray_pixels > 0 && !(chooser->suited & TEMPORAL) &&
        (before & TEMPORAL || now_ns < chooser->starved_until_ns))
        chooser->starved_until_ns = now_ns + MEMORY_NS;
    chooser->chosen = technique;
    explain(chooser);
}

/* The technique for a picture that is not new. */
static enum technique steadiest(const struct chooser *chooser, int64_t now_ns)
{
    if (chooser->chosen != TECHNIQUE_PLAIN && chooser->suited & BIT(chooser->chosen))
        return chooser->chosen;
    return now_ns < chooser->starved_until_ns ? TECHNIQUE_PLAIN
                                              : best_of(chooser, chooser->suited & ~LAUNCHED);
}

/* Launches outlast their gray only in the dark. `temporal` does so for free, if gray may return. */
static void choose_without_gray(struct chooser *chooser, int64_t now_ns)
{
    const struct history *history = &chooser->history;
    const bool lately = now_ns - history->gray_ns < SLIDE_NS;
    const bool stays = BIT(chooser->chosen) & LAUNCHED
                           ? lately && chooser->content.blank
                           : (lately && auto_is_film(chooser)) || now_ns < history->wary_until_ns;

    choose(chooser, stays ? steadiest(chooser, now_ns) : best_of(chooser, chooser->suited), now_ns);
}

/* Sets `busy` and the history. Returns whether the picture, which has gray, is new. */
static bool compare(struct chooser *chooser, const uint8_t *canvas, const struct view *view,
                    int64_t now_ns)
{
    struct history *history = &chooser->history;
    const struct byte_set *gray = &chooser->content.gray;
    const struct byte_set changed = content_changes(canvas, history->canvas, view);
    const bool moving = now_ns - history->gray_ns <= MOVING_NS;
    int shared = 0;
    bool is_new;

    if (history->left_ns > history->gray_ns && now_ns - history->left_ns > MEMORY_NS)
        history->gray = (struct byte_set){0};
    for (int page = 0; page < MOST_PAGES; page++)
        shared += columns_count(columns_without(
            columns_and(gray->pages[page], history->gray.pages[page]), changed.pages[page]));
    is_new = shared * 4 < MAX(byte_set_count(gray), byte_set_count(&history->gray));
    history->film_frames = moving ? MIN(history->film_frames + is_new, FILM_FRAMES) : is_new;
    history->moving_frames = moving ? MIN(history->moving_frames + 1, MOVING_FRAMES) : 1;
    for (int page = 0; page < MOST_PAGES && history->moving_frames == MOVING_FRAMES; page++)
        chooser->busy.pages[page] = columns_or(gray->pages[page], changed.pages[page]);
    memcpy(history->canvas, canvas, (size_t)view->width * (size_t)view->height);
    history->gray = *gray;
    history->gray_ns = now_ns;
    return is_new;
}

/* A change to the picture that stands. `before` is what suited that. */
static void note_change(struct chooser *chooser, unsigned before, int64_t now_ns)
{
    struct history *history = &chooser->history;

    /* What a launched technique would have harmed has gone again, so it may well come back. */
    if (chooser->suited & ~before & LAUNCHED)
        history->wary_until_ns = now_ns + MEMORY_NS;
    history->spoiled |= before & ~chooser->suited & LAUNCHED &&
                        now_ns - history->new_ns < SLIDE_NS &&
                        (history->launched || history->spoiled_in_a_row >= SPOILED_HABIT);
}

/* `gap_ns` has passed since the last picture with gray came. */
static void choose_afresh(struct chooser *chooser, bool wary, int64_t gap_ns, int64_t now_ns)
{
    struct history *history = &chooser->history;

    history->spoiled_in_a_row =
        history->spoiled ? MIN(history->spoiled_in_a_row + 1, SPOILED_HABIT) : 0;
    history->spoiled = history->launched = false;
    history->new_ns = now_ns;
    wary |= history->spoiled_in_a_row >= SPOILED_HABIT;
    wary &= chooser->suited & TEMPORAL || gap_ns < GLIMPSE_NS;
    chooser->constraint.lingering = false;
    chooser->starved_until_ns = 0;
    choose(chooser, best_of(chooser, chooser->suited & (wary ? ~LAUNCHED : ~0u)), now_ns);
}

/* How a flipped drive's RAM lies over the canvas. */
static struct view view_of(const struct hardware *hardware)
{
    const struct panel *panel = &hardware->target.panel;
    const int degrees = display_config_flipped_turn(hardware->config, panel);

    return (struct view){geometry_walk(degrees, panel->width, panel->height), panel->width,
                         panel->height, panel->chip->scans_columns};
}

static void find_offer(struct chooser *chooser, const struct hardware *hardware)
{
    chooser->hardware = *hardware;
    if (chooser->automatic)
        offer_find(&chooser->offer, hardware, chooser->rate, chooser->levels);
    else
        offer_find_stand_ins(&chooser->offer, &hardware->target, &chooser->named, chooser->levels);
}

/*
 * What has got better waits for a new picture, so that the one on the glass stays as it is.
 * Returns whether anything had.
 */
static bool take_improvements(struct chooser *chooser, int64_t now_ns)
{
    const int paused = chooser->launches_paused.active + chooser->frames_paused.active;
    const bool bus_is_better = chooser->bus_is_better;

    chooser->launches_paused.active &= now_ns < chooser->launches_paused.until_ns;
    chooser->frames_paused.active &= now_ns < chooser->frames_paused.until_ns;
    chooser->bus_is_better = false;
    if (bus_is_better)
        find_offer(chooser, &chooser->better);
    return bus_is_better ||
           chooser->launches_paused.active + chooser->frames_paused.active < paused;
}

static void choose_with_gray(struct chooser *chooser, const uint8_t *canvas,
                             const struct view *view, unsigned suited_before, int64_t now_ns)
{
    struct history *history = &chooser->history;
    const int64_t gap_ns = now_ns - history->gray_ns;
    const bool launched = BIT(chooser->chosen) & LAUNCHED;
    const bool wary = !launched && now_ns < history->wary_until_ns;
    const bool is_new = compare(chooser, canvas, view, now_ns);
    const bool film = auto_is_film(chooser);
    /* A film is one picture, unless a fault that has now passed took all its gray. */
    const bool improved = is_new && (!film || chooser->chosen == TECHNIQUE_PLAIN) &&
                          take_improvements(chooser, now_ns);

    chooser->suited = find_suited(chooser);
    if (wary || (!launched && film))
        history->wary_until_ns = MAX(history->wary_until_ns, now_ns + SLIDE_NS);
    if (!is_new)
        note_change(chooser, suited_before, now_ns);
    if (is_new && (!film || improved))
        choose_afresh(chooser, wary && !film, gap_ns, now_ns);
    else
        choose(chooser, steadiest(chooser, now_ns), now_ns);
}

void auto_take_picture(struct chooser *chooser, const uint8_t *canvas, bool has_text,
                       int64_t now_ns)
{
    const struct view view = view_of(&chooser->hardware);
    const bool had_gray = chooser->content.gray_pixels > 0;
    const unsigned suited_before = had_gray ? chooser->suited : 0;

    chooser->constraint.by_edit = false;
    if (!follows_pictures(chooser))
        return;
    chooser->has_text = has_text;
    chooser->content = content_survey(canvas, &view, PARKED_ROWS);
    chooser->busy = chooser->content.gray;
    if (chooser->content.gray_pixels == 0) {
        if (had_gray)
            chooser->history.left_ns = now_ns;
        /* After a cleared panel any picture is new, as no switch shows in the dark. */
        if (chooser->content.blank)
            chooser->history.gray = (struct byte_set){0};
        chooser->suited = find_suited(chooser);
        choose_without_gray(chooser, now_ns);
        return;
    }
    choose_with_gray(chooser, canvas, &view, suited_before, now_ns);
}

void auto_start(struct chooser *chooser, const struct hardware *hardware, const struct drive *named,
                int rate, int levels)
{
    struct fault fault;

    memset(chooser, 0, sizeof(*chooser));
    chooser->automatic = !named;
    chooser->named = named ? *named : (struct drive){0};
    chooser->rate = rate;
    chooser->levels = levels;
    chooser->chosen = TECHNIQUE_PLAIN;
    chooser->history.gray_ns = -MEMORY_NS;
    mode_fit(&hardware->target, mode_mono.name, 0, 0, &chooser->upright, &fault);
    find_offer(chooser, hardware);
    explain(chooser);
}

/* After a fault. A free scan turns into a launched one only if it would else lose all its gray. */
static void choose_again(struct chooser *chooser, int64_t now_ns)
{
    enum technique technique;

    if (!follows_pictures(chooser))
        return;
    chooser->suited = find_suited(chooser);
    technique = steadiest(chooser, now_ns);
    if (BIT(chooser->chosen) & LAUNCHED ||
        (chooser->chosen != TECHNIQUE_PLAIN && technique == TECHNIQUE_PLAIN))
        technique = best_of(chooser, chooser->suited);
    choose(chooser, technique, now_ns);
}

void auto_follow_bus(struct chooser *chooser, const struct hardware *hardware, int64_t now_ns)
{
    const struct wire *wire = &hardware->target.wire, *old = &chooser->hardware.target.wire;
    const bool other_adapter = wire->max_message != old->max_message ||
                               wire->atomic != old->atomic || wire->message_ns != old->message_ns ||
                               wire->spins != old->spins;

    chooser->bus_is_better = wire->byte_ns < old->byte_ns;
    chooser->better = *hardware;
    if (!other_adapter && wire->byte_ns <= old->byte_ns)
        return;
    find_offer(chooser, hardware);
    choose_again(chooser, now_ns);
}

static void begin_pause(struct pause *pause, const char *reason, int64_t now_ns)
{
    const bool first = pause->length_ns == 0 || now_ns - pause->until_ns > FORGIVEN_NS;

    pause->length_ns =
        first ? FIRST_PAUSE_NS : MIN(pause->length_ns * PAUSE_GROWTH, LONGEST_PAUSE_NS);
    pause->until_ns = now_ns + pause->length_ns;
    pause->active = true;
    snprintf(pause->reason, sizeof(pause->reason), "%s", reason);
}

void auto_note_strobe(struct chooser *chooser, const struct drive *drive, int reached_rate,
                      int64_t now_ns)
{
    struct pause *own = drive->parks ? &chooser->launches_paused : &chooser->frames_paused;
    struct pause *other = drive->parks ? &chooser->frames_paused : &chooser->launches_paused;
    char reason[sizeof(own->reason)];

    if (reached_rate == 0)
        snprintf(
            reason, sizeof(reason),
            "bus errors kept blanking %s, which would strobe; check the wiring, or lower the clock",
            drive->mode->name);
    else
        snprintf(
            reason, sizeof(reason),
            "%s reached only %d of %d Hz, which would strobe; the bus or the processor is too slow",
            drive->mode->name, reached_rate, drive->rate);
    begin_pause(own, reason, now_ns);
    /* Only where launches were late may the other still work, as `temporal` has no deadline. */
    if (reached_rate == 0 || !drive->parks)
        begin_pause(other, reason, now_ns);
    log_warning("leaving %s for at least %d s: %s", drive->mode->name,
                (int)(own->length_ns / SECOND), reason);
    choose_again(chooser, now_ns);
}

void auto_follow_controls(struct chooser *chooser, const struct target *target,
                          const struct controls *controls, const struct queue *queue,
                          uint64_t serial, int64_t now_ns)
{
    struct constraint *constraint = &chooser->constraint;
    struct registers plain = {.table = controls->poked.table};

    /* This runs for every frame, and only pokes are compared with these registers. */
    if (controls->poked.count > 0)
        chip_setup_plain(&plain, target,
                         chooser->automatic ? &chooser->offer.drives[TECHNIQUE_PLAIN]
                                            : &chooser->named);
    constraint_follow(constraint, controls, queue, &plain, serial, now_ns);
    /* A panel that has been dark gets its whole picture again. */
    constraint->by_edit &= controls->power && !controls->asleep;
    chooser->history.launched |= (BIT(chooser->chosen) & LAUNCHED) != 0;
    /* A feature has freed the scan, and when it ends the picture must stay as bright. */
    if (BIT(chooser->chosen) & LAUNCHED &&
        (constraint->by_state || constraint->by_edit || constraint->lingering)) {
        chooser->chosen = best_of(chooser, chooser->suited & ~LAUNCHED);
        explain(chooser);
    }
}

static bool launches_in_the_dark(const struct chooser *chooser)
{
    return BIT(chooser->chosen) & LAUNCHED && chooser->content.gray_pixels == 0;
}

/*
 * Once the pictures have stopped, the bus needs no time for motion, and a blank panel no launches.
 * Neither changes the brightness. Returns when to call again, or INT64_MAX.
 */
static int64_t come_to_rest(struct chooser *chooser, int64_t now_ns)
{
    struct history *history = &chooser->history;
    const bool dark = launches_in_the_dark(chooser);

    if (!dark && !auto_is_film(chooser) && history->moving_frames < MOVING_FRAMES)
        return INT64_MAX;
    if (now_ns < history->gray_ns + SLIDE_NS)
        return history->gray_ns + SLIDE_NS;
    history->film_frames = history->moving_frames = 0;
    chooser->busy = chooser->content.gray;
    chooser->starved_until_ns = 0;
    chooser->suited = find_suited(chooser);
    choose(chooser, dark ? TECHNIQUE_PLAIN : steadiest(chooser, now_ns), now_ns);
    return INT64_MAX;
}

/* A named mode is what its user wants, so that is tried again without waiting for a picture. */
static int64_t retry_named(struct chooser *chooser, int64_t now_ns)
{
    const struct pause *pause =
        chooser->named.parks ? &chooser->launches_paused : &chooser->frames_paused;

    if (pause->active && now_ns < pause->until_ns)
        return pause->until_ns;
    if (pause->active || chooser->bus_is_better) {
        take_improvements(chooser, now_ns);
        chooser->starved_until_ns = 0;
        choose_again(chooser, now_ns);
    }
    return INT64_MAX;
}

int64_t auto_advance(struct chooser *chooser, int64_t now_ns)
{
    const int64_t free_ns = constraint_advance(&chooser->constraint, now_ns);
    const int64_t retry_ns = chooser->automatic ? INT64_MAX : retry_named(chooser, now_ns);
    const int64_t rest_ns = come_to_rest(chooser, now_ns);

    /* Black and white looks the same whatever is on offer, and copper may be waiting. */
    if (chooser->chosen == TECHNIQUE_PLAIN && chooser->content.gray_pixels == 0)
        take_improvements(chooser, now_ns);
    return MIN(MIN(chooser->automatic ? free_ns : INT64_MAX, retry_ns), rest_ns);
}

static bool is_held_by_features(const struct chooser *chooser, const struct controls *controls,
                                uint64_t shown)
{
    return !is_native(chooser) && (controls->has_copper || controls->scan_poked ||
                                   constraint_holds(&chooser->constraint, shown));
}

/* While the bus was too slow for copper, another feature may have begun, and that one stays. */
static bool runs_copper(const struct chooser *chooser, const struct controls *controls)
{
    return controls->has_copper && chooser->offer.drives[TECHNIQUE_COPPER].mode &&
           !chooser->constraint.by_state;
}

static struct selection select_for_features(const struct chooser *chooser,
                                            const struct controls *controls, uint64_t shown)
{
    const struct drive *drives = chooser->offer.drives;

    /* A client's own bytes were written for the chip as mono sets it up, which is upright. */
    if (controls->scan_poked)
        return (struct selection){&chooser->upright, "a poke has changed the scan"};
    if (!runs_copper(chooser, controls) || shown < chooser->constraint.last_serial)
        return (struct selection){&drives[TECHNIQUE_PLAIN],
                                  "a controller feature needs a free scan"};
    if (chooser->launches_paused.active)
        return (struct selection){&drives[TECHNIQUE_PLAIN], chooser->launches_paused.reason};
    return (struct selection){&drives[TECHNIQUE_COPPER], "copper needs a launched scan"};
}

static struct selection select_named(const struct chooser *chooser)
{
    const struct drive *drives = chooser->offer.drives, *plain = &drives[TECHNIQUE_PLAIN];

    if (chooser->named.frames)
        return (struct selection){&drives[chooser->chosen],
                                  chooser->chosen == TECHNIQUE_PLAIN ? chooser->reason : NULL};
    if (chooser->offer.why_no_launch)
        return (struct selection){plain, chooser->offer.why_no_launch};
    if (chooser->launches_paused.active)
        return (struct selection){plain, chooser->launches_paused.reason};
    return (struct selection){&chooser->named, NULL};
}

struct selection auto_select(const struct chooser *chooser, const struct controls *controls,
                             uint64_t shown)
{
    if (!chooser->automatic)
        return select_named(chooser);
    if (is_held_by_features(chooser, controls, shown))
        return select_for_features(chooser, controls, shown);
    return (struct selection){&chooser->offer.drives[chooser->chosen], chooser->reason};
}

bool auto_is_held_back(const struct chooser *chooser, const struct controls *controls,
                       uint64_t shown)
{
    if (chooser->launches_paused.active || chooser->frames_paused.active)
        return true;
    if (chooser->automatic && is_held_by_features(chooser, controls, shown))
        return true;
    return follows_pictures(chooser) &&
           (chooser->bus_is_better || chooser->chosen != best_of(chooser, chooser->suited));
}

bool auto_is_waiting(const struct chooser *chooser)
{
    const struct constraint *constraint = &chooser->constraint;

    if (!chooser->automatic || constraint->by_state || constraint->by_edit)
        return false;
    return launches_in_the_dark(chooser) ||
           (constraint->lingering && chooser->chosen != TECHNIQUE_PLAIN);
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
    const struct mode *copper = chooser->offer.drives[TECHNIQUE_COPPER].mode;

    if (chooser->launches_paused.active)
        return false;
    if (!chooser->automatic)
        return chooser->named.mode->takes_copper && !chooser->offer.why_no_launch;
    return copper && copper->takes_copper && !controls->scan_poked && !chooser->constraint.by_state;
}
