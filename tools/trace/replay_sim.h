/* The simulated panel that a trace is played to. */
#ifndef TOOLS_TRACE_REPLAY_SIM_H
#define TOOLS_TRACE_REPLAY_SIM_H

#include "sim/sim.h"
#include "tools/trace/analysis.h"

/*
 * As after power-on, but with black RAM. If the trace begins after the init, it has had the usual
 * one at time 0. NULL with a fault.
 */
struct sim *replay_sim_create(const struct analysis *analysis, struct fault *fault);

/* Sends the usual init of the identity's panel: upright, and with the display on. */
void replay_sim_set_up(struct sim *sim, const struct identity *identity);

/* Sends a whole command at the present time, with its arguments as data if the chip wants that. */
void replay_sim_command(struct sim *sim, const struct identity *identity, const uint8_t *bytes,
                        size_t length);

#endif
