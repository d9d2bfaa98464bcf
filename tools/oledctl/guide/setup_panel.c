/* Where does the panel answer, and which one is it? */
#include <string.h>

#include "common/util.h"
#include "proto/panel_limits.h"
#include "proto/request.h"
#include "sim/panels.h"
#include "sim/sim.h"
#include "tools/oledctl/guide/card.h"
#include "tools/oledctl/guide/setup.h"

#define FIRST_ADDRESS 0x3c
#define SECOND_ADDRESS 0x3d
#define OFFSETS 3

static bool is_online(struct guide *guide)
{
    struct fault offline;

    return guide_try(guide, &offline, "{\"cmd\":\"wait\"}") &&
           field_bool(guide->status, "online", false);
}

void setup_find_address(struct setup *setup)
{
    struct guide *guide = &setup->guide;
    const int configured = field_int(guide->status, "address", 0);
    bool online = is_online(guide);
    struct fault absence, refusal;

    fault_set(&absence, FAULT_OFFLINE, "no panel answers at 0x%02x or 0x%02x: %s", FIRST_ADDRESS,
              SECOND_ADDRESS, field_string(guide->status, "offline_cause", "check the wiring"));
    for (int address = FIRST_ADDRESS; address <= SECOND_ADDRESS && !online; address++)
        online = address != configured &&
                 guide_try(guide, &refusal, SETUP_CONFIGURE("\"address\":%d"), address) &&
                 is_online(guide);
    if (online && configured != field_int(guide->status, "address", 0))
        guide_say(guide, "\nNothing answers at 0x%02x, but a panel does at 0x%02x.", configured,
                  field_int(guide->status, "address", 0));
    if (!online && !guide->stopped) {
        guide->fault = absence;
        guide_fail(guide);
    }
    setup_note(setup, "bus", "%s, address 0x%02x, %d kHz (timed: %d kHz)",
               field_string(guide->status, "bus", ""), field_int(guide->status, "address", 0),
               field_int(guide->status, "bus_hz", 0) / 1000,
               field_int(guide->status, "bus_measured_hz", 0) / 1000);
    if (*field_string(guide->status, "bus_advice", ""))
        setup_note(setup, "adapter", "%s", field_string(guide->status, "bus_advice", ""));
}

static bool has_chip(const struct sim_panel *panel, const char *chip)
{
    return *chip && strncmp(panel->name, chip, strlen(chip)) == 0;
}

/* The chips with gray levels of their own use the others' opcodes for other things. */
static bool commands_clash(const struct sim_chip *a, const struct sim_chip *b)
{
    return a != b && (a->gray || b->gray);
}

enum likelihood {
    NEVER,
    TWIN, /* another chip that is addressed in the same way, and would have shown the card too */
    OTHER_SIZE,
    OTHER_CHIP,
    HINTED,
};

static enum likelihood likelihood(const struct sim_panel *panel, const struct sim_panel *first,
                                  const char *hint)
{
    if (commands_clash(panel->chip, first->chip))
        return NEVER;
    if (panel->chip != first->chip && panel->chip->edge == SIM_EDGE_WINDOW &&
        first->chip->edge == SIM_EDGE_WINDOW)
        return TWIN;
    if (has_chip(panel, hint))
        return HINTED;
    return panel->width == first->width && panel->height == first->height ? OTHER_CHIP : OTHER_SIZE;
}

struct candidates {
    const char *names[PANEL_MAX_KINDS + 1];
    const struct sim_panel *panels[PANEL_MAX_KINDS];
    bool rejected[PANEL_MAX_KINDS];
    int first, current;
    char hint[16];    /* the chip that the status byte suggests, or empty */
    int first_offset; /* the column-offset with which the current panel was first shown */
    size_t offsets_tried;
};

/* The `column-offset` that the panel has unless one is set. */
static int offset_usual(const struct sim_panel *panel)
{
    return (int)(panel->chip->scans_columns ? panel->first_com : panel->first_column);
}

static void candidates_list(struct candidates *all, const cJSON *status)
{
    const bool on_i2c = strstr(field_string(status, "bus", ""), "i2c") != NULL;
    const char *name;
    int count = 0;

    snprintf(all->hint, sizeof(all->hint), "%s", field_string(status, "chip_hint", ""));
    for (size_t i = 0; count < PANEL_MAX_KINDS && (name = sim_panel_name(i)); i++) {
        const struct sim_panel *panel = sim_panel_find(name);

        if (strcmp(name, field_string(status, "panel", "")) == 0)
            all->first = all->current = count;
        else if (on_i2c && panel->chip->spi_only)
            continue;
        all->names[count] = name;
        all->panels[count++] = panel;
    }
}

/* The likeliest that has not been rejected, or GUIDE_NO_DEFAULT. */
static int candidate_suggest(const struct candidates *all)
{
    enum likelihood best_likelihood = NEVER;
    int best = GUIDE_NO_DEFAULT;

    for (int i = 0; all->names[i]; i++) {
        const enum likelihood each = likelihood(all->panels[i], all->panels[all->first], all->hint);

        if (!all->rejected[i] && each > best_likelihood) {
            best = i;
            best_likelihood = each;
        }
    }
    return best;
}

static void candidate_switch(struct guide *guide, struct candidates *all, int next)
{
    const struct sim_chip *chip = next == GUIDE_STOPPED ? NULL : all->panels[next]->chip;
    struct fault refusal;

    if (!chip || (chip->gray && commands_clash(chip, all->panels[all->current]->chip) &&
                  !guide_confirm(guide, "The commands of chips with 16 levels have crashed other "
                                        "chips. Are you sure that it is this one?")))
        return;
    if (guide_try(guide, &refusal, SETUP_CONFIGURE("\"panel\":\"%s\",\"column-offset\":\"auto\""),
                  all->names[next])) {
        all->current = next;
        all->first_offset = offset_usual(all->panels[next]);
        all->offsets_tried = 0;
    } else if (!guide->stopped) {
        all->rejected[next] = true;
        cli_warn("%s", refusal.message);
    }
}

static void candidate_replace(struct setup *setup, struct candidates *all)
{
    struct guide *guide = &setup->guide;

    all->rejected[all->current] = true;
    setup_note(setup, "rejected", "%s", all->names[all->current]);

    const int usual = candidate_suggest(all);

    if (usual == GUIDE_NO_DEFAULT)
        guide_say(guide, "That was the last likely panel. Glass that stays dark may lack its "
                         "reset pulse (reset-gpio); a shifted or striped picture may need "
                         "column-offset or com-pins in the config file.");
    else if (has_chip(all->panels[usual], all->hint))
        guide_say(guide, "The chip's status byte suggests that it is an %s.", all->hint);
    candidate_switch(guide, all,
                     guide_choose(guide, "Which panel shall we try?", all->names, usual));
}

/* Batches differ in where the glass begins: on a chip that scans columns, or has four to spare. */
static bool offset_try_next(struct guide *guide, struct candidates *all)
{
    static const int spare_columns[OFFSETS] = {0, 4, 2}, scanned_columns[OFFSETS] = {0, 96, 32};
    const struct sim_panel *panel = all->panels[all->current];
    const int *offsets = panel->chip->scans_columns                 ? scanned_columns
                         : panel->chip->columns - panel->width == 4 ? spare_columns
                                                                    : NULL;

    while (offsets && all->offsets_tried < OFFSETS) {
        const int offset = offsets[all->offsets_tried++];

        if (offset != all->first_offset)
            return guide_send(guide, SETUP_CONFIGURE("\"column-offset\":%d"), offset);
    }
    return false;
}

enum fit {
    FIT_WHOLE,
    FIT_NOT,
    FIT_SHIFTED,
};

static int border_ask(struct guide *guide)
{
    static const char *const answers[] = {"yes", "no", "shifted", NULL};

    guide_say(guide, "\nDriving it as %s.", field_string(guide->status, "panel", ""));
    card_border(guide);
    return guide_choose(guide,
                        "Is there an unbroken frame along all four edges of the glass, with only "
                        "an arrow in it? If it has only slid to one side, it is shifted.",
                        answers, GUIDE_NO_DEFAULT);
}

void setup_find_panel(struct setup *setup)
{
    struct guide *guide = &setup->guide;
    const cJSON *offset =
        cJSON_GetObjectItemCaseSensitive(setup_settings_of(setup->found), "column-offset");
    struct candidates all = {0};

    candidates_list(&all, guide->status);
    /* Only a chip's own commands tell it from its look-alikes. In `mono` they harm none of them. */
    guide_send(guide, SETUP_CONFIGURE("\"chip-confirmed\":true"));
    all.first_offset =
        cJSON_IsNumber(offset) ? offset->valueint : offset_usual(all.panels[all.first]);
    for (int fit; (fit = border_ask(guide)) > FIT_WHOLE;)
        if (fit == FIT_NOT || !offset_try_next(guide, &all))
            candidate_replace(setup, &all);
    guide_send(guide, SETUP_CONFIGURE("\"panel\":\"%s\""), all.names[all.current]);
    if (all.current != all.first)
        setup_settings_take_calibration(setup, NULL);
    setup->native = all.panels[all.current]->chip->gray;
    setup_note(setup, "panel", "%s%s%s", all.names[all.current],
               *all.hint ? "; the probe suggested " : "", all.hint);
}
