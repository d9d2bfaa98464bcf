#include "tools/trace/repeats.h"

#include <stdlib.h>
#include <string.h>

#define SHAPE_BYTES 8
#define SHAPE_SLOTS 4096
#define BLOCK_SLOTS 8192
#define PROBES 8
#define HASH_FACTOR 0x9e3779b1U

/* The parts of a transaction by which two are compared. Of RAM bytes, only their number is. */
struct shape {
    uint32_t hash; /* of all that follows, and of the bytes that are not kept */
    uint16_t length;
    uint8_t address, ack, kept;
    bool used, read, stopped;
    uint8_t bytes[SHAPE_BYTES];
};

struct repeats {
    struct shape shapes[SHAPE_SLOTS];
    bool given[SHAPE_SLOTS];
    struct block blocks[BLOCK_SLOTS];

    /* The latest transactions in an unbroken row, the newest last. */
    uint16_t recent[BLOCK_MAX_LENGTH];
    size_t lines[BLOCK_MAX_LENGTH];
    size_t depth, position;
};

struct repeats *repeats_create(void)
{
    return calloc(1, sizeof(struct repeats));
}

void repeats_destroy(struct repeats *repeats)
{
    free(repeats);
}

static uint32_t hash_add(uint32_t hash, uint32_t value)
{
    hash = (hash + value + 1) * HASH_FACTOR;
    return hash ^ hash >> 15;
}

static struct shape shape_of(const struct transaction *transaction)
{
    const bool data = transaction->length > 2 && transaction->bytes[0] == CONTROL_DATA;
    const size_t compared = data ? 1 : transaction->length;
    struct shape shape = {
        .length = (uint16_t)transaction->length,
        .address = transaction->address,
        .ack = (uint8_t)transaction->ack,
        .kept = (uint8_t)MIN(compared, SHAPE_BYTES),
        .used = true,
        .read = transaction->read,
        .stopped = transaction->stopped,
    };

    memcpy(shape.bytes, transaction->bytes, shape.kept);
    shape.hash = hash_add(0, (uint32_t)(shape.length << 12 | shape.address << 4 | shape.ack << 2 |
                                        shape.read << 1 | shape.stopped));
    for (size_t i = 0; i < compared; i++)
        shape.hash = hash_add(shape.hash, transaction->bytes[i]);
    return shape;
}

/* Returns the shape's number, or -1 if there is no room for another. */
static int shape_find(struct repeats *repeats, const struct shape *shape)
{
    for (uint32_t probe = 0; probe < PROBES; probe++) {
        const uint32_t index = (shape->hash + probe) % SHAPE_SLOTS;
        struct shape *slot = &repeats->shapes[index];

        if (!slot->used)
            *slot = *shape;
        if (slot->hash == shape->hash && slot->length == shape->length)
            return (int)index;
    }
    return -1;
}

/* Counts the latest `length` transactions. A new block evicts the rarest of the slots probed. */
static void block_count(struct repeats *repeats, size_t length, uint32_t hash)
{
    const size_t first = BLOCK_MAX_LENGTH - length, size = length * sizeof(repeats->recent[0]);
    struct block *rarest = &repeats->blocks[hash % BLOCK_SLOTS];

    for (uint32_t probe = 0; probe < PROBES; probe++) {
        struct block *block = &repeats->blocks[(hash + probe) % BLOCK_SLOTS];

        if (block->length == length && memcmp(block->shapes, repeats->recent + first, size) == 0) {
            if (repeats->position - block->end >= length) {
                block->count++;
                block->end = repeats->position;
            }
            return;
        }
        if (block->count < rarest->count)
            rarest = block;
    }
    *rarest = (struct block){.length = length,
                             .count = 1,
                             .first_line = repeats->lines[first],
                             .end = repeats->position};
    memcpy(rarest->shapes, repeats->recent + first, size);
}

void repeats_take(struct repeats *repeats, const struct transaction *transaction)
{
    const size_t last = BLOCK_MAX_LENGTH - 1;
    int number = -1;
    uint32_t hash = 0;

    if (transaction->kind == TRAFFIC_SENT && transaction->addressed && transaction->begins &&
        transaction->ends) {
        const struct shape shape = shape_of(transaction);

        number = shape_find(repeats, &shape);
    }
    if (number < 0) {
        repeats->depth = 0;
        return;
    }
    memmove(repeats->recent, repeats->recent + 1, last * sizeof(repeats->recent[0]));
    memmove(repeats->lines, repeats->lines + 1, last * sizeof(repeats->lines[0]));
    repeats->recent[last] = (uint16_t)number;
    repeats->lines[last] = transaction->line;
    repeats->position++;
    repeats->depth = MIN(repeats->depth + 1, BLOCK_MAX_LENGTH);
    for (size_t length = 1; length <= repeats->depth; length++) {
        hash = hash_add(hash, repeats->recent[BLOCK_MAX_LENGTH - length]);
        block_count(repeats, length, hash);
    }
}

static bool block_is_worth_reporting(const struct repeats *repeats, const struct block *block)
{
    for (size_t i = 0; i < block->length; i++)
        if (repeats->given[block->shapes[i]])
            return false;
    /* A block that only repeats a shorter one (A B A B or A B A, of A B) is not worth listing. */
    for (size_t period = 1; period < block->length; period++)
        if (memcmp(block->shapes, block->shapes + period,
                   (block->length - period) * sizeof(block->shapes[0])) == 0)
            return false;
    return block->count >= (block->length == 1 ? 3 : 2);
}

static bool block_beats(const struct block *block, const struct block *rival)
{
    const size_t cover = block->count * block->length, rival_cover = rival->count * rival->length;

    if (cover != rival_cover)
        return cover > rival_cover;
    return block->length != rival->length ? block->length > rival->length
                                          : block->first_line < rival->first_line;
}

const struct block *repeats_next(struct repeats *repeats)
{
    const struct block *best = NULL;

    for (const struct block *block = repeats->blocks; block < repeats->blocks + BLOCK_SLOTS;
         block++)
        if (block_is_worth_reporting(repeats, block) && (!best || block_beats(block, best)))
            best = block;
    for (size_t i = 0; best && i < best->length; i++)
        repeats->given[best->shapes[i]] = true;
    return best;
}

void repeats_describe(const struct repeats *repeats, uint16_t number, struct phrase *phrase)
{
    static const char *const acks[] = {
        [TRACE_ACK_MISSING] = "", [TRACE_ACK] = ",A", [TRACE_NAK] = ",N"};
    const struct shape *shape = &repeats->shapes[number];

    phrase_add(phrase, "S,0x%02X,%c%s", shape->address, shape->read ? 'R' : 'W', acks[shape->ack]);
    for (size_t i = 0; i < shape->kept; i++)
        phrase_add(phrase, ",0x%02X", shape->bytes[i]);
    if (shape->length > shape->kept)
        phrase_add(phrase, ",(%d more)", shape->length - shape->kept);
    if (shape->stopped)
        phrase_add(phrase, ",P");
}
