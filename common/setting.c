#include "common/setting.h"

#include <ctype.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "common/names.h"
#include "common/utf8.h"

const struct word word_truths[] = {
    {"yes", 1}, {"no", 0}, {"true", 1}, {"false", 0}, {"on", 1},
    {"off", 0}, {"1", 1},  {"0", 0},    {0},
};

static const struct word no_units[] = {{"", 1}, {0}};
static const struct word percent_units[] = {{"", 1}, {"%", 1}, {0}};
static const struct word hertz_units[] = {
    {"", 1}, {"Hz", 1}, {"k", 1e3}, {"kHz", 1e3}, {"M", 1e6}, {"MHz", 1e6}, {0},
};
static const struct word time_units[] = {
    {"", 1}, {"ms", 1e-3}, {"s", 1}, {"m", 60}, {"min", 60}, {"h", 3600}, {"d", 86400}, {0},
};

static const struct word *word_find(const struct word *words, const char *text)
{
    for (; words->text; words++)
        if (strcasecmp(words->text, text) == 0)
            return words;
    return NULL;
}

bool setting_fits(const struct setting_key *key, const char *text, size_t size, struct fault *fault)
{
    return strlen(text) < size ||
           fault_set(fault, FAULT_BAD_REQUEST, "%s is %zu bytes long; the most is %zu", key->name,
                     strlen(text), size - 1);
}

bool setting_read_quantity(const struct setting_type *type, const char *text, double *value)
{
    char *end;
    const double number = strtod(text, &end);
    const struct word *unit = word_find(type->units, end + strspn(end, " "));

    if (end == text || !unit)
        return false;
    *value = number * unit->value;
    return true;
}

bool setting_refuse(const struct setting_key *key, const char *text, struct fault *fault,
                    const char *wanted, ...)
{
    char words[sizeof(fault->message)];
    va_list arguments;

    va_start(arguments, wanted);
    vsnprintf(words, sizeof(words), wanted, arguments);
    va_end(arguments);
    return fault_set(fault, FAULT_BAD_REQUEST, "%s must be %s, not \"%.*s\"", key->name, words,
                     utf8_clip(text, NAMES_MAX_QUOTED), text);
}

static bool text_parse(const struct setting_key *key, const char *text, void *place,
                       struct fault *fault)
{
    if (!setting_fits(key, text, key->size, fault))
        return false;
    memcpy(place, text, strlen(text) + 1);
    return true;
}

static void text_format(const struct setting_key *key, const void *place,
                        char text[SETTING_TEXT_SIZE])
{
    (void)key;
    snprintf(text, SETTING_TEXT_SIZE, "%s", (const char *)place);
}

static bool choice_parse(const struct setting_key *key, const char *text, void *place,
                         struct fault *fault)
{
    const struct word *word = word_find(key->words, text);
    struct names names = {.given = text};

    if (!word) {
        for (word = key->words; word->text; word++)
            names_add(&names, word->text);
        names_refuse(&names, "value", fault);
        return fault_prefix(fault, "%s: ", key->name);
    }
    if (key->size == sizeof(bool))
        *(bool *)place = word->value != 0;
    else
        *(int *)place = (int)word->value;
    return true;
}

static void choice_format(const struct setting_key *key, const void *place,
                          char text[SETTING_TEXT_SIZE])
{
    const int value = key->size == sizeof(bool) ? *(const bool *)place : *(const int *)place;
    const struct word *word = key->words;

    while (word[1].text && word->value != value)
        word++;
    snprintf(text, SETTING_TEXT_SIZE, "%s", word->text);
}

static bool quantity_parse(const struct setting_key *key, const char *text, bool whole,
                           double *value, struct fault *fault)
{
    *value = key->min;
    if (key->word && strcasecmp(text, key->word) == 0)
        return true;
    if (setting_read_quantity(key->type, text, value)) {
        /* 1.1 MHz is whole, though its double is not. */
        if (whole && fabs(*value - round(*value)) < 1e-6)
            *value = round(*value);
        if (*value >= key->min && *value <= key->max && (!whole || *value == round(*value)))
            return true;
    }

    struct fault refusal;

    setting_refuse(key, text, &refusal, "%s from %.10g to %.10g%s%s", key->type->noun,
                   key->word ? 0 : key->min, key->max, key->word ? ", or " : "",
                   key->word ? key->word : "");
    return fault_set(fault, refusal.code, "%s%s", refusal.message,
                     strchr(text, ',') ? "; write numbers without commas, as in 0.5 or 400000"
                                       : "");
}

static bool whole_parse(const struct setting_key *key, const char *text, void *place,
                        struct fault *fault)
{
    double value;

    if (!quantity_parse(key, text, true, &value, fault))
        return false;
    *(int *)place = (int)value;
    return true;
}

static void whole_format(const struct setting_key *key, const void *place,
                         char text[SETTING_TEXT_SIZE])
{
    if (*(const int *)place < 0 && key->word)
        snprintf(text, SETTING_TEXT_SIZE, "%s", key->word);
    else
        snprintf(text, SETTING_TEXT_SIZE, "%d", *(const int *)place);
}

/* What a number in the file is divided by when it is stored. */
static double real_scale(const struct setting_key *key)
{
    return key->type == &setting_percent ? 100 : 1;
}

static bool real_parse(const struct setting_key *key, const char *text, void *place,
                       struct fault *fault)
{
    double value;

    if (!quantity_parse(key, text, false, &value, fault))
        return false;
    *(double *)place = value / real_scale(key);
    return true;
}

static void real_format(const struct setting_key *key, const void *place,
                        char text[SETTING_TEXT_SIZE])
{
    snprintf(text, SETTING_TEXT_SIZE, "%.10g", *(const double *)place * real_scale(key));
}

const struct setting_type setting_text = {text_parse, text_format, .may_be_empty = true};
const struct setting_type setting_choice = {.parse = choice_parse, .format = choice_format};
const struct setting_type setting_whole = {whole_parse, whole_format, .noun = "a whole number",
                                           .units = no_units};
const struct setting_type setting_hertz = {
    whole_parse, whole_format, .noun = "hertz, or a frequency like 400kHz,", .units = hertz_units};
const struct setting_type setting_number = {real_parse, real_format, .noun = "a number",
                                            .units = no_units};
const struct setting_type setting_percent = {real_parse, real_format, .noun = "a percentage",
                                             .units = percent_units};
const struct setting_type setting_seconds = {
    real_parse, real_format, .noun = "seconds, or a time like 10min or 2h,", .units = time_units};

static bool name_matches(const char *given, const char *name)
{
    for (; *given; given++, name++)
        if ((*given == '_' ? '-' : tolower((unsigned char)*given)) != *name)
            return false;
    return *name == '\0';
}

const struct setting_key *setting_find(struct setting_table table, const char *name,
                                       struct fault *fault)
{
    struct names names = {.given = name};

    for (const struct setting_key *key = table.keys; key->name; key++) {
        const bool allowed = key->tunable || !table.tunable_only;

        if (name_matches(name, key->name)) {
            if (allowed)
                return key;
            fault_set(fault, FAULT_BAD_REQUEST, "%s can only be set by a flag or the config file",
                      key->name);
            return NULL;
        }
        if (allowed)
            names_add(&names, key->name);
    }
    names_refuse(&names, table.noun, fault);
    return NULL;
}

const struct setting_key *setting_claim(struct setting_table table, size_t *lines, const char *name,
                                        size_t line, struct fault *fault)
{
    const struct setting_key *key = setting_find(table, name, fault);

    if (!key)
        return NULL;
    if (lines[key - table.keys]) {
        fault_set(fault, FAULT_BAD_REQUEST, "%s is already set on line %zu", key->name,
                  lines[key - table.keys]);
        return NULL;
    }
    lines[key - table.keys] = line;
    return key;
}

bool setting_parse(const struct setting_key *key, const char *text, void *values,
                   struct fault *fault)
{
    if (!*text && (!key->type->may_be_empty || key->min > 0))
        return fault_set(fault, FAULT_BAD_REQUEST, "%s needs a value%s%s", key->name,
                         key->help ? ": " : "", key->help ? key->help : "");
    return key->type->parse(key, text, (char *)values + key->offset, fault);
}

void setting_format(const struct setting_key *key, const void *values, char text[SETTING_TEXT_SIZE])
{
    key->type->format(key, (const char *)values + key->offset, text);
}

void setting_set_initials(const struct setting_key *keys, void *values)
{
    for (const struct setting_key *key = keys; key->name; key++)
        if (key->initial)
            setting_parse(key, key->initial, values, &(struct fault){0});
}
