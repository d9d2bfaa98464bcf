/*
 * Settings as a table: each row names a key, its type and its place in the program's own struct.
 * oledd and oled-dashboard both read theirs through this.
 */
#ifndef COMMON_SETTING_H
#define COMMON_SETTING_H

#include <stddef.h>

#include "common/fault.h"

#define SETTING_TEXT_SIZE 512 /* holds what setting_format() writes */

/* Starts a row, for a member of `owner`. */
#define SETTING(name_, type_, owner, member)                              \
    .name = (name_), .type = &(type_), .offset = offsetof(owner, member), \
    .size = sizeof(((owner *)NULL)->member)

/* A word and what it stands for, in any letter case. Lists end with one that has no text. */
struct word {
    const char *text;
    double value;
};

extern const struct word word_truths[];

/* A table ends with a row that has no name. */
struct setting_key {
    const char *name;
    const struct setting_type *type;
    size_t offset, size;
    const char *initial;      /* the default, as a file would give it; may be NULL */
    double min, max;          /* of a number, or the least length of a text */
    const char *word;         /* one that stands for `min`, such as "auto"; may be NULL */
    const struct word *words; /* of a choice */

    /* For a program whose keys are flags too, and change while it runs. */
    const char *argument, *help;
    const char *heading; /* on the first key of each group */
    bool tunable;        /* a client may set it */
    int effect;          /* what it takes for a new value to come into force */
};

/* A program adds types of its own to those below. */
struct setting_type {
    /* A fault's message begins with the key's name. */
    bool (*parse)(const struct setting_key *key, const char *text, void *place,
                  struct fault *fault);
    /* What it writes, `parse` reads. NULL if the program never writes this type. */
    void (*format)(const struct setting_key *key, const void *place, char text[SETTING_TEXT_SIZE]);
    bool may_be_empty; /* unless the key has a `min` */

    const char *noun;         /* of a quantity, for messages */
    const struct word *units; /* the same; "" is among them if the unit may be left out */
};

extern const struct setting_type setting_text;                 /* char[] */
extern const struct setting_type setting_choice;               /* bool, int or an enum */
extern const struct setting_type setting_whole, setting_hertz; /* int or uint32_t */
/* double. A percentage is stored as a fraction. */
extern const struct setting_type setting_number, setting_percent, setting_seconds;

struct setting_table {
    const struct setting_key *keys;
    const char *noun;  /* what messages call a key */
    bool tunable_only; /* the other keys are refused */
};

/* Letter case is ignored, and '_' is taken for '-'. NULL with a fault. */
const struct setting_key *setting_find(struct setting_table table, const char *name,
                                       struct fault *fault);

/* Finds a key of a file and notes its line in `lines`, which has one for each key. It may come
 * once. */
const struct setting_key *setting_claim(struct setting_table table, size_t *lines, const char *name,
                                        size_t line, struct fault *fault);

/* `values` is the struct that the table describes. */
bool setting_parse(const struct setting_key *key, const char *text, void *values,
                   struct fault *fault);
void setting_format(const struct setting_key *key, const void *values,
                    char text[SETTING_TEXT_SIZE]);
void setting_set_initials(const struct setting_key *keys, void *values);

/* The parts that types are made of. */

/* Whether the text fits a buffer of that size. */
bool setting_fits(const struct setting_key *key, const char *text, size_t size,
                  struct fault *fault);
/* A number with one of the type's units. */
bool setting_read_quantity(const struct setting_type *type, const char *text, double *value);
/* Sets `KEY must be WANTED, not "TEXT"`. Always returns false. */
__attribute__((format(printf, 4, 5))) bool setting_refuse(const struct setting_key *key,
                                                          const char *text, struct fault *fault,
                                                          const char *wanted, ...);

#endif
