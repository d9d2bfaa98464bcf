#include "daemon/server/call.h"

#include "daemon/server/server.h"
#include "proto/request.h"

bool call_in_raw(const struct call *call)
{
    return !display_layout(call->display)->takes_frames;
}

bool call_is_restricted(const struct call *call)
{
    return call->server->running.restrict_registers && !call->privileged;
}

bool call_restrict(struct call *call, const char *what, const char *where)
{
    return !call_is_restricted(call) ||
           fault_set(&call->fault, FAULT_DENIED,
                     "restrict-registers keeps %s%s to root and the daemon's user; try sudo", what,
                     where);
}

bool allow_anyone(struct call *call)
{
    (void)call;
    return true;
}

bool allow_trusted(struct call *call)
{
    return call_restrict(call, field_string(call->request, "cmd", ""), "");
}

bool allow_trusted_in_raw(struct call *call)
{
    return !call_in_raw(call) ||
           call_restrict(call, field_string(call->request, "cmd", ""), ", in raw mode,");
}
