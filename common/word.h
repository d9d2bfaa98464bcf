/* The words in the values of settings, such as "yes" or the "min" of "10min". Case is ignored. */
#ifndef COMMON_WORD_H
#define COMMON_WORD_H

#include "common/fault.h"

/* A word and what it stands for: a unit, a choice or a flag. Lists end with one that has none. */
struct word {
    const char *text;
    double value;
};

extern const struct word word_time_units[]; /* in seconds */
extern const struct word word_truths[];

/* The fault begins with `key`, and lists the words. */
bool word_parse(const char *key, const struct word *words, const char *text, double *value,
                struct fault *fault);

/* A number and one of `units`, which has "" if the unit may be left out. */
bool word_parse_quantity(const struct word *units, const char *text, double *value);

#endif
