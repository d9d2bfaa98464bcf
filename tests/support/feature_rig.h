/* For the tests of the controller's features. */
#ifndef TESTS_SUPPORT_FEATURE_RIG_H
#define TESTS_SUPPORT_FEATURE_RIG_H

#include "tests/support/cards.h"

#define ALL ((struct display_rect){0})

/* Both take a call that sets a `fault` of the caller's. */
#define assert_done(call)                  \
    do {                                   \
        if (!(call))                       \
            fail_msg("%s", fault.message); \
    } while (0)
#define assert_refused(call, code_, part)     \
    do {                                      \
        assert_false(call);                   \
        assert_contains(fault.message, part); \
        assert_int_equal(fault.code, code_);  \
    } while (0)

/* In `mono` unless the setup says otherwise, with a black-and-white card on the glass. */
static inline struct rig *open_with(struct rig_setup setup, struct card *card)
{
    struct rig *rig;

    setup.mode = setup.mode ? setup.mode : "mono";
    rig = rig_open(&setup);
    card_random(card, rig, 1, 0);
    rig_show(rig, card->canvas);
    return rig;
}

/* Whatever a feature did to RAM, sending the same frame again must mend. */
static inline void close_with(struct rig *rig, const struct card *card)
{
    rig_show(rig, card->canvas);
    assert_shows(rig, card);
    rig_assert_unharmed(rig);
    rig_close(rig);
}

#endif
