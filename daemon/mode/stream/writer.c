#include "daemon/mode/stream/writer.h"

#include <string.h>

#include "daemon/mode/stream/seam.h"

#define RUN_MESSAGES 2
#define LAUNCH_MESSAGES 4
#define MAX_TAIL_RUNS ((BUS_MAX_MESSAGES - LAUNCH_MESSAGES) / RUN_MESSAGES)

/* Only the quickest of this many cycles counts, as a late wake-up now and then is no overhead. */
#define WINDOW_CYCLES 25
/* The estimate is lowered only after this many windows on time, as each try moves some gray. */
#define ON_TIME_WINDOWS 20
#define MARGIN_NS (20 * MICROSECOND)

/* Call once a cycle, with a time at the same point of each. */
static void overhead_follow(struct overhead *overhead, int64_t now_ns, int64_t period_ns, int slots)
{
    const int64_t cycle_ns = now_ns - overhead->last_ns;
    int64_t excess_ns;

    overhead->last_ns = now_ns;
    overhead->quickest_ns = overhead->cycles == 0 ? cycle_ns : MIN(overhead->quickest_ns, cycle_ns);
    if (++overhead->cycles < WINDOW_CYCLES)
        return;
    overhead->cycles = 0;
    excess_ns = overhead->quickest_ns / slots - period_ns;
    if (excess_ns > 0) {
        overhead->slot_ns = MIN(overhead->slot_ns + excess_ns + MARGIN_NS, period_ns / 2);
        overhead->on_time_windows = 0;
    } else if (++overhead->on_time_windows == ON_TIME_WINDOWS) {
        overhead->slot_ns = MAX(overhead->slot_ns * 7 / 8 - MARGIN_NS, 0);
        overhead->on_time_windows = 0;
    }
}

static void copy_columns(uint8_t *to, const uint8_t *from, struct columns set)
{
    for (struct run run = {0, 0}; columns_next_run(set, 0, &run);)
        memcpy(to + run.start, from + run.start, (size_t)(run.end - run.start));
}

static void blend_seam(const struct picture *picture, const struct page_set *gray, int page,
                       struct columns set, uint8_t *bytes)
{
    const uint8_t *stand_in = picture->image + page * PAGE_BYTES;

    for (struct run run = {0, 0}; columns_next_run(set, 0, &run);) {
        for (int column = run.start; column < run.end; column++)
            bytes[column] ^=
                (bytes[column] ^ stand_in[column]) & seam_pixels(picture, gray, page, column);
    }
}

/* Takes each chosen byte from the slot's plane or from the stand-in, and leaves the rest alone. */
static void compose(struct writer *writer, const struct slot *slot, const struct page_set *chosen)
{
    const struct picture *picture = slot->picture;
    const struct page_set *gray = &writer->budget.gray;
    const int turn = slot->drive->alternates ? (int)(slot->cycle % 2) : 0;
    const uint8_t *plane = picture->planes[turn * slot->drive->slots + slot->index];

    memcpy(writer->image, slot->ram->bytes, PLANE_BYTES);
    for (int page = 0; page < PAGES; page++) {
        const int base = page * PAGE_BYTES;
        const struct columns streamed = columns_and(chosen->pages[page], gray->pages[page]);

        copy_columns(writer->image + base, picture->image + base,
                     columns_without(chosen->pages[page], streamed));
        copy_columns(writer->image + base, plane + base, streamed);
        if (seam_is_near(picture, gray, page))
            blend_seam(picture, gray, page, streamed, writer->image + base);
        writer->sent.pages[page] =
            columns_and(ram_dirty(slot->ram, writer->image, page), chosen->pages[page]);
    }
}

/* The position within a page up to which its runs can be written in a time. */
static int reach(const struct writer *writer, int page, int64_t room_ns)
{
    const struct timetable *table = &writer->table;

    for (struct run run = {0, 0}; columns_next_run(writer->sent.pages[page], 0, &run);) {
        const int length = run.end - run.start;
        const int fitting = (int)wire_payload_in(table->wire, room_ns - table->run_ns);

        if (fitting < length)
            return page * PAGE_BYTES + run.start + fitting;
        room_ns -= timetable_run_ns(table, run);
    }
    return (page + 1) * PAGE_BYTES;
}

/* The position from which a page's runs fit into a time, once the head has begun that run. */
static int reach_back(const struct writer *writer, int page, int64_t room_ns)
{
    const struct timetable *table = &writer->table;
    int64_t rest_ns = 0;
    struct run run;

    for (run = (struct run){0, 0}; columns_next_run(writer->sent.pages[page], 0, &run);)
        rest_ns += timetable_run_ns(table, run);
    for (run = (struct run){0, 0}; columns_next_run(writer->sent.pages[page], 0, &run);) {
        rest_ns -= timetable_run_ns(table, run);
        if (rest_ns <= room_ns)
            break;
    }
    return page * PAGE_BYTES +
           MAX(run.end - (int)wire_payload_in(table->wire, room_ns - rest_ns), run.start + 1);
}

/* The first position from which a tail still meets every deadline. */
static int earliest_split(const struct writer *writer, const int64_t cost_ns[PAGES])
{
    const struct timetable *table = &writer->table;
    int64_t room_ns = INT64_MAX;
    int runs = 0;

    for (int page = PAGES - 1; page >= 0; page--) {
        const int end = (page + 1) * PAGE_BYTES;

        if (cost_ns[page] == 0)
            continue;
        for (struct run run = {0, 0}; columns_next_run(writer->sent.pages[page], 0, &run);)
            runs++;
        room_ns = MIN(room_ns, table->tail_ns[page]);
        if (runs > MAX_TAIL_RUNS || room_ns <= 0)
            return end;
        if (cost_ns[page] > room_ns)
            return reach_back(writer, page, room_ns);
        room_ns -= cost_ns[page];
    }
    return 0;
}

/*
 * Puts into the head all that it has time for, and more if the tail could not take the rest; the
 * launch then waits. Returns the latest start that costs the head no time, so that it needs just
 * one wake-up.
 */
static int64_t plan_head(struct writer *writer, const struct slot *slot,
                         const int64_t cost_ns[PAGES], int64_t now_ns)
{
    const struct timetable *table = &writer->table;
    const int64_t limit_ns = slot->launch_ns - WIRE_TRANSFER_NS - writer->overhead.slot_ns / 2;
    const int earliest = earliest_split(writer, cost_ns);
    int64_t start_ns = now_ns, busy_ns = 0;

    writer->split = PLANE_BYTES;
    for (int page = 0; page < PAGES && page * PAGE_BYTES < writer->split; page++) {
        const int64_t begin_ns = MAX(start_ns + busy_ns, slot->opened_ns + table->release_ns[page]);

        if (cost_ns[page] == 0)
            continue;
        if (writer->split == PLANE_BYTES && begin_ns + cost_ns[page] > limit_ns)
            writer->split = MAX(reach(writer, page, limit_ns - begin_ns), earliest);
        if (writer->split > page * PAGE_BYTES)
            start_ns = begin_ns - busy_ns;
        busy_ns += cost_ns[page];
    }
    return start_ns;
}

/* The part of a page's runs that is still to be written, up to position `end`. */
static struct columns unwritten(const struct writer *writer, int page, int end)
{
    const int base = page * PAGE_BYTES;

    return columns_and(writer->sent.pages[page],
                       columns_range(MAX(writer->next - base, 0), MAX(end - base, 0)));
}

/* A run that is cut at `end` is addressed whole, so that the rest of it needs no command. */
static void write_page(struct writer *writer, struct ram *ram, int page, int end,
                       struct batch *batch)
{
    const struct columns rest = unwritten(writer, page, PLANE_BYTES);
    const int limit = end - page * PAGE_BYTES;
    const bool flows = writer->table.flows && page + 1 < PAGES &&
                       memcmp(&rest, &writer->sent.pages[page + 1], sizeof(rest)) == 0;

    for (struct run run = {0, 0}; columns_next_run(rest, 0, &run) && run.start < limit;) {
        const bool more = columns_any(columns_without(rest, columns_range(0, run.end)));
        const bool alone = columns_count(rest) == run.end - run.start;
        const struct window window = {run.start, page, run.end - run.start, flows && alone ? 2 : 1,
                                      more};

        ram_seek(ram, &window, batch);
        ram_put(ram, writer->image, MIN(run.end, limit) - run.start, batch);
    }
    writer->next = MIN(end, (page + 1) * PAGE_BYTES);
}

static int64_t plan_slot(struct writer *writer, const struct slot *slot, int64_t now_ns)
{
    struct page_set chosen;
    int64_t cost_ns[PAGES];

    if (slot->index == 0 && slot->drive->streams)
        overhead_follow(&writer->overhead, slot->opened_ns, slot->period_ns, slot->drive->slots);
    timetable_make(&writer->table, slot->target, slot->drive,
                   slot->period_ns - writer->overhead.slot_ns, slot->picture->has_copper);
    budget_slot(&writer->budget, slot, &writer->table, &chosen);
    compose(writer, slot, &chosen);
    /* Sending only the changed bytes can cost more, if each page then needs its own address. */
    if (timetable_total_ns(&writer->table, &writer->sent) >
        timetable_total_ns(&writer->table, &chosen))
        writer->sent = chosen;
    timetable_price(&writer->table, &writer->sent, cost_ns);
    writer->next = 0;
    return plan_head(writer, slot, cost_ns, now_ns);
}

/* A batch goes on to the next page only if even the fastest bus can't get there too early. */
bool writer_prepare(struct writer *writer, const struct slot *slot, int64_t now_ns,
                    struct batch *batch)
{
    batch->not_before_ns = writer->in_head ? now_ns : plan_slot(writer, slot, now_ns);
    writer->in_head = false;
    for (int page = 0; page < PAGES; page++) {
        const int64_t release_ns = slot->opened_ns + writer->table.release_ns[page];

        if (!columns_any(unwritten(writer, page, writer->split)))
            continue;
        if (batch->count == 0) {
            batch->not_before_ns = MAX(batch->not_before_ns, release_ns);
        } else if (batch->not_before_ns + batch_least_ns(batch) < release_ns) {
            writer->in_head = true;
            break;
        }
        write_page(writer, slot->ram, page, writer->split, batch);
    }
    return writer->in_head;
}

/* The split may cut one run in two. */
int writer_most_messages(const struct writer *writer)
{
    int runs = 1;

    for (int page = 0; page < PAGES; page++) {
        for (struct run run = {0, 0}; columns_next_run(writer->sent.pages[page], 0, &run);)
            runs++;
    }
    return runs * RUN_MESSAGES + LAUNCH_MESSAGES;
}

void writer_add_tail(struct writer *writer, struct ram *ram, struct batch *batch)
{
    for (int page = writer->split / PAGE_BYTES; page < PAGES; page++)
        write_page(writer, ram, page, PLANE_BYTES, batch);
}
