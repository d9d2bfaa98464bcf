#include "daemon/server/crowd.h"

#include "daemon/log.h"
#include "daemon/server/reply.h"
#include "daemon/server/server.h"
#include "proto/limits.h"
#include "proto/util.h"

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

void crowd_serve(struct server *server)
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
static struct client *find_greediest(struct client *newcomer)
{
    const struct server *server = newcomer->server;
    struct client *greediest = newcomer;
    size_t most = 0;

    for (struct client *each = TAILQ_FIRST(&server->clients); each; each = TAILQ_NEXT(each, link)) {
        const size_t count = connections_of(server, each->peer.pid);

        if (count >= most) {
            most = count;
            greediest = each;
        }
    }
    return greediest;
}

void crowd_limit_clients(struct client *newcomer)
{
    struct server *server = newcomer->server;

    if (server->client_count <= LIMIT_CLIENTS)
        return;

    struct client *loser = find_greediest(newcomer);
    cJSON *reply = reply_create(NULL, 0);
    const int64_t now_ns = monotonic_ns();
    struct fault fault;

    fault_set(&fault, FAULT_LIMIT, "the limit of %d clients is reached, and process %ld has %zu",
              LIMIT_CLIENTS, (long)loser->peer.pid, connections_of(server, loser->peer.pid));
    if (now_ns >= server->next_crowd_warning_ns) {
        log_warning("%s", fault.message);
        server->next_crowd_warning_ns = now_ns + WARNING_INTERVAL;
    }
    reply_fail(reply, &fault);
    client_reply(loser, reply);
    client_destroy(loser);
}

void crowd_limit_buffers(struct server *server)
{
    struct client *largest = NULL;
    size_t total = 0;

    for (struct client *each = TAILQ_FIRST(&server->clients); each; each = TAILQ_NEXT(each, link)) {
        if (!each->hungry)
            continue;
        total += intake_size(&each->intake);
        if (!largest || intake_size(&each->intake) > intake_size(&largest->intake))
            largest = each;
    }
    if (total <= LIMIT_BUFFERED_BYTES || !largest)
        return;
    largest->intake.crowded_out = true;
    largest->hungry = false;
    crowd_limit_buffers(server);
}
