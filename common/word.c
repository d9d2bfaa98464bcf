#include "common/word.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "common/names.h"

const struct word word_time_units[] = {
    {"", 1}, {"ms", 1e-3}, {"s", 1}, {"m", 60}, {"min", 60}, {"h", 3600}, {"d", 86400}, {0},
};
const struct word word_truths[] = {
    {"yes", 1}, {"no", 0}, {"true", 1}, {"false", 0}, {"on", 1},
    {"off", 0}, {"1", 1},  {"0", 0},    {0},
};

static const struct word *word_find(const struct word *words, const char *text)
{
    for (; words->text; words++)
        if (strcasecmp(words->text, text) == 0)
            return words;
    return NULL;
}

bool word_parse(const char *key, const struct word *words, const char *text, double *value,
                struct fault *fault)
{
    const struct word *word = word_find(words, text);
    struct names names = {.given = text};

    if (word) {
        *value = word->value;
        return true;
    }
    for (; words->text; words++)
        names_add(&names, words->text);
    names_refuse(&names, "value", fault);
    return fault_prefix(fault, "%s: ", key);
}

bool word_parse_quantity(const struct word *units, const char *text, double *value)
{
    char *end;
    const double number = strtod(text, &end);
    const struct word *unit = word_find(units, end + strspn(end, " "));

    if (end == text || !unit)
        return false;
    *value = number * unit->value;
    return true;
}
