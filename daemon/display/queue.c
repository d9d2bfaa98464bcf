#include "daemon/display/queue.h"

#include <string.h>

bool queue_refuse(struct fault *fault)
{
    return fault_set(fault, FAULT_LIMIT, "too many commands are waiting for the bus; try again");
}

bool queue_has_room(const struct queue *queue, size_t count, size_t bytes, struct fault *fault)
{
    return (queue->unsent.count + count <= QUEUE_MAX_COMMANDS &&
            queue->unsent.bytes + bytes <= QUEUE_MAX_BYTES) ||
           queue_refuse(fault);
}

struct queued_command *queue_add(struct queue *queue, const uint8_t *bytes, size_t length)
{
    struct command_queue *unsent = &queue->unsent;
    struct queued_command *command = &unsent->commands[unsent->count++];

    *command = (struct queued_command){
        .number = ++queue->ever,
        .repeat = 1,
        .offset = (uint16_t)unsent->bytes,
        .length = (uint16_t)length,
    };
    memcpy(unsent->storage + command->offset, bytes, length);
    unsent->bytes += length;
    return command;
}

void queue_publish(struct queue *queue, struct scene *scene)
{
    struct command_queue *unsent = &queue->unsent;

    for (size_t i = unsent->count; i > 0 && unsent->commands[i - 1].serial == 0; i--) {
        struct queued_command *command = &unsent->commands[i - 1];

        command->serial = scene->serial;
        command->frame = scene->frame;
        command->init = scene->init;
        command->on = scene->on;
        command->power = scene->power;
    }
    scene->queue.count = unsent->count;
    scene->queue.bytes = unsent->bytes;
    memcpy(scene->queue.commands, unsent->commands, unsent->count * sizeof(*unsent->commands));
    memcpy(scene->queue.storage, unsent->storage, unsent->bytes);
}

static bool is_done(const struct queued_command *command, const struct report *report)
{
    return command->serial != 0 && command->serial <= report->commands_done;
}

void queue_catch_up(struct queue *queue, const struct report *report)
{
    struct command_queue *unsent = &queue->unsent;
    size_t done = 0, bytes = 0;

    for (; done < unsent->count && is_done(&unsent->commands[done], report); done++)
        bytes += unsent->commands[done].length;
    if (done == 0)
        return;
    unsent->count -= done;
    unsent->bytes -= bytes;
    memmove(unsent->commands, unsent->commands + done, unsent->count * sizeof(*unsent->commands));
    memmove(unsent->storage, unsent->storage + bytes, unsent->bytes);
    for (size_t i = 0; i < unsent->count; i++)
        unsent->commands[i].offset = (uint16_t)(unsent->commands[i].offset - bytes);
}
