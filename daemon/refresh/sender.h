/*
 * Sends a scene's queued commands, in order, in the time that the picture leaves.
 * report.commands_done tells how far it has got. Errors are left in refresh->link.
 */
#ifndef DAEMON_REFRESH_SENDER_H
#define DAEMON_REFRESH_SENDER_H

#include <stdbool.h>
#include <stdint.h>

struct refresh;

struct sender {
    uint64_t sent;      /* the number of the last command that went out in full */
    uint64_t repeating; /* the number of the last command that went out at all */
    int repeats;        /* how often that one has gone out */
    uint64_t forced;    /* the serial of the last request of which a forced command went out */
    int64_t delay_allowed_ns; /* from then on, even a launch that is behind may be delayed */
};

/* Sends what fits between the end of the running scan and the next launch. */
void sender_run_parked(struct refresh *refresh);
/* For a chip that scans by itself or is off: sends for a short time. */
void sender_run_free(struct refresh *refresh);
/* Commands that were queued before an init or a change of power was asked for go out before it. */
bool sender_has_earlier(const struct refresh *refresh);
void sender_run_earlier(struct refresh *refresh);
/* Call before the loop ends: sends all but the edits of RAM. */
void sender_run_all(struct refresh *refresh);

/*
 * After a failed transfer the request that was being sent starts again, unless a forced command of
 * it has gone out. If the panel is offline, the whole queue is given up.
 */
void sender_note_failure(struct refresh *refresh, bool offline);

/* Whether every command up to this number has been sent or has become needless. */
bool sender_has_reached(const struct refresh *refresh, uint64_t number);
/* In `raw` the power is a command too, so an init leaves it as the next command should find it. */
bool sender_expects_power(const struct refresh *refresh);
bool sender_will_set_contrast(const struct refresh *refresh);

#endif
