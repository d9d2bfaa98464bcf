#include "tools/trace/read/builder.h"

/* As 7-bit addresses these are reserved; as 8-bit ones they are the two that a panel can have. */
#define WIDE_PANEL_FIRST 0x78
#define WIDE_PANEL_LAST 0x7b

/* A byte this many times later than the pace so far comes after a pause. */
#define PAUSE_FACTOR 3

void builder_set_time(struct builder *builder, int64_t time_ns)
{
    struct trace_facts *facts = builder->facts;

    builder->now_ns = CLAMP(time_ns, -TRACE_MAX_TIME, TRACE_MAX_TIME);
    if (!facts->timed)
        facts->start_ns = facts->end_ns = builder->now_ns;
    facts->timed = true;
    facts->end_ns = MAX(facts->end_ns, builder->now_ns);
}

void builder_follow_clock(struct builder *builder, double seconds)
{
    const double limit = (double)TRACE_MAX_TIME;
    const int64_t time_ns = (int64_t)CLAMP(seconds * 1e9, -limit, limit);

    if (builder->facts->timed && time_ns + builder->shift_ns < builder->now_ns - MILLISECOND)
        builder->shift_ns = builder->now_ns - time_ns;
    builder_set_time(builder, time_ns + builder->shift_ns);
}

void builder_advance(struct builder *builder, int64_t duration_ns)
{
    if (builder->facts->timed)
        builder_set_time(builder, builder->now_ns + duration_ns);
}

static void builder_deliver(struct builder *builder, bool ends)
{
    struct transaction *transaction = &builder->transaction;
    const int64_t span_ns = MAX(builder->last_byte_ns - builder->first_byte_ns, 0);

    if (transaction->length > 0) {
        transaction->byte_ns = span_ns / (int64_t)MAX(transaction->length - 1, 1);
        transaction->start_ns = builder->first_byte_ns - transaction->byte_ns;
    }
    if (transaction->naks == 0)
        transaction->accepted = transaction->length;
    transaction->ends = ends;
    if (!builder->done && !builder->take(builder->context, transaction))
        builder->done = true;
    transaction->begins = false;
    transaction->length = transaction->unknown = transaction->naks = 0;
}

static void builder_close(struct builder *builder, bool stopped)
{
    if (!builder->open)
        return;
    builder->empty_starts += !builder->transaction.addressed;
    builder->transaction.stopped = stopped;
    builder_deliver(builder, true);
    builder->open = false;
}

void builder_stop(struct builder *builder)
{
    builder_close(builder, true);
}

void builder_cut(struct builder *builder)
{
    builder_close(builder, builder->implied);
}

void builder_start(struct builder *builder)
{
    builder_cut(builder);
    builder->open = true;
    builder->starts++;
    builder->implied = false;
    builder->transaction = (struct transaction){
        .line = builder->facts->lines,
        .begins = true,
        .start_ns = builder->now_ns,
        .bytes = builder->bytes,
    };
}

void builder_address(struct builder *builder, uint8_t address, bool read, enum trace_ack ack)
{
    struct transaction *transaction = &builder->transaction;

    if (!builder->open || transaction->addressed) {
        builder_start(builder);
        builder->implied = true;
    }
    if (address >= I2C_ADDRESS_COUNT)
        builder->facts->wide_addresses = true;
    transaction->addressed = true;
    transaction->address = builder->facts->wide_addresses ? address >> 1 : address;
    transaction->read = read;
    transaction->ack = ack;
    transaction->start_ns = builder->now_ns;
}

/*
 * An address scan passes through 0x78 too, so only bytes sent there show that it is the 8-bit
 * form. A sniffer that loses addresses may show any value.
 */
static void builder_narrow_address(struct builder *builder)
{
    uint8_t *address = &builder->transaction.address;

    if (!builder->facts->wide_addresses && !builder->narrow_addresses &&
        builder->empty_starts == 0 && *address >= WIDE_PANEL_FIRST && *address <= WIDE_PANEL_LAST) {
        builder->facts->wide_addresses = true;
        *address >>= 1;
    }
}

static bool builder_paused(const struct builder *builder)
{
    const int64_t gaps = (int64_t)builder->transaction.length - 1;
    const int64_t gap_ns = builder->now_ns - builder->last_byte_ns;

    if (gaps < 1 || gap_ns <= MICROSECOND)
        return false;
    return gap_ns / PAUSE_FACTOR > (builder->last_byte_ns - builder->first_byte_ns) / gaps;
}

bool builder_byte(struct builder *builder, uint8_t byte)
{
    struct transaction *transaction = &builder->transaction;

    if (!builder->open || !transaction->addressed)
        return false;
    if (transaction->length == TRACE_MAX_PIECE || builder_paused(builder))
        builder_deliver(builder, false);
    if (transaction->length == 0) {
        builder_narrow_address(builder);
        builder->first_byte_ns = builder->now_ns;
    }
    builder->last_byte_ns = builder->now_ns;
    builder->bytes[transaction->length++] = byte;
    return true;
}

void builder_unknown_byte(struct builder *builder)
{
    if (!builder_byte(builder, 0))
        return;
    builder->transaction.unknown++;
    builder->facts->unknown_bytes += !builder->transaction.read;
}

void builder_ack(struct builder *builder, enum trace_ack ack)
{
    struct transaction *transaction = &builder->transaction;

    if (!builder->open || !transaction->addressed)
        return;
    if (transaction->length == 0) {
        transaction->ack = ack;
        return;
    }
    /* The master ends every read with a NAK, so that one is not counted as a refusal. */
    if (ack == TRACE_NAK && !transaction->read && transaction->naks++ == 0)
        transaction->accepted = transaction->length - 1;
}
