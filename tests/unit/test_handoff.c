/* The two lock-free paths between the threads, with real threads. Run it under TSan too. */
#include <pthread.h>
#include <sched.h>

#include "daemon/refresh/handoff.h"
#include "daemon/refresh/tap.h"
#include "tests/support/unit.h"

#define ROUNDS 20000

static struct handoff handoff;
static unsigned slots[HANDOFF_SLOTS][64];
static struct tap tap;
static atomic_bool written;

static void *publish_all(void *unused)
{
    for (unsigned round = 1; round <= ROUNDS; round++) {
        for (size_t i = 0; i < 64; i++)
            slots[handoff.writing][i] = round;
        handoff_publish(&handoff);
        if (round % 64 == 0)
            sched_yield();
    }
    return unused;
}

static void the_reader_gets_whole_slots_and_the_last_one(void **state)
{
    pthread_t writer;

    (void)state;
    handoff_init(&handoff);
    assert_false(handoff_take(&handoff));
    assert_int_equal(pthread_create(&writer, NULL, publish_all, NULL), 0);
    for (unsigned seen = 0; seen < ROUNDS;) {
        if (!handoff_take(&handoff)) {
            sched_yield();
            continue;
        }
        assert_true(slots[handoff.reading][0] > seen);
        seen = slots[handoff.reading][0];
        for (size_t i = 0; i < 64; i++)
            assert_int_equal(slots[handoff.reading][i], seen);
    }
    pthread_join(writer, NULL);
    assert_false(handoff_take(&handoff));
}

static void write_message(unsigned round)
{
    uint8_t bytes[300];

    memset(bytes, (uint8_t)round, sizeof(bytes));
    tap_write(&tap,
              &(struct traffic){.start_ns = round, .length = 1 + round % 300, .bytes = bytes});
}

static void *write_all(void *unused)
{
    for (unsigned round = 0; round < ROUNDS; round++)
        write_message(round);
    atomic_store(&written, true);
    return unused;
}

/* Reads what there is, and returns the number of gaps. `next` is the round that is due. */
static int read_some(int64_t *next)
{
    uint8_t bytes[TAP_MAX_MESSAGE];
    struct traffic traffic;
    int gaps = 0;

    while (tap_read(&tap, &traffic, bytes)) {
        if (traffic.kind == TRAFFIC_LOST) {
            assert_true(traffic.start_ns > *next);
            *next = traffic.start_ns;
            gaps++;
            continue;
        }
        assert_int_equal(traffic.start_ns, *next);
        assert_int_equal(traffic.length, 1 + *next % 300);
        assert_int_equal(bytes[traffic.length - 1], *next % 256);
        ++*next;
    }
    return gaps;
}

static void the_tap_keeps_order_and_marks_each_gap(void **state)
{
    pthread_t writer;
    int64_t next = 0;

    (void)state;
    assert_int_equal(pthread_create(&writer, NULL, write_all, NULL), 0);
    while (!atomic_load(&written))
        read_some(&next);
    pthread_join(writer, NULL);
    read_some(&next);

    /* With no reader it overflows for certain. */
    for (unsigned round = ROUNDS; round < 2 * ROUNDS; round++)
        write_message(round);
    read_some(&next);
    write_message(2 * ROUNDS);
    assert_int_equal(read_some(&next), 1);
    assert_int_equal(next, 2 * ROUNDS + 1);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_reader_gets_whole_slots_and_the_last_one),
        cmocka_unit_test(the_tap_keeps_order_and_marks_each_gap),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
