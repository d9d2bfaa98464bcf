/* An error as a user sees it: one of the protocol's codes, and a sentence that names the cause. */
#ifndef COMMON_FAULT_H
#define COMMON_FAULT_H

#include <stdbool.h>

enum fault_code {
    FAULT_BAD_REQUEST, /* malformed, or a value out of range */
    FAULT_UNSUPPORTED, /* this chip, panel or bus can't do it */
    FAULT_CONFLICT,    /* the running mode can't do it, or drives that register itself */
    FAULT_HAZARD,      /* a dangerous or unknown opcode */
    FAULT_DENIED,      /* only root or the daemon's user may */
    FAULT_NOT_FOUND,   /* no such layer, font or file */
    FAULT_LIMIT,       /* over a stated limit */
    FAULT_OFFLINE,     /* the panel does not answer */
    FAULT_TIMEOUT,
    FAULT_SYSTEM, /* the operating system refused */
    FAULT_CODE_COUNT,
};

struct fault {
    enum fault_code code;
    char message[400];
    /* If the fault is that of one step of a batch: */
    bool in_step;
    int step;     /* its index */
    int cause_at; /* where the message goes on after it has named the step */
};

/* Always returns false, so that a check can end in `return fault_set(...)`. */
__attribute__((format(printf, 3, 4))) bool fault_set(struct fault *fault, enum fault_code code,
                                                     const char *format, ...);

/* Puts context such as "line 3: " in front of the message. Always returns false. */
__attribute__((format(printf, 2, 3))) bool fault_prefix(struct fault *fault, const char *format,
                                                        ...);

/* Notes that the fault is that of a batch's step. fault_prefix() keeps this true. */
void fault_blame_step(struct fault *fault, int step, int cause_at);

const char *fault_code_name(enum fault_code code);

#endif
