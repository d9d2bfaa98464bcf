/* MPRIS, which shairport-sync, spotifyd, Mopidy, mpv and VLC speak. */
#include <stdio.h>
#include <string.h>

#include "common/util.h"
#include "tools/dashboard/music/bus.h"

#define SERVICE "org.mpris.MediaPlayer2."
#define INTERFACE "org.mpris.MediaPlayer2.Player"
#define PATH "/org/mpris/MediaPlayer2"
#define TIME_UNIT 1e-6

static int mpris_watch(struct bus *bus, sd_bus *connection)
{
    const int result =
        sd_bus_add_match(connection, NULL, BUS_CHANGES_OF(INTERFACE), bus_on_change, bus);

    return result < 0 ? result
                      : sd_bus_match_signal(connection, NULL, NULL, PATH, INTERFACE, "Seeked",
                                            bus_on_change, bus);
}

static void mpris_search(struct bus *bus, sd_bus *connection, const char *service,
                         const char *owner)
{
    (void)connection;
    bus_add_player(bus, &protocol_mpris, service, owner, PATH);
}

/* shairport-sync says "Not Available" while it is idle, and also while some senders play. */
static void status_take(struct telling *telling, const char *status)
{
    telling->song.state = strcmp(status, "Stopped") == 0  ? SONG_NONE
                          : strcmp(status, "Paused") == 0 ? SONG_PAUSED
                                                          : SONG_PLAYING;
    telling->state_is_guess = strcmp(status, "Playing") != 0;
}

static void mpris_take(struct telling *telling, const struct property *property)
{
    struct song *song = &telling->song;
    const char *name = property->name, *text = property->text;

    if (strcmp(name, "PlaybackStatus") == 0)
        status_take(telling, text);
    else if (strcmp(name, "Position") == 0)
        song_set_elapsed(song, property->number * TIME_UNIT, monotonic_ns());
    else if (strcmp(name, "Volume") == 0)
        song_set_volume(song, property->number * 100);
    else if (strcmp(name, "xesam:title") == 0)
        song_set_tag(song->title, text);
    else if (strcmp(name, "xesam:artist") == 0)
        song_set_tag(song->artist, text);
    else if (strcmp(name, "xesam:album") == 0)
        song_set_tag(song->album, text);
    else if (strcmp(name, "xesam:url") == 0)
        snprintf(telling->location, sizeof(telling->location), "%s", text);
    else if (strcmp(name, "mpris:length") == 0)
        song_set_duration(song, property->number * TIME_UNIT);
    else if (strcmp(name, "mpris:artUrl") == 0)
        song_set_cover(song, text);
}

/* The player's part of the bus name, less any ".instance123". */
static void mpris_name(char title[SONG_TAG_SIZE], const char *service)
{
    song_set_tag(title, service + strlen(SERVICE));
    title[strcspn(title, ".")] = '\0';
}

const struct protocol protocol_mpris = {
    .service = SERVICE,
    .interface = INTERFACE,
    .may_lack_position = true,
    .watch = mpris_watch,
    .search = mpris_search,
    .take = mpris_take,
    .name = mpris_name,
};
