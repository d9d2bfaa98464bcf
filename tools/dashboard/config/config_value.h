/* A setting's value, from text. */
#ifndef TOOLS_DASHBOARD_CONFIG_VALUE_H
#define TOOLS_DASHBOARD_CONFIG_VALUE_H

#include "common/word.h"
#include "tools/dashboard/config/config.h"

#define CONFIG_MAX_SECONDS (7 * 24 * 3600)

enum value_type {
    VALUE_TEXT,    /* char[CONFIG_TEXT_SIZE] */
    VALUE_GPIO,    /* the same, and empty for "none" */
    VALUE_CHOICE,  /* bool */
    VALUE_INT,     /* int */
    VALUE_SECONDS, /* double */
    VALUE_NAMES,   /* struct config_names */
    VALUE_HOURS,   /* struct config_hours */
};

struct config_key {
    const char *name;
    enum value_type type;
    unsigned offset;
    const char *initial; /* the default, as a file would give it; or NULL */
    double min, max;
    bool never;               /* "never" and 0 are allowed, and stored as 0 */
    const struct word *words; /* of a choice */
};

/* Stores into `place`. A fault's message begins with the key's name. */
bool config_value_parse(const struct config_key *key, const char *text, void *place,
                        struct fault *fault);

/* Cuts the next item off a list with commas, without the spaces around it. NULL at the end. */
char *config_list_next(char **rest);

#endif
