#include "daemon/server/hold.h"

#include <stdlib.h>

#include "daemon/server/reply.h"
#include "daemon/server/server.h"
#include "proto/base64.h"
#include "proto/limits.h"
#include "proto/util.h"

#define WAIT_TIMEOUT (LIMIT_WAIT_SECONDS * SECOND)
#define REST_TIMEOUT (3 * SECOND)

void hold_begin(struct client *client, cJSON *reply, int64_t exposure_ns)
{
    client->hold = (struct hold){
        .state = HOLD_FOR_TICKET,
        .reply = reply,
        .exposure_ns = exposure_ns,
    };
}

static void enter(struct hold *hold, enum hold_state state, int64_t deadline_ns)
{
    hold->state = state;
    hold->deadline_ns = deadline_ns;
}

/* With a fault, or with NULL for success. */
static void release(struct client *client, const struct fault *fault)
{
    if (fault)
        reply_fail(client->hold.reply, fault);
    client_reply(client, client->hold.reply);
    client->hold = (struct hold){0};
    client->progress_ns = monotonic_ns();
}

static void release_offline(struct client *client)
{
    struct display_status status;
    struct fault fault;

    display_status(client->server->display, &status);
    fault_set(&fault, FAULT_OFFLINE,
              "the panel is offline, and will show the changes when it is back: %s",
              status.offline_cause ? status.offline_cause : "it does not answer");
    release(client, &fault);
}

static void release_late(struct client *client, const char *what)
{
    struct fault fault;

    fault_set(&fault, FAULT_TIMEOUT, "%s for %d s", what, LIMIT_WAIT_SECONDS);
    release(client, &fault);
}

static void await_glass(struct client *client, int64_t now_ns)
{
    const struct display *display = client->server->display;
    struct hold *hold = &client->hold;
    const bool online = display_online(display);

    if (online && !display_reached(display, hold->ticket)) {
        if (now_ns >= hold->deadline_ns)
            release_late(client, "the changes have not reached the glass");
    } else if (hold->exposure_ns > 0) {
        enter(hold, HOLD_FOR_REST, now_ns + REST_TIMEOUT);
    } else if (online) {
        release(client, NULL);
    } else {
        release_offline(client);
    }
}

/* A picture that keeps changing never comes to rest, and is taken as it is. */
static bool is_at_rest(const struct display *display, const struct hold *hold, int64_t now_ns)
{
    return display_settled(display, hold->ticket) || display_ticket(display) != hold->ticket ||
           !display_online(display) || now_ns >= hold->deadline_ns;
}

static void hold_advance(struct client *client, int64_t now_ns)
{
    const struct display *display = client->server->display;
    struct hold *hold = &client->hold;

    if (hold->state == HOLD_FOR_TICKET) {
        hold->ticket = display_ticket(display);
        enter(hold, HOLD_FOR_GLASS, now_ns + WAIT_TIMEOUT);
    }
    if (hold->state == HOLD_FOR_GLASS)
        await_glass(client, now_ns);
    if (hold->state == HOLD_FOR_REST && is_at_rest(display, hold, now_ns))
        enter(hold, HOLD_FOR_CAMERA, now_ns + WAIT_TIMEOUT);
    if (hold->state == HOLD_FOR_CAMERA && now_ns >= hold->deadline_ns)
        release_late(client, "other clients have been taking snapshots");
}

/* The longest wait wins, but the process that had the last exposure lets all others go first. */
static bool goes_before(const struct client *one, const struct client *other)
{
    const pid_t last = one->server->exposure_process;

    if ((one->peer.pid == last) != (other->peer.pid == last))
        return other->peer.pid == last;
    return one->hold.deadline_ns < other->hold.deadline_ns;
}

static const struct client *next_for_camera(const struct server *server)
{
    const struct client *next = NULL;

    for (struct client *each = TAILQ_FIRST(&server->clients); each; each = TAILQ_NEXT(each, link))
        if (each->hold.state == HOLD_FOR_CAMERA && (!next || goes_before(each, next)))
            next = each;
    return next;
}

/* All who are waiting for the same exposure share it. */
static void begin_exposure(struct server *server, const struct client *client)
{
    const int64_t exposure_ns = client->hold.exposure_ns;
    const int64_t duration_ns = display_snapshot_begin(server->display, exposure_ns);

    server->exposure_end_ns = monotonic_ns() + duration_ns;
    server->exposure_process = client->peer.pid;
    for (struct client *each = TAILQ_FIRST(&server->clients); each; each = TAILQ_NEXT(each, link))
        if (each->hold.state == HOLD_FOR_CAMERA && each->hold.exposure_ns == exposure_ns)
            enter(&each->hold, HOLD_FOR_EXPOSURE, server->exposure_end_ns);
}

static void finish_exposure(struct server *server)
{
    uint8_t pixels[DISPLAY_MAX_PIXELS];
    int width, height;
    struct fault no_memory;

    display_snapshot_finish(server->display, pixels, &width, &height);
    server->exposure_end_ns = SERVER_NEVER;
    fault_set(&no_memory, FAULT_SYSTEM, "out of memory");

    char *data = base64_encode(pixels, (size_t)width * (size_t)height);

    for (struct client *each = TAILQ_FIRST(&server->clients); each; each = TAILQ_NEXT(each, link)) {
        cJSON *reply = each->hold.reply;

        if (each->hold.state != HOLD_FOR_EXPOSURE)
            continue;
        cJSON_AddNumberToObject(reply, "width", width);
        cJSON_AddNumberToObject(reply, "height", height);
        cJSON_AddStringToObject(reply, "format", "gray8");
        release(each, data && cJSON_AddStringToObject(reply, "data", data) ? NULL : &no_memory);
    }
    free(data);
}

void holds_advance(struct server *server, int64_t now_ns)
{
    for (struct client *each = TAILQ_FIRST(&server->clients); each; each = TAILQ_NEXT(each, link))
        hold_advance(each, now_ns);
    if (now_ns >= server->exposure_end_ns)
        finish_exposure(server);

    const struct client *next = next_for_camera(server);

    if (next && server->exposure_end_ns == SERVER_NEVER)
        begin_exposure(server, next);
}

void holds_restart(struct server *server)
{
    server->exposure_end_ns = SERVER_NEVER;
    for (struct client *each = TAILQ_FIRST(&server->clients); each; each = TAILQ_NEXT(each, link))
        if (each->hold.state != HOLD_NONE)
            each->hold.state = HOLD_FOR_TICKET;
}
