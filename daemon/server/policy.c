#include "daemon/server/policy.h"

#include <string.h>

#include "common/util.h"
#include "daemon/server/server.h"
#include "proto/request.h"

struct policy {
    const char *name;
    enum queue_need need, need_in_raw;
    bool restricted;
};

#define QUEUES NEEDS_ROOM, NEEDS_ROOM
#define FOLLOWS NEEDS_SENT, NEEDS_SENT

/* A request that is not listed needs nothing. */
static const struct policy policies[] = {
    {"poke", QUEUES, true},
    {"ram", QUEUES, true},
    {"tune", QUEUES, true},
    /* Few chips have this command. The others take its pattern, which is any byte, as an opcode. */
    {"fill", QUEUES, true},
    {"scroll", QUEUES, false},
    {"shift", QUEUES, false},
    {"split", QUEUES, false},
    {"fade", QUEUES, false},
    {"zoom", QUEUES, false},
    {"invert", QUEUES, false},
    {"panel_power", QUEUES, false},
    {"lock", QUEUES, false},
    {"gamma", QUEUES, false},
    {"brightness", NEEDS_NOTHING, NEEDS_ROOM, false},
    {"power", NEEDS_SENT, NEEDS_ROOM, false},
    {"mode", FOLLOWS, false},
    {"reset", FOLLOWS, false},
    {"configure", FOLLOWS, false},
    {"record", FOLLOWS, false},
};

static const struct policy *policy_find(const char *name)
{
    static const struct policy none = {0};

    for (size_t i = 0; i < ARRAY_SIZE(policies); i++) {
        if (strcmp(policies[i].name, name) == 0)
            return &policies[i];
    }
    return &none;
}

static bool in_raw(const struct call *call)
{
    return !display_layout(call->display)->takes_frames;
}

static bool deny(struct call *call, const char *what, const char *where)
{
    return fault_set(&call->fault, FAULT_DENIED,
                     "restrict-registers keeps %s%s to root and the daemon's user; try sudo", what,
                     where);
}

/*
 * In `raw` nothing is checked against the state of the chip, so even `invert` or `brightness` could
 * burn the rows on which an experiment has parked the scan. Anyone may turn the panel off.
 */
bool policy_allows(const char *name, struct call *call)
{
    const struct policy *policy = policy_find(name);
    const bool turns_off = strcmp(name, "power") == 0 && !field_bool(call->request, "on", true);

    if (call->privileged || !call->server->running.restrict_registers)
        return true;
    if (policy->restricted)
        return deny(call, name, "");
    if (strcmp(name, "mode") == 0 && strcmp(field_string(call->request, "mode", ""), "raw") == 0)
        return deny(call, "raw mode", "");
    if (in_raw(call) && policy->need_in_raw == NEEDS_ROOM && !turns_off)
        return deny(call, name, ", in raw mode,");
    return true;
}

enum queue_need policy_queue_need(const char *name, const struct call *call)
{
    return in_raw(call) ? policy_find(name)->need_in_raw : policy_find(name)->need;
}
