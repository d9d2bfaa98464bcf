/* The types of setting that only the dashboard has. */
#ifndef TOOLS_DASHBOARD_CONFIG_TYPES_H
#define TOOLS_DASHBOARD_CONFIG_TYPES_H

#include "common/setting.h"
#include "tools/dashboard/config/config.h"

/* double, in seconds. If the key has a `word`, that and 0 are allowed, and stored as 0. */
extern const struct setting_type config_time;
extern const struct setting_type config_gpio;   /* char[], and empty for "none" */
extern const struct setting_type config_names;  /* struct config_names */
extern const struct setting_type config_labels; /* the same */
extern const struct setting_type config_hours;  /* struct config_hours */

/* Cuts the next item off a list with commas, without the spaces around it. NULL at the end. */
char *config_list_next(char **rest);
/* char[]: where cava hears the sound, or "" for "none". */
extern const struct setting_type config_sound;

#endif
