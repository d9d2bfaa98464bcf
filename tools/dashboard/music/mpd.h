/* MPD, beyond its songs. */
#ifndef TOOLS_DASHBOARD_MUSIC_MPD_H
#define TOOLS_DASHBOARD_MUSIC_MPD_H

#include <stdio.h>

#include "tools/dashboard/config/config.h"

/*
 * The picture within a song's file, or else the one in its folder, as a stream on a connection of
 * its own. NULL with a fault, which is FAULT_NOT_FOUND if there is no picture.
 */
FILE *mpd_open_cover(const struct config *config, const char *uri, struct fault *fault);

#endif
