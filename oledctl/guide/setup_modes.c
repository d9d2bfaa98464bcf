/* Which gray modes work on this glass, and which one is it to be? */
#include <string.h>

#include "oledctl/guide/card.h"
#include "oledctl/guide/setup.h"
#include "proto/request.h"

#define CONFIGURE_MODE SETUP_CONFIGURE("\"mode\":\"%s\",\"levels\":%d,\"rate\":0")
#define EQUAL_PLANE_LEVELS 3
#define WEIGHTED_PLANE_LEVELS 4

/* Below this, `planes` on more than 32 rows can keep hardly any of the picture gray. */
#define PLANES_BUS_HZ 400000
#define PLANES_IN_RAM_ROWS 32

/* The best comes first. */
static const struct {
    const char *name, *gives;
} modes[SETUP_MODE_COUNT] = {
    [SETUP_NATIVE] = {"native", "16 levels, made by the chip"},
    [SETUP_PLANES] = {"planes", "gray at full resolution; keeps the bus busy"},
    [SETUP_SCANLINE] = {"scanline", "4 levels at half height; keeps the bus busy"},
    [SETUP_OVERRUN] = {"overrun", "3 levels at half height; little bus traffic"},
    [SETUP_REG9A] = {"reg9a", "3 levels at half height; no bus traffic for a still picture"},
};

bool setup_enter_mode(struct setup *setup, enum setup_mode mode, struct fault *refusal)
{
    const int planes_levels = setup->equal_planes ? EQUAL_PLANE_LEVELS : WEIGHTED_PLANE_LEVELS;

    return guide_try(&setup->guide, refusal, CONFIGURE_MODE, modes[mode].name,
                     mode == SETUP_PLANES ? planes_levels : 0);
}

static bool bars_look_right(struct guide *guide)
{
    const int count = card_bars(guide);
    char question[160];

    snprintf(question, sizeof(question),
             "Is there a whole frame around %d bars, each an even and different shade, and is it "
             "steady?",
             count);
    guide_say(guide, "\nMode %s, %d levels.", field_string(guide->status, "mode", ""),
              field_int(guide->status, "levels", 0));
    return guide_confirm(guide, question);
}

static void mode_try(struct setup *setup, enum setup_mode mode)
{
    struct guide *guide = &setup->guide;
    struct fault refusal;

    if (!setup_enter_mode(setup, mode, &refusal)) {
        setup_note(setup, modes[mode].name, "not tried: %s", refusal.message);
        return;
    }
    setup->works[mode] = bars_look_right(guide);
    if (mode == SETUP_PLANES && !setup->works[mode]) {
        setup->equal_planes = true;
        setup->works[mode] = setup_enter_mode(setup, mode, &refusal) && bars_look_right(guide);
    }
    setup_note(setup, modes[mode].name, "%s, %d levels", setup->works[mode] ? "works" : "fails",
               field_int(guide->status, "levels", 0));
}

void setup_try_modes(struct setup *setup)
{
    mode_try(setup, SETUP_NATIVE);
    for (enum setup_mode mode = SETUP_PLANES; mode < SETUP_MODE_COUNT; mode++)
        if (!setup->works[SETUP_NATIVE])
            mode_try(setup, mode);
}

static bool is_advisable(const struct guide *guide, enum setup_mode mode)
{
    return mode != SETUP_PLANES || field_int(guide->status, "bus_hz", 0) >= PLANES_BUS_HZ ||
           field_int(guide->status, "height", 0) <= PLANES_IN_RAM_ROWS;
}

/* Returns SETUP_MODE_COUNT for `mono`. */
static enum setup_mode mode_ask(struct setup *setup)
{
    struct guide *guide = &setup->guide;
    const char *names[SETUP_MODE_COUNT + 2] = {0};
    enum setup_mode offered[SETUP_MODE_COUNT + 1];
    int count = 0, usual = GUIDE_NO_DEFAULT;

    for (enum setup_mode mode = 0; mode < SETUP_MODE_COUNT; mode++) {
        if (!setup->works[mode])
            continue;
        if (usual == GUIDE_NO_DEFAULT && is_advisable(guide, mode))
            usual = count;
        guide_say(guide, "%s  %-9s %s", count ? "" : "\nThese modes work here:\n", modes[mode].name,
                  modes[mode].gives);
        names[count] = modes[mode].name;
        offered[count++] = mode;
    }
    if (count == 0) {
        guide_say(guide, "\nNo gray mode works on this panel, so it will run in mono.");
        return SETUP_MODE_COUNT;
    }
    guide_say(guide, "  %-9s %s", "mono", "black and white, dithered; never flickers");
    names[count] = "mono";
    offered[count] = SETUP_MODE_COUNT;

    const int choice = guide_choose(guide, "Which one shall oledd use?", names,
                                    usual == GUIDE_NO_DEFAULT ? count : usual);

    return choice == GUIDE_STOPPED ? SETUP_MODE_COUNT : offered[choice];
}

/* The choice is seen once more as it will run: calibrated, and with as many levels as it can. */
void setup_choose_mode(struct setup *setup)
{
    struct guide *guide = &setup->guide;
    enum setup_mode mode;

    while ((mode = mode_ask(setup)) != SETUP_MODE_COUNT) {
        const int levels = mode == SETUP_PLANES && setup->equal_planes ? EQUAL_PLANE_LEVELS : 0;

        if (guide_send(guide, CONFIGURE_MODE, modes[mode].name, levels) && bars_look_right(guide))
            break;
        setup->works[mode] = false;
        setup_note(setup, modes[mode].name, "fails once calibrated");
    }
    if (mode == SETUP_MODE_COUNT)
        guide_send(guide, CONFIGURE_MODE, "mono", 0);
    guide_send(guide, SETUP_CONFIGURE("\"rotate\":%d"), setup->rotate);
}
