#include "tools/dashboard/config/types.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "common/gpio_name.h"

#define MAX_SECONDS (7 * 24 * 3600)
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

static bool time_parse(const struct setting_key *key, const char *text, void *place,
                       struct fault *fault)
{
    double seconds = 0;
    const bool read = (key->word && strcasecmp(text, key->word) == 0) ||
                      setting_read_quantity(&setting_seconds, text, &seconds);

    if (!read || !((key->word && seconds == 0) || (seconds >= key->min && seconds <= MAX_SECONDS)))
        return setting_refuse(key, text, fault, "a time from %gs to 7d, such as 10s or 5min%s%s",
                              key->min, key->word ? ", or " : "", key->word ? key->word : "");
    *(double *)place = seconds;
    return true;
}

static void folder_trim(char *folder)
{
    for (size_t end = strlen(folder); end > 1 && folder[end - 1] == '/';)
        folder[--end] = '\0';
}

/* Returns the place for one more name, or NULL with a fault. */
static char *names_extend(const struct setting_key *key, struct config_names *names,
                          const char *name, struct fault *fault)
{
    if (names->count < CONFIG_MAX_NAMES && strlen(name) < CONFIG_PATH_SIZE)
        return names->names[names->count++];
    fault_set(fault, FAULT_LIMIT, "%s takes up to %d names of up to %d bytes", key->name,
              CONFIG_MAX_NAMES, CONFIG_PATH_SIZE - 1);
    return NULL;
}

static bool names_parse(const struct setting_key *key, const char *text, void *place,
                        struct fault *fault)
{
    struct config_names *names = place;
    char list[CONFIG_TEXT_SIZE], *rest = list;

    snprintf(list, sizeof(list), "%s", strcasecmp(text, "auto") == 0 ? "" : text);
    names->count = 0;
    for (char *name; (name = config_list_next(&rest));) {
        char *added = names_extend(key, names, name, fault);

        if (!added)
            return false;
        if (*name == '/' ? strstr(name, " /") : strchr(name, ' '))
            return fault_set(fault, FAULT_BAD_REQUEST, "%s needs commas between its names",
                             key->name);
        folder_trim(name);
        snprintf(added, CONFIG_PATH_SIZE, "%s", name);
    }
    return true;
}

static bool labels_parse(const struct setting_key *key, const char *text, void *place,
                         struct fault *fault)
{
    char list[CONFIG_TEXT_SIZE], *rest = list;

    snprintf(list, sizeof(list), "%s", text);
    for (char *item; (item = config_list_next(&rest));) {
        char *added = names_extend(key, place, item, fault);
        int length = (int)strcspn(item, "=");

        if (!added)
            return false;

        char *folder = item + length + (item[length] == '=');

        folder += strspn(folder, " \t");
        folder_trim(folder);
        while (length > 0 && isspace((unsigned char)item[length - 1]))
            length--;
        if (length == 0 || *folder != '/' || strstr(folder, "=/") || strstr(folder, "= /"))
            return setting_refuse(key, item, fault,
                                  "a list such as \"Films=/mnt/a, Backup=/mnt/b\"");
        snprintf(added, CONFIG_PATH_SIZE, "%.*s=%s", length, item, folder);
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

static bool hours_parse(const struct setting_key *key, const char *text, void *place,
                        struct fault *fault)
{
    struct config_hours *hours = place;

    *hours = (struct config_hours){0};
    if (strcasecmp(text, "none") == 0)
        return true;

    const char *rest = parse_time_of_day(text, &hours->from);
    const char *dash = rest && *rest == '-' ? "-" : EN_DASH;

    if (rest && strncmp(rest, dash, strlen(dash)) == 0 &&
        (rest = parse_time_of_day(skip_space(rest + strlen(dash)), &hours->to)) && !*rest &&
        hours->from != hours->to)
        return true;
    return setting_refuse(key, text, fault,
                          "two different times of day, such as 23:00-07:00, or none");
}

static bool line_parse(const struct setting_key *key, const char *text, void *place,
                       struct fault *fault)
{
    const bool none = strcasecmp(text, "none") == 0;
    struct gpio_name name;

    if (!none && !gpio_parse(text, &name, fault))
        return fault_prefix(fault, "%s: ", key->name);
    return setting_text.parse(key, none ? "" : text, place, fault);
}

/* The text goes into cava's settings, where a quote or a backslash would mean something. */
static bool sound_parse(const struct setting_key *key, const char *text, void *place,
                        struct fault *fault)
{
    const struct setting_key truth = {
        .name = key->name, .type = &setting_choice, .size = sizeof(bool), .words = word_truths};
    bool wanted = strcasecmp(text, "none") != 0;
    const bool is_truth = setting_parse(&truth, text, &wanted, fault);

    if ((wanted && is_truth) || strpbrk(text, "\"\\"))
        return setting_refuse(key, text, fault,
                              "a FIFO's path, an ALSA device such as hw:Loopback,1, pulse or none");
    return setting_text.parse(key, wanted ? text : "", place, fault);
}

const struct setting_type config_sound = {.parse = sound_parse};
const struct setting_type config_time = {.parse = time_parse};
const struct setting_type config_gpio = {.parse = line_parse};
const struct setting_type config_names = {.parse = names_parse};
const struct setting_type config_labels = {.parse = labels_parse};
const struct setting_type config_hours = {.parse = hours_parse};
