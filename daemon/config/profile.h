/* The file in which oledd keeps what `oledctl setup` found out about a panel. */
#ifndef DAEMON_CONFIG_PROFILE_H
#define DAEMON_CONFIG_PROFILE_H

#include "daemon/config/settings.h"

#define PROFILE_DRAFT_SUFFIX ".XXXXXX"

/* Gives an empty path if there is no place for a profile. */
void profile_locate(const struct config *config, char path[SETTING_TEXT_SIZE]);

/* A profile that does not exist is empty. */
bool profile_load(struct settings *settings, const char *path, struct fault *fault);

/* A new profile that is on the disk, beside the old one that it is to replace. */
struct profile_draft {
    char path[SETTING_TEXT_SIZE + sizeof(PROFILE_DRAFT_SUFFIX)];
};

/*
 * Saving has two steps, so that a caller can learn that it works before changing anything else.
 * After a crash or a power cut the profile is either the old one or the new one.
 */
bool profile_write_draft(const struct settings *settings, const char *path,
                         struct profile_draft *draft, struct fault *fault);
/* One of these two must follow; the draft is gone after either. */
bool profile_commit(struct profile_draft *draft, const char *path, struct fault *fault);
void profile_discard(const struct profile_draft *draft);

#endif
