#include <stdio.h>
#include <string.h>

#include "proto/commands/shared.h"

/* With the NULL written out, the compiler warns if the count is too low. */
const struct command_table *const command_tables[COMMAND_TABLE_COUNT + 1] = {
    &commands_ssd1306, &commands_ssd1315, &commands_ssd1309, &commands_sh1106, &commands_ssd1327,
    &commands_ssd1305, &commands_ssd1322, &commands_sh1107,  &commands_sh1122, NULL,
};

const struct command_table *command_table_find(const char *chip)
{
    for (size_t i = 0; command_tables[i]; i++)
        if (strcmp(command_tables[i]->chip, chip) == 0)
            return command_tables[i];
    return NULL;
}

bool command_has_opcode(const struct command *command, uint8_t opcode)
{
    if (opcode < command->first || opcode > command->last)
        return false;
    return command->step == 0 || (opcode - command->first) % command->step == 0;
}

const struct command *command_by_opcode(const struct command_table *table, uint8_t opcode)
{
    for (size_t i = 0; i < table->count; i++)
        if (command_has_opcode(table->commands[i], opcode))
            return table->commands[i];
    return NULL;
}

const struct command *command_by_name(const struct command_table *table, const char *name)
{
    for (size_t i = 0; i < table->count; i++)
        if (strcmp(table->commands[i]->name, name) == 0)
            return table->commands[i];
    return NULL;
}

bool command_scans_few_rows(const struct command_table *table, const uint8_t *bytes)
{
    const int least_mux = 15;

    return bytes[0] == command_by_name(table, "mux")->first && bytes[1] % table->rows < least_mux;
}

void command_describe(const struct command *command, const uint8_t *bytes, char *text, size_t size)
{
    if (command->explain)
        command->explain(bytes, text, size);
    else
        snprintf(text, size, "%s", command->effect);
}
