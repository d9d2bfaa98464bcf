#include "tools/dashboard/config/config_value.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "common/gpio_name.h"
#include "common/names.h"
#include "common/utf8.h"

#define QUOTED(text) utf8_clip(text, NAMES_MAX_QUOTED), text
#define EN_DASH "\u2013" /* what a word processor makes of the hyphen in "23:00 - 07:00" */

static const char *skip_space(const char *text)
{
    return text + strspn(text, " \t");
}

char *config_list_next(char **rest)
{
    char *item = *rest + strspn(*rest, ", \t");
    char *end = item + strcspn(item, ",");

    *rest = *end ? end + 1 : end;
    while (end > item && isspace((unsigned char)end[-1]))
        end--;
    *end = '\0';
    return *item ? item : NULL;
}

static bool parse_seconds(const struct config_key *key, const char *text, double *seconds,
                          struct fault *fault)
{
    *seconds = 0;
    if ((key->never && strcasecmp(text, "never") == 0) ||
        (word_parse_quantity(word_time_units, text, seconds) &&
         ((key->never && *seconds == 0) ||
          (*seconds >= key->min && *seconds <= CONFIG_MAX_SECONDS))))
        return true;
    return fault_set(fault, FAULT_BAD_REQUEST,
                     "%s must be a time from %gs to 7d, such as 10s or 5min%s, not \"%.*s\"",
                     key->name, key->min, key->never ? ", or never" : "", QUOTED(text));
}

static bool parse_int(const struct config_key *key, const char *text, int *value,
                      struct fault *fault)
{
    char *end;
    const double number = (double)strtol(text, &end, 10);

    if (*end || number < key->min || number > key->max)
        return fault_set(fault, FAULT_BAD_REQUEST,
                         "%s must be a whole number from %g to %g, not \"%.*s\"", key->name,
                         key->min, key->max, QUOTED(text));
    *value = (int)number;
    return true;
}

static bool parse_names(const struct config_key *key, const char *text, struct config_names *names,
                        struct fault *fault)
{
    char list[CONFIG_TEXT_SIZE], *rest = list;

    snprintf(list, sizeof(list), "%s", strcasecmp(text, "auto") == 0 ? "" : text);
    names->count = 0;
    for (const char *name; (name = config_list_next(&rest));) {
        if (names->count == CONFIG_MAX_NAMES || strlen(name) >= CONFIG_PATH_SIZE)
            return fault_set(fault, FAULT_LIMIT, "%s takes up to %d names of up to %d bytes",
                             key->name, CONFIG_MAX_NAMES, CONFIG_PATH_SIZE - 1);
        if (*name == '/' ? strstr(name, " /") : strchr(name, ' '))
            return fault_set(fault, FAULT_BAD_REQUEST, "%s needs commas between its names",
                             key->name);
        snprintf(names->names[names->count++], CONFIG_PATH_SIZE, "%s", name);
    }
    return true;
}

/* Reads "7", "07:30" or "24:00". Returns what follows, or NULL. */
static const char *parse_time_of_day(const char *text, int *minutes)
{
    char *end;
    const long hour = strtol(text, &end, 10);
    const bool has_minute = *end == ':' && strspn(end + 1, "0123456789") == 2;
    const long minute = has_minute ? strtol(end + 1, &end, 10) : 0;

    if (!isdigit((unsigned char)*text) || hour > 24 || minute > (hour == 24 ? 0 : 59))
        return NULL;
    *minutes = (int)(hour % 24 * 60 + minute);
    return skip_space(end);
}

static bool parse_hours(const struct config_key *key, const char *text, struct config_hours *hours,
                        struct fault *fault)
{
    *hours = (struct config_hours){0};
    if (strcasecmp(text, "none") == 0)
        return true;

    const char *rest = parse_time_of_day(text, &hours->from);
    const char *dash = rest && *rest == '-' ? "-" : EN_DASH;

    if (rest && strncmp(rest, dash, strlen(dash)) == 0 &&
        (rest = parse_time_of_day(skip_space(rest + strlen(dash)), &hours->to)) && !*rest &&
        hours->from != hours->to)
        return true;
    return fault_set(fault, FAULT_BAD_REQUEST,
                     "%s must be two different times of day, such as 23:00-07:00, or none, not "
                     "\"%.*s\"",
                     key->name, QUOTED(text));
}

static bool parse_gpio(const struct config_key *key, const char *text, char *place,
                       struct fault *fault)
{
    struct gpio_name name;

    snprintf(place, CONFIG_TEXT_SIZE, "%s", strcasecmp(text, "none") == 0 ? "" : text);
    return !*place || gpio_parse(text, &name, fault) || fault_prefix(fault, "%s: ", key->name);
}

static bool parse_choice(const struct config_key *key, const char *text, bool *choice,
                         struct fault *fault)
{
    double value = 0;
    const bool known = word_parse(key->name, key->words, text, &value, fault);

    *choice = value != 0;
    return known;
}

bool config_value_parse(const struct config_key *key, const char *text, void *place,
                        struct fault *fault)
{
    if (!*text)
        return fault_set(fault, FAULT_BAD_REQUEST, "%s needs a value", key->name);
    if (strlen(text) >= CONFIG_TEXT_SIZE)
        return fault_set(fault, FAULT_LIMIT, "%s is %zu bytes long; the most is %d", key->name,
                         strlen(text), CONFIG_TEXT_SIZE - 1);
    switch (key->type) {
    case VALUE_GPIO:
        return parse_gpio(key, text, place, fault);
    case VALUE_CHOICE:
        return parse_choice(key, text, place, fault);
    case VALUE_INT:
        return parse_int(key, text, place, fault);
    case VALUE_SECONDS:
        return parse_seconds(key, text, place, fault);
    case VALUE_NAMES:
        return parse_names(key, text, place, fault);
    case VALUE_HOURS:
        return parse_hours(key, text, place, fault);
    case VALUE_TEXT:
        break;
    }
    snprintf(place, CONFIG_TEXT_SIZE, "%s", text);
    return true;
}
