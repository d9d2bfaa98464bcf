#include "daemon/server/fairness.h"

#include "common/util.h"
#include "daemon/log.h"
#include "daemon/server/reply.h"
#include "daemon/server/server.h"
#include "proto/limits.h"

#define WARNING_INTERVAL (60 * SECOND)

/* Whether its process has had this turn, or has a connection that has been waiting for longer. */
static bool must_yield(const struct client *client)
{
    const struct server *server = client->server;

    for (struct client *each = TAILQ_FIRST(&server->clients); each; each = TAILQ_NEXT(each, link)) {
        if (each->peer.pid != client->peer.pid)
            continue;
        if (each->last_turn == server->turn ||
            (each->last_turn < client->last_turn && client_is_ready(each)))
            return true;
    }
    return false;
}

void fairness_serve(struct server *server)
{
    server->turn++;
    for (struct client *each = TAILQ_FIRST(&server->clients); each; each = TAILQ_NEXT(each, link))
        if (client_is_ready(each) && !must_yield(each))
            client_serve(each);
}

static size_t connections_of(const struct server *server, pid_t process)
{
    size_t count = 0;

    for (struct client *each = TAILQ_FIRST(&server->clients); each; each = TAILQ_NEXT(each, link))
        count += each->peer.pid == process;
    return count;
}

/* The newest connection of the process that has the most. */
static struct client *find_client_to_close(struct client *newcomer)
{
    const struct server *server = newcomer->server;
    struct client *chosen = newcomer;
    size_t most = 0;

    for (struct client *each = TAILQ_FIRST(&server->clients); each; each = TAILQ_NEXT(each, link)) {
        const size_t count = connections_of(server, each->peer.pid);

        if (count >= most) {
            most = count;
            chosen = each;
        }
    }
    return chosen;
}

void fairness_limit_clients(struct client *newcomer)
{
    struct server *server = newcomer->server;

    if (server->client_count <= LIMIT_CLIENTS)
        return;

    struct client *closed = find_client_to_close(newcomer);
    cJSON *reply = reply_create(NULL, 0);
    const int64_t now_ns = monotonic_ns();
    struct fault fault;

    fault_set(&fault, FAULT_LIMIT, "the limit of %d clients is reached, and process %ld has %zu",
              LIMIT_CLIENTS, (long)closed->peer.pid, connections_of(server, closed->peer.pid));
    if (now_ns >= server->next_limit_warning_ns) {
        log_warning("%s", fault.message);
        server->next_limit_warning_ns = now_ns + WARNING_INTERVAL;
    }
    reply_fail(reply, &fault);
    client_reply(closed, reply);
    client_destroy(closed);
}

void fairness_limit_buffers(struct server *server)
{
    struct client *largest = NULL;
    size_t total = 0;

    for (struct client *each = TAILQ_FIRST(&server->clients); each; each = TAILQ_NEXT(each, link)) {
        if (each->reader.over_limit ||
            (!each->needs_input && each->admission.waits_for == NEEDS_NOTHING && !each->font_waits))
            continue;
        total += request_reader_size(&each->reader);
        if (!largest || request_reader_size(&each->reader) > request_reader_size(&largest->reader))
            largest = each;
    }
    if (total <= LIMIT_BUFFERED_BYTES || !largest)
        return;
    largest->reader.over_limit = true;
    largest->needs_input = false;
    largest->admission.may_retry = true;
    fairness_limit_buffers(server);
}
