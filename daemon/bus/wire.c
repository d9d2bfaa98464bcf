#include "daemon/bus/wire.h"

#define I2C_BYTE_BITS 9  /* with the acknowledge */
#define I2C_FRAME_BITS 2 /* start and stop */
#define I2C_HEADER_BYTES 2
#define SPI_BYTE_BITS 8

/* Adapters give up after a second, and a sagging clock can stretch a transfer 2.5 times. */
#define LONGEST_TRANSFER_NS (250 * MILLISECOND)
/* In shorter transfers the scheduler's share hides the bus's. */
#define SHORTEST_SAMPLE_NS (2 * MILLISECOND)

static int64_t byte_bits(const struct wire *wire)
{
    return wire->spi ? SPI_BYTE_BITS : I2C_BYTE_BITS;
}

struct wire wire_from_traits(const struct bus_traits *traits, size_t max_transfer)
{
    struct wire wire = {.spi = traits->spi, .atomic = traits->atomic};

    wire.least_byte_ns = byte_bits(&wire) * SECOND / traits->hz;
    wire.byte_ns = byte_bits(&wire) * SECOND / traits->measured_hz;
    wire.max_transfer = (size_t)(LONGEST_TRANSFER_NS / wire.byte_ns);
    if (max_transfer > 0)
        wire.max_transfer = MIN(wire.max_transfer, max_transfer);
    wire.max_message = MIN(traits->max_message, wire.max_transfer - wire_bytes(&wire, 0, 1));
    return wire;
}

uint32_t wire_hz(const struct wire *wire)
{
    return (uint32_t)(byte_bits(wire) * SECOND / wire->byte_ns);
}

size_t wire_bytes(const struct wire *wire, size_t payload, size_t messages)
{
    return payload + (wire->spi ? 0 : I2C_HEADER_BYTES * messages);
}

static int64_t wire_bits(const struct wire *wire, size_t payload, size_t messages)
{
    return (int64_t)wire_bytes(wire, payload, messages) * byte_bits(wire) +
           (wire->spi ? 0 : I2C_FRAME_BITS * (int64_t)messages);
}

int64_t wire_span_ns(const struct wire *wire, size_t payload, size_t messages, int64_t byte_ns)
{
    return wire_bits(wire, payload, messages) * byte_ns / byte_bits(wire);
}

int64_t wire_least_ns(const struct wire *wire, size_t payload, size_t messages)
{
    return wire_span_ns(wire, payload, messages, wire->least_byte_ns);
}

/* Where messages can't be chained, each is a system call of its own. */
static int64_t system_calls_ns(const struct wire *wire, size_t messages)
{
    return wire->atomic ? 0 : WIRE_TRANSFER_NS * (int64_t)messages;
}

static int64_t payload_byte_ns(const struct wire *wire)
{
    const int64_t cut_ns = wire_span_ns(wire, 0, 1, wire->byte_ns) + WIRE_TRANSFER_NS;

    return wire->byte_ns + cut_ns / (int64_t)wire->max_message;
}

int64_t wire_expected_ns(const struct wire *wire, size_t payload, size_t messages)
{
    return (int64_t)payload * payload_byte_ns(wire) +
           wire_span_ns(wire, 0, messages, wire->byte_ns) + system_calls_ns(wire, messages);
}

size_t wire_payload_in(const struct wire *wire, int64_t ns)
{
    return (size_t)(MAX(ns, 0) / payload_byte_ns(wire));
}

int64_t wire_observed_byte_ns(const struct wire *wire, size_t payload, size_t messages,
                              int64_t elapsed_ns)
{
    const int64_t on_wire_ns = elapsed_ns - MAX(WIRE_TRANSFER_NS, system_calls_ns(wire, messages));

    return MAX(on_wire_ns * byte_bits(wire) / wire_bits(wire, payload, messages),
               wire->least_byte_ns);
}

/*
 * A late wake-up only ever makes a transfer look longer, so the quickest recent one tells the
 * truth. The figure moves only by 1% or more, lest the gray budget twitch with it.
 */
void wire_measure(struct wire *wire, struct wire_meter *meter, size_t payload, size_t messages,
                  int64_t elapsed_ns)
{
    int64_t quickest = INT64_MAX;

    if (wire_expected_ns(wire, payload, messages) < SHORTEST_SAMPLE_NS)
        return;
    meter->samples[meter->count++ % ARRAY_SIZE(meter->samples)] =
        wire_observed_byte_ns(wire, payload, messages, elapsed_ns);
    if (meter->count < ARRAY_SIZE(meter->samples))
        return;
    for (size_t i = 0; i < ARRAY_SIZE(meter->samples); i++)
        quickest = MIN(quickest, meter->samples[i]);
    if (quickest * 100 > wire->byte_ns * 101 || quickest * 100 < wire->byte_ns * 99)
        wire->byte_ns = quickest;
}
