/*
 * Everything that can be set. One table of keys drives the flags, --help, the config file, the
 * profile and the `configure` request.
 */
#ifndef DAEMON_CONFIG_CONFIG_H
#define DAEMON_CONFIG_CONFIG_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "common/fault.h"
#include "daemon/canvas/compositor.h"
#include "daemon/display/display.h"

#define CONFIG_MAX_KEYS 64 /* a set of keys is a uint64_t */
#define CONFIG_VALUE_SIZE 512

struct config {
    struct display_config display;
    struct compositor_config compositor;
    char socket[108]; /* sun_path */
    char socket_group[64];
    char profile[CONFIG_VALUE_SIZE];
    double client_timeout;
    bool restrict_registers;
};

enum value_type {
    VALUE_TEXT,
    VALUE_NAME, /* text in any letter case */
    VALUE_BOOL,
    VALUE_INT,
    VALUE_NUMBER,
    VALUE_PERCENT, /* stored as a fraction */
    VALUE_SECONDS,
    VALUE_HZ,
    VALUE_ADDRESS,
    VALUE_DITHER,
    VALUE_MIRROR,
    VALUE_QUIRKS,
};

/* What it takes for a new value to come into force. */
enum key_effect {
    EFFECT_REOPEN,
    EFFECT_MODE,
    EFFECT_BRIGHTNESS,
    EFFECT_DITHER,
    EFFECT_COMPOSITOR,
    EFFECT_RESTART,
    EFFECT_NONE,
};

struct config_key {
    const char *name;
    const char *argument; /* as --help names it */
    size_t offset, size;  /* within struct config */
    enum value_type type;
    enum key_effect effect;
    double min, max;     /* of a number, or the least length of a text */
    const char *word;    /* a word that stands for `min`, such as "auto"; may be NULL */
    bool tunable;        /* `configure` and the profile may set it */
    const char *heading; /* on the first key of each group */
    const char *help;
};

/* The list ends with an entry that has no name. */
extern const struct config_key config_keys[];

void config_defaults(struct config *config);
/* Checks what no single key can: that the values suit each other and the panel. */
bool config_check(const struct config *config, struct fault *fault);

/* Letter case is ignored, and '_' is taken for '-'. NULL with a fault. */
const struct config_key *config_key_find(const char *name, bool tunable_only, struct fault *fault);

/* Sets of keys. */
uint64_t config_key_bit(const struct config_key *key);
uint64_t config_keys_with(enum key_effect effect);
uint64_t config_compare(const struct config *a, const struct config *b); /* those that differ */
void config_copy(struct config *to, const struct config *from, uint64_t keys);

/* A fault's message begins with the key's name. What format writes, parse reads. */
bool config_parse(struct config *config, const struct config_key *key, const char *text,
                  struct fault *fault);
void config_format(const struct config *config, const struct config_key *key,
                   char text[CONFIG_VALUE_SIZE]);

#endif
