#include "daemon/mode/drag.h"

#include "proto/util.h"

/* Only the quickest cycle of a spell counts: a late wake-up now and then is no drag. */
#define SPELL_CYCLES 25
/* Giving time back is a guess that may move a few bytes of gray, so it is rare. */
#define CALM_SPELLS 20
#define MARGIN_NS (20 * MICROSECOND)

void drag_follow(struct drag *drag, int64_t now_ns, int64_t period_ns, int slots)
{
    const int64_t cycle_ns = now_ns - drag->last_ns;
    int64_t excess_ns;

    drag->last_ns = now_ns;
    drag->quickest_ns = drag->cycles == 0 ? cycle_ns : MIN(drag->quickest_ns, cycle_ns);
    if (++drag->cycles < SPELL_CYCLES)
        return;
    drag->cycles = 0;
    excess_ns = drag->quickest_ns / slots - period_ns;
    if (excess_ns > 0) {
        drag->slot_ns = MIN(drag->slot_ns + excess_ns + MARGIN_NS, period_ns / 2);
        drag->calm_spells = 0;
    } else if (++drag->calm_spells == CALM_SPELLS) {
        drag->slot_ns = MAX(drag->slot_ns * 7 / 8 - MARGIN_NS, 0);
        drag->calm_spells = 0;
    }
}
