/* The file in which oledd keeps what `oledctl setup` found out about a panel. */
#ifndef DAEMON_CONFIG_PROFILE_H
#define DAEMON_CONFIG_PROFILE_H

#include "daemon/config/settings.h"

/* Gives an empty path if there is no place for a profile. */
void profile_locate(const struct config *config, char path[CONFIG_VALUE_SIZE]);

/* A profile that does not exist is empty. */
bool profile_load(struct settings *settings, const char *path, struct fault *fault);

/* After a crash or a power cut the file is either the old one or the new one. */
bool profile_save(const struct settings *settings, const char *path, struct fault *fault);

#endif
