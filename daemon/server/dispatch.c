#include "daemon/server/dispatch.h"

#include <string.h>

#include "common/util.h"
#include "daemon/display/backlog.h"
#include "daemon/server/policy.h"
#include "daemon/server/reply.h"
#include "daemon/server/server.h"
#include "proto/request.h"

/* Requests that keep closing each other's fonts would wait for ever. After this they load them. */
#define MAX_FONT_WAITS 64

/*
 * A run of drawing requests is rendered once, at the end of the turn. Any other request must find
 * the display up to date: a scroll that follows a frame acts on that frame.
 */
static const struct {
    const struct handler *handlers;
    bool only_draws;
} groups[] = {
    {handlers_canvas, true},
    {handlers_panel, false},
    {handlers_features, false},
    {handlers_record, false},
};

static bool run_handler(const char *name, struct call *call)
{
    for (size_t i = 0; i < ARRAY_SIZE(groups); i++) {
        for (const struct handler *handler = groups[i].handlers; handler->name; handler++) {
            if (strcmp(handler->name, name) != 0)
                continue;
            if (groups[i].only_draws)
                return handler->run(call);
            server_render(call->server);

            const bool done = handler->run(call);

            server_follow_layout(call->server);
            return done;
        }
    }
    return fault_set(&call->fault, FAULT_UNSUPPORTED, "this oledd has no handler for %s", name);
}

static bool run_charged(struct client *client, const char *name, struct call *call)
{
    const uint64_t ticket = display_ticket(call->display);
    const bool done = run_handler(name, call);

    admission_charge(client, display_backlog_since(call->display, ticket));
    return done;
}

/* ADMISSION_RUN if the request has been carried out, ADMISSION_REFUSE with call->fault set. */
static enum admission_verdict run_call(struct client *client, struct call *call)
{
    const struct request_spec *spec =
        call->request && call->reply ? request_check(call->request, &call->fault) : NULL;
    const bool allowed = spec && policy_allows(spec->name, call);
    const enum queue_need need = allowed ? policy_queue_need(spec->name, call) : NEEDS_NOTHING;
    const enum admission_verdict verdict = admission_ask(client, need, &call->fault);

    if (verdict != ADMISSION_RUN)
        return verdict;
    if (allowed && (need == NEEDS_ROOM ? run_charged(client, spec->name, call)
                                       : run_handler(spec->name, call)))
        return ADMISSION_RUN;
    if (call->waits_for_font && client->reader.over_limit) {
        call->waits_for_font = false;
        request_reader_refuse_over_limit(&call->fault);
    }
    return call->waits_for_font ? ADMISSION_WAIT : ADMISSION_REFUSE;
}

bool dispatch_message(struct client *client, const struct message *message)
{
    struct server *server = client->server;
    struct call call = {
        .request = message->request,
        .payload = message->payload,
        .payload_size = message->payload_size,
        .client = client->number,
        .privileged = client->privileged,
        .server = server,
        .display = server->display,
        .compositor = server->compositor,
        .recorder = server->recorder,
        .reply = reply_create(message->id, message->id_length),
        .may_wait_for_font = client->font_waits < MAX_FONT_WAITS,
        .fault = message->fault,
    };
    const enum admission_verdict verdict = run_call(client, &call);

    client->font_waits = call.waits_for_font ? client->font_waits + 1 : 0;
    client->font_loads = compositor_loads_ended(server->compositor);
    if (verdict == ADMISSION_WAIT) {
        cJSON_Delete(call.reply);
    } else if (verdict == ADMISSION_REFUSE) {
        reply_fail(call.reply, &call.fault);
        client_reply(client, call.reply);
    } else if (call.wait || field_bool(call.request, "wait", false)) {
        deferred_begin(client, call.reply, call.exposure_ns);
    } else {
        client_reply(client, call.reply);
    }
    return verdict != ADMISSION_WAIT;
}
