#include "daemon/server/admission.h"

#include "common/util.h"
#include "daemon/server/server.h"
#include "proto/limits.h"

#define TIMEOUT_NS (LIMIT_WAIT_SECONDS * SECOND)
/* After this long a client goes first, whatever it has used, so that none is starved. */
#define OVERDUE_NS (3 * SECOND)
/* A request that queues nothing has still taken a turn from the others. */
#define LEAST_CHARGE_NS (100 * MICROSECOND)

static bool others_wait(const struct client *client)
{
    for (struct client *each = TAILQ_FIRST(&client->server->clients); each;
         each = TAILQ_NEXT(each, link)) {
        if (each != client && each->admission.waits_for != NEEDS_NOTHING)
            return true;
    }
    return false;
}

static bool may_run(const struct client *client, enum queue_need need)
{
    if (need == NEEDS_NOTHING)
        return true;

    const struct backlog backlog = display_backlog(client->server->display);

    if (need == NEEDS_SENT)
        return backlog.only_edits;
    /* A client that has waited asks again only when it is next. */
    return backlog.has_room &&
           (client->admission.waits_for != NEEDS_NOTHING || !others_wait(client));
}

enum admission_verdict admission_ask(struct client *client, enum queue_need need,
                                     struct fault *fault)
{
    struct admission *admission = &client->admission;
    const bool runs = may_run(client, need), waited = admission->waits_for != NEEDS_NOTHING;

    /* A client that was idle starts level with the busy ones, or it would keep them waiting. */
    admission->used_ns = MAX(admission->used_ns, client->server->admitted_used_ns);
    admission->waits_for = NEEDS_NOTHING;
    if (runs)
        return ADMISSION_RUN;
    if (!waited)
        admission->since_ns = monotonic_ns();
    if (client->reader.over_limit) {
        request_reader_refuse_over_limit(fault);
        return ADMISSION_REFUSE;
    }
    if (monotonic_ns() - admission->since_ns >= TIMEOUT_NS) {
        fault_set(fault, FAULT_LIMIT, "earlier commands have kept the bus busy for %d s; try again",
                  LIMIT_WAIT_SECONDS);
        return ADMISSION_REFUSE;
    }
    admission->waits_for = need;
    client_await(client, CLIENT_AWAITS_QUEUE);
    return ADMISSION_WAIT;
}

/*
 * The bus time is multiplied by the number of connections that the client's process has waiting,
 * so that a process gets no larger share of the bus by opening more of them.
 */
void admission_charge(struct client *client, int64_t bus_ns)
{
    struct server *server = client->server;
    int64_t least_ns = client->admission.used_ns, connections = 1;

    for (struct client *each = TAILQ_FIRST(&server->clients); each; each = TAILQ_NEXT(each, link)) {
        if (each->admission.waits_for != NEEDS_ROOM)
            continue;
        connections += each->peer.pid == client->peer.pid;
        least_ns = MIN(least_ns, each->admission.used_ns);
    }
    server->admitted_used_ns = MAX(server->admitted_used_ns, least_ns);
    client->admission.used_ns += MAX(bus_ns, LEAST_CHARGE_NS) * connections;
}

static bool goes_before(const struct admission *one, const struct admission *other, int64_t now_ns)
{
    if (now_ns - MIN(one->since_ns, other->since_ns) >= OVERDUE_NS ||
        one->used_ns == other->used_ns)
        return one->since_ns < other->since_ns;
    return one->used_ns < other->used_ns;
}

/* Nothing is queued while a request waits for the queue to empty, or a flood would starve it. */
int64_t admission_advance(struct server *server, int64_t now_ns)
{
    const struct backlog backlog = display_backlog(server->display);
    struct client *next = NULL;
    bool has_room = backlog.has_room;
    int64_t due_ns = SERVER_NEVER;

    for (struct client *each = TAILQ_FIRST(&server->clients); each; each = TAILQ_NEXT(each, link)) {
        const struct admission *admission = &each->admission;

        if (admission->waits_for == NEEDS_NOTHING)
            continue;
        due_ns = MIN(due_ns, admission->since_ns + TIMEOUT_NS);
        if (now_ns - admission->since_ns >= TIMEOUT_NS || each->reader.over_limit ||
            (admission->waits_for == NEEDS_SENT && backlog.only_edits))
            client_resume(each);
        else
            client_await(each, CLIENT_AWAITS_QUEUE);
        if (admission->waits_for == NEEDS_SENT)
            has_room = false;
        else if (!next || goes_before(admission, &next->admission, now_ns))
            next = each;
    }
    if (next && has_room)
        client_resume(next);
    return due_ns;
}
