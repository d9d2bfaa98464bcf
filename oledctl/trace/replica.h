/* The simulated panel that a trace is played to. */
#ifndef OLEDCTL_TRACE_REPLICA_H
#define OLEDCTL_TRACE_REPLICA_H

#include "oledctl/trace/survey.h"
#include "sim/sim.h"

/*
 * As after power-on, but with black RAM. If the trace begins after the init, it has had the usual
 * one at time 0. NULL with a fault.
 */
struct sim *replica_create(const struct survey *survey, struct fault *fault);

#endif
