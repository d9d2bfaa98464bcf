#include "daemon/features/poke.h"

#include <string.h>

#include "daemon/features/scope.h"

struct parsed {
    const struct command *command; /* NULL for an unknown opcode, with what may be its arguments */
    const uint8_t *bytes;
    size_t length;
};

static const char *conflict(const struct scope *scope, const struct parsed *parsed)
{
    const struct drive *drive = scope->drive;
    const enum command_role role = parsed->command->role;

    if (drive->mode->hands_off)
        return NULL;
    if (role == ROLE_ADDRESSING)
        return "it drives the RAM pointer; use raw";
    if (role == ROLE_CONTRAST && (drive->weighting == WEIGHT_BINARY || scope->controls->has_copper))
        return "it drives the contrast (`brightness` scales that)";
    if (role == ROLE_GRAY_TABLE && drive->weighting == WEIGHT_PULSE)
        return "it dithers against the gray table (`gamma` sets that)";
    if (role == ROLE_RAM_EDIT && scope->controls->scroll.running)
        return "a scroll is running";
    if (role == ROLE_RAM_EDIT && !controls_lit(scope->controls, drive))
        return "the panel is off";
    if (!drive->parks && command_scans_few_rows(scope->controls->poked.table, parsed->bytes))
        return "so few rows would glow; use raw";
    if (drive->frames &&
        (role == ROLE_SCROLL_SETUP || role == ROLE_SCROLL_START || role == ROLE_RAM_EDIT))
        return "it keeps rewriting RAM; use mono";
    if (drive->parks || (drive->half_height && (role == ROLE_SCAN || role == ROLE_RAM_EDIT)))
        return constraint_against_parking(role);
    return NULL;
}

static bool vet(const struct scope *scope, const struct parsed *parsed, enum force force,
                struct fault *fault)
{
    const struct command *command = parsed->command;
    const char *remedy = force == FORCE_DENIED ? "only root or the daemon's user may force it"
                                               : "root or the daemon's user can force it";
    const char *reason;

    if (!command)
        return force == FORCE_YES ||
               fault_set(fault, FAULT_HAZARD, "0x%02x is no known command of the %s; %s",
                         parsed->bytes[0], scope->target->panel.chip->name, remedy);
    if (command->hazard && force != FORCE_YES)
        return fault_set(fault, FAULT_HAZARD, "0x%02x (%s) is dangerous, and %s: %s",
                         parsed->bytes[0], command->name, remedy, command->effect);
    if (parsed->length <= command->arguments)
        return fault_set(fault, FAULT_BAD_REQUEST,
                         "0x%02x (%s) is incomplete: it takes %u argument%s and has %zu",
                         parsed->bytes[0], command->name, command->arguments,
                         command->arguments == 1 ? "" : "s", parsed->length - 1);
    reason = conflict(scope, parsed);
    if (reason)
        return fault_set(fault, FAULT_CONFLICT, "%s mode can't allow 0x%02x (%s): %s",
                         scope->drive->mode->name, parsed->bytes[0], command->name, reason);
    return true;
}

/* A register that is written again after a power loss. A hazard is never repeated unasked. */
static bool is_lasting(const struct command *command)
{
    static const bool lasting[ROLE_COUNT] = {
        [ROLE_REMAP] = true, [ROLE_SCAN] = true,       [ROLE_TIMING] = true, [ROLE_OVERRIDE] = true,
        [ROLE_FADE] = true,  [ROLE_GRAY_TABLE] = true, [ROLE_ANALOG] = true,
    };

    return lasting[command->role] && !command->hazard;
}

/* Whether the command's effect would reach a panel that comes back later. */
static bool is_kept(const struct scope *scope, const struct command *command)
{
    if (!command || command->hazard)
        return false;
    if (scope->drive->mode->hands_off)
        return is_lasting(command) || command->role == ROLE_CONTRAST;
    return command->role != ROLE_RAM_EDIT && command->role != ROLE_NOP;
}

/* Returns the number of commands, or 0 with a fault. */
static size_t parse(const struct scope *scope, const uint8_t *bytes, size_t length,
                    enum force force, struct parsed *list, struct fault *fault)
{
    const struct command_table *table = scope->controls->poked.table;
    bool has_setup = scope->controls->scroll.setup.command || scope->drive->mode->hands_off;
    size_t count = 0;

    for (size_t at = 0; at < length; at += list[count++].length) {
        const struct command *command = command_by_opcode(table, bytes[at]);
        const size_t most = command ? 1u + command->arguments : COMMAND_MAX_LENGTH;

        list[count] = (struct parsed){command, bytes + at, MIN(length - at, most)};
        if (!vet(scope, &list[count], force, fault))
            return 0;
        if (!scope->online && !is_kept(scope, command)) {
            fault_set(fault, FAULT_OFFLINE, "the panel is offline, and 0x%02x is sent only once",
                      bytes[at]);
            return 0;
        }
        has_setup |= command && command->role == ROLE_SCROLL_SETUP;
        if (command && command->role == ROLE_SCROLL_START && !has_setup) {
            fault_set(fault, FAULT_BAD_REQUEST, "a scroll must be set up before it starts");
            return 0;
        }
    }
    return count;
}

/*
 * The refresh loop has to work around the power, the lock and a scroll, so those become controls.
 * Returns whether the loop will send the command by itself.
 */
static bool set_control(const struct scope *scope, const struct parsed *parsed)
{
    struct scroll *scroll = &scope->controls->scroll;

    switch (parsed->command->role) {
    case ROLE_DISPLAY:
        scope->controls->power = parsed->bytes[0] != OP_DISPLAY_OFF;
        /* It is sent in its place as well, as in AEh, a new clock, AFh. Sleep outranks an AFh. */
        return scope->controls->power && scope->controls->asleep;
    case ROLE_LOCK:
        scope->controls->locked = parsed->bytes[1] & LOCK_SHUT_BIT;
        return true;
    case ROLE_SCROLL_SETUP:
        scroll->setup = (struct setting){.command = parsed->command};
        memcpy(scroll->setup.bytes, parsed->bytes, parsed->length);
        scroll->serial++;
        return true;
    case ROLE_SCROLL_START:
    case ROLE_SCROLL_STOP:
        scroll->running = parsed->command->role == ROLE_SCROLL_START;
        scroll->after = scope->queue->ever;
        scroll->serial++;
        return true;
    default:
        return false;
    }
}

static void remember(const struct scope *scope, const struct parsed *parsed)
{
    if (parsed->command->role == ROLE_CONTRAST)
        scope->controls->brightness = parsed->bytes[1];
    /* In `raw` this ends a `power` off; a poked AEh is left to the experiment. */
    if (parsed->command->role == ROLE_DISPLAY && parsed->bytes[0] != OP_DISPLAY_OFF)
        scope->controls->power = true;
    if (!is_lasting(parsed->command))
        return;
    controls_note_written(scope->controls, parsed->bytes[0]);
    registers_set(&scope->controls->poked, parsed->bytes, parsed->length);
}

static enum command_effect effect_of(const struct command *command, bool raw)
{
    static const enum command_effect effects[ROLE_COUNT] = {
        [ROLE_CONTRAST] = COMMAND_SETS_CONTRAST,
        [ROLE_RAM_EDIT] = COMMAND_EDITS_RAM,
        [ROLE_REMAP] = COMMAND_REMAPS_RAM,
    };

    if (!command || command->hazard)
        return COMMAND_FORCED;
    return raw ? COMMAND_PLAIN : effects[command->role];
}

static void enqueue(const struct scope *scope, const struct parsed *parsed)
{
    const struct command *command = parsed->command;
    const bool raw = scope->drive->mode->hands_off;
    const enum command_effect effect = effect_of(command, raw);
    /* Where the argument count is in doubt, NOPs keep the driver's next opcode from being eaten. */
    const size_t padding = command ? command->padding : raw ? 0 : COMMAND_MAX_LENGTH / 2;
    uint8_t bytes[2 * COMMAND_MAX_LENGTH];
    struct queued_command *queued;

    memcpy(bytes, parsed->bytes, parsed->length);
    memset(bytes + parsed->length, scope->target->panel.chip->nop, padding);
    /* A dimmed panel stays dimmed; the poked contrast comes into force when it wakes. */
    if (effect == COMMAND_SETS_CONTRAST)
        bytes[1] = controls_brightness(scope->controls);
    queued = queue_add(scope->queue, bytes, parsed->length + padding);
    queued->effect = effect;
    if (command && command->role == ROLE_RAM_EDIT)
        queued->pause_ns = scope_edit_pause_ns(scope);
}

static bool depends_on_scan_direction(const struct command *command)
{
    static const bool depends[ROLE_COUNT] = {[ROLE_REMAP] = true,
                                             [ROLE_SCAN] = true,
                                             [ROLE_SCROLL_SETUP] = true,
                                             [ROLE_RAM_EDIT] = true};

    return !command || command->hazard || depends[command->role];
}

/* Such a poke turns `auto`'s mono upright, which would reverse what was aimed at the flipped one.
 */
static bool may_turn_upright(const struct scope *scope, const struct parsed *list, size_t count,
                             struct fault *fault)
{
    const struct setting *start = registers_find(&scope->controls->poked, OP_START_LINE);
    const bool aimed =
        scope->controls->scroll.running || (start && start->bytes[0] != OP_START_LINE);

    for (size_t i = 0; i < count && aimed && scope->drive->flipped && !scope->drive->parks; i++) {
        if (depends_on_scan_direction(list[i].command))
            return fault_set(
                fault, FAULT_CONFLICT,
                "in auto, 0x%02x can't follow a scroll, split or zoom; end that first, or use mono",
                list[i].bytes[0]);
    }
    return true;
}

/* A feature's bytes were made for the scan as it runs; a client's own are `literal`. */
static bool poke(struct display *display, const uint8_t *bytes, size_t length, enum force force,
                 bool literal, struct fault *fault)
{
    const struct scope scope = scope_of(display);
    struct parsed list[POKE_MAX_BYTES];
    size_t count;

    if (length == 0 || length > POKE_MAX_BYTES)
        return fault_set(fault, FAULT_BAD_REQUEST, "a poke takes 1 to %d bytes", POKE_MAX_BYTES);
    count = parse(&scope, bytes, length, force, list, fault);
    if (count == 0 || (literal && !may_turn_upright(&scope, list, count, fault)) ||
        !queue_has_room(scope.queue, count, count * 2 * COMMAND_MAX_LENGTH, fault))
        return false;
    for (size_t i = 0; i < count; i++) {
        scope.controls->scan_poked |= literal && depends_on_scan_direction(list[i].command);
        if (list[i].command && !scope.drive->mode->hands_off && set_control(&scope, &list[i]))
            continue;
        if (list[i].command)
            remember(&scope, &list[i]);
        enqueue(&scope, &list[i]);
    }
    display_commit(display, CHANGE_SETTINGS);
    return true;
}

bool display_poke(struct display *display, const uint8_t *bytes, size_t length, enum force force,
                  struct fault *fault)
{
    return poke(display, bytes, length, force, true, fault);
}

bool poke_for_feature(struct display *display, const uint8_t *bytes, size_t length,
                      struct fault *fault)
{
    return poke(display, bytes, length, FORCE_NO, false, fault);
}

bool display_poke_named(struct display *display, const char *name, const uint8_t *arguments,
                        size_t count, enum force force, struct fault *fault)
{
    const struct scope scope = scope_of(display);
    const struct command *command = command_by_name(scope.controls->poked.table, name);
    uint8_t bytes[COMMAND_MAX_LENGTH];
    unsigned step, choices, wanted;

    if (!command)
        return fault_set(fault, FAULT_UNSUPPORTED,
                         "the %s has no register named \"%s\"; `oledctl regs --chip %s` lists them",
                         scope.target->panel.chip->name, name, scope.target->panel.chip->name);
    step = MAX(command->step, 1u);
    choices = (unsigned)(command->last - command->first) / step + 1;
    wanted = command->arguments + (choices > 1 ? 1u : 0u);
    if (count != wanted)
        return fault_set(fault, FAULT_BAD_REQUEST, "%s takes %u argument%s, not %zu", name, wanted,
                         wanted == 1 ? "" : "s", count);
    bytes[0] = command->first;
    if (choices > 1 && arguments[0] >= choices)
        return fault_set(fault, FAULT_BAD_REQUEST, "%s takes a value from 0 to %u first, not %u",
                         name, choices - 1, arguments[0]);
    if (choices > 1)
        bytes[0] = (uint8_t)(command->first + *arguments++ * step);
    memcpy(bytes + 1, arguments, command->arguments);
    return display_poke(display, bytes, 1u + command->arguments, force, fault);
}
