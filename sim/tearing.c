/* Follows the RAM rows that each data message changed until the scan has shown them. */
#include <string.h>

#include "common/util.h"
#include "sim/model.h"

#define WORD_BITS 64

static bool write_is_open(const struct sim_write *write)
{
    return !write->torn && (write->rows[0] || write->rows[1]);
}

/* Bit n of `rows` stands for row first_row + n. */
void sim_tearing_change(struct sim *sim, unsigned first_row, uint8_t rows)
{
    const uint64_t bits = (uint64_t)rows << first_row % WORD_BITS;

    if (!sim_is_on(sim) || sim->reg.scroll.active)
        return;
    sim->tearing.arriving.rows[first_row / WORD_BITS] |= bits;
    sim->tearing.rows[first_row / WORD_BITS] |= bits;
}

void sim_tearing_end_message(struct sim *sim)
{
    struct sim_tearing *tearing = &sim->tearing;

    if (write_is_open(&tearing->arriving)) {
        if (tearing->count == ARRAY_SIZE(tearing->waiting))
            memmove(tearing->waiting, tearing->waiting + 1,
                    --tearing->count * sizeof(tearing->waiting[0]));
        tearing->waiting[tearing->count++] = tearing->arriving;
    }
    tearing->arriving = (struct sim_write){0};
}

static void write_show(struct sim *sim, struct sim_write *write, unsigned word, uint64_t bit)
{
    if (write->torn || !(write->rows[word] & bit))
        return;
    write->rows[word] &= ~bit;
    write->torn = write->shown && write->scan != sim->report.scans;
    write->shown = true;
    write->scan = sim->report.scans;
    sim->report.torn_scans += write->torn;
}

void sim_tearing_show(struct sim *sim, unsigned row)
{
    struct sim_tearing *tearing = &sim->tearing;
    const unsigned word = row / WORD_BITS;
    const uint64_t bit = UINT64_C(1) << row % WORD_BITS;
    size_t kept = 0;

    if (!(tearing->rows[word] & bit))
        return;
    tearing->rows[word] &= ~bit;
    write_show(sim, &tearing->arriving, word, bit);
    for (size_t i = 0; i < tearing->count; i++) {
        write_show(sim, &tearing->waiting[i], word, bit);
        if (write_is_open(&tearing->waiting[i]))
            tearing->waiting[kept++] = tearing->waiting[i];
    }
    tearing->count = kept;
}

bool sim_tearing_is_pending(const struct sim *sim)
{
    return sim->tearing.count || write_is_open(&sim->tearing.arriving);
}

void sim_tearing_forget(struct sim *sim)
{
    memset(&sim->tearing, 0, sizeof(sim->tearing));
}
