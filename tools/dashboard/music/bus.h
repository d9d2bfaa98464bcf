/*
 * Players on D-Bus. bus.c keeps the connection and asks each player for its properties; a protocol
 * says where its players are and what their properties mean.
 */
#ifndef TOOLS_DASHBOARD_MUSIC_BUS_H
#define TOOLS_DASHBOARD_MUSIC_BUS_H

#include <systemd/sd-bus.h>

#include "tools/dashboard/music/song.h"

#define BUS_PROPERTIES "org.freedesktop.DBus.Properties"
/* The rule that matches the changes of an interface's properties. */
#define BUS_CHANGES_OF(interface) \
    "type='signal',interface='" BUS_PROPERTIES "',member='PropertiesChanged',arg0='" interface "'"

struct bus;

/* A property, or an entry of one that is a dictionary. */
struct property {
    const char *name;
    const char *text; /* "" unless it is a string, or a list of them, which commas join */
    double number;    /* NAN unless it is one */
};

/* What a player has told so far. */
struct telling {
    struct song song;
    char location[PATH_MAX]; /* of the song, if it says */
    bool state_is_guess;     /* so it counts only if there is a title */
};

struct protocol {
    const char *service;    /* the bus name; one that ends in a dot is the start of many */
    const char *interface;  /* of a player */
    bool may_lack_position; /* some players leave it at 0 for ever */

    /* Subscribes to the signals of its own. Returns a negative errno value on failure. */
    int (*watch)(struct bus *bus, sd_bus *connection);
    /* A service has appeared; calls bus_add_player() for each of its players, now or later. */
    void (*search)(struct bus *bus, sd_bus *connection, const char *service, const char *owner);
    void (*take)(struct telling *telling, const struct property *property);
    /* What stands for the title while a player plays and gives none. */
    void (*name)(char title[SONG_TAG_SIZE], const char *service);
};

extern const struct protocol protocol_mpris, protocol_bluez;

/* `owner` is the service's unique name. */
void bus_add_player(struct bus *bus, const struct protocol *protocol, const char *service,
                    const char *owner, const char *path);
void bus_remove_player(struct bus *bus, const char *owner, const char *path);
/* For a volume that is no property of the player: sets it for all whose path begins so. */
void bus_set_volume(struct bus *bus, const char *owner, const char *path_start, double percent);
/* The first look lasts until each search that has begun has ended. */
void bus_count_search(struct bus *bus, int change);

/* A handler, with the bus as its data, that asks the signal's sender for its properties again. */
int bus_on_change(sd_bus_message *signal, void *data, sd_bus_error *error);

/* Reads an a{sv}, and any such within it. Returns a negative errno value if it is none. */
int bus_read_properties(sd_bus_message *message,
                        void (*take)(struct telling *telling, const struct property *property),
                        struct telling *telling);

#endif
