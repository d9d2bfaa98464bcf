#include "daemon/refresh/link.h"

#include <errno.h>

int64_t link_now(const struct link *link)
{
    return link->host->now(link->host);
}

struct batch *link_begin(struct link *link)
{
    batch_start(&link->batch, link->wire);
    if (link->locked)
        CHIP_WRITE(link->chip, &link->batch, OP_LOCK, LOCK_OPEN);
    link->unlock_bytes = link->batch.payload;
    return &link->batch;
}

static void tap_messages(struct link *link, const struct bus_message *messages, size_t count,
                         enum traffic_kind kind, int64_t start_ns, int64_t byte_ns)
{
    size_t payload = 0;

    for (size_t i = 0; i < count && link->tapped; i++) {
        const struct traffic traffic = {
            .kind = kind,
            .data = messages[i].data,
            .start_ns = start_ns + wire_span_ns(link->wire, payload, i + 1, byte_ns),
            .byte_ns = byte_ns,
            .length = messages[i].length,
            .bytes = messages[i].bytes,
        };

        tap_write(&link->tap, &traffic);
        payload += messages[i].length;
    }
}

static void transfer(struct link *link, const struct bus_message *messages, size_t count,
                     size_t payload, int64_t start_ns)
{
    int64_t byte_ns;

    link->error = -link->bus->ops.transfer(link->bus, messages, count);
    link->end_ns = link_now(link);
    adapter_note_transfer(&link->adapter, messages, count, link->error, link->end_ns - start_ns);
    /* A transfer that took too long is usually a late wake-up, so never record a slower bus. */
    byte_ns = MIN(wire_observed_byte_ns(link->wire, payload, count, link->end_ns - start_ns),
                  link->wire->byte_ns);
    tap_messages(link, messages, count, link->error ? TRAFFIC_FAILED : TRAFFIC_SENT, start_ns,
                 byte_ns);
    if (link->error)
        return;
    link->tally.busy_ns += wire_span_ns(link->wire, payload, count, link->wire->byte_ns);
    link->report->wire_bytes += wire_bytes(link->wire, payload, count);
    link->report->transfers++;
    clock_watch_follow(&link->report->clock, &link->adapter.meter, link->end_ns);
}

/* Sends as many of the messages as one transfer takes, and returns how many that was. */
static size_t transfer_some(struct link *link, const struct bus_message *messages, size_t available,
                            int64_t start_ns)
{
    const size_t most = link->wire->atomic ? MIN(available, BUS_MAX_MESSAGES) : 1;
    size_t count = 1, payload = messages[0].length;

    while (count < most && wire_bytes(link->wire, payload + messages[count].length, count + 1) <=
                               link->wire->max_transfer)
        payload += messages[count++].length;
    transfer(link, messages, count, payload, start_ns);
    return count;
}

void link_send_unless(struct link *link, atomic_bool *cancel)
{
    const struct batch *batch = &link->batch;
    struct host *host = link->host;

    if (batch->payload == link->unlock_bytes || link->error)
        return;
    if (batch->not_before_ns > link_now(link))
        host->sleep_until(host, batch->not_before_ns);
    atomic_store(&link->sending, true);
    link->locked = false;
    link->start_ns = link->end_ns = link_now(link);
    for (size_t done = 0; done < batch->count && !link->error;) {
        if (cancel && atomic_load(cancel))
            link->error = ECANCELED;
        else
            done += transfer_some(link, batch->messages + done, batch->count - done, link->end_ns);
    }
    atomic_store(&link->sending, false);
}

void link_send(struct link *link)
{
    link_send_unless(link, NULL);
}

void link_restate(struct link *link)
{
    tap_messages(link, link->batch.messages, link->batch.count, TRAFFIC_STATE, link_now(link), 0);
}

void link_reset(struct link *link)
{
    if (!link->bus->ops.reset || link->error)
        return;
    link->error = -link->bus->ops.reset(link->bus);
    if (link->tapped && !link->error)
        tap_write(&link->tap, &(struct traffic){.kind = TRAFFIC_RESET, .start_ns = link_now(link)});
    link->host->sleep_until(link->host, link_now(link) + LINK_RESET_NS);
}
