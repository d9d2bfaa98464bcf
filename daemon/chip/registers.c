#include "daemon/chip/registers.h"

#include <assert.h>
#include <string.h>

static size_t position_of(const struct registers *registers, const struct command *command)
{
    size_t i = 0;

    while (i < registers->count && registers->settings[i].command != command)
        i++;
    return i;
}

struct setting *registers_set(struct registers *registers, const uint8_t *bytes, size_t length)
{
    const struct command *command = command_by_opcode(registers->table, bytes[0]);
    const size_t position = position_of(registers, command);
    struct setting *setting = &registers->settings[position];

    assert(command && length == 1u + command->arguments && position < REGISTERS_MAX);
    if (position == registers->count)
        registers->count++;
    *setting = (struct setting){.command = command};
    memcpy(setting->bytes, bytes, length);
    return setting;
}

const struct setting *registers_find(const struct registers *registers, uint8_t opcode)
{
    const size_t position = position_of(registers, command_by_opcode(registers->table, opcode));

    return position < registers->count ? &registers->settings[position] : NULL;
}

void setting_write(const struct setting *setting, uint8_t nop, struct batch *batch)
{
    batch_command(batch, setting->bytes, 1u + setting->command->arguments);
    batch_repeat(batch, nop, setting->command->padding);
}
