/* The `record` request. */
#include <stdlib.h>
#include <string.h>

#include "common/util.h"
#include "daemon/server/call.h"
#include "daemon/server/recorder.h"
#include "daemon/server/server.h"
#include "proto/recording.h"
#include "proto/request.h"

static bool record_start(struct call *call)
{
    const int limit = field_int(call->request, "limit", RECORDING_DEFAULT_SIZE);

    if (recorder_recording(call->recorder)->running && !field_bool(call->request, "restart", false))
        return fault_set(&call->fault, FAULT_CONFLICT,
                         "a recording is running; stop it, or replace it with \"restart\"");
    return recorder_start(call->recorder, call->display, &call->server->running.display,
                          (size_t)limit, &call->fault);
}

static bool record_status(struct call *call)
{
    /* A full recording still listens to the display: it can't stop from within the callback. */
    if (recorder_recording(call->recorder)->full)
        recorder_stop(call->recorder);
    return true;
}

static bool record_stop(struct call *call)
{
    recorder_stop(call->recorder);
    return true;
}

static bool record_read(struct call *call)
{
    const struct recording *recording = recorder_recording(call->recorder);
    const size_t offset = (size_t)field_int(call->request, "offset", 0);

    if (offset > recording->size)
        return fault_set(&call->fault, FAULT_BAD_REQUEST,
                         "offset %zu is past the recording's %zu bytes", offset, recording->size);

    char *text =
        strndup(recording->text + offset, MIN(recording->size - offset, RECORDING_READ_SIZE));
    const bool added = text && cJSON_AddStringToObject(call->reply, "text", text);

    free(text);
    return added || fault_set(&call->fault, FAULT_SYSTEM, "no memory for the reply");
}

static bool record_discard(struct call *call)
{
    recorder_discard(call->recorder);
    return true;
}

static const struct subcommand {
    const char *name;
    bool (*run)(struct call *call);
    bool needs_recording;
} subcommands[] = {
    {"start", record_start, false}, {"status", record_status, false},   {"stop", record_stop, true},
    {"read", record_read, true},    {"discard", record_discard, false},
};

static bool subcommand_check(struct call *call, const struct subcommand *subcommand)
{
    static const struct {
        const char *field, *subcommand;
    } fields[] = {{"limit", "start"}, {"restart", "start"}, {"offset", "read"}};
    const struct recording *recording = recorder_recording(call->recorder);
    const int serial = field_int(call->request, "serial", recording->serial);

    for (size_t i = 0; i < ARRAY_SIZE(fields); i++)
        if (field_present(call->request, fields[i].field) &&
            strcmp(subcommand->name, fields[i].subcommand) != 0)
            return fault_set(&call->fault, FAULT_BAD_REQUEST,
                             "\"%s\" goes only with the action \"%s\"", fields[i].field,
                             fields[i].subcommand);
    if (serial != recording->serial)
        return fault_set(&call->fault, FAULT_NOT_FOUND,
                         "recording %d is gone; the latest is number %d", serial,
                         recording->serial);
    if (subcommand->needs_recording && !recording->text)
        return fault_set(&call->fault, FAULT_NOT_FOUND, "there is no recording; start one first");
    return true;
}

static bool handle_record(struct call *call)
{
    const struct recording *recording = recorder_recording(call->recorder);
    const char *name = field_string(call->request, "action", "");
    const struct subcommand *subcommand = subcommands;

    while (strcmp(subcommand->name, name) != 0)
        subcommand++;
    if (!subcommand_check(call, subcommand) || !subcommand->run(call))
        return false;
    cJSON_AddNumberToObject(call->reply, "serial", recording->serial);
    cJSON_AddBoolToObject(call->reply, "running", recording->running);
    cJSON_AddBoolToObject(call->reply, "full", recording->full);
    cJSON_AddNumberToObject(call->reply, "size", (double)recording->size);
    cJSON_AddNumberToObject(call->reply, "messages", (double)recording->messages);
    cJSON_AddNumberToObject(call->reply, "gaps", (double)recording->gaps);
    return true;
}

const struct handler handlers_record[] = {
    {"record", handle_record, NEEDS_SENT, NEEDS_SENT, allow_anyone},
    {0},
};
