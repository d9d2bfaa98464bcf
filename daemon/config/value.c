/* A key's value to and from text. */
#include <ctype.h>
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "common/names.h"
#include "common/utf8.h"
#include "common/util.h"
#include "common/word.h"
#include "daemon/config/config.h"
#include "daemon/log.h"

enum {
    /* The I2C specification reserves the addresses outside this range. */
    ADDRESS_FIRST = 0x08,
    ADDRESS_LAST = 0x77,
    /* Modules are labelled with the address shifted left, as it goes over the wire. */
    LABEL_3C = 0x78,
    LABEL_3D = 0x7a,
};

static const struct word no_units[] = {{"", 1}, {0}};
static const struct word percent_units[] = {{"", 1}, {"%", 1}, {0}};
static const struct word hz_units[] = {
    {"", 1}, {"Hz", 1}, {"k", 1e3}, {"kHz", 1e3}, {"M", 1e6}, {"MHz", 1e6}, {0},
};
static const struct word dithers[] = {
    {"auto", DITHER_AUTO},
    {"ordered", DITHER_ORDERED},
    {"diffusion", DITHER_DIFFUSION},
    {"none", DITHER_NONE},
    {0},
};
static const struct word mirrors[] = {
    {"none", MIRROR_NONE},
    {"horizontal", MIRROR_HORIZONTAL},
    {"vertical", MIRROR_VERTICAL},
    {0},
};
static const struct word quirks[] = {
    {"no-9a", SIM_NO_9A},
    {"mux0-fails", SIM_MUX0_FAILS},
    {"mux-restarts", SIM_MUX_RESTARTS},
    {"on-restarts", SIM_ON_RESTARTS},
    {"contrast0-black", SIM_CONTRAST0_BLACK},
    {"weak-contrast", SIM_WEAK_CONTRAST},
    {"row-droop", SIM_ROW_DROOP},
    {"none", 0},
    {0},
};

static const struct quantity {
    const char *noun;
    const struct word *units;
    bool whole;
} quantities[] = {
    [VALUE_INT] = {"a whole number", no_units, true},
    [VALUE_NUMBER] = {"a number", no_units, false},
    [VALUE_PERCENT] = {"a percentage", percent_units, false},
    [VALUE_SECONDS] = {"seconds, or a time like 10min or 2h,", word_time_units, false},
    [VALUE_HZ] = {"hertz, or a frequency like 400kHz,", hz_units, true},
};

static const char *word_for(const struct word *words, double value)
{
    while (words[1].text && words->value != value)
        words++;
    return words->text;
}

static bool parse_quirks(const struct config_key *key, const char *text, double *value,
                         struct fault *fault)
{
    char list[CONFIG_VALUE_SIZE], *rest = NULL;
    unsigned set = 0;

    snprintf(list, sizeof(list), "%s", text);
    for (char *name = strtok_r(list, ", ", &rest); name; name = strtok_r(NULL, ", ", &rest)) {
        if (!word_parse(key->name, quirks, name, value, fault))
            return false;
        set |= (unsigned)*value;
    }
    *value = set;
    return true;
}

static bool parse_quantity(const struct config_key *key, const char *text, double *value,
                           struct fault *fault)
{
    const struct quantity *quantity = &quantities[key->type];

    if (word_parse_quantity(quantity->units, text, value)) {
        /* 1.1 MHz is whole, though its double is not. */
        if (quantity->whole && fabs(*value - round(*value)) < 1e-6)
            *value = round(*value);
        if (*value >= key->min && *value <= key->max &&
            (!quantity->whole || *value == round(*value)))
            return true;
    }
    return fault_set(
        fault, FAULT_BAD_REQUEST, "%s must be %s from %.10g to %.10g%s%s, not \"%.*s\"%s",
        key->name, quantity->noun, key->word ? 0 : key->min, key->max, key->word ? ", or " : "",
        key->word ? key->word : "", utf8_clip(text, NAMES_MAX_QUOTED), text,
        strchr(text, ',') ? "; write numbers without commas, as in 0.5 or 400000" : "");
}

/* i2cdetect prints "3c", so hex needs no 0x where a letter gives it away. */
static bool parse_address(const struct config_key *key, const char *text, double *value,
                          struct fault *fault)
{
    const bool decimal = text[strspn(text, "0123456789")] == '\0';
    char *end;
    const long address = strtol(text, &end, decimal ? 10 : 16);
    const bool label = address == LABEL_3C || address == LABEL_3D;

    if (strcmp(text, "78") == 0)
        return fault_set(fault, FAULT_BAD_REQUEST,
                         "%s 78 could be hex or decimal; write 0x78 or 0x4e", key->name);
    if (*end || (!label && (address < ADDRESS_FIRST || address > ADDRESS_LAST)))
        return fault_set(fault, FAULT_BAD_REQUEST,
                         "%s must be from 0x%02x to 0x%02x, usually 0x3c or 0x3d, not \"%.*s\"",
                         key->name, ADDRESS_FIRST, ADDRESS_LAST, utf8_clip(text, NAMES_MAX_QUOTED),
                         text);
    if (label)
        log_info("%s 0x%02lx is the 8-bit form of 0x%02lx; using that", key->name, address,
                 address >> 1);
    *value = (double)(label ? address >> 1 : address);
    return true;
}

static bool parse_text(const struct config_key *key, const char *text, char *place,
                       struct fault *fault)
{
    const size_t length = strlen(text);

    if (length >= key->size)
        return fault_set(fault, FAULT_BAD_REQUEST, "%s is %zu bytes long; the most is %zu",
                         key->name, length, key->size - 1);
    for (size_t i = 0; i < length; i++)
        if (iscntrl((unsigned char)text[i]))
            return fault_set(fault, FAULT_BAD_REQUEST, "%s holds a control character", key->name);
    for (size_t i = 0; i <= length; i++)
        place[i] = (char)(key->type == VALUE_NAME ? tolower((unsigned char)text[i]) : text[i]);
    return true;
}

static bool parse_scalar(const struct config_key *key, const char *text, double *value,
                         struct fault *fault)
{
    if (key->word && strcasecmp(text, key->word) == 0) {
        *value = key->min;
        return true;
    }
    switch (key->type) {
    case VALUE_BOOL:
        return word_parse(key->name, word_truths, text, value, fault);
    case VALUE_DITHER:
        return word_parse(key->name, dithers, text, value, fault);
    case VALUE_MIRROR:
        return word_parse(key->name, mirrors, text, value, fault);
    case VALUE_QUIRKS:
        return parse_quirks(key, text, value, fault);
    case VALUE_ADDRESS:
        return parse_address(key, text, value, fault);
    default:
        return parse_quantity(key, text, value, fault);
    }
}

static void store_scalar(enum value_type type, double value, void *place)
{
    switch (type) {
    case VALUE_BOOL:
        *(bool *)place = value != 0;
        break;
    case VALUE_INT:
        *(int *)place = (int)value;
        break;
    case VALUE_HZ:
        *(uint32_t *)place = (uint32_t)value;
        break;
    case VALUE_ADDRESS:
        *(uint8_t *)place = (uint8_t)value;
        break;
    case VALUE_DITHER:
        *(enum dither *)place = (enum dither)value;
        break;
    case VALUE_MIRROR:
        *(enum mirror *)place = (enum mirror)value;
        break;
    case VALUE_QUIRKS:
        *(unsigned *)place = (unsigned)value;
        break;
    default:
        *(double *)place = type == VALUE_PERCENT ? value / 100 : value;
    }
}

bool config_parse(struct config *config, const struct config_key *key, const char *text,
                  struct fault *fault)
{
    char *place = (char *)config + key->offset;
    const bool is_text = key->type == VALUE_TEXT || key->type == VALUE_NAME;
    double value = 0;

    if (!*text && (is_text ? key->min > 0 : key->type != VALUE_QUIRKS))
        return fault_set(fault, FAULT_BAD_REQUEST, "%s needs a value: %s", key->name, key->help);
    if (is_text)
        return parse_text(key, text, place, fault);
    if (!parse_scalar(key, text, &value, fault))
        return false;
    store_scalar(key->type, value, place);
    return true;
}

static void format_quirks(unsigned set, char *text)
{
    char *end = text;

    *end = '\0';
    for (const struct word *quirk = quirks; quirk->text; quirk++)
        if (set & (unsigned)quirk->value)
            end = stpcpy(stpcpy(end, end == text ? "" : ","), quirk->text);
}

void config_format(const struct config *config, const struct config_key *key,
                   char text[CONFIG_VALUE_SIZE])
{
    const void *place = (const char *)config + key->offset;
    const size_t size = CONFIG_VALUE_SIZE;

    switch (key->type) {
    case VALUE_TEXT:
    case VALUE_NAME:
        snprintf(text, size, "%s", (const char *)place);
        break;
    case VALUE_BOOL:
        snprintf(text, size, "%s", word_for(word_truths, *(const bool *)place));
        break;
    case VALUE_DITHER:
        snprintf(text, size, "%s", word_for(dithers, *(const enum dither *)place));
        break;
    case VALUE_MIRROR:
        snprintf(text, size, "%s", word_for(mirrors, *(const enum mirror *)place));
        break;
    case VALUE_QUIRKS:
        format_quirks(*(const unsigned *)place, text);
        break;
    case VALUE_INT:
        if (*(const int *)place < 0 && key->word)
            snprintf(text, size, "%s", key->word);
        else
            snprintf(text, size, "%d", *(const int *)place);
        break;
    case VALUE_ADDRESS:
        if (*(const uint8_t *)place == 0 && key->word)
            snprintf(text, size, "%s", key->word);
        else
            snprintf(text, size, "0x%02x", *(const uint8_t *)place);
        break;
    case VALUE_HZ:
        snprintf(text, size, "%" PRIu32, *(const uint32_t *)place);
        break;
    case VALUE_PERCENT:
        snprintf(text, size, "%.10g", *(const double *)place * 100);
        break;
    case VALUE_NUMBER:
    case VALUE_SECONDS:
        snprintf(text, size, "%.10g", *(const double *)place);
        break;
    }
}
