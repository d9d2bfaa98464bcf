#include "tools/trace/replay_sim.h"

#include <string.h>

#define ADDRESSING_HORIZONTAL 0x00
#define ADDRESSING_PAGE 0x02
#define COM_PINS_SEQUENTIAL 0x02
#define COM_PINS_ALTERNATE 0x12
#define IREF_INTERNAL 0x30
#define PUMP_ON 0x15 /* the enable bits of the SSD1306's 8Dh and of the SH1106's ADh */

/* What the usual init of some panels has that does not follow from their wiring in sim/. */
static const struct extra_command {
    const char *panels; /* the start of their names */
    uint8_t bytes[3];
} extra_commands[] = {
    {"ssd1327", {0xa0, 0x51}},       /* upright, with the COM lines split */
    {"ssd1322", {0xa0, 0x14, 0x11}}, /* upright, with dual COM lines */
    {"sh1107-128x64", {0xd3, 0x60}}, /* the glass is on the middle COM lines */
};

void replay_sim_command(struct sim *sim, const struct identity *identity, const uint8_t *bytes,
                        size_t length)
{
    sim_receive(sim, &(struct traffic){.bytes = bytes, .length = 1});
    sim_receive(sim, &(struct traffic){.data = identity->index->table->arguments_as_data,
                                       .bytes = bytes + 1,
                                       .length = length - 1});
}

/* `value` is the argument, or is added to an opcode that takes none. The chip may lack the name. */
static void register_set(struct sim *sim, const struct identity *identity, const char *name,
                         unsigned value)
{
    const struct command *command = command_by_name(identity->index->table, name);

    if (!command)
        return;

    const uint8_t bytes[] = {(uint8_t)(command->first + (command->arguments ? 0 : value)),
                             (uint8_t)value};

    replay_sim_command(sim, identity, bytes, command->arguments ? 2 : 1);
}

void replay_sim_set_up(struct sim *sim, const struct identity *identity)
{
    const struct sim_panel *panel = identity->panel;
    const bool paged = evidence_is_paged(identity->evidence);

    register_set(sim, identity, "mux", panel->height - 1);
    register_set(sim, identity, "offset", panel->first_com);
    if (!panel->upright_at_reset) {
        register_set(sim, identity, "segment_remap", 1);
        register_set(sim, identity, "com_direction", 8);
    }
    register_set(sim, identity, "com_pins",
                 panel->alternate ? COM_PINS_ALTERNATE : COM_PINS_SEQUENTIAL);
    /* A chip without windows starts in page addressing, which is all that its drivers use. */
    if (identity->index->known[KNOWN_COLUMNS])
        register_set(sim, identity, "addressing", paged ? ADDRESSING_PAGE : ADDRESSING_HORIZONTAL);
    register_set(sim, identity, "charge_pump", PUMP_ON);
    if (panel->needs_iref)
        register_set(sim, identity, "iref", IREF_INTERNAL);
    for (size_t i = 0; i < ARRAY_SIZE(extra_commands); i++) {
        const struct extra_command *extra = &extra_commands[i];

        if (strncmp(panel->name, extra->panels, strlen(extra->panels)) == 0)
            replay_sim_command(sim, identity, extra->bytes,
                               1U + identity->index->commands[extra->bytes[0]]->arguments);
    }
    register_set(sim, identity, "display", 1);
}

struct sim *replay_sim_create(const struct analysis *analysis, struct fault *fault)
{
    const struct sim_config config = {
        .panel = analysis->identity.panel->name,
        .oscillator = analysis->facts.header.oscillator,
        .contrast_floor = analysis->facts.header.contrast_floor,
        .blank_ram = true,
    };
    struct sim *sim = sim_create(&config, fault);

    if (sim && analysis->identity.midstream)
        replay_sim_set_up(sim, &analysis->identity);
    return sim;
}
