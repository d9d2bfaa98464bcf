#include "daemon/display/offer.h"

#include <string.h>

#include "common/names.h"
#include "daemon/mode/launch.h"

#define SEPARATORS ", "
#define NO_GRAY "gray-modes allows no gray"
#define SPINS "transfers on this bus keep the processor busy"

/* In the order of preference. scanline is not among them: its form here is known from no glass. */
static const struct gray_mode {
    const struct mode *mode;
    enum technique technique;
} gray_modes[] = {
    {&mode_planes, TECHNIQUE_FULL_HEIGHT},
    {&mode_overrun, TECHNIQUE_HALF_HEIGHT},
    {&mode_reg9a, TECHNIQUE_HALF_HEIGHT},
    {&mode_vsync, TECHNIQUE_COPPER},
};

static bool list_has(const char *list, const char *name)
{
    for (size_t length; *(list += strspn(list, SEPARATORS)); list += length) {
        length = strcspn(list, SEPARATORS);
        if (length == strlen(name) && strncmp(list, name, length) == 0)
            return true;
    }
    return false;
}

bool offer_check_list(const char *list, struct fault *fault)
{
    char copy[sizeof(((struct display_config *)NULL)->gray_modes)], *rest = NULL;

    if (strcmp(list, "auto") == 0 || strcmp(list, "none") == 0)
        return true;
    memcpy(copy, list, sizeof(copy));
    for (char *name = strtok_r(copy, SEPARATORS, &rest); name;
         name = strtok_r(NULL, SEPARATORS, &rest)) {
        struct names names = {.given = name};
        bool known = false;

        for (const struct mode *const *mode = modes; *mode; mode++) {
            known |= strcmp((*mode)->name, name) == 0;
            names_add(&names, (*mode)->name);
        }
        if (!known) {
            names_refuse(&names, "mode", fault);
            return fault_prefix(fault, "gray-modes: ");
        }
    }
    return true;
}

/* A list is what a person has seen to work. Without one, someone else must have seen it. */
static bool is_allowed(const struct mode *mode, const struct chip *chip, const char *list)
{
    if (strcmp(list, "auto") != 0)
        return list_has(list, mode->name) || (mode == &mode_vsync && list_has(list, "planes"));
    if (mode == &mode_reg9a)
        return false;
    return mode == &mode_overrun ? chip->seen_on_glass.overrun : chip->seen_on_glass.parking;
}

static bool fits_as(const struct target *target, const struct mode *mode, int rate, int levels,
                    struct drive *drive)
{
    struct fault fault;

    return mode_fit(target, mode->name, rate, levels ? levels : LEVELS_MOST, drive, &fault) &&
           (!drive->parks || (drive->rate >= FLICKER_FREE_RATE && !target->wire.spins));
}

/* By itself vsync takes a rate at which nothing tears, but copper only needs a steady one. */
static bool fits(const struct target *target, const struct mode *mode, int rate, int levels,
                 struct drive *drive)
{
    return ((rate || levels) && fits_as(target, mode, rate, levels, drive)) ||
           fits_as(target, mode, 0, 0, drive) ||
           (mode == &mode_vsync && fits_as(target, mode, FLICKER_FREE_RATE, 0, drive));
}

static const char *explain_no_launch(const struct hardware *hardware, bool any_allowed,
                                     bool unproven)
{
    const struct target *target = &hardware->target;

    if (hardware->doubtful)
        return "the chip doesn't answer like the configured one";
    if (unproven)
        return "launched scans are unproven on this chip";
    if (!any_allowed && strcmp(hardware->config->gray_modes, "auto") != 0)
        return strcmp(hardware->config->gray_modes, "none") == 0
                   ? NO_GRAY
                   : "gray-modes allows no launched mode";
    if (target->wire.spins)
        return SPINS;
    if (target->wire.message_ns > 0)
        return "the adapter's messages are too slow for steady gray";
    if (hardware->sagging)
        return "the bus clock is unsteady";
    return "this panel and bus can't launch scans at 50 Hz";
}

/* With `levels` only those are offered; with 0, both kinds. */
static void offer_frames(struct offer *offer, const struct target *target, int levels)
{
    struct fault fault;

    if (!target->alternate)
        offer->why_no_frames = "`alternate` is off";
    else if (target->wire.spins)
        offer->why_no_frames = SPINS;
    for (int frames = 2; frames <= 3 && !offer->why_no_frames; frames++) {
        struct drive *drive =
            &offer->drives[frames == 2 ? TECHNIQUE_TWO_FRAMES : TECHNIQUE_THREE_FRAMES];

        if (levels == 0 || levels == frames + 1)
            mode_fit(target, mode_temporal.name, 0, frames + 1, drive, &fault);
        drive->flipped = offer->drives[TECHNIQUE_PLAIN].flipped;
    }
}

/*
 * Streaming has deadlines, which a clock that swings would miss, so there `temporal` is better.
 * Overrun's 3 levels need none.
 */
static void drop_streaming(struct offer *offer, const struct target *target)
{
    for (enum technique each = TECHNIQUE_FULL_HEIGHT; each <= TECHNIQUE_HALF_HEIGHT; each++) {
        struct drive *drive = &offer->drives[each];

        if (drive->streams &&
            (drive->mode != &mode_overrun || !fits_as(target, drive->mode, drive->rate, 3, drive)))
            *drive = (struct drive){0};
    }
}

void offer_find(struct offer *offer, const struct hardware *hardware, int rate, int levels)
{
    const struct target *target = &hardware->target;
    const struct display_config *config = hardware->config;
    const bool doubtful = hardware->doubtful;
    struct drive *drives = offer->drives;
    bool any_allowed = false, unproven;
    struct fault fault;

    *offer = (struct offer){0};
    if (target->panel.chip->native_gray) {
        mode_fit(target, mode_native.name, 0, 0, &drives[TECHNIQUE_PLAIN], &fault);
        return;
    }
    for (size_t i = 0; i < ARRAY_SIZE(gray_modes) && !doubtful; i++) {
        const struct gray_mode *gray = &gray_modes[i];
        struct drive drive;

        if (!is_allowed(gray->mode, target->panel.chip, config->gray_modes))
            continue;
        any_allowed = true;
        if (!drives[gray->technique].mode && fits(target, gray->mode, rate, levels, &drive)) {
            drives[gray->technique] = drive;
            drives[gray->technique].flipped = true;
        }
    }
    /* Mono lies as the launched modes do, so a switch keeps RAM. The bus's speed has no say in
     * that. */
    mode_fit(target, mode_mono.name, 0, 0, &drives[TECHNIQUE_PLAIN], &fault);
    drives[TECHNIQUE_PLAIN].flipped = any_allowed;
    if (strcmp(config->gray_modes, "none") == 0)
        offer->why_no_frames = NO_GRAY;
    offer_frames(offer, target, levels == 3 ? levels : 0);
    if (hardware->sagging && !offer->why_no_frames)
        drop_streaming(offer, target);
    if (drives[TECHNIQUE_FULL_HEIGHT].mode || drives[TECHNIQUE_HALF_HEIGHT].mode)
        return;
    unproven = !any_allowed && strcmp(config->gray_modes, "auto") == 0 &&
               fits(target, &mode_planes, 0, 0, &(struct drive){0});
    offer->why_no_launch = explain_no_launch(hardware, any_allowed, unproven);
    offer->setup_may_help = doubtful || unproven;
}

/* Why this adapter can't be asked to run a launched drive at all, or NULL if it can. */
static const char *foresee_strobe(const struct target *target, const struct drive *drive)
{
    const bool fills_bus = drive->streams || drive->mode == &mode_scanline;
    struct drive again;
    struct fault fault;

    if (target->wire.spins && fills_bus)
        return SPINS ", and this mode never stops them";
    if (target->wire.message_ns > 0 &&
        !mode_fit(target, drive->mode->name, drive->rate, drive->levels, &again, &fault))
        return "the adapter's messages are too slow for this mode, which would strobe";
    return NULL;
}

void offer_find_stand_ins(struct offer *offer, const struct target *target,
                          const struct drive *named, int levels)
{
    struct fault fault;

    *offer = (struct offer){0};
    /* Features are aimed at RAM as the named mode has it, so mono must lie the same way. */
    mode_fit(target, mode_mono.name, 0, 0, &offer->drives[TECHNIQUE_PLAIN], &fault);
    offer->drives[TECHNIQUE_PLAIN].flipped = named->flipped;
    if (named->frames)
        offer_frames(offer, target, levels);
    if (named->parks)
        offer->why_no_launch = foresee_strobe(target, named);
}
